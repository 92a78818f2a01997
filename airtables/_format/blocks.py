"""Divide a table into blocks of whole rows, in the order in which they are stored."""

import math
from collections.abc import Mapping
from typing import TypeAlias

from .._variables import Floats

Block: TypeAlias = tuple[slice, ...]  # of each axis but the last


def blocks_of(shape: tuple[int, ...], height: int) -> list[Block]:
    """Cut a table into blocks of rows.

    Each has at most `height` rows: some rows of one mixture, or all those of several.
    """
    *mixtures, rows, _ = shape
    parts = _slices(rows, height)
    if not mixtures:
        return [(part,) for part in parts]
    return [(some, part) for some in _slices(mixtures[0], max(1, height // rows)) for part in parts]


def axes_of(block: Block, axes: Mapping[str, Floats]) -> dict[str, Floats]:
    return dict(axes) | {name: axes[name][part] for name, part in zip(axes, block, strict=False)}


def rows_in(block: Block) -> int:
    return math.prod(part.stop - part.start for part in block)


def _slices(count: int, length: int) -> list[slice]:
    return [slice(start, min(start + length, count)) for start in range(0, count, length)]
