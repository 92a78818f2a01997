"""Decide what a CSV export holds: its grid, its columns and its comments."""

import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import InputError, listing, match_name, shorten
from .._format.staging import staging_area
from .._input.arguments import checked_axis, wanted_fields
from .._lookup.outline import Outline
from .._variables import VARIABLES, Floats, describe_place
from .csv_file import ENERGY_ZERO, Column, linear_errors, write_csv
from .format import Options
from .judge import MOST_NODES
from .result import Export, describe_zero
from .window import checked_ends

CSV_OPTIONS = "fields", "comment"
_BY_MIXTURE = "e is that of CEA and Cantera (298K) plus the last column"


def export_csv(
    outline: Outline,
    path: Path,
    window: Mapping[str, object],
    counts: tuple[int, int] | None,
    options: Options,
) -> Export:
    p = None if window.get("p") is None else checked_axis("p", window["p"])
    held = {"p": p} if p is not None and len(p) == 1 else {}
    axes = _grid(
        outline, {k: values for k, values in window.items() if k not in held}, counts, held
    )
    if counts and (rows := math.prod(map(len, axes.values()))) > MOST_NODES:
        raise InputError(
            f"points: with every mixture that makes {rows:,} rows, and an export holds at most "
            f"{MOST_NODES:,}; choose one {outline.ratio}, or fewer points"
        )
    columns = _columns(outline, [name for name in axes if name not in held], options.fields)
    if options.fields is None:
        columns[-1:] = [
            *(Column(name) for name in held if Column(name) not in columns),
            columns[-1],
        ]
    engine = outline.engine
    names = dict.fromkeys(column.name for column in columns)
    zero = _BY_MIXTURE if outline.ratio else describe_zero(engine, 0.0)
    at = "".join(f" at {describe_place({name: values.item()})}" for name, values in held.items())
    title = f"{outline.gas.name} in chemical equilibrium{outline.at_which}{at}"
    errors = linear_errors(engine, axes, names if options.fields else ("p", "T", "rho", "a_eq"))
    with staging_area(path.parent) as folder:
        preamble = _preamble(options.comment, [title, *[zero] * (ENERGY_ZERO in names)])
        flagged = write_csv(folder / path.name, engine, axes, columns, outline.frequency, preamble)
    return Export(
        path=path,
        points={name: len(axis) for name, axis in axes.items()},
        ranges={name: (float(axis[0]), float(axis[-1])) for name, axis in axes.items()},
        energy_shift=0.0,
        energy_zero=zero,
        errors=errors,
        flagged=flagged,
        flagged_in_window=flagged,
        settings=(
            f"A header, then a line per node with {list(axes)[-1]} varying fastest.\n"
            "Off the table, each program has its own rule: choose it where you load the file."
        ),
    )


def _grid(
    outline: Outline,
    window: Mapping[str, object],
    counts: tuple[int, int] | None,
    held: Mapping[str, Floats],
) -> dict[str, Floats]:
    """The axes of the file.

    At one pressure it runs along T, whatever the table's axes are.
    """
    *mixture, first, second = outline.axes
    free = {"T": (second, 1)} if held else {first: (first, 0), second: (second, 1)}
    ends = checked_ends(window, list(free))
    axes = {name: outline.axes[name] for name in mixture}
    axes |= held
    for name, (model, index) in free.items():
        axes[name] = outline.axes[model]
        if name in ends or counts or name != model:
            low, high = ends[name] if name in ends else outline.range_of(name)
            is_log = outline.is_log_spaced(model) and low > 0
            count = counts[index] if counts else max(len(axes[name]), 2)
            if count < 2:
                raise InputError(f"points: {name} needs at least two")
            axes[name] = checked_axis(
                name, (np.geomspace if is_log else np.linspace)(low, high, count)
            )
    return axes


def _columns(outline: Outline, axes: list[str], fields: str | Iterable[str] | None) -> list[Column]:
    if fields is None:
        chosen = [Column(name) for name in outline.fields]
    elif isinstance(fields, Iterable) and (
        asked := [fields] if isinstance(fields, str) else [*fields]
    ):
        chosen = [_column(outline, field) for field in asked]
    else:
        raise InputError(f"fields: expected a list of names, not {shorten(fields)}")
    columns = list(dict.fromkeys([*map(Column, axes), *chosen]))
    # A comment would trip most CSV readers, so the energy zero is a column.
    has_energy = fields is None or any(column.name in ("e", "h", "g") for column in columns)
    return columns + [Column(ENERGY_ZERO)] * has_energy


def _column(outline: Outline, text: Any) -> Column:
    given, colon, species = text.partition(":") if isinstance(text, str) else (text, "", "")
    (name,) = wanted_fields([given], outline.frequency is not None)
    if not colon:
        return Column(name)
    if VARIABLES[name].dimension != "species":
        raise InputError(f"fields: {listing([name])} has no value for each species")
    return Column(name, match_name("species", species, outline.gas.species, hint=False))


def _preamble(mark: str | None, lines: list[str]) -> str:
    """What comes before the header's first name."""
    if mark is None:
        return ""
    if not isinstance(mark, str) or not re.fullmatch(r"[#%!;/*$]{1,2}", mark):
        raise InputError(f"comment: expected a mark such as % or #, not {shorten(mark)}")
    return "".join(f"{mark} {ascii(line)[1:-1]}\n" for line in lines) + f"{mark} "
