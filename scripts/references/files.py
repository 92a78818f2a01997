"""Read the package's data files as plain text, and rewrite a reference file's results."""

import functools
import json
import math
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import cantera
import pandas as pd

Row: TypeAlias = dict[str, float | str]
Document: TypeAlias = dict[str, Any]  # of TOML or JSON

ROOT = Path(__file__).parents[2]
REFERENCES = ROOT / "tests" / "data"
_BUNDLED = ROOT / "airtables" / "_species" / "data"


@functools.cache
def bundled(name: str) -> Document:
    return tomllib.loads((_BUNDLED / f"{name}.toml").read_text(encoding="utf-8"))


@functools.cache
def nasa_records() -> Document:
    rest = json.loads((_BUNDLED / "nasa9-rest.json").read_text(encoding="utf-8"))
    return rest["products"] | bundled("nasa9")["species"]


def nasa_species(name: str) -> cantera.Species:
    """NASA's fit, at its own standard state of 1 bar. Beyond its ends, cp stays as it is there."""
    record = nasa_records()[name]
    ends, rows = record["temperatures"], record["coefficients"]
    fitted = _species(name, record, ends, rows).thermo

    def beyond(T: float) -> list[float]:
        cp, h, s = (value(T) / cantera.gas_constant for value in (fitted.cp, fitted.h, fitted.s))
        return [0, 0, cp, 0, 0, 0, 0, h - cp * T, s - cp * math.log(T)]

    return _species(name, record, [1, *ends, 1e6], [beyond(ends[0]), *rows, beyond(ends[-1])])


def _species(
    name: str, record: Document, ends: list[float], rows: list[list[float]]
) -> cantera.Species:
    electrons = {"E": -record["charge"]} if record.get("charge") else {}
    composition = record.get("elements", {}) | electrons
    thermo = {"model": "NASA9", "temperature-ranges": ends, "data": rows, "reference-pressure": 1e5}
    return cantera.Species.from_dict({"name": name, "composition": composition, "thermo": thermo})


def nasa_gas(names: Iterable[str]) -> cantera.Solution:
    """With NASA's atomic masses in place of Cantera's, and as yet no reactions."""
    species = list(map(nasa_species, names))
    symbols = sorted({symbol for record in species for symbol in record.composition})
    masses = {s: nasa_records()["e-" if s == "E" else s]["molar_mass"] for s in symbols}
    phase = {"name": "gas", "thermo": "ideal-gas", "kinetics": "gas", "reactions": "none"}
    document = {
        "elements": [{"symbol": s, "atomic-weight": mass} for s, mass in masses.items()],
        "phases": [phase | {"elements": symbols, "species": "all"}],
        "species": [record.input_data for record in species],
    }
    return cantera.Solution(yaml=json.dumps(document))


def cases(name: str) -> pd.DataFrame:
    """A reference file as it stands. Its columns of inputs say what to solve."""
    return pd.read_csv(REFERENCES / name, comment="#")


def each_solved(name: str, solve: Callable[[pd.Series], Mapping[str, float]]) -> list[Row]:
    return [{**case, **solve(case)} for _, case in cases(name).iterrows()]


def write(name: str, rows: list[Row], digits: int) -> None:
    """Replace a file's table, and keep its header of comments."""
    path = REFERENCES / name
    comments = [line for line in path.read_text().splitlines(keepends=True) if line[0] == "#"]
    table = pd.DataFrame(rows).to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
    path.write_text("".join(comments) + table)
