"""How variables and species are written and coloured, wherever they are shown."""

import colorsys
import dataclasses
import re
import zlib

from ._errors import InputError, match_name, shorten
from ._variables import QUANTITIES

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
_GAMMA = "\N{GREEK SMALL LETTER GAMMA}"
_RHO = "\N{GREEK SMALL LETTER RHO}"
_ABSORPTION = "\N{GREEK SMALL LETTER ALPHA}λ"

# Any other name is its own symbol, with what follows an underscore as the subscript.
_SYMBOLS = {
    "rho": (_RHO, ""),
    "molar_mass": ("M", ""),
    "mixture_fraction": ("ξ", ""),
    "phi": ("φ", ""),
    "of_ratio": ("O/F", ""),
    "compressibility": (f"pM/{_RHO}RT", ""),
    "chemical_potential": ("μ", ""),
    "concentration": ("c", ""),
    "electron_density": ("n", "e"),
    "condensed_fraction": ("Y", "condensed"),
    "cp_eq": ("c", "p,eq"),
    "cv_eq": ("c", "v,eq"),
    "cp_frozen": ("c", "p,frozen"),
    "cv_frozen": ("c", "v,frozen"),
    "gamma_eq": (_GAMMA, "eq"),
    "gamma_s": (_GAMMA, "s"),
    "gamma_frozen": (_GAMMA, "frozen"),
    "a_inf": ("a", "∞"),
    "dp_drho_e": (f"(∂p/∂{_RHO})", "e"),
    "dp_de_rho": ("(∂p/∂e)", _RHO),
    "dT_drho_e": (f"(∂T/∂{_RHO})", "e"),
    "dT_de_rho": ("(∂T/∂e)", _RHO),
    "absorption": (_ABSORPTION, ""),
    "absorption_classical": (_ABSORPTION, "classical"),
    "absorption_total": (_ABSORPTION, "total"),
    "diffusivity": ("D", ""),
    "mu": ("μ", ""),
    "sigma": ("\N{GREEK SMALL LETTER SIGMA}", ""),
    "model_error": ("δ", "model"),
}
# In place of the registry's formulas, which are written in code names.
_MEANINGS = {
    "compressibility": "compressibility factor, 1 in an ideal gas",
    "g": "Gibbs energy",
    "gamma_eq": "equilibrium ratio of heat capacities",
    "gamma_frozen": "ratio of heat capacities at fixed composition",
    "gamma_s": "isentropic exponent",
    "dp_drho_e": "rise of pressure with density, at constant energy",
    "dp_de_rho": "rise of pressure with energy, at constant density",
    "dT_drho_e": "rise of temperature with density, at constant energy",
    "dT_de_rho": "rise of temperature with energy, at constant density",
    "Pr_frozen": "Prandtl number without reactions",
    "Pr_eq": "Prandtl number, with reactions",
}
# The results of flows that belong to no one state: symbol, subscript, unit and meaning.
FLOW_RESULTS = {
    "u1": ("u", "1", "m/s", "speed upstream, in the shock's frame"),
    "u2": ("u", "2", "m/s", "speed downstream"),
    "mach1": ("Ma", "1", "", "Mach number upstream"),
    "mach2": ("Ma", "2", "", "Mach number downstream"),
    "angle": ("β", "", "deg", "angle between the shock and the oncoming flow"),
    "deflection": ("θ", "", "deg", "angle by which the flow turns"),
    "half_angle": ("θ", "c", "deg", "half angle of the cone"),
    "u_surface": ("u", "surface", "m/s", "speed on the cone"),
    "mach_surface": ("Ma", "surface", "", "Mach number there"),
    "start_area_ratio": ("A", "start/throat", "", "area ratio at which finite rates begin"),
    "speed": ("u", "reflected", "m/s", "speed away from the wall"),
    "reflected_speed": ("u", "reflected", "m/s", "speed of the reflected shock, from the wall"),
    "left_head": ("u", "left head", "m/s", "speed of the left wave's front"),
    "left_tail": ("u", "left tail", "m/s", "speed of its end; the same for a shock"),
    "contact": ("u", "contact", "m/s", "velocity of the gas at the contact"),
    "right_tail": ("u", "right tail", "m/s", "speed of the right wave's end"),
    "right_head": ("u", "right head", "m/s", "speed of its front; the same for a shock"),
    "u": ("u", "", "m/s", "speed at the exit"),
    "mach": ("Ma", "", "", "Mach number there"),
    "area_ratio": ("A/A", "throat", "", "area over the throat's"),
    "mass_flux": ("ṁ/A", "", "kg/(m2 s)", "mass flux at the exit"),
    "c_star": ("c*", "", "m/s", "characteristic speed"),
    "isp_vacuum": ("I", "sp", "m/s", "specific impulse in a vacuum"),
    "isp_vacuum_seconds": ("I", "sp", "s", "that over standard gravity"),
    "isp": ("I", "sp,ambient", "m/s", "specific impulse at the ambient pressure"),
    "isp_seconds": ("I", "sp,ambient", "s", "that over standard gravity"),
    "thrust_coefficient": (
        "C",
        "F",
        "",
        "thrust coefficient; unless p_ambient is given, the exit is at ambient pressure",
    ),
    "contraction_ratio": ("A", "c/throat", "", "the combustor's area over the throat's"),
    "length": ("L", "", "m", "relaxation length: beyond it, T is within 5% of equilibrium"),
    "relaxation_length": ("L", "", "m", "beyond this, T is within 5% of equilibrium"),
    "Tv": ("T", "v", "K", "temperature of vibration and of the electrons"),
    "heat_flux": ("q", "w", "W/m2", "heat flux into a fully catalytic wall"),
    "standoff": ("Δ", "", "m", "distance from the shock to the nose"),
    "thickness": ("δ", "", "m", "thickness of the boundary layer"),
    "damkohler": ("Da", "", "", "Damköhler number: stand-off over relaxation length"),
    "work": ("w", "", "J/kg", "shaft work put into the gas"),
    "work_constant_cp": ("w", "constant cp", "J/kg", "that work for a perfect gas"),
    "T_out_constant_cp": ("T", "out, constant cp", "K", "the outlet temperature of a perfect gas"),
    "continuum_limit": ("f", "max", "Hz", "above this, the wave is too short for a continuum"),
    "Bc": ("B\N{PRIME}", "c", "", "char flux over the mass transfer coefficient"),
    "efficiency": ("η", "", "", "isentropic efficiency of each stage"),
}
# The usual neutrals. An ion takes a shade of its neutral's colour.
_COLOURS = {
    "N2": "#1f5fbf",
    "O2": "#d62728",
    "NO": "#2a9d3f",
    "N": "#12a5b8",
    "O": "#f07f13",
    "Ar": "#8e5bc2",
    "e": "#222222",
    "NO2": "#8c564b",
    "N2O": "#9a9a1c",
    "O3": "#e377c2",
    "CO2": "#5a6b7b",
    "CO": "#b5179e",
    "C": "#7a4a12",
    "H2O": "#0b7a75",
    "H2": "#c9a400",
    "H": "#e0559b",
    "OH": "#6aa800",
}


