"""Commands that solve a nozzle or a rocket."""

from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError
from .options import (
    ChosenGas,
    Frozen,
    Keywords,
    Output,
    Value,
    option,
    quantity,
    reactant_temperatures,
    solving_command,
)
from .output import save_figure
from .ranges import listed_values
from .report import POINTS_TO_A_ROW, Report, conditions, show_profile

_AreaRatio = Annotated[Value, quantity("--area-ratio", "The exit's area over the throat's.")]
_ExitPressure = Annotated[Value, quantity("--p-exit", "Or the pressure at the exit.")]
_ExitMach = Annotated[Value, quantity("--mach", "Or the Mach number there.")]
_Ambient = Annotated[Value, quantity("--p-ambient", "The pressure around the nozzle, for isp.")]
_Freeze = Annotated[
    Value,
    option(
        "--freeze",
        "PLACE",
        "Freeze the composition from the reservoir or chamber, the throat, or an area ratio on.",
    ),
]


@solving_command
def nozzle(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    area_ratio: _AreaRatio = None,
    p_exit: _ExitPressure = None,
    mach: _ExitMach = None,
    subsonic: Annotated[
        bool, typer.Option("--subsonic", help="Take the area ratio before the throat.")
    ] = False,
    freeze: _Freeze = None,
    p_ambient: _Ambient = None,
    frozen: Frozen = False,
) -> None:
    """Expand a gas isentropically, given its state in the reservoir.

    kinetic-nozzle finds where the flow freezes, from the rates.

    \b
    Example:
      airtables nozzle air --p "50 MPa" --T 8000 --area-ratio 100
    """
    from .._processes.nozzle import nozzle as expand

    ends = {"area_ratio": area_ratio, "p_exit": p_exit, "mach": mach, "p_ambient": p_ambient}
    result = expand(chosen.gas, subsonic=subsonic, freeze=freeze, frozen=frozen, **ends | pair)
    Report.of(
        f"nozzle flow, {_chemistry(freeze, frozen)}",
        result,
        frozen=frozen or freeze is not None,
        ratio=("exit", "reservoir"),
    ).show(chosen, output)


@solving_command
def kinetic_nozzle(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    throat_radius: Annotated[Value, quantity("--throat-radius", "Of a conical nozzle.")] = None,
    half_angle: Annotated[Value, quantity("--half-angle", "Of its cone, in degrees.")] = None,
    area_ratio: _AreaRatio = None,
    contour: Annotated[
        Path | None,
        option(
            "--contour", "FILE", "Or any shape: a line for each point, of x in m and area in m2."
        ),
    ] = None,
    temperatures: Annotated[
        int, typer.Option(metavar="1|2", help="With 2, vibration and the electrons lag.")
    ] = 1,
    x: Annotated[list[str] | None, quantity("--x", "A place to print; repeatable.")] = None,
    p_ambient: _Ambient = None,
    plot: Annotated[Path | None, option("--plot", "FILE", "Draw the profiles.")] = None,
) -> None:
    """Expand a gas through a nozzle at finite rates, given its state in the reservoir.

    --csv and --json give the whole profile.

    \b
    Example:
      airtables kinetic-nozzle air --p "50 MPa" --T 6400 --throat-radius "15 mm" \\
        --half-angle 7 --area-ratio 100
    """
    from .._relaxation.contour import read_contour
    from .._relaxation.nozzle import kinetic_nozzle as expand

    if output.swept:
        raise InputError("kinetic-nozzle follows one flow; give single numbers, not ranges")
    given: Keywords = pair | {"throat_radius": throat_radius, "half_angle": half_angle}
    given |= {"area_ratio": area_ratio, "p_ambient": p_ambient, "temperatures": temperatures}
    result = expand(
        chosen.gas,
        contour=read_contour(contour) if contour else None,
        x=listed_values("x", x) if x else None,
        **given,
    )
    if plot:
        from .. import plots

        save_figure(plots.kinetic_nozzle(result), plot)
    title = f"nozzle flow at finite rates, {temperatures}-temperature model"
    report = Report.of(title, result, ratio=("exit", "reservoir"))
    show_profile(report, result, 1 if x else POINTS_TO_A_ROW, chosen, output)


@solving_command
def rocket(
    chosen: ChosenGas,
    output: Output,
    p: Annotated[str, quantity("--p", "The pressure at the injector.")],
    T: Annotated[
        list[str] | None,
        quantity("--T", "The propellants' temperature, or one's as in O2=200; repeatable."),
    ] = None,
    area_ratio: _AreaRatio = None,
    p_exit: _ExitPressure = None,
    mach: _ExitMach = None,
    contraction_ratio: Annotated[
        Value, quantity("--contraction-ratio", "The combustor's area over the throat's.")
    ] = None,
    mass_flux: Annotated[Value, quantity("--mass-flux", "Or its mass flux: kg/(m2 s).")] = None,
    freeze: _Freeze = None,
    p_ambient: _Ambient = None,
    plot: Annotated[Path | None, option("--plot", "FILE", "Draw Isp against O/F.")] = None,
) -> None:
    """Find a rocket's performance from its propellants. GAS is the fuel.

    \b
    Example:
      airtables rocket "H2(L)" --oxidizer "O2(L)" --of-ratio 6 --p "7 MPa" --area-ratio 40
      airtables rocket RP-1 --oxidizer "O2(L)" --of-ratio 2:3:11 --p "7 MPa" --area-ratio 40
    """
    from .._processes.rocket import rocket as fire

    given: Keywords = {
        "p": p,
        "area_ratio": area_ratio,
        "p_exit": p_exit,
        "mach": mach,
        "p_ambient": p_ambient,
    }
    given |= {"contraction_ratio": contraction_ratio, "mass_flux": mass_flux, "freeze": freeze}
    result = fire(chosen.gas, T=reactant_temperatures(T), **given | chosen.composition)
    if plot:
        from .. import plots

        save_figure(plots.rocket(result), plot)
    Report.of(
        f"rocket, {_chemistry(freeze, False)}",
        result,
        frozen=freeze is not None,
        ratio=("exit", "chamber"),
    ).show(chosen, output)


def _chemistry(freeze: object, frozen: bool) -> str:
    if freeze is None:
        return conditions(frozen)
    return f"frozen from {'the' if str(freeze).isalpha() else 'area ratio'} {freeze}"
