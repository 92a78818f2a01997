"""The variables that users ask for, from a converged pack."""

from typing import NamedTuple

from .._compiled import Pack, PackArray, all_lanes, exp, inline, kernel, maximum, splat, sqrt, where
from .._constants import GAS_CONSTANT
from .._variables import OUTSIDE_DATA
from .balance import VANISHED, Response, ln_amount_step, substitute
from .chemistry import Chemistry
from .feed import ENERGY_SHIFT, STARTING_MASS
from .newton import Solution
from .real import FROZEN_BY_LN_T, FROZEN_BY_LN_V, IDEAL_EXPANSION, Real, potential_step
from .workspace import LN_T, LN_V, LOG_SHORTFALL, POTENTIALS, Workspace

MATTERS = 1e-6  # the mole fraction from which a species outside its data's range is flagged
BOILING = 1e-12  # d ln p/d ln rho at constant T, where it is zero but for round-off


class Properties(NamedTuple):
    """The properties that the solver gives for a pack.

    In SI units, named as in the registry of variables.
    """

    p: Pack
    T: Pack
    rho: Pack
    e: Pack
    h: Pack
    s: Pack
    molar_mass: Pack
    Z: Pack
    cp_eq: Pack
    cv_eq: Pack
    gamma_eq: Pack
    gamma_s: Pack
    a_eq: Pack
    cp_frozen: Pack
    cv_frozen: Pack
    gamma_frozen: Pack
    a_frozen: Pack
    dp_drho_e: Pack
    dp_de_rho: Pack
    dT_drho_e: Pack
    dT_de_rho: Pack
    compressibility: Pack
    condensed_fraction: Pack


@inline
def settle_amounts(chemistry: Chemistry, work: Workspace, real: Real | None) -> Pack:
    """Apply the last step to the amounts, and return their sum."""
    moles = splat(0.0)
    for j in range(len(chemistry.position)):
        n = work.amounts[j]
        change = ln_amount_step(chemistry, work, j)
        if real is not None:
            change -= potential_step(chemistry, work, real, j)
        n = where(n > 1e5 * VANISHED, n + n * change, 0.0)
        work.amounts[j] = n
        moles += n
    return moles


@inline
def derive_properties(
    work: Workspace,
    real: Real | None,
    solution: Solution,
    moles: Pack,
    condensed_fraction: Pack,
    plateau: Pack,
) -> Properties:
    """Find the properties of a solved pack, by equations (E4) and (E5) of docs/theory.md.

    `work.unknowns` must already include the last step.

    `plateau` is 1, or infinite where cp is to be so.
    """
    gas = solution.gas
    d_ln_v = work.step[LN_V]
    d_ln_T = work.step[LN_T]
    T = solution.T + solution.T * d_ln_T
    rho = exp(-work.unknowns[LN_V])
    heat = gas.ZN_by_ln_T * d_ln_v + gas.cv_eq * d_ln_T
    e = GAS_CONSTANT * solution.T * (gas.energy + heat) + work.feed.whole[ENERGY_SHIFT]
    # Z N = p v/RT, the moles of an ideal gas at this pressure.
    ZN = moles if real is None else gas.ZN + gas.ZN_by_ln_v * d_ln_v + gas.ZN_by_ln_T * d_ln_T
    pv = GAS_CONSTANT * ZN * T
    molar_mass = 1.0 / moles
    per_ZN = 1.0 / ZN
    per_cv = 1.0 / gas.cv_eq

    # d ln p / d ln rho at constant T, and d ln p / d ln T at constant rho.
    by_density = maximum(1.0 - gas.ZN_by_ln_v * per_ZN, BOILING)
    by_temperature = 1.0 + gas.ZN_by_ln_T * per_ZN
    gruneisen = ZN * by_temperature * per_cv
    gamma_s = by_density + by_temperature * gruneisen
    gamma_eq = gamma_s / by_density

    # The same at fixed composition, where both are 1 in an ideal gas.
    stiffness = splat(1.0)
    cp_less_cv = moles
    if real is not None:
        stiffness = 1.0 - real.kept[FROZEN_BY_LN_V] * per_ZN
        by_temperature = 1.0 + real.kept[FROZEN_BY_LN_T] * per_ZN
        cp_less_cv = ZN * by_temperature * by_temperature / stiffness
    gamma_frozen = 1.0 + cp_less_cv / gas.cv_frozen
    compressibility = splat(1.0) if real is None else ZN * molar_mass
    return Properties(
        p=pv * rho,
        T=T,
        rho=rho,
        e=e,
        h=e + pv,
        s=GAS_CONSTANT * (gas.entropy + heat + ZN * d_ln_v),
        molar_mass=molar_mass,
        Z=moles * work.feed.whole[STARTING_MASS],
        cp_eq=GAS_CONSTANT * gas.cv_eq * gamma_eq * plateau,
        cv_eq=GAS_CONSTANT * gas.cv_eq,
        gamma_eq=gamma_eq,
        gamma_s=gamma_s,
        a_eq=sqrt(gamma_s * pv),
        cp_frozen=GAS_CONSTANT * (gas.cv_frozen + cp_less_cv),
        cv_frozen=GAS_CONSTANT * gas.cv_frozen,
        gamma_frozen=gamma_frozen,
        a_frozen=sqrt(gamma_frozen * stiffness * pv),
        dp_drho_e=pv * (gamma_s - gruneisen),
        dp_de_rho=rho * gruneisen,
        dT_drho_e=T * gas.ZN_by_ln_T * per_cv / rho,
        dT_de_rho=per_cv * (1.0 / GAS_CONSTANT),
        compressibility=compressibility,
        condensed_fraction=condensed_fraction,
    )


@kernel
def composition_slopes(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    gas: Response,
    slopes: PackArray,
    place: int,
) -> None:
    """Put d ln X / d ln T at constant p in a row of `slopes`. This overwrites `work.step`.

    In a real gas phi is held, since what drives diffusion is the gradient of the whole potential.
    """
    expansion = (gas.ZN + gas.ZN_by_ln_T) / (gas.ZN - gas.ZN_by_ln_v)
    if real is not None:
        expansion = real.kept[IDEAL_EXPANSION]
    for k in range(chemistry.elements):
        work.matrix[chemistry.elements + LOG_SHORTFALL, k] = 0.0
    substitute(chemistry, work, expansion, splat(1.0))
    for j in range(len(chemistry.position)):
        slopes[place, chemistry.position[j]] = ln_amount_step(chemistry, work, j) - (
            expansion - 1.0
        )


@kernel
def chemical_potentials(
    chemistry: Chemistry, work: Workspace, T: Pack, out: PackArray, place: int
) -> None:
    for j in range(len(chemistry.position)):
        total = splat(0.0)
        for i in range(chemistry.elements):
            total += chemistry.formulas[j, i] * work.unknowns[POTENTIALS + i]
        out[place, chemistry.position[j]] = GAS_CONSTANT * T * total


@inline
def data_status(chemistry: Chemistry, work: Workspace, T: Pack, moles: Pack) -> Pack:
    status = splat(0.0)
    # A state on the very edge, found by inversion, must not be flagged for its round-off.
    warmer = T * (1.0 + 1e-11)
    cooler = T * (1.0 - 1e-11)
    if not all_lanes((warmer >= chemistry.T_min) & (cooler <= chemistry.T_max)):
        for j in range(len(chemistry.position)):
            species = chemistry.thermo.species[j]
            outside = (warmer < species.T_min) | (cooler > species.T_max)
            status = where(outside & (work.amounts[j] > MATTERS * moles), OUTSIDE_DATA, status)
    return status
