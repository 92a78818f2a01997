"""Which of the listed species can exist at all, given the elements in the mixture.

Newton's method works on logarithms, so a species that the balance forces to zero must be
taken out before it starts.
"""

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError

INFEASIBLE = "no mix of the listed species has the elements of the mixture; add some"
_ROUND_OFF = 1e-14


def species_of_elements(
    atoms: NDArray[np.float64], charges: NDArray[np.float64], present: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Mark the species made of the elements present. Ions need others of the opposite sign."""
    possible = np.asarray(~atoms[:, ~present].any(axis=1))
    if not (charges[possible] > 0).any() or not (charges[possible] < 0).any():
        possible &= charges == 0
    return possible


def possible_species(
    atoms: NDArray[np.float64], charges: NDArray[np.float64], totals: NDArray[np.float64]
) -> NDArray[np.bool_]:
    """Mark the species that some neutral composition with the element `totals` contains.

    `atoms` is species by element.
    """
    present = totals > 0
    possible = species_of_elements(atoms, charges, present)
    atoms = atoms[:, present]
    totals = totals[present]
    pure = possible & (charges == 0) & (np.count_nonzero(atoms, axis=1) == 1)
    # With a pure form of each element to take up the rest, a little of anything fits.
    if not atoms[pure].any(axis=0).all():
        possible[possible] = _support(atoms[possible], charges[possible], totals)
    return possible


def _support(
    atoms: NDArray[np.float64], charges: NDArray[np.float64], totals: NDArray[np.float64]
) -> NDArray[np.bool_]:
    """Find one composition, then every species that a reaction can make from it."""
    from scipy.optimize import linprog, nnls

    refusal = InputError(INFEASIBLE)
    if not len(atoms):
        raise refusal
    # In these units a trace element counts as much as a major one.
    most = _most_moles(atoms, totals)
    scaled = np.vstack([(atoms * most[:, None] / totals).T, charges * most / most.max()])
    shares, miss = nnls(scaled, np.append(np.ones_like(totals), 0.0), maxiter=50 * len(atoms))
    if miss > _ROUND_OFF:
        raise refusal

    # Unknowns: a balanced change of each amount, and a mark <= 1 that its growth must cover.
    count = len(atoms)
    absent = shares <= _ROUND_OFF
    conserved = np.column_stack([atoms, charges]).T
    identity = np.eye(count)[absent]
    best = linprog(
        np.append(np.zeros(count), -np.ones(count)),
        A_ub=np.hstack([-identity, identity]),
        b_ub=np.zeros(len(identity)),
        A_eq=np.hstack([conserved, np.zeros_like(conserved)]),
        b_eq=np.zeros(len(conserved)),
        bounds=[(None, None)] * count + [(0, 1)] * count,
    )
    return np.asarray(best.x[count:] > 0.5)


def _most_moles(atoms: NDArray[np.float64], totals: NDArray[np.float64]) -> NDArray[np.float64]:
    """The amount at which each species would use up one of its elements.

    The electron has none, and is allowed one per atom.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        most = np.where(atoms > 0, totals / atoms, np.inf).min(axis=1)
    return np.where(np.isfinite(most), most, totals.sum())
