"""A flow's kernel, bound to one case, in the form that an integrator calls."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._compiled import EntryPoint
from .._variables import Floats
from .reactor import Reactor
from .stream import FLOW_COLUMNS, Results, Work


class Points(NamedTuple):
    """The slopes and the flow at some points.

    A row of each array for each row of unknowns.
    """

    T: Floats
    Tv: Floats
    u: Floats
    rho: Floats
    p: Floats
    mach: Floats  # with all that lags frozen
    rates: Floats  # net, of each reaction, in mol/(m3 s)


class Equations:
    """A flow's differential equations, as the integrator calls them."""

    def __init__(
        self,
        flow_kernel: EntryPoint,
        constants: object,
        reactor: Reactor,
        two_temperatures: bool,
        unknowns: int,
    ) -> None:
        """`constants` are what the kernel takes of its case."""
        collisions = reactor.collisions if two_temperatures else None
        self.species = len(reactor.species)
        self.evaluations = 0
        self._kernel = flow_kernel
        self._given = reactor.model, collisions, two_temperatures, constants
        self._work = Work.allocate(reactor.model, collisions, unknowns)
        self._reactions = len(reactor.reactions)
        row = np.empty((1, unknowns))
        self._find_one, self._one = self._prepare(row, 0)
        self._unknowns = row[0]
        self._slopes = self._one.slopes[0]
        self._nudged = np.empty((unknowns, unknowns))
        self._find_nudged, self._of_nudged = self._prepare(self._nudged, 0)

    def slopes(self, _x: float, unknowns: Floats) -> Floats:
        self.evaluations += 1
        self._unknowns[:] = unknowns
        self._find_one()
        return self._slopes

    def jacobian(self, unknowns: Floats, least_sizes: Floats) -> Floats:
        """The Jacobian of the slopes.

        By differences, side by side in the kernel's lanes. Nothing depends on the time.
        """
        steps = 1e-8 * (abs(unknowns) + least_sizes)
        self._nudged[:] = unknowns + np.diag(steps)
        self._find_nudged()
        slopes = self._of_nudged.slopes
        return (slopes - slopes[-1]).T / steps

    def at(self, unknowns: Floats) -> Points:
        """The flow for one row of unknowns, as plain numbers and without the rates."""
        self.slopes(0.0, unknowns)
        return _points(self._one.flow[0].copy(), self._one.rates)

    def along(self, unknowns: Floats) -> Points:
        find, out = self._prepare(unknowns, len(unknowns))
        find()
        return _points(out.flow.T, out.rates)

    def _prepare(self, unknowns: Floats, rows_of_rates: int) -> tuple[Callable[[], int], Results]:
        out = Results(
            slopes=np.empty_like(unknowns),
            flow=np.empty((len(unknowns), FLOW_COLUMNS)),
            rates=np.empty((rows_of_rates, self._reactions)),
        )
        return self._kernel.prepare(*self._given, unknowns, self._work, out, is_few=False), out


def _points(flow: Floats, rates: Floats) -> Points:
    T, Tv, u, rho, p, mach_squared = flow
    return Points(T, Tv, u, rho, p, np.sqrt(abs(mach_squared)), rates)
