"""The gas of a request, and its configuration. No field can name a file."""

import contextlib
import functools
import json
import tomllib
from typing import TypeAlias

import tomli_w

import airtables as at

from .form import FieldError, Form
from .script import Script, Written

Arguments: TypeAlias = dict[str, object]

_MOST_SPECIES = 400
_LONGEST_DATA = 20_000
_PRESSURES = 100.0, 1e7  # Pa, of a saved configuration
_TABLES = """
[tables.pT]
p = {{ min = "100 Pa", max = "100 bar", points = 51, spacing = "log" }}
T = {{ min = {coldest}, max = {hottest}, points = 401 }}

[tables.rhoe]
window = {{ p = ["100 Pa", "100 bar"], T = [{coldest}, {hottest}] }}
rho = {{ points = 71 }}
e = {{ points = 801 }}
"""


def gas_arguments(form: Form) -> Arguments:
    kind = form.choice("gas.kind", ["preset", "mixture", "fuel"])
    arguments: Arguments = {}
    if kind == "fuel":
        arguments["fuel"] = form.text("gas.fuel")
        arguments["oxidizer"] = form.text("gas.oxidizer")
        arguments["phi"] = form.number("gas.phi", "")
    elif kind == "mixture":
        key = "mixture_by_mass" if form.flag("gas.by_mass") else "mixture"
        arguments[key] = form.text("gas.mixture")
    elif form.flag("gas.automatic"):
        arguments["mixture"] = _cached_gas(preset=form.choice("gas.preset", at.presets())).mixture
    else:
        arguments["preset"] = form.choice("gas.preset", at.presets())
    if kind != "fuel" and (admixture := form.optional_text("gas.admixture")):
        arguments["admixture"] = admixture
        arguments["mixture_fraction"] = form.number("gas.mixture_fraction", "", positive=False)
    return arguments | model_arguments(form, "gas.")


def model_arguments(form: Form, prefix: str) -> Arguments:
    """The products and the model, where they differ from the defaults."""
    arguments: Arguments = {
        "ions": form.flag(f"{prefix}ions"),
        "condensed": form.flag(f"{prefix}condensed"),
        "species": form.optional_text(f"{prefix}species"),
        "eos": form.choice(f"{prefix}eos", ["", "ideal", "real"]),
        "thermo": form.choice(f"{prefix}thermo", ["", "nasa9", "plasma", "rrho"]),
        "energy_zero": form.choice(f"{prefix}energy_zero", ["", "298K"]),
        "data": _own_data(form, f"{prefix}data"),
    }
    return {name: value for name, value in arguments.items() if value}


def _own_data(form: Form, field: str) -> Arguments:
    try:
        data = tomllib.loads(form.optional_text(field, _LONGEST_DATA))
        json.dumps(data, allow_nan=False)
    except tomllib.TOMLDecodeError as error:
        raise FieldError(field, f"this is not TOML: {error}") from None
    except (TypeError, ValueError):
        raise FieldError(field, "give only text and finite numbers") from None
    return data


def open_gas(form: Form, script: Script, name: str = "gas") -> Written[at.Gas]:
    arguments = gas_arguments(form)
    field = f"gas.{form.text('gas.kind')}"
    with form.blaming(field, mixture_by_mass="gas.mixture", fuel="gas.fuel"):
        return open_listed(script, arguments, "gas.species", name)


def open_with(form: Form, script: Script, field: str, admixture: str) -> Written[at.Gas]:
    """The gas, able to take any share of another that a view's `field` brings in."""
    arguments = gas_arguments(form)
    if "fuel" in arguments or "admixture" in arguments:
        raise FieldError(field, "this needs a preset or a mixture as the gas, with no admixture")
    open_gas(form, Script())  # its own faults are not those of `field`
    with form.blaming(field, admixture=field):
        added = {"admixture": admixture, "mixture_fraction": 0}
        return open_listed(script, arguments | added, "gas.species")


def open_listed(
    script: Script, arguments: Arguments, species_field: str, name: str = "gas"
) -> Written[at.Gas]:
    gas = script.call(name, "at.Gas", _cached_gas, **arguments)
    if (count := len(gas.species)) > _MOST_SPECIES:
        message = f"{count} species are too many for this page; list the products"
        raise FieldError(species_field, message)
    return Written(gas, name)


def _cached_gas(**arguments: object) -> at.Gas:
    return _gas_from_json(json.dumps(arguments))


@functools.lru_cache(4)  # a large gas keeps 100 MB of collision integrals
def _gas_from_json(arguments: str) -> at.Gas:
    return at.Gas(**json.loads(arguments))


def configuration(form: Form) -> str:
    gas = open_gas(form, Script()).value
    hottest = 15000 if "e-" in gas.species else 6000
    tables = _TABLES.format(coldest=_coldest_with_gas(gas, hottest), hottest=hottest)
    keys = tomli_w.dumps({"gas": gas_arguments(form)})
    return f"# Build with: airtables build <this file>\n\n{keys}{tables}"


def _coldest_with_gas(gas: at.Gas, hottest: int) -> int:
    """Where everything condenses, there is no state to tabulate."""
    for T in range(300, hottest, 100):
        with contextlib.suppress(at.AirtablesError):
            gas.equilibrate(p=_PRESSURES, T=T)
            return T
    raise FieldError("gas.condensed", f"at 100 bar, no gas is left below {hottest} K")
