"""The relaxation behind a shock, and the stagnation point of a blunt body."""

import contextlib
from typing import Any

import numpy as np

import airtables as at

from .flows import upstream_of
from .form import Form
from .gases import open_gas
from .page import Page, axis, curve, in_the_form_s_words, label, own_label, species_curves
from .script import Script, Written, spaced

_DISTANCE = own_label("x", "", "m", "distance behind the shock")
_FIELDS = ["p", "T", "rho", "h", "Z"]
_SPEEDS = 24


def relaxation_view(form: Form, page: Page) -> None:
    gas, script = open_gas(form, page.script), page.script
    count = int(form.choice("temperatures", ["2", "1"]))
    given = {"u": form.number("u", "m/s"), **upstream_of(form), "temperatures": count}
    with form.blaming("u"):
        found = script.call("found", "at.relaxation", at.relaxation, gas, **given)
    script.write("print(found, found.T)")
    x, along = found.x[1:], axis(_DISTANCE, True)
    temperatures = [curve("translation and rotation", x, found.T[1:])]
    temperatures += [curve("vibration and electrons", x, found.Tv[1:])] * (count == 2)
    page.chart("Temperatures behind the shock", along, axis(label("T")), temperatures)
    fractions = species_curves(x, found.X[1:], found.X, found.species)
    page.chart("Mole fractions", along, axis(label("X"), True, floor=1e-6), fractions)
    page.result("Relaxation", found)
    page.states("States", found.states, _FIELDS)


def stagnation_view(form: Form, page: Page) -> None:
    gas, script, u = open_gas(form, page.script), page.script, form.number("u", "m/s")
    given = upstream_of(form) | {
        "radius": form.number("radius", "m"),
        "T_wall": form.number("T_wall", "K"),
        "shape": form.choice("shape", ["sphere", "cylinder"]),
    }
    with form.blaming("u"):
        found = script.call("found", "at.stagnation_point", at.stagnation_point, gas, u=u, **given)
    script.write("print(found)")
    page.result("Nose", found)
    page.states("States", found.states, _FIELDS)
    # At a lower speed the gas may be cooler than the wall.
    with contextlib.suppress(at.AirtablesError):
        _draw_heating(page, gas, u, given)


def _draw_heating(page: Page, gas: Written, u: float, given: dict[str, Any]) -> None:
    script = Script()
    speeds = script.assign(
        "u", spaced(float(np.ceil(0.6 * u)), float(np.ceil(1.3 * u)), _SPEEDS, False)
    )
    sweep = script.call(
        "sweep", "at.stagnation_point", at.stagnation_point, gas, u=speeds, damkohler=False, **given
    )
    said = {getattr(line, "kind", "") for line in page.warnings}
    page.warnings += [
        f"in the plot, {in_the_form_s_words(line)}"
        for line in sweep.warnings
        if line.kind not in said
    ]
    page.script.extend(script)
    heating = curve("heat flux", speeds.value, sweep.heat_flux, sweep.shock.stagnation.status)
    page.chart("Heat flux against speed", axis(label("u1")), axis(label("heat_flux")), [heating])
