"""The one registry of variables: it feeds State, the files' attributes and the manual."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, listing, match_name, shorten

Floats: TypeAlias = NDArray[np.float64]
Fields: TypeAlias = dict[str, NDArray[Any]]
Stage: TypeAlias = Literal[
    "equilibrium", "vibration", "spectrum", "transport", "diffusion", "total", "comparison"
]

# The bits of `status`.
OUTSIDE_DATA = 1  # a species that matters is outside the temperature range of its data
OUTSIDE_TABLE = 2  # a look-up fell outside the table
OUTSIDE_MODEL = 4  # a real gas is too dense, too strongly coupled or about to condense
NEAR_PHASE_CHANGE = 8  # a look-up interpolated across the edge of a condensed phase
STORED_FLAGS = OUTSIDE_DATA | OUTSIDE_MODEL
_FLAG_WORDS = {
    OUTSIDE_DATA: "outside the temperature range of the data",
    OUTSIDE_MODEL: "outside the range of the real-gas model",
}


def flag_counts(status: NDArray[Any]) -> dict[int, int]:
    return {flag: int(np.count_nonzero(status & flag)) for flag in _FLAG_WORDS}


def flag_words(flags: int) -> str:
    return " or ".join(words for flag, words in _FLAG_WORDS.items() if flags & flag)


class Variable(NamedTuple):
    name: str
    unit: str  # as people write it
    cf_unit: str  # as UDUNITS reads it
    meaning: str
    stage: Stage = "equilibrium"  # what has to run to get it
    dimension: Literal["species", "frequency"] | None = None
    sign: Literal["positive", "mostly positive", "or zero", "any"] = "positive"
    by_default: bool = True  # if not, it is computed only when asked for

    @property
    def stages(self) -> set[Stage]:
        """Its own, and those that it draws on."""
        return (
            {"total", "vibration", "spectrum", "transport"}
            if self.stage == "total"
            else {self.stage}
        )

    def describe(self, value: float, digits: int = 9) -> str:
        return f"{self.name} = {value:.{digits}g} {self.unit}".rstrip()


_NONE = "", "1"
_ENERGY = "J/kg", "J kg-1"
_HEAT = "J/(kg K)", "J kg-1 K-1"
_CONDUCTIVITY = "W/(m K)", "W m-1 K-1"
_SPEED = "m/s", "m s-1"

VARIABLES = {
    variable.name: variable
    for variable in [
        Variable("p", "Pa", "Pa", "pressure"),
        Variable("T", "K", "K", "temperature"),
        Variable("rho", "kg/m3", "kg m-3", "density"),
        Variable("e", *_ENERGY, "internal energy", sign="mostly positive"),
        Variable("h", *_ENERGY, "enthalpy", sign="mostly positive"),
        Variable("s", *_HEAT, "entropy, mixing included", sign="any"),
        Variable("X", *_NONE, "mole fraction", dimension="species", sign="or zero"),
        Variable("Y", *_NONE, "mass fraction", dimension="species", sign="or zero"),
        Variable(
            "mixture_fraction",
            *_NONE,
            "mass fraction of the fuel or the admixture, before reaction",
            sign="any",
            by_default=False,
        ),
        Variable("molar_mass", "kg/mol", "kg mol-1", "mean molar mass"),
        Variable("Z", *_NONE, "moles per mole of the starting mixture"),
        Variable(
            "compressibility",
            *_NONE,
            "p molar_mass / (rho R T); 1 in an ideal gas",
            by_default=False,
        ),
        Variable("g", *_ENERGY, "Gibbs energy, h - T s", sign="any", by_default=False),
        Variable(
            "chemical_potential",
            "J/mol",
            "J mol-1",
            "chemical potential, on the formation scale",
            dimension="species",
            sign="any",
            by_default=False,
        ),
        Variable(
            "concentration",
            "mol/m3",
            "mol m-3",
            "molar concentration",
            dimension="species",
            sign="or zero",
            by_default=False,
        ),
        Variable(
            "electron_density",
            "1/m3",
            "m-3",
            "number density of free electrons",
            sign="or zero",
            by_default=False,
        ),
        Variable(
            "condensed_fraction",
            *_NONE,
            "mass fraction of solids and liquids",
            sign="or zero",
            by_default=False,
        ),
        Variable(
            "phase_set",
            *_NONE,
            "a label for the set of condensed phases present; 0 for none",
            sign="any",
            by_default=False,
        ),
        Variable("cp_eq", *_HEAT, "equilibrium heat capacity at constant pressure"),
        Variable("cv_eq", *_HEAT, "equilibrium heat capacity at constant volume"),
        Variable("gamma_eq", *_NONE, "cp_eq / cv_eq"),
        Variable("gamma_s", *_NONE, "isentropic exponent, rho a_eq^2 / p"),
        Variable("a_eq", *_SPEED, "equilibrium sound speed"),
        Variable("cp_frozen", *_HEAT, "heat capacity at constant pressure and composition"),
        Variable("cv_frozen", *_HEAT, "heat capacity at constant volume and composition"),
        Variable("gamma_frozen", *_NONE, "cp_frozen / cv_frozen"),
        Variable("a_frozen", *_SPEED, "sound speed at fixed composition"),
        Variable("a_inf", *_SPEED, "sound speed at fixed composition and vibration", "vibration"),
        Variable("dp_drho_e", *_ENERGY, "dp/drho at constant e", sign="mostly positive"),
        Variable("dp_de_rho", "kg/m3", "kg m-3", "dp/de at constant rho", sign="mostly positive"),
        Variable("dT_drho_e", "K m3/kg", "K m3 kg-1", "dT/drho at constant e", sign="any"),
        Variable("dT_de_rho", "K kg/J", "K kg J-1", "dT/de at constant rho"),
        Variable("a_phase", *_SPEED, "phase speed of sound", "spectrum", "frequency"),
        Variable(
            "absorption",
            *_NONE,
            "absorption by relaxation, nepers per wavelength",
            "spectrum",
            "frequency",
            sign="or zero",
        ),
        Variable("mu", "Pa s", "Pa s", "viscosity", "transport", by_default=False),
        Variable(
            "k_frozen",
            *_CONDUCTIVITY,
            "thermal conductivity without reactions",
            "transport",
            by_default=False,
        ),
        Variable(
            "k_eq",
            *_CONDUCTIVITY,
            "thermal conductivity, frozen plus reactive",
            "transport",
            by_default=False,
        ),
        Variable(
            "sigma",
            "S/m",
            "S m-1",
            "electrical conductivity",
            "transport",
            sign="or zero",
            by_default=False,
        ),
        Variable("Pr_frozen", *_NONE, "mu cp_frozen / k_frozen", "transport", by_default=False),
        Variable("Pr_eq", *_NONE, "mu cp_eq / k_eq", "transport", by_default=False),
        Variable(
            "diffusivity",
            "m2/s",
            "m2 s-1",
            "mixture-averaged diffusion coefficient",
            "diffusion",
            "species",
            sign="or zero",
            by_default=False,
        ),
        Variable(
            "absorption_classical",
            *_NONE,
            "absorption by viscosity and conduction, nepers per wavelength",
            "transport",
            "frequency",
            sign="or zero",
            by_default=False,
        ),
        Variable(
            "absorption_total",
            *_NONE,
            "absorption by relaxation, rotation, transport and diffusion, nepers per wavelength",
            "total",
            "frequency",
            sign="or zero",
            by_default=False,
        ),
        Variable(
            "model_error",
            *_NONE,
            "relative error against the most complete model of the mixture",
            "comparison",
            sign="or zero",
            by_default=False,
        ),
        Variable("status", *_NONE, "flags; 0 where all is well", sign="any"),
    ]
}

# The ways to give a blend of two streams. Each can be the third axis of a table.
RATIOS = {
    "phi": Variable("phi", *_NONE, "equivalence ratio", sign="any"),
    "of_ratio": Variable("of_ratio", *_NONE, "mass of oxidiser over that of fuel", sign="any"),
    "mixture_fraction": VARIABLES["mixture_fraction"],
}
QUANTITIES = VARIABLES | RATIOS


class Slope(NamedTuple):
    """The slope of an interpolated field along one of a table's axes, with the others fixed."""

    field: str
    axis: str

    @property
    def name(self) -> str:
        return f"d{self.field}/d{self.axis}"


