"""The tables, charts and maps that a page is made of. All text in them is plain."""

import dataclasses
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

import airtables as at

Floats: TypeAlias = NDArray[np.float64]
Number: TypeAlias = float | None  # JSON has no NaN

_LEAST_DRAWN = 1e-6  # mole fraction
_MOST_CURVES = 24
_SIGNS = {"<=>": "⇌", "=>": "→", "=": "⇌", "+": "+"}


@dataclasses.dataclass
class Caption:
    """The name of a row that is no variable, such as a species."""

    text: str
    colour: str | None = None


@dataclasses.dataclass
class Row:
    label: at.Description | Caption
    values: list[Number | str]
    name: str = ""  # of the variable or the figure, if it is one


@dataclasses.dataclass
class Table:
    title: str
    head: list[str]
    rows: list[Row]
    note: str = ""
    kind: str = "table"


@dataclasses.dataclass
class Axis:
    label: at.Description
    log: bool = False
    floor: float | None = None  # the least value worth showing, on a logarithmic axis


@dataclasses.dataclass
class Curve:
    name: str
    x: list[Number]
    y: list[Number]
    status: list[int]
    dashed: bool = False
    colour: str | None = None


@dataclasses.dataclass
class Mark:
    x: float
    y: float
    text: str


@dataclasses.dataclass
class Shade:
    """The part of a chart, from some x on, that is doubtful."""

    start: float
    text: str


@dataclasses.dataclass
class Chart:
    title: str
    x: Axis
    y: Axis
    curves: list[Curve]
    marks: list[Mark] = dataclasses.field(default_factory=list)
    shade: Shade | None = None
    note: str = ""
    kind: str = "chart"


@dataclasses.dataclass
class Map:
    title: str
    x: Axis
    y: Axis
    z: Axis
    x_nodes: list[Number]
    y_nodes: list[Number]
    values: list[list[Number]]
    status: list[list[int]]
    model_error: list[list[Number]]  # None where it is unknown
    fixed: list[tuple[str, float]]  # what is the same at every node, such as the frequency
    note: str
    kind: str = "map"


Block: TypeAlias = Table | Chart | Map


def numbers(values: ArrayLike) -> list[Number]:
    return [value if math.isfinite(value) else None for value in np.ravel(values).tolist()]


def row(label: at.Description | Caption, values: ArrayLike, name: str = "") -> Row:
    is_infinite = np.ravel(values) == np.inf
    cells = zip(numbers(values), is_infinite, strict=True)
    return Row(label, ["∞" if infinite else value for value, infinite in cells], name)


def curve(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    status: ArrayLike = 0,
    dashed: bool = False,
    colour: str | None = None,
) -> Curve:
    flags = np.broadcast_to(status, np.shape(x)).tolist()
    return Curve(name, numbers(x), numbers(y), flags, dashed, colour)


def species_curves(
    x: Floats, values: Floats, X: Floats, species: Sequence[str], status: ArrayLike = 0
) -> list[Curve]:
    """A curve for each species whose mole fraction X is somewhere plentiful."""
    peaks = X.max(axis=0)
    plentiful = [j for j in np.argsort(-peaks)[:_MOST_CURVES] if peaks[j] > _LEAST_DRAWN]
    captions = {j: species_caption(species[j]) for j in plentiful}
    return [
        curve(caption.text, x, values[:, j], status, colour=caption.colour)
        for j, caption in captions.items()
    ]


def species_caption(name: str) -> Caption:
    described = at.describe(f"X:{name}")
    return Caption(described.subscript, described.colour)


def typeset_process(text: str) -> str:
    """A reaction, or words such as "O2 vibration"."""
    return " ".join(_SIGNS.get(word) or species_caption(word).text for word in text.split())


def spans_decades(values: Floats, ratio: float = 300) -> bool:
    finite = values[np.isfinite(values)]
    return bool(finite.size and finite.min() >= 0 and finite.max() > ratio * finite.min())


def known_model_error(errors: Floats) -> Floats:
    """The library writes 1 for an error that is unknown. Here it becomes NaN."""
    return np.where(errors == 1, np.nan, errors)
