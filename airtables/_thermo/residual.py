"""A real gas's residual Helmholtz energy F = A/RT per kg, as a function of four sums and v.

Each sum is S_k = sum_j w_jk(T) n_j, so species j has the residual potential sum_k w_jk dF/dS_k.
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
from .virial import Curve, level_off, reduced_coefficients, virial_energy

# The sums: particles, whose weight is 1; b B*; b^(2/3) G*; and the screening by charges.
PARTICLES, PAIRS, TRIPLES, CHARGES = range(4)
SUMS = 4

VOLUME_UNIT = 1e-4  # m3/mol; it keeps the weights near 1
_LEAST_SUM = 1e-100

NEUTRAL_ROW = np.dtype(
    [
        ("root_depth", "f8"),  # the fourth root of eps/k
        ("pair_volume", "f8"),  # b
        ("triple_volume", "f8"),  # b^(2/3)
        ("T_cold", "f8"),
        ("cold_limit", "f8"),
        ("T_critical", "f8"),
        ("first_line", "u8"),  # a half-open range of `Residual.vapour`
        ("end_line", "u8"),
    ]
)


class Residual(NamedTuple):
    uncharged: NDArray[np.uint64]
    neutrals: NDArray[np.void]  # a NEUTRAL_ROW for each of those
    ions: NDArray[np.uint64]  # the electron included
    screening: NDArray[np.float64]  # of each of `ions`, times T
    vapour: NDArray[np.float64]  # rows of (a, b): ln(vapour pressure/R) is the least a - b/T
    T_critical: float  # the highest
    ln_densest: float  # past this ln rho, the density that F sees levels off
    ln_room: float  # by how much more it can rise


class Weights(NamedTuple):
    """Species by sum, with their derivatives in ln T. Those that do not apply stay zero."""

    value: PackArray
    slope: PackArray
    curvature: PackArray

    @classmethod
    def allocate(cls, species: int) -> "Weights":
        return cls(*(PackArray(species, SUMS) for _ in cls._fields))


class Energy(NamedTuple):
    """The derivatives of F in the sums."""

    gradient: PackArray
    hessian: PackArray

    @classmethod
    def allocate(cls) -> "Energy":
        return cls(PackArray(SUMS), PackArray(SUMS, SUMS))


def tabulate_residual(
    species: Sequence[Species], virials: Sequence[Virial | None], reach: tuple[float, float]
) -> Residual:
    rows: list[tuple[float, ...]] = []
    lines: list[tuple[float, float]] = []
    # Where the solver has a vapour's condensed phase, there is no dew to warn of.
    condensing = [one.elements for one in species if one.condensed]
    for one, virial in zip(species, virials, strict=True):
        if virial:
            points, first = virial.vapour_pressure or _corresponding_states(virial), len(lines)
            for (T, p), (T_next, p_next) in itertools.pairwise(points):
                slope = math.log(p_next / p) / (1 / T - 1 / T_next)
                lines.append((math.log(p / GAS_CONSTANT) + slope / T, slope))
            b = virial.volume / VOLUME_UNIT
            sizes = virial.well_depth**0.25, b, b ** (2 / 3)
            cold = virial.cold_limit or (0.0, 1.0)
            critical = 0.0 if one.elements in condensing else points[-1][0]
            rows.append((*sizes, *cold, critical, first, len(lines)))
    ions = [j for j, one in enumerate(species) if one.charge]
    neutrals = np.array(rows, NEUTRAL_ROW)
    return Residual(
        np.array([j for j, virial in enumerate(virials) if virial], np.uint64),
        neutrals,
        np.array(ions, np.uint64),
        np.array([SCREENING * species[j].charge ** 2 for j in ions], float),
        np.array(lines, float).reshape(-1, 2),
        float(neutrals["T_critical"].max(initial=0.0)),
        *reach,
    )


def reach_of(mixture: Sequence[tuple[Species, Virial | None, float]]) -> tuple[float, float]:
    """`ln_densest` and `ln_room`: F is followed somewhat past where the model holds.

    Far past it, atoms would be squeezed into ions and a solve would have several answers. A gas of
    atoms has less heat capacity for the continuations to take from, so it stops sooner.
    """
    mass = sum(one.kg_per_mol * x for one, _, x in mixture)
    volume = sum(virial.volume * x for _, virial, x in mixture if virial)
    is_molecular = sum(x for one, _, x in mixture if one.atoms > 1) > 0.5
    margin, room = (1.35, 0.75) if is_molecular else (1.02, 0.55)
    return math.log(margin * min(300.0, 1.05 * mass / volume if volume else math.inf)), room


def _corresponding_states(virial: Virial) -> tuple[tuple[float, float], ...]:
    """Nitrogen's vapour pressure, scaled by the potential: a solid, triple and critical point."""
    T, p = 1.35 * virial.well_depth, 0.43 * GAS_CONSTANT * virial.well_depth / virial.volume
    return (0.4 * T, 1.2e-4 * p), (0.5 * T, 3.7e-3 * p), (T, p)


