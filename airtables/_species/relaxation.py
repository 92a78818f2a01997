"""The records of vibrational relaxation times."""

import math
from typing import Annotated

import pydantic

from .._constants import ATMOSPHERE
from .._input.toml import Number, Positive, Record
from .records import Species


class RelaxationTime(Record):
    """A relaxation time in Camac's form: p tau = exp(A T^-1/3) / B."""

    A: Number  # K^(1/3)
    B: Positive  # 1/(Pa s)
    estimated: pydantic.StrictBool = False

    @property
    def exponents(self) -> tuple[float, float]:
        """Those of p tau = exp(first T^-1/3 - second), in Pa s."""
        return self.A, math.log(self.B)


class ParkTime(Record):
    """A relaxation time in Park's form: p tau = exp[a (T^-1/3 - b) - 18.42] atm s."""

    a: Number
    b: Number
    estimated: pydantic.StrictBool = False

    @property
    def exponents(self) -> tuple[float, float]:
        return self.a, self.a * self.b + 18.42 - math.log(ATMOSPHERE)


def _form(time: object) -> str:
    is_plain = "A" in time or "B" in time if isinstance(time, dict) else hasattr(time, "A")
    return "<plain>" if is_plain else "<park>"


PairTime = Annotated[
    Annotated[ParkTime, pydantic.Tag("<park>")]
    | Annotated[RelaxationTime, pydantic.Tag("<plain>")],
    pydantic.Discriminator(_form),
]


def millikan_white(molecule: Species, partner: Species) -> ParkTime:
    """Their correlation of 1963, on the lowest mode, through which the others are fed.

    It was made for diatomic molecules, and can be a thousand times too slow for others.
    """
    reduced_mass = 1 / (1 / molecule.molar_mass + 1 / partner.molar_mass)
    a = 1.16e-3 * math.sqrt(reduced_mass) * min(molecule.vibration) ** (4 / 3)
    return ParkTime(a=a, b=0.015 * reduced_mass**0.25, estimated=molecule.atoms > 2)
