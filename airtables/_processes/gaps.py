"""Refuse a flow through a state that the species data cannot describe.

Where a condensed phase's data end, as liquid water's do at 600 K, h, e and s jump. A state asked
for inside that jump comes back at its edge, and a flow from it would not conserve energy.
"""

import numpy as np

from .._engine.engine import Engine
from .._equilibrium.feed import Feed
from .._errors import StateError
from .._variables import Floats

_WIDEST_SEAM = 1e-4  # of cp T; two fits that merely meet differ by less


def require_outside_gaps(engine: Engine, pair: dict[str, Floats], feed: Feed | None) -> None:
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
