"""How dense a mixture the real-gas model is followed to: somewhat past where it holds.

Far past that, atoms would be squeezed into ions and a solve would have several answers. So the
density that the residual energy sees levels off.
"""

from collections.abc import Sequence

import numpy as np

from .._compiled import Pack, PackArray, inline, load_shared
from .._species.potentials import Virial
from .._species.records import Species
from .._variables import Floats
from .virial import Curve, level_off

# The ln rho from which it levels off, and by how much more it can rise. Pack 0 is for staging.
LN_DENSEST = 1
LN_ROOM = 2
REACH_PACKS = 3


def reach_of(species: Sequence[Species], virials: Sequence[Virial | None], moles: Floats) -> Floats:
    """Those two, for the unreacted mixtures in the columns of `moles`.

    A gas of atoms has less heat capacity for the continuations to take from, so it stops sooner.
    """
    weights = [
        (record.kg_per_mol, virial.volume if virial else 0.0, record.atoms > 1, 1.0)
        for record, virial in zip(species, virials, strict=True)
    ]
    is_gas = np.array([not record.condensed for record in species])
    mass, volume, molecules, everything = (np.transpose(weights) * is_gas) @ moles
    molecular = np.minimum(1.0, 2 * molecules / np.maximum(everything, 1e-300))
    packed = np.divide(1.05 * mass, volume, out=np.full_like(mass, np.inf), where=volume > 0)
    return np.array(
        [np.log((1.02 + 0.33 * molecular) * np.minimum(300.0, packed)), 0.55 + 0.2 * molecular]
    )


@inline
def load_reach(reach: Floats, first: int, packs: PackArray) -> None:
    packs[LN_DENSEST] = load_shared(reach[0], first, packs)
    packs[LN_ROOM] = load_shared(reach[1], first, packs)


@inline
def felt_density(reach: PackArray, ln_v: Pack) -> Curve:
    """The ln rho that the residual energy sees, with its derivatives in the true one."""
    return level_off(-ln_v, reach[LN_DENSEST], reach[LN_ROOM])
