"""Read the SPECIES and REACTIONS of a Chemkin mechanism."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from .._constants import ATMOSPHERE, AVOGADRO, GAS_CONSTANT
from .._errors import InputError, listing, shorten
from .._input.numbers import NUMBER, parse_number
from .equations import FALLOFF, THIRD_BODY, Equation, equation_of
from .fixed_columns import Line, data_lines
from .foreign_rates import KELVIN_PER_EV, Scale, order_of, reaction_of, unread
from .reactions import Reaction, UnreadReaction

_SECTION = re.compile(r"(?i)\s*(ELEM|SPEC|THER|REAC|TRAN)(?:ENTS?|IES|MO|TIONS?|S|SPORT)?(?:\s|$)")
_HAS_SPECIES = re.compile(r"(?im)^[ \t]*SPEC(?:IES)?\s")
_ARROW = re.compile("(<=>|=>|=)")
_KEYWORD = re.compile(r"\s*([^\s/]+)\s*(?:/([^/]*)/)?")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.][EeDd]) (?=\d)")
_LIKE_A_REACTION = re.compile(rf"[^=]+=.*\S(?:\s+{NUMBER}){{3}}\s*")
_LONGEST_EQUATION = 300
_OUTSIDE = ""  # the kind of what lies in no section
_KELVIN_PER = {  # by the start of the unit's name
    "CAL/": 4.184 / GAS_CONSTANT,
    "KCAL": 4184 / GAS_CONSTANT,
    "JOUL": 1 / GAS_CONSTANT,
    "KJOU": 1000 / GAS_CONSTANT,
    "KELV": 1.0,
    "EVOL": KELVIN_PER_EV,
}
_COUNTS = {"LOW": (3,), "REV": (3,), "PLOG": (4,), "TROE": (3, 4), "SRI": (3, 5)}
_FORMS = {
    "CHEB": "Chebyshev",
    "TCHEB": "Chebyshev",
    "PCHEB": "Chebyshev",
    "HIGH": "chemically activated",
    "LT": "Landau-Teller",
    "RLT": "Landau-Teller",
    "TDEP": "two-temperature plasma",
}


class ChemkinMechanism(NamedTuple):
    species: tuple[str, ...]
    reactions: list[Reaction | UnreadReaction]
    transport: list[Line]


def declares_species(text: str) -> bool:
    return bool(_HAS_SPECIES.search(text))


def read_mechanism(path: Path, text: str) -> ChemkinMechanism:
    sections = _sections(path, text)
    species = [
        word
        for _, lines in sections.get("SPEC", [])
        for line in lines
        for word in line.text.split()
    ]
    names = {name.upper(): name for name in species} | {name: name for name in species}
    reactions = [
        reaction
        for heading, lines in sections.get("REAC", [])
        for entry in _entries(lines)
        for reaction in _read(entry, heading, names)
    ]
    reactions += [
        unread(f"{path.name}:{line.number}", line.text.strip(), None, "it is outside the REACTIONS")
        for kind, parts in sections.items()
        for _, lines in parts
        for line in lines
        if kind in (_OUTSIDE, "SPEC") and _LIKE_A_REACTION.fullmatch(line.text[:_LONGEST_EQUATION])
    ]
    transport = [line for _, lines in sections.get("TRAN", []) for line in lines]
    return ChemkinMechanism(tuple(dict.fromkeys(species)), reactions, transport)


def _sections(path: Path, text: str) -> dict[str, list[tuple[str, list[Line]]]]:
    """By kind: the rest of each one's heading, and its lines without comments."""
    sections: dict[str, list[tuple[str, list[Line]]]] = {}
    outside: list[Line] = []
    sections[_OUTSIDE] = [("", outside)]
    lines = outside
    for line in data_lines(path, text):
        content = line.text.partition("!")[0]
        if heading := _SECTION.match(content):
            kind = heading[1].upper()
            content = content[heading.end() :]
            lines = []
            sections.setdefault(kind, []).append((content, lines))
            content = content if kind == "SPEC" else ""
        content, *after_end = re.split(r"(?i)(?:^|\s)END(?:\s|$)", content)
        if content.strip():
            lines.append(line._replace(text=content))
        if after_end:
            lines = outside
    return sections


