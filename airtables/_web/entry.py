"""The relaxation behind a shock, and the stagnation point of a blunt body."""

import math

import airtables as at

from .blocks import Axis, Chart, Mark, curve, species_curves
from .flight import speed_of, upstream_of
from .form import Form
from .gases import Arguments, open_gas
from .page import Page
from .script import Written, reachable, spaced, varying
from .words import rounded, with_prefix

_DISTANCE = at.Description("x", "", "m", "distance behind the shock")
_SPEEDS = 24


def relaxation_view(form: Form, page: Page) -> None:
    gas = open_gas(form, page.script)
    page.products = gas.value.species
    speed = speed_of(form)
    temperatures = int(form.choice("temperatures", ["2", "1"]))
    given = speed.argument | upstream_of(form) | {"temperatures": temperatures}
    with form.blaming(speed.field):
        zone = page.script.solve("result", at.relaxation, gas, **given)
    page.script.write("print(result, result.T)")
    page.warn(*zone.warnings)
    page.conclude(_how_soon(zone))

    x = zone.x[1:]  # the shock itself is off a logarithmic axis
    along = Axis(_DISTANCE, log=True)
    curves = [curve("translation and rotation", x, zone.T[1:])]
    if temperatures == 2:
        curves.append(curve("vibration and electrons", x, zone.Tv[1:]))
    page.show(Chart("Temperatures behind the shock", along, Axis(at.describe("T")), curves))
    fractions = species_curves(x, zone.X[1:], zone.X, zone.species)
    page.show(Chart("Mole fractions", along, Axis(at.describe("X"), True, 1e-6), fractions))
    page.figures("Relaxation", {"": zone})
    page.states(zone.states)


def _how_soon(zone: at.Relaxation) -> str:
    final = f"{rounded(zone.states['equilibrium'].T)} K"
    if zone.length == 0:
        return f"From the shock on, T is within 5% of equilibrium, which is {final}."
    start = f"T starts at {rounded(zone.T[0])} K"
    if not math.isfinite(zone.length):
        return f"{start}, and does not come near equilibrium, which is {final}."
    return (
        f"{start}, and is within 5% of equilibrium, {final}, after "
        f"{with_prefix(zone.length, 'm')}. Equilibrium holds in a much thicker shock layer."
    )


def stagnation_view(form: Form, page: Page) -> None:
    gas = open_gas(form, page.script)
    page.products = gas.value.species
    speed = speed_of(form)
    given: Arguments = {
        **upstream_of(form),
        "radius": form.number("radius", "m"),
        "T_wall": form.number("T_wall", "K"),
        "shape": form.choice("shape", ["sphere", "cylinder"]),
    }
    with form.blaming(speed.field):
        nose = page.script.solve("result", at.stagnation_point, gas, **speed.argument, **given)
    page.script.write("print(result)")
    page.warn(*nose.warnings)
    flux = float(nose.heat_flux)
    page.conclude(f"The nose takes {with_prefix(flux, 'W/m²')}, or {rounded(flux / 1e4)} W/cm².")
    page.conclude(_whether_in_equilibrium(nose))
    page.figures("Nose", {"": nose})
    page.states(nose.states)
    with page.optional("the plot"):
        _draw_heating(page, gas, nose, given | {"damkohler": False})


def _whether_in_equilibrium(nose: at.StagnationPoint) -> str:
    if "damkohler" not in nose.figures:
        return "Whether equilibrium holds is not known."
    if math.isinf(damkohler := float(nose.damkohler)):
        return "Equilibrium holds: right behind the shock, T is already within 5% of it."
    fails = any(warning.kind == "not_in_equilibrium" for warning in nose.warnings)
    verdict = "does not hold" if fails else "holds"
    return f"Equilibrium {verdict}: the Damköhler number is {rounded(damkohler, 2)}."


def _draw_heating(
    page: Page, gas: Written[at.Gas], nose: at.StagnationPoint, given: Arguments
) -> None:
    """At a lower speed the gas may be cooler than the wall, and the plot then starts later."""
    solve = varying(at.stagnation_point, gas.value, given, "u")
    u = float(nose.shock.u1)
    low = reachable(solve, u, 0.6 * u)
    high = reachable(solve, u, 1.3 * u)
    speeds = page.script.assign("u", spaced(low, high, _SPEEDS))
    sweep = page.script.solve("sweep", at.stagnation_point, gas, u=speeds, **given)
    page.warn(*sweep.warnings, about="the plot")
    heating = curve("heat flux", speeds.value, sweep.heat_flux, sweep.shock.stagnation.status)
    axes = Axis(at.describe("u1")), Axis(at.describe("heat_flux"))
    here = Mark(u, float(nose.heat_flux), "this flight")
    page.show(Chart("Heat flux against speed", *axes, [heating], [here]))
