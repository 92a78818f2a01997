"""The records of how collisions move vibrational energy, and of the pools that hold it."""

from collections.abc import Hashable, Mapping
from typing import Literal, Self

import numpy as np
import pydantic

from .._errors import InputError
from .._input.toml import Number, Positive, Record
from .._variables import Floats
from .equations import THIRD_BODY

_Count = pydantic.PositiveInt


class Pools(Record):
    """How a molecule's modes are grouped. The main pool has all that are not `apart`."""

    main: str = ""  # what the names of modes call it
    apart: dict[str, _Count] = {}  # further pools, each of so many modes, from the highest down
    entry: _Count | None = None  # the lowest modes, which collisions excite; by default the lowest

    def split(self, molecule: str, vibration: tuple[float, ...]) -> dict[str, tuple[float, ...]]:
        """The modes of each pool, the main one first. One that would leave that empty is none."""
        left = sorted(vibration)
        pools = {}
        for name, count in self.apart.items():
            if count < len(left):
                pools[f"{molecule}:{name}"] = tuple(left[-count:])
            left = left[:-count]
        return {molecule: tuple(left), **pools}


class Term(Record):
    """One term of a rate: A T^n exp(B T^-1/3 + C T^-2/3 + D/T + E/T^2 + F T + G T^2)."""

    A: Positive
    n: Number = 0.0
    B: Number = 0.0
    C: Number = 0.0
    D: Number = 0.0
    E: Number = 0.0
    F: Number = 0.0
    G: Number = 0.0

    def ln_at(self, T: Floats) -> Floats:
        coldness = 1 / np.cbrt(T)
        exponent = coldness * (self.B + coldness * self.C) + (self.D + self.E / T) / T
        return np.asarray(
            np.log(self.A) + self.n * np.log(T) + exponent + T * (self.F + T * self.G)
        )


class Transfer(Record):
    """The rate at which a pool loses a quantum: to translation, or to the pool that is `taker`."""

    giver: str  # a molecule for its main pool, or as in "CO2:stretch"
    partner: str  # M is any that is not listed
    taker: str | None = None
    quanta: _Count = 1  # that the taker gains
    kind: Literal["k10", "k_tau", "k_net", "p_tau"]
    terms: tuple[Term, ...] = pydantic.Field(min_length=1)  # they add
    temperatures: tuple[Positive, Positive] | None = None  # beyond them the value is held
    until: tuple[Positive, Positive] | None = None  # between them it gives way to the pair's time
    estimated: pydantic.StrictBool = False

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        kinds = ("k10", "k_net") if self.taker else ("k10", "k_tau", "p_tau")
        if self.kind not in kinds:
            raise InputError(f"`kind` should here be one of {', '.join(kinds)}")
        if self.taker and molecule_of(self.taker) not in (molecule_of(self.giver), self.partner):
            raise InputError(
                "the `taker` should be a pool of the giver's molecule or of the partner"
            )
        if self.taker == self.giver:
            raise InputError("the `taker` should be another pool than the `giver`")
        if self.until if self.taker else self.quanta != 1:
            raise InputError("`quanta` needs a `taker`, and `until` needs none")
        if any(ends and ends[0] >= ends[1] for ends in (self.temperatures, self.until)):
            raise InputError("`temperatures` and `until` should rise")
        return self

    @property
    def key(self) -> Hashable:
        return self.giver, self.partner, self.taker, self.quanta

    @property
    def species(self) -> list[str]:
        named = [molecule_of(pool) for pool in (self.giver, self.taker) if pool]
        return named if self.partner == THIRD_BODY else [*named, self.partner]

    def ln_at(self, T: Floats) -> Floats:
        held = T.clip(*self.temperatures) if self.temperatures else T
        return np.asarray(np.logaddexp.reduce([term.ln_at(held) for term in self.terms]))

    def renamed(self, names: Mapping[str, str]) -> "Transfer":
        def renamed_pool(pool: str) -> str:
            molecule, colon, rest = pool.partition(":")
            return names[molecule] + colon + rest

        changes = {
            "giver": renamed_pool(self.giver),
            "taker": self.taker and renamed_pool(self.taker),
            "partner": names.get(self.partner, THIRD_BODY),
        }
        return self.model_copy(update=changes)


def molecule_of(pool: str) -> str:
    return pool.partition(":")[0]
