"""Numbers and messages in the page's own words, with the remedies that its forms offer."""

import dataclasses
import math

import airtables as at

# What the forms call each argument that a message may name.
CONTROLS = {
    "altitude": "the standard atmosphere",
    "area_ratio": "the area ratio",
    "condensed": "“add solids and liquids”",
    "data": "“Your own data”",
    "eos": "the equation of state",
    "freeze": "the freezing",
    "frozen": "“unreacted”",
    "half_angle": "the half angle",
    "ions": "“add ions”",
    "mach": "the Mach number",
    "mixture": "the mixture",
    "mixture_fraction": "the admixture's mass fraction",
    "of_ratio": "O/F",
    "p": "pressure",
    "p_ambient": "the ambient pressure",
    "phi": "the equivalence ratio",
    "preset": "the preset",
    "radius": "nose radius",
    "species": "Products",
    "T": "temperature",
    "T_wall": "the wall temperature",
    "temperatures": "the temperatures",
    "thermo": "the species data",
    "throat_radius": "the throat radius",
}
_WITH_VALUE = {
    "preset": "the preset {}",
    "eos": "the {} equation of state",
    "thermo": "the {} species data",
    "temperatures": "{} temperatures",
}
# Phrases for a reader in Python, as the page would put them.
_PHRASES = {
    "`nozzle`": "the nozzle in equilibrium",
    "a TOML data file": "“Your own data”",
    "a data file": "“Your own data”",
    "temperatures=1": "one temperature",
    'thermo="nasa9"': "the nasa9 species data",
    "ions=True": CONTROLS["ions"],
    "condensed=True": CONTROLS["condensed"],
}
_PREFIXES = {-2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}


@dataclasses.dataclass
class Remedy:
    """A field to change, and the value to give it if the message says which."""

    field: str
    value: str | int | None
    text: str


@dataclasses.dataclass
class Doubt:
    text: str
    about: str = ""  # empty for the view's main result
    kind: str = ""
    remedies: list[Remedy] = dataclasses.field(default_factory=list)


def doubt_of(warning: str, about: str = "") -> Doubt:
    if not isinstance(warning, at.Caveat):
        return Doubt(in_page_words(warning), about)
    remedies: list[Remedy] = []

    def as_control(argument: str, value: str | int | None) -> str:
        control = CONTROLS.get(argument, argument)
        if value is None:
            remedies.append(Remedy(argument, None, f"Change {control}"))
            return control
        words = _WITH_VALUE.get(argument, control).format(value)
        remedies.append(Remedy(argument, value, f"Use {words}"))
        return words

    return Doubt(in_page_words(warning.spelled(as_control)), about, warning.kind, remedies)


def in_page_words(message: str) -> str:
    for phrase, own in _PHRASES.items():
        message = message.replace(phrase, own)
    for argument, control in CONTROLS.items():
        message = message.replace(f"`{argument}`", control)
    return message


def rounded(value: float, digits: int = 3) -> str:
    """As in a sentence: whole numbers are never cut short."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value:.{digits}g}"


def with_prefix(value: float, unit: str) -> str:
    """Such as "4.75 mm"."""
    thousands = math.floor(math.log10(abs(value)) / 3) if 0 < abs(value) < math.inf else 0
    if thousands not in _PREFIXES:
        return f"{value:.3g} {unit}"
    return f"{rounded(value / 1000.0**thousands)} {_PREFIXES[thousands]}{unit}"
