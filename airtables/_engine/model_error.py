"""How far a gas's model is from the complete one, and why."""

import functools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._caveat import Caveat, Setting
from .._equilibrium.feed import Feed
from .._errors import listing
from .._species.identity import counterparts, formula_key
from .._variables import OUTSIDE_MODEL, Fields, Floats
from .complete import complete_gas
from .definition import GasDefinition
from .thermodynamics import Thermodynamics

COMPARED = ("rho", "a_eq", "h", "cp_eq", "status")
NOTABLE = 0.01  # the error from which a user is told unasked
UNKNOWN = 1.0  # stands for the error where the complete gas is itself out of range
_NO_MODEL = Caveat(
    "model_error",
    "no bundled model is valid here, as in a liquid or a very dense or hot gas; "
    "check the result against another source",
)
_HOTTEST_METASTABLE = 2000.0  # K; this decides only how an error is explained
_MOST_REACTED = 0.01  # the change in a mole fraction up to which a mixture counts as unreacted


class Verdict(NamedTuple):
    error: float
    cause: Caveat | None = None  # with its remedy


class _Place(NamedTuple):
    p: Floats
    T: Floats
    feed: Feed


class Comparison:
    """A gas beside its complete gas."""

    def __init__(self, gas: Thermodynamics, with_phases: bool = True) -> None:
        self._gas = gas
        self._complete = self._make(
            complete_gas(gas.definition, gas.feedstock.species, with_phases)
        )

    def error(self, p: Floats, T: Floats, own: Mapping[str, Floats], feed: Feed) -> Floats:
        """The model error at some states.

        `own` has the gas's COMPARED fields at those states.
        """
        return _distance(_on_formation_scale(own, feed), self._complete_at(p, T, feed, own), T)

    def error_at(self, p: Floats, T: Floats, feed: Feed) -> Floats:
        """For a warning: it waits for no compiler, and is 0 where a flag already says "unknown"."""
        own = _solved(self._gas, p, T, feed)
        errors = _distance(own, self._complete_at(p, T, feed, own), T)
        return np.where((errors == UNKNOWN) & (own["status"] > 0), 0.0, errors)

    def verdict(self, p: float, T: float, least: float, feed: Feed | None = None) -> Verdict:
        """The model error at one state, and its cause.

        A cause is sought only for an error over `least`.
        """
        place = _Place(np.array([p]), np.array([T]), feed or self._gas.feed)
        own = _solved(self._gas, *place, "X")
        complete = self._complete_at(*place, own, "X")
        error = float(_distance(own, complete, place.T)[0])
        if error <= least:
            return Verdict(error)
        if complete["status"][0]:
            return Verdict(error, _NO_MODEL)
        return Verdict(error, self._cause(place, own, complete))

    def _cause(self, place: _Place, own: Fields, complete: Fields) -> Caveat:
        """Mend one fault after another, and blame the largest step."""
        gas = self._gas.definition
        T = place.T
        ideal = _solved(self._ideal, *place)
        refitted = _solved(self._refitted, *place)
        of_real_gas = _distance(ideal, complete, T)[0] * (gas.eos == "ideal")
        of_species = _distance(refitted, ideal if gas.eos == "ideal" else complete, T)[0]
        of_data = _distance(own, refitted | {"status": complete["status"]}, T)[0]
        if of_real_gas > max(of_species, of_data):
            return _fault(gas, "real-gas effects are missing", Setting("eos", "real"))
        everything = self._complete.species
        present = counterparts(everything, self._gas.species)
        shares = zip(everything, complete["X"][0], strict=True)
        lacking = {name: x for name, x in shares if name not in present and x > 0}
        if of_data > of_species or not lacking:
            return _fault(gas, "its species data are inexact", Setting("thermo", "plasma"))
        could_wait = T[0] < _HOTTEST_METASTABLE and complete["h"][0] < own["h"][0]
        return self._for_lack_of(lacking, could_wait and self._is_unreacted(own, place))

    def _for_lack_of(self, lacking: Mapping[str, float], is_metastable: bool) -> Caveat:
        """The warning for species that the gas lacks.

        `lacking` has the mole fractions that those species have in the complete gas.
        """
        gas = self._gas.definition
        everything = self._complete.species
        least_named = max(lacking.values()) / 5
        by_share = sorted(lacking, key=lambda name: -lacking[name])
        chief = [name for name in by_share if lacking[name] > least_named]
        solids = [
            name
            for name in by_share
            if everything[name].condensed and lacking[name] > least_named / 10
        ]
        ingredients = {formula_key(record) for record in self._gas.feedstock.species.values()}
        only_condenses = any(formula_key(everything[name]) in ingredients for name in solids)
        remedy = [Setting("condensed", True) if solids else "an automatic species set"]
        if is_metastable and not only_condenses:
            return Caveat(
                "metastable",
                f"the mixture is metastable: given time, it would turn into {listing(chief[:3])}. "
                "The result stands if that is slower than your flow; if not, use ",
                *remedy,
            )
        if solids:
            fault = f"condensed phases are missing ({listing(solids[:3])}): use "
            return Caveat("model_error", fault, *remedy)
        if not everything[chief[0]].charge:
            return _fault(gas, f"it lacks {listing(chief[:3])}", *remedy)
        if not any(record.charge for record in self._gas.species.values()):
            return _fault(gas, "ions are missing", Setting("ions", True))
        ions = [name for name in chief if everything[name].charge]
        return _fault(
            gas,
            f"ions are missing ({listing(ions[:3])})",
            "an automatic species set with ",
            Setting("thermo", "plasma"),
            " and ",
            Setting("ions", True),
        )

    def _is_unreacted(self, own: Fields, place: _Place) -> bool:
        fed = self._gas.feedstock.species
        amounts = place.feed.amounts[:, 0]
        products = counterparts(fed, self._gas.species)
        X = dict(zip(self._gas.species, own["X"][0], strict=True))
        return all(
            abs(X.get(products.get(name, ""), 0.0) - x) < _MOST_REACTED
            for name, x in zip(fed, amounts / amounts.sum(), strict=True)
        )

    def _complete_at(
        self, p: Floats, T: Floats, feed: Feed, own: Mapping[str, Floats], *more: str
    ) -> Fields:
        complete = _solved(self._complete, p, T, feed, *more)
        if self._gas.definition.eos == "real":
            # On the edge of the model's range, a trace species can tip the complete gas over it.
            complete["status"][(complete["status"] == OUTSIDE_MODEL) & (own["status"] == 0)] = 0
        return complete

    def _make(self, definition: GasDefinition) -> Thermodynamics:
        return Thermodynamics(definition, self._gas.mode, self._gas.ingredients)

    @functools.cached_property
    def _refitted(self) -> Thermodynamics:
        """The gas's own species and equation of state, with the complete gas's data."""
        gas = self._gas.definition
        complete = self._complete.definition
        kept = counterparts(complete.species, gas.species)
        species = {name: record for name, record in complete.species.items() if name in kept}
        return self._make(complete.model_copy(update={"species": species, "eos": gas.eos}))

    @functools.cached_property
    def _ideal(self) -> Thermodynamics:
        return self._make(self._complete.definition.model_copy(update={"eos": "ideal"}))


