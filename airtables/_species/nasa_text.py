"""Read NASA's thermo.inp. The columns are those of NASA TP-2002-211556, appendix A."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pydantic

from .._errors import InputError, blaming
from .._input.numbers import parse_number
from .._input.text import read_text, require_decoded
from .._input.toml import describe_problem, first_problem
from .datafile import DataFile, Source
from .records import ELECTRON, Nasa9Species

_POWERS = [-2, -1, 0, 1, 2, 3, 4]  # of T in cp/R


class NasaRecord(NamedTuple):
    """One entry of the file, before any judgement of whether it is a usable gas."""

    name: str
    line: int
    is_gas: bool
    is_product: bool  # entries after END PRODUCTS serve only as reactants
    formation_enthalpy: float  # J/mol at 298.15 K
    fields: dict[str, Any]  # those of a Nasa9Species

    def species(self, path: Path) -> Nasa9Species:
        try:
            return Nasa9Species.model_validate(self.fields)
        except pydantic.ValidationError as error:
            problem = describe_problem(*first_problem(error))
            raise InputError(f"{path}:{self.line}: {self.name}: {problem}") from None


class _Lines:
    """The lines that carry data, and the number of the last one taken."""

    def __init__(self, text: str) -> None:
        self.number = 0
        self._numbered = (
            (number, line)
            for number, line in enumerate(text.replace("\xa0", " ").split("\n"), start=1)
            if line.strip() and not line.lstrip().startswith(("!", "#"))
        )

    def __iter__(self) -> Iterator[str]:
        for number, line in self._numbered:
            self.number = number
            yield line.expandtabs().ljust(80)

    def take(self) -> str:
        for line in self:
            return line
        raise InputError("the file ends inside this record")


def read_nasa_data(path: Path) -> Source:
    records = read_records(path)
    if not records:
        raise InputError(f"{path}: holds no species")
    # NASA's convention: of two entries with one name, the first counts.
    gases = {record.name: record for record in reversed(records) if record.is_gas}
    species = {name: record.species(path) for name, record in reversed(gases.items())}
    return Source(
        str(path),
        DataFile(species=species),
        reactants_only=frozenset(name for name, record in gases.items() if not record.is_product),
        condensed=frozenset(record.name for record in records) - gases.keys(),
    )


def read_records(path: Path) -> list[NasaRecord]:
    """Parse every entry, condensed ones too."""
    lines = _Lines(read_text(path))
    records, is_product = [], True
    for line in lines:
        name = line.split()[0]
        try:
            if name.lower() in ("thermo", "therm", "ther"):
                lines.take()  # the default ranges, which every record repeats
            elif name.upper() == "END":
                is_product = False
            else:
                require_decoded(name, "the name")
                records.append(_read_record(name, is_product, lines, path.name))
        except InputError as error:
            raise InputError(f"{path}:{lines.number}: {ascii(name[:24])[1:-1]}: {error}") from None
    return records


def _read_record(name: str, is_product: bool, lines: _Lines, source: str) -> NasaRecord:
    first_line, header = lines.number, lines.take()
    if not re.fullmatch(r"[0-9]+", header[:2].strip()):
        raise InputError("expected the number of temperature ranges in columns 1-2")
    ranges = int(header[:2])
    if ranges == 0:  # a solid or liquid reactant: an enthalpy at one temperature, with no fit
        lines.take()
        return NasaRecord(name, first_line, False, is_product, math.nan, {})
    elements: dict[str, float] = {}
    for start in range(10, 50, 8):
        symbol, count = header[start : start + 2].strip(), _number(header, start + 2, start + 8, 0)
        if count:
            elements[symbol] = elements.get(symbol, 0.0) + count
    fields: dict[str, Any] = {
        "model": "nasa9",
        "charge": -elements.pop(ELECTRON, 0) - elements.pop(ELECTRON.lower(), 0),
        "elements": elements,
        "molar_mass": _number(header, 52, 65),
        "source": source,
    }
    is_gas, formation_enthalpy = _number(header, 50, 52, 0) == 0, _number(header, 65, 80)
    fields |= _read_ranges(ranges, lines, is_gas)
    return NasaRecord(name, first_line, is_gas, is_product, formation_enthalpy, fields)


def _read_ranges(count: int, lines: _Lines, is_gas: bool) -> dict[str, Any]:
    edges: list[float] = []
    coefficients, enthalpy_above_0K = [], 0.0
    for _ in range(count):
        line = lines.take()
        low, high = _number(line, 0, 11), _number(line, 11, 22)
        if is_gas and edges and not math.isclose(low, edges[-1], abs_tol=0.01):
            raise InputError(f"a range starts at {low} K but the last ended at {edges[-1]} K")
        if is_gas and [_number(line, at, at + 5) for at in range(23, 58, 5)] != _POWERS:
            raise InputError("only the standard powers of T, -2 to 4, are supported")
        edges = [*(edges or [low]), high]
        enthalpy_above_0K = _number(line, 65, 80, 0)
        line = lines.take()
        row = [_number(line, at, at + 16) for at in (0, 16, 32, 48, 64)]
        line = lines.take()
        coefficients.append(row + [_number(line, at, at + 16) for at in (0, 16, 48, 64)])
    return {
        "temperatures": edges,
        "coefficients": coefficients,
        "enthalpy_above_0K": enthalpy_above_0K or None,
    }


def _number(line: str, start: int, stop: int, blank: float | None = None) -> float:
    field = line[start:stop]
    if blank is not None and not field.strip():
        return blank
    with blaming(f"columns {start + 1}-{stop}"):
        return parse_number(re.sub(r"(?<=[DE]) (?=\d)", "+", field))  # Fortran allows "D 05"
