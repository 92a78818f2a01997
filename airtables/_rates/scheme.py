"""A gas's reactions, as the arrays that kernels read."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._species.reactions import Reaction
from .._species.records import Species
from .._variables import Floats
from .sparse import Sparse

AT_T, AT_MEAN, AT_TV = range(3)  # the temperature of a rate: T, sqrt(T Tv) or Tv


class Scheme(NamedTuple):
    """Reaction r runs forward as step 2 r, and backward as step 2 r + 1."""

    changes: Sparse  # by reaction: the moles made of each species
    orders: Sparse  # by step: the power of each concentration
    arrhenius: Floats  # by reaction: ln C, eta, theta
    has_third_body: NDArray[np.bool_]
    extra_efficiencies: Sparse  # by reaction: what each species has beyond the usual one
    governed_by: NDArray[np.int64]  # each step's temperature
    is_impact: NDArray[np.bool_]  # by reaction: an electron drives it, and pays for it
    species: int
    electron: int  # its index among them, or -1


def tabulate_scheme(reactions: Sequence[Reaction], species: Mapping[str, Species]) -> Scheme:
    columns = {name: j for j, name in enumerate(species)}
    is_heavy = np.array([bool(one.elements) for one in species.values()])
    equations = [reaction.terms for reaction in reactions]
    changes = Sparse.of((equation.changes for equation in equations), columns)
    sides = Sparse.of(
        (side for one in equations for side in (one.reactants, one.products)), columns
    )
    has_electron = sides.times(1.0 - is_heavy) > 0
    splits = np.outer(changes.times(1.0 * is_heavy), [1, -1]).ravel() > 0
    return Scheme(
        changes=changes,
        orders=sides,
        arrhenius=np.reshape([[math.log(one.C), one.eta, one.theta] for one in reactions], (-1, 3)),
        has_third_body=np.array([equation.third_body for equation in equations], bool),
        extra_efficiencies=Sparse.of((_extra(one, species) for one in reactions), columns),
        governed_by=np.select([has_electron, splits], [AT_TV, AT_MEAN], AT_T).astype(np.int64),
        is_impact=has_electron[::2] & has_electron[1::2],
        species=len(species),
        electron=-1 if is_heavy.all() else int(is_heavy.argmin()),
    )


def _extra(reaction: Reaction, species: Mapping[str, Species]) -> dict[str, float]:
    """The usual efficiency is that of heavy species. The electron has none unless it is listed."""
    return {
        name: efficiency - bool(species[name].elements)
        for name, efficiency in reaction.efficiencies.items()
    }
