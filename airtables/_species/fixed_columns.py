"""What NASA's and Chemkin's text formats share: numbered lines of fixed columns."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from .._errors import InputError
from .._input.numbers import parse_number


class Line(NamedTuple):
    """A line of a text file whose fields lie in fixed columns."""

    path: Path
    number: int
    text: str

    def refusal(self, name: str, reason: object) -> InputError:
        return InputError(f"{self.path}:{self.number}: {ascii(name[:24])[1:-1]}: {reason}")

    def field(self, name: str, start: int, stop: int, blank: float | None = None) -> float:
        """The number in some columns of the record `name`."""
        text = self.text[start:stop]
        if blank is not None and not text.strip():
            return blank
        try:
            return parse_number(re.sub(r"(?<=[DEde]) (?=\d)", "+", text))  # Fortran allows "D 05"
        except InputError as error:
            raise self.refusal(name, f"columns {start + 1}-{stop}: {error}") from None

    def composition(self, name: str, starts: Iterable[int], width: int) -> dict[str, float]:
        """Fields of a two-letter symbol and its count."""
        counts: dict[str, float] = {}
        for start in starts:
            symbol = self.text[start : start + 2].strip().capitalize()
            count = self.field(name, start + 2, start + width, 0.0)
            if count and not symbol.isalpha():
                raise self.refusal(name, f"columns {start + 1}-{start + 2}: expected an element")
            if count:
                counts[symbol] = counts.get(symbol, 0.0) + count
        return counts


def data_lines(path: Path, text: str) -> Iterator[Line]:
    """The lines of a file, without blank ones and comments."""
    for number, line in enumerate(text.replace("\xa0", " ").split("\n"), start=1):
        if line.strip() and not line.lstrip().startswith(("!", "#")):
            yield Line(path, number, line.expandtabs().rstrip())
