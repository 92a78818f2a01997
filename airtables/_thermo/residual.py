"""A real gas's residual Helmholtz energy F = A/RT per kg, as a function of a few sums and v.

Each sum is S_k = sum_j w_jk(T) n_j, so species j has the residual potential sum_k w_jk dF/dS_k.

The second virial coefficient of a pair is van der Waals's mean of repulsions less a product of
attractions, B_ij = (R_i + R_j)/2 - alpha_i alpha_j - delta_i delta_j, where only a polar molecule
has a delta. R_i is whatever gives a pure gas its own B_ii. Summed over all pairs, that needs only

    N B = S_repulsion - (S_attraction^2 + S_dipoles^2)/N
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import Pack, PackArray, inline, kernel, maximum, splat, sqrt
from .._constants import GAS_CONSTANT
from .._species.potentials import Virial
from .._species.records import Species
from .debye import SCREENING, debye_energy
from .virial import (
    Curve,
    attraction,
    dipole_strength,
    reduced_coefficients,
    virial_energy,
)

# The sums, with the weights 1, the screening by a charge, b^(2/3) G*, R, alpha and delta.
PARTICLES, CHARGES, TRIPLES, REPULSION, ATTRACTION, DIPOLES = range(6)
MOST_SUMS = 6

VOLUME_UNIT = 1e-4  # m3/mol; it keeps the weights near 1
_LEAST_SUM = 1e-100

NEUTRAL_ROW = np.dtype(
    [
        ("root_depth", "f8"),  # the fourth root of eps/k
        ("root_nonpolar_depth", "f8"),
        ("pair_volume", "f8"),  # b
        ("root_volume", "f8"),
        ("triple_volume", "f8"),  # b^(2/3)
        ("dipole", "f8"),  # delta T^(3/4)
        ("T_cold", "f8"),
        ("cold_limit", "f8"),
        ("least_volume", "f8"),  # m3/mol, at `Virial.densest`
        ("T_critical", "f8"),
        ("first_line", "u8"),  # a half-open range of `Residual.vapour`
        ("end_line", "u8"),
    ]
)


class Residual(NamedTuple):
    sums: int  # how many are in use: a gas without polar molecules does without the last
    spans: NDArray[np.int64]  # for each species, the half-open range of sums that it is in
    uncharged: NDArray[np.uint64]
    neutrals: NDArray[np.void]  # a NEUTRAL_ROW for each of those
    ions: NDArray[np.uint64]  # the electron included
    screening: NDArray[np.float64]  # of each of `ions`, times T
    vapour: NDArray[np.float64]  # rows of (a, b): ln(vapour pressure/R) is the least a - b/T
    T_critical: float  # the highest


class Weights(NamedTuple):
    """Species by sum, with their derivatives in ln T. Those that do not apply stay zero."""

    value: PackArray
    slope: PackArray
    curvature: PackArray

    @classmethod
    def allocate(cls, species: int) -> "Weights":
        return cls(*(PackArray(species, MOST_SUMS) for _ in cls._fields))


class Energy(NamedTuple):
    """The derivatives of F in the sums."""

    gradient: PackArray
    hessian: PackArray
    x_by_sum: PackArray  # the derivatives of `Surface`'s two variables
    L_by_sum: PackArray

    @classmethod
    def allocate(cls) -> "Energy":
        return cls(*(PackArray(MOST_SUMS, columns) for columns in (1, MOST_SUMS, 1, 1)))


def tabulate_residual(species: Sequence[Species], virials: Sequence[Virial | None]) -> Residual:
    rows: list[tuple[float, ...]] = []
    lines: list[tuple[float, float]] = []
    # Where the solver has a vapour's condensed phase, there is no dew to warn of.
    condensing = [record.elements for record in species if record.condensed]
    for record, virial in zip(species, virials, strict=True):
        if virial:
            points = virial.vapour_pressure or _corresponding_states(virial)
            first = len(lines)
            for (T, p), (T_next, p_next) in itertools.pairwise(points):
                slope = math.log(p_next / p) / (1 / T - 1 / T_next)
                lines.append((math.log(p / GAS_CONSTANT) + slope / T, slope))
            b = virial.volume / VOLUME_UNIT
            depths = virial.well_depth, virial.nonpolar_depth or virial.well_depth
            dipole = math.sqrt(b) * dipole_strength(*depths)
            sizes = *(depth**0.25 for depth in depths), b, math.sqrt(b), b ** (2 / 3), dipole
            cold = virial.cold_limit or (0.0, 1.0)
            critical = 0.0 if record.elements in condensing else points[-1][0]
            least_volume = record.kg_per_mol / (virial.densest or math.inf)
            rows.append((*sizes, *cold, least_volume, critical, first, len(lines)))
    ions = [j for j, record in enumerate(species) if record.charge]
    neutrals = np.array(rows, NEUTRAL_ROW)
    sums = MOST_SUMS if neutrals["dipole"].any() else DIPOLES
    spans = [
        (TRIPLES, sums) if virial else (CHARGES, CHARGES + bool(record.charge))
        for record, virial in zip(species, virials, strict=True)
    ]
    return Residual(
        sums,
        np.array(spans, np.int64),
        np.array([j for j, virial in enumerate(virials) if virial], np.uint64),
        neutrals,
        np.array(ions, np.uint64),
        np.array([SCREENING * species[j].charge ** 2 for j in ions], float),
        np.array(lines, float).reshape(-1, 2),
        float(neutrals["T_critical"].max(initial=0.0)),
    )


def _corresponding_states(virial: Virial) -> tuple[tuple[float, float], ...]:
    """Nitrogen's vapour pressure, scaled by the potential: a solid, triple and critical point."""
    T = 1.35 * virial.well_depth
    p = 0.43 * GAS_CONSTANT * virial.well_depth / virial.volume
    return (0.4 * T, 1.2e-4 * p), (0.5 * T, 3.7e-3 * p), (T, p)


