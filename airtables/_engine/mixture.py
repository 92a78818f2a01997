"""Read a mixture written as a mapping or as text."""

import contextlib
import math
import re
from collections.abc import Mapping
from numbers import Real

from .._errors import InputError, shorten
from .._input.numbers import DECIMAL_COMMA, NUMBER, parse_number

# Names may hold commas, as in "C2H2,acetylene:1", so an entry ends only after its amount.
_ENTRY = re.compile(rf"([^\s:=;,][^\s:=;]*+)\s*+[:=]\s*+({NUMBER}(?:\s*+%)?)(?:[\s,;]++|$)")
_PERCENT_SLACK = 1.0
_LARGEST_AMOUNT = 1e290  # so that masses turned into moles still add up


def parse_mixture(mixture: object) -> list[tuple[object, float]]:
    """Names and positive amounts, not yet normalised."""
    if isinstance(mixture, str):
        entries: list[tuple[object, object]] = _split(mixture.strip())
    elif isinstance(mixture, Mapping):
        entries = list(mixture.items())
    else:
        raise InputError(f'expected {{"N2": 0.79, ...}} or "N2:0.79, ...", not {shorten(mixture)}')
    amounts = [(name, _amount(name, written)) for name, written in entries]
    total = sum(amount for _, amount in amounts)
    percent = [isinstance(written, str) and "%" in written for _, written in entries]
    if any(percent) and not all(percent):
        raise InputError("give every amount in percent, or none")
    if any(percent) and abs(total - 100) > _PERCENT_SLACK:
        raise InputError(f"the percentages add up to {total:g}, not 100")
    if not 0 < total < math.inf:
        raise InputError("the amounts must add up to a positive, finite number")
    return [(name, amount) for name, amount in amounts if amount > 0]


def _split(text: str) -> list[tuple[object, object]]:
    if re.search(r"[:=]\s*\d+,\d", text):
        raise InputError(f"{shorten(text)}: {DECIMAL_COMMA}")
    if re.fullmatch(r"[^\s:=;]+", text):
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


def _amount(name: object, written: object) -> float:
    if isinstance(written, str):
        written = parse_number(written.strip().removesuffix("%"))
    if isinstance(written, Real) and not isinstance(written, bool):
        with contextlib.suppress(OverflowError):  # an integer beyond the floats
            if 0 <= float(written) < _LARGEST_AMOUNT:
                return float(written)
    raise InputError(f"the amount of {name} must be a number >= 0, not {shorten(written)}")
