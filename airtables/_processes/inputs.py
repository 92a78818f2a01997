"""Arguments that the processes share."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat, Setting
from .._engine.engine import Engine
from .._engine.thermodynamics import Mode
from .._errors import InputError, listing, match_name, shorten
from .._gas.composition import Composition, take_composition
from .._gas.gas import Gas, engine_of
from .._gas.result import Result
from .._gas.state import State, origin_of
from .._input.arguments import (
    given_pair,
    labelled_positive,
    labelled_values,
    require,
    require_state_names,
)
from .._input.labels import Frame, flattened_or_single, labelled_like
from .._input.quantities import as_floats
from .jump import UPSTREAM_FIELDS
from .outflow import Expansion, outflow_of
from .roots import Numbers, anywhere, first_of
from .trail import FlowState, Trail
from .vapours import vapour_caveats

_LOWEST_ALTITUDE, _HIGHEST_ALTITUDE = -610.0, 86000.0  # where the standard's closed form holds
_OXYGEN_TO_NITROGEN = 0.22, 0.36  # atoms; dry air has 0.27
# The states' flags repeat the first two, and the last is of the nozzle's thrust alone.
_NOT_PASSED_ON = "outside_data", "outside_model", "separation"


class Inflow(NamedTuple):
    """Supersonic flow toward a shock, as flat cases."""

    frame: Frame
    state: State
    ahead: FlowState  # its UPSTREAM_FIELDS
    u: Numbers
    behind: Trail
    others: dict[str, Numbers]
    caveats: list[Caveat]
    Tv: float | None = None  # of a nozzle's exit, whose vibration lags
    lagging_energy: Numbers = 0.0  # J/kg; `ahead` has it, and `state` does not


def composition_in(gas: Gas, state: Mapping[str, object]) -> tuple[Composition, dict[str, Any]]:
    """Check the gas, and take the composition from among a flow's keywords."""
    if not isinstance(gas, Gas):
        raise InputError(f'gas: expected a Gas, such as Gas("air"), not {shorten(gas)}')
    return take_composition(engine_of(gas).definition, state)


def first_trail(
    engine: Engine, composition: Composition, arrays: Mapping[str, object]
) -> tuple[Trail, dict[str, Numbers]]:
    """Broadcast checked arrays with the composition. Return the trail, and the arrays flat."""
    flat, frame = flattened_or_single({**arrays, **composition.checked()})
    with frame.locating():
        trail = Trail(engine, frame, composition.feed(engine, flat))
    return trail, {name: flat[name] for name in arrays}


def inflow(
    gas: Gas,
    u: ArrayLike | None,
    mach: ArrayLike | None,
    altitude: ArrayLike | None,
    frozen: bool,
    upstream: str | Expansion,
    state: Mapping[str, object],
    others: Mapping[str, object],
) -> Inflow:
    """Check the arguments of `normal_shock`; `others` broadcast with them."""
    oncoming = any_inflow(gas, u, mach, altitude, frozen, upstream, state, others)
    require_supersonic(oncoming)
    return oncoming


def any_inflow(
    gas: Gas,
    u: ArrayLike | None,
    mach: ArrayLike | None,
    altitude: ArrayLike | None,
    frozen: bool,
    upstream: str | Expansion,
    state: Mapping[str, object],
    others: Mapping[str, object],
) -> Inflow:
    """The same, at any speed."""
    if isinstance(upstream, Expansion):
        given = {"u": u, "mach": mach, "altitude": altitude, **state}
        if names := [f"`{name}`" for name, value in given.items() if value is not None]:
            raise InputError(f"upstream: the nozzle gives the flow, so leave out {listing(names)}")
        return _from_nozzle(gas, upstream, frozen, others)
    if isinstance(upstream, Result):
        raise InputError("upstream: only the result of a nozzle or a rocket can be given")
    if (u is None) == (mach is None):
        raise InputError("give the speed as `u` or as `mach`")
    reacted = match_name("upstream", upstream, ["frozen", "equilibrium"]) == "equilibrium"
    if frozen and reacted:
        raise InputError('a frozen shock needs upstream="frozen"')
    name = "u" if mach is None else "mach"
    speed = (
        labelled_positive("u", u, "m/s") if mach is None else labelled_positive("mach", mach, "")
    )
    composition, pair = composition_in(gas, state)
    before, behind = (
        engine_of(gas, is_frozen, composition.ingredients) for is_frozen in (not reacted, frozen)
    )
    resting = at_rest(before, behind, composition, pair, altitude, {name: speed, **others})
    return resting._replace(u=resting.others[name] * (1.0 if mach is None else resting.ahead.a_eq))


