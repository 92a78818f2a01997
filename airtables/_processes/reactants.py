"""The enthalpy and volume of a gas's ingredients before they burn, each at its own temperature."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat, Setting
from .._constants import GAS_CONSTANT, ROOM_TEMPERATURE
from .._engine.streams import Streams
from .._errors import InputError, listing, unknown_name
from .._gas.composition import Composition
from .._gas.gas import Gas, engine_of, unreacted_engine
from .._input.arguments import labelled_values
from .._species.bundled import presets
from .._species.fits import REACTANT_SPAN
from .._species.names import are_spelled_alike
from .._species.records import Species
from .._thermo.standard_states import molar_properties
from .._variables import OUTSIDE_DATA, OUTSIDE_MODEL, Fields, Floats
from .cases import Cases
from .vapours import vapour_caveats

# For a flame that cannot be reached. Cold liquids that do not burn lack the heat to evaporate.
AFTER_BURNING = (
    "after reacting",
    "check that the reactants burn together, and that fuel and oxidiser are not swapped",
)
_UNNOTICED = 0.5  # K


class Reactants(NamedTuple):
    """The propellants before they burn: flat, and per kg."""

    cases: Cases
    h: Floats
    pv: Floats
    status: NDArray[np.uint8]
    caveats: list[Caveat]


def reactants_of(
    gas: Gas, mixed: Composition, T: object, arrays: Mapping[str, object]
) -> Reactants:
    """Check the reactants' temperatures, and find their energy.

    `arrays` hold p or rho, and whatever else is to broadcast with the reactants.

    `T` is as in `burn`, or None.
    """
    engine = engine_of(gas, False, mixed.ingredients)
    mixture = engine.feedstock.species
    asked = {
        name: labelled_values("T", values)
        for name, values in _asked_temperatures(mixture, T).items()
    }
    caveats = [*_of_streams(engine.definition.streams, mixed), *_of_fixed(mixture, asked)]
    own = {
        f"T of {name}": asked.get(name, np.float64(_usual_temperature(record)))
        for name, record in mixture.items()
    }
    if not isinstance(T, Mapping):  # one for all means all that can have it
        own |= {
            f"T of {name}": 0 * own[f"T of {name}"] + _usual_temperature(record)
            for name, record in mixture.items()
            if _is_fixed(record)
        }
    cases = Cases(engine, mixed, {**arrays, **own})
    start = {name: cases.given[name] for name in ("p", "rho") if name in arrays}
    feed = cases.feed or engine.feed
    by_name = {name: cases.given[f"T of {name}"] for name in mixture}

    h, pv, flags = _ideal_reactants(mixture, feed.amounts, by_name, caveats)
    h += feed.energy_shift
    if gas.eos == "real" and not isinstance(T, Mapping) and (gaseous := np.flatnonzero(pv)).size:
        common = next(by_name[name] for name, record in mixture.items() if not record.condensed)
        pair = {name: values[gaseous] for name, values in (start | {"T": common}).items()}
        unreacted = unreacted_engine(gas, mixed.ingredients)
        cold: Fields = (
            unreacted.compute(pair, ["p", "rho", "h"], feed=feed.of_states(gaseous)) | pair
        )
        h[gaseous] = cold["h"]
        pv[gaseous] = cold["p"] / cold["rho"]
        flags[gaseous] |= cold["status"] & OUTSIDE_MODEL
    p = start["p"] if "p" in start else start["rho"] * pv
    caveats += vapour_caveats(mixture, feed.amounts, p, by_name)
    return Reactants(cases, h, pv, flags, caveats)


def _of_streams(streams: Streams | None, mixed: Composition) -> Iterator[Caveat]:
    if not streams or not streams.is_fuel:
        return
    if not streams.mixture_fraction and not mixed.key:
        ratios = Setting("phi"), ", ", Setting("of_ratio"), " or ", Setting("mixture_fraction")
        yield Caveat("no_fuel", "no fuel is burnt; give ", *ratios)
    elif streams.are_swapped:
        yield Caveat("no_fuel", "the fuel is an oxidiser, and the oxidiser a fuel; swap the two")


def _of_fixed(mixture: Mapping[str, Species], asked: Mapping[str, Floats]) -> Iterator[Caveat]:
    """Say where a temperature was given for a reactant whose data cannot follow it."""
    ignored = [
        f"{name} ({_usual_temperature(record):g} K)"
        for name, record in mixture.items()
        if _is_fixed(record) and name in asked
        if np.any(abs(np.asarray(asked[name]) - _usual_temperature(record)) > _UNNOTICED)
    ]
    if ignored:
        yield Caveat(
            "unused_input",
            Setting("T"),
            f" is not used for {listing(ignored)}, known at that one temperature only; "
            "name a record that has a heat capacity, or give T for the other ingredients alone",
        )


def _is_fixed(species: Species) -> bool:
    return bool(getattr(species, "enthalpy_only", False))


def _usual_temperature(species: Species) -> float:
    return species.temperatures[-1] - REACTANT_SPAN if _is_fixed(species) else ROOM_TEMPERATURE


def _asked_temperatures(mixture: Mapping[str, Species], T: object) -> dict[str, Any]:
    if not isinstance(T, Mapping):
        return {} if T is None else dict.fromkeys(mixture, T)
    asked: dict[str, Any] = {}
    # Air first, so that one of its parts can be given a temperature of its own.
    for key in sorted(T, key=lambda key: not _means_air(key, mixture)):
        spellings = presets()["air"].mixture if _means_air(key, mixture) else [str(key)]
        names = (
            [key]
            if key in mixture
            else [
                name
                for name in mixture
                if any(are_spelled_alike(name, spelling) for spelling in spellings)
            ]
        )
        if not names:
            raise unknown_name("ingredient", key, mixture)
        asked |= dict.fromkeys(names, T[key])
    return asked


def _means_air(key: object, mixture: Mapping[str, Species]) -> bool:
    return str(key).casefold() == "air" and not any(name.casefold() == "air" for name in mixture)


def _ideal_reactants(
    mixture: Mapping[str, Species],
    amounts: Floats,
    temperatures: Mapping[str, Floats],
    caveats: list[Caveat],
) -> tuple[Floats, Floats, NDArray[np.uint8]]:
    """h on the formation scale and p v, per kg, and their status. It adds to `caveats`."""
    status = np.zeros(len(next(iter(temperatures.values()))), np.uint8)
    h, pv = np.zeros((2, len(status)))
    for (name, record), n, T in zip(mixture.items(), amounts, temperatures.values(), strict=True):
        slack = 0.0 if _is_fixed(record) else REACTANT_SPAN
        low = record.temperatures[0]
        high = record.temperatures[-1]
        if (outside := (n > 0) & ((low - slack > T) | (high + slack < T))).any():
            span = f"from {low:g} to {high:g} K"
            message = f"the data of {name} are valid {span}, not at {T[outside][0]:g} K"
            if record.condensed:
                raise InputError(f"T: {message}")
            remedy = "they are extrapolated at constant cp, so keep within that range"
            caveats.append(Caveat("outside_data", f"{message}; {remedy}"))
            status[outside] = OUTSIDE_DATA
        h += n * molar_properties([record], T[:1] if (T[:1] == T).all() else T).h[:, 0]
        pv += n * GAS_CONSTANT * T * (not record.condensed)
    return h, pv, status
