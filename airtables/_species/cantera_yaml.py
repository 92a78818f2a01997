"""Read the gases and reactions of a Cantera YAML file."""

import contextlib
import dataclasses
import itertools
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .._constants import ATMOSPHERE, GAS_CONSTANT, ROOM_TEMPERATURE
from .._errors import InputError, listing
from .._input.limits import T_HIGHEST, T_LOWEST
from .._input.numbers import NUMBER, parse_quantity
from .._input.yaml_tree import Node, read_yaml
from .cantera_rates import ReactionReader
from .condensed import as_condensed, with_phase
from .fits import atomic_masses, fitted_species, molar_mass
from .potentials import Collider
from .reactions import Reaction, UnreadReaction
from .records import Species
from .search_path import find_data_file
from .source import DataFile, Source, Unusable, gathered

_IDEAL_GASES = ("ideal-gas", "plasma")
_DENSE_GASES = ("Redlich-Kwong", "Peng-Robinson")
_WIDTHS = {"NASA7": 7, "NASA9": 9, "Shomate": 7}
_PURE_PHASES = "fixed-stoichiometry", "StoichSubstance"
_TRANSPORT_KEYS = {
    "well-depth": "well_depth",
    "diameter": "diameter",
    "polarizability": "polarizability",
    "dipole": "dipole",
    "rotational-relaxation": "rotational_collisions",
}
_MOST_PHASES = 200  # each may name every species, so their number multiplies the work


class _File(NamedTuple):
    root: Node
    masses: dict[str, float]
    sections: dict[str, dict[str, Node]]

    @classmethod
    def read(cls, path: Path) -> "_File":
        root = read_yaml(path)
        if root is None:
            raise InputError(f"{path}: holds no species")
        masses = atomic_masses()
        custom = root.get("elements")
        for element in custom.items() if custom else []:
            if weight := element.get("atomic-weight"):
                masses[element["symbol"].text().capitalize()] = weight.number()
        return cls(root, masses, {})

    def section(self, name: str) -> dict[str, Node]:
        if name not in self.sections:
            entries = (node for node in self.root[name].items() if isinstance(node.value, dict))
            named = ((node.value.get("name"), node) for node in entries)  # type: ignore[union-attr]
            self.sections[name] = {key.text(): node for key, node in named if key}
        return self.sections[name]


_Members = dict[str, tuple[Node, _File]]


def read_cantera_data(path: Path, phase: str | None) -> Source:
    """The species of the named gas phase, else of all gas phases, else all of the file's."""
    files = {path: _File.read(path)}
    listed = files[path].root.get("phases")
    phases = listed.items() if listed else []
    if listed and len(phases) > _MOST_PHASES:
        raise listed.refusal(f"{len(phases)} phases exceed the limit of {_MOST_PHASES}")
    if not phases and not files[path].root.get("species"):
        raise InputError(f"{path}: holds no species")
    gases = {
        node["name"].text(): node
        for node in phases
        if node["thermo"].text() in _IDEAL_GASES + _DENSE_GASES
    }
    for other in [] if gases else phases:
        if other["thermo"].text() == "pure-fluid":
            raise other["thermo"].refusal("a pure-fluid phase is not read; give an ideal-gas one")
    chosen = [gases[phase]] if phase in gases else list(gases.values())
    sets = (
        [_members(node, path, files) for node in chosen]
        if phases
        else [_members(None, path, files)]
    )
    members = {
        name: member for members_of_phase in sets for name, member in members_of_phase.items()
    }
    records = [
        (name, _judged(name, *member, bool(phases), path.name)) for name, member in members.items()
    ]
    for other in phases:
        if other["name"].text() not in gases:
            is_pure = other["thermo"].text() in _PURE_PHASES
            with contextlib.suppress(InputError):
                records += [
                    (
                        name,
                        _condensed(_judged(name, *member, False, path.name)) if is_pure else None,
                    )
                    for name, member in _members(other, path, files).items()
                ]

    if not phases and 2 * sum(
        getattr(record, "condensed", not record) for _, record in records
    ) > len(records):
        # Among solids and liquids any tag marks one more, as in K2S(2).
        records = [
            (name, _condensed(record) if name.endswith(")") else record) for name, record in records
        ]

    notes = []
    if any(members_of_phase.keys() != members.keys() for members_of_phase in sets):
        notes.append(f"{path}: its gas phases {listing(gases)} are merged; `phase=` picks one")
    if chosen and all(node["thermo"].text() in _DENSE_GASES for node in chosen):
        model = chosen[0]["thermo"]
        notes.append(f"{model.place}: the species are read, but not the {model.text()} equation")
    source = gathered(str(path), records, DataFile())
    colliders = {name: _collider(members[name][0]) for name in source.gases}
    if faulty := [name for name, collider in colliders.items() if isinstance(collider, str)]:
        notes.append(
            f"{colliders[faulty[0]]}; the transport data of {listing(faulty)} are not used"
        )
    if reacting := [
        node["name"].text()
        for node in phases
        if node.get("kinetics") and node not in gases.values()
    ]:
        notes.append(
            f"{path}: the reactions of {listing(reacting)} are not used, since it is no gas"
        )
    read = _reactions(list(itertools.zip_longest(chosen, sets)) if sets else [], path, files)
    content = {
        "transport": {
            name: collider for name, collider in colliders.items() if isinstance(collider, Collider)
        },
        "reactions": tuple(reaction for reaction in read if isinstance(reaction, Reaction)),
    }
    return dataclasses.replace(
        source,
        content=source.content.model_copy(update=content),
        unread_reactions=tuple(
            reaction for reaction in read if isinstance(reaction, UnreadReaction)
        ),
        is_foreign=True,
        phases=tuple(gases),
        notes=tuple(notes),
    )