@kernel
def weigh(residual: Residual, T: Pack, weights: Weights) -> None:
    inverse_T = 1.0 / T
    root = sqrt(sqrt(inverse_T))
    falling = Curve(root * root * root, -0.75 * root * root * root, 0.5625 * root * root * root)
    for index in range(len(residual.neutrals)):
        row = residual.neutrals[index]
        j = residual.uncharged[index]
        b = row.pair_volume
        second, third = reduced_coefficients(row.root_depth * root)
        _set(weights, j, TRIPLES, _scaled(row.triple_volume, third))
        alpha = _scaled(row.root_volume, attraction(row.root_nonpolar_depth * root))
        repulsion = _plus_square(_scaled(b, second), alpha)
        _set(weights, j, ATTRACTION, alpha)
        if row.dipole:
            delta = _scaled(row.dipole, falling)
            repulsion = _plus_square(repulsion, delta)
            _set(weights, j, DIPOLES, delta)
        _set(weights, j, REPULSION, repulsion)
    for index in range(len(residual.ions)):
        j = residual.ions[index]
        weight = residual.screening[index] * inverse_T
        weights.value[j, CHARGES] = weights.curvature[j, CHARGES] = weight
        weights.slope[j, CHARGES] = -weight


@inline
def _set(weights: Weights, j: int, k: int, weight: Curve) -> None:
    weights.value[j, k], weights.slope[j, k], weights.curvature[j, k] = weight


@inline
def _scaled(size: float, shape: Curve) -> Curve:
    return Curve(size * shape.value, size * shape.slope, size * shape.curvature)


@inline
def _plus_square(total: Curve, root: Curve) -> Curve:
    return Curve(
        total.value + root.value * root.value,
        total.slope + 2.0 * root.value * root.slope,
        total.curvature + 2.0 * (root.value * root.curvature + root.slope * root.slope),
    )


@kernel
def packing_of(sums: PackArray, rho: Pack) -> Pack:
    """c sqrt(C)."""
    triples = maximum(sums[TRIPLES], _LEAST_SUM)
    return maximum(triples * sqrt(triples / sums[PARTICLES]) * (rho * VOLUME_UNIT), _LEAST_SUM)


@kernel
def pairs_of(residual: Residual, sums: PackArray, rho: Pack) -> Pack:
    """B c."""
    attraction = splat(0.0)
    for k in range(ATTRACTION, residual.sums):
        attraction += sums[k] * sums[k]
    return (sums[REPULSION] - attraction / sums[PARTICLES]) * (rho * VOLUME_UNIT)


@kernel
def residual_energy(residual: Residual, sums: PackArray, rho: Pack, out: Energy) -> Pack:
    """Fill `out` from equation (R1), and return the residual p v/RT in mol/kg.

    The neutrals' part is F = N f(x, L), with x = B c and L = 1.5 ln(triples) - 0.5 ln N + ln rho.
    """
    N = sums[PARTICLES]
    crowding = rho * VOLUME_UNIT
    count = residual.sums
    per_particle = 1.0 / N
    per_triple = 1.5 / maximum(sums[TRIPLES], _LEAST_SUM)
    x = pairs_of(residual, sums, rho)
    f = virial_energy(x, packing_of(sums, rho))
    gradient = out.gradient
    hessian = out.hessian
    dx = out.x_by_sum
    dL = out.L_by_sum
    dx[PARTICLES] = (crowding * sums[REPULSION] - x) * per_particle
    dx[REPULSION] = crowding
    for k in range(ATTRACTION, count):
        dx[k] = -2.0 * crowding * sums[k] * per_particle
    dL[PARTICLES] = -0.5 * per_particle
    dL[TRIPLES] = per_triple

    # The chain rule: first what the curvature of f gives, then that of N, x and L.
    for k in range(count):
        gradient[k] = N * (f.x * dx[k] + f.L * dL[k])
        by_x = N * (f.xx * dx[k] + f.xL * dL[k])
        by_L = N * (f.xL * dx[k] + f.LL * dL[k])
        for m in range(k + 1):
            hessian[k, m] = by_x * dx[m] + by_L * dL[m]
    hessian[PARTICLES, PARTICLES] -= 0.5 * f.L * per_particle
    hessian[TRIPLES, PARTICLES] += f.L * per_triple
    hessian[TRIPLES, TRIPLES] -= N * f.L * (2 / 3) * per_triple * per_triple
    hessian[REPULSION, PARTICLES] += f.x * crowding
    for k in range(ATTRACTION, count):
        hessian[k, k] -= 2.0 * f.x * crowding
    gradient[PARTICLES] += f.value
    for k in range(count):
        for m in range(k):
            hessian[m, k] = hessian[k, m]

    charges = debye_energy(maximum(sums[CHARGES] * rho, splat(_LEAST_SUM * _LEAST_SUM)))
    gradient[CHARGES] = charges.slope
    hessian[CHARGES, CHARGES] = charges.curvature * rho
    return N * (x * f.x + f.L) + charges.pressure / rho
