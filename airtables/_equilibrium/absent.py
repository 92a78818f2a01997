"""States that lack some elements of the others.

Newton's method works on logarithms, so each of them is fed a trace of every element. The trace is
far below anything that a user can give, and is taken out of the results again.
"""

import numpy as np
from numpy.typing import NDArray

from .._errors import StateError
from .._variables import Fields, Floats
from .chemistry import Chemistry
from .feasible import INFEASIBLE
from .feed import Feed

_TRACE = 1e-130  # mol/kg
_ROUND_OFF = 1e-12


def with_traces(chemistry: Chemistry, feed: Feed) -> tuple[Feed, NDArray[np.bool_] | None]:
    """The feed that the kernel takes, and which species cannot exist in each state, if any."""
    species = len(chemistry.position)
    rows = len(chemistry.atoms)
    if len(feed.amounts) == rows - species:  # it is held, or for this one mixture
        _require_gas(chemistry, feed.amounts)
        return feed, None
    _require_conserved(chemistry, feed.amounts)
    is_absent = np.zeros((chemistry.atoms.shape[1], feed.amounts.shape[1]), bool)
    if not feed.amounts.all():
        is_absent = chemistry.atoms[species:-1].T @ feed.amounts == 0
    traced = feed._replace(amounts=np.vstack([feed.amounts, _TRACE * is_absent.any(axis=0)]))
    return traced, is_absent.T @ (chemistry.atoms[:species].T > 0) if is_absent.any() else None


def without_traces(chemistry: Chemistry, solved: Fields, impossible: NDArray[np.bool_]) -> None:
    listed = np.zeros((len(impossible), chemistry.listed), bool)
    listed[:, chemistry.position] = impossible
    rows = np.flatnonzero(impossible.any(axis=1)) if len(impossible) > 1 else np.s_[:]
    for name in solved.keys() & {"X", "Y"}:
        solved[name][rows] *= ~listed[rows, None] if solved[name].ndim > 2 else ~listed[rows]
    if "condensed_fraction" in solved:
        solved["condensed_fraction"][solved["condensed_fraction"] < 1e10 * _TRACE] = 0.0


def _require_gas(chemistry: Chemistry, amounts: Floats) -> None:
    if chemistry.is_held and (is_condensed := chemistry.thermo.species["is_condensed"]).any():
        has_gas = amounts[is_condensed == 0].any(axis=0)
        if not has_gas.all():
            raise StateError("the mixture holds no gas; add an inert one", int(has_gas.argmin()))


def _require_conserved(chemistry: Chemistry, amounts: Floats) -> None:
    """Refuse a feed that the species cannot hold.

    Species may tie two elements together, as water alone does H and O. Then so must a feed.
    """
    species = len(chemistry.position)
    conserved = np.column_stack([chemistry.atoms, chemistry.charges])[:-1]
    if np.count_nonzero(conserved.any(axis=0)) > chemistry.elements:
        ties = np.linalg.svd(conserved[:species])[2][chemistry.elements :]
        excess = ties @ conserved[species:].T @ amounts
        size = abs(conserved[species:]).sum(1) @ amounts
        if (broken := (abs(excess) > _ROUND_OFF * size).any(axis=0)).any():
            raise StateError(INFEASIBLE, int(broken.argmax()))
