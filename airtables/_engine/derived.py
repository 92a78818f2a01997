"""The variables that follow from the solver's by arithmetic."""

import zlib
from collections.abc import Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from .._constants import AVOGADRO, GAS_CONSTANT
from .._species.jumps import latent_heats
from .._species.records import Species
from .._thermo.standard_states import molar_properties
from .._variables import Fields, Floats

_INPUTS = {
    "g": ("h", "T", "s"),
    "concentration": ("Y", "rho"),
    "electron_density": ("Y", "rho"),
    "chemical_potential": ("T",),
    "phase_set": ("X", "T"),
}
_LEAST_PHASE = 1e-9  # mole fraction; less leaves no mark on the state
_LN_ABSENT = -690.0  # stands for ln 0 in the potential of a species that cannot exist


def inputs_of_derived(fields: Collection[str]) -> Iterator[str]:
    for name in fields:
        yield from _INPUTS.get(name, ())


def _phase_label(name: str) -> int:
    """The number that stands for a phase in `phase_set`.

    Small enough for a sum of them to be exact in single precision.
    """
    return 1 + zlib.crc32(name.encode()) % 2**19


def _phase_set(named: Mapping[str, Species], X: Floats, T: Floats) -> Floats:
    """A number that changes wherever a phase comes or goes, or changes within its record."""
    columns = [j for j, species in enumerate(named.values()) if species.condensed]
    names = [name for name, species in named.items() if species.condensed]
    is_present = X.take(columns, axis=-1) > _LEAST_PHASE  # the gases' columns are most of X
    phase_set = np.zeros(X.shape[:-1])
    for j, name in enumerate(names):
        label = _phase_label(name) + sum(
            _phase_label(f"{name} {heat.T}") * (T >= heat.T) for heat in latent_heats(named[name])
        )
        np.add(phase_set, label, out=phase_set, where=is_present[..., j])
    return phase_set


def derive(
    fields: Collection[str],
    known: Fields,
    named: Mapping[str, Species],
    possible: NDArray[np.uint64],
) -> Fields:
    """Compute the variables that follow from the solver's by arithmetic.

    `known` holds the inputs, which broadcast together.
    """
    derived = {}
    species = list(named.values())
    if "phase_set" in fields:
        derived["phase_set"] = _phase_set(named, known["X"], known["T"])
    if "g" in fields:
        derived["g"] = known["h"] - known["T"] * known["s"]
    if "concentration" in fields or "electron_density" in fields:
        masses = np.array([record.kg_per_mol for record in species])
        derived["concentration"] = known["Y"] * known["rho"][..., None] / masses
        derived["electron_density"] = derived["concentration"] @ [
            AVOGADRO * (not record.elements) for record in species
        ]
    if "chemical_potential" in fields:
        # The solver's are what the elements would pay, and an absent species costs more.
        potential = known["chemical_potential"]
        T = np.broadcast_to(known["T"], potential.shape[:-1])
        for j, record in enumerate(species):
            if record.condensed or j not in possible:
                _, h, s = (part.reshape(T.shape) for part in molar_properties([record], T.ravel()))
                potential[..., j] = h - T * (
                    s - (0 if record.condensed else GAS_CONSTANT * _LN_ABSENT)
                )
    return derived
