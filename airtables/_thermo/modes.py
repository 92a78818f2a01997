"""Each species' rigid heat capacity and harmonic modes, as plain arrays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._species.records import Species


class Vibration(NamedTuple):
    rigid: NDArray[np.float64]  # cv/R of translation and rotation
    unlisted: NDArray[np.float64]  # inf where modes are unknown: all internal energy is vibration
    first_mode: NDArray[np.int64]  # per species, and one more to end the last
    modes: NDArray[np.float64]  # K
    electronic_follows: bool

    @classmethod
    def of(cls, species: Sequence[Species], electronic_follows: bool) -> "Vibration":
        return cls(
            rigid=np.array([1.5 + record.rotational_freedom / 2 for record in species]),
            unlisted=np.array([math.inf if lacks_modes(record) else 0.0 for record in species]),
            first_mode=np.cumsum(
                [0, *(len(record.vibration) for record in species)], dtype=np.int64
            ),
            modes=np.array([theta for record in species for theta in record.vibration], float),
            electronic_follows=electronic_follows,
        )


def lacks_modes(species: Species) -> bool:
    """Whether a molecule's vibrational temperatures are unknown.

    A fitted molecule whose vibration is unknown. An RRHO molecule without modes is rigid.
    """
    return species.model == "nasa9" and species.atoms > 1 and not species.vibration
