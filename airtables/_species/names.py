"""The ways in which people spell a species, and what to say of a name that is not known."""

import re
from collections.abc import Collection, Mapping

from .._errors import InputError, listing, shorten
from .bundled import read_bundled
from .records import ELECTRON

_ELECTRON_SPELLINGS = ("e", "e-", "em", "e_minus", "eminus", "electron", "electrons")
_SIGNS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁺⁻\N{MINUS SIGN}", "0123456789+--")
_CHARGE_WORD = re.compile(r"(?<=[\w)])(?:(?:_?plus){1,9}|(?:_?minus){1,9})$", re.IGNORECASE)
_CHARGE_LETTER = re.compile(r"(?<=[\w)])_?(?:p{1,9}|m)$")
_FORMULA = re.compile(r"((?:[A-Z][a-z]?(?:[1-9]\d{0,2})?){1,12})(\+{0,9}|-)")
_EVERYDAY = {
    "argon": "Ar",
    "helium": "He",
    "hydrogen": "H2",
    "nitrogen": "N2",
    "oxygen": "O2",
    "ozone": "O3",
    "water": "H2O",
    "steam": "H2O",
    "ammonia": "NH3",
    "methane": "CH4",
    "ethane": "C2H6",
    "ethylene": "C2H4",
    "acetylene": "C2H2,acetylene",
    "propane": "C3H8",
    "methanol": "CH3OH",
    "ethanol": "C2H5OH",
}
_MOST_LIKE_ATOMS = 12  # no gas but carbon's has larger clusters, so N22 is a slip


def folded(name: str) -> str:
    """The same for all cases of a name, and for all the electron's names."""
    name = name.translate(_SIGNS).casefold()
    return "e-" if name in _ELECTRON_SPELLINGS else name


def other_spellings(name: str) -> list[str]:
    """What a name may stand for if no species has it: NOp and NO_plus for NO+, O+3 for O+++."""
    spellings = [_EVERYDAY[name.casefold()]] if name.casefold() in _EVERYDAY else []
    if found := re.fullmatch(r"([A-Za-z]+)\+([1-9])", name):
        spellings.append(found[1] + "+" * int(found[2]))
    elif found := _CHARGE_WORD.search(name):
        word = found[0].lower()
        spellings.append(
            name[: found.start()] + "+" * word.count("plus") + "-" * word.count("minus")
        )
    elif found := _CHARGE_LETTER.search(name):
        signs = found[0].lstrip("_").replace("p", "+").replace("m", "-")
        spellings.append(name[: found.start()] + signs)
    return spellings


def are_spelled_alike(first: str, second: str) -> bool:
    ours, theirs = (
        {folded(one) for one in (name, *other_spellings(name))} for name in (first, second)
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
    known, names = {folded(name) for name in known if "," in name}, []
    for word in re.split(r"[\s;]+", text.strip()):
        parts = [part for part in word.split(",") if part]
        start = 0
        while start < len(parts):
            joined = (",".join(parts[start : start + count]) for count in (4, 3, 2))
            names.append(next((one for one in joined if folded(one) in known), parts[start]))
            start += names[-1].count(",") + 1
    return names


def unknown_species(name: object, known: Mapping[str, Mapping[str, float] | None]) -> InputError:
    """`known` maps names to compositions. A hint never names another substance."""
    message = f"unknown species {shorten(name)}"
    if isinstance(name, str):
        name = name.strip()[:100]
        stem = folded(name.partition(",")[0]) + ","
        if isomers := [one for one in known if folded(one).startswith(stem)]:
            return InputError(f"species {name!r} goes by its full name: {_either(isomers)}")
        formula = formula_of(name)
        if alike := [
            one for one, composition in known.items() if formula and composition == formula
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
