"""The normal shock."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import ConvergenceError, InputError, match_name
from .._gas.gas import Gas
from .._gas.state import State
from .._input.arguments import labelled_positive
from .._input.labels import flattened, labelled_like
from .._variables import Floats
from .inputs import Solve, solver_of, starting_pair

_TOLERANCE = 1e-13  # in the density ratio
_WEAKEST = 1e-9  # 1 - rho1/rho2; anything less is a sound wave
_MOST_STEPS = 100


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Shock:
    """A normal shock, in its own frame.

    Attributes
    ----------
    upstream, downstream : State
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

    def __repr__(self) -> str:
        if np.ndim(self.u1):
            return f"<Shock of shape {np.shape(self.u1)}>"
        return (
            f"<Shock at Mach {self.mach1:.4g}: {self.u1:.5g} to {self.u2:.5g} m/s, "
            f"{self.upstream.T:.5g} to {self.downstream.T:.5g} K>"
        )


def _mach(u: Floats, state: State) -> Floats:
    """Without the units that xarray would pass on from the sound speed."""
    return labelled_like(u, np.asarray(u) / np.asarray(state.a_eq))


def normal_shock(
    gas: Gas,
    *,
    u: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    frozen: bool = False,
    upstream: str = "frozen",
    **state: Any,
) -> Shock:
    """Solve the jump conditions of a normal shock. All numbers broadcast together.

    Parameters
    ----------
    gas : Gas
    u, mach : array_like
        The upstream speed in m/s, or its Mach number; give one.
    **state : array_like
        The upstream state, as any state pair.
    altitude : array_like, optional
        In place of the pair: metres, up to 86 km, in the 1976 standard atmosphere.
    frozen : bool
        True keeps the mixture unreacted behind the shock too.
    upstream : {"frozen", "equilibrium"}
        Whether the oncoming gas is the unreacted mixture, or is hot enough to be in equilibrium.

    Returns
    -------
    Shock

    Raises
    ------
    AirtablesError
        For a speed that is not supersonic, or too low to drive a detonation in a fuel.
    """
    if (u is None) == (mach is None):
        raise InputError("give the speed as `u` or as `mach`")
    reacted = match_name("upstream", upstream, ["frozen", "equilibrium"]) == "equilibrium"
    if frozen and reacted:
        raise InputError('a frozen shock needs upstream="frozen"')
    behind, ahead = solver_of(gas, frozen), solver_of(gas, not reacted)
    name, speed = (
        ("u", labelled_positive("u", u, "m/s"))
        if mach is None
        else ("mach", labelled_positive("mach", mach, ""))
    )
    given, frame = flattened({name: speed} | starting_pair(state, altitude))
    speed = given.pop(name)

    before = ahead(**given)
    u1 = speed if mach is None else speed * before.a_eq
    if (subsonic := u1 <= before.a_eq).any():
        at = subsonic.argmax()
        raise InputError(
            f"{name}: a shock needs supersonic flow, but {u1[at]:.6g} m/s is subsonic: "
            f"Mach {u1[at] / before.a_eq[at]:.6g}"
        )
    ratio = _density_ratio(behind, before, u1)
    rho, e = _on_rayleigh_line(before.p, before.rho, before.e, u1, ratio)
    downstream = behind(rho=frame.shaped(rho), e=frame.shaped(e))
    return Shock(
        upstream=ahead(**{key: frame.shaped(values) for key, values in given.items()}),
        downstream=downstream,
        stagnation=behind(h=frame.shaped(before.h + u1**2 / 2), s=downstream.s),
        u1=frame.shaped(np.array(u1)),
        u2=frame.shaped(u1 * ratio),
    )


def _on_rayleigh_line(
    p1: Floats, rho1: Floats, e1: Floats, u1: Floats, ratio: Floats
) -> tuple[Floats, Floats]:
    """rho and e that conserve mass and energy, if momentum is conserved, at rho1/rho2 = ratio."""
    squeeze = 1 - ratio
    return rho1 / ratio, e1 + squeeze * (p1 / rho1 + u1**2 * squeeze / 2)


def _density_ratio(solve: Solve, before: State, u1: Floats) -> Floats:
    """Find rho1/rho2 at which the gas's pressure is that of the momentum balance.

    The pressure excess is divided by 1 - ratio, which removes the root of no shock at all. It
    then falls through zero at the strong shock; a bracket keeps Newton's method there.
    """
    mach_squared = (u1 / before.a_eq) ** 2
    low, high = np.zeros_like(u1), np.full_like(u1, 1 - _WEAKEST)
    ratio = np.minimum((before.gamma_s - 1 + 2 / mach_squared) / (before.gamma_s + 1), high)
    miss, active = np.zeros_like(u1), np.arange(len(u1))
    for _ in range(_MOST_STEPS):
        p1, rho1, u, now = before.p[active], before.rho[active], u1[active], ratio[active]
        rho, e = _on_rayleigh_line(p1, rho1, before.e[active], u, now)
        gas = solve(rho=rho, e=e, fields=["p", "dp_drho_e", "dp_de_rho"])
        squeeze, flux = 1 - now, rho1 * u**2
        excess = gas.p - p1 - flux * squeeze
        slope = flux - gas.dp_drho_e * rho / now - gas.dp_de_rho * (p1 / rho1 + u**2 * squeeze)
        slope += excess / squeeze
        miss[active] = abs(excess) / gas.p

        # A rising excess lies past the strong root, toward a fuel's weak detonation.
        past = (excess < 0) | (slope >= 0)
        low[active], high[active] = (
            np.where(past, low[active], now),
            np.where(past, now, high[active]),
        )
        newton = now - excess / np.minimum(slope, -1e-300 * flux)
        safe = (newton > low[active]) & (newton < high[active])
        going = (miss[active] > _TOLERANCE) & (high[active] - low[active] > _TOLERANCE * now)
        ratio[active] = np.where(going, np.where(safe, newton, (low + high)[active] / 2), now)
        if not (active := active[going]).size:
            break
    else:
        raise ConvergenceError(f"no shock was found at u = {u1[active[0]]:.9g} m/s")
    # A bracket that closes on a jump between two fits misses by no more than the jump.
    if (miss > 1e-6).any():
        raise InputError(
            f"u: no steady shock exists at {u1[miss.argmax()]:.6g} m/s; a mixture that burns needs "
            "at least its Chapman-Jouguet speed, or frozen=True"
        )
    return ratio
