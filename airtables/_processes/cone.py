"""The flow over a sharp cone at zero incidence."""

import dataclasses
import math

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat, in_cases
from .._gas.flow import flow
from .._gas.gas import Gas
from .._gas.result import Figures, Result, noted
from .._gas.state import State
from .._input.arguments import require
from .._input.labels import labelled_like
from .._input.quantities import as_floats
from .._variables import Floats
from .conical_flow import NODES, ConicalFlows
from .inputs import Inflow, inflow
from .jump import Jump, steady_jump
from .oblique import ObliqueShock, shock_at
from .outflow import Expansion
from .roots import Numbers, anywhere, find_root, first_of, magnitude, where
from .shock import heat_releasing, require_jump, without_heat

# The unknown is the shock's strength, ln(normal Mach number - 1).
_WEAKEST = -28.0  # a thinner cone gets this shock, and p within 1e-5
_LINEAR_BELOW = math.log(1e-5)  # a weaker jump is lost in rounding, and is scaled from this one
_WEAK_SQUEEZE = 1e-4  # more, at such a strength, is the work of reactions
_NODES = (1 - np.cos(np.linspace(0, math.pi, NODES))) / 2
_WIDEST_MISS = 1e-6  # radians
_ROUGH_SOUND = 2e-3  # the miss of the interpolated a^2 that is warned of


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Cone(Result):
    """The result of `cone`.

    Attributes
    ----------
    half_angle, angle : ndarray or float
        Of the cone and of its shock, in degrees from the axis.
    shock : ObliqueShock
        With the states ahead of the shock and just behind it.
    surface : State
        On the cone, which is the edge of its boundary layer.
    u_surface : ndarray or float
        The speed there, m/s.
    """

    half_angle: Floats
    angle: Floats
    shock: ObliqueShock
    surface: State
    u_surface: Floats

    @property
    def mach_surface(self) -> Floats:
        """The Mach number on the cone."""
        return labelled_like(
            self.u_surface, np.asarray(self.u_surface) / np.asarray(self.surface.a_eq)
        )

    @property
    def states(self) -> dict[str, State]:
        shock = self.shock
        return {"upstream": shock.upstream, "downstream": shock.downstream, "surface": self.surface}

    @property
    def figures(self) -> Figures:
        oncoming: Figures = {"u1": self.shock.u1, "mach1": self.shock.mach1}
        return oncoming | self._figures_named("half_angle", "angle", "u_surface", "mach_surface")

    def _summary(self) -> str:
        if np.ndim(self.angle):
            return f"<Cone of shape {np.shape(self.angle)}>"
        return (
            f"<Cone of {self.half_angle:.4g} degrees with its shock at {self.angle:.5g}: "
            f"{self.u_surface:.5g} m/s, {self.surface.p:.5g} Pa, {self.surface.T:.5g} K>"
        )


