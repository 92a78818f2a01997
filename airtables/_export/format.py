"""What every solver's format shares: a window on two axes, and a way to be judged on it."""

import abc
import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TextIO

import numpy as np
from numpy.typing import NDArray

from .._engine.engine import Engine
from .._engine.grids import at_nodes
from .._gas.gas import Gas
from .._variables import Fields, Floats

_ROWS_AT_ONCE = 20_000


class Window(NamedTuple):
    """What an export covers. Energies here are the export's: the gas's own plus `shift`."""

    engine: Engine
    ranges: dict[str, tuple[float, float]]  # of the format's two axes
    shift: float
    asked: dict[str, tuple[float, float]]  # in the variables that the user gave

    @property
    def rho(self) -> tuple[float, float]:
        return self.ranges["rho"]

    @property
    def e(self) -> tuple[float, float]:
        return self.ranges["e"]

    def solve(self, first: Floats, second: Floats, fields: list[str]) -> Fields:
        """Fields on a grid of the two axes, which may be among them."""
        grid = dict(zip(self.ranges, (first, second), strict=True))
        own = grid | ({"e": second - self.shift} if "e" in grid else {})
        solved = self.engine.compute(own, fields, on_grid=True)
        shifted = {name: solved[name] + self.shift for name in solved.keys() & {"e", "h"}}
        return solved | shifted | at_nodes(grid)

    def count_flagged(self, first: Floats, second: Floats) -> int:
        """Count the nodes with a status, of those within what was asked for."""
        known = [name for name in self.asked if name in ("p", "T")]
        solved = self.solve(first, second, known)
        counted = solved["status"] > 0
        for name in known:
            counted &= (solved[name] >= self.asked[name][0]) & (solved[name] <= self.asked[name][1])
        return int(np.count_nonzero(counted))


class Notes(NamedTuple):
    """What a file says about itself."""

    title: str
    species: tuple[str, ...]
    energy_zero: str

    def as_comments(self) -> str:
        """Lines starting with #. Users' text is escaped, so it can end no line and open no tag."""
        lines = (f"# {key}: {json.dumps(value)}\n" for key, value in self._asdict().items())
        return "".join(lines).replace("<", "\\u003c")

    def write_beside(self, path: Path) -> None:
        """For a format that has no room for words."""
        path.with_name(path.name + ".notes").write_text(self.as_comments(), encoding="utf-8")


class Options(NamedTuple):
    """The arguments of `export` that only some formats take."""

    inviscid: bool
    free_stream: Mapping[str, Any] | None
    fields: str | Iterable[str] | None
    comment: str | None


class SolverTable(abc.ABC):
    """The numbers of one export, with the given numbers of nodes along its two axes."""

    axes: ClassVar[tuple[str, str]] = "rho", "e"  # each is an attribute, which holds its nodes
    status: NDArray[np.uint8]  # of each node
    takes: ClassVar[tuple[str, ...]] = ()  # of the Options

    @property
    def nodes(self) -> tuple[Floats, Floats]:
        first, second = self.axes
        return getattr(self, first), getattr(self, second)

    @classmethod
    def keywords(cls, _gas: Gas, _window: Window, _path: Path, _options: Options) -> dict[str, Any]:
        """Check a request before any work, and return what `__init__` takes besides the grid."""
        return {}

    @abc.abstractmethod
    def __init__(self, window: Window, points: tuple[int, int]) -> None: ...

    @abc.abstractmethod
    def read(self, first: Floats, second: Floats, /) -> Fields:
        """What the solver would find on a grid."""

    @abc.abstractmethod
    def write(self, path: Path, notes: Notes) -> None: ...

    @abc.abstractmethod
    def settings(self, path: Path) -> str:
        """What the solver must be told in order to load the file."""


def cell_of(nodes: Floats, x: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The cell of each value, and the fraction across it."""
    cell = np.clip(np.searchsorted(nodes, x) - 1, 0, len(nodes) - 2)
    return cell, (x - nodes[cell]) / (nodes[cell + 1] - nodes[cell])


def bilinear(first: Floats, second: Floats, x: Floats, y: Floats) -> Callable[[Floats], Floats]:
    """A function that interpolates a grid of values at points x, y, which broadcast together."""
    i, s = cell_of(first, x)
    j, t = cell_of(second, y)
    return lambda f: (
        (1 - s) * ((1 - t) * f[i, j] + t * f[i, j + 1])
        + s * ((1 - t) * f[i + 1, j] + t * f[i + 1, j + 1])
    )


def write_rows(file: TextIO, line: str, rows: NDArray[Any]) -> None:
    """Format each row with `line`. Several times faster than numpy.savetxt."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        file.write(line * len(some) % tuple(some.ravel().tolist()))


def open_text(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", newline="\n")
