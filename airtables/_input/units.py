"""Units as people and files spell them, turned into a conversion to SI."""

import functools
import itertools
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .._constants import ATMOSPHERE, BAR, BOLTZMANN
from .._errors import InputError, shorten

# The commonest units, so that most runs never pay the half second that pint takes to load.
_COMMON = {
    "": {"1": 1.0, "%": 0.01},
    "Pa": {"atm": ATMOSPHERE, "bar": BAR, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9},
    "kg/m3": {"kg m-3": 1.0},
    "J/kg": {"J kg-1": 1.0, "kJ/kg": 1e3, "MJ/kg": 1e6, "GJ/kg": 1e9},
    "J/(kg K)": {"J kg-1 K-1": 1.0},
    "degree": {"°": 1.0, "º": 1.0, "deg": 1.0},
    "m": {"km": 1e3},
    "m/s": {"m s-1": 1.0, "km/s": 1e3},
    "Hz": {"kHz": 1e3, "MHz": 1e6, "GHz": 1e9},
    "B": {"kB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12},
}

# Names with small powers, multiplied or divided: pint would also evaluate "9**9**9".
_NAME = r"[^\W\d]++(?:2O)?"
_TERM = rf"[(]?(?:1|{_NAME})(?:(?:\^|\*\*)?-?[1-4])?[)]?"
_UNIT = re.compile(rf"{_TERM}(?:\s*+[*/]?\s*+{_TERM}){{0,5}}")
_BARE_POWER = re.compile(r"(?<=[^\W\d])(-?[1-4])(?!O)")
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴·⋅", "-1234**")
_DEGREES = re.compile(
    r"(?:[°º]|\bdeg(?:rees?)?\.?)[\s_]*(?:(k)elvin|(c)elsius|(f)ahrenheit|(r)ankine|([kcfr]))\b",
    re.IGNORECASE,
)
_GAUGE = re.compile(r"(?:psi|bar|[km]?pa)\s*\(?(?:g|gauge)\)?", re.IGNORECASE)

# What a word may mean, whatever its case, when the unit makes no sense as it is written.
_PLAIN_WORDS = """
    Pa hPa kPa mPa MPa GPa bar mbar kbar atm torr mtorr psi ksi mmHg inHg pascal atmosphere
    K kelvin celsius fahrenheit rankine eV keV g kg lb slug mol kmol m cm mm km ft kft inch
    J mJ kJ MJ cal kcal Btu erg N lbf s h Hz mHz kHz MHz GHz hertz mph B kB MB GB TB GiB
"""
_OTHER_WORDS = {
    "psia": "psi",
    "bara": "bar",
    "mb": "mbar",
    "psf": "(lbf/ft**2)",
    "psfa": "(lbf/ft**2)",
    "lbm": "lb",
    "r": "degR",
    "fps": "(ft/s)",
    "kmh": "(km/hour)",
    "kts": "knot",
    "kgk": "(kg*K)",
    "gk": "(g*K)",
    "molk": "(mol*K)",
}
# Alone these could be a coulomb and a farad, so they are read only as part of a unit.
_DIFFERENCES = {"c": "delta_degC", "f": "delta_degF"}


class Conversion(NamedTuple):
    factor: float
    offset: float = 0.0

    def __call__(self, values: Any) -> Any:
        return values if self == (1.0, 0.0) else values * self.factor + self.offset


@functools.lru_cache(256)
def conversion(given: str, unit: str) -> Conversion:
    """The conversion from the unit that `given` spells to the SI `unit`."""
    factor = 1.0 if given == unit else _COMMON.get(unit, {}).get(given)
    if factor:
        return Conversion(factor)
    if _GAUGE.fullmatch(given):
        raise InputError(
            f"{given!r} is a gauge pressure, which depends on the surroundings; "
            "give the absolute pressure, as in psia"
        )
    # Where a temperature is expected, C and F cannot be a coulomb and a farad.
    spelled = _tidied(f"deg{given}" if unit == "K" and given.upper() in ("C", "F") else given)
    try:
        return _as_written(spelled, given, unit)
    except InputError as refusal:
        readings = _other_readings(spelled, given, unit)
        if not readings:
            raise refusal from None
    if not all(math.isclose(reading.factor, min(readings).factor) for reading in readings):
        raise InputError(f"{given!r} could be {' or '.join(readings.values())}; match its case")
    return min(readings)


def pint_conversion(quantity: Any, unit: str) -> Conversion:
    """Likewise for the unit of a pint quantity, in whichever registry defines it."""
    return _through_pint(lambda x: type(quantity)(x, quantity.units), str(quantity.units), unit)


def _tidied(given: str) -> str:
    text = given.translate(_SUPERSCRIPTS).replace("℃", "°C").replace("℉", "°F")
    text = _DEGREES.sub(lambda match: "deg" + match[match.lastindex or 0].upper(), text)
    text = re.sub(r"(?<=\w)[-.](?=[^\W\d])", " ", text)  # kg-K and kg.K are products
    if len(text) > 60 or not _UNIT.fullmatch(text):
        raise InputError(f"{shorten(given)} is not a unit")
    # People read J/kg K as J/(kg K); pint would multiply by K.
    return re.sub(r"/\s*(\w+[\s*]+[^\W\d]+)$", r"/(\1)", _BARE_POWER.sub(r"**\1", text))


def _as_written(spelled: str, given: str, unit: str) -> Conversion:
    try:
        units = _registry().parse_units(spelled)
    except Exception:  # pint's parser raises many kinds
        raise InputError(f"unknown unit {given!r}") from None
    return _through_pint(lambda x: _registry().Quantity(x, units), given, unit)


def _other_readings(spelled: str, given: str, unit: str) -> dict[Conversion, str]:
    """The other readings of a unit that have the right dimensions, each with its spelling."""
    parts = re.split(f"({_NAME})", spelled)
    choices = [
        list(_meanings(part, alone=len(parts) == 3)) if index % 2 else [part]
        for index, part in enumerate(parts)
    ]
    readings = {}
    for reading in map("".join, itertools.product(*choices)):
        try:
            readings[_as_written(reading, given, unit)] = reading
        except InputError:
            continue
    return readings


def _meanings(word: str, alone: bool) -> Iterator[str]:
    folded = word.casefold()
    plain = [known for known in _PLAIN_WORDS.split() if known.casefold() == folded]
    if word in plain:
        plain = [word]
    # A capital M is mega; only a small one leaves the choice open.
    yield from [symbol for symbol in plain if symbol[0] == word[0] == "M"] or plain
    others = _OTHER_WORDS if alone else _OTHER_WORDS | _DIFFERENCES
    if folded in others:
        yield others[folded]
    elif not plain:
        yield word


def _through_pint(quantity: Callable[[float], Any], given: str, unit: str) -> Conversion:
    import pint

    target = _BARE_POWER.sub(r"**\1", unit)
    try:
        unit_quantity = quantity(1.0)
        names = dict(unit_quantity.unit_items())
        roots = dict(unit_quantity.to_root_units().unit_items())
        # pint takes an angle for a plain number, so 1 rad/s would be 1 Hz.
        if "radian" in roots and unit != "degree":
            advice = "an angular frequency; give the frequency in Hz"
            raise InputError(f"{given!r} is {advice if unit == 'Hz' else 'or holds an angle'}")
        if unit == "K" and len(names) == 1:
            if next(iter(names)).endswith("electron_volt"):
                return Conversion(float(unit_quantity.m_as("J")) / BOLTZMANN)
            if next(iter(names)).startswith("delta_"):
                raise InputError(f"{given!r} is a difference, not a temperature")
        offset = float(quantity(0.0).m_as(target))
        span = 2.0**20 if offset else 1.0  # long enough for the offset to cost no digit
        return Conversion((float(quantity(span).m_as(target)) - offset) / span, offset)
    except (pint.PintError, ArithmeticError):
        wanted = unit or "a plain number"
        raise InputError(f"{given!r} has the wrong dimensions for {wanted}") from None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
