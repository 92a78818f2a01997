"""Groups of options that several commands share, and the gas that they name."""

import contextlib
import functools
import inspect
import logging
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

from .._errors import InputError, listing
from .ranges import SEPARATOR, expand_ranges

if TYPE_CHECKING:
    from .._gas.gas import Gas

Keywords: TypeAlias = dict[str, Any]
_SIDES = "left", "right"


def option(flag: str, metavar: str, meaning: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=meaning, show_default=False)


def quantity(flag: str, meaning: str) -> Any:
    return option(flag, "VALUE", meaning)


Value = str | None
Frozen = Annotated[bool, typer.Option("--frozen", help="Keep the mixture unreacted.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, keyed by variable, in SI units.")]
Speed = Annotated[Value, quantity("--u", 'Upstream speed: m/s, or as in "7 km/s".')]
Mach = Annotated[Value, quantity("--mach", "Upstream Mach number, in place of --u.")]
Altitude = Annotated[
    Value,
    quantity("--altitude", "Geometric height in the 1976 standard atmosphere, in place of a pair."),
]


class ChosenGas:
    """The gas of a command, and whether its composition is shown by mass."""

    def __init__(
        self,
        name: Annotated[
            str,
            typer.Argument(
                metavar="GAS",
                help='A preset, a species, a mixture such as "CH4:1, air:9.52", a configuration '
                "or a table.",
            ),
        ],
        more_species: Annotated[
            list[str] | None, typer.Argument(metavar="SPECIES", help="More names, after --species.")
        ] = None,
        species: Annotated[
            list[str] | None, option("--species", "NAMES", "The species allowed in equilibrium.")
        ] = None,
        ions: Annotated[
            bool | None, typer.Option("--ions/--no-ions", help="Add or drop charged species.")
        ] = None,
        condensed: Annotated[
            bool | None,
            typer.Option("--condensed/--no-condensed", help="Add or drop solids and liquids."),
        ] = None,
        eos: Annotated[Value, option("--eos", "ideal|real", "The equation of state.")] = None,
        thermo: Annotated[
            Value, option("--thermo", "nasa9|rrho|plasma", "The bundled data.")
        ] = None,
        data: Annotated[list[Path] | None, option("--data", "FILE", "Your own data.")] = None,
        phase: Annotated[Value, option("--phase", "NAME", "The phase of a Cantera file.")] = None,
        energy_zero: Annotated[
            Value, option("--energy-zero", "0K|298K", "298K is the scale of CEA and Cantera.")
        ] = None,
        by_mass: Annotated[
            bool,
            typer.Option("--by-mass", help="Read mixtures, and show the composition, by mass."),
        ] = False,
        oxidizer: Annotated[
            Value, option("--oxidizer", "MIXTURE", "GAS is then the fuel. By default air.")
        ] = None,
        phi: Annotated[Value, quantity("--phi", "The equivalence ratio of a fuel.")] = None,
        of_ratio: Annotated[
            Value, quantity("--of-ratio", "Or oxidiser over fuel, by mass.")
        ] = None,
        admixture: Annotated[
            Value, option("--admixture", "MIXTURE", "A second mixture, to blend with GAS.")
        ] = None,
        mixture_fraction: Annotated[
            Value, quantity("--mixture-fraction", "The mass fraction of that, or of a fuel.")
        ] = None,
    ) -> None:
        if more_species and not species:
            raise InputError(
                f"unexpected argument {more_species[0]!r}; put a mixture, or a value with its "
                "unit, in quotes"
            )
        given = {
            "species": species and " ".join([*species, *(more_species or ())]),
            "ions": ions,
            "condensed": condensed,
            "eos": eos,
            "thermo": thermo,
            "data": data,
            "phase": phase,
            "energy_zero": energy_zero,
            "oxidizer": oxidizer,
            "admixture_by_mass" if by_mass else "admixture": admixture,
        }
        ratios = {"phi": phi, "of_ratio": of_ratio, "mixture_fraction": mixture_fraction}
        # For the call that solves.
        self.composition: Keywords = {k: value for k, value in ratios.items() if value is not None}
        options = {k: value for k, value in given.items() if value is not None}
        self.gas = _open(name, options, by_mass, self.composition)
        self.fraction = "Y" if by_mass else "X"


class Output:
    """How results are printed. `swept` holds the options that were given as ranges."""

    def __init__(
        self,
        as_json: AsJson = False,
        as_csv: Annotated[
            bool, typer.Option("--csv", help="Print CSV, a row for each state, in SI units.")
        ] = False,
    ) -> None:
        if as_json and as_csv:
            raise InputError("give --json or --csv, not both")
        self.as_json = as_json
        self.as_csv = as_csv
        self.swept = dict[str, Any]()

    @property
    def is_rows(self) -> bool:
        return not self.as_json and (self.as_csv or bool(self.swept))


def state_pair(
    p: Annotated[Value, quantity("--p", 'Pressure: Pa, or with a unit, as in "1 atm".')] = None,
    T: Annotated[Value, quantity("--T", "Temperature: K.")] = None,
    rho: Annotated[Value, quantity("--rho", "Density: kg/m3.")] = None,
    e: Annotated[Value, quantity("--e", "Internal energy: J/kg.")] = None,
    h: Annotated[Value, quantity("--h", "Enthalpy: J/kg. Mind --energy-zero.")] = None,
    s: Annotated[Value, quantity("--s", "Entropy: J/(kg K).")] = None,
) -> Keywords:
    return {"p": p, "T": T, "rho": rho, "e": e, "h": h, "s": s}