def _entries(lines: list[Line]) -> list[list[Line]]:
    """The reactions' entries: each an equation's line, and those that add to it."""
    entries: list[list[Line]] = []
    for line in lines:
        if "=" in line.text.partition("/")[0] or not entries:
            entries.append([])
        entries[-1].append(line)
    return entries


def _read(
    entry: list[Line], heading: str, names: Mapping[str, str]
) -> list[Reaction] | list[UnreadReaction]:
    first = entry[0]
    equation = None
    text, *rate = _FORTRAN_EXPONENT.sub("+", first.text).rsplit(maxsplit=3)
    try:
        equation = _equation("".join(text.split()), names)
        if len(rate) != 3:
            raise InputError("its line should end with A, b and E")
        keywords = [pair for line in entry[1:] for pair in _keywords(line.text)]
        return _reactions(equation, _numbers(" ".join(rate)), keywords, _scale(heading), names)
    except (InputError, ArithmeticError) as error:
        return [unread(f"{first.path.name}:{first.number}", text.strip(), equation, error)]


def _scale(heading: str) -> Scale:
    scale = Scale(molar_volume=1e-6, time=1.0, activation=_KELVIN_PER["CAL/"])
    for word in heading.upper().split():
        if word[:4] in _KELVIN_PER:
            scale = scale._replace(activation=_KELVIN_PER[word[:4]])
        elif word.startswith("MOLEC"):
            scale = scale._replace(molar_volume=1e-6 * AVOGADRO)
        elif word not in ("MOLE", "MOLES"):
            raise InputError(f"the unit {shorten(word)} after REACTIONS is not known")
    return scale


def _equation(text: str, names: Mapping[str, str]) -> Equation:
    parts = _ARROW.split(text)
    if len(parts) != 3 or len(text) > _LONGEST_EQUATION:
        raise InputError("it needs one arrow between two short lists of species")
    sides = []
    colliders = []
    for side in parts[::2]:
        falloff = FALLOFF.search(side)
        collider = _name(falloff[1], names) if falloff else None
        colliders.append(collider or "")
        sides.append(_side(side[: falloff.start()] if falloff and collider else side, names))
    return equation_of(text, sides, colliders, parts[1] == "=>")


def _name(word: str, names: Mapping[str, str]) -> str | None:
    return THIRD_BODY if word.upper() == THIRD_BODY else names.get(word) or names.get(word.upper())


def _side(text: str, names: Mapping[str, str]) -> dict[str, float]:
    """Read one side of an equation.

    A plus may be part of a name, as of an ion, so each term is the longest that is declared.
    """
    moles: dict[str, float] = {}
    pieces = text.split("+")
    while pieces:
        for end in range(len(pieces), 0, -1):
            if term := _term("+".join(pieces[:end]), names):
                break
        else:
            raise InputError(f"{shorten(pieces[0])} is not among the SPECIES")
        moles[term[0]] = moles.get(term[0], 0.0) + term[1]
        pieces = pieces[end:]
    return moles


def _term(text: str, names: Mapping[str, str]) -> tuple[str, float] | None:
    """Read a count and a name.

    A name may itself begin with a digit, so the shortest count that leaves one is taken.
    """
    digits = len(text) - len(text.lstrip("0123456789."))
    for length in range(digits + 1):
        is_count = not length or re.fullmatch(NUMBER, text[:length])
        if is_count and (name := _name(text[length:], names)):
            return name, float(text[:length] or 1)
    return None


def _keywords(text: str) -> Iterator[tuple[str, str]]:
    if _KEYWORD.sub("", text).strip():
        raise InputError(f"cannot read {shorten(text.strip())}")
    yield from _KEYWORD.findall(text)


