"""Turn an engine's flat results into the `State` that a user receives."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from .._engine.engine import Engine
from .._input.arguments import checked_values, given_pair, wanted_fields
from .._input.labels import Frame
from .._variables import VARIABLES, Fields, Floats, default_fields
from .pointwise import pointwise
from .state import State


def solve_state(
    engine: Engine,
    state: Mapping[str, Any],
    fields: str | Iterable[str] | None,
    frequency: Floats | None,
) -> State:
    pair = given_pair(state)
    found = _fields(engine, pair, wanted_fields(fields, frequency is not None), frequency, None)
    later = functools.partial(
        stage_of, engine, {name: found[name] for name in pair}, frequency, None
    )
    return State(found, list(engine.species), frequency, later if fields is None else None)


def state_from_flat(engine: Engine, pair: dict[str, Floats], frame: Frame, memory: Floats) -> State:
    """The usual variables at flat states, each solved from its row of `memory`."""
    solved = engine.compute(pair, default_fields(False), memory=memory)
    return shaped_state(engine, pair, solved, frame, None, memory.copy())


def shaped_state(
    engine: Engine,
    pair: dict[str, Floats],
    solved: Fields,
    frame: Frame,
    frequency: Floats | None,
    memory: Floats | None,
) -> State:
    shaped = {name: frame.shaped(values) for name, values in pair.items()}
    found = pointwise(
        checked_values, lambda _: solved, shaped, list(solved), list(engine.species), frequency
    )
    return State(
        found,
        list(engine.species),
        frequency,
        functools.partial(stage_of, engine, shaped, frequency, memory),
    )


def field_at(engine: Engine, pair: Mapping[str, Any], memory: Floats | None, name: str) -> Any:
    return _fields(engine, pair, [name], None, memory)[name]


def stage_of(
    engine: Engine,
    pair: Mapping[str, Any],
    frequency: Floats | None,
    memory: Floats | None,
    name: str,
) -> dict[str, Any]:
    """A variable that is computed on first use, with the others that come at no further cost."""
    names = [
        other
        for other, variable in VARIABLES.items()
        if variable.stage == VARIABLES[name].stage
        and not variable.by_default
        and (frequency is not None or variable.dimension != "frequency")
    ]
    return _fields(engine, pair, names, frequency, memory) if name in names else {}


def _fields(
    engine: Engine,
    pair: Mapping[str, Any],
    names: list[str],
    frequency: Floats | None,
    memory: Floats | None,
) -> dict[str, Any]:
    engine.require_data_for(names)
    flat_frequency = None if frequency is None else frequency.ravel()
    compute = functools.partial(
        engine.compute, fields=names, frequency=flat_frequency, memory=memory
    )
    return pointwise(checked_values, compute, pair, names, list(engine.species), frequency)