_GROUPS: dict[str, Callable[..., Any]] = {"pair": state_pair, "chosen": ChosenGas, "output": Output}


def solving_command(command: Callable[..., None]) -> Callable[..., None]:
    """Turn the parameters `pair`, `chosen` and `output` into their groups of options.

    Any number may be a range. For a few states, kernels that are not compiled yet are interpreted.
    """
    own = inspect.signature(command).parameters
    groups = {name: inspect.signature(_GROUPS[name]).parameters for name in _GROUPS if name in own}

    @functools.wraps(command)
    def run(**given: Any) -> None:
        from .._compiled import without_compiling

        swept = _with_ranges(given)
        with without_compiling(tell_user=True), _without_logged_caveats():
            built = {
                name: _GROUPS[name](**{key: given.pop(key) for key in keys})
                for name, keys in groups.items()
            }
            built["output"].swept = swept
            if "pair" in built:
                built["pair"] |= built["chosen"].composition
            command(**built, **given)

    parameters = [
        *groups.get("pair", {}).values(),
        *(parameter for name, parameter in own.items() if name not in groups),
        *groups["output"].values(),
        *groups["chosen"].values(),
    ]
    vars(run)["__signature__"] = inspect.Signature(
        [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]
    )
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


@contextlib.contextmanager
def _without_logged_caveats() -> Iterator[None]:
    """Keep the warnings of results off the log, for a while.

    The report prints those of its result, so the log need not.
    """
    from .._caveat import Caveat

    def is_other(record: logging.LogRecord) -> bool:
        return not any(isinstance(part, Caveat) for part in record.args or ())

    log = logging.getLogger("airtables")
    log.addFilter(is_other)
    try:
        yield
    finally:
        log.removeFilter(is_other)


def _with_ranges(given: Keywords) -> Keywords:
    """Replace each range by its value in every row, and return those.

    A repeated --T, as in "air=600", becomes a dict by ingredient, and so do --left and --right.
    """
    own: Keywords = {}
    if isinstance(given.get("T"), list):
        for entry in given["T"]:
            ingredient, _, text = entry.rpartition("=")
            name = f"T {ingredient.strip()}".strip()
            own[name] = f"{own[name]}{SEPARATOR}{text}" if name in own else text
    sides = {side: _side_values(side, given[side]) for side in _SIDES if side in given}
    by_side = {f"{name} {side}": text for side in sides for name, text in sides[side].items()}
    swept = expand_ranges(given | own | by_side)
    for side, texts in sides.items():
        given[side] = {name: swept.get(f"{name} {side}", text) for name, text in texts.items()}
    given |= {name: values for name, values in swept.items() if name in given}
    if own:
        given["T"] = {name[2:]: swept.get(name, text) for name, text in own.items()}
    return swept


def _side_values(side: str, entries: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for entry in entries:
        name, equals, text = (part.strip() for part in entry.partition("="))
        name = name.replace("-", "_")
        if not (name and equals) or "=" in text:
            raise InputError(f"--{side}: give one NAME=VALUE each time, as in --{side} p=1e5")
        if name in values:
            raise InputError(f"--{side}: {name} is given twice")
        values[name] = text
    return values


def reactant_temperatures(T: Any) -> Any:
    """The reactants' temperatures for `burn`, from a --T that may have been repeated."""
    own: Keywords = dict(T or {})
    if "" in own and len(own) > 1:
        raise InputError("--T: give one temperature for all, or name each ingredient that differs")
    common = own.pop("", None)
    return own or common


def _open(name: str, options: Keywords, by_mass: bool, composition: Keywords) -> "Gas":
    """Files need libraries that take half a second to load, so each way imports its own.

    A single ratio moves from `composition` into the gas, unless that is a table's.
    """
    is_blend = bool(composition) or "oxidizer" in options
    if not name.lower().endswith(".nc") and all(
        isinstance(value, str) for value in composition.values()
    ):
        options |= composition
        if composition and name.lower().endswith(".toml"):
            options = dict.fromkeys(("phi", "of_ratio", "mixture_fraction")) | options
        composition.clear()
    if name.lower().endswith(".toml"):
        from .._build.config import Config
        from .._build.plan import configured_gas
        from .._input.toml import read_toml

        document = read_toml(Path(name))
        if "data" in options:  # a configuration's own paths start from its folder
            options["data"] = [str(path.absolute()) for path in options["data"]]
        return configured_gas(document, document.validated(Config).gas.model_copy(update=options))
    if name.lower().endswith(".nc"):
        from .._lookup.outline import outline_of

        if options:
            flags = listing(f"--{key.replace('_', '-')}" for key in options)
            raise InputError(
                f"{flags}: the gas of a table cannot be changed; give a preset or a mixture as GAS"
            )
        return outline_of(name).gas
    from .._engine.recipe import is_mixture
    from .._gas.gas import Gas

    if is_blend and not options.keys() & {"admixture", "admixture_by_mass"}:
        if not composition and not options.keys() & {"phi", "of_ratio", "mixture_fraction"}:
            raise InputError("--oxidizer needs --phi, --of-ratio or --mixture-fraction")
        suffix = "_by_mass" * by_mass
        oxidizer = options.pop("oxidizer", "air")
        options |= {f"fuel{suffix}": name, f"oxidizer{suffix}": oxidizer}
        return Gas(**options)
    if is_mixture(name) or ("data" in options and not _is_preset(name)):
        options["mixture_by_mass" if by_mass else "mixture"] = name
        return Gas(**options)
    return Gas(name, **options)


def _is_preset(name: str) -> bool:
    from .._species.bundled import presets

    return name.strip().casefold() in presets()
