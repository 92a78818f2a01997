"""A list of ingredients, and the feed that amounts of them make."""

from collections.abc import Mapping

import numpy as np

from .._equilibrium.feed import Feed
from .._errors import InputError, listing
from .._species.records import Species
from .._species.standard import enthalpy_at_0K
from .._thermo.reach import reach_of
from .._variables import Floats
from .definition import GasDefinition


class Feedstock:
    def __init__(self, gas: GasDefinition, ingredients: Mapping[str, Species]) -> None:
        self.species = ingredients
        self._gas = gas
        self.masses = np.array([record.kg_per_mol for record in ingredients.values()])
        zeros = {
            name: enthalpy_at_0K(record) if gas.energy_zero == "0K" else 0.0
            for name, record in ingredients.items()
        }
        if lacking := [name for name, zero in zeros.items() if zero is None]:
            raise InputError(
                f"the data lack the 0 K enthalpy of {listing(lacking)}, so energies cannot be "
                'counted from 0 K; use energy_zero="298K"'
            )
        self._shifts = -np.array(list(zeros.values()), float)

    def feed(self, moles: Floats, mixture_fraction: Floats | float = 0.0) -> Feed:
        """The feed that some amounts of the ingredients make.

        `moles` is ingredient by state, on any scale.
        """
        amounts = np.ascontiguousarray(moles / _sum(self.masses, moles))
        reach = np.zeros((2, 1))
        if self._gas.eos == "real":
            virials = [self._gas.virial.get(name) for name in self.species]
            reach = reach_of(list(self.species.values()), virials, amounts)
        fraction = np.array(mixture_fraction, float, ndmin=1)
        return Feed(amounts, 1 / amounts.sum(axis=0), _sum(self._shifts, amounts), reach, fraction)


def _sum(weights: Floats, rows: Floats) -> Floats:
    """A weighted sum over the ingredients.

    Not through BLAS, whose threads would spin on every core.
    """
    return np.asarray(np.einsum("i,ij->j", weights, rows))
