"""The records of the forces between molecules: for a dense gas, and for transport."""

import itertools
import math
from typing import Self

import pydantic

from .._constants import AVOGADRO
from .._errors import InputError
from .._input.limits import T_HIGHEST
from .._input.toml import NonNegative, Positive, Record
from .records import Species

_POLARIZABILITY = 0.045  # times the diameter cubed; within a fifth for N2, O2, Ar and CO2


class Virial(Record):
    """The exp-6 potential of exponent 13 that gives a neutral species its virial coefficients."""

    well_depth: Positive = pydantic.Field(le=1e4)  # K
    diameter: Positive = pydantic.Field(le=100)  # angstroms, at the bottom of the well
    # K. A polar molecule's well stands for its dipole too, which other molecules do not feel.
    nonpolar_depth: Positive | None = None
    # Points of (K, Pa) over the solid and the liquid, the last of them the critical point.
    vapour_pressure: tuple[tuple[Positive, Positive], ...] = ()
    # Below this T, in K, the potential holds only while -B c is under that limit.
    cold_limit: tuple[Positive, Positive] | None = None
    densest: Positive | None = None  # kg/m3; the potential holds for the pure gas up to this
    # What density adds to viscosity and to conductivity, over what corresponding states give.
    dense_transport: tuple[NonNegative, NonNegative] = (1.0, 1.0)
    estimated: pydantic.StrictBool = False

    @pydantic.model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if self.nonpolar_depth and self.nonpolar_depth > self.well_depth:
            raise InputError("`nonpolar_depth` cannot exceed `well_depth`")
        steps = list(itertools.pairwise(self.vapour_pressure))
        if self.vapour_pressure and not (
            steps and all(a[0] < b[0] and a[1] < b[1] for a, b in steps)
        ):
            raise InputError("`vapour_pressure` needs two or more [K, Pa], rising in both")
        return self

    @property
    def volume(self) -> float:
        """b, in m3/mol."""
        return 2 * math.pi / 3 * AVOGADRO * (1e-10 * self.diameter) ** 3


class Collider(Record):
    """What models need of a species in the pairs for which no integrals are listed."""

    well_depth: Positive | None = pydantic.Field(None, le=1e4)  # K, of a Lennard-Jones potential
    diameter: Positive | None = pydantic.Field(None, le=100)  # angstroms, where that is zero
    polarizability: NonNegative = 0.0  # cubic angstroms
    dipole: NonNegative = 0.0  # debye
    rotational_collisions: NonNegative = 0.0  # needed to relax the rotation, at 298 K
    # K. Between like polar molecules, rotational energy diffuses 1 + (this/T)^1.5 times as slowly.
    resonance: NonNegative = 0.0
    estimated: pydantic.StrictBool = False

    @pydantic.model_validator(mode="after")
    def _is_a_potential(self) -> Self:
        if (self.well_depth is None) != (self.diameter is None):
            raise InputError("give both `well_depth` and `diameter`, or neither")
        return self

    def over(self, other: "Collider | None") -> "Collider":
        """This one, keeping the other's `resonance` unless it gives one: most formats cannot."""
        if other is None or "resonance" in self.model_fields_set:
            return self
        return self.model_copy(update={"resonance": other.resonance})

    @property
    def well(self) -> tuple[float, float]:
        """The depth and the diameter, of a collider that is known to have them."""
        assert self.well_depth is not None
        assert self.diameter is not None
        return self.well_depth, self.diameter


def completed_collider(species: Species, known: Collider | None) -> Collider:
    """A collider with estimates for what is not known. Only a guessed well is `estimated`."""
    guess = estimated_collider(species)
    if known is None:
        return guess
    if known.diameter is None:
        well = {"well_depth": guess.well_depth, "diameter": guess.diameter, "estimated": True}
        known = known.model_copy(update=well)
    polarizability = known.polarizability or _POLARIZABILITY * known.well[1] ** 3
    return known.model_copy(update={"polarizability": polarizability})


def estimated_collider(species: Species) -> Collider:
    """Estimate a collider from the molecule's mass and its number of atoms alone.

    The powers were fitted to 71 of Svehla's potentials (NASA TR R-132), which scatter about them
    by 9% in diameter and by a factor of 1.7 in depth.
    """
    mass = species.molar_mass
    atoms = species.atoms
    diameter = 1.953 * mass**0.135 * atoms**0.163
    return Collider(
        well_depth=32.4 * mass**0.426 * atoms**0.291,
        diameter=diameter,
        polarizability=_POLARIZABILITY * diameter**3,
        estimated=True,
    )


def estimated_virial(species: Species, collider: Collider | None) -> Virial:
    """The well of the species' Lennard-Jones potential, itself estimated if need be."""
    depth, diameter = completed_collider(species, collider).well
    return Virial(
        well_depth=min(depth, 1e4),
        diameter=min(2 ** (1 / 6) * diameter, 100),
        cold_limit=(T_HIGHEST, 0.05),
        estimated=True,
    )
