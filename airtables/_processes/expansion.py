"""Follow an isentrope to a nozzle's exit, perhaps freezing the composition on the way."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, match_name
from .._gas.state import State, chosen_by_case
from .._input.arguments import labelled_positive, require
from .._input.labels import Frame, labelled_like
from .._input.limits import T_LOWEST
from .._input.quantities import as_floats
from .isentrope import COLDEST, Isentrope, Throat
from .roots import Numbers, anywhere, first_of, magnitude, where

_WIDEST_MISS = 1e-3  # of the target; the sound speed jumps by less where two fits meet
_LEAST_LIQUID = 1e-6  # mass fraction
_AT_COLDEST = COLDEST * (1 + 1e-6)
_TOO_COLD = f"the gas would cool below {T_LOWEST:g} K, where the solver ends"


class Exit(NamedTuple):
    name: str  # "area_ratio", "p_exit" or "mach"
    target: Numbers
    subsonic: bool = False


def checked_exit(**exits: object) -> dict[str, Any]:
    """Check the one argument that gives the exit."""
    given = {name: value for name, value in exits.items() if value is not None}
    if len(given) != 1:
        raise InputError("give one of `area_ratio`, `p_exit` and `mach`")
    return {
        name: labelled_positive(name, value, "Pa" if name == "p_exit" else "")
        for name, value in given.items()
    }


def checked_ambient(p_ambient: ArrayLike | None) -> dict[str, Any]:
    """Check the ambient pressure, if it is given. A vacuum is allowed."""
    if p_ambient is None:
        return {}
    p = as_floats("p_ambient", p_ambient, "Pa")
    require("p_ambient", p, np.isfinite(p) & (p >= 0), "finite and >= 0")
    return {"p_ambient": labelled_like(p_ambient, p)}


def checked_freeze(freeze: object) -> tuple[bool, dict[str, Any]]:
    """Whether the flow is frozen from its start; or else `freeze` as an area ratio, if given."""
    if isinstance(freeze, str) and not freeze.strip()[:1].isdigit():
        if match_name("freeze", freeze, ["reservoir", "chamber", "throat"]) != "throat":
            return True, {}
        freeze = 1.0
    if freeze is None:
        return False, {}
    ratio = labelled_positive("freeze", freeze, "")
    require("freeze", np.asarray(ratio), np.asarray(ratio) >= 1, "an area ratio of at least 1")
    return False, {"freeze": ratio}


def expand(
    flow: Isentrope,
    p_reservoir: Numbers,
    end: Exit,
    freeze: Numbers | None,
    ambient: Numbers | None,
) -> dict[str, Any]:
    """Expand the gas to the exit.

    The fields of a `Nozzle` but its reservoir. `freeze` is an area ratio.
    """
    frame = flow.trail.frame
    throat = flow.throat()
    shaped = frame.shaped
    at_throat = flow.trail.state(rho=np.exp(throat.ln_rho), s=flow.s)
    if (is_too_cold := np.ravel(at_throat.T) < _AT_COLDEST).any():
        raise frame.refusal(is_too_cold, f"{_TOO_COLD}, before it reaches the throat; start hotter")
    if freeze is None:
        at_exit, (p, rho, u, mach) = _station(flow, _reach(flow, throat, end, throat.ln_rho, 1.0))
    else:
        at_exit, (p, rho, u, mach) = _exit_after_freezing(flow, throat, end, freeze)
    flux = rho * u
    reached = {"mach": mach, "area_ratio": throat.flux / flux, "p_exit": p}
    _require_met(frame, end, reached[end.name], np.ravel(at_exit.T).reshape(np.shape(u)))
    is_frozen = freeze is not None or flow.trail.engine.solver.chemistry.is_held
    return {
        "throat": at_throat,
        "exit": at_exit,
        "u": shaped(u),
        "mach": shaped(mach),
        "area_ratio": shaped(reached["area_ratio"]),
        "mass_flux": shaped(flux),
        "c_star": shaped(p_reservoir / throat.flux),
        "isp_vacuum": shaped(u + p / flux),
        "supercooled": _supercooled(flow, at_exit) if is_frozen else (),
        "p_ambient": None if ambient is None else shaped(ambient),
    }


def _reach(flow: Isentrope, throat: Throat, end: Exit, known: Numbers, area: Numbers) -> Numbers:
    """ln rho at the exit. `known` is that at the area ratio `area`, at or after the throat."""
    if end.name == "p_exit":
        return flow.at_pressure(end.target)
    if end.name == "mach":
        return flow.at_mach(end.target)
    if end.subsonic:
        return flow.before_throat(throat, end.target)
    return flow.after(known, end.target / area, throat.flux / end.target)


def _station(flow: Isentrope, ln_rho: Numbers) -> tuple[State, tuple[Numbers, ...]]:
    u = np.maximum(flow.speed_squared(ln_rho), 1e-300) ** 0.5
    gas = flow.gas
    return flow.trail.state(rho=gas.rho, s=flow.s), (gas.p, gas.rho, u, u / gas.a_eq)


def _exit_after_freezing(
    flow: Isentrope, throat: Throat, end: Exit, area: Numbers
) -> tuple[State, tuple[Numbers, ...]]:
    """The exit of a flow that freezes at an area ratio.

    An exit that comes before the freezing point is in equilibrium.
    """
    if end.name == "area_ratio":  # there may be no state at a freezing point far beyond the exit
        is_frozen = (end.target > area) & (not end.subsonic)
        area = where(is_frozen, area, 1.0)
    freezing = flow.after(throat.ln_rho, area, throat.flux / area)
    mach = flow.speed_squared(freezing) ** 0.5 / flow.gas.a_eq
    there = {"area_ratio": area, "p_exit": flow.gas.p, "mach": mach}[end.name]
    if end.name != "area_ratio":
        is_frozen = end.target < there if end.name == "p_exit" else end.target > there
    if not np.all(is_frozen):
        early = end._replace(target=where(is_frozen, there, end.target))
        reacting = _station(flow, _reach(flow, throat, early, throat.ln_rho, 1.0))
        if not anywhere(is_frozen):
            return reacting
    held = flow.frozen_from(freezing)
    late = end._replace(target=where(is_frozen, end.target, there))
    state, figures = _station(held, _reach(held, throat, late, freezing, area))
    if np.all(is_frozen):
        return state, figures
    return (
        chosen_by_case(np.reshape(is_frozen, flow.trail.frame.shape), state, reacting[0]),
        tuple(np.where(is_frozen, *pair) for pair in zip(figures, reacting[1], strict=True)),
    )


def _supercooled(flow: Isentrope, at_exit: State) -> tuple[str, ...]:
    """The frozen condensed phases that are colder than their data go, as a liquid below melting."""
    names = []
    T = np.asarray(at_exit.T)
    for name, record in flow.trail.engine.possible.items():
        if record.condensed:
            is_cold = record.temperatures[0] * (1 - 1e-4) > T
            if (is_cold & (np.asarray(at_exit[f"Y:{name}"]) > _LEAST_LIQUID)).any():
                names.append(name)
    return tuple(names)


def _require_met(frame: Frame, end: Exit, reached: Numbers, T: Numbers) -> None:
    # Near rest the speed is the root of a small difference, which is rounded.
    slack = _WIDEST_MISS * end.target + (1e-5 if end.name == "mach" else 0.0)
    if anywhere(missed := magnitude(reached - end.target) > slack):
        asked, got, at = first_of(missed, end.target, reached, T)
        if at < _AT_COLDEST:
            extreme = "least" if end.name == "p_exit" else "largest"
            limit = f"before it reaches {asked:.6g}; the {extreme} is {got:.4g}"
            raise frame.refusal(missed, f"{end.name}: {_TOO_COLD}, {limit}")
        cause = (
            "the sound speed jumps there, as it does where a phase appears or melts. Give "
            "`area_ratio` or `p_exit`"
            if end.name == "mach"
            else "the flow cannot be resolved beyond that"
        )
        raise frame.refusal(
            missed,
            f"{end.name}: the flow reaches {got:.6g} at {at:.5g} K, not {asked:.6g}: {cause}",
        )


def require_reachable(frame: Frame, end: Exit, p: Numbers, source: str) -> None:
    """Refuse an exit that the gas cannot expand to.

    `p` is the pressure in the `source`.
    """
    name = end.name
    target = end.target
    if end.subsonic and name != "area_ratio":
        raise InputError(f"subsonic: `{name}` already says which side of the throat; leave it out")
    if name == "area_ratio" and anywhere(target < 1):
        (asked,) = first_of(target < 1, target)
        raise frame.refusal(
            target < 1, f"area_ratio must be at least 1, the throat's; got {asked:.9g}"
        )
    if name == "p_exit" and anywhere(target >= p):
        asked, most = first_of(target >= p, target, p)
        raise frame.refusal(
            target >= p, f"p_exit: {asked:.6g} Pa is not below the {source}'s {most:.6g} Pa"
        )
