"""The expansion through a nozzle at finite rates, and the reasons to doubt it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._caveat import Caveat
from .._errors import InputError
from .._input.limits import T_LOWEST
from .._variables import Floats
from .contour import Contour
from .doubts import of_estimated_rates, of_estimated_times
from .equations import Equations
from .integration import Path, choking, integrating
from .kernels import Duct, nozzle_slopes
from .launch import START_MACH, Launch, Station
from .own_vibration import of_own_vibration
from .reactor import Reactor

_POINTS = 200
_PLACE = "after the throat"
# Over this widening the pressure halves, as it did between the reservoir and the start.
_PROBE = 1.15
_NOTABLE_LAG = 0.01  # of T, at the probe


class Profile(NamedTuple):
    x: Floats
    area_ratio: Floats
    t: Floats
    T: Floats
    Tv: Floats
    rho: Floats
    p: Floats
    u: Floats
    X: Floats  # of all listed species


class Expanded(NamedTuple):
    reactor: Reactor
    two_temperatures: bool
    start_area_ratio: float
    path: Path  # from the start on
    profile: Profile  # at the wanted places
    early_lag: float  # by which the gas is colder than in equilibrium, soon after the start

    def doubts(self) -> Iterator[Caveat]:
        if abs(self.early_lag) > _NOTABLE_LAG:
            yield Caveat(
                "not_in_equilibrium",
                "the gas is taken to be in equilibrium through the throat, but it already lags "
                f"there, by about {abs(self.early_lag):.1%} in T. The exit's T may be that far "
                "off, and its speed a third as much; use a solver with finite rates throughout, "
                "or a larger throat or pressure",
            )
        yield from of_estimated_rates(self.reactor, self.path)
        if self.two_temperatures:
            yield from of_estimated_times(self.reactor, self.path)
        yield from of_own_vibration(self.reactor, self.path, self.two_temperatures)


def expand_at_finite_rates(
    reactor: Reactor, launch: Launch, shape: Contour, two_temperatures: bool, wanted: Floats | None
) -> Expanded:
    """Follow the gas from the throat to the exit.

    `wanted` are distances from the throat; by default all that are solved.
    """
    throat = launch.at(1.0)
    length = shape.x[-1]
    launch.require_gas(throat)
    two = two_temperatures and reactor.has_lagging_energy(throat.amounts[reactor.position])
    start_ratio = launch.start_area_ratio(two)
    first, probe = (shape.first_reaching(start_ratio * factor) for factor in (1, _PROBE))
    if first >= length:
        raise InputError(
            f"the nozzle ends before the area ratio {start_ratio:.5g}, where the frozen Mach "
            f"number is {START_MACH} and finite rates begin; `nozzle` gives the flow up to there"
        )
    start = launch.ideal_at(start_ratio)
    launch.require_gas(start)
    places = np.unique(
        [*np.geomspace(first, length, _POINTS), probe, *shape.x[shape.x > first][:_POINTS]]
    )
    if wanted is not None:
        places = np.union1d(places, wanted[wanted >= first])
    delay = _time_to(first, throat, start)
    impulse = start.u + start.p / (start.rho * start.u)
    unknowns = np.r_[start.amounts[reactor.position], start.T, impulse, first / length, delay]
    slope = np.diff(shape.radius) / np.diff(shape.x)
    duct = Duct(shape.x, shape.radius, slope, launch.throat_flux, launch.total_h)
    equations = Equations(nozzle_slopes, duct, reactor, two, len(unknowns))
    with integrating(equations, first, unknowns, _PLACE) as advance:
        path = Path.of(equations, places, advance(places.tolist()))
    _require_sound(path, shape)
    launch.require_rates(start, path.points.rho[-1], path.points.T[-1])
    if two:
        reactor.require_modes(path.X.max(axis=0))
    in_equilibrium = launch.ideal_at(float(shape.area_ratio_at(np.array(probe))))
    early_lag = 1 - path.points.T[np.searchsorted(places, probe)] / in_equilibrium.T
    shown = np.append(0.0, places) if wanted is None else wanted
    profile = _profile(reactor, launch, shape, path, shown)
    if not two:
        profile = profile._replace(Tv=profile.T)
    return Expanded(reactor, two, start_ratio, path, profile, early_lag)


def _time_to(x: float, throat: Station, there: Station) -> float:
    return 2 * x / (throat.u + there.u)


def _require_sound(path: Path, shape: Contour) -> None:
    if (is_choked := ~(path.points.mach > 1)).any():
        raise choking(path.x[is_choked.argmax()], _PLACE)
    if (is_cold := path.points.T < T_LOWEST).any():
        largest = shape.area_ratio_at(path.x[max(int(is_cold.argmax()) - 1, 0)])
        raise InputError(
            f"the gas would cool below {T_LOWEST:g} K, where the solver ends; the largest area "
            f"ratio is about {largest:.3g}"
        )


def _profile(reactor: Reactor, launch: Launch, shape: Contour, path: Path, x: Floats) -> Profile:
    """The flow at each wanted place.

    The places before the path's start are in equilibrium.
    """
    ratios = shape.area_ratio_at(x)
    rows = np.searchsorted(path.x, x)
    gas = path.points
    X = np.zeros((len(x), len(reactor.masses)))
    X[:, reactor.position] = path.X[rows]
    t, T, Tv, rho, p, u = (row[rows] for row in (path.t, gas.T, gas.Tv, gas.rho, gas.p, gas.u))
    profile = Profile(x, ratios, t, T, Tv, rho, p, u, X)
    throat = launch.at(1.0)
    for k in np.flatnonzero(x < path.x[0]):
        there = launch.at(float(ratios[k]))
        profile.t[k] = _time_to(x[k], throat, there)
        profile.T[k] = profile.Tv[k] = there.T
        profile.rho[k] = there.rho
        profile.p[k] = there.p
        profile.u[k] = there.u
        X[k] = there.amounts / there.amounts.sum()
    return profile
