"""A gas's pools of oscillators, and their rates as functions of T. docs/theory.md has the model."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from .._constants import BOLTZMANN
from .._species.equations import THIRD_BODY
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._species.transfers import Pools, Transfer, molecule_of
from .._variables import Floats
from .cold_air import as_it_vibrates

_LEAST_CORRECTION = math.log(1e-9)  # where a rate of next to nothing gives way to a hot one
_COOL = 1000.0  # K; below this, what a polyatomic partner does is beyond Millikan and White
_WATER = {"H": 2, "O": 1}


class Pool(NamedTuple):
    name: str
    label: str  # for people
    modes: Floats  # K, rising
    entry: Floats  # those that collisions excite

    @property
    def molecule(self) -> str:
        return molecule_of(self.name)

    def ln_capacity(self, T: Floats) -> Floats:
        return _ln_sum_over(self.modes, T, 2)


class Exchange(NamedTuple):
    giver: Pool
    taker: Pool
    quanta: int

    @property
    def name(self) -> str:
        return f"{self.giver.label} to {self.taker.label} exchange"


class PoolModel:
    """A gas's pools of oscillators, and the laws by which each relaxes.

    `pools` holds each molecule's main pool, in the order of the species, and then the rest.
    """

    def __init__(self, species: Mapping[str, Species], mechanism: Mechanism) -> None:
        self._species = species
        self._mechanism = mechanism
        self.partners = [name for name, record in species.items() if record.elements]
        split = [
            list(
                _pools_of(
                    name,
                    as_it_vibrates(name, record, mechanism),
                    mechanism.pools.get(name, _ONE_POOL),
                )
            )
            for name, record in species.items()
            if record.vibration
        ]
        self.molecules = len(split)
        self.pools = [own[0] for own in split] + [pool for own in split for pool in own[1:]]
        named = {pool.name: pool for pool in self.pools}
        self._transfers = {
            transfer.key: transfer
            for transfer in mechanism.transfers
            if transfer.giver in named
            and (transfer.taker is None or transfer.taker in named)
            and (transfer.partner in species or transfer.partner == THIRD_BODY)
        }
        paths = {
            (transfer.giver, transfer.taker, transfer.quanta): 0
            for transfer in self._transfers.values()
            if transfer.taker
        }
        self.exchanges = [
            Exchange(named[giver], named[taker], quanta) for giver, taker, quanta in paths
        ]

    def transfer(self, pool: Pool, partner: str) -> Transfer | None:
        """The law by which a pool relaxes to translation. Without one its plain time holds."""
        if listed := self._transfers.get((pool.name, partner, None, 1)):
            return listed
        if partner in self._mechanism.pair_relaxation.get(pool.molecule, {}):
            return None
        return self._transfers.get((pool.name, THIRD_BODY, None, 1))

    def exchange(self, path: Exchange, partner: str) -> Transfer | None:
        names = path.giver.name, path.taker.name
        return self._transfers.get(
            (names[0], partner, names[1], path.quanta)
        ) or self._transfers.get((names[0], THIRD_BODY, names[1], path.quanta))

    def exponents(self, pool: Pool, partner: str) -> tuple[float, float]:
        return self._mechanism.time_of(pool.molecule, partner, self._species).exponents

    def estimated_below(self, pool: Pool, partner: str) -> float:
        """The temperature up to which a pool's rate with a partner is an estimate."""
        plain = self._mechanism.time_of(pool.molecule, partner, self._species)
        hot = math.inf if plain.estimated else 0.0
        paths = [path for path in self.exchanges if pool.name in (path.giver.name, path.taker.name)]
        given = [self.exchange(path, partner) for path in paths if path.giver is pool]
        if transfer := self.transfer(pool, partner):
            is_estimate = transfer.estimated or any(
                transfer and transfer.estimated for transfer in given
            )
            if not transfer.until:
                return math.inf if is_estimate else 0.0
            halfway = math.sqrt(math.prod(transfer.until))  # beyond it, the hot time rules
            return max(hot, halfway if is_estimate else 0.0)
        other = self._species[partner]
        is_known = (
            other.atoms <= 2
            or self._mechanism.listed_time(pool.molecule, partner) is not None
            or any(partner in (path.giver.molecule, path.taker.molecule) for path in paths)
            or (pool.name in self._mechanism.cold_air and other.composition == _WATER)
        )
        return max(hot, 0.0 if is_known else _COOL)


_ONE_POOL = Pools()


def _pools_of(name: str, molecule: Species, pools: Pools) -> Iterator[Pool]:
    for pool, vibration in pools.split(name, molecule.vibration).items():
        modes = np.array(vibration)
        is_given = pools.entry and pool == name
        label = f"{name} {pool.partition(':')[2] or pools.main}".strip()
        yield Pool(
            pool, label, modes, modes[: pools.entry] if is_given else modes[modes == modes[0]]
        )


def ln_correction(pool: Pool, transfer: Transfer, A: float, B: float, T: Floats) -> Floats:
    """ln of the pool's rate by a transfer, over that by the plain time of exponents A and B."""
    ln_rate = transfer.ln_at(T)
    if transfer.kind == "p_tau":
        ln_rate = -ln_rate
    else:  # only the entry modes feed the pool
        powers = 1 if transfer.kind == "k10" else 2
        ln_rate += _ln_sum_over(pool.entry, T, powers) - pool.ln_capacity(T) - np.log(BOLTZMANN * T)
    correction = ln_rate - (B - A / np.cbrt(T))
    if not transfer.until:
        return np.asarray(correction)
    way = (np.log(T / transfer.until[0]) / math.log(transfer.until[1] / transfer.until[0])).clip(
        0, 1
    )
    return np.asarray(np.maximum(correction, _LEAST_CORRECTION) * (1 - way * way * (3 - 2 * way)))


def ln_exchange_rate(path: Exchange, transfer: Transfer, T: Floats) -> Floats:
    """ln of what it adds to the giver's 1/tau, over the partner's partial pressure."""
    lowest = path.giver.modes[path.giver.modes == path.giver.modes[0]]
    ln_rate = transfer.ln_at(T) - np.log(BOLTZMANN * T)
    ln_rate += _ln_sum_over(lowest, T, 1) - path.giver.ln_capacity(T)
    if transfer.kind == "k10":
        ln_rate -= path.quanta * np.log(-np.expm1(-path.taker.modes[0] / T))
    return np.asarray(ln_rate)


def ln_taker_share(path: Exchange, T: Floats) -> Floats:
    """ln of what it adds to the taker's 1/tau over that, if the two molecules are as plentiful."""
    energies = path.quanta * path.taker.modes[0] / path.giver.modes[0]
    return np.asarray(
        2 * math.log(energies) + path.giver.ln_capacity(T) - path.taker.ln_capacity(T)
    )


def _ln_sum_over(modes: Floats, T: Floats, power: int) -> Floats:
    """Of x^2 e^-x/(1 - e^-x)^power, with x = theta/T. With 2 that is the heat capacity."""
    x = modes[:, None] / T
    return np.asarray(np.logaddexp.reduce(2 * np.log(x) - x - power * np.log(-np.expm1(-x))))
