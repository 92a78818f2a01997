"""Normal shocks: incident, reflected and detonating."""

import dataclasses

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat
from .._errors import ConvergenceError, InputError, listing
from .._gas.flow import flow
from .._gas.gas import Gas, engine_of, unreacted_engine
from .._gas.result import Figures, Result, early_caveats, noted
from .._gas.state import State, origin_of, with_origin
from .._input.labels import labelled_like
from .._variables import OUTSIDE_DATA, Floats
from .inputs import Inflow, at_rest, composition_in, inflow
from .jump import UPSTREAM_FIELDS, Jump, chapman_jouguet, piston_jump, steady_jump
from .outflow import Expansion
from .roots import Numbers, anywhere, first_of

_SOME_ATOMS = 1e-4  # mole fraction


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Shock(Result):
    """A normal shock, in its own frame.

    Attributes
    ----------
    upstream, downstream : State
        The gas ahead of the shock, and behind it.
    stagnation : State
        The downstream gas brought to rest isentropically, as at a pitot probe.
    u1, u2 : ndarray or float
        The speeds upstream and downstream, m/s.
    """

    upstream: State
    downstream: State
    stagnation: State
    u1: Floats
    u2: Floats

    @property
    def mach1(self) -> Floats:
        """The upstream Mach number."""
        return _mach(self.u1, self.upstream)

    @property
    def mach2(self) -> Floats:
        """The downstream Mach number."""
        return _mach(self.u2, self.downstream)

    @property
    def states(self) -> dict[str, State]:
        return {
            "upstream": self.upstream,
            "downstream": self.downstream,
            "stagnation": self.stagnation,
        }

    @property
    def figures(self) -> Figures:
        return self._figures_named("u1", "u2", "mach1", "mach2")

    def _summary(self) -> str:
        if np.ndim(self.u1):
            return f"<{type(self).__name__} of shape {np.shape(self.u1)}>"
        return (
            f"<{type(self).__name__} at Mach {self.mach1:.4g}: {self.u1:.5g} to {self.u2:.5g} m/s, "
            f"{self.upstream.T:.5g} to {self.downstream.T:.5g} K>"
        )


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class ReflectedShock(Result):
    """The result of `reflected_shock`.

    Attributes
    ----------
    incident : Shock
    state : State
        The gas at rest behind the reflected shock.
    speed : ndarray or float
        Of the reflected shock, away from the wall, m/s.
    """

    incident: Shock
    state: State
    speed: Floats

    @property
    def states(self) -> dict[str, State]:
        return self.incident.states | {"reflected": self.state}

    @property
    def figures(self) -> Figures:
        return self.incident.figures | {"reflected_speed": self.speed}

    def _early_caveats(self) -> tuple[Caveat, ...]:
        return early_caveats(self.incident)

    def _summary(self) -> str:
        if np.ndim(self.speed):
            return f"<ReflectedShock of shape {np.shape(self.speed)}>"
        return (
            f"<ReflectedShock at {self.speed:.5g} m/s: {self.state.p:.5g} Pa, {self.state.T:.5g} K>"
        )


def _mach(u: Floats, state: State) -> Floats:
    """The Mach number, without the units that xarray would pass on from the sound speed."""
    return labelled_like(u, np.asarray(u) / np.asarray(state.a_eq))


@flow
def normal_shock(
    gas: Gas,
    *,
    u: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    frozen: bool = False,
    upstream: str | Expansion = "frozen",
    **state: object,
) -> Shock:
    """Solve the jump conditions of a normal shock. All numbers broadcast together.

    Parameters
    ----------
    gas : Gas
    u, mach : array_like
        The upstream speed in m/s, or its Mach number; give one.
    **state : array_like
        The upstream state, as any state pair, and perhaps its composition; see `Gas.equilibrate`.
    altitude : array_like, optional
        In place of the pair: geometric metres, up to 86 km, in the 1976 standard atmosphere.
    frozen : bool
        True keeps the mixture unreacted behind the shock too.
    upstream : {"frozen", "equilibrium"}, Nozzle or KineticNozzle
        Whether the oncoming gas is the unreacted mixture, or is hot enough to be in equilibrium.
        Or a nozzle of the same gas, whose exit gives the state, the speed and the composition.

    Returns
    -------
    Shock

    Raises
    ------
    AirtablesError
        For a speed that is not supersonic, or too low to drive a detonation in a fuel.
    """
    oncoming = inflow(gas, u, mach, altitude, frozen, upstream, state, {})
    return solve_normal(oncoming)[0]


