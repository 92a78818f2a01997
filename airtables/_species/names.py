"""The ways in which people spell a species, and what to say of a name that is not known."""

import re
from collections.abc import Collection, Mapping

from .._constants import ROOM_TEMPERATURE
from .._errors import InputError, listing, shorten
from .bundled import read_bundled
from .records import ELECTRON, Species

_ELECTRON_SPELLINGS = ("e", "e-", "em", "e_minus", "eminus", "electron", "electrons")
_SIGNS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁺⁻\N{MINUS SIGN}", "0123456789+--")
_CHARGE_WORD = re.compile(r"(?<=[\w)])(?:(?:_?plus){1,9}|(?:_?minus){1,9})$", re.IGNORECASE)
_CHARGE_LETTER = re.compile(r"(?<=[\w)])_?(?:p{1,9}|m)$")
_FORMULA = re.compile(r"((?:[A-Z][a-z]?(?:[1-9]\d{0,2})?){1,12})(\+{0,9}|-)")
# The symbols up to curium. Later ones, such as No and Nh, are only ever slips of the shift key.
_PERIODIC_TABLE = """
    H D T He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se
    Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho
    Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm
"""
_PHASE_TAG = re.compile(r"\(([\w',-]+)\)$")
_MOST_LIKE_ATOMS = 12  # no gas but carbon's has larger clusters, so N22 is a slip
_GAS = "gas"
_LIQUID = "liquid"
_SOLID = "solid"
_ROUNDING = 2.0  # K: many fits start at 300 K and mean room temperature
_PHASES = (
    dict.fromkeys(("g", "gas", "v", "vap"), _GAS)
    | dict.fromkeys(("l", "liq", "liquid"), _LIQUID)
    | dict.fromkeys(("s", "c", "cr", "solid"), _SOLID)
)


def folded(name: str) -> str:
    """A key that is the same for all cases of a name, and for all the electron's names."""
    name = name.translate(_SIGNS).casefold()
    return "e-" if name in _ELECTRON_SPELLINGS else name


def squeezed(name: str) -> str:
    """Without case, spaces and hyphens, as in "carbon dioxide" and "RP-1". A last minus stays."""
    return re.sub(r"[\s_-]+(?=.)", "", name.casefold())


def stem_and_tag(name: str) -> tuple[str, str]:
    """The formula and the phase of a name such as "C2H8N2(L),UDMH" or "Ca(OH)2(cr)"."""
    head = re.split(r",(?![^(]*\))", name)[0]
    tag = _PHASE_TAG.search(head)
    return (head[: tag.start()], tag[1]) if tag else (head, "")


def spelled_formula(name: str) -> dict[str, float] | None:
    """The composition that a name leaves no doubt about, as "CoCl2" does and "COCL2" does not."""
    stem = stem_and_tag(name)[0]
    formula = formula_of(stem) if stem != stem.upper() else None
    is_real = formula and formula.keys() <= {*_PERIODIC_TABLE.split(), ELECTRON}
    return formula if is_real else None


def other_spellings(name: str) -> list[str]:
    """What a name may stand for if no species has it: NOp and NO_plus for NO+, O+3 for O+++."""
    everyday = read_bundled("everyday-names").get(squeezed(name))
    spellings = [everyday] if isinstance(everyday, str) else []
    if match := re.fullmatch(r"([A-Za-z]+)\+([1-9])", name):
        spellings.append(match[1] + "+" * int(match[2]))
    elif match := _CHARGE_WORD.search(name):
        word = match[0].lower()
        spellings.append(
            name[: match.start()] + "+" * word.count("plus") + "-" * word.count("minus")
        )
    elif (match := _CHARGE_LETTER.search(name)) and name not in ("Cm", "Pm", "Sm"):  # elements
        signs = match[0].lstrip("_").replace("p", "+").replace("m", "-")
        spellings.append(name[: match.start()] + signs)
    return spellings


def are_spelled_alike(first: str, second: str) -> bool:
    ours, theirs = (
        {folded(spelling) for spelling in (name, *other_spellings(name))}
        for name in (first, second)
    )
    return not ours.isdisjoint(theirs)


def is_element(name: str) -> bool:
    return name in read_bundled("elements")


def formula_of(name: str) -> dict[str, float] | None:
    """The composition that a name spells, if it reads as a chemical formula."""
    match = _FORMULA.fullmatch(name)
    if not match:
        return None
    counts: dict[str, float] = {}
    for symbol, count in re.findall(r"([A-Z][a-z]?)(\d*)", match[1]):
        counts[symbol] = counts.get(symbol, 0.0) + int(count or 1)
    charge = match[2].count("-") - match[2].count("+")
    return counts | ({ELECTRON: charge} if charge else {})


