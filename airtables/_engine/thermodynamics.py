"""A gas's species and ingredients, made ready for the equilibrium solver."""

import enum
import functools
from collections.abc import Collection, Mapping

import numpy as np

from .._equilibrium.chemistry import Chemistry, held_chemistry, reacting_chemistry
from .._equilibrium.feed import Feed
from .._equilibrium.phases import tabulate_phases
from .._equilibrium.solver import Solver
from .._errors import InputError, listing
from .._species.jumps import Jump, jumps_of, latent_heats, without_latent_heats
from .._species.records import Species
from .._species.standard import enthalpy_at_0K
from .._thermo.reach import reach_of
from .._thermo.residual import Residual, tabulate_residual
from .._thermo.tabulate import tabulate
from .._variables import Fields, Floats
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


class Mode(enum.Enum):
    REACTING = "in equilibrium"
    UNREACTED = "the ingredients stay as they are"
    HELD = "the products stay at the amounts that they had upstream"


class Thermodynamics:
    """A gas's equilibrium solver, with the data that it needs.

    Without `ingredients` it is for the gas's own mixture. With them, each call needs a feed.
    """

    def __init__(
        self,
        definition: GasDefinition,
        mode: Mode = Mode.REACTING,
        ingredients: tuple[str, ...] | None = None,
    ) -> None:
        self.definition = definition
        self.mode = mode
        self.ingredients = ingredients
        known = definition.species | definition.ingredients
        fed = {name: known[name] for name in ingredients or definition.mixture}
        self.species: Mapping[str, Species] = fed if mode is Mode.UNREACTED else definition.species
        self.feedstock = Feedstock(definition, fed)
        # Any feed of the right shape serves to prepare a call.
        shares = (
            [1.0] * len(fed)
            if ingredients
            else [ingredient.fraction for ingredient in definition.mixture.values()]
        )
        fraction = definition.streams.mixture_fraction if definition.streams else 0.0
        self.feed = self.feedstock.feed(np.array(shares)[:, None], fraction)

        chemistry = self._chemistry()
        names = list(self.species)
        self.possible = {names[j]: self.species[names[j]] for j in chemistry.position}
        if all(record.condensed for record in self.possible.values()):
            raise InputError(
                f"no gas is left: {listing(self.species)} cannot give any; add an inert one"
            )
        phases = None if chemistry.is_held else tabulate_phases(list(self.possible.values()))
        if phases:
            chemistry = chemistry._replace(
                thermo=tabulate(
                    [without_latent_heats(record) for record in self.possible.values()]
                ),
                # The state jumps where a substance's data end.
                ln_joins=np.append(chemistry.ln_joins, phases.substances["ln_hottest"]),
            )
        self.solver = Solver(chemistry, self.residual_of(self.possible), phases)

    @property
    def energy_shift(self) -> float:
        """J/kg added to NASA's scale, for the gas's own mixture."""
        return (
            (self.definition.energy_offset or 0.0) if self.definition.energy_zero == "0K" else 0.0
        )

    @functools.cached_property
    def open_jumps(self) -> list[tuple[str, Jump]]:
        """The jumps in the species' data that no plateau bridges."""
        return [
            (name, jump)
            for name, species in self.possible.items()
            for jump in jumps_of(species)
            if self.solver.phases is None or jump not in latent_heats(species)
        ]

    def residual_of(self, species: Mapping[str, Species]) -> Residual | None:
        if self.definition.eos == "ideal":
            return None
        virials = [self.definition.virial.get(name) for name in species]
        return tabulate_residual(list(species.values()), virials)

    def solve_in_passing(
        self, state: dict[str, Floats], fields: Collection[str], feed: Feed | None = None
    ) -> Fields:
        return self.solver.solve_in_passing(state, feed or self.feed, fields)

    def _chemistry(self) -> Chemistry:
        listed = list(self.species.values())
        fed = list(self.feedstock.species.values())
        if self.mode is Mode.UNREACTED:
            return held_chemistry(listed, np.arange(len(listed)))
        amounts = None if self.ingredients else self.feed.amounts[:, 0]
        chemistry = reacting_chemistry(self.species, fed, amounts)
        return held_chemistry(listed, chemistry.position) if self.mode is Mode.HELD else chemistry
