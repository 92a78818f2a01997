"""What all steady flows in one dimension share: the slopes that their source terms give.

docs/theory.md derives the equations, under "Flows at finite rates". A row of unknowns holds the
amounts in mol/kg, Tv, those of the flow itself, and last a particle's time. Energies are over R.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    Pack,
    PackArray,
    any_lane,
    inline,
    kernel,
    log,
    maximum,
    splat,
    sqrt,
    store_all,
    store_rows,
    where,
)
from .._constants import GAS_CONSTANT
from .._rates.chemistry import Parcel
from .._rates.sources import Model, SourceWork
from .._thermo.evaluate import evaluate_species
from .._transport.tabulate import Collisions
from .._variables import Floats

_COLDEST = 1.0  # K; only an integrator's trial gets there
_MOST_ITERATIONS = 30  # of Newton's method, at one temperature
_T_TOLERANCE = 1e-11
# Of cv_v/R for each molecule. In cold gas the fits' cp is all but that of rigid rotors, or less.
_LEAST_CV = 1e-4


class Results(NamedTuple):
    """The arrays that a flow's kernel fills.

    A row for each row of unknowns. `rates` may have none.
    """

    slopes: Floats
    flow: Floats  # T, Tv, u, rho, p, and the square of the frozen Mach number
    rates: Floats  # net, of each reaction, in mol/(m3 s)


FLOW_COLUMNS = 6


class Work(NamedTuple):
    sources: SourceWork  # its amounts are followed by the other unknowns
    columns: NDArray[np.uint64]  # of the unknowns
    slopes: PackArray
    flow: PackArray

    @classmethod
    def allocate(cls, model: Model, collisions: Collisions | None, unknowns: int) -> "Work":
        return cls(
            sources=SourceWork.allocate(model, collisions, unknowns - model.scheme.species),
            columns=np.arange(unknowns, dtype=np.uint64),
            slopes=PackArray(unknowns),
            flow=PackArray(FLOW_COLUMNS),
        )


class Sums(NamedTuple):
    """Sums over the species, for a kilogram at Tv."""

    Tv: Pack
    total: Pack  # mol
    electrons: Pack
    following: Pack  # the moles that are at T
    enthalpy: Pack  # J, if T were Tv
    cp: Pack  # over R: the part that follows T


@kernel
def _sums_at(model: Model, Tv: Pack, two_temperatures: bool, work: SourceWork) -> Sums:
    """Evaluate the species at Tv, and sum them.

    With one temperature all of cp follows T, so T from these sums is a step of Newton's.
    """
    evaluate_species(model.thermo, Tv, log(Tv), work.at_Tv)
    n = work.reacting.n
    electron = model.scheme.electron
    total = splat(0.0)
    enthalpy = splat(0.0)
    cp = splat(0.0)
    for j in range(model.scheme.species):
        total += n[j]
        enthalpy += n[j] * (work.at_Tv.energy[j] + 1.0)
        whole = work.at_Tv.heat_capacity[j] + 1.0
        cp += n[j] * (splat(model.rigid[j]) if two_temperatures else whole)
    electrons = n[electron] if electron >= 0 else splat(0.0)
    following = total - electrons if two_temperatures else total
    return Sums(Tv, total, electrons, following, GAS_CONSTANT * Tv * enthalpy, cp)


@inline
def settle(
    model: Model,
    two_temperatures: bool,
    impulse: Pack,
    total_h: float,
    is_supersonic: bool,
    work: Work,
) -> tuple[Sums, Pack, Pack]:
    """The sums, T and u of the loaded unknowns, given u + p/(rho u) and h + u^2/2.

    With one temperature, Tv among the unknowns is only the first guess of T.
    """
    T = maximum(work.sources.reacting.n[model.scheme.species], _COLDEST)
    if not two_temperatures:
        T = where(work.flow[0] > _COLDEST, work.flow[0], T)  # the last answer is a better one
    for _ in range(_MOST_ITERATIONS):
        sums = _sums_at(model, T, two_temperatures, work.sources)
        u = _speed(impulse, total_h, is_supersonic, sums)
        heat = total_h - 0.5 * u * u - sums.enthalpy
        T = maximum(sums.Tv + heat / (GAS_CONSTANT * sums.cp), _COLDEST)
        if two_temperatures or not any_lane(abs(T - sums.Tv) > _T_TOLERANCE * T):
            break
    return sums, T, u


@inline
def _speed(impulse: Pack, total_h: float, is_supersonic: bool, sums: Sums) -> Pack:
    """A root of (1 - r/2) u^2 - impulse u + c = 0. If it has none, u passes Mach 1."""
    ratio = sums.following / sums.cp
    c = GAS_CONSTANT * sums.total * sums.Tv + ratio * (total_h - sums.enthalpy)
    larger = impulse + sqrt(maximum(impulse * impulse - (4.0 - 2.0 * ratio) * c, 0.0))
    return larger / (2.0 - ratio) if is_supersonic else maximum(2.0 * c / larger, 1e-6 * impulse)


@kernel
def find_slopes(
    model: Model,
    two_temperatures: bool,
    sums: Sums,
    gas: Parcel,
    u: Pack,
    widening: Pack,
    gain: Pack,
    work: Work,
) -> None:
    """Fill `flow`, and the slopes of the amounts, Tv and the time, by equations (F1) to (F4).

    `widening` is d ln A/dx, and `gain` is from `find_sources`.
    """
    at_Tv = work.sources.at_Tv
    reacting = work.sources.reacting
    count = model.scheme.species
    per_mass_flux = 1.0 / (gas.rho * u)
    heat = splat(0.0)  # Q
    swelling = splat(0.0)  # S
    lagging_cp = splat(0.0)  # L
    lagging_cv = 1e-20 * gas.total  # cv_v
    for j in range(count):
        slope = work.slopes[j] = reacting.production[j] * per_mass_flux
        is_electron = j == model.scheme.electron
        heat += ((at_Tv.energy[j] + 1.0) * gas.Tv + model.rigid[j] * (gas.T - gas.Tv)) * slope
        swelling += (gas.Tv if is_electron else gas.T) * slope
        lagging = at_Tv.heat_capacity[j] + 1.0 - model.rigid[j]
        vibrates = model.vibration.first_mode[j + 1] > model.vibration.first_mode[j]
        cv = splat(1.5) if is_electron else maximum(lagging, _LEAST_CV if vibrates else 0.0)
        lagging_cp += reacting.n[j] * lagging
        lagging_cv += maximum(reacting.n[j], 0.0) * cv

    # Equation (F4): du/dx = at_constant_Tv + by_Tv dTv/dx.
    ratio = sums.following / sums.cp
    pv = sums.following * gas.T + (gas.total - sums.following) * gas.Tv
    mach_squared = u * u * (1.0 - ratio) / (GAS_CONSTANT * pv)
    response = u / (pv * (mach_squared - 1.0))
    at_constant_Tv = response * (pv * widening + ratio * heat - swelling)
    by_Tv = response * (ratio * lagging_cp - gas.electrons)

    # Equation (F2): the energy at Tv takes the gain, less the work of the expanding electrons.
    slope_of_Tv = splat(0.0)
    if two_temperatures:
        electron_pv = maximum(gas.electrons, 0.0) * gas.Tv
        net_gain = gain * per_mass_flux - electron_pv * (at_constant_Tv / u + widening)
        slope_of_Tv = net_gain / (lagging_cv + electron_pv * by_Tv / u)
    work.slopes[count] = slope_of_Tv
    work.slopes[len(work.columns) - 1] = 1.0 / u
    store_all(work.flow, (gas.T, gas.Tv, u, gas.rho, GAS_CONSTANT * gas.rho * pv, mach_squared))


@inline
def store_results(work: Work, first: int, out: Results) -> None:
    store_rows(out.slopes, first, work.slopes)
    store_rows(out.flow, first, work.flow)
    if len(out.rates):
        store_rows(out.rates, first, work.sources.reacting.rates)