@kernel
def weigh(residual: Residual, T: Pack, weights: Weights) -> None:
    inverse_T = 1.0 / T
    root = sqrt(sqrt(inverse_T))
    for index in range(len(residual.neutrals)):
        row = residual.neutrals[index]
        j, b, side = residual.uncharged[index], row.pair_volume, row.triple_volume
        second, third = reduced_coefficients(row.root_depth * root)
        weights.value[j, PAIRS], weights.value[j, TRIPLES] = b * second.value, side * third.value
        weights.slope[j, PAIRS], weights.slope[j, TRIPLES] = b * second.slope, side * third.slope
        weights.curvature[j, PAIRS] = b * second.curvature
        weights.curvature[j, TRIPLES] = side * third.curvature
    for index in range(len(residual.ions)):
        j, weight = residual.ions[index], residual.screening[index] * inverse_T
        weights.value[j, CHARGES] = weights.curvature[j, CHARGES] = weight
        weights.slope[j, CHARGES] = -weight


@inline
def felt_density(residual: Residual, ln_v: Pack) -> Curve:
    """The ln rho that F sees, with its derivatives in the true one."""
    return level_off(-ln_v, residual.ln_densest, residual.ln_room)


@kernel
def packing_of(sums: PackArray, rho: Pack) -> Pack:
    """c sqrt(C)."""
    triples = maximum(sums[TRIPLES], _LEAST_SUM)
    return maximum(triples * sqrt(triples / sums[PARTICLES]) * (rho * VOLUME_UNIT), _LEAST_SUM)


@kernel
def residual_energy(sums: PackArray, rho: Pack, out: Energy) -> Pack:
    """Fill `out`, and return the residual p v/RT in mol/kg."""
    N, crowding = sums[PARTICLES], rho * VOLUME_UNIT
    per_particle, per_triple = 1.0 / N, 1.5 / maximum(sums[TRIPLES], _LEAST_SUM)
    x = sums[PAIRS] * crowding
    # F = N f(x, L), where L = 1.5 ln(triples) - 0.5 ln N + ln rho.
    f = virial_energy(x, packing_of(sums, rho))
    gradient, hessian = out.gradient, out.hessian
    gradient[PARTICLES] = f.value - 0.5 * f.L
    gradient[PAIRS] = N * f.x * crowding
    gradient[TRIPLES] = N * f.L * per_triple
    hessian[PARTICLES, PARTICLES] = (0.25 * f.LL - 0.5 * f.L) * per_particle
    hessian[PARTICLES, PAIRS] = hessian[PAIRS, PARTICLES] = (f.x - 0.5 * f.xL) * crowding
    hessian[PARTICLES, TRIPLES] = hessian[TRIPLES, PARTICLES] = (f.L - 0.5 * f.LL) * per_triple
    hessian[PAIRS, PAIRS] = N * f.xx * crowding * crowding
    hessian[PAIRS, TRIPLES] = hessian[TRIPLES, PAIRS] = N * f.xL * crowding * per_triple
    hessian[TRIPLES, TRIPLES] = N * (f.LL - f.L * (2 / 3)) * per_triple * per_triple

    charges = debye_energy(maximum(sums[CHARGES] * rho, splat(_LEAST_SUM * _LEAST_SUM)))
    gradient[CHARGES], hessian[CHARGES, CHARGES] = charges.slope, charges.curvature * rho
    return N * (x * f.x + f.L) + charges.pressure / rho
