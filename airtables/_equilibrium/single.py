"""One state at a time, or a few, through a call that is prepared once."""

from collections.abc import Collection

import numpy as np

from .._variables import VOLUME_FIRST, Fields, Floats
from .feed import Feed
from .march import march
from .newton import UNREACHABLE
from .properties import Properties
from .solver import Solver, fields_of


class SingleSolver:
    """Solves one state at a time, through a call that is prepared once.

    It keeps its scratch, so each thread needs its own. `numbers` is the last answer.
    """

    def __init__(self, solver: Solver, pair: tuple[str, str], feed: Feed) -> None:
        count = len(Properties._fields)
        listed = solver.chemistry.listed
        self.places: dict[str, int | slice] = {name: k for k, name in enumerate(Properties._fields)}
        self.places |= {"X": slice(count, count + listed), "Y": slice(count + listed, None)}
        self.numbers = np.empty(count + 2 * listed)
        self._memory = solver.new_memory(1)
        self._feed = Feed(*map(np.copy, feed))
        *before, request, out = solver.arguments(
            {name: np.ones(1) for name in pair}, self._feed, self.places, False, self._memory
        )
        X, Y = self.numbers[count:].reshape(2, 1, listed)
        self._call = march.prepare(
            *before, request, out._replace(values=self.numbers[:count, None], X=X, Y=Y)
        )
        self.status = out.status
        self._given = [Properties._fields.index(name) for name in pair]
        is_in_order = VOLUME_FIRST.index(pair[0]) < VOLUME_FIRST.index(pair[1])
        self._targets = (request.for_volume, request.for_temperature)[:: 1 if is_in_order else -1]

    def take(self, feed: Feed) -> None:
        """Use another feed from now on."""
        for own, given in zip(self._feed, feed, strict=True):
            own[...] = given

    def solve(self, first: float, second: float, memory: Floats | None = None) -> bool:
        """Solve one state.

        Whether it succeeded. `memory` is as in `Solver.solve`.
        """
        self._targets[0][0] = first
        self._targets[1][0] = second
        self.status[0] = 0
        if memory is None:
            self._memory[0, 0] = 0.0
            self._call()
        else:
            self._memory[...] = memory
            self._call()
            memory[...] = self._memory
        self.numbers[self._given[0]] = first
        self.numbers[self._given[1]] = second
        return self.status.item() < UNREACHABLE


class ShortSolver:
    """Solves a few states at a time, through a call that is prepared once.

    For a fixed number of states, up to a pack, of one feed. Each thread needs its own.
    """

    def __init__(
        self, solver: Solver, pair: Collection[str], count: int, fields: Collection[str], feed: Feed
    ) -> None:
        self._targets = {name: np.ones(count) for name in pair}
        self._memory = solver.new_memory(count)
        arguments = solver.arguments(self._targets, feed, fields, False, self._memory)
        self._call = march.prepare(*arguments)
        self._found = fields_of(arguments[-1], fields, (count,))

    def solve(self, state: dict[str, Floats]) -> Fields | None:
        """Solve the states. None if one fails."""
        for name, values in state.items():
            self._targets[name][...] = values
        status = self._found["status"]
        status[...] = 0
        self._memory[...] = 0.0  # so that no answer depends on the call before
        self._call()
        if max(status.tolist()) >= UNREACHABLE:
            return None
        return {name: values.copy() for name, values in self._found.items()}
