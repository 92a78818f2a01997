"""Say where the results at given states rest on estimated data, or on a model out of its depth."""

import functools
from collections.abc import Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat, Setting
from .._constants import GAS_CONSTANT
from .._errors import listing
from .._rates.coefficients import RateTables
from .._rates.kinetics import duplicates_of
from .._species.catalogue import Catalogue
from .._species.datafile import bundled_source
from .._species.identity import formula_key
from .._species.interactions import Interactions
from .._species.potentials import Virial
from .._thermo.virial import second_coefficient
from .._transport.dense import rough_share, weights_of
from .._transport.guesses import PLENTIFUL, guessed_sizes, guessed_species
from .._variables import Floats, stages_of
from .corrections import fields_with_stale_data
from .definition import GasDefinition

_DOUBTFUL_DENSITY = 0.01
_DENSE_TRANSPORT = 0.02
_VIBRATING = 0.005  # the cv/R per mole of gas from which a molecule's relaxation is heard
# The mole fraction of partners whose rates, if three times too slow, move a time by 5%.
_DOUBTFUL_PARTNERS = 0.025
# An estimated B may be wrong by half of b, or by the B of a well this many times as deep.
_OF_VOLUME = 0.5
_DEEPER = 3.5
_SECOND_IONS_FROM = 15000.0  # K; by Saha's equation a percent of S+ has then lost another electron
_UNBALANCED = 0.1  # of a species' turnover
_AUDIBLE = 1e-5  # mole fraction
_MOST_JUDGED = 256  # states


