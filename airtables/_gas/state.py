"""The results that users receive."""

import collections
import copy
import functools
from collections.abc import Callable, Iterable, Mapping, MutableMapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._caveat import Caveat, with_warnings
from .._errors import AirtablesError, InputError, listing, shorten, unknown_name
from .._input.labels import is_labelled, labelled_like
from .._species.names import are_spelled_alike
from .._variables import VARIABLES, Floats, slope_named, variable_named

if TYPE_CHECKING:
    import xarray

    from .origin import Origin, StoredGas


class MissingFieldError(AirtablesError, AttributeError):
    """A variable that a `State` does not hold."""


class State:
    """Gas states: one attribute per variable, in SI units and per unit mass.

    Each has the shape of the inputs. `X` and `Y` add a last axis over `species`, and spectra
    one over `frequency`. docs/variables.md lists the variables. `state["T"]` is `state.T`, and
    `state["X:NO"]` is one species of `X`. A table can add slopes, such as `state["dp/de"]`.

    Attributes
    ----------
    species : tuple of str
        The names along the last axis of `X` and `Y`.
    frequency : ndarray or None
        The frequencies of the spectra, Hz.
    """

    # Defaults, also for a state that an earlier release pickled.
    _origin: "Origin | StoredGas | None" = None
    _own_caveats: tuple[Caveat, ...] = ()  # of the flow that made it
    _warnings: tuple[Caveat, ...] | None = None

    def __init__(
        self,
        values: Mapping[str, Any],
        species: Sequence[str],
        frequency: Floats | None = None,
        compute_more: Callable[[str], Mapping[str, Any]] | None = None,
    ) -> None:
        self._values = dict(values) if isinstance(values, MutableMapping) else values
        self._compute_more = compute_more
        self.species = tuple(species)
        self.frequency = frequency

    @property
    def fields(self) -> tuple[str, ...]:
        """The names of the variables held."""
        held = (name for name in VARIABLES if name in self._values)
        return (*held, *filter(slope_named, self._values))

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        """The reasons to doubt any variable that it holds or can compute, found on first use."""
        from .caveats import caveats_of  # it builds on this class

        if self._warnings is None:
            self._warnings = caveats_of({"": self}, obtainable(self), self._own_caveats)
        return self._warnings

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if slope_named(name):
            return self._slope(name)
        if name not in VARIABLES:
            raise MissingFieldError(str(unknown_name("variable", name, VARIABLES)))
        if name not in self._values and self._compute_more:
            more = self._compute_more(name)
            if name in more:  # joined lazily, since some of the values held may be computed on use
                self._values = collections.ChainMap(self._values, more)  # type: ignore[arg-type]
                return more[name]
        if name not in self._values:
            needs = "`frequency` and " if VARIABLES[name].dimension == "frequency" else ""
            raise MissingFieldError(
                f"{name} was not computed; check {needs}`fields`. "
                f"This state holds {listing(self.fields)}"
            )
        return self._values[name]

    def _slope(self, name: str) -> Any:
        if name not in self._values:
            raise MissingFieldError(
                f"{name} comes only from a table, and only if it is in `fields`"
            )
        return self._values[name]

    def __getitem__(self, name: str) -> Any:
        variable, colon, species = name.partition(":")
        if not colon:
            return getattr(self, name)
        values = getattr(self, variable.strip())
        species = species.strip()
        if VARIABLES[variable.strip()].dimension != "species":
            raise InputError(f"{variable} has no value for each species")
        alike = [formula for formula in self.species if are_spelled_alike(formula, species)]
        if species not in self.species and len(alike) != 1:
            raise unknown_name("species", species, self.species)
        return values[..., self.species.index(species if species in self.species else alike[0])][()]

    def exergy(self, dead_state: "State") -> Any:
        """The flow exergy h - h0 - T0 (s - s0), J/kg, against a state of the same gas."""
        if not isinstance(dead_state, State):
            raise InputError(f"dead_state: expected a State, not {shorten(dead_state)}")
        exergy = self.h - dead_state.h - dead_state.T * (self.s - dead_state.s)
        return labelled_like(exergy, np.asarray(exergy)[()])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.fields]

    def to_xarray(self) -> "xarray.Dataset":
        """Return the variables as a Dataset, with units and with species as a coordinate."""
        from .._format.layout import states_as_dataset

        values = {name: self._values[name] for name in self.fields}
        return states_as_dataset(values, self.species, self.frequency)

    def __repr__(self) -> str:
        is_lazy = getattr(self._values["status"], "chunks", None) is not None
        return with_warnings(self._summary(), () if is_lazy else self.warnings)

    def _summary(self) -> str:
        shape = np.shape(self._values["status"])
        if shape:
            return f"<State of shape {shape}: {', '.join(self.fields)}>"
        shown = [name for name in self.fields if not variable_named(name).dimension][:4]
        values = ", ".join(variable_named(name).describe(float(self[name]), 6) for name in shown)
        return f"<State {values}; {len(self.fields)} fields>"


