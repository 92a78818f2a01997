"""How fast each pool of oscillators relaxes, by itself and by exchange."""

import math
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    QUAD,
    Pack,
    PackArray,
    any_lane,
    entry_point,
    exp,
    inline,
    kernel,
    log,
    maximum,
    splat,
    sqrt,
    store_rows,
)
from .._constants import BOLTZMANN, GAS_CONSTANT
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._thermo.samples import Conditions, Samples, SampleWork, load_conditions
from .._thermo.splines import LN_T, MOST_SHARED_ROWS, Grid, interpolate, stencil_at
from .._thermo.tabulate import ThermoData
from .._variables import Floats
from .cold_air import ColdAir, quicken_cold_air
from .pools import PoolModel, ln_correction, ln_exchange_rate, ln_taker_share

_USUAL_CROSS_SECTION = 3e-21  # m2
NO_CURVE = -1


class Exchanges(NamedTuple):
    giver: NDArray[np.int64]  # of each: a pool
    taker: NDArray[np.int64]
    share: NDArray[np.int64]  # its curve of `ln_taker_share`
    first_rate: NDArray[np.int64]  # its rates, one for each law; and one more to end the last
    rate: NDArray[np.int64]  # the curves of `ln_exchange_rate`
    first_partner: NDArray[np.int64]  # each rate's partners, likewise
    partner: NDArray[np.int64]


class VibrationTimes(NamedTuple):
    """The relaxation times of the pools, as arrays for the kernels.

    The main pools come first, one for each molecule.
    """

    heavy: NDArray[np.int64]  # every species but the electron
    molecules: int
    species: NDArray[np.int64]  # of each pool
    softest: Floats  # its lowest vibrational temperature
    plain: Floats  # pool by heavy partner by (A, B), where p tau = exp(A T^-1/3 - B)
    correction: NDArray[np.int64]  # likewise: the curve of ln of a factor on 1/tau
    collision_limit: Floats  # per pool: its addition to p tau, over T^2.5
    curves: Grid  # against ln T
    exchanges: Exchanges
    cold_air: ColdAir


class _Curves:
    """Collects the curves against T that the times need.

    Equal ones are kept once.
    """

    def __init__(self) -> None:
        self.T = np.exp(LN_T)
        self._columns: dict[Hashable, int] = {}
        self._values: list[Floats] = []

    def __contains__(self, key: Hashable) -> bool:
        return key in self._columns

    def column(self, key: Hashable, values: Floats | None = None) -> int:
        if values is not None and key not in self._columns:
            self._columns[key] = len(self._values)
            self._values.append(values)
        return self._columns[key]

    def grid(self) -> Grid:
        return Grid.of(LN_T, self._values + [0 * self.T] * (-len(self._values) % QUAD))


def tabulate_times(species: Mapping[str, Species], mechanism: Mechanism) -> VibrationTimes:
    model = PoolModel(species, mechanism)
    curves = _Curves()
    index = {name: j for j, name in enumerate(species)}
    shape = len(model.pools), len(model.partners)
    plain = np.empty((*shape, 2))
    correction = np.full(shape, NO_CURVE)
    for m, pool in enumerate(model.pools):
        for k, partner in enumerate(model.partners):
            plain[m, k] = model.exponents(pool, partner)
            if transfer := model.transfer(pool, partner):
                if transfer.partner != partner and not transfer.until:
                    plain[m, k] = 0.0  # so that all the partners that M stands for share a curve
                A, B = plain[m, k]
                key = transfer.key, A, B
                if key not in curves:
                    curves.column(key, ln_correction(pool, transfer, A, B, curves.T))
                correction[m, k] = curves.column(key)
    exchanges = _tabulate_exchanges(model, curves, index)
    molecules = [pool.molecule for pool in model.pools]
    return VibrationTimes(
        heavy=np.array([index[name] for name in model.partners], np.int64),
        molecules=model.molecules,
        species=np.array([index[name] for name in molecules], np.int64),
        softest=np.array([pool.modes[0] for pool in model.pools], float),
        plain=plain,
        correction=correction,
        collision_limit=np.array(
            [_collision_limit(name, species[name], mechanism) for name in molecules], float
        ),
        curves=curves.grid(),
        exchanges=exchanges,
        cold_air=ColdAir.of(species, molecules[: model.molecules], mechanism.cold_air),
    )


def _tabulate_exchanges(model: PoolModel, curves: _Curves, index: Mapping[str, int]) -> Exchanges:
    place = {pool.name: m for m, pool in enumerate(model.pools)}
    shares = []
    laws = list[dict[int, list[int]]]()
    for number, path in enumerate(model.exchanges):
        shares.append(curves.column(number, ln_taker_share(path, curves.T)))
        laws.append({})
        for partner in model.partners:
            if transfer := model.exchange(path, partner):
                if transfer.key not in curves:
                    curves.column(transfer.key, ln_exchange_rate(path, transfer, curves.T))
                laws[-1].setdefault(curves.column(transfer.key), []).append(index[partner])
    partners = [of_rate for law in laws for of_rate in law.values()]
    return Exchanges(
        giver=np.array([place[path.giver.name] for path in model.exchanges], np.int64),
        taker=np.array([place[path.taker.name] for path in model.exchanges], np.int64),
        share=np.array(shares, np.int64),
        first_rate=np.cumsum([0, *map(len, laws)], dtype=np.int64),
        rate=np.array([column for law in laws for column in law], np.int64),
        first_partner=np.cumsum([0, *map(len, partners)], dtype=np.int64),
        partner=np.array([j for of_rate in partners for j in of_rate], np.int64),
    )


