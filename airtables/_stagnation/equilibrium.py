"""Whether the gas in a shock layer has time to reach equilibrium."""

import functools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat, Setting, in_cases
from .._errors import AirtablesError
from .._processes.inputs import Inflow
from .._processes.jump import Jump
from .._relaxation.lengths import Lengths, lengths_behind
from .._variables import Floats

_LEAST_DAMKOHLER = 10
_UNCERTAINTY = 3.0  # the factor by which a doubtful relaxation length may be off
_MOST_CHECKED_WHOLE = 16  # cases; each takes a tenth of a second
_ALIKE = 0.1  # in ln u and ln T; such shocks have nearly the same length times density


class ShockLayers:
    """Judges whether the shock layers of a stagnation point are in equilibrium.

    Flat cases. `standoff` is NaN in those that have no shock.
    """

    def __init__(self, oncoming: Inflow, jump: Jump, standoff: Floats) -> None:
        self.frame = oncoming.frame
        self._oncoming = oncoming
        self._jump = jump
        self._standoff = standoff

    @functools.cached_property
    def lengths(self) -> Lengths:
        return lengths_behind(self._oncoming, self._jump, is_wanted=~np.isnan(self._standoff))

    def caveats(self) -> Iterator[Caveat]:
        is_whole = "lengths" in vars(self) or len(self._standoff) <= _MOST_CHECKED_WHOLE
        try:
            lengths = self.lengths if is_whole else self._lengths_of_thinnest()
        except AirtablesError as error:
            yield Caveat(
                "equilibrium_unknown",
                f"whether the shock layer is in equilibrium is not known: {error}",
            )
            return
        with np.errstate(divide="ignore"):
            damkohler = self._standoff / lengths.values
        is_low = damkohler < _LEAST_DAMKOHLER
        if is_low.any():
            cases = in_cases(is_low) if is_whole else " in some cases"
            yield Caveat(
                "not_in_equilibrium",
                f"the shock layer is not in equilibrium{cases}: its Damköhler number is "
                f"{np.nanmin(damkohler):.2g}, and equilibrium needs about {_LEAST_DAMKOHLER}; "
                "use a solver with finite rates, a larger ",
                Setting("radius"),
                " or denser gas",
            )
        could_be_low = damkohler < _LEAST_DAMKOHLER * _UNCERTAINTY
        could_be_high = damkohler > _LEAST_DAMKOHLER / _UNCERTAINTY
        if (could_be_low & could_be_high).any():
            yield from lengths.caveats

    def _lengths_of_thinnest(self) -> Lengths:
        """The relaxation lengths of a sample of the cases.

        Of each group of like shocks, only the layer with the least gas in it is followed.
        """
        oncoming = self._oncoming
        jump = self._jump
        T = oncoming.behind.solve(("T",), rho=jump.rho, e=jump.e).T
        groups = np.round(np.log(np.array([oncoming.u, T])) / _ALIKE)
        by_depth = np.argsort(jump.rho * self._standoff)  # NaN comes last
        _, firsts = np.unique(groups[:, by_depth], axis=1, return_index=True)
        is_wanted: NDArray[np.bool_] = np.zeros(len(by_depth), bool)
        is_wanted[by_depth[firsts]] = True
        return lengths_behind(oncoming, jump, is_wanted=is_wanted & ~np.isnan(self._standoff))