@dataclasses.dataclass(frozen=True)
class Description:
    """How to show a variable. All of it is plain text.

    Attributes
    ----------
    symbol, subscript : str
        Such as "c" and "p,eq". For one species, the subscript is its formula, as "N₂⁺".
    unit : str
        In SI, as "kg/m³"; empty for a pure number.
    meaning : str
    colour : str or None
        For one species: the "#rrggbb" that it has in every picture.
    """

    symbol: str
    subscript: str
    unit: str
    meaning: str
    colour: str | None = None


def describe(name: str) -> Description:
    """The symbol, unit and meaning of a variable, such as ``"a_eq"`` or ``"X:NO+"``.

    The results of flows, such as ``"c_star"``, have them too.
    """
    if not isinstance(name, str):
        raise InputError(f"expected a variable's name, not {shorten(name)}")
    if name in FLOW_RESULTS:
        symbol, subscript, unit, meaning = FLOW_RESULTS[name]
        return Description(symbol, subscript, unit.replace("m2", "m²").replace("deg", "°"), meaning)
    given, colon, species = name.partition(":")
    variable = QUANTITIES[match_name("variable", given, QUANTITIES)]
    symbol, _, subscript = variable.name.partition("_")
    symbol, subscript = _SYMBOLS.get(variable.name, (symbol, subscript))
    unit = variable.unit.replace("m3", "m³")
    meaning = _MEANINGS.get(variable.name, variable.meaning)
    if not colon:
        return Description(symbol, subscript, unit, meaning)
    if variable.dimension != "species":
        raise InputError(f"{variable.name} has no value for each species")
    formula = typeset(species.strip())
    meaning = f"{meaning} of {formula}"
    return Description(symbol, formula, unit, meaning, species_colour(species.strip()))


def split_charge(species: str) -> tuple[str, str]:
    neutral = species.rstrip("+") if species.endswith("+") else species.rstrip("-")
    return neutral, species[len(neutral) :]


def typeset(species: str) -> str:
    """N2+ becomes N₂⁺, and O+++ becomes O³⁺. An isomer's name after a comma stays as it is."""
    neutral, signs = split_charge(species)
    formula, comma, isomer = neutral.partition(",")
    formula = re.sub(r"(?<=[A-Za-z)])\d+", lambda count: count[0].translate(_SUBSCRIPTS), formula)
    charge = f"{len(signs)}{signs[0]}" if len(signs) > 1 else signs
    return formula + comma + isomer + charge.translate(_SUPERSCRIPTS)


def species_colour(species: str) -> str:
    neutral, signs = split_charge(species)
    if known := _COLOURS.get(neutral):
        hue, light, saturation = colorsys.rgb_to_hls(*(x / 255 for x in bytes.fromhex(known[1:])))
    else:
        digest = zlib.crc32(neutral.encode("utf-8", "replace"))
        hue = digest % 360 / 360
        light = 0.3 + digest % 7 / 35
        saturation = 0.65
    if neutral != "e" and signs:
        light = 0.62 if signs[0] == "-" else (0.3, 0.55, 0.2, 0.45)[(len(signs) - 1) % 4]
    rgb = colorsys.hls_to_rgb(hue, light, saturation)
    return "#" + bytes(round(255 * x) for x in rgb).hex()
