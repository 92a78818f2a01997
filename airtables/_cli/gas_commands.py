"""Commands that solve a single state or shock."""

import functools
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .output import print_columns

if TYPE_CHECKING:
    from .._gas.gas import Gas
    from .._gas.state import State

_LEAST_SHOWN = 1e-12  # mole fraction


def _quantity(flag: str, meaning: str) -> Any:
    return typer.Option(flag, metavar="VALUE", help=meaning, show_default=False)


GasName = Annotated[
    str,
    typer.Argument(
        metavar="GAS",
        help='A preset, a species, a mixture such as "CH4:1, O2:2", a configuration or a table.',
    ),
]
Pressure = Annotated[str | None, _quantity("--p", 'Pressure: Pa, or with a unit, as in "1 atm".')]
Temperature = Annotated[str | None, _quantity("--T", "Temperature: K.")]
Density = Annotated[str | None, _quantity("--rho", "Density: kg/m3.")]
Energy = Annotated[str | None, _quantity("--e", "Internal energy: J/kg.")]
Enthalpy = Annotated[str | None, _quantity("--h", "Enthalpy: J/kg.")]
Entropy = Annotated[str | None, _quantity("--s", "Entropy: J/(kg K).")]
Frozen = Annotated[bool, typer.Option("--frozen", help="Keep the mixture unreacted.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, keyed by variable, in SI units.")]


