"""Read Chemkin's thermo format: four lines to a species, with two fits of seven coefficients.

Records are known by their shape, so they may stand in a whole mechanism or, as in Burcat's
database, between lines of prose.
"""

import collections
import contextlib
import dataclasses
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .._constants import ATMOSPHERE, BAR
from .._errors import InputError
from .._input.numbers import NUMBER, parse_number
from .._input.text import require_decoded
from .condensed import as_condensed, with_phase
from .fits import atomic_masses, fitted_species, molar_mass
from .fixed_columns import Line, data_lines
from .identity import by_formula
from .records import Species
from .source import DataFile, Source, Unusable, gathered
from .standard import standard_state

_REAL = r" {0,3}[-+]?\d?[.,]\d{4,12}[EeDd][-+ ]?\d\d"
_COEFFICIENTS = re.compile(
    rf"(?:{_REAL}){{3}}|.{{15}}(?:{_REAL}){{2}}|[-+. \dEe]{{45}}.{{34}}[234]$"
)
_FIRST_LINE = re.compile(r".{44}[GLSCgls ][ \d.]{20}.{14}1&?$")
_HAS_RECORD = re.compile(rf"^.{{44}}[GLSCgls] *\d.*\n+(?:.*\n+)?(?:{_REAL}){{2}}", re.MULTILINE)
_GRADE_AND_MASS = re.compile(r"\s*[A-G?]{1,2}\s*(\d+\.\d+)\s*$")  # Burcat's, in place of the join
_BURCAT_TITLE = re.compile(r"^[^!\n]*Third Millenn?ium", re.MULTILINE)
_USUAL_JOIN = 1000.0


class _Record(NamedTuple):
    """The lines of one species in a Chemkin thermo file."""

    lines: list[Line]  # the first, any that goes on with its elements, then the coefficients
    default_join: float

    @property
    def word(self) -> str:
        return self.lines[0].text.split()[0][:24]

    @property
    def description(self) -> str:
        """What Burcat puts after a formula to tell its isomers apart."""
        first = self.lines[0].text
        return "_".join(first[:18].split()[1:]) if _GRADE_AND_MASS.match(first[65:78]) else ""

    @property
    def composition(self) -> dict[str, float]:
        first = self.lines[0]
        has_fifth = re.fullmatch(r"[A-Za-z][A-Za-z ][-\d. ]{3}", first.text[73:78].ljust(5))
        counts = first.composition(self.word, [24, 29, 34, 39, *[73] * bool(has_fifth)], 5)
        if first.text.endswith("&") and len(self.lines) > 1:
            words = self.lines[1].text.split()
            for symbol, count in zip(words[::2], words[1::2], strict=False):
                try:
                    counts[symbol.capitalize()] = parse_number(count)
                except InputError as error:
                    raise self.lines[1].refusal(self.word, error) from None
        return counts

    @property
    def is_condensed(self) -> bool:
        return self.lines[0].text[44:45].upper() in ("L", "S", "C")

    def species(self, pressure: float, masses: dict[str, float]) -> Species | None:
        first = self.lines[0]
        numbers = self.lines[1 + self.lines[0].text.endswith("&") :]
        phase = first.text[44:45].upper()
        require_decoded(self.word, f"{first.path}:{first.number}")
        if phase not in ("G", " ") and not self.is_condensed:
            raise first.refusal(self.word, "column 45 should be G, L or S; line the columns up")
        if len(numbers) != 3:
            raise first.refusal(self.word, f"expected 3 lines of coefficients, not {len(numbers)}")
        a = [
            value
            for line, count in zip(numbers, (5, 5, 4), strict=True)
            for value in self._coefficients(line, count)
        ]
        composition = self.composition
        try:
            stated = _GRADE_AND_MASS.match(first.text[65:78])
            is_known = composition.keys() <= masses.keys()
            mass = molar_mass(composition, masses) if is_known or not stated else float(stated[1])
            fields = {"molar_mass": mass, "reference_pressure": pressure, "source": first.path.name}
            species = fitted_species(composition, self._edges(mass), [a[7:], a[:7]], **fields)
        except InputError as error:
            raise first.refusal(self.word, error) from None
        if self.is_condensed:
            return as_condensed(species)
        return with_phase(self.word, species, declared=phase == "G")

    def _coefficients(self, line: Line, count: int) -> list[float]:
        try:
            return [line.field(self.word, at, at + 15) for at in range(0, 15 * count, 15)]
        except InputError:
            # A line that has slipped out of its columns still has only one reading.
            shifted = re.match(rf"\s*((?:{_REAL}){{{count},5}})(?:\s+[234])?\s*(?:!|$)", line.text)
            if not shifted or "," in shifted[1]:
                raise
        numbers = re.findall(_REAL, shifted[1])[:count]
        return [parse_number(number.strip().replace(" ", "+")) for number in numbers]

    def _edges(self, mass: float) -> list[float]:
        text = self.lines[0].text.partition("!")[0]
        rest = text[65:78]
        if _GRADE_AND_MASS.match(rest):
            text = text[:65]
            rest = ""
        words = re.match(rf"\s*({NUMBER})\s+({NUMBER})(?:\s+({NUMBER}))?", text[45:78])
        if not words or "," in text[45:73]:
            raise InputError("columns 46-73: expected the lowest, highest and middle temperatures")
        low = parse_number(words[1])
        high = parse_number(words[2])
        join = parse_number(words[3]) if words[3] else 0.0
        # NASA's old files keep the molar mass there.
        if not join or (math.isclose(join, mass, rel_tol=2e-3) and join % 1):
            join = min(max(self.default_join, low), high)
        return [low, join, high]


