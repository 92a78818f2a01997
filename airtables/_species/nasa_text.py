"""Read NASA's thermo.inp. The columns are those of NASA TP-2002-211556, appendix A."""

import contextlib
import dataclasses
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError
from .._input.text import require_decoded
from .condensed import as_condensed, with_phase
from .fits import fitted_species, reactant
from .fixed_columns import Line, data_lines
from .records import Nasa9Species, Species
from .source import DataFile, Source, Unusable, gathered

_POWERS = [-2, -1, 0, 1, 2, 3, 4]  # of T in cp/R
_HEADER = re.compile(r"[ \d]\d .{6} (?:[A-Za-z ]{2}[-. \d]{6}){2}")  # a record's second line
_HAS_HEADER = re.compile(f"^{_HEADER.pattern}", re.MULTILINE)
_NUMBERS = re.compile(r"\s|[-+]?\d*[.,]\d")  # how every later line starts


class NasaRecord(NamedTuple):
    """The lines of one entry. They are read when asked for, so a bad one harms no other."""

    lines: list[Line]
    is_product: bool  # entries after END PRODUCTS serve only as reactants

    @property
    def name(self) -> str:
        return self.lines[0].text.split()[0]

    @property
    def is_gas(self) -> bool:
        """An entry without a fit is a solid or liquid reactant at one temperature."""
        return self._line(1).field(self.name, 50, 52, 0) == 0 and self._ranges > 0

    @property
    def composition(self) -> dict[str, float]:
        return self._line(1).composition(self.name, range(10, 50, 8), 8)

    @property
    def molar_mass(self) -> float:
        return self._line(1).field(self.name, 52, 65)

    @property
    def formation_enthalpy(self) -> float:
        """J/mol at 298.15 K, or at the one temperature of an entry without a fit."""
        return self._line(1).field(self.name, 65, 80)

    @property
    def enthalpy_above_0K(self) -> float | None:
        return self._line(max(3 * self._ranges - 1, 2)).field(self.name, 65, 80, 0) or None

    def species(self) -> Nasa9Species:
        require_decoded(self.name, f"{self.lines[0].path}:{self.lines[0].number}")
        if not self._ranges:
            T = self._line(2).field(self.name, 0, 11)
            source = self.lines[0].path.name
            return reactant(
                self.composition,
                self.formation_enthalpy,
                T,
                molar_mass=self.molar_mass,
                source=source,
            )
        edges: list[float] = []
        rows = []
        for first in range(2, 2 + 3 * self._ranges, 3):
            line = self._line(first)
            low = line.field(self.name, 0, 11)
            high = line.field(self.name, 11, 22)
            if edges and not math.isclose(low, edges[-1], abs_tol=0.01):
                reason = f"a range starts at {low} K but the last ended at {edges[-1]} K"
                raise line.refusal(self.name, reason)
            edges = [*(edges or [low]), high]
            rows.append(self._coefficients(first))
        if len(self.lines) > 2 + 3 * self._ranges:
            reason = f"columns 1-2 count {self._ranges} ranges, but more lines follow"
            raise self._line(1).refusal(self.name, reason)
        fields = {"molar_mass": self.molar_mass, "enthalpy_above_0K": self.enthalpy_above_0K}
        composition = self.composition
        source = self.lines[0].path.name
        try:
            return fitted_species(composition, edges, rows, source=source, **fields)
        except InputError as error:
            raise self.lines[0].refusal(self.name, error) from None

    @property
    def _ranges(self) -> int:
        header = self._line(1)
        if not re.fullmatch(r"[0-9]+", header.text[:2].strip()):
            raise header.refusal(self.name, "expected the number of ranges in columns 1-2")
        return int(header.text[:2])

    def _line(self, index: int) -> Line:
        if index >= len(self.lines):
            raise self.lines[-1].refusal(self.name, "the record ends early; restore its last lines")
        return self.lines[index]

    def _coefficients(self, first: int) -> list[float]:
        line, upper, lower = (self._line(first + offset) for offset in range(3))
        count = int(line.field(self.name, 22, 23, 7))
        places = [(upper, at) for at in range(0, 80, 16)] + [(lower, 0), (lower, 16)]
        row = [0.0] * len(_POWERS)
        for index in range(count):
            power = line.field(self.name, 23 + 5 * index, 28 + 5 * index)
            if power not in _POWERS or index >= len(places):
                reason = "only up to seven whole powers of T, from -2 to 4, are supported; refit it"
                raise line.refusal(self.name, reason)
            holder, at = places[index]
            row[_POWERS.index(int(power))] += holder.field(self.name, at, at + 16)
        return row + [lower.field(self.name, at, at + 16) for at in (48, 64)]


def is_nasa_text(text: str) -> bool:
    return bool(_HAS_HEADER.search(text.replace("\xa0", " ").expandtabs()))


def read_nasa_data(path: Path, text: str) -> Source:
    records = list(read_records(path, text))
    source = gathered(
        str(path), _joined((record.name, _judged(record)) for record in records), DataFile()
    )
    products = {record.name for record in records if record.is_product}
    return dataclasses.replace(source, reactants_only=frozenset(source.names.keys() - products))


def read_records(path: Path, text: str) -> Iterator[NasaRecord]:
    """Every entry, condensed ones too."""
    lines = list(data_lines(path, text))
    is_product = True
    record: NasaRecord | None = None
    for index, line in enumerate(lines):
        word = line.text.split()[0].upper()
        is_named = not _NUMBERS.match(line.text) or (
            index + 1 < len(lines) and _HEADER.match(lines[index + 1].text)
        )
        if record and not (is_named and len(record.lines) > 1) and word != "END":
            record.lines.append(line)
            continue
        if record:
            yield record
        is_product &= word != "END"
        is_record = is_named and word not in ("THERMO", "THERM", "THER", "END")
        record = NasaRecord([line], is_product) if is_record else None
    if record:
        yield record


def _joined(records: Iterable[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Join the records that have one name.

    NASA splits a solid's record at a lambda point, under one name.
    """
    joined: list[tuple[str, Any]] = []
    for name, record in records:
        last = joined[-1][1] if joined and joined[-1][0] == name else None
        are_phases = getattr(last, "condensed", False) and getattr(record, "condensed", False)
        if last and are_phases and last.temperatures[-1] == record.temperatures[0]:
            edges = last.temperatures + record.temperatures[1:]
            rows = last.coefficients + record.coefficients
            joined[-1] = name, last.model_copy(update={"temperatures": edges, "coefficients": rows})
        else:
            joined.append((name, record))
    return joined


def _judged(record: NasaRecord) -> Species | Unusable | None:
    try:
        if record.is_gas:
            return with_phase(record.name, record.species(), declared=True)
        with contextlib.suppress(InputError):
            return as_condensed(record.species())
        return None
    except InputError as error:
        composition = None
        with contextlib.suppress(InputError):
            composition = record.composition or None
        return Unusable.because(error, composition)
