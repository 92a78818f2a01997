"""The rates of a gas at equilibrium, which is what a sound wave disturbs."""

import collections
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import Chosen, PackArray, chosen_where, exp, kernel, log, maximum, splat
from .._constants import GAS_CONSTANT
from .._species.mechanism import Mechanism
from .._species.reactions import Reaction
from .._species.records import Species
from .._thermo.samples import Conditions
from .._variables import Floats
from .law import Temperature, ln_coefficient, ln_third_body
from .scheme import LN_NOTHING, Scheme, tabulate_scheme
from .vibration import VibrationTimes, tabulate_times


class Kinetics(NamedTuple):
    scheme: Scheme
    times: VibrationTimes
    changes: Floats  # reaction by species: moles made
    changed: Chosen  # for each reaction: the species with a change
    independent: int  # the rank of `changes`
    ln_weights: Floats  # a half for each of two one-way reactions that undo each other
    sums: NDArray[np.int64]  # rows of a duplicate and the one that it adds to, if any is negative


def tabulate_kinetics(species: Mapping[str, Species], mechanism: Mechanism) -> Kinetics:
    reactions = mechanism.usable_reactions(species, slack=1e-9)
    scheme = tabulate_scheme(reactions, species)
    one_way = {reaction.terms.sides for reaction in reactions if reaction.terms.is_one_way}
    is_paired = [
        reaction.terms.is_one_way and reaction.terms.sides[::-1] in one_way
        for reaction in reactions
    ]
    changes = scheme.changes.dense(len(species))
    return Kinetics(
        scheme=scheme,
        times=tabulate_times(species, mechanism),
        changes=changes,
        changed=chosen_where(changes != 0),
        independent=int(np.linalg.matrix_rank(changes)) if len(changes) else 0,
        ln_weights=np.where(is_paired, -math.log(2), 0.0),
        sums=np.array(list(_signed_sums(reactions)), np.int64).reshape(-1, 2),
    )


def duplicates_of(reactions: Sequence[Reaction]) -> list[list[int]]:
    """The reactions, grouped by their two sides in either order."""
    groups = collections.defaultdict(list)
    for r, reaction in enumerate(reactions):
        groups[frozenset(reaction.terms.sides)].append(r)
    return list(groups.values())


def _signed_sums(reactions: Sequence[Reaction]) -> Iterator[tuple[int, int]]:
    for group in duplicates_of(reactions):
        first, *others = sorted(group, key=lambda r: (reactions[r].C or 0) < 0)
        if any((reactions[r].C or 0) < 0 for r in others):
            yield from ((r, first) for r in others)


@kernel
def reaction_rates(
    kinetics: Kinetics, gas: Conditions, x: PackArray, ln_x: PackArray, ln_rates: PackArray
) -> None:
    """ln of each one-way rate per mole of gas, in 1/s.

    Forward and reverse are equal, so a one-way reaction gets the reverse that this demands.
    """
    scheme = kinetics.scheme
    orders = kinetics.scheme.orders
    at = Temperature(gas.T, gas.ln_T, 1.0 / gas.T)
    ln_concentration = log(gas.concentration)
    ln_p = ln_concentration + gas.ln_T + math.log(GAS_CONSTANT)
    heavy = 1.0 - x[scheme.electron] if scheme.electron >= 0 else splat(1.0)
    for r in range(len(scheme.arrhenius)):
        ln_M = ln_third_body(scheme, r, x, heavy, gas.concentration)
        ln_rate = ln_coefficient(scheme, r, at, ln_p, ln_M) - ln_concentration
        for entry in range(orders.first[2 * r], orders.first[2 * r + 1]):
            ln_rate += orders.value[entry] * (ln_x[orders.column[entry]] + ln_concentration)
        ln_rates[r] = ln_rate + kinetics.ln_weights[r]
    for row in range(len(kinetics.sums)):
        term = kinetics.sums[row, 0]
        whole = kinetics.sums[row, 1]
        share = scheme.arrhenius[term, 3] * exp(ln_rates[term] - ln_rates[whole])
        ln_rates[whole] += log(maximum(1.0 + share, 0.0))
        ln_rates[term] = LN_NOTHING