def _condensed(record: Species | Unusable | None) -> Species | None:
    return None if record is None or isinstance(record, Unusable) else as_condensed(record)


def _collider(entry: Node) -> Collider | str | None:
    """Read a species' transport entry.

    Its units are fixed by the format. A faulty entry gives the fault.
    """
    try:
        if not (transport := entry.get("transport")):
            return None
        given = {ours: transport.get(key) for key, ours in _TRANSPORT_KEYS.items()}
        numbers = {key: node.number() for key, node in given.items() if node}
        with transport.blamed():
            return Collider.model_validate(numbers)
    except InputError as error:
        return str(error)


def _reactions(
    phases: list[tuple[Node | None, _Members]], path: Path, files: dict[Path, _File]
) -> list[Reaction | UnreadReaction]:
    """Read the reactions of the phases. One that several share counts once."""
    reactions: dict[Node, Reaction | UnreadReaction] = {}
    for phase, members in phases:
        try:
            skips = phase.get("skip-undeclared-third-bodies") if phase else None
            electrons = [
                name for name in members if _readable_composition(members[name][0]) == {"E": 1}
            ]
            for reference, rule in _reaction_sections(phase, files[path].root):
                reader = ReactionReader(members, electrons, _is_true(skips) or rule != "all")
                home, section = _home_of(reference, phase, path, files)
                root = files[home].root
                for entry in root[section].items() if rule != "none" else []:
                    if entry not in reactions and (read := reader.read(entry, root, rule != "all")):
                        reactions[entry] = read
        except InputError as error:
            reason = str(error).replace(f"{path}:", f"{path.name}:")
            reactions[phase or files[path].root] = UnreadReaction(reason=reason)
    return list(reactions.values())


def _reaction_sections(phase: Node | None, root: Node) -> list[tuple[str, str]]:
    """A phase's sections of reactions, each with its rule: all, none or declared-species."""
    if phase and not phase.get("kinetics"):
        return []
    listed = phase.get("reactions") if phase else None
    if listed is None:
        return [("reactions", "all")] if root.get("reactions") else []
    if isinstance(listed.value, str):
        sections = [("reactions", listed.text())]
    else:
        sections = []
        for item in listed.items():
            if isinstance(item.value, str):
                sections.append((item.text(), "all"))
            else:
                sections += [(name, rule.text()) for name, rule in item.fields().items()]
    if any(rule not in ("all", "none", "declared-species") for _, rule in sections):
        raise listed.refusal("`reactions` should be all, none or declared-species")
    return sections


def _home_of(
    reference: str, naming: Node | None, path: Path, files: dict[Path, _File]
) -> tuple[Path, str]:
    """The file and the section of a reference such as gri30.yaml/species. It reads that file."""
    other_file, _, section = reference.rpartition("/")
    home = path
    if other_file and naming:
        with naming.blamed(f"the {section} that it imports: "):
            home = find_data_file(Path(other_file), path.parent, must_exist=True).resolve()
    if home not in files:
        files[home] = _File.read(home)
    return home, section


def _is_true(flag: Node | None) -> bool:
    return flag is not None and flag.text().lower() == "true"


def _members(phase: Node | None, path: Path, files: dict[Path, _File]) -> _Members:
    """A phase's species, each with the file that defines it."""
    members: _Members = {}
    taken_whole = set()
    for reference, names in _sections(phase.get("species") if phase else None):
        home, section = _home_of(reference, names, path, files)
        defined = files[home].section(section)
        if names and isinstance(names.value, list):
            for name in names.items():
                if name.text() not in defined:
                    raise name.refusal(f"species {name.text()!r} is not defined in {home.name}")
                members[name.text()] = defined[name.text()], files[home]
        elif (home, section) not in taken_whole:
            taken_whole.add((home, section))
            members |= {name: (entry, files[home]) for name, entry in defined.items()}
    return _within_elements(phase, members) if phase else members


