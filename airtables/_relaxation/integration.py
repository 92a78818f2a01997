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

RELATIVE_ERROR = 1e-6  # of each step
RESOLVED = 1e-13  # the least mole fraction
_MOST_STEPS = 10_000  # between two points
_MOST_EVALUATIONS = 500_000  # in all; GRI-Mech takes a few thousand
_MOST_RESTARTS = 20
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
    """Set up the integrator for a flow's equations.

    `place` follows a distance in an error, as in "behind the shock".
    """
    with _only_one, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "lsoda")  # a failure is raised instead
        march = _March(equations, x, start, place)
        yield lambda places: [march.to(there) for there in places]


class _March:
    """LSODA, begun afresh where it fails: near equilibrium it may take a stiff flow for none."""

    def __init__(self, equations: Equations, x: float, start: Floats, place: str) -> None:
        self._equations = equations
        self._place = place
        self._errors = np.full(len(start), RELATIVE_ERROR)
        self._errors[: equations.species] = RESOLVED * start[: equations.species].sum()
        self._errors[-1] = 1e-20
        self._sizes = self._errors / RELATIVE_ERROR
        self._x, self._unknowns = x, start  # the last that are sound
        self._restarts = 0
        self._begin()

    def to(self, there: float) -> Floats:
        # LSODA refuses a first interval of a few units of rounding.
        while there > self._x + 1e-14 * there:
            unknowns = self._solver.integrate(there - self._origin)
            is_finite = math.isfinite(unknowns.item(0) + unknowns.item(-1))
            if is_finite:
                self._x = self._origin + self._solver.t
                self._unknowns = unknowns.copy()
            is_spent = self._equations.evaluations > _MOST_EVALUATIONS
            if is_finite and self._solver.successful() and not is_spent:
                break
            self._restarts += 1
            if is_spent or self._restarts > _MOST_RESTARTS or self._x == self._origin:
                raise _failure(self._equations, self._x, self._unknowns, self._place, is_finite)
            self._begin()
        return self._unknowns

    def _begin(self) -> None:
        """Start LSODA.

        Gas in equilibrium gives LSODA no hint of a first step, so that is the fastest rate's.
        """
        equations = self._equations
        sizes = self._sizes
        first_step = 0.0
        if self._x:
            fastest = abs(equations.jacobian(self._unknowns, sizes).diagonal()).max()
            first_step = 1 / fastest if 1 < fastest * self._x < math.inf else 0.0
        self._origin = self._x
        self._solver = ode(
            equations.slopes, lambda _, unknowns: equations.jacobian(unknowns, sizes)
        )
        self._solver.set_integrator(
            "lsoda",
            rtol=RELATIVE_ERROR,
            atol=self._errors,
            nsteps=_MOST_STEPS,
            first_step=first_step,
        )
        self._solver.set_initial_value(self._unknowns, 0.0)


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
