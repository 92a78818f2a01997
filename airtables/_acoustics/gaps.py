"""Species that lack rates: frozen where that hardly matters, and refused elsewhere."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .._constants import GAS_CONSTANT
from .._errors import InputError, listing
from .._species.records import Species
from .._thermo.modes import lacks_modes
from .._thermo.samples import Samples
from .._variables import Fields, Floats

# What the check needs from the equilibrium solver, besides the samples.
GAP_INPUTS = ("X_slope", "cp_eq", "a_eq", "molar_mass")
_NEGLIGIBLE = 1e-3  # of cp_eq


class Gaps:
    """Finds the changes of composition that a mechanism cannot make.

    `changes` is the mechanism's reactions by species, and `formulas` their conserved sums.
    """

    def __init__(self, species: Mapping[str, Species], changes: Floats, formulas: Floats) -> None:
        self._names = np.array(list(species))
        self._masses = np.array([record.kg_per_mol for record in species.values()])
        reacts = changes.any(axis=0)
        self._unformed = np.logical_and(~reacts, _unformed(changes, formulas).any())
        self._unformed[reacts] = _unformed(changes[:, reacts], formulas[reacts])
        # The most that a molecule's unknown vibration can hold, over R.
        self._hidden = np.array(
            [
                lacks_modes(record) * (3 * record.atoms - 3 - record.rotational_freedom)
                for record in species.values()
            ]
        )
        self._has_any = bool(self._unformed.any() or self._hidden.any())

    def __bool__(self) -> bool:
        return self._has_any

    def require_negligible(self, samples: Samples, solved: Fields, relaxed: Floats | None) -> None:
        """Refuse a spectrum to which a missing reaction matters.

        `relaxed` is the speed that the spectrum tends to, if that should be `a_eq`.
        """
        cp, a_eq, molar_mass = (solved[name].ravel() for name in GAP_INPUTS[1:])
        x = samples.X[:, samples.position]
        growth = solved["X_slope"].reshape(samples.X.shape)[:, samples.position]
        growth -= ((x * growth) @ self._masses / molar_mass)[:, None]  # now of the amounts
        x *= (GAS_CONSTANT / (molar_mass * cp))[:, None]
        reacting = x * growth**2 * self._unformed
        # That is a scarce species' share. A plentiful one can carry more, which the speed shows.
        bar = np.full(len(cp), _NEGLIGIBLE)
        if relaxed is not None and self._unformed.any():
            is_short = abs(relaxed / a_eq - 1) > _NEGLIGIBLE
            bar[is_short] = np.minimum(0.5 * reacting[is_short].max(axis=1), _NEGLIGIBLE)
        for matters, need in [
            (
                reacting > bar[:, None],
                "`reactions`, since no reaction forms {} from the other species",
            ),
            (x * self._hidden > _NEGLIGIBLE, "the vibrational temperatures of {}, as `vibration`"),
        ]:
            if matters.any():
                at = matters.any(axis=1).argmax()
                names = listing(self._names[matters[at]].tolist())
                raise InputError(
                    f"at p = {samples.p[at]:.6g} Pa, T = {samples.T[at]:.6g} K spectra need "
                    f"{need.format(names)}; give them in a TOML data file"
                )


def _unformed(changes: Floats, formulas: Floats) -> NDArray[np.bool_]:
    """The species that the elements of those before them could form, but the reactions cannot."""
    can_form = ~_independent_of_earlier(formulas)
    return can_form & ~_independent_of_earlier(changes.T[::-1])[::-1]


def _independent_of_earlier(rows: Floats) -> NDArray[np.bool_]:
    basis = np.empty((0, rows.shape[1]))
    independent = []
    for row in rows:
        rest = row - basis.T @ (basis @ row)
        independent.append(np.linalg.norm(rest) > 1e-9)
        if independent[-1]:
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
    return np.array(independent, bool)
