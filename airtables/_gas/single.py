"""The short ways, for one state given as plain numbers and for a few in a plain array."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import LANES
from .._engine.engine import Engine
from .._errors import AirtablesError
from .._input.arguments import is_plain_value, mention_unused_frequency, wanted_fields
from .._variables import STATE_PAIRS, VARIABLES, Fields, Floats, default_fields
from .origin import Origin
from .solving import found_together
from .state import State, with_origin

_PAIRS: dict[tuple[str, ...], tuple[str, str]] = {
    order: pair for pair in STATE_PAIRS for order in (pair, pair[::-1])
}
_USUAL = (*default_fields(False), "status")
_SPECTRA = {name for name, variable in VARIABLES.items() if variable.dimension == "frequency"}
_Places = Mapping[str, int | slice]


class Row(Mapping[str, Any]):
    """The variables of one state, taken from one array when they are asked for."""

    __slots__ = "_find", "_names", "_numbers", "_places", "_status"

    def __init__(
        self,
        names: tuple[str, ...],
        places: _Places,
        numbers: Floats,
        status: Any,
        find: Callable[[str], Any] | None = None,
    ) -> None:
        """`find` gives those of `names` that have no place."""
        self._names = names
        self._places = places
        self._numbers = numbers
        self._status = status
        self._find = find

    def __getitem__(self, name: str) -> Any:
        if name not in self._names:
            raise KeyError(name)
        if name in self._places:
            return self._numbers[self._places[name]]
        return self._find(name) if self._find and name != "status" else self._status

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class _Solved(NamedTuple):
    """One solved state, from which its other variables follow without solving it again."""

    origin: Origin
    pair: tuple[str, str]
    places: _Places
    numbers: Floats
    status: NDArray[np.uint8]  # one
    frequency: Floats | None

    def variables(self, names: tuple[str, ...]) -> dict[str, Any]:
        engine = self.origin.engine
        numbers = self.numbers[None]
        places = self.places
        plan = engine.plan(names)
        feed = self.origin.feed or engine.feed
        frequency = None if self.frequency is None else self.frequency.ravel()
        if places.keys() >= plan.inputs:
            known: Fields = {name: numbers[:, places[name]] for name in plan.inputs}
            known["status"] = self.status
            solved = engine.complete(known, plan, frequency, False, feed)
        else:  # they need slopes or potentials, which were not kept
            state = {name: numbers[:, places[name]].copy() for name in self.pair}
            memory = self.origin.memory
            solved = engine.compute(state, names, frequency, memory=memory, feed=feed)
        solved = _shaped_as(self.frequency, solved)
        return {name: solved[name][0] for name in names if name in solved}

    def variable(self, name: str) -> Any:
        return self.variables((name,))[name]

    def stage_of(self, name: str) -> dict[str, Any]:
        """A variable that is computed on first use, with those that come at no further cost."""
        names = found_together(name, self.frequency is not None)
        return self.variables(names) if names else {}


def solve_single(
    engine: Engine, state: Mapping[str, Any], fields: Any, frequency: Floats | None
) -> State | None:
    """Solve one state or a few by the short way.

    None unless all is plain and well: the long way then handles it, or says what is wrong.
    """
    pair = _PAIRS.get(tuple(state))
    if pair is None:
        return None
    first = state[pair[0]]
    second = state[pair[1]]
    is_listed = isinstance(fields, (list, tuple)) and all(type(name) is str for name in fields)
    if not (fields is None or is_listed):
        return None
    if not (is_plain_value(pair[0], first) and is_plain_value(pair[1], second)):
        return _solve_few(engine, {pair[0]: first, pair[1]: second}, fields, frequency)
    if not engine.single(pair).solve(first, second):
        return None
    if fields is None and frequency is None:
        return single_state(Origin(engine), pair)
    wanted = _wanted(None if fields is None else tuple(fields), frequency is not None)
    mention_unused_frequency(frequency, wanted)
    solved = _last_solved(Origin(engine), pair, frequency)
    later = tuple([name for name in wanted if name not in solved.places and name != "status"])
    values = {
        name: solved.numbers[solved.places[name]]
        for name in (*pair, *wanted)
        if name in solved.places
    }
    values |= solved.variables(later) if later else {}
    values["status"] = solved.status[0]
    more = solved.stage_of if fields is None else None
    return with_origin(State(values, engine.names, frequency, more), solved.origin)


def _solve_few(
    engine: Engine, given: dict[str, Any], fields: Iterable[str] | None, frequency: Floats | None
) -> State | None:
    counts = {_plain_count(name, value) for name, value in given.items()}
    if 0 in counts or len(counts - {1}) > 1:
        return None
    state = {name: np.full(max(counts), value, float) for name, value in given.items()}
    wanted = _wanted(None if fields is None else tuple(fields), frequency is not None)
    try:
        values = _of_few(engine, state, frequency, wanted)
    except AirtablesError:
        return None
    mention_unused_frequency(frequency, wanted)

    values |= {name: column.copy() for name, column in state.items()}
    more = functools.partial(_stage_of_few, engine, state, frequency) if fields is None else None
    return with_origin(State(values, engine.names, frequency, more), Origin(engine))


def _plain_count(name: str, value: object) -> int:
    """How many numbers it holds, or 0 unless they are few and plain."""
    if type(value) is np.ndarray and value.ndim == 1 and len(value) <= LANES:
        return len(value) * all(is_plain_value(name, number) for number in value.tolist())
    return int(is_plain_value(name, value))


def _of_few(
    engine: Engine, state: dict[str, Floats], frequency: Floats | None, names: tuple[str, ...]
) -> Fields:
    solved = engine.compute(state, names, None if frequency is None else frequency.ravel())
    return _shaped_as(frequency, solved)


def _stage_of_few(
    engine: Engine, state: dict[str, Floats], frequency: Floats | None, name: str
) -> Fields:
    names = found_together(name, frequency is not None)
    return _of_few(engine, state, frequency, names) if names else {}


def _shaped_as(frequency: Floats | None, solved: Fields) -> Fields:
    """Shape the results as their frequency was given.

    Spectra at one plain frequency have no axis for it.
    """
    if frequency is None or frequency.ndim:
        return solved
    return solved | {name: solved[name][:, 0] for name in solved.keys() & _SPECTRA}


def single_state(origin: Origin, pair: tuple[str, str]) -> State:
    """The state that this thread has just solved on a pair."""
    solved = _last_solved(origin, pair, None)
    row = Row(_USUAL, solved.places, solved.numbers, solved.status[0], solved.variable)
    return with_origin(State(row, origin.engine.names, None, solved.stage_of), origin)


def _last_solved(origin: Origin, pair: tuple[str, str], frequency: Floats | None) -> _Solved:
    solver = origin.engine.single(pair)
    numbers = solver.numbers.copy()
    status = solver.status.copy()
    return _Solved(origin, pair, solver.places, numbers, status, frequency)


@functools.lru_cache(64)
def _wanted(fields: tuple[str, ...] | None, has_frequency: bool) -> tuple[str, ...]:
    return tuple(wanted_fields(fields, has_frequency))