@flow
def reflected_shock(
    gas: Gas,
    *,
    u: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    frozen: bool = False,
    upstream: str | Expansion = "frozen",
    **state: object,
) -> ReflectedShock:
    """Solve a shock that runs into gas at rest, and its reflection from the tube's end.

    The arguments are those of `normal_shock`, with `u` or `mach` the incident shock's speed.

    Returns
    -------
    ReflectedShock
    """
    oncoming = inflow(gas, u, mach, altitude, frozen, upstream, state, {})
    incident, jump = solve_normal(oncoming)
    shocked = oncoming.behind.solve(UPSTREAM_FIELDS, rho=jump.rho, e=jump.e)
    following = oncoming.u * (1 - jump.ratio)
    stopped = piston_jump(oncoming.behind, shocked, following)
    if anywhere(stopped.exists == 0):
        raise ConvergenceError("no reflected shock brings the gas to rest within the species data")
    speed = following * stopped.ratio / (1 - stopped.ratio)
    return ReflectedShock(
        incident, oncoming.behind.state(rho=stopped.rho, e=stopped.e), oncoming.frame.shaped(speed)
    )


@flow
def detonation(gas: Gas, *, altitude: ArrayLike | None = None, **state: object) -> Shock:
    """Solve the Chapman-Jouguet detonation of a gas's mixture. All numbers broadcast together.

    Parameters
    ----------
    gas : Gas
    **state, altitude : array_like
        The unburnt state, as in `normal_shock`.

    Returns
    -------
    Shock
        Its `u1` is the Chapman-Jouguet speed.
    """
    if state.pop("frozen", False):
        raise InputError("frozen: a mixture that stays unreacted cannot detonate")
    composition, pair = composition_in(gas, state)
    before = unreacted_engine(gas, composition.ingredients)
    behind = engine_of(gas, False, composition.ingredients)
    oncoming = at_rest(before, behind, composition, pair, altitude, {})
    if before.enthalpy_only:
        oncoming = oncoming._replace(state=_known_part(oncoming.state, before.enthalpy_only))
    wave = chapman_jouguet(oncoming.behind, oncoming.ahead)
    shaped = oncoming.frame.shaped
    states = states_across(oncoming._replace(u=wave.u), wave.rho, wave.e)
    return noted(Shock(*states, shaped(wave.u), shaped(wave.u * wave.ratio)), oncoming.caveats)


def _known_part(upstream: State, enthalpy_only: list[str]) -> State:
    """Such reactants have no entropy, and their heat capacity is left out of the sound speed."""
    if np.any(np.asarray(upstream.status) & OUTSIDE_DATA):
        raise InputError(
            f"T: the data of {listing(enthalpy_only)} are for one temperature only; start from that"
        )
    known = ("p", "T", "rho", "e", "h", "a_eq", "a_frozen", "molar_mass", "X", "Y", "status")
    part = State({name: upstream[name] for name in known}, upstream.species)
    origin = origin_of(upstream)
    return with_origin(part, origin) if origin else part


def solve_normal(oncoming: Inflow) -> tuple[Shock, Jump]:
    jump = steady_jump(oncoming.behind, oncoming.ahead, oncoming.u)
    shaped = oncoming.frame.shaped
    require_jump(oncoming, jump, oncoming.u)
    states = states_across(oncoming, jump.rho, jump.e)
    shock = Shock(*states, shaped(oncoming.u), shaped(oncoming.u * jump.ratio))
    return noted(shock, oncoming.caveats), jump


def states_across(oncoming: Inflow, rho: Numbers, e: Numbers) -> tuple[State, State, State]:
    """Upstream, downstream, and downstream brought to rest."""
    downstream = oncoming.behind.state(rho=rho, e=e)
    s = oncoming.behind.solve(("s",), rho=rho, e=e).s
    return (
        oncoming.state,
        downstream,
        oncoming.behind.state(h=oncoming.ahead.h + oncoming.u**2 / 2, s=s),
    )


def require_jump(oncoming: Inflow, jump: Jump, u: Numbers) -> None:
    if anywhere(missing := jump.exists == 0):
        (given,) = first_of(missing, u)
        absent = f"u: no steady shock exists at a normal speed of {given:.6g} m/s"
        try:
            (least,) = first_of(missing, chapman_jouguet(oncoming.behind, oncoming.ahead).u)
        except InputError:
            raise oncoming.frame.refusal(missing, absent) from None
        raise oncoming.frame.refusal(
            missing,
            f"{absent}; {heat_releasing(oncoming)} needs at least its Chapman-Jouguet speed, "
            f"{least:.6g} m/s, or {without_heat(oncoming)}",
        )


def heat_releasing(oncoming: Inflow) -> str:
    """Words for an oncoming gas that would release heat on its way to equilibrium."""
    if oncoming.behind.engine.solver.chemistry.is_held:
        return "a gas whose lagging vibration relaxes"
    origin = origin_of(oncoming.state)
    assert origin
    X = np.reshape(np.asarray(oncoming.state.X), (-1, len(origin.engine.species))).max(axis=0)
    has_radicals = any(
        x > _SOME_ATOMS and record.atoms == 1 and record.elements.keys() <= {"H", "C", "N", "O"}
        for x, record in zip(X, origin.engine.species.values(), strict=True)
    )
    return "a frozen gas whose atoms recombine" if has_radicals else "a mixture that burns"


def without_heat(oncoming: Inflow) -> str:
    """What to ask for in its place."""
    is_frozen = oncoming.behind.engine.solver.chemistry.is_held
    return "a nozzle with temperatures=1" if is_frozen else "frozen=True"