def _numbers(text: str) -> list[float]:
    words = _FORTRAN_EXPONENT.sub("+", text).replace(", ", " ").split()
    return [parse_number(word) for word in words]


def _reactions(
    equation: Equation,
    rate: list[float],
    keywords: list[tuple[str, str]],
    scale: Scale,
    names: Mapping[str, str],
) -> list[Reaction]:
    """The reactions of an entry. With REV there are two, each one-way."""
    given, orders, efficiencies = _sorted_keywords(keywords, names)
    order = order_of(equation, orders)

    def arrhenius(numbers: list[float], order: float) -> dict[str, object]:
        A, b, E = numbers
        return {"C": A * scale.factor(order), "eta": b, "theta": E * scale.activation}

    keys = arrhenius(rate, order)
    if "PLOG" in given:  # the numbers on the equation's line then mean nothing
        levels = [arrhenius(law, order) | {"p": p * ATMOSPHERE} for p, *law in given["PLOG"]]
        keys = {"by_pressure": levels}
    if "LOW" in given:
        keys["low"] = arrhenius(given["LOW"][0], order + 1)
    keys |= {word.lower(): given[word][0] for word in ("TROE", "SRI") if word in given}
    shared: dict[str, object] = {"efficiencies": efficiencies}
    electron = names.get("E") or names.get("E-")
    if electron and (equation.third_body or equation.collider == THIRD_BODY):
        shared = {"efficiencies": {electron: 1.0} | efficiencies}  # in Chemkin it counts too
    keys |= {"orders": orders, **shared}
    if "REV" not in given:
        return [reaction_of(equation, keys)]
    forward = equation._replace(is_one_way=True)
    if not given["REV"][0][0]:
        return [reaction_of(forward, keys)]
    if equation.is_one_way or given.keys() & {"LOW", "PLOG"}:
        raise InputError("REV needs a reversible reaction whose rate does not depend on pressure")
    backward = forward._replace(reactants=forward.products, products=forward.reactants)
    reverse = arrhenius(given["REV"][0], order_of(backward, {})) | shared
    return [reaction_of(forward, keys), reaction_of(backward, reverse)]


def _sorted_keywords(
    keywords: list[tuple[str, str]], names: Mapping[str, str]
) -> tuple[dict[str, list[list[float]]], dict[str, float], dict[str, float]]:
    """The numbers after each word of `_COUNTS`; the orders; and the efficiencies."""
    given: dict[str, list[list[float]]] = {}
    orders: dict[str, float] = {}
    efficiencies: dict[str, float] = {}
    for word, text in keywords:
        keyword = word.upper()
        if keyword in _COUNTS:
            if len(numbers := _numbers(text)) not in _COUNTS[keyword]:
                raise InputError(
                    f"{keyword} needs {' or '.join(map(str, _COUNTS[keyword]))} numbers"
                )
            if keyword in given and keyword != "PLOG":
                raise InputError(f"{keyword} is given twice")
            given.setdefault(keyword, []).append(numbers)
        elif keyword == "FORD":
            species, *order = text.split() or [""]
            _note(orders, species, " ".join(order), names)
        elif keyword in _FORMS:
            raise InputError(f"its rate is of the type {_FORMS[keyword]} ({keyword})")
        elif keyword not in ("DUP", "DUPLICATE"):
            _note(efficiencies, word, text, names)
    return given, orders, efficiencies


def _note(by_species: dict[str, float], word: str, text: str, names: Mapping[str, str]) -> None:
    name = _name(word, names)
    if name in (None, THIRD_BODY):
        raise InputError(f"{shorten(word)} is neither among the SPECIES nor a keyword that is read")
    assert name
    if by_species.setdefault(name, number := parse_number(text.strip())) != number:
        raise InputError(f"{listing([name])} is given two values")