def _collision_limit(name: str, molecule: Species, mechanism: Mechanism) -> float:
    """Park's tau = 1/(n sigma c), with sigma falling as (50000/T)^2 and c the mean speed."""
    sigma = mechanism.limiting_cross_section.get(name, _USUAL_CROSS_SECTION)
    speed = math.sqrt(8 * GAS_CONSTANT / (math.pi * molecule.kg_per_mol))
    return mechanism.collision_limit * BOLTZMANN / (sigma * 50000.0**2 * speed)


class TimesWork(NamedTuple):
    is_wanted: NDArray[np.bool_]  # by pool; the caller chooses
    rates: PackArray  # 1/tau of each, to translation
    curves: PackArray
    weights: PackArray
    ln_shares: PackArray

    @classmethod
    def allocate(cls, times: VibrationTimes) -> "TimesWork":
        return cls(
            is_wanted=np.ones(len(times.species), bool),
            rates=PackArray(len(times.species)),
            curves=PackArray(times.curves.values.shape[1]),
            weights=PackArray(MOST_SHARED_ROWS),
            ln_shares=PackArray(len(times.heavy)),
        )


@kernel
def vibration_rates(
    times: VibrationTimes,
    gas: Conditions,
    x: PackArray,
    ln_x: PackArray,
    ln_negligible: float,
    work: TimesWork,
) -> None:
    """Fill `curves`, and the wanted `rates`. Partners that do less than a share are left out."""
    stencil = stencil_at(times.curves, gas.ln_T, work.weights)
    for column in range(0, times.curves.values.shape[1], QUAD):
        interpolate(times.curves, stencil, work.weights, column, work.curves, column)
    inverse_cube_root = exp(gas.ln_T * (-1.0 / 3.0))
    p = gas.concentration * GAS_CONSTANT * gas.T  # collisions go with the density
    heavy = splat(0.0)
    limit = gas.T * gas.T * sqrt(gas.T)
    for k in range(len(times.heavy)):
        heavy += x[times.heavy[k]]
    for m in range(len(times.species)):
        work.rates[m] = 1.0
        if work.is_wanted[m]:
            mean = _mean_rate(times, m, ln_x, inverse_cube_root, ln_negligible, work)
            work.rates[m] = p / (heavy / mean + times.collision_limit[m] * limit)
    quicken_cold_air(times.cold_air, gas, p, x, work.rates)


@inline
def _mean_rate(
    times: VibrationTimes,
    m: int,
    ln_x: PackArray,
    inverse_cube_root: Pack,
    ln_negligible: float,
    work: TimesWork,
) -> Pack:
    """The sum over the partners of x/(p tau)."""
    least = splat(-math.inf)
    mean = splat(0.0)
    for k in range(len(times.heavy)):
        ln_rate = times.plain[m, k, 1] - times.plain[m, k, 0] * inverse_cube_root
        if times.correction[m, k] != NO_CURVE:
            ln_rate += work.curves[times.correction[m, k]]
        ln_share = work.ln_shares[k] = ln_x[np.uint64(times.heavy[k])] + ln_rate
        least = maximum(least, ln_share)
    least += ln_negligible
    for k in range(len(times.heavy)):
        if any_lane(work.ln_shares[k] > least):
            mean += exp(work.ln_shares[k])
    return mean


@inline
def exchange_rate(exchanges: Exchanges, path: int, x: PackArray, curves: PackArray) -> Pack:
    """What an exchange adds to its giver's 1/tau, over the pressure."""
    rate = splat(0.0)
    for law in range(exchanges.first_rate[path], exchanges.first_rate[path + 1]):
        partners = splat(0.0)
        for k in range(exchanges.first_partner[law], exchanges.first_partner[law + 1]):
            partners += x[exchanges.partner[k]]
        rate += partners * exp(curves[exchanges.rate[law]])
    return rate


def relaxation_rates(thermo: ThermoData, times: VibrationTimes, samples: Samples) -> Floats:
    """1/tau of the main pools, by sample and molecule."""
    species = len(samples.position)
    rates = np.empty((len(samples.T), times.molecules))
    scratch = SampleWork.allocate(species), PackArray(species), TimesWork.allocate(times)
    _tabulate_rates(thermo, times, samples, *scratch, rates)
    return rates


@entry_point("the vibrational relaxation times", seconds=2)
def _tabulate_rates(
    thermo: ThermoData,
    times: VibrationTimes,
    samples: Samples,
    loaded: SampleWork,
    ln_x: PackArray,
    work: TimesWork,
    out: Floats,
) -> None:
    for first in range(0, len(samples.T), LANES):
        gas = load_conditions(thermo, samples, first, loaded)
        for j in range(len(samples.position)):
            ln_x[j] = log(loaded.fractions[j])
        vibration_rates(times, gas, loaded.fractions, ln_x, -math.inf, work)
        store_rows(out, first, work.rates)
