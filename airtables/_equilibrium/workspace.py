"""The scratch memory of one pack of states."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import PackArray
from .._thermo.evaluate import SpeciesState
from .chemistry import Chemistry
from .feed import Lanes

# Entries of `unknowns` and `step`. The element potentials follow from POTENTIALS on.
LN_T, LN_V, POTENTIALS = 0, 1, 2

# Rows that border the Hessian in `matrix`, counted from its end.
BY_VOLUME, BY_TEMPERATURE, SHORTFALL, LOG_SHORTFALL = range(4)
BORDER = 4


class Basis(NamedTuple):
    """Each lane's most abundant independent species, its components."""

    formulas: PackArray  # Chemistry.formulas in terms of the components
    totals: PackArray  # amount of each component that the mixture amounts to
    members: NDArray[np.uint64]  # per component: how many species hold it in some lane, and which
    pivot: PackArray


class Workspace(NamedTuple):
    """The solver's scratch, for one pack of states."""

    species: SpeciesState
    effective: SpeciesState  # as the balances see them; in a plain ideal gas, the very same
    unknown_count: int
    feed: Lanes
    basis: Basis
    unknowns: PackArray
    step: PackArray
    ln_amounts: PackArray
    amounts: PackArray  # mol/kg
    weighted: PackArray  # amounts times one column of the basis
    matrix: PackArray  # lower triangle of the Hessian, and its border
    diagonal: PackArray  # of the Hessian, kept through the elimination
    inverse_pivots: PackArray
    component_step: PackArray
    carried: PackArray  # a row of the memory

    @classmethod
    def allocate(
        cls, chemistry: Chemistry, is_plain: bool, more: int = 0, border: int = BORDER
    ) -> "Workspace":
        """Make the scratch for a chemistry.

        `more` unknowns follow the element potentials; they shift the species.
        """
        species = len(chemistry.position)
        rows, elements = chemistry.formulas.shape
        own = SpeciesState.allocate(species)
        count = POTENTIALS + elements + more
        return cls(
            species=own,
            effective=own if is_plain else SpeciesState.allocate(species),
            unknown_count=count,
            feed=Lanes.allocate(chemistry),
            basis=Basis(
                formulas=PackArray(rows, elements),
                totals=PackArray(elements),
                members=np.zeros((elements, 1 + species), np.uint64),
                pivot=PackArray(elements + 1),
            ),
            unknowns=PackArray(count),
            step=PackArray(count),
            ln_amounts=PackArray(species),
            amounts=PackArray(species),
            weighted=PackArray(species),
            matrix=PackArray(elements + border, elements),
            diagonal=PackArray(elements),
            inverse_pivots=PackArray(elements),
            component_step=PackArray(elements),
            carried=PackArray(1 + count + species),
        )
