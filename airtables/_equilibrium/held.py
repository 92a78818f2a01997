"""A gas whose composition is held at its feed's: an unreacted mixture, or a frozen flow.

Its chemistry has no elements, so the balances are empty and only the state moves.
"""

from .._compiled import Pack, PackArray, kernel, log, splat
from .._constants import GAS_CONSTANT
from .balance import Response
from .chemistry import Chemistry
from .workspace import LN_V, Workspace


@kernel
def hold_amounts(chemistry: Chemistry, work: Workspace) -> None:
    for j in range(len(chemistry.position)):
        work.amounts[j] = work.feed.amounts[j]


@kernel
def _potential(chemistry: Chemistry, work: Workspace, j: int) -> Pack:
    """mu/RT"""
    if chemistry.thermo.species[j].is_condensed:
        return work.species.potential[j]
    return work.effective.potential[j] + log(work.amounts[j]) - work.unknowns[LN_V]


@kernel
def respond_held(chemistry: Chemistry, work: Workspace) -> Response:
    moles = splat(0.0)
    energy = splat(0.0)
    cv = splat(0.0)
    gibbs = splat(0.0)
    for j in range(len(chemistry.position)):
        n = work.amounts[j]
        moles += n * (1.0 - chemistry.thermo.species[j].is_condensed)
        energy += n * work.effective.energy[j]
        cv += n * work.species.heat_capacity[j]
        gibbs += n * _potential(chemistry, work, j)
    none = splat(0.0)
    return Response(moles, energy, energy + moles - gibbs, none, none, cv, cv, none)


@kernel
def count_held(chemistry: Chemistry, work: Workspace) -> tuple[Pack, Pack, Pack]:
    """The moles of gas, and the moles and mass of the rest."""
    moles = splat(0.0)
    solid = splat(0.0)
    mass = splat(0.0)
    for j in range(len(chemistry.position)):
        row = chemistry.thermo.species[j]
        n = work.amounts[j]
        moles += n * (1.0 - row.is_condensed)
        solid += n * row.is_condensed
        mass += n * row.is_condensed * row.molar_mass
    return moles, solid, mass


@kernel
def held_potentials(
    chemistry: Chemistry, work: Workspace, T: Pack, out: PackArray, place: int
) -> None:
    for j in range(len(chemistry.position)):
        out[place, chemistry.position[j]] = GAS_CONSTANT * T * _potential(chemistry, work, j)
