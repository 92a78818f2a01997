"""One state at a time, through a call that is prepared once."""

import math

import numpy as np

from .._constants import GAS_CONSTANT
from .._variables import VOLUME_FIRST, Floats
from .march import march
from .newton import UNREACHABLE
from .properties import Properties
from .solver import Solver

_LN_R = math.log(GAS_CONSTANT)


class SingleSolver:
    """It keeps its scratch, so each thread needs its own. `numbers` is the last answer."""

    def __init__(self, solver: Solver, pair: tuple[str, str], is_held: bool) -> None:
        count, listed = len(Properties._fields), solver.system.listed
        self.places: dict[str, int | slice] = {name: k for k, name in enumerate(Properties._fields)}
        self.places |= {"X": slice(count, count + listed), "Y": slice(count + listed, None)}
        self.numbers = np.empty(count + 2 * listed)
        self._memory = solver.new_memory(1, np.zeros((1, listed)) if is_held else None)
        *before, request, out = solver.arguments(
            dict.fromkeys(pair, np.ones(1)), self.places, False, self._memory
        )
        X, Y = self.numbers[count:].reshape(2, 1, listed)
        self._call = march.prepare(
            *before, request, out._replace(values=self.numbers[:count, None], X=X, Y=Y)
        )
        self.status, self._pair, self._shift = out.status, pair, solver.energy_shift
        self._given = [Properties._fields.index(name) for name in pair]
        is_in_order = VOLUME_FIRST.index(pair[0]) < VOLUME_FIRST.index(pair[1])
        self._targets = (request.for_volume, request.for_temperature)[:: 1 if is_in_order else -1]

    def solve(self, first: float, second: float, memory: Floats | None = None) -> bool:
        """Whether it succeeded. `memory` is as in `Solver.solve`."""
        self._targets[0][0] = self._as_target(self._pair[0], first)
        self._targets[1][0] = self._as_target(self._pair[1], second)
        self.status[0] = 0
        if memory is None:
            self._memory[0, 0] = 0.0
            self._call()
        else:
            self._memory[...] = memory
            self._call()
            memory[...] = self._memory
        self.numbers[self._given[0]], self.numbers[self._given[1]] = first, second
        return self.status.item() < UNREACHABLE

    def _as_target(self, name: str, value: float) -> float:
        """As `Solver` makes them of arrays."""
        if name == "T":
            return value
        if name == "p":
            return math.log(value) - _LN_R
        if name == "rho":
            return -math.log(value)
        return (value - (0.0 if name == "s" else self._shift)) / GAS_CONSTANT
