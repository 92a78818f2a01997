"""Numbers as people write them, with or without units."""

import math
import re

from .._errors import InputError, shorten
from .units import conversion

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
DECIMAL_COMMA = "a comma in a number is ambiguous; write a decimal point and no separators"

_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_IN_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}(?:\s[0-9]{3})+(?![0-9])")  # as in 60 000
_MACH = re.compile(rf"(?i)mach\s*({NUMBER})|({NUMBER})\s*mach")
_RATIO = re.compile(rf"({NUMBER})\s*:\s*({NUMBER})")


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
    require_plain_spelling(text)
    if grouped := _IN_THOUSANDS.match(text):
        text = "".join(grouped[0].split()) + text[grouped.end() :]
    match = _QUANTITY.fullmatch(text)
    if not match or not match[2] or re.search(r"\d,\d", text):
        return parse_number(text)
    converted = conversion(match[2], unit)(parse_number(match[1]))
    if not math.isfinite(converted):
        raise InputError(f"{shorten(text)} is not a finite number")
    return converted


def require_plain_spelling(text: str) -> None:
    """Refuse "Mach 25" and "40:1" with the spelling that works."""
    if mach := _MACH.fullmatch(text):
        number = mach[1] or mach[2]
        raise InputError(f"{shorten(text)}: give a Mach number alone, as mach={number}")
    if (ratio := _RATIO.fullmatch(text)) and (divisor := parse_number(ratio[2])):
        quotient = parse_number(ratio[1]) / divisor
        raise InputError(f"{shorten(text)}: write a ratio as one number, {quotient:g}")
