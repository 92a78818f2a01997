"""A gas whose composition is held at given amounts, a different one in each lane.

Its system has no elements, so the balances are empty and only the state moves.
"""

from .._compiled import Pack, PackArray, kernel, log, splat
from .._constants import GAS_CONSTANT
from .balance import Response
from .system import System
from .workspace import LN_V, Workspace


@kernel
def hold_amounts(system: System, work: Workspace) -> None:
    for j in range(len(system.position)):
        work.amounts[j] = work.carried[1 + work.unknown_count + j]


@kernel
def _potential(system: System, work: Workspace, j: int) -> Pack:
    """mu/RT"""
    if system.thermo.species[j].is_condensed:
        return work.species.potential[j]
    return work.effective.potential[j] + log(work.amounts[j]) - work.unknowns[LN_V]


@kernel
def respond_held(system: System, work: Workspace) -> Response:
    moles, energy, cv, gibbs = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    for j in range(len(system.position)):
        n = work.amounts[j]
        moles += n * (1.0 - system.thermo.species[j].is_condensed)
        energy += n * work.effective.energy[j]
        cv += n * work.species.heat_capacity[j]
        gibbs += n * _potential(system, work, j)
    none = splat(0.0)
    return Response(moles, energy, energy + moles - gibbs, none, none, cv, cv, none)


@kernel
def count_held(system: System, work: Workspace) -> tuple[Pack, Pack, Pack]:
    """The moles of gas, and the moles and mass of the rest."""
    moles, solid, mass = splat(0.0), splat(0.0), splat(0.0)
    for j in range(len(system.position)):
        row, n = system.thermo.species[j], work.amounts[j]
        moles += n * (1.0 - row.is_condensed)
        solid += n * row.is_condensed
        mass += n * row.is_condensed * row.molar_mass
    return moles, solid, mass


@kernel
def held_potentials(system: System, work: Workspace, T: Pack, out: PackArray, place: int) -> None:
    for j in range(len(system.position)):
        out[place, system.position[j]] = GAS_CONSTANT * T * _potential(system, work, j)
