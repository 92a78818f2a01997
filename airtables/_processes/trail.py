"""A set of cases that a process solves again and again, each from its last state."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._engine.engine import Engine
from .._engine.thermodynamics import Mode
from .._equilibrium.feed import Feed
from .._equilibrium.single import SingleSolver
from .._errors import StateError
from .._gas.origin import Origin
from .._gas.single import single_state
from .._gas.solving import state_from_flat
from .._gas.state import State, with_flags
from .._input.arguments import is_plain_value
from .._input.labels import Frame
from .._variables import Floats
from .roots import Numbers

_WIDEST_SEAM = 1e-4  # of cp T; two fits that merely meet differ by less


class FlowState:
    """The gas at one place of a flow, by case. It has only the fields that were solved for."""

    p: Numbers
    T: Numbers
    rho: Numbers
    e: Numbers
    h: Numbers
    s: Numbers
    a_eq: Numbers
    gamma_s: Numbers
    cp_frozen: Numbers
    dp_drho_e: Numbers
    dp_de_rho: Numbers
    Y: Floats  # with species as the last axis

    def __init__(self, fields: Mapping[str, object]) -> None:
        vars(self).update(fields)

    def changed(self, **fields: Numbers) -> "FlowState":
        return FlowState(vars(self) | fields)


class Trail:
    """Solves one state after another of the same cases, and collects their flags."""

    def __init__(self, engine: Engine, frame: Frame, feed: Feed | None = None) -> None:
        self.engine = engine
        self.frame = frame
        self.feed = feed
        self.flags: Any = 0  # of the states that the flow has passed through
        # Where the flow is, and what helps, for a state that cannot be reached. At first it is at
        # the state that the user gave.
        self.whereabouts = "", ""
        self._memory = engine.solver.new_memory(frame.size)

    def solve(self, fields: tuple[str, ...], **pair: Numbers) -> FlowState:
        """A state that the flow needs for its own sums, and that the user does not see."""
        if self.frame.is_single and (solver := self._solve_single(pair)):
            return FlowState(
                {name: solver.numbers[solver.places[name]] for name in (*fields, *pair)}
            )
        with self.frame.locating(), self.frame.explaining(*self.whereabouts):
            solved = self.engine.compute(
                self._flat(pair), fields, memory=self._memory, feed=self.feed
            )
        return FlowState(solved | pair)

    def state(self, **pair: Numbers) -> State:
        """The flow's next state, shaped for the user. It carries the flags of the earlier ones."""
        if self.frame.is_single and self._solve_single(pair):
            first, second = pair
            state = single_state(
                Origin(self.engine, self.feed, self._memory.copy()), (first, second)
            )
        else:
            with self.frame.locating(), self.frame.explaining(*self.whereabouts):
                state = state_from_flat(
                    Origin(self.engine, self.feed, self._memory), self._flat(pair), self.frame
                )
        if self.engine.solver.phases is not None and np.any(state.status):
            with self.frame.locating():
                require_outside_gaps(self.engine, self._flat(pair), self.feed)
        state = with_flags(state, self.flags)
        self.flags = state.status
        return state

    def continued_in(self, engine: Engine, feed: Feed | None = None) -> "Trail":
        trail = Trail(engine, self.frame, feed or self.feed)
        trail.flags = self.flags
        trail.whereabouts = self.whereabouts
        return trail

    def held(self, **pair: Numbers) -> "Trail":
        """A trail on which the composition stays that of the given states."""
        if self.engine.solver.chemistry.is_held:
            return self
        return self.holding(np.atleast_2d(self.solve(("Y",), **pair).Y))

    def holding(self, Y: Floats) -> "Trail":
        """Likewise for given mass fractions of all species, a row for each case."""
        chemistry = self.engine.solver.chemistry
        amounts = (Y[:, chemistry.position] / chemistry.thermo.species["molar_mass"]).T.copy()
        feed = (self.feed or self.engine.feed)._replace(amounts=amounts)
        return self.continued_in(self.engine.relative(Mode.HELD, self.engine.ingredients), feed)

    def _solve_single(self, pair: Mapping[str, Numbers]) -> SingleSolver | None:
        """Solve one case by the short way.

        None for a failure, which the way of arrays then explains.
        """
        (first, first_value), (second, second_value) = pair.items()
        if self.engine.ingredients and not self.engine.solver.chemistry.is_held:
            return None  # it may lack elements, which the way of arrays sees to
        solver = self.engine.single((first, second), self.feed)
        is_plain = is_plain_value(first, first_value) and is_plain_value(second, second_value)
        return (
            solver
            if is_plain and solver.solve(float(first_value), float(second_value), self._memory)
            else None
        )

    def _flat(self, pair: Mapping[str, Numbers]) -> dict[str, Floats]:
        return {name: np.full(self.frame.size, values) for name, values in pair.items()}


def require_outside_gaps(engine: Engine, pair: dict[str, Floats], feed: Feed | None) -> None:
    """Refuse a flow through a state that the species data cannot describe.

    Where a condensed phase's data end, as liquid water's do at 600 K, h, e and s jump. A state
    asked for inside that jump comes back at its edge, and a flow from it would not conserve energy.
    """
    solved = engine.solver.solve(
        pair, feed or engine.feed, {*pair, "T", "cp_frozen"}, on_grid=False
    ).fields
    for name, wanted in pair.items():
        heat = solved["cp_frozen"] * (1.0 if name == "s" else solved["T"])
        scale = heat if name in ("e", "h", "s") else wanted
        if (missed := abs(solved[name] - wanted) > _WIDEST_SEAM * scale).any():
            at = np.argmax(missed)
            raise StateError(
                "the flow meets a gap where the data of a condensed phase end at "
                f"{solved['T'][at]:.5g} K, while it is still present. Change the conditions",
                int(at),
            )
