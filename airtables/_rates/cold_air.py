"""The vibration of cold N2 and O2, after ISO 9613-1.

Its two frequencies include exchange with water and between the two, which no rate by pair can
express. So that the law holds in any mixture, its terms for dry air go to the other molecule as
partner, and the water that must drain O2 is weighed against how much O2 there is. Where the model
by pairs is the faster, that takes over.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .._compiled import Pack, PackArray, exp, inline, maximum, minimum, splat, sqrt
from .._constants import ATMOSPHERE
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._thermo.samples import Conditions

_STANDARD_T = 293.15
_NITROGEN = {"N": 2}
_OXYGEN = {"O": 2}
_WATER = {"H": 2, "O": 1}
_NITROGEN_IN_AIR = 0.7812
_OXYGEN_IN_AIR = 0.2096
# The standard's vibrational temperatures, by element. They are the fundamentals, which hold an
# eighth more heat at 300 K than the harmonic constants that suit hot gas.
_FUNDAMENTALS = {"N": 3352.0, "O": 2239.1}


def as_it_vibrates(name: str, species: Species, mechanism: Mechanism) -> Species:
    """A species with the vibrational temperatures that sound uses.

    For sound. An RRHO record keeps its own temperatures, on which its heat capacity rests.
    """
    if name not in mechanism.cold_air or species.model != "nasa9":
        return species
    return species.model_copy(
        update={"vibration": tuple(_FUNDAMENTALS[key] for key in species.elements)}
    )


class ColdAir(NamedTuple):
    """The places of the species and pools in the law of cold air, (A6) in docs/theory.md.

    Each is -1 if the law does not apply to it, or the gas lacks it.
    """

    nitrogen: int  # among the molecules
    oxygen: int
    water: int  # among the species, as are the next two
    nitrogen_partner: int
    oxygen_partner: int

    @classmethod
    def of(
        cls, species: Mapping[str, Species], molecules: list[str], ruled: tuple[str, ...]
    ) -> "ColdAir":
        def place(names: list[str], formula: dict[str, int]) -> int:
            places = (
                k for k, name in enumerate(names) if name and species[name].composition == formula
            )
            return next(places, -1)

        own = [name if name in ruled else "" for name in molecules]
        partners = (place(list(species), formula) for formula in (_WATER, _NITROGEN, _OXYGEN))
        return cls(place(own, _NITROGEN), place(own, _OXYGEN), *partners)


@inline
def quicken_cold_air(
    air: ColdAir, gas: Conditions, p: Pack, x: PackArray, rates: PackArray
) -> None:
    h = 100.0 * _fraction(x, air.water)
    nitrogen = _fraction(x, air.nitrogen_partner)
    oxygen = _fraction(x, air.oxygen_partner)
    scale = p * (2.0 * math.pi / ATMOSPHERE)
    if air.oxygen >= 0:
        dry = 24.0 / _NITROGEN_IN_AIR * nitrogen
        frequency = dry + 40400.0 * h * (0.02 + h) / (0.02 + h + 0.371 / _OXYGEN_IN_AIR * oxygen)
        rates[air.oxygen] = _faster(scale * frequency, rates[air.oxygen])
    if air.nitrogen >= 0:
        root = exp((math.log(_STANDARD_T) - gas.ln_T) * (1 / 3))
        dry = 9.0 / _OXYGEN_IN_AIR * oxygen
        frequency = root * sqrt(root) * (dry + 280.0 * h * exp(4.17 * (1.0 - root)))
        rates[air.nitrogen] = _faster(scale * frequency, rates[air.nitrogen])


@inline
def _fraction(x: PackArray, species: int) -> Pack:
    return x[species] if species >= 0 else splat(0.0)


@inline
def _faster(first: Pack, second: Pack) -> Pack:
    """The fourth root of the sum of fourth powers: a maximum without a kink."""
    larger = maximum(first, second)
    ratio = minimum(first, second) / larger
    return larger * sqrt(sqrt(1.0 + ratio * ratio * ratio * ratio))
