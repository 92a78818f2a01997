"""A gas made ready for relaxation: its ideal model, and what its reactions can reach."""

import functools

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .._engine.engine import Engine
from .._errors import InputError, listing
from .._processes.trail import Trail
from .._rates.sources import tabulate_model
from .._thermo.modes import lacks_modes
from .._transport.tabulate import Collisions, require_collisions, tabulate_collisions
from .._variables import Floats

NEGLIGIBLE = 1e-4  # the mole fraction up to which a species may lack data
_REMEDY = "give them in a data file, or choose a gas that has them, such as `air`"


class Reactor:
    """What the flows at finite rates need of one gas.

    `species` are the gases that can exist, and `position` their places among all listed.
    """

    def __init__(self, engine: Engine) -> None:
        gas = engine.definition
        self._engine = self.ideal = engine
        if gas.eos == "real":
            ideal = gas.model_copy(update={"eos": "ideal"})
            self.ideal = Engine(ideal, engine.mode, engine.ingredients)
        self.species = {
            name: record for name, record in engine.possible.items() if not record.condensed
        }
        self.position = np.array([engine.names.index(name) for name in self.species])
        self.model = tabulate_model(self.species, gas.mechanism)
        self.reactions = gas.mechanism.usable_reactions(self.species)
        self.masses = np.array([record.kg_per_mol for record in engine.species.values()])
        self._reach = functools.cache(self._reach_from)

    def __reduce__(self) -> tuple[object, ...]:
        return Reactor, (self._engine,)

    @functools.cached_property
    def collisions(self) -> Collisions | None:
        if self.model.scheme.electron < 0:
            return None
        given = self.species, self.ideal.definition.collisions, self.ideal.definition.colliders
        require_collisions(*given)
        return tabulate_collisions(*given)

    def ideal_trail(self, real: Trail) -> Trail:
        """A trail for the same cases, in the ideal gas."""
        return Trail(
            self.ideal, real.frame, real.feed and self.ideal.feedstock.feed(real.feed.amounts)
        )

    def has_lagging_energy(self, amounts: Floats) -> bool:
        """Whether molecules or electrons are among these amounts of `species`, or can form."""
        can_form = self._reach((amounts > 0).tobytes())[0][self.position]
        return bool(can_form[[record.atoms != 1 for record in self.species.values()]].any())

    def unreachable(self, start: Floats, end: Floats) -> float:
        """The mole fraction of the way between two lists of all amounts that no reaction goes.

        More than a negligible one is refused.
        """
        can_form, stuck = self._reach((start[self.position] > 0).tobytes())
        change = (end - start) / end.sum()
        names = np.array(self.ideal.names)
        missed = abs(stuck @ change)
        if (lacking := ~can_form & (abs(change) > NEGLIGIBLE)).any() or missed.max() > NEGLIGIBLE:
            blamed = np.where(lacking, abs(change), 0) if lacking.any() else missed
            worst = np.argsort(-blamed)[: np.count_nonzero(blamed > NEGLIGIBLE)]
            raise InputError(
                f"the flow needs the rates of reactions that form or use up "
                f"{listing(names[worst].tolist())}; {_REMEDY}"
            )
        return float(missed.sum())

    def require_modes(self, most: Floats) -> None:
        """Refuse two temperatures if a plentiful molecule lacks its vibrational temperatures.

        `most` is the largest mole fraction of each of `species`.
        """
        shares = zip(self.species.items(), most, strict=True)
        if names := [
            name for (name, record), x in shares if x > NEGLIGIBLE and lacks_modes(record)
        ]:
            raise InputError(
                f"two temperatures need the vibrational temperatures of {listing(names)}, as "
                "`vibration`; give them in a TOML data file, or use temperatures=1"
            )

    def _reach_from(self, present: bytes) -> tuple[NDArray[np.bool_], Floats]:
        """Of all listed species: those that can form, and the projection off what can change."""
        exists = np.frombuffer(present, bool).copy()
        scheme = self.model.scheme
        changes = scheme.changes
        while True:
            lacks_reactant = scheme.orders.times(1.0 - exists) > 0
            runs = ~(lacks_reactant[::2] & lacks_reactant[1::2])
            is_used = runs[changes.row]
            if exists[changes.column[is_used]].all():
                break
            exists[changes.column[is_used]] = True
        can_form = np.zeros(len(self.masses), bool)
        can_form[self.position] = exists
        places = changes.row[is_used], self.position[changes.column[is_used]]
        moves = csr_array((changes.value[is_used], places), (len(runs), len(can_form)))
        sizes, directions = np.linalg.eigh((moves.T @ moves).toarray())
        fixed = directions[:, sizes < 1e-9]
        return can_form, fixed @ fixed.T


reactor_for = functools.lru_cache(16)(Reactor)
