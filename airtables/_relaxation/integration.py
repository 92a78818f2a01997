"""Integrate from the shock until the gas has reached equilibrium."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import ode

from .._errors import ConvergenceError
from .._locks import ForkSafeLock
from .._variables import Floats
from .equations import Equations, Points

FARTHEST = 1e9  # m
RELATIVE_ERROR, RESOLVED = 1e-6, 1e-13  # of each step; the least mole fraction
_DECADE = 10 ** np.linspace(-1, 0, 41)[1:]
_ARRIVED = 5e-6  # the distance from equilibrium, in T, Tv and mole fractions
_MOST_STEPS = 10_000  # between two points
_only_one = ForkSafeLock()  # LSODA keeps its state in globals


class Equilibrium(NamedTuple):
    T: float
    X: Floats
    unreachable: float  # the mole fraction that no reaction can bring to its equilibrium

    @property
    def lasting_gap(self) -> float:
        """The most that those species keep a profile from this state."""
        return 30 * self.unreachable


class Path(NamedTuple):
    x: Floats
    unknowns: Floats
    points: Points
    distance: float  # from equilibrium, at the end

    @property
    def X(self) -> Floats:
        return _fractions(self.unknowns)


def integrate(
    equations: Equations, start: Floats, first: float, goal: Equilibrium, wanted: Floats
) -> Path:
    """The points lie evenly in ln x from `first`, with those `wanted` among them."""
    errors = np.append(np.full(len(start) - 2, RESOLVED * start[:-2].sum()), [1e-6, 1e-20])
    sizes = errors / RELATIVE_ERROR
    solver = ode(equations.slopes, lambda _, y: equations.jacobian(y, sizes)).set_integrator(
        "lsoda", rtol=RELATIVE_ERROR, atol=errors, nsteps=_MOST_STEPS
    )
    places, rows, before = [0.0], [start], math.inf
    last, farthest_wanted = 10 * first, wanted.max(initial=0)
    with _only_one, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # a failure is raised instead
        solver.set_initial_value(start, 0.0)
        while True:
            more = wanted[(wanted > places[-1]) & (wanted <= last)]
            places += (decade := sorted({*(last * _DECADE).tolist(), *more.tolist()}))
            rows += _advance(solver, decade)
            T, Tv, _ = equations.flow_at(rows[-1])
            now = _distance(T, Tv, rows[-1], goal)
            if last >= farthest_wanted and (last >= FARTHEST or _is_over(before, now, goal)):
                break
            last, before = 10 * last, now
    x, unknowns = np.array(places), np.array(rows)
    points = equations.along(unknowns)
    if points.is_choked.any():
        raise ConvergenceError(
            f"the flow chokes {x[points.is_choked.argmax()]:.3g} m behind the shock, where its "
            "reactions have released too much heat; no steady profile exists at this speed"
        )
    distance = _distance(points.T, points.Tv, unknowns, goal)
    is_needed = (distance > _ARRIVED) | (x <= max(farthest_wanted, 10 * first))
    kept = np.s_[: np.flatnonzero(is_needed)[-1] + 2]
    return Path(x[kept], unknowns[kept], Points(*(one[kept] for one in points)), distance[kept][-1])


def _advance(solver: ode, places: list[float]) -> list[Floats]:
    rows = []
    for x in places:
        # LSODA refuses a first interval of a few units of rounding.
        rows.append((solver.integrate(x) if x > solver.t * (1 + 1e-14) else solver.y).copy())
        if not solver.successful():
            break
    if not solver.successful() or not np.isfinite(rows[-1]).all():
        raise ConvergenceError(
            f"the relaxation could not be integrated beyond {solver.t:.3g} m behind the shock"
        )
    return rows


def _is_over(before: float, now: float, goal: Equilibrium) -> bool:
    """Species without rates leave a gap that never closes, so there it must only stop changing."""
    return now < _ARRIVED or (now < goal.lasting_gap and abs(now - before) < _ARRIVED)


def _distance(T: Any, Tv: Any, unknowns: Floats, goal: Equilibrium) -> Any:
    thermal = np.maximum(abs(T / goal.T - 1), abs(Tv / goal.T - 1))
    return np.maximum(thermal, abs(_fractions(unknowns) - goal.X).max(axis=-1))


def _fractions(unknowns: Floats) -> Floats:
    amounts = np.maximum(unknowns[..., :-2], 0.0)
    return amounts / amounts.sum(axis=-1, keepdims=True)
