"""The command that solves the mass balance of an ablating wall."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._constants import PATO_TOLERANCE
from .._errors import InputError
from .options import ChosenGas, Output, Value, option, quantity, solving_command
from .output import in_options, save_figure
from .ranges import listed_values
from .report import Report
from .rows import print_rows

if TYPE_CHECKING:
    import xarray

    from .._caveat import Caveat

_COLUMNS = ("p", "Bg", "T", "Bc", "h", "status")


@solving_command
def ablation(
    chosen: ChosenGas,
    output: Output,
    p: Annotated[list[str], quantity("--p", "Pressure at the wall; repeatable.")],
    T_wall: Annotated[list[str], quantity("--T", "Temperature of the wall; repeatable.")],
    Bg: Annotated[
        list[str] | None,
        quantity("--Bg", "Blowing rate of the admixture; repeatable. By default 0."),
    ] = None,
    surface: Annotated[
        str, typer.Option(metavar="SPECIES", help="One of the gas's condensed species.")
    ] = "C(gr)",
    file: Annotated[Path | None, option("--output", "FILE", "Write the table here.")] = None,
    kind: Annotated[
        Value, option("--format", "netcdf|csv|pato", "By default by its ending.")
    ] = None,
    tolerance: Annotated[
        str,
        option("--tolerance", "NUMBER|none", "For PATO: pressures are added until Bc meets it."),
    ] = str(PATO_TOLERANCE),
    plot: Annotated[Path | None, option("--plot", "FILE", "Draw Bc against T.")] = None,
) -> None:
    """Solve for the char's blowing rate Bc at an ablating wall.

    GAS is the gas at the boundary layer's edge, and --admixture the pyrolysis gas.

    \b
    Example:
      airtables ablation air5 --admixture CH4 --condensed --p "1 atm" --T 3000 --Bg 0.5
      airtables ablation air5 --admixture CH4 --condensed --energy-zero 298K \\
        --p 1e3 --p 1e5 --Bg 0:2:41 --T 250:4000:251 --format pato --output Bprime
    """
    from .._ablation.points import ablation as at_point

    if chosen.composition:
        raise InputError("--Bg sets the share of pyrolysis gas; leave out the other mixture ratio")
    listed = {"p": p, "Bg": Bg or ["0"], "T": T_wall}
    axes = {name: _axis(name, listed_values(name, given)) for name, given in listed.items()}
    limit = None if tolerance.lower() == "none" else tolerance
    is_table = file or kind or plot or limit != str(PATO_TOLERANCE)
    if not is_table and all(len(axis) == 1 for axis in axes.values()):
        result = at_point(
            chosen.gas, **{name: axis[0] for name, axis in axes.items()}, surface=surface
        )
        # The wall is the only state, so its values stand at the top of the JSON.
        report = Report.of(f"gas at a wall of {surface}", result)
        report._replace(states={"": result.state}).show(chosen, output)
        return
    from .._ablation.tables import table_and_caveats

    table, caveats = table_and_caveats(chosen.gas, axes, surface, file, kind, limit)
    if plot:
        from .. import plots

        save_figure(plots.ablation(table), plot)
    _summarise(table, caveats)
    prints_rows = output.as_csv or output.as_json or not (file or plot)
    for path in filter(None, (file, plot)):
        print(path, file=sys.stderr if prints_rows else sys.stdout)
    if prints_rows:
        print(f"h has the energy zero {chosen.gas.energy_zero}", file=sys.stderr)
        _print(table, caveats, output)


def _axis(name: str, given: list[object]) -> Any:
    import numpy as np

    from .._input.arguments import checked_values

    return np.unique(np.concatenate([checked_values(name, array).ravel() for array in given]))


def _summarise(table: "xarray.Dataset", caveats: list["Caveat"]) -> None:
    if "pato_error" in table.attrs:
        print(table.attrs["pato_error"], file=sys.stderr)
    elif gone := int(table["Bc"].isnull().sum()):
        print(
            f"{gone:,} states are too hot for the surface to exist, and have no result",
            file=sys.stderr,
        )
    for caveat in caveats:
        print(in_options(caveat), file=sys.stderr)


def _print(table: "xarray.Dataset", caveats: list["Caveat"], output: Output) -> None:
    from .._ablation.files import rows_of

    columns = dict(zip(_COLUMNS, rows_of(table, *_COLUMNS).T, strict=True))
    columns["status"] = columns["status"].astype(int)
    if output.as_json:
        lists = {name: values.tolist() for name, values in columns.items()}
        print(json.dumps(lists | {"warning_kinds": [caveat.kind for caveat in caveats]}, indent=2))
    else:
        print_rows(columns, output.as_csv)
