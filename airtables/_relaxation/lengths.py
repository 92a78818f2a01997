"""The relaxation lengths of many shocks."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._caveat import Caveat
from .._gas.gas import Gas
from .._gas.result import Figures, Result, noted
from .._gas.state import State
from .._processes.inputs import Inflow, inflow
from .._processes.jump import Jump
from .._processes.shock import Shock, solve_normal
from .._variables import Floats
from .doubts import doubts_of
from .fronts import fronts_of
from .zones import zone_behind


class Lengths(NamedTuple):
    values: Floats  # flat; NaN for a case that was not asked for
    caveats: list[Caveat]  # each kind with the figures of its first case


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class RelaxedShocks(Result):
    """What a `Relaxation` says of one shock, less its profile, for any number of them."""

    shock: Shock
    length: Floats

    @property
    def states(self) -> dict[str, State]:
        return {"upstream": self.shock.upstream, "equilibrium": self.shock.downstream}

    @property
    def figures(self) -> Figures:
        return {"length": self.length}

    def _summary(self) -> str:
        return f"<Relaxation lengths of shape {np.shape(self.length)}>"


def relaxed_shocks(
    gas: Gas,
    two_temperatures: bool,
    *,
    u: ArrayLike | None,
    mach: ArrayLike | None,
    altitude: ArrayLike | None,
    upstream: str = "frozen",
    angle: Floats | float | None = None,
    **state: object,
) -> RelaxedShocks:
    """Follow the relaxation behind any number of shocks.

    With the `angle` of an oblique shock, in degrees, the length is normal to it.
    """
    if angle is not None:
        u = u * np.sin(np.radians(angle))
    oncoming = inflow(gas, u, mach, altitude, False, upstream, state, {})
    shock, jump = solve_normal(oncoming)
    lengths = lengths_behind(oncoming, jump, two_temperatures)
    result = RelaxedShocks(shock, oncoming.frame.shaped(lengths.values))
    return noted(result, [*lengths.caveats, *oncoming.caveats])


def lengths_behind(
    oncoming: Inflow,
    jump: Jump,
    two_temperatures: bool = True,
    is_wanted: NDArray[np.bool_] | None = None,
) -> Lengths:
    """The relaxation lengths of the wanted cases; by default, of all."""
    lengths = np.full(oncoming.frame.size, np.nan)
    known: dict[bytes, float] = {}  # cases often differ only in a body's size
    caveats: dict[str, Caveat] = {}
    for case, front in enumerate(fronts_of(oncoming, jump) if len(lengths) else ()):
        if is_wanted is not None and not is_wanted[case]:
            continue
        key = front.fluxes.tobytes() + front.amounts.tobytes()
        if key not in known:
            zone = zone_behind(front, two_temperatures, np.empty(0))
            known[key] = zone.length
            for caveat in doubts_of(zone):
                caveats.setdefault(caveat.kind, caveat)
        lengths[case] = known[key]
    return Lengths(lengths, list(caveats.values()))
