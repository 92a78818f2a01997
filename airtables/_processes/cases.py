"""Flat cases of one gas, each with its composition, solved from nothing at every call."""

from collections.abc import Mapping

import numpy as np

from .._engine.engine import Engine
from .._gas.composition import Composition
from .._gas.single import solve_single
from .._gas.solving import solve_state
from .._gas.state import State
from .._input.labels import flattened
from .._variables import Floats


class Cases:
    """The cases of a process that needs no search.

    `given` holds the checked arrays, broadcast with the composition and flat.
    """

    def __init__(
        self, engine: Engine, composition: Composition, arrays: Mapping[str, object]
    ) -> None:
        self.engine = engine
        self._composition = composition
        self.given, self.frame = flattened({**arrays, **composition.checked()})
        self._mixed = {name: self.given.pop(name) for name in composition.arrays}
        with self.frame.locating():
            self.feed = composition.feed(engine, self._mixed)

    def solve(self, fields: list[str], **pair: Floats) -> State:
        """Solve the cases at a state pair.

        The pair has a row for each case, and perhaps a further axis.
        """
        return self._state(pair, self._mixed_like(pair), fields)

    def shown(self, last: str | None = None, **pair: Floats) -> State:
        """The same, shaped for the user. `last` names the further axis."""
        shaped = [
            {name: self.frame.shaped(values, last) for name, values in arrays.items()}
            for arrays in (pair, self._mixed_like(pair))
        ]
        return self._state(shaped[0], shaped[1], None)

    def _mixed_like(self, pair: Mapping[str, Floats]) -> dict[str, Floats]:
        shape = np.broadcast_shapes(*(values.shape for values in pair.values()))
        return {
            name: np.broadcast_to(values, shape[::-1]).T for name, values in self._mixed.items()
        }

    def _state(
        self, pair: Mapping[str, object], mixed: Mapping[str, object], fields: list[str] | None
    ) -> State:
        if not mixed and (single := solve_single(self.engine, pair, fields, None)):
            return single
        return solve_state(
            self.engine, pair, fields, None, self._composition._replace(arrays=mixed)
        )
