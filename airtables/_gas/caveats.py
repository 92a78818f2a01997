"""Gather the reasons to doubt solved states: their flags, the model error, and estimates."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from .._caveat import Caveat, Kind, one_of_each_kind
from .._constants import GAS_CONSTANT
from .._engine.model_error import NOTABLE, UNKNOWN, Comparison
from .._engine.thermodynamics import Mode
from .._equilibrium.feed import Feed
from .._equilibrium.newton import UNREACHABLE
from .._errors import AirtablesError
from .._input.limits import DENSEST, T_HIGHEST, T_LOWEST, THINNEST
from .._variables import (
    NEAR_PHASE_CHANGE,
    OUTSIDE_DATA,
    OUTSIDE_MODEL,
    OUTSIDE_TABLE,
    STATE_PAIRS,
    VARIABLES,
    Floats,
)
from .origin import Origin
from .state import State, origin_of

_FLAGS: dict[int, tuple[Kind, str]] = {
    OUTSIDE_DATA: (
        "outside_data",
        "outside the temperature range of the species data, which are extrapolated; "
        "keep within that range, or use data that reach further",
    ),
    OUTSIDE_TABLE: ("outside_table", "outside the table; build a wider one"),
    OUTSIDE_MODEL: (
        "outside_model",
        "outside the range of the real-gas model: too dense, or about to condense; "
        "lower the pressure, or check the result against another source",
    ),
    NEAR_PHASE_CHANGE: (
        "phase_edge",
        "interpolated across the edge of a condensed phase, where the state jumps; "
        "solve such states directly, with the table's gas",
    ),
}
_AT_JOIN = 1e-5  # of T
_NOTABLE_JUMP = 1e-3  # of RT, in a mole of the mixture
# A flow's own warning of the first kind says what a general one of the second would.
_EXPLAINS = {"model_error": "model_error", "other_phase": "outside_model"}


class _Solved(NamedTuple):
    """The cases of a `State` that have a result, flat."""

    origin: Origin
    feed: Feed
    p: Floats
    T: Floats
    X: Floats


def caveats_of(
    states: Mapping[str, State],
    fields: Collection[str],
    own: Iterable[Caveat] = (),
    find_origin: Callable[[State], Origin | None] = origin_of,
) -> tuple[Caveat, ...]:
    """All the warnings of a result. `own` are its flow's, and `fields` the variables in use."""
    own = list(own)
    solved = {
        name: part
        for name, state in states.items()
        if (origin := find_origin(state)) and (part := _solved_part(state, origin))
    }
    statuses = {name: state.status for name, state in states.items()}
    found_here = [
        *flag_caveats(statuses),
        *_of_jumps(solved.values()),
        *_of_model_error(solved),
        *_of_estimates(solved, fields),
    ]
    explained = {_EXPLAINS.get(getattr(caveat, "kind", "")) for caveat in own}
    return one_of_each_kind(
        [*own, *(caveat for caveat in found_here if caveat.kind not in explained)]
    )


def flag_caveats(statuses: Mapping[str, object]) -> Iterator[Caveat]:
    """A warning for each flag that is set, which names the places that have it."""
    for flag, (kind, words) in _FLAGS.items():
        names = [name for name, status in statuses.items() if np.any(np.asarray(status) & flag)]
        if names:
            where = ", ".join(names)
            yield Caveat(kind, f"status {flag}{where and f' ({where})'}: {words}")


def _solved_part(state: State, origin: Origin) -> _Solved | None:
    """The p, T and X of a state's cases that have a result.

    What the state does not hold is solved for again.
    """
    engine = origin.engine
    feed = origin.flat_feed()
    pair = next(pair for pair in STATE_PAIRS if set(pair) <= set(state.fields))
    given = {name: np.ravel(state[name]) for name in pair}
    chosen = np.flatnonzero(np.logical_and(*(_can_be_solved(*named) for named in given.items())))
    if not chosen.size:
        return None
    given = {name: values[chosen] for name, values in given.items()}
    feed = feed.of_states(chosen)
    if pair == ("p", "T") and "X" in state.fields and state.species == engine.names:
        X = np.reshape(np.asarray(state.X), (-1, len(state.species)))[chosen]
        if np.isfinite(X).all():
            return _Solved(origin, feed, given["p"], given["T"], X)
    solved = engine.solve_in_passing(given, ["p", "T", "X"], feed) | given
    kept = np.flatnonzero(solved["status"] < UNREACHABLE)
    if not kept.size:
        return None
    return _Solved(origin, feed.of_states(kept), *(solved[name][kept] for name in "pTX"))


