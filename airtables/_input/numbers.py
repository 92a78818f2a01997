"""Numbers as people write them, with or without units."""

import functools
import math
import re
from typing import Any

from .._constants import ATMOSPHERE, BAR
from .._errors import InputError, shorten

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
DECIMAL_COMMA = "a comma in a number is ambiguous; write a decimal point and no separators"

_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
# Names with small powers, multiplied or divided: pint would also evaluate "9**9**9".
_UNIT_TERM = r"[(]?(?:1|[^\W\d]++|°[CFR])(?:(?:\^|\*\*)?-?[1-4])?[)]?"
_UNIT = re.compile(rf"{_UNIT_TERM}(?:\s*+[*/·]?\s*+{_UNIT_TERM}){{0,5}}")
_BARE_POWER = re.compile(r"(?<=[^\W\d])(-?[1-4])")
# The commonest units, so that most runs never pay the half second that pint takes to load.
_COMMON_UNITS = {
    "Pa": {"atm": ATMOSPHERE, "bar": BAR, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9},
    "J/kg": {"kJ/kg": 1e3, "MJ/kg": 1e6},
    "Hz": {"kHz": 1e3, "MHz": 1e6, "GHz": 1e9},
    "B": {"kB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12},
}


def parse_number(text: str) -> float:
    """Read a finite number, allowing Fortran's D exponent."""
    if re.fullmatch(NUMBER, text.strip()):
        number = float(text.lower().replace("d", "e"))
        if math.isfinite(number):
            return number
    if re.search(r"\d,\d", text):
        raise InputError(f"{shorten(text.strip())}: {DECIMAL_COMMA}")
    raise InputError(f"{shorten(text.strip())} is not a finite number")


def parse_quantity(value: object, unit: str) -> float:
    """Convert a number, or text such as "1 atm", to the SI `unit`. Bare numbers are SI."""
    if isinstance(value, bool) or not isinstance(value, (int, float, str)):
        raise InputError(f"{shorten(value)} is not a number or a quantity such as '1 {unit}'")
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    match = _QUANTITY.fullmatch(text)
    if not match or not match[2] or re.search(r"\d,\d", text):
        return parse_number(text)
    number, given = parse_number(match[1]), match[2]
    factor = 1.0 if given == unit else _COMMON_UNITS.get(unit, {}).get(given)
    converted = number * factor if factor else _convert(number, given, unit)
    if not math.isfinite(converted):
        raise InputError(f"{shorten(text)} is not a finite number")
    return converted


def _convert(number: float, given: str, unit: str) -> float:
    import pint

    if len(given) > 60 or not _UNIT.fullmatch(given):
        raise InputError(f"{shorten(given)} is not a unit")
    # People read J/kg K as J/(kg K); pint would multiply by K.
    spelled = re.sub(r"/\s*(\w+\s+\w+)$", r"/(\1)", _BARE_POWER.sub(r"**\1", given))
    try:
        quantity = _registry().Quantity(number, spelled)
    except Exception:  # pint's parser raises many kinds
        raise InputError(f"unknown unit {given!r}") from None
    if unit == "Hz" and "radian" in str(quantity.to_root_units().units):
        raise InputError(f"{given!r} is an angular frequency; give the frequency in Hz")
    try:
        return float(quantity.to(_BARE_POWER.sub(r"**\1", unit)).magnitude)
    except (pint.PintError, ArithmeticError):
        hint = "; write degC or degF" if given in ("C", "F") else ""
        raise InputError(f"{given!r} has the wrong dimensions for {unit}{hint}") from None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
