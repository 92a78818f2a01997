"""Each species by itself: molar properties, those by mode, and a reaction's Kp."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import LANES, PackArray, entry_point, load_lanes, log, splat, store_lanes
from .._constants import BAR, GAS_CONSTANT
from .._species.records import Nasa9Species, RrhoSpecies, Species
from .._species.standard import continuation, enthalpy_at_0K, ln_rotation, ln_translation
from .._variables import Floats
from .evaluate import SpeciesState, evaluate_species
from .tabulate import ThermoData, tabulate

MODES = ("translation", "rotation", "vibration", "electronic")


class Molar(NamedTuple):
    """The species' molar properties.

    T by species; h is on the formation scale.
    """

    cp: Floats  # J/(mol K)
    h: Floats  # J/mol
    s: Floats


class ByMode(NamedTuple):
    """The partition function and the properties of one species, by mode.

    T by mode. Energies count from the ground state.
    """

    ln_Q: Floats  # translation's is per particle
    e: Floats
    s: Floats
    cv: Floats


def molar_properties(species: Sequence[Species], T: Floats, p: float = BAR) -> Molar:
    """Each species' cp, h and s.

    Gases are ideal, and pure at `p`.
    """
    rows = [
        _rrho(record, T, p) if isinstance(record, RrhoSpecies) else _fitted(record, T, p)
        for record in species
    ]
    return Molar(*np.moveaxis(np.array(rows), 0, -1))


def is_outside_data(species: Species, T: Floats) -> NDArray[np.bool_]:
    return (species.temperatures[0] > T) | (species.temperatures[-1] < T)


def by_mode(species: RrhoSpecies, T: Floats, p: float) -> ByMode:
    ones = np.ones_like(T)
    ln_T = np.log(T)
    half = species.rotational_freedom / 2
    x = np.array(species.vibration) / T[:, None]
    excited = np.exp(-x)
    ground = -np.expm1(-x)
    degeneracy, energy = np.array(species.levels).T
    level = energy * species.kelvin_per_unit / T[:, None]
    weight = degeneracy * np.exp(-level)
    Q = weight.sum(axis=1)
    mean, square = ((weight * level**power).sum(axis=1) / Q for power in (1, 2))
    # Each mode's ln Q, e/RT and cv/R.
    ln_Q, e, cv = np.transpose(
        [
            [
                ln_translation(species) + 2.5 * ln_T + np.log(GAS_CONSTANT / p),
                1.5 * ones,
                1.5 * ones,
            ],
            [ln_rotation(species) + half * ln_T, half * ones, half * ones],
            [
                by_mode.sum(axis=1)
                for by_mode in (-np.log(ground), x * excited / ground, excited * (x / ground) ** 2)
            ],
            [np.log(Q), mean, square - mean**2],
        ],
        (1, 2, 0),
    )
    s = ln_Q + e + [1, 0, 0, 0]  # the particles are indistinguishable
    return ByMode(ln_Q, GAS_CONSTANT * T[:, None] * e, GAS_CONSTANT * s, GAS_CONSTANT * cv)


def _rrho(species: RrhoSpecies, T: Floats, p: float) -> list[Floats]:
    _, e, s, cv = (terms.sum(axis=1) for terms in by_mode(species, T, p))
    return [cv + GAS_CONSTANT, (enthalpy_at_0K(species) or 0.0) + e + GAS_CONSTANT * T, s]


def _fitted(species: Nasa9Species, T: Floats, p: float) -> list[Floats]:
    edges = species.temperatures
    rows = species.coefficients
    pieces = np.array([continuation(rows[0], edges[0]), *rows, continuation(rows[-1], edges[-1])])
    a = pieces[np.searchsorted(edges, T, side="right")].T
    ln_T = np.log(T)
    cp = sum(a[2 + k] * T**k for k in range(-2, 5))
    h = a[7] - a[0] / T + a[1] * ln_T + sum(a[2 + k] * T ** (k + 1) / (k + 1) for k in range(5))
    s = a[8] + a[2] * ln_T + sum(a[2 + k] * T**k / k for k in (-2, -1, 1, 2, 3, 4))
    s -= 0.0 if species.condensed else np.log(p / species.reference_pressure)
    return list(GAS_CONSTANT * np.array([cp, h, s]))


def ln_pressure_constant(
    changes: Sequence[tuple[Species, float]], T: Floats, p_ref: Floats
) -> Floats:
    """ln Kp, with partial pressures in units of `p_ref`, for given moles made of each species."""
    species = [record for record, _ in changes]
    moles = np.array([made for _, made in changes])
    ln_K = np.empty(len(T))
    work = SpeciesState.allocate(len(species))
    _ln_concentration_constant(tabulate(species), moles, np.array(T), work, PackArray(1), ln_K)
    gas_moles = sum(made for record, made in changes if not record.condensed)
    return ln_K + gas_moles * np.log(GAS_CONSTANT * T / p_ref)


@entry_point("the equilibrium constants", seconds=2)
def _ln_concentration_constant(
    thermo: ThermoData,
    moles: Floats,
    T: Floats,
    work: SpeciesState,
    staging: PackArray,
    ln_K: Floats,
) -> None:
    for first in range(0, len(T), LANES):
        temperatures = load_lanes(T, first, staging)
        evaluate_species(thermo, temperatures, log(temperatures), work)
        total = splat(0.0)
        for j in range(len(moles)):
            total -= moles[j] * work.potential[j]
        store_lanes(ln_K, first, total, staging)
