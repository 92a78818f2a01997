"""The record of one pair's collision integrals."""

import itertools
from typing import Annotated, Any, Self

import pydantic

from .._errors import InputError
from .._input.toml import Number, Positive, Record


def _as_list(given: object) -> Any:
    return given if isinstance(given, (list, tuple)) else [given]


_Column = Annotated[tuple[Positive, ...], pydantic.BeforeValidator(_as_list)]
_SignedColumn = Annotated[tuple[Number, ...], pydantic.BeforeValidator(_as_list)]


class RotationalRelaxation(Record):
    collisions: Positive  # needed to relax the rotation, at 298 K
    well_depth: Positive  # K; it sets how that number grows with T (Parker, 1959)


class Collision(Record):
    """The collision integrals of one pair, against T.

    Each column has one value per temperature, or one for all.
    """

    pair: tuple[str, str]
    T: _Column
    omega11: _Column  # sigma^2 Omega(1,1)* in square angstroms, without pi
    omega22: _Column
    B: _SignedColumn = (1.15,)  # B* and C*; the defaults are typical of neutral pairs
    C: _Column = (0.92,)
    rotation: RotationalRelaxation | None = None

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.T or any(low >= high for low, high in itertools.pairwise(self.T)):
            raise InputError("`T` must be a rising list of temperatures")
        for name in "omega11", "omega22", "B", "C":
            if len(getattr(self, name)) not in (1, len(self.T)):
                raise InputError(f"`{name}` needs one value, or one for each of `T`")
        if min(self.B) <= 0 and max(self.C) <= 1:
            raise InputError("`B` must be positive, unless the cross-section rises with T")
        if self.rotation and self.pair[0] != self.pair[1]:
            raise InputError("`rotation` belongs to the pair of a molecule with itself")
        return self
