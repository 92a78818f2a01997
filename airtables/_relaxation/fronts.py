"""What the relaxation behind each of a flow's shocks starts from, and where it ends."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._constants import GAS_CONSTANT
from .._errors import InputError, listing
from .._processes.inputs import Inflow
from .._processes.jump import Jump, steady_jump
from .._processes.roots import magnitude
from .._processes.shock import require_jump
from .._processes.trail import FlowState
from .._thermo.standard_states import molar_properties
from .._variables import Floats
from .reactor import Reactor, reactor_for


class Equilibrium(NamedTuple):
    T: float
    X: Floats
    unreachable: float  # the mole fraction that no reaction can bring to its equilibrium

    @property
    def lasting_gap(self) -> float:
        """The most that those species keep a profile from this state."""
        return 30 * self.unreachable


class Front(NamedTuple):
    """One shock in the ideal gas. `amounts`, Tv and u are those upstream."""

    reactor: Reactor
    amounts: Floats  # of the reactor's species, mol/kg
    Tv: float
    u: float
    fluxes: Floats  # rho u, p + rho u^2, and h + u^2/2 on NASA's scale
    goal: Equilibrium
    real_gas_error: float  # in the equilibrium T or rho


def fronts_of(flow: Inflow, jump: Jump) -> Iterator[Front]:
    """The start and the end of each case's relaxation.

    `jump` is the flow's equilibrium shock.
    """
    reactor = reactor_for(flow.behind.engine)
    u, p, T = (np.reshape(array, -1) for array in (flow.u, flow.ahead.p, flow.ahead.T))
    starts, h = _upstream(reactor, flow)
    rho = p / (GAS_CONSTANT * T * starts.sum(axis=1))
    real = ideal = flow.behind.solve(("T", "Y"), rho=jump.rho, e=jump.e)
    if reactor.ideal is not flow.behind.engine:
        ideal = _ideal_shock(reactor, flow, rho, h, jump)
    errors = np.ravel(
        np.maximum(magnitude(ideal.T / real.T - 1), magnitude(ideal.rho / real.rho - 1))
    )
    ends = np.reshape(ideal.Y, starts.shape) / reactor.masses
    T_end = np.ravel(ideal.T)
    fluxes = np.column_stack([rho * u, p + rho * u * u, h + u * u / 2])
    for k, (start, end) in enumerate(zip(starts, ends, strict=True)):
        X = end[reactor.position] / end.sum()
        goal = Equilibrium(T_end[k], X, reactor.unreachable(start, end))
        yield Front(
            reactor, start[reactor.position], flow.Tv or T[k], u[k], fluxes[k], goal, errors[k]
        )


def _upstream(reactor: Reactor, flow: Inflow) -> tuple[Floats, Floats]:
    """By case: the amounts of all listed species, and the ideal gas's h on NASA's scale."""
    Y = np.reshape(np.asarray(flow.state.Y), (flow.frame.size, -1))
    present = {
        name: shares for name, shares in zip(flow.state.species, Y.T, strict=True) if shares.any()
    }
    if strangers := [name for name in present if name not in reactor.species]:
        raise InputError(
            f"relaxation needs every upstream species to be a gas among the products, but "
            f"{listing(strangers)} is not"
        )
    amounts = np.zeros((len(Y), len(reactor.masses)))
    columns = [reactor.ideal.names.index(name) for name in present]
    amounts[:, columns] = np.transpose(list(present.values())) / reactor.masses[columns]
    species = [reactor.species[name] for name in present]
    molar = molar_properties(species, np.reshape(flow.ahead.T, -1)).h
    return amounts, (amounts[:, columns] * molar).sum(axis=1) + flow.lagging_energy


def _ideal_shock(reactor: Reactor, flow: Inflow, rho: Floats, h: Floats, real: Jump) -> FlowState:
    trail = reactor.ideal_trail(flow.behind)
    shape = np.shape(flow.u)
    rho = rho.reshape(shape)[()]
    h = (h + (trail.feed or reactor.ideal.feed).energy_shift).reshape(shape)[()]
    ahead = flow.ahead.changed(rho=rho, h=h, e=h - flow.ahead.p / rho)
    jump = steady_jump(trail, ahead, flow.u, real.ratio)
    require_jump(flow, jump, flow.u)
    return trail.solve(("T", "Y"), rho=jump.rho, e=jump.e)
