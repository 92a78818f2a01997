"""A species' properties in plain Python, for what is worked out once and not per state."""

import math
from collections.abc import Sequence

from .._constants import AVOGADRO, BAR, BOLTZMANN, GAS_CONSTANT, PLANCK, ROOM_TEMPERATURE
from .bundled import element_enthalpy
from .records import Nasa9Species, RrhoSpecies, Species


def fit_at(a: Sequence[float], T: float) -> tuple[float, float, float]:
    """cp, h and s of one NASA-9 fit, each over R."""
    ln_T = math.log(T)
    powers = range(1, 5)
    cp = sum(a[2 + k] * T**k for k in range(-2, 5))
    h = -a[0] / T + a[1] * ln_T + a[2] * T + sum(a[2 + k] * T ** (k + 1) / (k + 1) for k in powers)
    s = -a[0] / T**2 / 2 - a[1] / T + a[2] * ln_T + sum(a[2 + k] * T**k / k for k in powers)
    return cp, h + a[7], s + a[8]


def continuation(row: Sequence[float], T: float) -> tuple[float, ...]:
    """The fit that goes on from T at constant cp."""
    cp, h, s = fit_at(row, T)
    return (0, 0, cp, 0, 0, 0, 0, h - cp * T, s - cp * math.log(T))


def fit_covering(species: Nasa9Species, T: float) -> Sequence[float]:
    edges = species.temperatures
    rows = species.coefficients
    if edges[0] > T:
        return continuation(rows[0], edges[0])
    within = (row for row, end in zip(rows, edges[1:], strict=True) if end > T)
    return next(within, None) or continuation(rows[-1], edges[-1])


def enthalpy_at_0K(species: Species) -> float | None:
    """J/mol on NASA's scale, or None where the data do not tell."""
    if isinstance(species, RrhoSpecies):
        elements = sum(element_enthalpy(name) * n for name, n in species.composition.items())
        return GAS_CONSTANT * species.formation_energy * species.kelvin_per_unit - elements
    if species.enthalpy_above_0K is None and species.condensed:
        # The energy zero is only a constant, and a solid holds little heat: its coldest will do.
        return GAS_CONSTANT * fit_at(species.coefficients[0], species.temperatures[0])[1]
    if species.enthalpy_above_0K is None:
        return None
    room = fit_at(fit_covering(species, ROOM_TEMPERATURE), ROOM_TEMPERATURE)[1]
    return GAS_CONSTANT * room - species.enthalpy_above_0K


def ln_translation(species: Species) -> float:
    """ln of Sackur and Tetrode's partition function per particle, at 1 K and 1 mol/m3."""
    mass = species.kg_per_mol / AVOGADRO
    return 1.5 * math.log(2 * math.pi * mass * BOLTZMANN / PLANCK**2) - math.log(AVOGADRO)


def ln_rotation(species: RrhoSpecies) -> float:
    """ln of the classical rotor's partition function at 1 K."""
    if len(species.rotation) == 1:
        return -math.log(species.symmetry * species.rotation[0])
    if species.rotation:
        return math.log(math.sqrt(math.pi / math.prod(species.rotation)) / species.symmetry)
    return 0.0


def translational_entropy(species: Species, T: float) -> float:
    """s/R at 1 bar: the least that any gas of this mass has."""
    return ln_translation(species) + 2.5 * math.log(T) + 2.5 + math.log(GAS_CONSTANT / BAR)


def standard_state(species: Species, T: float = ROOM_TEMPERATURE) -> tuple[float, float]:
    """h/R in K on NASA's scale, and s/R at 1 bar."""
    if isinstance(species, Nasa9Species):
        _, h, s = fit_at(fit_covering(species, T), T)
        return h, s + math.log(species.reference_pressure / BAR)
    levels = [(g, energy * species.kelvin_per_unit / T) for g, energy in species.levels]
    Q = sum(g * math.exp(-x) for g, x in levels)
    energy = sum(g * x * math.exp(-x) for g, x in levels) / Q + species.rotational_freedom / 2
    ln_Q = math.log(Q) + ln_rotation(species) + species.rotational_freedom / 2 * math.log(T)
    for x in (theta / T for theta in species.vibration):
        energy -= x * math.exp(-x) / math.expm1(-x)
        ln_Q -= math.log(-math.expm1(-x))
    h = (enthalpy_at_0K(species) or 0.0) / GAS_CONSTANT + (2.5 + energy) * T
    return h, translational_entropy(species, T) + ln_Q + energy
