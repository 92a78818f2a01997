"""Numbers as people write them, with or without units."""

import math
import re

from .._errors import InputError, shorten
from .units import conversion

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
DECIMAL_COMMA = "a comma in a number is ambiguous; write a decimal point and no separators"

_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)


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
    converted = conversion(match[2], unit)(parse_number(match[1]))
    if not math.isfinite(converted):
        raise InputError(f"{shorten(text)} is not a finite number")
    return converted
