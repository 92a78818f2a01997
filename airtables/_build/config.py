"""The keys of a configuration file."""

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
import pydantic

from .._errors import InputError, match_name, shorten
from .._input.arguments import STATE_VARIABLES, checked_axis, checked_values, wanted_fields
from .._input.numbers import parse_quantity
from .._input.toml import Number, Record
from .._variables import Floats, state_pair

DEFAULT_MAX_SIZE = 20e9
MOST_POINTS = 1_000_000
LEAST_TOLERANCE = 1e-8  # ten times the solver's own

_TABLE_NAME = re.compile(r"\w[\w.+-]{0,99}")


def _one_of(kind: str, *choices: str) -> Any:
    return pydantic.BeforeValidator(lambda given: match_name(kind, given, choices))


def _as_count(given: Any) -> Any:
    if isinstance(given, bool):
        raise InputError("expected a whole number, not true or false")
    return given


def parse_size(given: object) -> float:
    size = parse_quantity(given, "B")
    if size <= 0:
        raise InputError(f"{shorten(given)} is not a positive size")
    return size


class Span(Record):
    """An axis given by its ends. The table converts `min` and `max` to SI first."""

    min: Number
    max: Number
    points: Annotated[int, pydantic.BeforeValidator(_as_count)] | None = pydantic.Field(
        None, ge=2, le=MOST_POINTS
    )
    spacing: Annotated[Literal["linear", "log"], _one_of("spacing", "linear", "log")] = "linear"

    @pydantic.model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.min >= self.max:
            raise InputError(f"min ({self.min:g}) must be below max ({self.max:g})")
        if self.spacing == "log" and self.min <= 0:
            raise InputError(f"a log axis cannot reach zero, but min is {self.min:g}")
        return self

    def nodes(self, points: int) -> Floats:
        return (np.geomspace if self.spacing == "log" else np.linspace)(self.min, self.max, points)


_Axis = Annotated[
    Annotated[Span, pydantic.Tag("<span>")] | Annotated[tuple[float, ...], pydantic.Tag("<list>")],
    pydantic.Discriminator(lambda given: "<span>" if isinstance(given, dict) else "<list>"),
]


class TableConfig(Record):
    p: _Axis | None = None
    T: _Axis | None = None
    rho: _Axis | None = None
    e: _Axis | None = None
    h: _Axis | None = None
    s: _Axis | None = None
    frequency: _Axis | None = None
    fields: tuple[str, ...] | None = None
    tolerance: Number | None = pydantic.Field(None, ge=LEAST_TOLERANCE, lt=1)
    method: Annotated[Literal["linear", "cubic"], _one_of("method", "linear", "cubic")] = "cubic"

    @pydantic.field_validator(*STATE_VARIABLES, "frequency", mode="before")
    @classmethod
    def _in_si(cls, given: Any, info: pydantic.ValidationInfo) -> Any:
        name = str(info.field_name)
        if isinstance(given, list):
            if any(isinstance(value, bool) for value in given):
                raise InputError("expected numbers, not true or false")
            return checked_axis(name, given).tolist()
        if not isinstance(given, dict):
            raise InputError(
                "an axis is { min = ..., max = ..., points = ... } or a list of values"
            )
        if "tolerance" in given:
            raise InputError("`tolerance` is a key of the table; put it on a line of its own")
        ends = {key: checked_values(name, given[key]) for key in ("min", "max") if key in given}
        return given | {key: value.tolist() for key, value in ends.items()}

    @pydantic.model_validator(mode="after")
    def _is_complete(self) -> Self:
        free = self.free_axes
        if free and self.tolerance is None:
            raise InputError(f"{free[0]} needs `points`, or the table a `tolerance`")
        if self.tolerance is not None and not free:
            raise InputError("`tolerance` picks the grid; leave out `points` on at least one axis")
        if isinstance(self.frequency, Span) and self.frequency.points is None:
            raise InputError("frequency needs `points`")
        if self.field_list == ["status"]:
            raise InputError("`fields` names nothing but the axes")
        self.grid(dict.fromkeys(free, 2))
        return self

    @property
    def pair(self) -> tuple[str, str]:
        return state_pair(name for name in STATE_VARIABLES if getattr(self, name) is not None)

    @property
    def free_axes(self) -> list[str]:
        """Those whose number of points the tolerance decides."""
        axes = {name: getattr(self, name) for name in self.pair}
        return [name for name, axis in axes.items() if isinstance(axis, Span) and not axis.points]

    @property
    def field_list(self) -> list[str]:
        names = wanted_fields(self.fields, self.frequency is not None)
        return [*(name for name in names if name not in (*self.pair, "status")), "status"]

    def grid(self, points: dict[str, int]) -> dict[str, Floats]:
        """The nodes of the two axes, with `points` for the free ones."""
        return {name: _nodes(name, getattr(self, name), points.get(name)) for name in self.pair}

    def frequencies(self) -> Floats | None:
        return None if self.frequency is None else _nodes("frequency", self.frequency, None)


def _nodes(name: str, axis: Span | tuple[float, ...], points: int | None) -> Floats:
    if not isinstance(axis, Span):
        return np.array(axis)
    with np.errstate(all="ignore"):
        return checked_axis(name, axis.nodes(axis.points or points or 0))


class GasConfig(Record):
    """The arguments of `Gas`, which checks them."""

    preset: Any = None
    mixture: Any = None
    mixture_by_mass: Any = None
    species: Any = None
    data: str | tuple[str, ...] = ()
    thermo: Any = None
    ions: pydantic.StrictBool | None = None
    energy_zero: Any = "0K"
    electronic: Any = "equilibrium"
    phase: Any = None
    eos: Any = None
    condensed: pydantic.StrictBool | None = None
    fuel: Any = None
    oxidizer: Any = None
    phi: Any = None
    of_ratio: Any = None


class OutputConfig(Record):
    directory: str = "tables_out"
    precision: Annotated[
        Literal["float64", "float32"], _one_of("precision", "float64", "float32")
    ] = "float64"
    compression: int = pydantic.Field(default=0, ge=0, le=9)  # true counts as level 1
    max_size: Annotated[float, pydantic.BeforeValidator(parse_size)] = DEFAULT_MAX_SIZE

    @pydantic.field_validator("directory")
    @classmethod
    def _is_a_path(cls, directory: str) -> str:
        if not directory or not directory.isprintable():
            raise InputError(f"{shorten(directory)} is not a path; use / between its parts")
        return directory


class Config(Record):
    gas: GasConfig
    output: OutputConfig = OutputConfig()
    tables: dict[str, TableConfig]

    @pydantic.field_validator("tables")
    @classmethod
    def _have_safe_names(cls, tables: dict[str, TableConfig]) -> dict[str, TableConfig]:
        if not tables:
            raise InputError("needs at least one [tables.NAME]")
        for name in tables:
            if not _TABLE_NAME.fullmatch(name) or ".." in name:
                raise InputError(
                    f"{shorten(name)} cannot be part of a file name in the output directory; "
                    "use letters, digits, - and _"
                )
        if len({name.casefold() for name in tables}) < len(tables):
            raise InputError("two names differ only in case, which some disks ignore")
        return tables