def split_names(text: str, known: Collection[str]) -> list[str]:
    """The names in a list written as text. A comma separates, unless it is part of a name."""
    known = {folded(name) for name in known if "," in name}
    names = []
    for word in re.split(r"[\s;]+", text.strip()):
        parts = [part for part in word.split(",") if part]
        start = 0
        while start < len(parts):
            joined = (",".join(parts[start : start + count]) for count in (4, 3, 2))
            names.append(
                next((spelling for spelling in joined if folded(spelling) in known), parts[start])
            )
            start += names[-1].count(",") + 1
    return names


def unknown_species(name: object, known: Mapping[str, Mapping[str, float] | None]) -> InputError:
    """`known` maps names to compositions. A hint never names another substance."""
    message = f"unknown species {shorten(name)}"
    if isinstance(name, str):
        name = name.strip()[:100]
        stem = folded(name.partition(",")[0]) + ","
        if isomers := [spelling for spelling in known if folded(spelling).startswith(stem)]:
            return InputError(f"species {name!r} goes by its full name: {_either(isomers)}")
        formula = formula_of(name)
        if (spelled := spelled_formula(name)) and (
            twins := [spelling for spelling in known if folded(spelling) == folded(name)]
        ):
            elements = listing(key for key in spelled if key != ELECTRON)
            return InputError(
                f"{message}: that is a formula of {elements}. "
                f"If you mean {twins[0]}, match its case"
            )
        if alike := [
            spelling
            for spelling, composition in known.items()
            if formula and composition == formula
        ]:
            return InputError(f"{message}; that is the formula of {_either(alike)}")
        for meant in _without_slips(name, formula):
            if meant in known:
                return InputError(f"{message}; did you mean {meant!r}?")
    return InputError(
        f"{message}; `airtables species` lists the bundled ones, and `data=` adds your own"
    )


def _either(names: list[str]) -> str:
    return " or ".join(names) if len(names) < 9 else listing(names)


def _without_slips(name: str, formula: Mapping[str, float] | None) -> list[str]:
    """A zero for the letter O, or a key struck twice, where the name as it is makes no sense."""
    lone = formula and len(formula) == 1 and "C" not in formula
    if formula and not (lone and max(formula.values()) > _MOST_LIKE_ATOMS):
        return []
    return [name.replace("0", "O"), re.sub(r"(\d)\1", r"\1", name)]


def candidates(wanted: str, species: Mapping[str, Species]) -> list[str]:
    """The names that fit. Of several phases, only those that hold at room temperature count."""
    if isinstance(several := read_bundled("everyday-names").get(squeezed(wanted)), list):
        return [name for name in several if name in species]
    stem, tag = stem_and_tag(wanted)
    phase = _PHASES.get(tag.casefold())
    meant = spelled_formula(wanted)
    if not stem or (tag and not phase) or "," in wanted:
        return []
    fitting = {
        name: record
        for name, record in species.items()
        if squeezed(stem) in map(squeezed, (stem_and_tag(name)[0], _description(name)))
        if phase in (None, _phase_of(name, record)) and (not meant or record.composition == meant)
    }
    exact = {name: record for name, record in fitting.items() if stem_and_tag(name)[0] == stem}
    fitting = exact or fitting
    if not phase and (gases := [name for name in fitting if not stem_and_tag(name)[1]]):
        # A bare formula that isomers share has always been refused, with their full names.
        return [] if "," in gases[0] and not _is_described(stem, gases) else gases
    return [name for name, record in fitting.items() if _holds_in_a_room(record)] or list(fitting)


def _description(name: str) -> str:
    """As "UDMH" in "C2H8N2(L),UDMH". A number, such as a concentration, names nothing."""
    words = name.rpartition(",")[2] if "," in name and not name.endswith(")") else ""
    return words if sum(map(str.isalpha, words)) > 3 else ""


def _is_described(stem: str, names: list[str]) -> bool:
    return any(squeezed(_description(name)) == squeezed(stem) for name in names)


def _phase_of(name: str, species: Species) -> str:
    if not species.condensed:
        return _GAS
    return _LIQUID if _PHASES.get(stem_and_tag(name)[1].casefold()) == _LIQUID else _SOLID


def _holds_in_a_room(species: Species) -> bool:
    coldest, *_, hottest = species.temperatures
    return coldest - _ROUNDING <= ROOM_TEMPERATURE <= hottest