def _from_nozzle(gas: Gas, nozzle: Expansion, frozen: bool, others: Mapping[str, object]) -> Inflow:
    """The inflow that a nozzle's exit gives.

    Every state stays on the reservoir's energy scale.
    """
    composition_in(gas, {})
    outflow = outflow_of(nozzle)
    source = origin_of(outflow.reservoir)
    if not source or source.engine.definition != engine_of(gas).definition:
        raise InputError(
            "upstream: the nozzle was solved with another gas; use one gas for both, with all the "
            "species that either needs"
        )
    cases = np.arange(np.size(outflow.u), dtype=float).reshape(np.shape(outflow.u))
    flat, frame = flattened_or_single({**others, "upstream": labelled_like(outflow.u, cases)})
    case = np.asarray(flat.pop("upstream")).astype(int)

    def by_case(values: object) -> Numbers:
        return np.ravel(np.asarray(values))[case]

    feed = source.flat_feed().of_states(np.atleast_1d(case))
    reacting = Trail(engine_of(gas, False, source.engine.ingredients), frame, feed)
    pair = {name: by_case(outflow.exit[name]) for name in ("rho", "e")}
    if source.engine.mode is Mode.UNREACTED:
        before = Trail(source.engine, frame, feed)
    elif not frozen and _is_in_equilibrium(outflow.exit):
        before = Trail(reacting.engine, frame, feed)
    else:
        Y = np.reshape(np.asarray(outflow.exit.Y), (cases.size, -1))
        before = reacting.holding(Y[np.atleast_1d(case)])
    before.flags = frame.shaped(by_case(outflow.exit.status))
    state = before.state(**pair)
    ahead = before.solve(UPSTREAM_FIELDS, **pair)
    u = by_case(outflow.u)
    lagging = by_case(outflow.reservoir.h) - u * u / 2 - ahead.h
    ahead.e = ahead.e + lagging
    ahead.h = ahead.h + lagging
    behind = before.continued_in(before.engine) if frozen else reacting
    behind.flags = before.flags
    behind.whereabouts = ("behind the shock", "")
    caveats = [
        Caveat(caveat.kind, "in the nozzle, ", caveat)
        for caveat in nozzle.warnings
        if caveat.kind not in _NOT_PASSED_ON
    ]
    return Inflow(frame, state, ahead, u, behind, flat, caveats, outflow.Tv, lagging)


def _is_in_equilibrium(state: State) -> bool:
    """Whether a nozzle's exit is in equilibrium.

    A frozen state has but one sound speed. If the cases differ, all are held as they are.
    """
    origin = origin_of(state)
    differ = np.asarray(state.a_eq) != np.asarray(state.a_frozen)
    return bool(
        origin and origin.engine.mode is Mode.REACTING and (differ.all() or not differ.any())
    )


def require_supersonic(oncoming: Inflow) -> None:
    if anywhere(is_subsonic := oncoming.u <= oncoming.ahead.a_eq):
        slow, a = first_of(is_subsonic, oncoming.u, oncoming.ahead.a_eq)
        raise oncoming.frame.refusal(
            is_subsonic,
            f"{'mach' if 'mach' in oncoming.others else 'u'}: a shock needs supersonic flow, but "
            f"{slow:.6g} m/s is subsonic: Mach {slow / a:.6g}, where the sound speed is "
            f"{a:.6g} m/s",
        )


def at_rest(
    before: Engine,
    behind: Engine,
    composition: Composition,
    pair: Mapping[str, object],
    altitude: ArrayLike | None,
    others: Mapping[str, object],
) -> Inflow:
    """The gas ahead of a wave. The engines are those of the two sides."""
    trail, given = first_trail(before, composition, {**others, **starting_pair(pair, altitude)})
    flat_others = {name: given.pop(name) for name in others}
    state = trail.state(**given)
    ahead = trail.solve(UPSTREAM_FIELDS, **given)
    caveats = atmosphere_caveats(trail, altitude)
    if before.mode is not behind.mode:
        amounts = (trail.feed or before.feed).amounts
        T = dict.fromkeys(before.species, ahead.T)
        caveats += vapour_caveats(before.species, amounts, ahead.p, T)
    shocked = trail.continued_in(behind)
    shocked.whereabouts = "behind the shock", "check the speed and its unit"
    return Inflow(trail.frame, state, ahead, 0.0, shocked, flat_others, caveats)


def atmosphere_caveats(trail: Trail, altitude: ArrayLike | None) -> list[Caveat]:
    """Warn if an altitude is given for a gas that is not air.

    An altitude means Earth's atmosphere. Air with fuel or water in it is still air.
    """
    if altitude is None:
        return []
    ingredients = trail.engine.feedstock.species.values()
    atoms = [[record.elements.get(element, 0.0) for record in ingredients] for element in "NO"]
    nitrogen, oxygen = atoms @ (trail.feed or trail.engine.feed).amounts
    fewest, most = _OXYGEN_TO_NITROGEN
    if np.all((oxygen > fewest * nitrogen) & (oxygen < most * nitrogen)):
        return []
    return [
        Caveat(
            "earth_atmosphere",
            Setting("altitude"),
            " gives the pressure and temperature of Earth's atmosphere, but this gas is not air; "
            "give its own ",
            Setting("p"),
            " and ",
            Setting("T"),
        )
    ]


def starting_pair(state: Mapping[str, object], altitude: ArrayLike | None = None) -> dict[str, Any]:
    """A state pair, or p and T at a geometric altitude in the 1976 standard atmosphere."""
    if altitude is None:
        return {name: labelled_values(name, value) for name, value in given_pair(state).items()}
    if given := {name: value for name, value in state.items() if value is not None}:
        require_state_names(given)
        raise InputError("give `altitude` or a state pair, not both")
    from fluids.atmosphere import ATMOSPHERE_1976

    heights = as_floats("altitude", altitude, "m")
    within = (heights >= _LOWEST_ALTITUDE) & (heights <= _HIGHEST_ALTITUDE)
    require("altitude", heights, within, f"from {_LOWEST_ALTITUDE:g} to {_HIGHEST_ALTITUDE:g} m")
    air = [ATMOSPHERE_1976(height) for height in heights.ravel().tolist()]
    return {
        "p": labelled_like(altitude, np.reshape([layer.P for layer in air], heights.shape)),
        "T": labelled_like(altitude, np.reshape([layer.T for layer in air], heights.shape)),
    }
