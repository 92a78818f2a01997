"""Two mixtures, such as a fuel and an oxidiser, and their blends."""

from collections.abc import Mapping

import numpy as np

from .._errors import InputError, listing
from .._input.arguments import checked_ratio
from .._input.toml import NonNegative, Record
from .._species.identity import counterparts
from .._species.records import Species
from .._variables import Floats
from .mixture import LEAST_FRACTION, Ingredient

# The oxidation state of each element when fully burnt, as in NASA RP-1311.
_BY_VALENCE = {
    -2: "O",
    -1: "F Cl Br I",
    0: "N He Ne Ar Kr Xe Rn",
    1: "H D Li Na K Rb Cs Ag",
    2: "Be Mg Ca Sr Ba Mn Co Ni Cu Zn Cd Hg Pb",
    3: "B Al Sc Cr Fe Ga In",
    4: "C Si S Ti Ge Zr Sn Th U",
    5: "P V Nb Ta",
    6: "Mo W",
}
_VALENCES = {element: n for n, elements in _BY_VALENCE.items() for element in elements.split()}


class Streams(Record):
    """Two mixtures that are blended, such as a fuel and an oxidiser.

    A substance that both hold has one name.
    """

    base: dict[str, Ingredient]  # the oxidiser, or the mixture before its admixture
    added: dict[str, Ingredient]  # the fuel, or the admixture
    is_fuel: bool
    mixture_fraction: NonNegative = 0.0  # the gas's own

    @classmethod
    def of(
        cls, base: Mapping[str, Ingredient], added: Mapping[str, Ingredient], is_fuel: bool
    ) -> "Streams":
        first, second = (added, base) if is_fuel else (base, added)
        twins = counterparts(*map(_species_of, (second, first)))
        second = {twins.get(name, name): record for name, record in second.items()}
        base, added = (second, first) if is_fuel else (first, second)
        return cls(base=dict(base), added=dict(added), is_fuel=is_fuel)

    @property
    def ingredients(self) -> dict[str, Species]:
        first, second = (self.added, self.base) if self.is_fuel else (self.base, self.added)
        return _species_of(first) | _species_of(second) | _species_of(first)

    def blend(self, key: str, values: Floats) -> tuple[Floats, Floats]:
        """Moles by ingredient and state, and the mixture fractions, for one of the RATIOS."""
        if key == "mixture_fraction":
            added = values
            base = 1 - values
        elif key == "of_ratio":
            added = np.ones_like(values)
            base = values
        else:
            added = values
            base = np.full_like(values, self._stoichiometric_ratio())
        shares = np.array([added, base]) / (added + base)
        shares[shares < LEAST_FRACTION] = 0.0
        per_kg = [
            [
                side[name].fraction / _mass(side) if name in side else 0.0
                for name in self.ingredients
            ]
            for side in (self.added, self.base)
        ]
        return np.einsum("si,sj->ij", per_kg, shares), shares[0]

    def fixed_at(self, key: str, value: object) -> tuple["Streams", dict[str, Ingredient]]:
        """The streams with a blend of their own, and that mixture."""
        values = checked_ratio(key, value)
        if values.size != 1:
            raise InputError(f"{key}: expected one number; give arrays in the call that solves")
        moles, (fraction,) = self.blend(key, values.ravel())
        mixture = {
            name: Ingredient(species=ingredient, fraction=n / moles.sum())
            for (name, ingredient), (n,) in zip(self.ingredients.items(), moles, strict=True)
            if n > 0
        }
        return self.model_copy(update={"mixture_fraction": float(fraction)}), mixture

    def stoichiometric(self, key: str) -> float | None:
        """One of the RATIOS, at the blend that can burn completely, if there is one."""
        sides = self.added, self.base
        if any(_unknown_valences(side) for side in sides):
            return None
        added, base = (_valence(side) / _mass(side) for side in sides)
        if not added * base < 0:
            return None
        ratios = {"phi": 1.0, "of_ratio": -added / base, "mixture_fraction": base / (base - added)}
        return ratios[key]

    @property
    def are_swapped(self) -> bool:
        """Whether the two can burn, but with the fuel as the oxidiser."""
        return self.stoichiometric("phi") is not None and _valence(self.added) < 0

    def _stoichiometric_ratio(self) -> float:
        """The mass of oxidiser that burns a unit mass of fuel."""
        wanted = _valence(self.added)
        offered = -_valence(self.base)
        if wanted <= 0 or offered <= 0:
            fault = "the fuel has nothing to burn" if wanted <= 0 else "the oxidizer cannot burn it"
            raise InputError(f"phi: {fault}; swap the two, or give `of_ratio`")
        return wanted / offered * _mass(self.base) / _mass(self.added)


def _species_of(mixture: Mapping[str, Ingredient]) -> dict[str, Species]:
    return {name: ingredient.species for name, ingredient in mixture.items()}


def _mass(mixture: Mapping[str, Ingredient]) -> float:
    return sum(
        ingredient.fraction * ingredient.species.molar_mass for ingredient in mixture.values()
    )


def _unknown_valences(mixture: Mapping[str, Ingredient]) -> set[str]:
    return {
        name for ingredient in mixture.values() for name in ingredient.species.elements
    } - _VALENCES.keys()


def _valence(mixture: Mapping[str, Ingredient]) -> float:
    if unknown := _unknown_valences(mixture):
        raise InputError(
            f"phi: the valence of {listing(sorted(unknown))} is not known; give `of_ratio`"
        )
    return sum(
        _VALENCES[element] * ingredient.fraction * n
        for ingredient in mixture.values()
        for element, n in ingredient.species.elements.items()
    )
