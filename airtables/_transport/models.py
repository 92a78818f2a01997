"""Cross-sections of the pairs that have no listed integrals, from what is known of each species.

Each function gives sigma^2 Omega* of (1,1), (2,2), (1,2) and (1,3), in square angstroms.
"""

import math

import numpy as np

from .._constants import BOLTZMANN, ELEMENTARY_CHARGE, VACUUM_PERMITTIVITY
from .._species.potentials import Collider
from .._variables import Floats

_CHARGE_SQUARED = (
    ELEMENTARY_CHARGE**2 / (4 * math.pi * VACUUM_PERMITTIVITY * BOLTZMANN) * 1e10
)  # K A
_DEBYE = 0.2081943  # electron charges times angstroms
_BOHR = 0.529177  # angstroms


def lennard_jones(first: Collider, second: Collider, T: Floats) -> list[Floats]:
    """The fits of Neufeld, Janzen and Aziz (1972), with Brokaw's (1969) term for two dipoles."""
    depth, diameter = first.well
    other_depth, other_diameter = second.well
    depth = math.sqrt(depth * other_depth)
    diameter = (diameter + other_diameter) / 2
    if bool(first.dipole) != bool(second.dipole):
        induced = _induction(*((first, second) if first.dipole else (second, first)))
        depth = depth * induced**2
        diameter = diameter * induced ** (-1 / 6)
    dipoles = first.dipole * second.dipole * _DEBYE**2 * _CHARGE_SQUARED / (depth * diameter**3)
    t = T / depth
    # The last factor brings that term to Monchick and Mason's tables for a dipole like water's.
    polar = 0.25 * dipoles**2 / t * 1.3 * np.exp(-0.25 * np.log(t / 1.6) ** 2)
    omega11 = 1.06036 * t**-0.1561 + 0.193 * np.exp(-0.47635 * t) + 0.19 * polar
    omega11 += 1.03587 * np.exp(-1.52996 * t) + 1.76474 * np.exp(-3.89411 * t)
    omega22 = 1.16145 * t**-0.14874 + 0.52487 * np.exp(-0.7732 * t) + 0.2 * polar
    omega22 += 2.16178 * np.exp(-2.43787 * t)
    # Omega(l,s+1) = Omega(l,s) + (d Omega(l,s)/d ln T)/(s + 2)
    omega12 = omega11 + np.gradient(omega11, np.log(T)) / 3
    omega13 = omega12 + np.gradient(omega12, np.log(T)) / 4
    if bool(first.dipole) != bool(second.dipole):
        # The mean diameter of the like pairs, which Wilke's rule for the viscosity implies too.
        mean = (
            sum(np.sqrt(lennard_jones(collider, collider, T)[1]) for collider in (first, second))
            / 2
        )
        omega22 = (mean / diameter) ** 2
    return [diameter**2 * omega for omega in (omega11, omega22, omega12, omega13)]


def _induction(polar: Collider, other: Collider) -> float:
    """How a dipole deepens the well (Hirschfelder, Curtiss and Bird, 1954, section 8.6)."""
    depth, diameter = polar.well
    other_depth, other_diameter = other.well
    dipole = (polar.dipole * _DEBYE) ** 2 * _CHARGE_SQUARED / (depth * diameter**3)
    softness = other.polarizability / other_diameter**3
    return 1 + 0.25 * softness * dipole * math.sqrt(depth / other_depth)


def langevin(neutral: Collider, charge: float, T: Floats) -> list[Floats]:
    """An ion and the dipole that it induces, with the factors of Bruno et al. (2010)."""
    omega11 = 424.443 * abs(charge) * np.sqrt(neutral.polarizability / T)
    return [omega11, 0.871 * omega11, 5 / 6 * omega11, 35 / 48 * omega11]


def with_electron(neutral: Collider, T: Floats) -> list[Floats]:
    """A rigid sphere, and a point dipole in Born's approximation (Altshuler, 1957)."""
    sphere = (neutral.well[1] / 2) ** 2
    dipole = 4 / 3 * (neutral.dipole * _DEBYE) ** 2 * _CHARGE_SQUARED / (_BOHR * T)
    return [sphere + dipole / order for order in (2, 3, 3, 4)]