def _solved(gas: Thermodynamics, p: Floats, T: Floats, feed: Feed, *more: str) -> Fields:
    """Solve states for the comparison, with h on the formation scale.

    `feed` may be that of a gas with the same ingredients and other data.
    """
    feed = gas.feedstock.feed(feed.amounts)
    return _on_formation_scale(
        gas.solve_in_passing({"p": p, "T": T}, [*COMPARED, *more], feed), feed
    )


def _on_formation_scale(solved: Mapping[str, Floats], feed: Feed) -> Fields:
    return {**solved, "h": solved["h"] - feed.energy_shift}


def _distance(solved: Mapping[str, Floats], complete: Fields, T: Floats) -> Floats:
    with np.errstate(all="ignore"):
        errors = [abs(solved[name] / complete[name] - 1) for name in ("rho", "a_eq")]
        errors.append(abs(solved["h"] - complete["h"]) / (complete["cp_eq"] * T))
    return np.where(complete["status"] == 0, np.max(errors, axis=0), UNKNOWN)


def _fault(gas: GasDefinition, words: str, *remedy: str | Setting) -> Caveat:
    """A warning of model error, with its remedy.

    A real preset that is this mixture, or near it, is the better remedy.
    """
    preset = _suited_preset(gas)
    return Caveat(
        "model_error", f"{words}: use ", *([Setting("preset", preset)] if preset else remedy)
    )


def _suited_preset(gas: GasDefinition) -> str | None:
    if gas.streams:
        return None
    share = {name.upper(): ingredient.fraction for name, ingredient in gas.mixture.items()}
    nitrogen, oxygen, argon, co2 = (share.get(name, 0.0) for name in ("N2", "O2", "AR", "CO2"))
    suited = {
        "air": 0.75 < nitrogen < 0.82 and nitrogen + oxygen + argon > 0.999,
        "argon": argon > 0.999,
        "mars": 0.94 < co2 < 0.98 and co2 + nitrogen + argon > 0.99,
    }
    return next((name for name, fits in suited.items() if fits and name != gas.name), None)
