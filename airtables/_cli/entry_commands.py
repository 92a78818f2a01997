"""Commands for the shock layer of a hypersonic body: its relaxation, and the heat at its nose."""

from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError
from .options import (
    Altitude,
    ChosenGas,
    Keywords,
    Mach,
    Output,
    Speed,
    Value,
    option,
    quantity,
    solving_command,
)
from .output import save_figure
from .ranges import listed_values
from .report import POINTS_TO_A_ROW, Report, show_profile

_Upstream = Annotated[
    str, typer.Option(metavar="frozen|equilibrium", help="The oncoming gas's composition.")
]


@solving_command
def relaxation(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    u: Speed = None,
    mach: Mach = None,
    altitude: Altitude = None,
    upstream: _Upstream = "frozen",
    temperatures: Annotated[
        int, typer.Option(metavar="1|2", help="With 2, vibration and the electrons lag.")
    ] = 2,
    x: Annotated[
        list[str] | None, quantity("--x", "A distance behind the shock; repeatable.")
    ] = None,
    plot: Annotated[Path | None, option("--plot", "FILE", "Draw the profiles.")] = None,
) -> None:
    """Follow the gas behind a normal shock, from frozen to equilibrium.

    --csv and --json give the whole profile. A range of shocks gives their lengths alone.

    \b
    Example:
      airtables relaxation air --u "6 km/s" --altitude "50 km"
    """
    from .._relaxation.lengths import relaxed_shocks
    from .._relaxation.profile import has_two_temperatures
    from .._relaxation.profile import relaxation as follow

    given: Keywords = pair | {"u": u, "mach": mach, "altitude": altitude, "upstream": upstream}
    if output.swept and (x or plot):
        raise InputError("--x and --plot are for one shock, not for a range of them")
    title = f"relaxation behind a normal shock, {temperatures}-temperature model"
    ratio = "equilibrium", "upstream"
    if output.swept:
        many = relaxed_shocks(chosen.gas, has_two_temperatures(temperatures), **given)
        Report.of(title, many, ratio=ratio).show(chosen, output)
        return
    distances = listed_values("x", x) if x else None
    result = follow(chosen.gas, x=distances, temperatures=temperatures, **given)
    if plot:
        from .. import plots

        save_figure(plots.relaxation(result), plot)
    report = Report.of(title, result, ratio=ratio)
    show_profile(report, result, 1 if x else POINTS_TO_A_ROW, chosen, output)


@solving_command
def stagnation(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    radius: Annotated[str, quantity("--radius", "Of the nose: m.")],
    u: Speed = None,
    mach: Mach = None,
    altitude: Altitude = None,
    upstream: _Upstream = "frozen",
    T_wall: Annotated[Value, quantity("--T-wall", "By default 300 K.")] = "300",
    shape: Annotated[str, typer.Option(metavar="sphere|cylinder", help="Of the nose.")] = "sphere",
    damkohler: Annotated[
        bool, typer.Option(help="Check for equilibrium, which takes a relaxation for each shock.")
    ] = True,
    impossible: Annotated[
        str,
        typer.Option(
            metavar="raise|nan", help="For a subsonic point, or a wall hotter than the gas."
        ),
    ] = "raise",
) -> None:
    """Find the heat flux at a blunt nose, and whether its shock layer is in equilibrium.

    \b
    Example:
      airtables stagnation air --u "6 km/s" --altitude "50 km" --radius "1 m" --T-wall 1200
    """
    from .._stagnation.point import stagnation_point

    given: Keywords = pair | {"u": u, "mach": mach, "altitude": altitude, "upstream": upstream}
    given |= {"radius": radius, "T_wall": T_wall, "shape": shape}
    result = stagnation_point(chosen.gas, damkohler=damkohler, impossible=impossible, **given)
    Report.of(
        f"stagnation point of a {shape.lower()}",
        result,
        fields=["p", "T", "rho", "h", "mu", "Pr_eq"],
        ratio=("stagnation", "upstream"),
    ).show(chosen, output)
