"""Read a mixture, written as a mapping or as text, into mole fractions."""

import contextlib
import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError, blaming, shorten
from .._input.labels import is_labelled
from .._input.numbers import DECIMAL_COMMA, NUMBER, parse_number
from .._input.quantities import as_floats
from .._input.toml import Positive, Record
from .._species.bundled import presets
from .._species.catalogue import Catalogue
from .._species.identity import counterparts
from .._species.records import Species
from .neutrality import make_neutral

_PARTS = {"%": 1e-2, "ppm": 1e-6, "ppmv": 1e-6, "ppb": 1e-9, "ppbv": 1e-9}
_PART = "(?i:%|pp[mb]v?(?![\\w:=]))"
_WORDS = r"[A-Za-z][a-z]{2,}(?: [A-Za-z][a-z]{2,})+"  # an everyday name, such as "liquid hydrogen"
# Names may hold commas, as in "C2H2,acetylene:1", so an entry ends only after its amount.
_ENTRY = re.compile(
    rf"({_WORDS}|[^\s:=;,][^\s:=;]*+)\s*+[:=]\s*+({NUMBER}(?:\s*+{_PART})?)(?:[\s,;]++|$)"
)
_PERCENT_SLACK = 0.01
_LARGEST_AMOUNT = 1e290  # so that masses turned into moles still add up
_MOST_INGREDIENTS = 200
LEAST_FRACTION = 1e-100  # anything less is left out


class Ingredient(Record):
    species: Species
    fraction: Positive  # by mole


class WrittenMixture(NamedTuple):
    """An argument, such as `fuel_by_mass`, and what was given for it."""

    key: str
    amounts: object

    def read(self, catalogue: Catalogue) -> dict[str, Ingredient]:
        with blaming(self.key):
            return _read_mixture(catalogue, self.amounts, self.key.endswith("_by_mass"))


def _read_mixture(catalogue: Catalogue, mixture: object, by_mass: bool) -> dict[str, Ingredient]:
    entries = parse_amounts(mixture)
    largest = max(amount for _, amount in entries)
    entries = [(name, amount) for name, amount in entries if amount > LEAST_FRACTION * largest]
    if len(entries) > _MOST_INGREDIENTS:
        raise InputError(
            f"{len(entries)} species exceed the limit of {_MOST_INGREDIENTS}; leave out the traces"
        )
    air = [amount for name, amount in entries if _is_air(name, catalogue)]
    entries = [(name, amount) for name, amount in entries if not _is_air(name, catalogue)]
    records = catalogue.find_all([name for name, _ in entries])
    moles = {
        name: amount / (species.molar_mass if by_mass else 1.0)
        for (_, amount), (name, species) in zip(entries, records.items(), strict=True)
    }
    if len(air) > 1:
        raise InputError("air is listed twice")
    if air:
        _add_air(catalogue, air[0], by_mass, records, moles)
    column = np.array(list(moles.values()))[:, None]
    make_neutral(column, np.array([records[name].charge for name in moles], float))
    moles = dict(zip(moles, column.ravel().tolist(), strict=True))
    total = math.fsum(moles.values())
    return {
        name: Ingredient(species=records[name], fraction=amount / total)
        for name, amount in moles.items()
        if amount / total > 0
    }


def _is_air(name: object, catalogue: Catalogue) -> bool:
    """Whether a name means the mixture air.

    NASA's data have a species `Air`, and a user's file may have one in any case.
    """
    if not isinstance(name, str) or name.strip().casefold() != "air" or name == "Air":
        return False
    return not any(
        own_name.casefold() == "air" for user in catalogue.users for own_name in user.species
    )


def _add_air(
    catalogue: Catalogue,
    amount: float,
    by_mass: bool,
    records: dict[str, Species],
    moles: dict[str, float],
) -> None:
    shares = presets()["air"].mixture
    parts = catalogue.find_all(list(shares))
    mass = sum(x * part.molar_mass for x, part in zip(shares.values(), parts.values(), strict=True))
    listed = counterparts(parts, records)
    for share, (name, species) in zip(shares.values(), parts.items(), strict=True):
        records.setdefault(name := listed.get(name, name), species)
        moles[name] = moles.get(name, 0.0) + share * amount / (mass if by_mass else 1.0)


def parse_amounts(mixture: Any) -> list[tuple[object, float]]:
    """Names and amounts, not yet normalised."""
    if is_labelled(mixture) and mixture.ndim == 1:  # such as a state's X
        mixture = mixture.to_series()
    if isinstance(mixture, str):
        entries: list[tuple[object, object]] = _split(mixture.strip())
    elif isinstance(mixture, Mapping) or hasattr(mixture, "items"):
        entries = list(mixture.items())
    else:
        raise InputError(f'expected {{"N2": 0.79, ...}} or "N2:0.79, ...", not {shorten(mixture)}')
    amounts = [(name, *_amount(name, written)) for name, written in entries]
    traces = sum(amount * _PARTS[part] for _, amount, part in amounts if part.startswith("pp"))
    main = [(amount, part) for _, amount, part in amounts if not part.startswith("pp")]
    total = sum(amount for amount, _ in main)
    if len({part for _, part in main}) > 1:
        raise InputError("give every amount in percent, or none")
    if (main and main[0][1]) or (traces and not total):
        if abs(total / 100 + traces - 1) > _PERCENT_SLACK:
            raise InputError(f"the percentages add up to {total + 100 * traces:g}, not 100")
    elif traces >= 1:
        raise InputError("the amounts in ppm add up to a million or more")
    if not 0 < total + traces < math.inf:
        raise InputError("the amounts must add up to a positive, finite number")
    # Parts per million are parts of the whole, whatever the other amounts add up to.
    whole = total / (1 - traces) if total and traces < 1 else 1.0
    return [
        (name, amount * _PARTS[part] * whole if part.startswith("pp") else amount)
        for name, amount, part in amounts
    ]


def _split(text: str) -> list[tuple[object, object]]:
    if re.search(r"[:=]\s*\d+,\d", text):
        raise InputError(f"{shorten(text)}: {DECIMAL_COMMA}")
    if re.fullmatch(rf"{_WORDS}|[^\s:=;]+", text):
        return [(text, 1.0)]
    entries: list[tuple[object, object]] = []
    position = 0
    while position < len(text):
        entry = _ENTRY.match(text, position)
        if not entry:
            raise InputError(f'cannot read {shorten(text[position:])}; write "N2:0.79, O2:0.21"')
        entries.append((entry[1], entry[2]))
        position = entry.end()
    return entries


def _amount(name: object, written: Any) -> tuple[float, str]:
    """The number, and the key of _PARTS that follows it, if any."""
    part = ""
    if hasattr(written, "m_as") or is_labelled(written):
        unit = written.attrs.get("units", "") if is_labelled(written) else f"{written.units:~}"
        if unit in _PARTS:
            part = unit
            written = np.asarray(getattr(written, "magnitude", written))[()]
        else:
            written = as_floats(f"the amount of {name}", written, "")[()]
    if isinstance(written, str):
        match = re.search(f"{_PART}$", written.strip())
        part = match[0].lower() if match else ""
        written = parse_number(written.strip()[: match.start() if match else None])
    if isinstance(written, np.ndarray) and not written.ndim:
        written = written[()]
    if isinstance(written, Real) and not isinstance(written, bool):
        with contextlib.suppress(OverflowError):  # an integer beyond the floats
            if 0 <= float(written) < _LARGEST_AMOUNT:
                return float(written), part
    raise InputError(f"the amount of {name} must be a number >= 0, not {shorten(written)}")
