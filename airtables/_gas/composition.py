"""The arguments of a call that give each state a mixture of its own."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._engine.definition import GasDefinition
from .._engine.engine import Engine
from .._engine.mixture import LEAST_FRACTION, parse_amounts
from .._engine.neutrality import make_neutral
from .._equilibrium.feed import Feed
from .._errors import InputError, StateError, blaming, listing, shorten
from .._input.arguments import checked_ratio
from .._input.labels import is_labelled, labelled_like
from .._species.bundled import presets
from .._species.names import are_spelled_alike, spelled_formula
from .._species.records import Species
from .._variables import RATIOS, Floats

KEYS = (*RATIOS, "mixture", "mixture_by_mass")


class Composition(NamedTuple):
    """The composition that a call gives.

    By default, none: the gas's own mixture.
    """

    key: str = ""
    ingredients: tuple[str, ...] | None = None
    arrays: Mapping[str, Any] = {}  # as given, or broadcast with the states
    moles_in: Floats | None = None  # of a free mixture: each ingredient's, in a unit of each array

    def checked(self) -> dict[str, Any]:
        return {
            name: labelled_like(values, checked_ratio(name, values))
            for name, values in self.arrays.items()
        }

    def feed(self, engine: Engine, flat: Mapping[str, Any]) -> Feed | None:
        """The feed of the call's states.

        `flat` holds the arrays, checked and flattened.
        """
        if not self.key:
            return None
        streams = engine.definition.streams
        if self.moles_in is None:
            assert streams
            return engine.feedstock.feed(*streams.blend(self.key, np.ravel(flat[self.key])))
        moles = np.zeros((len(self.moles_in), np.size(flat[next(iter(self.arrays))])))
        for name, column in zip(self.arrays, self.moles_in.T, strict=True):
            for row in np.flatnonzero(column):
                moles[row] += column[row] * np.ravel(flat[name])
        if not (total := moles.sum(axis=0)).all():
            raise StateError(f"{self.key}: the amounts are all zero", int(total.argmin()))
        moles *= moles >= LEAST_FRACTION * total
        try:
            make_neutral(
                moles,
                np.array([record.charge for record in engine.feedstock.species.values()], float),
            )
        except StateError as error:
            raise StateError(f"{self.key}: {error}", error.index) from None
        return engine.feedstock.feed(moles, np.nan if streams else 0.0)


def take_composition(
    gas: GasDefinition, state: Mapping[str, Any]
) -> tuple[Composition, dict[str, Any]]:
    """The composition among a call's keywords, and the rest of them."""
    rest = {name: value for name, value in state.items() if name not in KEYS}
    given = [key for key in KEYS if state.get(key) is not None]
    if len(given) > 1:
        raise InputError(f"give the composition in one way, not as {' and '.join(given)}")
    if not given:
        return Composition(), rest
    (key,) = given
    if key not in RATIOS:
        with blaming(key):
            return _free_mixture(gas, key, _by_species(gas, state[key])), rest
    return Composition(key, tuple(gas.streams_for(key).ingredients), {key: state[key]}), rest


def one_mixture(gas: GasDefinition, mixture: object, names: list[str], is_needed: bool) -> Floats:
    """The mole fractions of some species, in a given mixture or else the gas's own."""
    moles = {name: ingredient.fraction for name, ingredient in gas.mixture.items()}
    if mixture is not None:
        given, _ = take_composition(gas, {"mixture": mixture})
        amounts = list(given.checked().values())
        if any(np.ndim(amount) for amount in amounts) or not any(amounts):
            raise InputError("mixture: expected one mixture, with amounts that are not all zero")
        moles = dict(zip(given.ingredients or (), given.moles_in @ np.array(amounts), strict=True))
    X = np.array([moles.get(name, 0.0) for name in names])
    if strangers := [name for name, amount in moles.items() if amount and name not in names]:
        if is_needed:
            raise InputError(f"mixture: {listing(strangers)} is no gas among the products")
        X = np.ones(len(names))
    return np.asarray(X / X.sum())


def _by_species(gas: GasDefinition, mixture: Any) -> list[tuple[Any, Any]]:
    if isinstance(mixture, str):
        return parse_amounts(mixture)
    if (
        is_labelled(mixture)
        and "species" in getattr(mixture, "coords", ())
        and mixture["species"].ndim
    ):
        names = mixture["species"].values.tolist()
        return [(name, mixture.isel(species=j, drop=True)) for j, name in enumerate(names)]
    if hasattr(mixture, "items") and (entries := list(mixture.items())):
        is_text = any(isinstance(amount, str) for _, amount in entries)
        return parse_amounts(mixture) if is_text else entries
    if isinstance(mixture, (np.ndarray, list, tuple)):
        amounts = checked_ratio("the amounts", mixture)
        if amounts.shape[-1:] == (len(gas.species),):
            return list(zip(gas.species, np.moveaxis(amounts, -1, 0).copy(), strict=True))
    raise InputError(
        'expected amounts by name, as in {"N2": x, "O": 1 - x}, or an array whose last axis is '
        f"over the gas's {len(gas.species)} species; got {shorten(mixture)}"
    )


def _free_mixture(gas: GasDefinition, key: str, entries: list[tuple[Any, Any]]) -> Composition:
    known = gas.species | gas.ingredients
    arrays = {}
    columns = list[dict[str, float]]()
    for name, amounts in entries:
        parts = _parts_of(name, known)
        mass = sum(x * known[component].kg_per_mol for component, x in parts.items())
        column = {
            component: x / (mass if key == "mixture_by_mass" else 1.0)
            for component, x in parts.items()
        }
        if column in columns:
            raise InputError(f"{name} is listed twice")
        columns.append(column)
        arrays[f"the amount of {name}"] = amounts
    ingredients = tuple(dict.fromkeys(name for column in columns for name in column))
    moles_in = np.array([[column.get(name, 0.0) for column in columns] for name in ingredients])
    return Composition(key, ingredients, arrays, moles_in)


def _parts_of(name: object, known: Mapping[str, Species]) -> dict[str, float]:
    """The species of an ingredient, with their shares.

    By mole. Only air has several.
    """
    if not isinstance(name, str):
        raise InputError(f"expected a species' name, not {shorten(name)}")
    if name in known:
        return {name: 1.0}
    meant = spelled_formula(name := name.strip())
    alike = [
        other
        for other, record in known.items()
        if are_spelled_alike(other, name) and meant in (None, record.composition)
    ]
    if len(alike) == 1:
        return {alike[0]: 1.0}
    if name.casefold() == "air":
        shares = presets()["air"].mixture.items()
        return {next(iter(_parts_of(part, known))): x for part, x in shares}
    raise InputError(f"unknown species {shorten(name)}; the gas has {listing(known)}")
