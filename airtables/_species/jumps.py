"""Where the enthalpy of one record jumps between two of its fits, as if it melted there."""

from typing import NamedTuple

from .records import Nasa9Species, Species
from .standard import fit_at

_LEAST_JUMP = 1e-3  # of RT; fits that are meant to meet differ by less


class Jump(NamedTuple):
    T: float
    enthalpy: float  # over R, in K
    entropy: float  # over R


def jumps_of(species: Species) -> list[Jump]:
    if not isinstance(species, Nasa9Species):
        return []
    fits = species.coefficients
    jumps = []
    for T, lower, upper in zip(species.temperatures[1:], fits, fits[1:], strict=False):
        _, h_below, s_below = fit_at(lower, T)
        _, h_above, s_above = fit_at(upper, T)
        if abs(h_above - h_below) > _LEAST_JUMP * T:
            jumps.append(Jump(T, h_above - h_below, s_above - s_below))
    return jumps


def latent_heats(species: Species) -> list[Jump]:
    """The jumps that are changes of phase: those of a solid or liquid that take up heat."""
    return [jump for jump in jumps_of(species) if jump.enthalpy > 0] if species.condensed else []


def without_latent_heats(species: Species) -> Species:
    """The same record with its fits moved until they meet, for a solver that adds those heats."""
    if not (heats := latent_heats(species)):
        return species
    assert isinstance(species, Nasa9Species)
    fits = []
    for T_from, (*polynomial, b1, b2) in zip(
        species.temperatures, species.coefficients, strict=False
    ):
        passed = [heat for heat in heats if T_from >= heat.T]
        b1 -= sum(heat.enthalpy for heat in passed)
        b2 -= sum(heat.entropy for heat in passed)
        fits.append((*polynomial, b1, b2))
    return species.model_copy(update={"coefficients": tuple(fits)})
