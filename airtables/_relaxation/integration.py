"""The integrator of every flow at finite rates."""

import contextlib
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.integrate import ode

from .._errors import ConvergenceError
from .._locks import ForkSafeLock
from .._variables import Floats
from .equations import Equations, Points

RELATIVE_ERROR, RESOLVED = 1e-6, 1e-13  # of each step; the least mole fraction
_MOST_STEPS = 10_000  # between two points
_MOST_EVALUATIONS = 500_000  # in all; GRI-Mech takes a few thousand
_NEARLY_SONIC = 0.02
_only_one = ForkSafeLock()  # LSODA keeps its state in globals

# It goes on to some rising places, and returns the unknowns at each.
Advance: TypeAlias = Callable[[Iterable[float]], list[Floats]]


class Path(NamedTuple):
    x: Floats
    unknowns: Floats
    points: Points
    species: int

    @classmethod
    def of(cls, equations: Equations, x: Iterable[float], rows: list[Floats]) -> "Path":
        unknowns = np.array(rows)
        return cls(np.array(x), unknowns, equations.along(unknowns), equations.species)

    @property
    def amounts(self) -> Floats:
        return np.maximum(self.unknowns[:, : self.species], 0.0)

    @property
    def X(self) -> Floats:
        return fractions_of(self.unknowns[:, : self.species])

    @property
    def t(self) -> Floats:
        return self.unknowns[:, -1]

    def up_to(self, count: int) -> "Path":
        points = Points(*(column[:count] for column in self.points))
        return Path(self.x[:count], self.unknowns[:count], points, self.species)


def fractions_of(amounts: Floats) -> Floats:
    amounts = np.maximum(amounts, 0.0)
    return amounts / amounts.sum(axis=-1, keepdims=True)


@contextlib.contextmanager
def integrating(equations: Equations, x: float, start: Floats, place: str) -> Iterator[Advance]:
    """`place` follows a distance in an error, as in "behind the shock"."""
    errors = np.full(len(start), RELATIVE_ERROR)
    errors[: equations.species] = RESOLVED * start[: equations.species].sum()
    errors[-1] = 1e-20
    sizes = errors / RELATIVE_ERROR
    solver = ode(equations.slopes, lambda _, unknowns: equations.jacobian(unknowns, sizes))
    first_step = _first_step(equations, start, sizes, x) if x else 0.0
    solver.set_integrator(
        "lsoda", rtol=RELATIVE_ERROR, atol=errors, nsteps=_MOST_STEPS, first_step=first_step
    )
    last_sound = x, start

    def advance(places: Iterable[float]) -> list[Floats]:
        nonlocal last_sound
        rows = []
        for there in places:
            # LSODA refuses a first interval of a few units of rounding.
            is_new = there - x > solver.t + 1e-14 * abs(there)
            row = (solver.integrate(there - x) if is_new else solver.y).copy()
            is_finite = math.isfinite(row.item(-1) + row.item(0))
            if is_finite:
                last_sound = x + solver.t, row
            if not (solver.successful() and is_finite) or equations.evaluations > _MOST_EVALUATIONS:
                raise _failure(equations, *last_sound, place, is_finite)
            rows.append(row)
        return rows

    with _only_one, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # a failure is raised instead
        solver.set_initial_value(start, 0.0)
        yield advance


def _first_step(equations: Equations, start: Floats, sizes: Floats, x: float) -> float:
    """LSODA starts as if nothing were stiff, and gas in equilibrium gives it no hint otherwise."""
    fastest = abs(equations.jacobian(start, sizes).diagonal()).max()
    return float(1 / fastest) if 1 < fastest * x < math.inf else 0.0  # zero lets it choose


def _failure(
    equations: Equations, x: float, unknowns: Floats, place: str, is_finite: bool
) -> ConvergenceError:
    gas = equations.at(unknowns)
    if abs(gas.mach - 1) < _NEARLY_SONIC:
        return choking(x, place)
    cause = "the rates change too abruptly there" if is_finite else "a rate overflows just beyond"
    return ConvergenceError(
        f"the flow could not be integrated beyond {x:.3g} m {place}, where T = {gas.T:.5g} K and "
        f"p = {gas.p:.4g} Pa: {cause}. Check that the rates hold at that state, and that no "
        "reaction has an order under 1 in a species that runs out"
    )


def choking(x: float, place: str) -> ConvergenceError:
    return ConvergenceError(
        f"the flow chokes {x:.3g} m {place}, where it reaches the frozen sound speed: its "
        "reactions have released too much heat for its area, and no steady profile exists"
    )
