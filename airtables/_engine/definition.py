"""The complete definition of a gas."""

from collections.abc import Iterator, Mapping
from typing import Literal

from .._errors import InputError
from .._input.toml import Record
from .._rates.pools import Pool, PoolModel
from .._species.collisions import Collision
from .._species.mechanism import Mechanism
from .._species.potentials import Collider, Virial
from .._species.records import Species
from .._species.standard import enthalpy_at_0K
from .mixture import Ingredient
from .streams import Streams


class GasDefinition(Record):
    """Every number that defines a gas. A table stores it as JSON, so it names no file."""

    name: str
    species: dict[str, Species]
    mixture: dict[str, Ingredient]
    mechanism: Mechanism
    collisions: tuple[Collision, ...]
    energy_zero: Literal["0K", "298K"]
    electronic: Literal["equilibrium", "frozen"]
    eos: Literal["ideal", "real"] = "ideal"
    virial: dict[str, Virial] = {}  # of a real gas's neutral species
    colliders: dict[str, Collider] = {}  # of the neutrals in pairs that `collisions` lacks
    revision: int = 0  # of the bundled models when the gas was defined; see `corrections`
    streams: Streams | None = None  # of which `mixture` is one blend

    @property
    def ingredients(self) -> dict[str, Species]:
        if self.streams:
            return self.streams.ingredients
        return {name: ingredient.species for name, ingredient in self.mixture.items()}

    @property
    def everything(self) -> dict[str, Species]:
        """The ingredients and the products."""
        return self.ingredients | self.species

    def streams_for(self, ratio: str) -> Streams:
        if not self.streams:
            raise InputError(
                f"{ratio}: make the gas with `fuel` and `oxidizer`, or with `admixture`"
            )
        return self.streams

    def fixed_at(self, ratio: str, value: object) -> "GasDefinition":
        """The same gas, with another blend of its streams as its own mixture."""
        streams, mixture = self.streams_for(ratio).fixed_at(ratio, value)
        return self.model_copy(update={"streams": streams, "mixture": mixture})

    def estimated_times(
        self, gases: Mapping[str, Species]
    ) -> Iterator[tuple[Pool, dict[str, float]]]:
        """Each pool among `gases` that has any: its partners, and up to which T each is one."""
        model = PoolModel(gases, self.mechanism)
        for pool in model.pools:
            limits = {partner: model.estimated_below(pool, partner) for partner in model.partners}
            if limits := {partner: T for partner, T in limits.items() if T}:
                yield pool, limits

    @property
    def estimates(self) -> dict[str, tuple[str, ...]]:
        gases = {name: record for name, record in self.everything.items() if not record.condensed}
        kinds = {
            "virial": tuple(name for name, virial in self.virial.items() if virial.estimated),
            "transport": tuple(
                name for name, collider in self.colliders.items() if collider.estimated
            ),
            "relaxation": tuple({pool.molecule: 0 for pool, _ in self.estimated_times(gases)}),
            "rates": tuple(
                reaction.equation for reaction in self.mechanism.reactions if reaction.estimated
            ),
        }
        return {kind: names for kind, names in kinds.items() if names}

    @property
    def energy_offset(self) -> float | None:
        """J/kg by which e on the "0K" scale exceeds e on the "298K" scale, if the data tell."""
        energy = mass = 0.0
        for ingredient in self.mixture.values():
            enthalpy = enthalpy_at_0K(ingredient.species)
            if enthalpy is None:
                return None
            energy -= ingredient.fraction * enthalpy
            mass += ingredient.fraction * ingredient.species.kg_per_mol
        return energy / mass
