"""The oblique shock."""

import dataclasses
import math

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import unused
from .._errors import InputError
from .._gas.flow import flow
from .._gas.gas import Gas
from .._gas.result import Figures, noted
from .._input.arguments import require
from .._input.labels import labelled_like
from .._input.quantities import as_floats
from .._variables import Floats
from .inputs import Inflow, inflow
from .jump import Jump, steady_jump
from .outflow import Expansion
from .roots import Numbers, anywhere, find_root, first_of, magnitude, where
from .shock import Shock, heat_releasing, require_jump, states_across, without_heat

_TOLERANCE = 1e-12  # radians


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class ObliqueShock(Shock):
    """A `Shock` at an angle. `u1` and `u2` are the whole speeds, not their normal parts.

    Attributes
    ----------
    angle : ndarray or float
        Between the shock and the oncoming flow, in degrees.
    deflection : ndarray or float
        By which the flow is turned, in degrees.
    """

    angle: Floats
    deflection: Floats

    @property
    def figures(self) -> Figures:
        return super().figures | self._figures_named("angle", "deflection")


class _Polar:
    """The deflection against the shock's angle; `jump` is that of the last angle."""

    def __init__(self, oncoming: Inflow) -> None:
        self._oncoming = oncoming
        self._last_ratio: Numbers | None = None
        self.jump: Jump

    def deflection(self, angle: Numbers) -> tuple[Numbers, Numbers]:
        """The deflection, with its slope. An angle with no steady shock counts as too small."""
        oncoming = self._oncoming
        sine = np.sin(angle)
        cosine = np.cos(angle)
        normal = oncoming.u * sine
        jump = self.jump = steady_jump(oncoming.behind, oncoming.ahead, normal, self._last_ratio)
        self._last_ratio = None if anywhere(jump.exists == 0) else jump.ratio
        across = jump.ratio * sine
        turning = jump.ratio + jump.by_speed * oncoming.u * sine * cosine * cosine
        slope = 1 - turning / (cosine * cosine + across * across)
        deflection = angle - np.arctan2(across, cosine)
        return where(jump.exists, deflection, -1.0), where(jump.exists, slope, 0.0)


@flow
def oblique_shock(
    gas: Gas,
    *,
    u: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    deflection: ArrayLike | None = None,
    angle: ArrayLike | None = None,
    strong: bool = False,
    altitude: ArrayLike | None = None,
    frozen: bool = False,
    upstream: str | Expansion = "frozen",
    **state: object,
) -> ObliqueShock:
    """Solve a plane oblique shock. All numbers broadcast together.

    Parameters
    ----------
    gas, u, mach, altitude, frozen, upstream, **state
        As in `normal_shock`.
    deflection, angle : array_like
        The wedge's angle or the shock's, in degrees; give one.
    strong : bool
        Of the two shocks that give a deflection, True takes the steeper.

    Returns
    -------
    ObliqueShock

    Raises
    ------
    AirtablesError
        If the shock would detach; the message gives the largest attached deflection.
    """
    if (deflection is None) == (angle is None):
        raise InputError("give one of `deflection` and `angle`")
    name, given = ("deflection", deflection) if angle is None else ("angle", angle)
    degrees = as_floats(name, given, "degree")
    require(name, degrees, (degrees >= 0) & (degrees <= 90), "from 0 to 90 degrees")
    oncoming = inflow(
        gas, u, mach, altitude, frozen, upstream, state, {name: labelled_like(given, degrees)}
    )
    polar = _Polar(oncoming)
    wanted = np.radians(oncoming.others[name])
    mach_angle = np.arcsin(oncoming.ahead.a_eq / oncoming.u)
    if angle is None:
        beta = _angle_for(polar, oncoming, wanted, mach_angle, strong)
    else:
        if anywhere(shallow := wanted < mach_angle * (1 - 1e-12)):
            asked, least = np.degrees(first_of(shallow, wanted, mach_angle))
            raise oncoming.frame.refusal(
                shallow, f"angle: {asked:.6g} degrees is below the Mach angle, {least:.6g} degrees"
            )
        beta = wanted
    polar.deflection(beta)
    require_jump(oncoming, polar.jump, oncoming.u * np.sin(beta))
    if strong and angle is not None:
        oncoming.caveats.append(unused("strong", "the angle already says which shock it is"))
    return shock_at(oncoming, beta, polar.jump)


def shock_at(oncoming: Inflow, angle: Numbers, jump: Jump) -> ObliqueShock:
    """The result for an oblique shock.

    `jump` is that of the speed normal to a shock at this angle, in radians.
    """
    along = np.cos(angle)
    across = jump.ratio * np.sin(angle)
    shaped = oncoming.frame.shaped
    shock = ObliqueShock(
        *states_across(oncoming, jump.rho, jump.e),
        u1=shaped(oncoming.u),
        u2=shaped(oncoming.u * np.hypot(along, across)),
        angle=shaped(np.degrees(angle)),
        deflection=shaped(np.degrees(angle - np.arctan2(across, along))),
    )
    return noted(shock, oncoming.caveats)


def _angle_for(
    polar: _Polar, oncoming: Inflow, theta: Numbers, mach_angle: Numbers, strong: bool
) -> Numbers:
    def falling_slope(angle: Numbers) -> tuple[Numbers, Numbers]:
        slope = polar.deflection(angle)[1]
        return where(polar.jump.exists, -slope, -1.0), where(polar.jump.exists, 5.0, 0.0)

    right = math.pi / 2
    polar.deflection(right + 0 * theta)
    require_jump(oncoming, polar.jump, oncoming.u)
    # At high Mach numbers the deflection peaks where tan^2(angle) = rho2/rho1.
    start = np.maximum(np.arctan(polar.jump.ratio**-0.5), (2 * mach_angle + right) / 3)
    peak = find_root(falling_slope, start, mach_angle, right, 1e-7, slope_is_exact=False)
    most = polar.deflection(peak)[0]
    if anywhere(detached := theta > most + _TOLERANCE):
        asked, largest = np.degrees(first_of(detached, theta, most))
        raise oncoming.frame.refusal(
            detached,
            f"deflection: the shock detaches at {asked:.6g} degrees; the largest attached "
            f"deflection is {largest:.6g} degrees",
        )
    sign, end = (-1.0, right) if strong else (1.0, mach_angle)
    reached = [most]

    def residual(angle: Numbers) -> tuple[Numbers, Numbers]:
        reached[0], slope = polar.deflection(angle)
        return sign * (reached[0] - theta), sign * slope

    start = peak + (end - peak) * (1 - np.minimum(theta / most, 1.0)) ** 0.7
    low, high = (peak, right) if strong else (mach_angle, peak)
    beta = find_root(residual, start, low, high, _TOLERANCE)
    if anywhere(missed := magnitude(reached[0] - theta) > 1e-5):
        (least,) = np.degrees(first_of(missed, polar.deflection(beta + 1e-9)[0]))
        raise oncoming.frame.refusal(
            missed,
            f"deflection: {heat_releasing(oncoming)} needs at least {least:.4g} degrees, that of "
            f"its Chapman-Jouguet wave, or {without_heat(oncoming)}",
        )
    return beta
