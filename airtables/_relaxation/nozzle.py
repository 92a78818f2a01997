"""A nozzle at finite rates, as users receive it."""

import dataclasses
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat
from .._constants import STANDARD_GRAVITY
from .._errors import InputError
from .._gas.flow import flow
from .._gas.gas import Gas, engine_of
from .._gas.result import Figures, noted
from .._gas.state import State
from .._input.arguments import require
from .._input.quantities import as_floats
from .._processes.expansion import checked_ambient
from .._processes.inputs import atmosphere_caveats, composition_in, first_trail, starting_pair
from .._processes.nozzle import separation_caveats
from .._processes.outflow import Expansion, Outflow
from .._variables import Floats
from .contour import Contour, checked_contour
from .expansion import Expanded, expand_at_finite_rates
from .launch import Launch
from .profile import has_two_temperatures, profile_dataset
from .reactor import reactor_for

if TYPE_CHECKING:
    import xarray


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class KineticNozzle(Expansion):
    """The result of `kinetic_nozzle`. Its arrays run from the throat, and the exit is last.

    Attributes
    ----------
    x, area_ratio, t : ndarray
        The place in m, the area over the throat's, and the time since the throat in s.
    T, Tv, rho, p, u, X, species
        As in a `Relaxation`.
    mach : float
        At the exit, with the composition frozen, and with two temperatures vibration too.
    start_area_ratio : float
        Where equilibrium ends and finite rates begin.
    reservoir, throat, exit : State
        The exit has its composition, rho and T. With two temperatures its energies lack what
        vibration holds beyond T; a flow that takes this nozzle as `upstream` gets that too.
    p_ambient : float or None
        As it was given, Pa.
    """

    x: Floats
    area_ratio: Floats
    t: Floats
    T: Floats
    Tv: Floats
    rho: Floats
    p: Floats
    u: Floats
    X: Floats
    species: tuple[str, ...]
    mach: float
    start_area_ratio: float
    reservoir: State
    throat: State
    exit: State
    p_ambient: float | None
    _expanded: Expanded

    @property
    def isp_vacuum(self) -> float:
        """u + p/(rho u) at the exit, m/s, with no loss for divergence."""
        return float(self.u[-1] + self.p[-1] / (self.rho[-1] * self.u[-1]))

    @property
    def isp(self) -> float:
        """The specific impulse at `p_ambient`, m/s. Without that it is the exit's speed."""
        ambient = self.p[-1] if self.p_ambient is None else self.p_ambient
        return float(self.isp_vacuum - ambient / (self.rho[-1] * self.u[-1]))

    @property
    def isp_vacuum_seconds(self) -> float:
        """`isp_vacuum` over standard gravity, s."""
        return self.isp_vacuum / STANDARD_GRAVITY

    @property
    def isp_seconds(self) -> float:
        """`isp` over standard gravity, s."""
        return self.isp / STANDARD_GRAVITY

    @property
    def states(self) -> dict[str, State]:
        return {"reservoir": self.reservoir, "throat": self.throat, "exit": self.exit}

    @property
    def figures(self) -> Figures:
        at_exit: Figures = {
            name: float(getattr(self, name)[-1]) for name in ("u", "Tv", "area_ratio")
        }
        in_ambient = () if self.p_ambient is None else ("isp", "isp_seconds")
        in_vacuum = "isp_vacuum", "isp_vacuum_seconds"
        return at_exit | self._figures_named("mach", "start_area_ratio", *in_vacuum, *in_ambient)

    def to_xarray(self) -> "xarray.Dataset":
        """Return the profile as a Dataset over `x` and `species`."""
        return profile_dataset(self).assign(
            area_ratio=("x", self.area_ratio),
            mach=self.mach,
            isp_vacuum=((), self.isp_vacuum, {"units": "m/s"}),
        )

    def _outflow(self) -> Outflow:
        Tv = float(self.Tv[-1]) if self._expanded.two_temperatures else None
        return Outflow(self.reservoir, self.exit, self.u[-1], Tv)

    def _late_caveats(self) -> Iterator[Caveat]:
        yield from self._expanded.doubts()
        if abs(excess := float(self.exit.compressibility) - 1) > 0.01:
            yield Caveat(
                "ideal_gas",
                f"finite rates treat the gas as ideal, but its pressure at the exit is "
                f"{excess:+.1%} from that; take so dense an exit from `nozzle`",
            )
        if self.p_ambient is not None:
            yield from separation_caveats(self.exit, self.mach, np.asarray(self.p_ambient))

    def _summary(self) -> str:
        return (
            f"<KineticNozzle to Mach {self.mach:.4g} at area ratio {self.area_ratio[-1]:.5g}: "
            f"{self.u[-1]:.5g} m/s, {self.p[-1]:.5g} Pa, {self.T[-1]:.5g} K>"
        )