def slope_named(name: str) -> Slope | None:
    match = re.fullmatch(r"d(.+)/d(.+)", name)
    return match and Slope(*match.groups())


def variable_named(name: str) -> Variable:
    """One of the `QUANTITIES`, or a slope."""
    if (slope := slope_named(name)) is None:
        return QUANTITIES[name]
    field = QUANTITIES[slope.field]
    axis = QUANTITIES[slope.axis]
    unit = f"({field.unit or 1})/({axis.unit})" if axis.unit else field.unit
    cf_unit = f"({field.cf_unit})/({axis.cf_unit})" if axis.unit else field.cf_unit
    return Variable(name, unit, cf_unit, f"slope of {slope.field} along {slope.axis}", sign="any")


STATE_PAIRS = [
    ("p", "T"),
    ("rho", "T"),
    ("rho", "e"),
    ("p", "h"),
    ("p", "s"),
    ("rho", "s"),
    ("rho", "p"),
    ("h", "s"),
    ("rho", "h"),
    ("p", "e"),
    ("T", "s"),
]
# Of any pair, the earlier here is met by changing the volume and the later by heating.
VOLUME_FIRST = ["rho", "p", "s", "h", "e", "T"]
POSITIVE_INPUTS = ("p", "T", "rho")


def state_pair(names: Iterable[str]) -> tuple[str, str]:
    """Put two state variables in the order that tables use for their axes."""
    names = list(names)
    for pair in STATE_PAIRS:
        if sorted(pair) == sorted(names):
            return pair
    choices = ", ".join(f"({first},{second})" for first, second in STATE_PAIRS)
    raise InputError(f"give one state pair of {choices}; got {listing(names) or 'none'}")


def field_names(fields: str | Iterable[str]) -> list[str]:
    """Check the names that a user asked for."""
    if not isinstance(fields, Iterable):
        raise InputError(f"fields: expected a list of names, not {shorten(fields)}")
    names = [fields] if isinstance(fields, str) else fields
    return list(dict.fromkeys(match_name("field", name, VARIABLES) for name in names))


def stages_of(fields: Iterable[str]) -> set[Stage]:
    """The stages that have to run after the equilibrium solver."""
    return {stage for name in fields for stage in VARIABLES[name].stages} - {"equilibrium"}


def default_fields(with_frequency: bool) -> list[str]:
    """The fields that are computed unasked."""
    return [
        name
        for name, variable in VARIABLES.items()
        if variable.by_default and (with_frequency or variable.dimension != "frequency")
    ]


def describe_place(values: Mapping[str, Any], digits: int = 9) -> str:
    return ", ".join(QUANTITIES[name].describe(value, digits) for name, value in values.items())
