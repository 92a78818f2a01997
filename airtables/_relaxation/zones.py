"""The relaxation zone behind one shock."""

import math
from typing import NamedTuple

import numpy as np

from .._constants import AVOGADRO
from .._errors import InputError
from .._variables import Floats
from .equations import Equations, Points
from .fronts import Equilibrium, Front
from .integration import Path, choking, fractions_of, integrating
from .kernels import MASS, shock_slopes

FARTHEST = 1e9  # m
_DECADE = 10 ** np.linspace(-1, 0, 41)[1:]
_ARRIVED = 5e-6  # the distance from equilibrium, in T, Tv and mole fractions
_PLACE = "behind the shock"
_WITHIN = 0.05  # of the equilibrium temperature, beyond the relaxation length
_CROSS_SECTION = 4e-19  # m2, roughly, of a molecule; it only places the first point


class Zone(NamedTuple):
    front: Front
    path: Path
    two_temperatures: bool

    @property
    def distance(self) -> float:
        """The distance from equilibrium, at the end."""
        return float(_distance(self.path.points, self.path.X, self.front.goal)[-1])

    @property
    def length(self) -> float:
        x = self.path.x
        excess = abs(self.path.points.T / self.front.goal.T - 1) - _WITHIN
        if not (excess > 0).any():
            return 0.0
        last = np.flatnonzero(excess > 0)[-1]
        if last + 1 == len(x):
            return math.inf
        return float(np.interp(0.0, excess[[last + 1, last]], x[[last + 1, last]]))


def zone_behind(front: Front, two_temperatures: bool, wanted: Floats) -> Zone:
    """Follow the gas behind one shock to equilibrium.

    Its path holds the `wanted` distances.
    """
    reactor = front.reactor
    two = two_temperatures and reactor.has_lagging_energy(front.amounts)
    start = np.r_[front.amounts, front.Tv if two else front.goal.T, 0.0]
    equations = Equations(shock_slopes, front.fluxes, reactor, two, len(start))
    u_frozen = equations.at(start).u
    if u_frozen > front.u * (1 - 1e-6):
        raise InputError(
            f"u: {front.u:.6g} m/s is below the frozen sound speed, so the wave has no shock front "
            "for a relaxation zone to follow"
        )
    free_path = u_frozen / (front.fluxes[MASS] * front.amounts.sum() * AVOGADRO * _CROSS_SECTION)
    first = 10.0 ** math.floor(math.log10(min(free_path, 1.0)) - 1.5)
    path = _follow(equations, start, first, front.goal, wanted)
    if two:
        reactor.require_modes(path.X.max(axis=0))
    return Zone(front, path, two)


def _follow(
    equations: Equations, start: Floats, first: float, goal: Equilibrium, wanted: Floats
) -> Path:
    """Integrate until the gas has arrived.

    The points lie evenly in ln x from `first`, with those `wanted` among them.
    """
    places = [0.0]
    rows = [start]
    before = math.inf
    last = 10 * first
    farthest_wanted = wanted.max(initial=0)
    with integrating(equations, 0.0, start, _PLACE) as advance:
        while True:
            more = wanted[(wanted > places[-1]) & (wanted <= last)]
            decade = sorted({*(last * _DECADE).tolist(), *more.tolist()})
            places += decade
            rows += advance(decade)
            gas = equations.at(rows[-1])
            now = float(_distance(gas, fractions_of(rows[-1][: equations.species]), goal))
            is_over = last >= FARTHEST or _has_arrived(before, now, goal)
            if gas.mach >= 1 or (last >= farthest_wanted and is_over):
                break
            last = 10 * last
            before = now
    path = Path.of(equations, places, rows)
    if (is_choked := ~(path.points.mach < 1)).any():
        raise choking(path.x[is_choked.argmax()], _PLACE)
    is_away = _distance(path.points, path.X, goal) > _ARRIVED
    is_needed = is_away | (path.x <= max(farthest_wanted, 10 * first))
    return path.up_to(np.flatnonzero(is_needed)[-1] + 2)


def _has_arrived(before: float, now: float, goal: Equilibrium) -> bool:
    """Whether the gas has reached equilibrium.

    Species without rates leave a gap that never closes, so there it must only stop changing.
    """
    return now < _ARRIVED or (now < goal.lasting_gap and abs(now - before) < _ARRIVED)


def _distance(gas: Points, X: Floats, goal: Equilibrium) -> Floats:
    thermal = np.maximum(abs(gas.T / goal.T - 1), abs(gas.Tv / goal.T - 1))
    return np.asarray(np.maximum(thermal, abs(X - goal.X).max(axis=-1)))