class _Cones:
    """The cone that a shock of each strength belongs to. The attributes are of the last one."""

    def __init__(self, oncoming: Inflow) -> None:
        self._oncoming = oncoming
        self._flows = ConicalFlows(oncoming.frame.size)
        self._shape = np.shape(oncoming.u)
        self._last_ratio: Numbers | None = None
        self.mach = oncoming.u / oncoming.ahead.a_eq

    def strength_at(self, sine: Numbers) -> Numbers:
        return np.log(self.mach * sine - 1)

    def half_angle(self, strength: Numbers) -> Numbers:
        """Where a fuel has no steady shock, the cone counts as of no angle."""
        oncoming = self._oncoming
        flows = self._flows
        sine = (1 + np.exp(strength)) / self.mach
        cosine = (1 - sine * sine) ** 0.5
        self.angle = np.arcsin(sine)
        self.jump, squeeze = self._jump(strength)
        flows.behind[:] = np.reshape(
            [1 - squeeze * sine * sine, squeeze * sine * cosine, cosine / sine], (3, -1)
        )
        # The gas slows at most until its speed across the shock is spent.
        fields = "h", "s", "a_eq"
        gas = oncoming.behind.solve(fields, rho=self.jump.rho, e=self.jump.e)
        self.s = gas.s
        squared = oncoming.u**2
        most = 0.5 * (oncoming.u * sine * self.jump.ratio / gas.a_eq) ** 2
        for k, node in enumerate(_NODES):
            if k:
                gas = oncoming.behind.solve(
                    fields[::2], rho=self.jump.rho * np.exp(node * most), s=self.s
                )
            flows.speeds_squared[k] = 1 - 2 * (gas.h - oncoming.ahead.h) / squared
            flows.sound_squared[k] = gas.a_eq**2 / squared
        # The flow magnifies any error in how far it is below Mach 1 across a weak shock.
        sonic = (sine * self.jump.ratio) ** 2 / (
            1 - 2 * np.exp(np.minimum(strength, _LINEAR_BELOW))
        )
        is_weak = (strength < _LINEAR_BELOW) & (squeeze < _WEAK_SQUEEZE)
        flows.sound_squared[:] *= np.where(is_weak, sonic / flows.sound_squared[0], 1.0)
        c, speed_squared, sound_squared = (row.reshape(self._shape)[()] for row in flows.solve())
        self.u_surface = oncoming.u * speed_squared**0.5
        self.a_squared = sound_squared * squared
        return where(self.jump.exists & (c > 0), np.arctan2(1.0, c), 1e-300)

    def _jump(self, strength: Numbers) -> tuple[Jump, Numbers]:
        """The jump, with 1 - rho1/rho2, which on a thin cone is below that ratio's rounding."""
        ahead = self._oncoming.ahead
        solved_at = np.maximum(strength, _LINEAR_BELOW)
        u = ahead.a_eq * (1 + np.exp(solved_at))
        jump = steady_jump(self._oncoming.behind, ahead, u, self._last_ratio)
        is_strong = jump.exists & (jump.ratio < 0.9)
        self._last_ratio = None if anywhere(is_strong == 0) else jump.ratio
        is_scaled = (strength < solved_at) & (1 - jump.ratio < _WEAK_SQUEEZE)
        squeeze = (1 - jump.ratio) * where(is_scaled, np.exp(strength - solved_at), 1.0)
        e = ahead.e + squeeze * (ahead.p / ahead.rho + u * u * squeeze / 2)
        return jump._replace(ratio=1 - squeeze, rho=ahead.rho / (1 - squeeze), e=e), squeeze


@flow
def cone(
    gas: Gas,
    *,
    half_angle: ArrayLike,
    u: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    frozen: bool = False,
    upstream: str | Expansion = "frozen",
    **state: object,
) -> Cone:
    """Solve the inviscid flow over a sharp cone, behind its weak shock. All numbers broadcast.

    Parameters
    ----------
    gas, u, mach, altitude, frozen, upstream, **state
        As in `normal_shock`.
    half_angle : array_like
        Of the cone, in degrees.

    Returns
    -------
    Cone

    Raises
    ------
    AirtablesError
        If the shock would detach; the message gives the largest half angle.
    """
    degrees = as_floats("half_angle", half_angle, "degree")
    require("half_angle", degrees, (degrees >= 0) & (degrees <= 90), "from 0 to 90 degrees")
    body = {"half_angle": labelled_like(half_angle, degrees)}
    oncoming = inflow(gas, u, mach, altitude, frozen, upstream, state, body)
    cones = _Cones(oncoming)
    shaped = oncoming.frame.shaped
    _search(cones, oncoming, np.radians(oncoming.others["half_angle"]))
    shock = shock_at(oncoming, cones.angle, cones.jump)
    oncoming.behind.flags = shock.downstream.status  # the gas does not come to rest
    h = oncoming.ahead.h + (oncoming.u**2 - cones.u_surface**2) / 2
    surface = oncoming.behind.state(h=h, s=cones.s)
    caveats = list(oncoming.caveats)
    is_rough = magnitude(np.ravel(surface.a_eq) ** 2 / cones.a_squared - 1) > _ROUGH_SOUND
    if anywhere(is_rough):
        caveats.append(
            Caveat(
                "split_wave",
                f"the sound speed jumps between the shock and the cone{in_cases(is_rough)}, as "
                "where a phase changes, so the shock's angle is rough; check it with a solver",
            )
        )
    result = Cone(
        half_angle=shaped(oncoming.others["half_angle"]),
        angle=shock.angle,
        shock=shock,
        surface=surface,
        u_surface=shaped(cones.u_surface),
    )
    return noted(result, caveats)