def _at_once(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command that solves a few states interpret the kernels that are not compiled yet."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        from .._compiled import without_compiling

        with without_compiling():
            command(**arguments)

    return run


@_at_once
def state(
    gas: GasName,
    p: Pressure = None,
    T: Temperature = None,
    rho: Density = None,
    e: Energy = None,
    h: Enthalpy = None,
    s: Entropy = None,
    frozen: Frozen = False,
    transport: Annotated[
        bool, typer.Option("--transport", help="Add viscosity and conductivities.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Solve one state, given any state pair.

    \b
    Example:
      airtables state air11 --p "1 atm" --T 6000
    """
    from .._variables import VARIABLES

    chosen = _open_gas(gas)
    fields = [
        name
        for name, variable in VARIABLES.items()
        if variable.dimension != "frequency"
        and variable.stage != "comparison"
        and (transport or variable.stage != "transport")
    ]
    solve = chosen.frozen if frozen else chosen.equilibrate
    found = solve(p=p, T=T, rho=rho, e=e, h=h, s=s, fields=fields)
    if as_json:
        print(json.dumps(_as_json(found), indent=2))
    else:
        _print_states(chosen, frozen, {"value": found}, fields, [])
    _mention_model_error(chosen, frozen, {"": found}, as_json)


@_at_once
def shock(
    gas: GasName,
    u: Annotated[str | None, _quantity("--u", 'Upstream speed: m/s, or as in "7 km/s".')] = None,
    mach: Annotated[
        str | None, _quantity("--mach", "Upstream Mach number, in place of --u.")
    ] = None,
    altitude: Annotated[
        str | None,
        _quantity("--altitude", "Metres in the 1976 standard atmosphere, in place of a pair."),
    ] = None,
    p: Pressure = None,
    T: Temperature = None,
    rho: Density = None,
    e: Energy = None,
    h: Enthalpy = None,
    s: Entropy = None,
    frozen: Frozen = False,
    as_json: AsJson = False,
) -> None:
    """Solve a normal shock, given the speed and the state upstream.

    \b
    Example:
      airtables shock air11 --u 4600 --p 126 --T 268
      airtables shock air11 --mach 20 --altitude "60 km"
    """
    from .._processes.shock import normal_shock

    chosen = _open_gas(gas)
    found = normal_shock(
        chosen, u=u, mach=mach, altitude=altitude, frozen=frozen, p=p, T=T, rho=rho, e=e, h=h, s=s
    )
    states = {name: getattr(found, name) for name in ("upstream", "downstream", "stagnation")}
    if as_json:
        speeds = {name: float(getattr(found, name)) for name in ("u1", "u2", "mach1", "mach2")}
        print(json.dumps(speeds | {name: _as_json(one) for name, one in states.items()}, indent=2))
        _mention_model_error(chosen, frozen, states, as_json)
        return
    motion = [
        ["u", f"{found.u1:.6g}", f"{found.u2:.6g}", "0", "m/s", "speed in the shock's frame"],
        ["mach", f"{found.mach1:.6g}", f"{found.mach2:.6g}", "0", "", "Mach number"],
    ]
    _print_states(
        chosen, frozen, states, ["p", "T", "rho", "e", "h", "s", "Z", "gamma_s", "a_eq"], motion
    )
    _mention_model_error(chosen, frozen, states, as_json)


def _mention_model_error(
    gas: "Gas", frozen: bool, states: dict[str, "State"], as_json: bool
) -> None:
    """One line, for the worst of the states, if it matters."""
    from .._engine.model_error import NOTABLE
    from .._gas.gas import engine_of

    comparison = engine_of(gas, frozen).comparison
    verdicts = {name: comparison.verdict(one.p, one.T, NOTABLE) for name, one in states.items()}
    name, (error, cause) = max(verdicts.items(), key=lambda item: item[1].error)
    if error > NOTABLE:
        size = "" if error == 1 else f" {error:.1%}"
        line = f"model error{size}{name and f' ({name})'}: {cause}"
        print(line if as_json else f"\n{line}", file=sys.stderr if as_json else sys.stdout)


def _open_gas(name: str) -> "Gas":
    """Files need libraries that take half a second to load, so each way imports its own."""
    if name.lower().endswith(".toml"):
        from .._build.config import Config
        from .._build.plan import configured_gas
        from .._input.toml import read_toml

        document = read_toml(Path(name))
        return configured_gas(document, document.validated(Config).gas)
    if name.lower().endswith(".nc"):
        from .._lookup.outline import outline_of

        return outline_of(name).gas
    from .._engine.recipe import is_mixture
    from .._gas.gas import Gas

    return Gas(mixture=name) if is_mixture(name) else Gas(name)


def _as_json(found: "State") -> dict[str, Any]:
    from .._variables import VARIABLES

    values = {name: found[name].tolist() for name in found.fields}
    by_species = [name for name in values if VARIABLES[name].dimension == "species"]
    return values | {
        name: dict(zip(found.species, values[name], strict=True)) for name in by_species
    }


def _print_states(
    gas: "Gas",
    frozen: bool,
    states: dict[str, "State"],
    fields: list[str],
    first_rows: list[list[str]],
) -> None:
    from .._variables import VARIABLES, flag_words

    print(
        f"{gas.name}, {'frozen' if frozen else 'in equilibrium'}; energy zero {gas.energy_zero}\n"
    )
    rows = [["", *states, "unit", ""], *first_rows]
    for variable in (VARIABLES[name] for name in fields if name != "status"):
        if not variable.dimension:
            values = (f"{one[variable.name]:.6g}" for one in states.values())
            rows.append([variable.name, *values, variable.unit, variable.meaning])
    fractions = [dict(zip(one.species, one.X, strict=True)) for one in states.values()]
    rows.append([""] * len(rows[0]))
    for species in dict.fromkeys(name for one in reversed(fractions) for name in one):
        X = [one.get(species, 0.0) for one in fractions]
        if max(X) >= _LEAST_SHOWN:
            rows.append([f"X {species}", *(f"{x:.6g}" for x in X), "", ""])
    print_columns(rows, right=range(1, len(states) + 1))
    for status in sorted({int(one.status) for one in states.values()} - {0}):
        names = ", ".join(name for name, one in states.items() if one.status == status)
        where = f" ({names})" if len(states) > 1 else ""
        print(f"\nstatus {status}{where}: {flag_words(status).replace(' or ', ', and ')}")
