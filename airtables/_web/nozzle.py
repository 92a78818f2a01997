"""A nozzle: in equilibrium, frozen from some place on, or at finite rates between the two."""

import airtables as at

from .blocks import Axis, Chart, Curve, curve
from .form import Form
from .gases import Arguments, open_gas
from .page import Page
from .script import Written, reachable, spaced, varying
from .words import rounded, with_prefix

_POINTS = 80


def nozzle_view(form: Form, page: Page) -> None:
    gas = open_gas(form, page.script)
    reservoir: Arguments = {"p": form.number("p", "Pa"), "T": form.number("T", "K")}
    area_ratio = form.number("area_ratio", "")
    given = reservoir | {"area_ratio": area_ratio}
    given |= form.optional_number("p_ambient", "Pa", positive=False)
    chemistry = form.choice("freeze", ["", "reservoir", "throat", "kinetic"])
    result: at.Nozzle | at.KineticNozzle
    with form.blaming("area_ratio"):
        if chemistry == "kinetic":
            result, curves = _at_finite_rates(form, page, gas, given)
        else:
            freezing = {"freeze": chemistry} if chemistry else {}
            result = page.script.solve("result", at.nozzle, gas, **given | freezing)
            curves = []
    page.script.write("print(result, result.exit)")
    page.warn(*result.warnings)
    page.conclude(
        f"The gas leaves at {rounded(float(result.figures['u']))} m/s, Mach {result.mach:.2f}, "
        f"{rounded(result.exit.T)} K and {with_prefix(result.exit.p, 'Pa')}."
    )
    page.figures("Flow", {"": result})
    page.states(result.states)

    exits = []
    for freeze in None, "reservoir" if chemistry == "reservoir" else "throat":
        name = f"frozen from the {freeze}" if freeze else "in equilibrium"
        with page.optional(f"the curve {name}"):
            limit = _limit(page, gas, reservoir | {"freeze": freeze}, area_ratio, name)
            curves.append(limit)
            if limit.x[-1] == area_ratio and (T_exit := limit.y[-1]):
                exits.append(f"{rounded(T_exit)} K {name}")
    if len(exits) == 2:
        page.conclude(f"The limits at the exit are {' and '.join(exits)}.")
        if chemistry != "kinetic":
            page.conclude("Finite rates say where a real nozzle lies between them.")
    if curves:
        axes = Axis(at.describe("area_ratio"), log=True), Axis(at.describe("T"))
        page.show(Chart("Temperature along the nozzle", *axes, curves))
    page.composition(result.states)


def _at_finite_rates(
    form: Form, page: Page, gas: Written[at.Gas], given: Arguments
) -> tuple[at.KineticNozzle, list[Curve]]:
    temperatures = int(form.choice("temperatures", ["1", "2"]))
    result = page.script.solve(
        "result",
        at.kinetic_nozzle,
        gas,
        **given,
        throat_radius=form.number("throat_radius", "m"),
        half_angle=form.number("half_angle", "deg"),
        temperatures=temperatures,
    )
    curves = [curve("at finite rates", result.area_ratio, result.T)]
    if temperatures == 2:
        curves.append(curve("its vibration", result.area_ratio, result.Tv))
    return result, curves


def _limit(
    page: Page, gas: Written[at.Gas], given: Arguments, area_ratio: float, name: str
) -> Curve:
    """Frozen gas may cool beyond all reach where reacting gas does not; its curve ends early."""
    solve = varying(at.nozzle, gas.value, given, "area_ratio")
    try:
        solve(area_ratio)  # unrounded, so that the curve ends at the exit if it can
    except at.AirtablesError:
        area_ratio = reachable(solve, 1.0, area_ratio)
    areas = page.script.assign("areas", spaced(1.0, area_ratio, _POINTS, logarithmic=True))
    variable = "frozen" if given["freeze"] else "equilibrium"
    sweep = page.script.solve(variable, at.nozzle, gas, area_ratio=areas, **given)
    page.warn(*sweep.warnings, about=f"the curve {name}")
    return curve(name, areas.value, sweep.exit.T, sweep.exit.status, dashed=bool(given["freeze"]))
