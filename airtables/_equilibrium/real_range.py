"""Where the real-gas model stops holding."""

from .._compiled import Pack, any_lane, exp, kernel, log, minimum, splat, sqrt, where
from .._thermo.debye import COUPLING
from .._thermo.reach import LN_DENSEST
from .._thermo.residual import (
    ATTRACTION,
    CHARGES,
    PARTICLES,
    REPULSION,
    VOLUME_UNIT,
    packing_of,
    pairs_of,
)
from .._thermo.virial import DENSEST_PACKING
from .._variables import OUTSIDE_MODEL
from .real import Real
from .workspace import LN_V, Workspace

_DENSEST = 300.0 * (1 + 1e-9)  # kg/m3, as far as the potentials were fitted
_STRONGEST_ATTRACTION = 0.27  # of -B c; up to it, air is within 1.5% in rho, a and h
_STRONGEST_COUPLING = 2.0
_CONDENSIBLE = 1e-3  # the mole fraction from which a species' condensing matters


@kernel
def model_status(work: Workspace, real: Real, T: Pack, rho: Pack) -> Pack:
    residual = real.residual
    outside = (rho > _DENSEST) | (-work.unknowns[LN_V] > real.reach[LN_DENSEST])
    outside = outside | (packing_of(real.sums, rho) > DENSEST_PACKING)
    outside = outside | (_attraction(work, real, T) * rho * VOLUME_UNIT > 1.0)
    outside = outside | (_squeeze(work, real) * rho > 1.0)
    screening = real.sums[CHARGES] * rho
    outside = outside | (screening > 1.0) | (COUPLING * sqrt(screening) > _STRONGEST_COUPLING * T)

    if any_lane(residual.T_critical > T):
        outside = outside | (_saturation(work, real, T, rho) > 1.0)
    return where(outside, OUTSIDE_MODEL, 0.0)


@kernel
def _attraction(work: Workspace, real: Real, T: Pack) -> Pack:
    """-N B, with each species' pairs counted against that species' limit."""
    residual = real.residual
    weights = real.weights.value
    total = splat(0.0)
    per_particle = 1.0 / real.sums[PARTICLES]
    for index in range(len(residual.uncharged)):
        row = residual.neutrals[index]
        j = residual.uncharged[index]
        B = 0.5 * (weights[j, REPULSION] + real.sums[REPULSION] * per_particle)
        for k in range(ATTRACTION, residual.sums):
            B -= weights[j, k] * real.sums[k] * per_particle
        per_limit = where(row.T_cold > T, 1.0 / row.cold_limit, 1.0 / _STRONGEST_ATTRACTION)
        total -= work.amounts[j] * B * per_limit
    return total


@kernel
def _squeeze(work: Workspace, real: Real) -> Pack:
    """The volume that the species' own limits ask for. A species' pairs with itself go as x^2."""
    residual = real.residual
    total = splat(0.0)
    for index in range(len(residual.uncharged)):
        n = work.amounts[residual.uncharged[index]]
        total += n * n * residual.neutrals[index].least_volume
    return total / real.sums[PARTICLES]


@kernel
def _saturation(work: Workspace, real: Real, T: Pack, rho: Pack) -> Pack:
    """The sum of partial pressures over vapour pressures: by Raoult's law, dew forms at 1."""
    residual = real.residual
    total = splat(0.0)
    inverse_T = 1.0 / T
    # The virial pressure to first order, which is what the vapour pressures were measured as.
    ln_scale = log(rho * T) + minimum(pairs_of(residual, real.sums, rho), 0.0)
    for index in range(len(residual.uncharged)):
        row = residual.neutrals[index]
        n = work.amounts[residual.uncharged[index]]
        matters = (row.T_critical > T) & (n > _CONDENSIBLE * real.sums[PARTICLES])
        if any_lane(matters):
            ln_vapour = splat(1e3)
            for line in range(row.first_line, row.end_line):
                on_line = residual.vapour[line, 0] - residual.vapour[line, 1] * inverse_T
                ln_vapour = minimum(on_line, ln_vapour)
            total += where(matters, n * exp(minimum(ln_scale - ln_vapour, 50.0)), 0.0)
    return total
