"""Commands that solve a shock, a cone, a shock tube, a detonation or a compressor."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import InputError
from .options import (
    Altitude,
    ChosenGas,
    Frozen,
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
from .report import Report, conditions

if TYPE_CHECKING:
    from .._gas.result import Result

_ON_A_SIDE = "repeat it for a state pair or altitude, and perhaps u and a mixture or its ratio."


@solving_command
def shock(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    u: Speed = None,
    mach: Mach = None,
    altitude: Altitude = None,
    reflected: Annotated[
        bool, typer.Option("--reflected", help="Add the reflection from a shock tube's end.")
    ] = False,
    deflection: Annotated[
        Value, quantity("--deflection", "For an oblique shock: the wedge's angle, in degrees.")
    ] = None,
    angle: Annotated[Value, quantity("--angle", "Or the shock's own angle.")] = None,
    strong: Annotated[bool, typer.Option("--strong", help="Take the steeper shock.")] = False,
    frozen: Frozen = False,
    relaxation: Annotated[
        bool, typer.Option("--relaxation", help="Add the relaxation length, normal to the shock.")
    ] = False,
) -> None:
    """Solve a normal, reflected or oblique shock.

    Give the speed and the state upstream.

    \b
    Example:
      airtables shock air --u 4600 --p 126 --T 268 --reflected
      airtables shock air --mach 20 --altitude "60 km" --deflection 20
    """
    from .._processes.oblique import oblique_shock
    from .._processes.shock import normal_shock, reflected_shock

    is_oblique = deflection is not None or angle is not None or strong
    if reflected and is_oblique:
        raise InputError("--reflected: only a normal shock is reflected here")
    given: Keywords = pair | {"u": u, "mach": mach, "altitude": altitude, "frozen": frozen}
    result: Result
    if is_oblique:
        kind = "oblique shock"
        result = oblique_shock(
            chosen.gas, deflection=deflection, angle=angle, strong=strong, **given
        )
    elif reflected:
        kind = "reflected shock"
        result = reflected_shock(chosen.gas, **given)
    else:
        kind = "normal shock"
        result = normal_shock(chosen.gas, **given)
    report = _across(result, kind, frozen)
    if relaxation:
        report = _with_length(report, chosen, pair | {"altitude": altitude})
    report.show(chosen, output)


def _with_length(report: Report, chosen: ChosenGas, upstream: Keywords) -> Report:
    from .._caveat import one_of_each_kind
    from .._gas.result import early_caveats
    from .._relaxation.lengths import relaxed_shocks

    speed = report.figures["u1"]
    angle = report.figures.get("angle", 90.0)
    relaxed = relaxed_shocks(chosen.gas, True, u=speed, angle=angle, mach=None, **upstream)
    return report._replace(
        figures=report.figures | {"relaxation_length": relaxed.length},
        warnings=one_of_each_kind([*early_caveats(relaxed), *report.warnings]),
    )


@solving_command
def cone(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    half_angle: Annotated[str, quantity("--half-angle", "Of the cone, in degrees.")],
    u: Speed = None,
    mach: Mach = None,
    altitude: Altitude = None,
    frozen: Frozen = False,
    plot: Annotated[
        Path | None, option("--plot", "FILE", "Draw the cone, or a range of half angles.")
    ] = None,
) -> None:
    """Solve the flow over a sharp cone, given the speed and the state upstream.

    \b
    Example:
      airtables cone air --u "6 km/s" --altitude "50 km" --half-angle 10
    """
    from .._processes.cone import cone as solve

    given: Keywords = pair | {"u": u, "mach": mach, "altitude": altitude, "frozen": frozen}
    result = solve(chosen.gas, half_angle=half_angle, **given)
    if plot:
        from .. import plots

        save_figure(plots.cone(result), plot)
    title = f"flow over a cone, {conditions(frozen)}"
    Report.of(title, result, frozen=frozen, ratio=("surface", "upstream")).show(chosen, output)


@solving_command
def riemann(
    chosen: ChosenGas,
    output: Output,
    left: Annotated[list[str], option("--left", "NAME=VALUE", f"The gas at x < 0: {_ON_A_SIDE}")],
    right: Annotated[list[str], option("--right", "NAME=VALUE", "Likewise at x > 0.")],
) -> None:
    """Solve a shock tube, or any Riemann problem, exactly.

    GAS needs the species of both sides.

    \b
    Example:
      airtables riemann air --left "p=300 bar" --left T=6000 --right p=100 --right T=300
      airtables riemann air --admixture He --left mixture=He --left p=1e7 --left T=300 \\
        --right "altitude=30 km"
    """
    from .._gas.composition import KEYS
    from .._processes.riemann import riemann as solve

    def completed(side: Any) -> Keywords:
        if chosen.fraction == "Y" and "mixture" in side:
            side["mixture_by_mass"] = side.pop("mixture")
        return side if side.keys() & KEYS else side | chosen.composition

    result = solve(chosen.gas, left=completed(left), right=completed(right))
    Report.of("Riemann problem, in equilibrium, at the contact", result).show(chosen, output)


@solving_command
def detonation(
    chosen: ChosenGas, output: Output, pair: Keywords, altitude: Altitude = None
) -> None:
    """Solve a Chapman-Jouguet detonation; u1 is its speed.

    \b
    Example:
      airtables detonation "H2:2, O2:1" --p "1 atm" --T 298.15
    """
    from .._processes.shock import detonation as detonate

    result = detonate(chosen.gas, altitude=altitude, **pair)
    _across(result, "Chapman-Jouguet detonation", False).show(chosen, output)


def _across(result: "Result", kind: str, frozen: bool) -> Report:
    title = f"{kind}, {conditions(frozen)}"
    return Report.of(title, result, frozen=frozen, ratio=("downstream", "upstream"))


@solving_command
def compress(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    p_out: Annotated[str, quantity("--p-out", "The final pressure; a lower one expands the gas.")],
    efficiency: Annotated[Value, quantity("--efficiency", "Isentropic; by default 1.")] = None,
    T_out: Annotated[Value, quantity("--T-out", "Or a measured outlet temperature.")] = None,
    stages: Annotated[int, typer.Option(metavar="N", help="With cooling in between.")] = 1,
    frozen: Frozen = False,
) -> None:
    """Compress or expand a gas, given its state at the inlet.

    \b
    Example:
      airtables compress air --p "1 bar" --T 300 --p-out "30 bar" --efficiency 0.85 --stages 2
    """
    from .._processes.compression import compress as squeeze

    losses: Keywords = {"efficiency": efficiency, "T_out": T_out}
    result = squeeze(chosen.gas, p_out=p_out, stages=stages, frozen=frozen, **losses | pair)
    by_stage = {"stage_pressures": result.stage_pressures, "stage_T_out": result.stage_outlets.T}
    tables = []
    if stages > 1 and not output.swept:
        rows = [
            [str(number), f"{p:.6g}", f"{T:.6g}"]
            for number, (p, T) in enumerate(zip(*by_stage.values(), strict=True), 1)
        ]
        tables = [[["stage", "p out [Pa]", "T out [K]"], *rows]]
    Report.of(
        f"{'compression' if (result.work > 0).all() else 'expansion'}, {conditions(frozen)}",
        result,
        frozen=frozen,
        ratio=("outlet", "inlet"),
        extra={name: values.tolist() for name, values in by_stage.items()},
        tables=tables,
    ).show(chosen, output)
