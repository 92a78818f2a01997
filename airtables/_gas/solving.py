"""Turn an engine's flat results into the `State` that a user receives."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from .._engine.engine import Engine
from .._equilibrium.feed import Feed
from .._input.arguments import (
    STATE_VARIABLES,
    checked_ratio,
    checked_values,
    given_pair,
    labelled_values,
    mention_unused_frequency,
    wanted_fields,
)
from .._input.labels import Frame, flattened
from .._variables import RATIOS, VARIABLES, Fields, Floats, default_fields, stages_of
from .composition import Composition
from .origin import Origin
from .pointwise import pointwise
from .state import State, with_origin


def solve_state(
    engine: Engine,
    state: Mapping[str, object],
    fields: str | Iterable[str] | None,
    frequency: Floats | None,
    composition: Composition,
) -> State:
    pair = given_pair(state)
    names = wanted_fields(fields, frequency is not None)
    mention_unused_frequency(frequency, names)
    if fields is None and composition.key in RATIOS:
        names.append("mixture_fraction")
    solved = _fields(Origin(engine, composition=composition), pair, names, frequency)
    arrays = {
        name: solved[name] if name in VARIABLES else solved.pop(name) for name in composition.arrays
    }
    origin = Origin(engine, composition=composition._replace(arrays=arrays))
    later = functools.partial(stage_of, origin, {name: solved[name] for name in pair}, frequency)
    return with_origin(
        State(solved, engine.names, frequency, later if fields is None else None), origin
    )


def flat_states(
    engine: Engine, state: Mapping[str, object], composition: Composition
) -> tuple[dict[str, Floats], Frame, Feed | None]:
    """A checked state pair, flat; the way back; and the feed of those states."""
    pair = {name: labelled_values(name, value) for name, value in given_pair(state).items()}
    flat, frame = flattened(pair | composition.checked())
    with frame.locating():
        return {name: flat[name] for name in pair}, frame, composition.feed(engine, flat)


def state_from_flat(origin: Origin, pair: dict[str, Floats], frame: Frame) -> State:
    """The usual variables at flat states, each solved from its row of the origin's memory."""
    engine, feed, memory = origin[:3]
    solved = engine.compute(pair, default_fields(False), memory=memory, feed=feed)
    kept = origin._replace(memory=None if memory is None else memory.copy())
    return shaped_state(kept, pair, solved, frame, None)


def shaped_state(
    origin: Origin, pair: dict[str, Floats], solved: Fields, frame: Frame, frequency: Floats | None
) -> State:
    shaped = {name: frame.shaped(values) for name, values in pair.items()}
    names = origin.engine.names
    state = pointwise(checked_values, lambda _: solved, shaped, list(solved), names, frequency)
    later = functools.partial(stage_of, origin, shaped, frequency)
    return with_origin(State(state, names, frequency, later), origin)


def stage_of(
    origin: Origin, pair: Mapping[str, object], frequency: Floats | None, name: str
) -> dict[str, Any]:
    """A variable that is computed on first use, with the others that come at no further cost."""
    names = found_together(name, frequency is not None)
    return _fields(origin, pair, list(names), frequency) if names else {}


@functools.cache
def found_together(name: str, has_frequency: bool) -> tuple[str, ...]:
    """The variables of the same stage that are computed on first use, if `name` is one."""
    names = tuple(
        other
        for other, variable in VARIABLES.items()
        if variable.stage == VARIABLES[name].stage
        and not variable.by_default
        and (has_frequency or variable.dimension != "frequency")
    )
    return names if name in names else ()


def _fields(
    origin: Origin, pair: Mapping[str, object], names: list[str], frequency: Floats | None
) -> dict[str, Any]:
    origin.engine.require_data_for(names)
    given = {**pair, **origin.composition.arrays}
    # A block of a lazy array needs nothing of the whole composition's arrays.
    bare = origin._replace(
        composition=origin.composition._replace(arrays=dict.fromkeys(origin.composition.arrays))
    )
    compute = functools.partial(
        _compute, bare, names, None if frequency is None else frequency.ravel()
    )
    return pointwise(_checked, compute, given, names, origin.engine.names, frequency)


def _compute(
    origin: Origin, names: list[str], frequency: Floats | None, flat: dict[str, Floats]
) -> Fields:
    pair = {name: values for name, values in flat.items() if name in STATE_VARIABLES}
    names = [name for name in names if name not in flat]
    solved = origin.engine.compute(
        pair,
        names,
        frequency,
        with_modes=origin.every_mode and "spectrum" in stages_of(names),
        memory=origin.memory,
        feed=origin.composition.feed(origin.engine, flat) or origin.feed,
    )
    return {name: values for name, values in solved.items() if name in VARIABLES}


def _checked(name: str, value: object) -> Floats:
    return (checked_values if name in STATE_VARIABLES else checked_ratio)(name, value)
