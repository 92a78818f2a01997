"""The keys of one table in a configuration."""

import abc
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
import pydantic

from .._errors import InputError, match_name
from .._input.arguments import (
    STATE_VARIABLES,
    checked_axis,
    checked_values,
    given_ratio,
    wanted_fields,
)
from .._input.toml import Number, Record, describe_problem, first_problem
from .._variables import RATIOS, Floats, state_pair
from .mixture_nodes import with_node_at

MOST_POINTS = 1_000_000
LEAST_TOLERANCE = 1e-8  # ten times the solver's own


def one_of(kind: str, *choices: str) -> Any:
    return pydantic.BeforeValidator(lambda given: match_name(kind, given, choices))


def _as_count(given: object) -> Any:
    if isinstance(given, bool):
        raise InputError("expected a whole number, not true or false")
    return given


_Points = Annotated[int, pydantic.Field(ge=2, le=MOST_POINTS), pydantic.BeforeValidator(_as_count)]
_Spacing = Annotated[Literal["linear", "log"], one_of("spacing", "linear", "log")]
_Method = Annotated[Literal["linear", "cubic"], one_of("method", "linear", "cubic")]


class Span(Record):
    """An axis given by its ends. The table converts `min` and `max` to SI first."""

    min: Number
    max: Number
    points: _Points | None = None
    spacing: _Spacing = "linear"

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
    pydantic.Discriminator(lambda given: "<span>" if isinstance(given, dict | Span) else "<list>"),
]


class Spread(Record):
    """An axis whose ends a window gives."""

    points: _Points | None = None
    spacing: _Spacing | None = None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _has_no_ends(cls, given: object) -> Any:
        if not isinstance(given, dict) or given.keys() & {"min", "max"}:
            raise InputError("the `window` gives its ends; write only { points = ... }")
        return given

    def between(self, low: float, high: float) -> dict[str, Any]:
        spacing = self.spacing or ("log" if low > 0 else "linear")
        return {"min": low, "max": high, "points": self.points, "spacing": spacing}


class Window(Record):
    p: tuple[float, float]
    T: tuple[float, float]

    @pydantic.field_validator("p", "T", mode="before")
    @classmethod
    def _in_si(cls, given: object, info: pydantic.ValidationInfo) -> Any:
        if isinstance(given, dict) and given.keys() == {"min", "max"}:
            given = [given["min"], given["max"]]
        if not isinstance(given, list) or len(given) != 2 or bool in map(type, given):
            raise InputError("a window is a low and a high value, as in T = [200, 6000]")
        return checked_axis(str(info.field_name), given).tolist()


def _axis_in_si(name: str, given: object) -> Any:
    if isinstance(given, list):
        if any(isinstance(value, bool) for value in given):
            raise InputError("expected numbers, not true or false")
        return checked_axis(name, given).tolist()
    if not isinstance(given, dict):
        raise InputError("an axis is { min = ..., max = ..., points = ... } or a list of values")
    if "tolerance" in given:
        raise InputError("`tolerance` is a key of the table; put it on a line of its own")
    ends = {key: checked_values(name, given[key]) for key in ("min", "max") if key in given}
    return given | {key: value.tolist() for key, value in ends.items()}


class _TableOptions(Record):
    """What every table has besides its state pair."""

    mixture_fraction: _Axis | None = None
    phi: _Axis | None = None
    of_ratio: _Axis | None = None
    frequency: _Axis | None = None
    fields: tuple[str, ...] | None = None
    tolerance: Number | None = pydantic.Field(None, ge=LEAST_TOLERANCE, lt=1)
    method: _Method | None = None

    @pydantic.field_validator("frequency", *RATIOS, mode="before")
    @classmethod
    def _axis_in_si(cls, given: object, info: pydantic.ValidationInfo) -> Any:
        return _axis_in_si(str(info.field_name), given)

    @property
    def method_to_meet(self) -> str:
        """The method of interpolation that a tolerance is for."""
        return self.method or "cubic"

    @property
    def lookup_method(self) -> str | None:
        """The method that the table is to name as its own."""
        return self.method if self.tolerance is None else self.method_to_meet

    @property
    @abc.abstractmethod
    def pair(self) -> tuple[str, str]: ...

    @property
    def axis_names(self) -> tuple[str, ...]:
        return (*given_ratio(dict(self)), *self.pair)

    def nodes(self, name: str, points: int | None = None) -> Floats:
        """The nodes of one axis.

        `points` is for an axis that leaves their number open.
        """
        axis = getattr(self, name)
        if not isinstance(axis, Span):
            return np.array(axis)
        with np.errstate(all="ignore"):
            return checked_axis(name, axis.nodes(axis.points or points or 0))

    @property
    def field_list(self) -> list[str]:
        names = wanted_fields(self.fields, self.frequency is not None)
        return [*(name for name in names if name not in (*self.axis_names, "status")), "status"]


class WindowTable(_TableOptions):
    """A (rho,e) table whose ends follow from a window, once the gas is known."""

    window: Window
    rho: Spread = Spread()
    e: Spread = Spread()

    @pydantic.model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.between({"rho": (1.0, 2.0), "e": (1.0, 2.0)})
        return self

    @property
    def pair(self) -> tuple[str, str]:
        return "rho", "e"

    def between(self, ranges: Mapping[str, tuple[float, float]]) -> "TableConfig":
        keys = self.model_dump(mode="json", exclude={"window"}, exclude_none=True)
        keys |= {name: getattr(self, name).between(*ends) for name, ends in ranges.items()}
        try:
            return TableConfig.model_validate(keys)
        except pydantic.ValidationError as error:
            raise InputError(describe_problem(*first_problem(error))) from None


class TableConfig(_TableOptions):
    """A table whose configuration gives its axes."""

    p: _Axis | None = None
    T: _Axis | None = None
    rho: _Axis | None = None
    e: _Axis | None = None
    h: _Axis | None = None
    s: _Axis | None = None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _has_no_stray_window(cls, given: object) -> Any:
        if isinstance(given, dict) and given.keys() >= {"p", "T", "rho", "e"}:
            raise InputError(
                "for a (rho,e) table that covers a range of p and T, write "
                "window = { p = [low, high], T = [low, high] }"
            )
        return given

    @pydantic.field_validator(*STATE_VARIABLES, mode="before")
    @classmethod
    def _in_si(cls, given: object, info: pydantic.ValidationInfo) -> Any:
        return _axis_in_si(str(info.field_name), given)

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
        """The axes whose number of points the tolerance decides."""
        axes = {name: getattr(self, name) for name in self.axis_names}
        return [name for name, axis in axes.items() if isinstance(axis, Span) and not axis.points]

    def grid(self, points: dict[str, int], kink: float | None = None) -> dict[str, Floats]:
        """The nodes of the axes, with `points` for the free ones. A list stays as it is given."""
        axes = {name: self.nodes(name, points.get(name)) for name in self.axis_names}
        for name in axes.keys() & RATIOS:
            if isinstance(getattr(self, name), Span):
                axes[name] = with_node_at(axes[name], kink)
        return axes

    def frequencies(self) -> Floats | None:
        return None if self.frequency is None else self.nodes("frequency")


Table = Annotated[
    Annotated[TableConfig, pydantic.Tag("<axes>")]
    | Annotated[WindowTable, pydantic.Tag("<window>")],
    pydantic.Discriminator(
        lambda given: "<window>" if isinstance(given, dict) and "window" in given else "<axes>"
    ),
]