def with_origin(state: State, origin: "Origin | StoredGas") -> State:
    state._origin = origin
    return state


def origin_of(state: State) -> "Origin | None":
    """The engine and the feed that a state came from. None for a state that a user made."""
    return state._origin.for_state(state._values) if state._origin else None


def with_caveats(state: State, caveats: Iterable[Caveat]) -> State:
    """The state, with the doubts of the flow that made it."""
    state._own_caveats = tuple(caveats)
    return state


def own_caveats(state: State) -> tuple[Caveat, ...]:
    return state._own_caveats


def with_flags(state: State, flags: Any) -> State:
    """The state, with the `status` flags of those that it came from as well."""
    if not np.any(flags):
        return state
    status = labelled_like(state.status, (np.asarray(state.status) | np.asarray(flags))[()])
    flagged = copy.copy(state)
    flagged._values = collections.ChainMap({"status": status}, state._values)  # type: ignore[arg-type]
    flagged._warnings = None
    return flagged


def chosen_by_case(condition: Any, chosen: State, otherwise: State) -> State:
    """One of two states of the same shape and species, for each case."""
    pick = functools.partial(_pick, condition, chosen, otherwise)
    values = {name: pick(name)[name] for name in chosen.fields}
    state = State(values, chosen.species, None, pick)
    origin = origin_of(chosen)
    return with_origin(state, origin) if origin else state


def _pick(condition: Any, chosen: State, otherwise: State, name: str) -> dict[str, Any]:
    if_chosen = np.asarray(chosen[name])
    if_not = np.asarray(otherwise[name])
    mask = np.reshape(condition, np.shape(condition) + (1,) * (if_chosen.ndim - np.ndim(condition)))
    values = np.where(mask, if_chosen, if_not)
    return {name: chosen[name].copy(data=values) if is_labelled(chosen[name]) else values}


def blank_by_case(is_blank: Any, state: State) -> State:
    """The state with NaN, and no flags, in some cases."""
    blank = functools.partial(_blank, np.asarray(is_blank), state)
    values = {name: blank(name)[name] for name in state.fields}
    blanked = State(values, state.species, None, blank)
    origin = origin_of(state)
    return with_origin(blanked, origin) if origin else blanked


def _blank(is_blank: Any, state: State, name: str) -> dict[str, Any]:
    kept = np.asarray(state[name])
    mask = np.reshape(is_blank, is_blank.shape + (1,) * (kept.ndim - is_blank.ndim))
    values = np.where(mask, 0 if name == "status" else np.nan, kept)[()]
    return {name: state[name].copy(data=values) if is_labelled(state[name]) else values}


def obtainable(state: State) -> list[str]:
    """The variables that a state holds, or would compute on first use."""
    if state._compute_more is None:
        return list(state.fields)
    has_spectra = state.frequency is not None
    return [
        name
        for name, variable in VARIABLES.items()
        if has_spectra or variable.dimension != "frequency"
    ]
