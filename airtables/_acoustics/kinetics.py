"""A mechanism as plain arrays, once it is known to reach equilibrium."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import ATMOSPHERE, BOLTZMANN, GAS_CONSTANT
from .._errors import InputError, listing
from .._species.reactions import Mechanism, Reaction
from .._species.records import Species
from .vibration import lacks_modes


class Kinetics(NamedTuple):
    changes: NDArray[np.float64]  # reaction by species: moles made
    orders: NDArray[np.float64]  # moles on the left
    efficiencies: NDArray[np.float64]
    third_body: NDArray[np.bool_]
    arrhenius: NDArray[np.float64]  # rows of ln C, eta, theta
    independent: int  # reactions needed to reach equilibrium
    heavy: NDArray[np.int64]  # every species but the electron
    molecules: NDArray[np.int64]
    # Molecule by heavy partner by (A, B), where p tau = exp(A T^-1/3 - B).
    collisions: NDArray[np.float64]
    collision_limit: NDArray[np.float64]  # per molecule: its addition to p tau, over T^2.5


def tabulate_kinetics(
    species: Mapping[str, Species], mechanism: Mechanism, formulas: NDArray[np.float64]
) -> Kinetics:
    """`formulas` gives the conserved sums of each species."""
    unknown = [name for name, one in species.items() if lacks_modes(one)]
    if unknown:
        raise InputError(
            f"spectra need the vibrational temperatures of {listing(unknown)}; "
            "give their `vibration` in a TOML data file, or leave them out of `species`"
        )
    reactions = mechanism.among(species).reactions
    equations = [reaction.terms for reaction in reactions]
    shape = len(reactions), len(species)
    changes = np.reshape([[one.change(name) for name in species] for one in equations], shape)
    _require_complete(list(species), changes, formulas)
    heavy = [one for one in species.values() if one.elements]
    molecules = {name: one for name, one in species.items() if one.vibration}
    return Kinetics(
        changes=changes,
        orders=np.reshape(
            [[one.reactants.get(name, 0.0) for name in species] for one in equations], shape
        ),
        efficiencies=np.reshape([_efficiencies(one, species) for one in reactions], shape),
        third_body=np.array([one.third_body for one in equations], bool),
        arrhenius=np.reshape([[math.log(one.C), one.eta, one.theta] for one in reactions], (-1, 3)),
        independent=len(species) - formulas.shape[1],
        heavy=np.flatnonzero([bool(one.elements) for one in species.values()]),
        molecules=np.flatnonzero([name in molecules for name in species]),
        collisions=np.reshape(
            [
                [_relaxation(name, one, partner, mechanism) for partner in heavy]
                for name, one in molecules.items()
            ],
            (len(molecules), len(heavy), 2),
        ),
        collision_limit=np.array(
            [_collision_limit(one) * mechanism.collision_limit for one in molecules.values()], float
        ),
    )


def _efficiencies(reaction: Reaction, species: Mapping[str, Species]) -> list[float]:
    return [
        reaction.efficiencies.get(name, float(bool(one.elements))) for name, one in species.items()
    ]


def _relaxation(
    name: str, molecule: Species, partner: Species, mechanism: Mechanism
) -> tuple[float, float]:
    if name in mechanism.relaxation:
        return mechanism.relaxation[name].A, math.log(mechanism.relaxation[name].B)
    # Millikan and White (1963), on the lowest mode, through which the others are fed.
    reduced_mass = 1 / (1 / molecule.molar_mass + 1 / partner.molar_mass)
    A = 1.16e-3 * math.sqrt(reduced_mass) * min(molecule.vibration) ** (4 / 3)
    return A, 0.015 * A * reduced_mass**0.25 + 18.42 - math.log(ATMOSPHERE)


def _collision_limit(molecule: Species) -> float:
    """Park's tau = 1/(n sigma c), with sigma = 3e-21 (50000/T)^2 m2 and c the mean speed."""
    speed = math.sqrt(8 * GAS_CONSTANT / (math.pi * molecule.kg_per_mol))
    return BOLTZMANN / (3e-21 * 50000.0**2 * speed)


def _require_complete(
    names: list[str], changes: NDArray[np.float64], formulas: NDArray[np.float64]
) -> None:
    """Each species must be reachable, by the reactions, from the species listed before it."""
    rank = np.linalg.matrix_rank
    missing = []
    for j, name in enumerate(names):
        can_form = j > 0 and rank(formulas[: j + 1]) == rank(formulas[:j])
        later = changes[:, j + 1 :]
        gained = (rank(changes[:, j:]) if changes.size else 0) - (rank(later) if later.size else 0)
        if can_form and not gained:
            missing.append(name)
    if missing:
        raise InputError(
            f"spectra need rates that reach equilibrium, but no reaction forms {listing(missing)} "
            "from the other species; add `reactions` in a TOML data file"
        )