def is_chemkin_text(text: str) -> bool:
    return bool(_HAS_RECORD.search(text.replace("\xa0", " ")))


def read_chemkin_data(path: Path, text: str) -> Source:
    is_burcat = bool(_BURCAT_TITLE.search(text[:2000]))
    # Chemkin takes every fit to be for 1 atm, but Burcat's database is for 1 bar.
    pressure = BAR if is_burcat else ATMOSPHERE
    masses = atomic_masses()
    records = list(_records(path, text))
    judged = [_judged(record, pressure, masses) for record in records]
    source = gathered(str(path), zip(_names(records, judged), judged, strict=True), DataFile())
    if not is_burcat:
        return source
    return dataclasses.replace(source, reactants_only=_excited_states(source))


def _excited_states(source: Source) -> frozenset[str]:
    """The excited atoms and diatomics, which Burcat's ground states already count."""
    groups = by_formula(
        {name: record for name, record in source.gases.items() if record.atoms <= 2}
    )
    enthalpy = {
        name: standard_state(record)[0]
        for group in groups.values()
        for name, record in group.items()
    }
    return frozenset(
        name for group in groups.values() for name in sorted(group, key=enthalpy.__getitem__)[1:]
    )


def _records(path: Path, text: str) -> Iterator[_Record]:
    join = _USUAL_JOIN
    previous = None
    lines: list[Line] = []
    for line in data_lines(path, text):
        continues = len(lines) == 1 and lines[0].text.endswith("&")
        if continues or _COEFFICIENTS.match(line.text):
            lines = lines or ([previous] if previous else [])
            lines.append(line)
            continue
        if lines:
            yield _Record(lines, join)
        if previous and previous.text.split()[0].upper().startswith("THER"):
            with contextlib.suppress(InputError, ValueError):
                _, join, _ = sorted(map(parse_number, line.text.split()[:3]))
        previous = line
        lines = [line] if _FIRST_LINE.match(line.text) else []
    if lines:
        yield _Record(lines, join)


def _judged(
    record: _Record, pressure: float, masses: dict[str, float]
) -> Species | Unusable | None:
    try:
        return record.species(pressure, masses)
    except InputError as error:
        if record.is_condensed:
            return None
        composition = None
        with contextlib.suppress(InputError):
            composition = record.composition or None
        return Unusable.because(error, composition)


def _names(records: list[_Record], judged: list[Species | Unusable | None]) -> Iterator[str]:
    """A name for each record.

    Where Burcat gives several gases one formula, they take their descriptions too, as in NASA's.

    The bare formula goes to the one without a description, or to the first of an atom's or a
    diatomic's states. Otherwise the first record of a name counts, as in Chemkin.
    """
    gases = collections.defaultdict(list)
    for record, species in zip(records, judged, strict=True):
        if species is not None and not record.is_condensed:
            gases[record.word].append(record.description)
    rivals = {word: set(descriptions) for word, descriptions in gases.items()}
    for record, species in zip(records, judged, strict=True):
        word = record.word
        description = record.description
        is_plain = not description or len(rivals.get(word, ())) < 2
        if not is_plain and "" not in rivals[word] and description == gases[word][0]:
            is_plain = getattr(species, "atoms", 3) <= 2
        yield word if is_plain else f"{word},{description}"
