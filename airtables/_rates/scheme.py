"""A gas's reactions, as the arrays that kernels read."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._species.equations import THIRD_BODY
from .._species.reactions import Arrhenius, AtPressure, Reaction
from .._species.records import Species
from .._variables import Floats
from .sparse import Sparse

AT_T, AT_MEAN, AT_TV = range(3)  # the temperature of a rate: T, sqrt(T Tv) or Tv


# The forms of a rate coefficient. The last three are falloff reactions.
PLAIN, BY_PRESSURE, LINDEMANN, TROE, SRI = range(5)
LN_NOTHING = -1e4  # for a rate of zero


class Levels(NamedTuple):
    """The pressures at which coefficients are given. Each has one or more terms, which add."""

    first: NDArray[np.uint64]  # of each reaction's levels, and one more to end the last
    ln_p: Floats  # by level: the one below, its own, and the one above
    first_term: NDArray[np.uint64]  # of each level's terms, likewise
    terms: Floats  # ln |C|, eta, theta, and the sign of C


class Scheme(NamedTuple):
    """A mechanism's reactions, as arrays for the kernels.

    Reaction r runs forward as step 2 r, and backward as step 2 r + 1.
    """

    changes: Sparse  # by reaction: the moles made of each species
    orders: Sparse  # by step: the power of each concentration
    is_reversible: NDArray[np.bool_]
    form: NDArray[np.int64]
    arrhenius: Floats  # by reaction: ln |C|, eta, theta, and the sign of C
    low: Floats  # the same, of a falloff reaction's limit at low pressure
    broadening: Floats  # Troe's A, 1/T3, 1/T1 and T2; or SRI's a, b, 1/c, ln d and e
    levels: Levels
    has_third_body: NDArray[np.bool_]
    usual_efficiency: Floats  # of every species but the electron
    extra_efficiencies: Sparse  # by reaction: what each species has beyond that
    governed_by: NDArray[np.int64]  # each step's temperature
    is_impact: NDArray[np.bool_]  # by reaction: an electron drives it, and pays for it
    species: int
    electron: int  # its index among them, or -1


def tabulate_scheme(reactions: Sequence[Reaction], species: Mapping[str, Species]) -> Scheme:
    columns = {name: j for j, name in enumerate(species)}
    is_heavy = np.array([bool(record.elements) for record in species.values()])
    equations = [reaction.terms for reaction in reactions]
    changes = Sparse.of((equation.changes for equation in equations), columns)
    sides = Sparse.of(
        (side for equation in equations for side in (equation.reactants, equation.products)),
        columns,
    )
    has_electron = sides.times(1.0 - is_heavy) > 0
    splits = np.outer(changes.times(1.0 * is_heavy), [1, -1]).ravel() > 0
    orders = (
        step
        for reaction in reactions
        for step in (reaction.terms.reactants | reaction.orders, reaction.terms.products)
    )
    return Scheme(
        changes=changes,
        orders=Sparse.of(orders, columns),
        is_reversible=np.array([not equation.is_one_way for equation in equations], bool),
        form=np.array([_form(reaction) for reaction in reactions], np.int64),
        arrhenius=_rows(reactions),
        low=_rows([reaction.low or reaction for reaction in reactions]),
        broadening=np.reshape([_broadening(reaction) for reaction in reactions], (-1, 5)),
        levels=_levels(reactions),
        has_third_body=np.array(
            [equation.third_body or bool(equation.collider) for equation in equations], bool
        ),
        usual_efficiency=np.array([_usual_efficiency(reaction) for reaction in reactions], float),
        extra_efficiencies=Sparse.of(
            (_extra(reaction, species) for reaction in reactions), columns
        ),
        governed_by=np.select([has_electron, splits], [AT_TV, AT_MEAN], AT_T).astype(np.int64),
        is_impact=has_electron[::2] & has_electron[1::2],
        species=len(species),
        electron=-1 if is_heavy.all() else int(is_heavy.argmin()),
    )


def _form(reaction: Reaction) -> int:
    if reaction.low:
        return TROE if reaction.troe else SRI if reaction.sri else LINDEMANN
    return BY_PRESSURE if reaction.by_pressure else PLAIN


def _rows(laws: Sequence[Reaction | Arrhenius]) -> Floats:
    rows = np.empty((len(laws), 4))
    for row, law in zip(rows, laws, strict=True):
        C = law.C or 0.0
        row[:] = math.log(abs(C)) if C else LN_NOTHING, law.eta, law.theta, -1 if C < 0 else 1
    return rows


def _broadening(reaction: Reaction) -> list[float]:
    """The parameters of Troe's or SRI's broadening.

    A temperature of zero leaves its term out.
    """
    if reaction.troe:
        A, T3, T1, T2 = (*reaction.troe, 0.0)[:4]
        return [A, _inverse(T3), _inverse(T1), T2 or 1e300, 0.0]
    if reaction.sri:
        a, b, c, d, e = reaction.sri + (1.0, 0.0)[len(reaction.sri) - 3 :]
        return [a, b, _inverse(c), math.log(d) if d > 0 else LN_NOTHING, e]
    return [0.0] * 5


def _inverse(T: float) -> float:
    return 1 / T if abs(T) > 1e-300 else 1e300


def _levels(reactions: Sequence[Reaction]) -> Levels:
    """Tabulate the coefficients that are given by pressure.

    Beyond the last pressure the coefficient stays, as if the next were endlessly far.
    """
    counts = [0]
    ln_p = []
    sums: list[list[AtPressure]] = []
    for reaction in reactions:
        pressures = sorted({term.p for term in reaction.by_pressure})
        edges = [-1e300, *map(math.log, pressures), 1e300]
        counts.append(len(pressures))
        ln_p += [edges[k : k + 3] for k in range(len(pressures))]
        sums += [[term for term in reaction.by_pressure if term.p == p] for p in pressures]
    return Levels(
        first=np.cumsum(counts, dtype=np.uint64),
        ln_p=np.reshape(ln_p, (-1, 3)),
        first_term=np.cumsum([0, *map(len, sums)], dtype=np.uint64),
        terms=_rows([term for terms in sums for term in terms]),
    )


def _usual_efficiency(reaction: Reaction) -> float:
    terms = reaction.terms
    return reaction.default_efficiency * (terms.third_body or terms.collider == THIRD_BODY)


def _extra(reaction: Reaction, species: Mapping[str, Species]) -> dict[str, float]:
    if (collider := reaction.terms.collider) not in ("", THIRD_BODY):
        return {collider: 1.0}
    return {
        name: efficiency - reaction.default_efficiency * bool(species[name].elements)
        for name, efficiency in reaction.efficiencies.items()
    }
