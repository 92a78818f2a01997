"""The records of a species. They are at once the TOML format and what a table stores."""

import itertools
from typing import Annotated, Any, Literal, Self

import pydantic

from .._constants import BAR, BOLTZMANN, GAS_CONSTANT, LIGHT_SPEED, PLANCK
from .._errors import InputError
from .._input.toml import NonNegative, Number, Positive, Record
from .bundled import RRHO_TEMPERATURES

ELECTRON = "E"  # the element that counts surplus electrons, as in NASA's data

_KELVIN_PER = {
    "K": 1.0,
    "J/mol": 1 / GAS_CONSTANT,
    "1/cm": 100 * PLANCK * LIGHT_SPEED / BOLTZMANN,
}


class _Species(Record):
    """What the records of both species models hold."""

    elements: dict[str, Positive] = {}
    charge: int = pydantic.Field(0, ge=-9, le=99)
    molar_mass: Positive  # g/mol
    vibration: tuple[Positive, ...] = ()  # K, a degenerate mode repeated
    source: str = ""

    @pydantic.field_validator("elements")
    @classmethod
    def _standard_symbols(cls, elements: dict[str, float]) -> dict[str, float]:
        symbols = {symbol.capitalize(): count for symbol, count in elements.items()}
        if ELECTRON in symbols:
            raise InputError("give electrons through `charge`, not as an element")
        if len(symbols) < len(elements):
            raise InputError("an element is listed twice")
        return symbols

    @pydantic.model_validator(mode="after")
    def _is_something(self) -> Self:
        if not self.elements and self.charge != -1:
            raise InputError("needs `elements`; only the electron (charge = -1) has none")
        return self

    @property
    def composition(self) -> dict[str, float]:
        """Atoms of each element, with charge counted as electrons."""
        return self.elements | ({ELECTRON: -self.charge} if self.charge else {})

    @property
    def atoms(self) -> float:
        return sum(self.elements.values())

    @property
    def kg_per_mol(self) -> float:
        return self.molar_mass / 1000


class RrhoSpecies(_Species):
    """A rigid rotor and harmonic oscillator with listed electronic levels."""

    model: Literal["rrho"] = "rrho"
    rotation: tuple[Positive, ...] = ()  # K: one for a linear molecule, three otherwise
    symmetry: Positive = 1.0
    energy_unit: Literal["K", "J/mol", "1/cm"] = "K"  # of the next two
    formation_energy: Number  # at 0 K, from the elements at 0 K
    levels: tuple[tuple[Positive, NonNegative], ...] = ((1.0, 0.0),)  # degeneracy, energy
    temperatures: tuple[Positive, Positive] = RRHO_TEMPERATURES

    @pydantic.field_validator("rotation", mode="before")
    @classmethod
    def _allow_one_number(cls, rotation: object) -> Any:
        return rotation if isinstance(rotation, (list, tuple)) else [rotation]

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        allowed = {0} if self.atoms <= 1 else {1} if self.atoms == 2 else {1, 3}
        if len(self.rotation) not in allowed:
            raise InputError(
                "`rotation` takes no temperature for an atom, one for a linear molecule "
                "and three for any other"
            )
        if self.vibration and self.atoms <= 1:
            raise InputError("an atom has no `vibration`")
        if not self.levels or self.levels[0][1] != 0:
            raise InputError("`levels` must start with the ground level, at energy 0")
        _require_rising(self.temperatures)
        return self

    @property
    def rotational_freedom(self) -> int:
        return {0: 0, 1: 2, 3: 3}[len(self.rotation)]

    @property
    def condensed(self) -> bool:
        return False

    @property
    def kelvin_per_unit(self) -> float:
        return _KELVIN_PER[self.energy_unit]


_NineCoefficients = Annotated[tuple[Number, ...], pydantic.Field(min_length=9, max_length=9)]


class Nasa9Species(_Species):
    """Nine-coefficient fits of NASA TP-2002-211556; enthalpy is zero for elements at 298 K."""

    model: Literal["nasa9"]
    temperatures: tuple[Positive, ...]  # K, the edges of the ranges
    coefficients: tuple[_NineCoefficients, ...] = pydantic.Field(min_length=1)  # a1..a7, b1, b2
    reference_pressure: Positive = BAR
    enthalpy_above_0K: Positive | None = None  # H(298.15 K) - H(0), J/mol
    linear: bool = False  # for molecules of three atoms or more
    condensed: pydantic.StrictBool = False  # a pure solid or liquid
    enthalpy_only: pydantic.StrictBool = False  # known at one temperature, with no entropy

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(self.temperatures) != len(self.coefficients) + 1:
            raise InputError("`temperatures` needs one entry more than `coefficients` has rows")
        _require_rising(self.temperatures)
        if self.condensed and self.charge:
            raise InputError("a condensed phase has no `charge`")
        return self

    @property
    def rotational_freedom(self) -> int:
        return 0 if self.atoms <= 1 else 2 if self.atoms == 2 or self.linear else 3


class Structure(Record):
    """What a record adds to a species that other data define."""

    vibration: tuple[Positive, ...]
    linear: pydantic.StrictBool | None = None
    source: str = ""

    def added_to(self, species: "Species") -> "Species":
        if species.atoms < 2:
            raise InputError("an atom has no `vibration`")
        if self.linear is None:
            return species.model_copy(update={"vibration": self.vibration})
        if isinstance(species, RrhoSpecies):
            raise InputError("`linear` is not used, since a rigid rotor has its `rotation`")
        return species.model_copy(update={"vibration": self.vibration, "linear": self.linear})


def _require_rising(temperatures: tuple[float, ...]) -> None:
    if any(low >= high for low, high in itertools.pairwise(temperatures)):
        raise InputError(f"temperature ranges must rise, not run {list(temperatures)}")


def _model_tag(species: object) -> str:
    if isinstance(species, dict):
        return f"<{species.get('model', 'rrho')}>"
    return f"<{getattr(species, 'model', 'rrho')}>"


Species = Annotated[
    Annotated[RrhoSpecies, pydantic.Tag("<rrho>")]
    | Annotated[Nasa9Species, pydantic.Tag("<nasa9>")],
    pydantic.Discriminator(
        _model_tag,
        custom_error_type="unknown_model",
        custom_error_message='`model` should be "rrho" or "nasa9"',
    ),
]