def _sections(listed: Node | None) -> Iterator[tuple[str, Node | None]]:
    items = listed.items() if listed and isinstance(listed.value, list) else []
    if all(isinstance(item.value, str) for item in items):
        yield "species", listed
    else:
        yield from (pair for item in items for pair in item.fields().items())


def _within_elements(phase: Node, members: _Members) -> _Members:
    skipping = phase.get("skip-undeclared-elements")
    elements = phase.get("elements")
    if not elements or not _is_true(skipping):
        return members
    allowed = {
        symbol.text().capitalize()
        for item in elements.items()
        for names in (item.fields().values() if isinstance(item.value, dict) else [item])
        for symbol in (names.items() if isinstance(names.value, list) else [names])
    }
    return {
        name: member
        for name, member in members.items()
        if (_readable_composition(member[0]) or {}).keys() <= allowed
    }


def _composition(entry: Node) -> dict[str, float]:
    counts = {key.capitalize(): n.number() for key, n in entry["composition"].fields().items()}
    return {element: count for element, count in counts.items() if count}


def _readable_composition(entry: Node) -> dict[str, float] | None:
    try:
        return _composition(entry) or None
    except InputError:
        return None


def _judged(
    name: str, entry: Node, file: _File, declared: bool, credit: str
) -> Species | Unusable | None:
    try:
        composition = _composition(entry)
        thermo = entry["thermo"]
        scopes = [thermo, entry, file.root]
        edges, rows = _fits(name, thermo, scopes)
        transport = entry.get("transport")
        pressure = thermo.get("reference-pressure")
        geometry = transport.get("geometry") if transport else None
        fields = {
            "linear": geometry is not None and geometry.text() == "linear",
            "reference_pressure": _quantity(pressure, "Pa", scopes) if pressure else ATMOSPHERE,
            "source": credit,
        }
        with entry.blamed(f"{name}: "):
            mass = molar_mass(composition, file.masses)
            species = fitted_species(composition, edges, rows, molar_mass=mass, **fields)
    except InputError as error:
        return Unusable.because(error, _readable_composition(entry))
    return with_phase(name, species, declared)


def _fits(name: str, thermo: Node, scopes: list[Node]) -> tuple[list[float], list[list[float]]]:
    model = thermo["model"].text()
    if model == "constant-cp":
        return _constant_cp(thermo, scopes)
    if model not in _WIDTHS:
        raise thermo.refusal(f"{name} has {model!r} data; refit it as NASA7 or NASA9")
    rows = []
    for row in thermo["data"].items():
        if len(row.items()) != _WIDTHS[model]:
            raise row.refusal(f"expected {_WIDTHS[model]} coefficients, not {len(row.items())}")
        rows.append([a.number() for a in row.items()])
    edges = [_quantity(T, "K", scopes) for T in thermo["temperature-ranges"].items()]
    return edges, [_from_shomate(*row) for row in rows] if model == "Shomate" else rows


def _from_shomate(*shomate: float) -> list[float]:
    """cp = A + B t + C t^2 + D t^3 + E/t^2 in J/(mol K), with t = T/1000 and h in kJ/mol."""
    A, B, C, D, E, F, G = (coefficient / GAS_CONSTANT for coefficient in shomate)
    return [1e6 * E, 0.0, A, B / 1e3, C / 1e6, D / 1e9, 0.0, 1e3 * F, G - A * math.log(1e3)]


def _constant_cp(thermo: Node, scopes: list[Node]) -> tuple[list[float], list[list[float]]]:
    def value(key: str, unit: str, default: float = 0.0) -> float:
        given = thermo.get(key)
        return _quantity(given, unit, scopes) if given else default

    T = value("T0", "K", ROOM_TEMPERATURE)
    if T <= 0:
        raise thermo["T0"].refusal("T0 must be positive")
    h = value("h0", "J/mol") / GAS_CONSTANT
    s, cp = (value(key, "J/mol/K") / GAS_CONSTANT for key in ("s0", "cp0"))
    edges = [max(value("T-min", "K"), T_LOWEST), value("T-max", "K", T_HIGHEST)]
    return edges, [[0.0, 0.0, cp, 0.0, 0.0, 0.0, 0.0, h - cp * T, s - cp * math.log(T)]]


def _quantity(given: Node, unit: str, scopes: list[Node]) -> float:
    """Read a number with its unit.

    A bare number takes the innermost `units`, or else Cantera's, whose mole is the kmol.
    """

    def default(dimension: str, fallback: str) -> str:
        stated = (units.get(dimension) for scope in scopes if (units := scope.get("units")))
        return next((node.text() for node in stated if node), fallback)

    text = given.text()
    if unit != "K" and re.fullmatch(NUMBER, text):
        molar = f"{default('energy', 'J')}/{default('quantity', 'kmol')}{unit[5:]}"
        text += " " + (default("pressure", "Pa") if unit == "Pa" else molar)
    with given.blamed():
        return parse_quantity(text, unit)
