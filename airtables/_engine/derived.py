"""The variables that follow from the solver's by arithmetic."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .._constants import AVOGADRO, GAS_CONSTANT
from .._species.records import Species
from .._thermo.standard_states import molar_properties
from .._variables import Fields

_INPUTS = {
    "g": ("h", "T", "s"),
    "concentration": ("Y", "rho"),
    "electron_density": ("Y", "rho"),
    "chemical_potential": ("T",),
}
_LN_ABSENT = -690.0  # stands for ln 0 in the potential of a species that cannot exist


def inputs_of_derived(fields: Collection[str]) -> Iterator[str]:
    for name in fields:
        yield from _INPUTS.get(name, ())


def derive(
    fields: Collection[str], known: Fields, species: Sequence[Species], possible: NDArray[np.uint64]
) -> Fields:
    """`known` holds the inputs, which broadcast together."""
    found = {}
    if "g" in fields:
        found["g"] = known["h"] - known["T"] * known["s"]
    if "concentration" in fields or "electron_density" in fields:
        masses = np.array([one.kg_per_mol for one in species])
        found["concentration"] = known["Y"] * known["rho"][..., None] / masses
        found["electron_density"] = found["concentration"] @ [
            AVOGADRO * (not one.elements) for one in species
        ]
    if "chemical_potential" in fields:
        # The solver's are what the elements would pay, and an absent species costs more.
        potential = known["chemical_potential"]
        T = np.broadcast_to(known["T"], potential.shape[:-1])
        for j, one in enumerate(species):
            if one.condensed or j not in possible:
                _, h, s = (part.reshape(T.shape) for part in molar_properties([one], T.ravel()))
                potential[..., j] = h - T * (
                    s - (0 if one.condensed else GAS_CONSTANT * _LN_ABSENT)
                )
    return found