@flow
def kinetic_nozzle(
    gas: Gas,
    *,
    throat_radius: float | str | None = None,
    half_angle: float | str | None = None,
    area_ratio: float | None = None,
    contour: tuple[ArrayLike, ArrayLike] | None = None,
    temperatures: int = 1,
    x: ArrayLike | None = None,
    altitude: float | str | None = None,
    p_ambient: float | str | None = None,
    **state: object,
) -> KineticNozzle:
    """Expand a gas from rest through one nozzle, at finite rates.

    The flow is steady, inviscid and one-dimensional. It is in equilibrium until just past the
    throat, where its frozen Mach number is 1.05.

    Parameters
    ----------
    gas : Gas
        It needs rates for the species that form. The presets for air have them.
    **state, altitude, p_ambient
        The reservoir and the surroundings, as in `nozzle`; single values only.
    throat_radius, half_angle, area_ratio : float
        A conical nozzle: m, degrees, and the exit's area over the throat's.
    contour : (array_like, array_like)
        Or any shape: rising x in m, and the area at each in m2, whose root is linear in between.
        The smallest area is the throat. The shape before that has no effect.
    temperatures : {1, 2}
        With 2, vibration, electronic levels and free electrons lag at a temperature of their own.
    x : array_like, optional
        Rising places from the throat on, m. The exit is always added. By default about 200.

    Returns
    -------
    KineticNozzle

    Raises
    ------
    AirtablesError
        For a gas without the rates, a flow that chokes, or an integration that fails.
    """
    two = has_two_temperatures(temperatures)
    shape = checked_contour(throat_radius, half_angle, area_ratio, contour)
    wanted = None if x is None else _checked_places(x, shape)
    composition, pair = composition_in(gas, state)
    engine = engine_of(gas, False, composition.ingredients)
    arrays = checked_ambient(p_ambient) | starting_pair(pair, altitude)
    trail, given = first_trail(engine, composition, arrays)
    if trail.frame.shape:
        raise InputError(
            f"kinetic_nozzle follows one flow, but the arguments have shape {trail.frame.shape}"
        )
    ambient = given.pop("p_ambient", None)
    reservoir = trail.state(**given)
    reactor = reactor_for(engine)
    trail.whereabouts = "in the nozzle", "start hotter"
    launch = Launch(reactor, trail, given)
    throat = trail.state(**launch.throat_pair)
    expanded = expand_at_finite_rates(reactor, launch, shape, two, wanted)
    profile = expanded.profile
    Y = profile.X[-1:] * reactor.masses / (profile.X[-1] @ reactor.masses)
    result = KineticNozzle(
        **profile._replace(x=profile.x + shape.throat)._asdict(),
        species=gas.species,
        mach=float(expanded.path.points.mach[-1]),
        start_area_ratio=expanded.start_area_ratio,
        reservoir=reservoir,
        throat=throat,
        exit=trail.holding(Y).state(rho=float(profile.rho[-1]), T=float(profile.T[-1])),
        p_ambient=None if ambient is None else float(ambient),
        _expanded=expanded,
    )
    return noted(result, atmosphere_caveats(trail, altitude))


def _checked_places(x: object, shape: Contour) -> Floats:
    """Check the wanted places, and count them from the throat."""
    places = np.array(as_floats("x", x, "m"), ndmin=1)
    if places.ndim > 1:
        raise InputError(f"x: expected a list of places, not shape {places.shape}")
    wanted = places - shape.throat
    length = shape.x[-1]
    within = (wanted >= 0) & (wanted <= length * (1 + 1e-9))
    ends = f"from the throat to the exit, {shape.throat:g} to {shape.throat + length:.9g} m"
    require("x", places, within, ends)
    require("x", places, np.diff(places, prepend=-np.inf) > 0, "rising")
    return np.append(wanted[wanted < length * (1 - 1e-9)], length)