def _search(cones: _Cones, oncoming: Inflow, wanted: Numbers) -> None:
    """Leave `cones` at the weak shock of the wanted half angles."""
    # Rasmussen's formula for hypersonic cones. With more of gamma, the shock is surely too strong.
    spread = (oncoming.ahead.gamma_s + 1) / 2 * (cones.mach * np.sin(wanted)) ** 2
    steepest = cones.strength_at(1 - 0.1 * (1 - 1 / cones.mach))
    high: Numbers = np.minimum(np.log((1 + 1.2 * spread) ** 0.5 - 1 + 1e-9), steepest)
    reached = cones.half_angle(high)
    if anywhere(reached < wanted):
        high, reached = _widest(cones, oncoming, wanted)
        wanted = where(wanted > reached - _WIDEST_MISS, reached, wanted)  # as its message rounds it
    target = np.log(np.maximum(wanted, 1e-300))

    def residual(strength: Numbers) -> tuple[Numbers, Numbers]:
        nonlocal reached
        reached = cones.half_angle(strength)
        return np.log(reached) - target, where(cones.jump.exists, 0.5, 0.0)

    start = np.maximum(high - 2 * (np.log(reached) - target), _WEAKEST)
    root = find_root(residual, start, _WEAKEST, high, 1e-7, slope_is_exact=False)
    is_thinnest = (root < _WEAKEST + 1e-6) & (cones.jump.ratio > 1 - 1e-9)
    if anywhere(is_missed := (magnitude(reached - wanted) > _WIDEST_MISS) & (is_thinnest == 0)):
        (least,) = np.degrees(first_of(is_missed, cones.half_angle(root + 1e-6)))
        raise oncoming.frame.refusal(
            is_missed,
            f"half_angle: {heat_releasing(oncoming)} needs at least {least:.4g} degrees behind a "
            f"shock in equilibrium, or {without_heat(oncoming)}",
        )


def _widest(cones: _Cones, oncoming: Inflow, wanted: Numbers) -> tuple[Numbers, Numbers]:
    """The strength and the half angle at which the shock detaches. It refuses a wider cone."""
    require_jump(oncoming, steady_jump(oncoming.behind, oncoming.ahead, oncoming.u), oncoming.u)
    nudge = 1e-4
    normal = cones.strength_at(1.0)

    def falling_slope(strength: Numbers) -> tuple[Numbers, Numbers]:
        fall = (cones.half_angle(strength - nudge) - cones.half_angle(strength + nudge)) / nudge
        return where(cones.jump.exists, fall, -1.0), where(cones.jump.exists, 20.0, 0.0)

    ends = normal - 2.0, normal - 2 * nudge
    peak = find_root(falling_slope, normal - 0.1, *ends, 1e-6, slope_is_exact=False)
    most = cones.half_angle(peak)
    if anywhere(is_detached := wanted > most + _WIDEST_MISS):
        asked, largest = np.degrees(first_of(is_detached, wanted, most))
        raise oncoming.frame.refusal(
            is_detached,
            f"half_angle: the shock detaches at {asked:.6g} degrees; the largest half angle with "
            f"an attached one is {largest:.6g} degrees",
        )
    return peak, most
