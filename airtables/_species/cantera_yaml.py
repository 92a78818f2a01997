"""Read the species of a Cantera YAML file.

The file is walked as YAML nodes rather than loaded: they carry line numbers, and they leave
the species NO a name where YAML 1.1 would make it false.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pydantic
import yaml

from .._constants import ATMOSPHERE
from .._errors import InputError
from .._input.numbers import parse_number, parse_quantity
from .._input.text import read_text, require_decoded
from .._input.toml import describe_problem, first_problem
from .bundled import read_bundled
from .datafile import DataFile, Source
from .records import ELECTRON, Nasa9Species, Species

_GAS_PHASES = ("ideal-gas", "plasma", "Redlich-Kwong", "Peng-Robinson")


class _Entry:
    """A node that knows where it stands."""

    def __init__(self, node: yaml.Node, path: Path) -> None:
        self._node, self._path = node, path
        self.place = f"{path}:{node.start_mark.line + 1}"

    @classmethod
    def read(cls, path: Path) -> "_Entry":
        text, problems = read_text(path).replace("\xa0", " "), []
        # YAML forbids tabs as indentation; take the first usual width at which it lines up.
        for width in (2, 4, 8) if "\t" in text else (2,):
            try:
                node = yaml.compose(text.expandtabs(width), yaml.BaseLoader)
                break
            except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
                problems.append(error)
        else:
            mark = getattr(problems[0], "problem_mark", None)
            reason = getattr(problems[0], "problem", None) or str(problems[0]).partition("\n")[0]
            hint = "; indent with spaces, not tabs" * (len(problems) > 1)
            raise InputError(
                f"{path}:{mark.line + 1 if mark else 1}: not valid YAML: {reason}{hint}"
            )
        if node is None:
            raise InputError(f"{path}: holds no species")
        return cls(node, path)

    @property
    def is_list(self) -> bool:
        return isinstance(self._node, yaml.SequenceNode)

    @property
    def is_text(self) -> bool:
        return isinstance(self._node, yaml.ScalarNode)

    def text(self) -> str:
        if not self.is_text:
            raise self.refusal("expected a single value")
        require_decoded(self._node.value, self.place)
        return str(self._node.value).strip()

    def number(self) -> float:
        text = self.text()
        with self.blamed():
            return parse_number(text)

    def items(self) -> list["_Entry"]:
        if not self.is_list:
            raise self.refusal("expected a list")
        return [_Entry(node, self._path) for node in self._node.value]

    def fields(self) -> dict[str, "_Entry"]:
        if not isinstance(self._node, yaml.MappingNode):
            raise self.refusal("expected keys and values")
        fields = {_Entry(k, self._path).text(): _Entry(v, self._path) for k, v in self._node.value}
        if len(fields) < len(self._node.value):
            raise self.refusal("a key is given twice")
        return fields

    def get(self, key: str) -> "_Entry | None":
        return self.fields().get(key)

    def __getitem__(self, key: str) -> "_Entry":
        if (entry := self.get(key)) is None:
            raise self.refusal(f"`{key}` is missing")
        return entry

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.place}: {reason}")

    @contextlib.contextmanager
    def blamed(self, name: str = "") -> Iterator[None]:
        try:
            yield
        except pydantic.ValidationError as error:
            raise self.refusal(name + describe_problem(*first_problem(error))) from None
        except InputError as error:
            raise self.refusal(name + str(error)) from None


def read_cantera_data(path: Path) -> Source:
    """Take the species of the file's gas phases, or all of them if it has no phases."""
    root = _Entry.read(path)
    gases: dict[str, tuple[_Entry, _Entry]] = {}
    condensed: set[str] = set()
    phases = root.get("phases")
    files = {path: root}
    for phase in phases.items() if phases else [None]:
        members = _members(phase.get("species") if phase else None, path, files)
        if phase is None or phase["thermo"].text() in _GAS_PHASES:
            gases |= members
        else:
            condensed |= members.keys()

    species: dict[str, Species] = {}
    unusable = {}
    for name, (entry, file) in gases.items():
        counts = {key.capitalize(): n.number() for key, n in entry["composition"].fields().items()}
        composition = {element: count for element, count in counts.items() if count}
        model, masses = entry["thermo"]["model"].text(), _atomic_masses(file)
        elements = composition.keys() - {ELECTRON}
        if model not in ("NASA7", "NASA9"):
            unusable[name] = (
                elements,
                f"{entry.place}: {name} has {model!r} data, not NASA7 or NASA9",
            )
        elif unknown := sorted(elements - masses.keys()):
            unusable[name] = (
                elements,
                f"{entry.place}: {name}: give the mass of {unknown[0]} under `elements`",
            )
        else:
            fields = _fields(entry, file, composition, masses) | {"source": path.name}
            with entry.blamed(f"{name}: "):
                species[name] = Nasa9Species.model_validate(fields)
    return Source(
        str(path),
        DataFile(species=species),
        condensed=frozenset(condensed - gases.keys()),
        unusable=unusable,
    )