def _can_be_solved(name: str, values: Floats) -> Floats:
    """Which values of a state variable the solver takes.

    A look-up can give NaN, or extrapolate beyond the solver's limits.
    """
    limits = {"T": (T_LOWEST, T_HIGHEST), "p": (THINNEST, DENSEST), "rho": (THINNEST, DENSEST)}
    low, high = limits.get(name, (-1e300, 1e300))
    return np.asarray((values >= low) & (values <= high))


def _of_jumps(states: Iterable[_Solved]) -> Iterator[Caveat]:
    """Warn of states that lie on a jump in the species' data.

    An energy or an entropy inside a jump has no state, and the solver stops at the join.
    """
    for solved in states:
        engine = solved.origin.engine
        for name, jump in engine.open_jumps:
            is_at_join = abs(solved.T / jump.T - 1) < _AT_JOIN
            share = solved.X[is_at_join, engine.names.index(name)].max(initial=0.0)
            if share * abs(jump.enthalpy) > _NOTABLE_JUMP * jump.T:
                yield Caveat(
                    "data_jump",
                    f"the enthalpy of {name} jumps by {GAS_CONSTANT * jump.enthalpy:.4g} J/mol at "
                    f"{jump.T:.6g} K, where a state lies, so its e, h and s are that uncertain; "
                    "change the conditions, or use data whose fits meet",
                )


def _of_model_error(states: Mapping[str, _Solved]) -> Iterator[Caveat]:
    """Warn of the largest model error. A flow that froze is judged by the states before that."""
    worst: tuple[float, str, int] = NOTABLE, "", -1
    for name, (origin, feed, p, T, _) in states.items():
        if origin.engine.mode is Mode.HELD:
            continue
        try:
            errors = _comparison(origin).error_at(p, T, feed)
        except AirtablesError as refusal:
            yield Caveat(
                "model_error",
                f"model error unknown: the complete gas cannot be made, since {refusal}; "
                "check the result against another source",
            )
            return
        if errors.max() > worst[0]:
            worst = float(errors.max()), name, int(errors.argmax())
    _, name, at = worst
    if at < 0:
        return
    origin, feed, p, T, _ = states[name]
    error, cause = _comparison(origin).verdict(p[at], T[at], NOTABLE, feed.of_states([at]))
    if cause and cause.kind == "metastable":
        yield Caveat(cause.kind, name and f"({name}) ", cause)
    elif cause:
        size = "unknown" if error == UNKNOWN else f"{error:.1%}"
        yield Caveat(cause.kind, f"model error {size}{name and f' ({name})'}: ", cause)


def _comparison(origin: Origin) -> Comparison:
    return origin.engine.comparison_of_gases if origin.is_saturated else origin.engine.comparison


def _of_estimates(states: Mapping[str, _Solved], fields: Collection[str]) -> Iterator[Caveat]:
    """Warn of the estimates that matter.

    All the states are judged together, so that each estimate is named once.
    """
    if not states:
        return iter(())
    parts = list(states.values())
    columns = [dict(zip(part.origin.engine.names, part.X.T, strict=True)) for part in parts]
    X = {
        name: np.concatenate(
            [
                shares.get(name, np.zeros_like(part.T))
                for shares, part in zip(columns, parts, strict=True)
            ]
        )
        for name in {name for shares in columns for name in shares}
    }
    p = np.concatenate([part.p for part in parts])
    T = np.concatenate([part.T for part in parts])
    variables = [name for name in fields if name in VARIABLES]  # a look-up has slopes too
    return parts[-1].origin.engine.estimates.caveats(variables, p, T, X)
