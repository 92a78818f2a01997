"""Turn species records into the plain arrays that the kernels read.

Both models become the same sum: a polynomial in NASA's form for each temperature range, plus
harmonic modes, plus electronic levels. A NASA-9 species has only the first. An RRHO species
has one constant-cp polynomial, for translation and rotation, and the other two.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import GAS_CONSTANT
from .._species.records import Nasa9Species, RrhoSpecies, Species
from .._species.standard import continuation, enthalpy_at_0K, ln_rotation, ln_translation

SPECIES_ROW = np.dtype(
    [
        # Half-open ranges of rows in the other arrays of ThermoData.
        ("first_piece", "u8"),
        ("end_piece", "u8"),
        ("first_mode", "u8"),
        ("end_mode", "u8"),
        ("first_level", "u8"),
        ("end_level", "u8"),
        ("molar_mass", "f8"),  # kg/mol
        ("T_min", "f8"),  # the range in which the data hold
        ("T_max", "f8"),
        ("is_condensed", "f8"),  # 1 or 0
    ]
)


class ThermoData(NamedTuple):
    """Species data with entropy at 1 mol/m3 and enthalpy on NASA's scale."""

    species: NDArray[np.void]  # of SPECIES_ROW
    pieces: NDArray[np.float64]  # rows of T_from, T_to, a1..a7, b1, b2
    modes: NDArray[np.float64]  # vibrational temperatures
    levels: NDArray[np.float64]  # rows of degeneracy over the ground level's, temperature


def tabulate(species: Sequence[Species]) -> ThermoData:
    rows: list[tuple[float, ...]] = []
    pieces: list[list[float]] = []
    modes: list[float] = []
    levels: list[tuple[float, float]] = []
    for record in species:
        first_piece = len(pieces)
        first_mode = len(modes)
        first_level = len(levels)
        if isinstance(record, Nasa9Species):
            pieces += _fitted_pieces(record)
        else:
            pieces.append(_translation_and_rotation(record))
            modes += record.vibration
            ground = record.levels[0][0]
            levels += [
                (g / ground, energy * record.kelvin_per_unit) for g, energy in record.levels[1:]
            ]
        spans = first_piece, len(pieces), first_mode, len(modes), first_level, len(levels)
        coldest = record.temperatures[0] * (1 - 1e-5 * record.condensed)  # it melts just below
        rows.append((*spans, record.kg_per_mol, coldest, record.temperatures[-1], record.condensed))
    return ThermoData(
        np.array(rows, SPECIES_ROW),
        np.array(pieces),
        np.array(modes, float),
        np.array(levels, float).reshape(-1, 2),
    )


def range_joins(species: Sequence[Species]) -> NDArray[np.float64]:
    """Temperatures at which a fit hands over to the next, and so may jump."""
    fitted = (record for record in species if isinstance(record, Nasa9Species))
    return np.array(sorted({T for record in fitted for T in record.temperatures[1:-1]}), float)


def _fitted_pieces(species: Nasa9Species) -> list[list[float]]:
    """The fits, with a constant-cp continuation at each end."""
    edges = [0.0, *species.temperatures, math.inf]
    rows = [
        continuation(species.coefficients[0], edges[1]),
        *species.coefficients,
        continuation(species.coefficients[-1], edges[-2]),
    ]
    if species.condensed:
        # It takes no volume, so e is h and cv is cp. This undoes the kernel's p v = R T.
        rows = [(*row[:2], row[2] + 1, *row[3:]) for row in rows]
    to_unit_concentration = (
        1.0 if species.condensed else math.log(species.reference_pressure / GAS_CONSTANT)
    )
    return [
        [edges[index], edges[index + 1], *row[:8], row[8] + to_unit_concentration]
        for index, row in enumerate(rows)
    ]


def _translation_and_rotation(species: RrhoSpecies) -> list[float]:
    """Sackur and Tetrode's entropy and the classical rotor, with the ground level's degeneracy."""
    cp = 2.5 + species.rotational_freedom / 2
    ln_Q = ln_translation(species) + math.log(species.levels[0][0]) + ln_rotation(species)
    enthalpy = enthalpy_at_0K(species)
    assert enthalpy is not None
    return [0.0, math.inf, 0, 0, cp, 0, 0, 0, 0, enthalpy / GAS_CONSTANT, ln_Q + cp]