def _members(
    listed: _Entry | None, path: Path, files: dict[Path, _Entry]
) -> dict[str, tuple[_Entry, _Entry]]:
    """A phase's species, each with the root of the file that defines it."""
    sections: list[tuple[str, _Entry | None]] = [("species", listed)]
    if listed and listed.is_list and not all(item.is_text for item in listed.items()):
        sections = [pair for item in listed.items() for pair in item.fields().items()]
    members = {}
    for reference, names in sections:
        other_file, _, section = reference.rpartition("/")
        home = path.parent / other_file if other_file else path
        if home not in files:
            files[home] = _Entry.read(home)
        defined = {entry["name"].text(): entry for entry in files[home][section].items()}
        for name in [item.text() for item in names.items()] if names and names.is_list else defined:
            if name not in defined:
                raise (names or files[home]).refusal(f"species {name!r} is not defined")
            members[name] = defined[name], files[home]
    return members


def _atomic_masses(file: _Entry) -> dict[str, float]:
    masses = {name: element["molar_mass"] for name, element in read_bundled("elements").items()}
    custom = file.get("elements")
    for element in custom.items() if custom else []:
        masses[element["symbol"].text().capitalize()] = element["atomic-weight"].number()
    return masses


def _fields(
    entry: _Entry, file: _Entry, composition: dict[str, float], masses: dict[str, float]
) -> dict[str, Any]:
    thermo, transport = entry["thermo"], entry.get("transport")
    # NASA's seven coefficients are the nine without the two negative powers of T.
    padding = [0.0, 0.0] if thermo["model"].text() == "NASA7" else []
    rows = thermo["data"].items()
    if len(rows) > 20:
        raise thermo.refusal("too many temperature ranges")
    for row in rows:
        if len(row.items()) != 9 - len(padding):
            raise row.refusal(f"expected {9 - len(padding)} coefficients, not {len(row.items())}")
    geometry = transport.get("geometry") if transport else None
    return {
        "model": "nasa9",
        "elements": {element: n for element, n in composition.items() if element != ELECTRON},
        "charge": -composition.get(ELECTRON, 0),
        "molar_mass": sum(masses[element] * count for element, count in composition.items()),
        "temperatures": [T.number() for T in thermo["temperature-ranges"].items()],
        "coefficients": [padding + [a.number() for a in row.items()] for row in rows],
        "reference_pressure": _reference_pressure(thermo, [thermo, entry, file]),
        "linear": geometry is not None and geometry.text() == "linear",
    }


def _reference_pressure(thermo: _Entry, scopes: list[_Entry]) -> float:
    """Cantera's default is 1 atm; a bare number takes the innermost `units`."""
    given = thermo.get("reference-pressure")
    if given is None:
        return ATMOSPHERE
    units = (units.get("pressure") for scope in scopes if (units := scope.get("units")))
    text = given.text()
    if not text[-1:].isalpha():
        text += " " + next((unit.text() for unit in units if unit), "Pa")
    with given.blamed("reference-pressure: "):
        return parse_quantity(text, "Pa")