class Estimates:
    """Judges states of one gas, be they of its products or of its unreacted mixture."""

    def __init__(self, gas: GasDefinition) -> None:
        self._gas = gas
        self._species = {
            name: record for name, record in gas.everything.items() if not record.condensed
        }
        self._virials = {
            name: virial
            for name, virial in (gas.virial or self._as_real()).items()
            if name in self._species
        }

    @functools.cached_property
    def rates(self) -> RateTables:
        return RateTables(self._gas.mechanism, self._gas.species)

    def _as_real(self) -> dict[str, Virial]:
        """The virial potentials that the gas would have as a real one.

        An ideal gas is judged by the potentials that it would have as a real one.
        """
        catalogue = Catalogue("plasma", [])
        # The two sets may call one substance by different names.
        unreacted = Interactions(catalogue, self._gas.ingredients).virials()
        return unreacted | Interactions(catalogue, self._gas.species).virials()

    def caveats(
        self, fields: Collection[str], p: Floats, T: Floats, X: Mapping[str, Floats]
    ) -> Iterator[Caveat]:
        """Warn of the estimates that matter at these states.

        `fields` are the results in use. `X` may leave out absent species.
        """
        x = np.column_stack([X.get(name, np.zeros_like(T)) for name in self._species])
        x /= x.sum(axis=1, keepdims=True)
        stages = stages_of(fields)
        uses_collisions = bool(stages & {"transport", "diffusion"})
        concentration = p / (GAS_CONSTANT * T)
        yield from self._of_density(x, T, concentration)
        if uses_collisions:
            yield from self._of_transport(x)
        yield from self._of_plasma(x, T, uses_collisions)
        if "transport" in stages and self._gas.eos == "ideal":
            yield from self._of_dilute_transport(x, T, concentration)
        if "spectrum" in stages:
            yield from self._of_relaxation(x, T)
            yield from self._of_one_way_reactions(p, T, X)
        if fields_with_stale_data(self._gas, fields):
            yield Caveat(
                "outdated_data",
                "this gas comes from an older table, and some of its data have since been "
                "corrected; define it afresh",
            )

    def _of_density(self, x: Floats, T: Floats, concentration: Floats) -> Iterator[Caveat]:
        shares = dict(zip(self._species, x.T, strict=True))
        depths = {
            name: virial.well_depth * (_DEEPER if virial.estimated else 1.0)
            for name, virial in self._virials.items()
        }
        mean_root = sum(shares[name] * depth**0.5 for name, depth in depths.items())
        doubts = {}
        for name, virial in self._virials.items():
            if virial.estimated:
                B = second_coefficient(depths[name] ** 0.5 * mean_root / T)
                doubts[name] = (
                    shares[name] * concentration * virial.volume * np.maximum(_OF_VOLUME, -B)
                )
        total = sum(doubts.values(), np.zeros_like(T))
        if total[worst := total.argmax()] > _DOUBTFUL_DENSITY:
            most = max(doubt[worst] for doubt in doubts.values())
            names = [name for name, doubt in doubts.items() if doubt[worst] > 0.2 * most]
            p = concentration[worst] * GAS_CONSTANT * T[worst]
            yield Caveat(
                "estimated_density",
                f"near {p:.2g} Pa and {T[worst]:.0f} K, the density may be off by over "
                f"{_DOUBTFUL_DENSITY:.0%}: the virial coefficients of {listing(names)} are "
                "estimates; a TOML data file can give better ones",
            )

    def _of_transport(self, x: Floats) -> Iterator[Caveat]:
        guessed = guessed_species(list(self._species), self._gas.collisions, self._gas.colliders)
        if names := [name for j, name in guessed.items() if x[:, j].max() > PLENTIFUL]:
            yield guessed_sizes(names)

    def _of_plasma(self, x: Floats, T: Floats, uses_collisions: bool) -> Iterator[Caveat]:
        """Warn where a plasma's data lack charge exchange or a higher ion.

        The model error cannot see these gaps, since the complete gas has them too.
        """
        is_plentiful = dict(zip(self._species, x.T > PLENTIFUL, strict=True))
        ions = [
            name
            for name, record in self._species.items()
            if record.charge == 1 and is_plentiful[name].any()
        ]
        gaps = []
        if uses_collisions and (unpaired := self._without_charge_exchange(ions, is_plentiful)):
            gaps.append(f"the charge exchange of {listing(unpaired)}")
        hot = [name for name in ions if (is_plentiful[name] & (T > _SECOND_IONS_FROM)).any()]
        if last := self._without_second_ion(hot):
            gaps.append(f"the second ions that {listing(last)} would form")
        if gaps:
            harmed = (
                "transport can be twice too high" if uses_collisions else "the state is inexact"
            )
            yield Caveat(
                "incomplete_plasma",
                f"the data lack {' and '.join(gaps)}, so {harmed}; a TOML data file can add them",
            )

    def _without_charge_exchange(
        self, ions: list[str], is_plentiful: Mapping[str, NDArray[np.bool_]]
    ) -> list[str]:
        """The ions that meet their own neutral, with no listed collision integrals."""
        listed = {frozenset(collision.pair) for collision in self._gas.collisions}
        neutrals = {
            formula_key(record): name
            for name, record in self._gas.species.items()
            if not record.charge
        }
        lacking = []
        for ion in ions:
            uncharged = self._species[ion].model_copy(update={"charge": 0})
            parent = neutrals.get(formula_key(uncharged), "")
            meets = parent in is_plentiful and (is_plentiful[ion] & is_plentiful[parent]).any()
            if meets and frozenset((ion, parent)) not in listed:
                lacking.append(ion)
        return lacking

    def _without_second_ion(self, ions: list[str]) -> list[str]:
        """The atomic ions whose next stage neither the gas nor the bundled data have."""
        if not ions:
            return []
        known = [*self._species.values(), *bundled_source("plasma").species.values()]
        covered = {element for record in known if record.charge > 1 for element in record.elements}
        return [
            name
            for name in ions
            if self._species[name].atoms == 1
            and self._species[name].elements.keys().isdisjoint({"H", "D", "T", *covered})
        ]

    def _of_dilute_transport(self, x: Floats, T: Floats, concentration: Floats) -> Iterator[Caveat]:
        share = rough_share(weights_of(self._species, self._virials), x, T, concentration).max()
        if share > _DENSE_TRANSPORT:
            yield Caveat(
                "dilute_transport",
                "transport is that of a dilute gas, and too low at this density by roughly "
                f"{share / (1 + share):.0%}: use ",
                Setting("eos", "real"),
            )

    def _of_relaxation(self, x: Floats, T: Floats) -> Iterator[Caveat]:
        shares = dict(zip(self._species, x.T, strict=True))
        names = dict[str, None]()
        present = {
            name: record for name, record in self._species.items() if shares[name].max() > _AUDIBLE
        }
        for pool, limits in self._gas.estimated_times(present):
            is_heard = shares[pool.molecule] * np.exp(pool.ln_capacity(T)) > _VIBRATING
            doubtful = sum(shares[partner] * (limit > T) for partner, limit in limits.items())
            if np.any(is_heard & (doubtful > _DOUBTFUL_PARTNERS)):
                names[pool.molecule] = None
        if names:
            yield Caveat(
                "estimated_relaxation",
                f"the vibrational relaxation time of {listing(names)} is an estimate, and so are "
                "the spectra; a TOML data file can give it under `pair_relaxation`",
            )

    def _of_one_way_reactions(
        self, p: Floats, T: Floats, X: Mapping[str, Floats]
    ) -> Iterator[Caveat]:
        """Warn of the one-way reactions that matter to sound.

        Judged by how far they are from balance, beside all that forms and uses a species.
        """
        mechanism = self._gas.mechanism
        if mechanism.unread or not any(
            reaction.terms.is_one_way for reaction in mechanism.reactions
        ):
            return
        if not X.keys() >= self.rates.species.keys():  # the mixture is held unreacted
            return
        some = slice(None, None, 1 + len(T) // _MOST_JUDGED)
        x = np.column_stack([X[name][some] for name in self.rates.species])
        rates = self.rates.at(T[some], p[some], x)
        scheme = self.rates.scheme
        changes = scheme.changes.dense(x.shape[1])
        turnover = abs(rates.one_way) @ abs(changes) + 1e-300
        blamed = []
        for group in duplicates_of(self.rates.reactions):
            if one_way := [r for r in group if not scheme.is_reversible[r]]:
                unbalanced = abs(rates.net[:, one_way] @ changes[one_way]) / turnover
                if ((unbalanced > _UNBALANCED) & (x > _AUDIBLE)).any():
                    blamed.append(self.rates.reactions[one_way[0]].equation)
        if blamed:
            yield Caveat(
                "one_way_reactions",
                f"sound needs reactions that balance at equilibrium, but {listing(blamed)} runs "
                "one way, and matters here. It was given the reverse that the equilibrium "
                "constant demands; use a mechanism of reversible, elementary steps",
            )
