"""Shocks, detonations and nozzles."""

import contextlib
from typing import Any

import numpy as np

import airtables as at

from .form import Form
from .gases import open_gas
from .page import Page, axis, curve, label
from .script import Script, Written, spaced

_FIELDS = ["p", "T", "rho", "h", "s", "Z", "gamma_s", "a_eq"]
_POINTS = 80


def tabulate_flow(page: Page, result: at.Result) -> None:
    page.result("Flow", result)
    page.states("States", result.states, _FIELDS)


def upstream_of(form: Form) -> dict[str, Any]:
    if form.choice("ahead", ["state", "altitude"]) == "altitude":
        return {"altitude": form.number("altitude", "m", positive=False)}
    return {"p": form.number("p", "Pa"), "T": form.number("T", "K")}


def ambient_of(form: Form) -> dict[str, float]:
    if not form.text("p_ambient", required=False):
        return {}
    return {"p_ambient": form.number("p_ambient", "Pa", positive=False)}


def shock_view(form: Form, page: Page) -> None:
    gas, script = open_gas(form, page.script), page.script
    kind = form.choice("wave", ["normal", "reflected", "oblique", "detonation"])
    ahead = upstream_of(form)
    given = ahead if kind == "detonation" else {"u": form.number("u", "m/s"), **ahead}
    if kind == "oblique":
        given["deflection"] = form.number("deflection", "deg")
        given |= {"strong": True} if form.flag("strong") else {}
    function = kind if kind == "detonation" else f"{kind}_shock"
    with form.blaming("wave" if kind == "detonation" else "u"):
        found = script.call("found", f"at.{function}", getattr(at, function), gas, **given)
    script.write(f"print(found, found.{'state' if kind == 'reflected' else 'downstream'})")
    tabulate_flow(page, found)
    if kind != "detonation":
        # A mixture that burns has no slow shocks to draw.
        with contextlib.suppress(at.AirtablesError):
            a = float(found.states["upstream"].a_eq)
            _draw_shocks(page, gas, ahead, a, float(found.figures["u1"]))
    page.composition(found.states)


def _draw_shocks(page: Page, gas: Written, ahead: dict[str, Any], a: float, u: float) -> None:
    script, curves = Script(), []
    speeds = script.assign(
        "u", spaced(float(np.ceil(1.05 * a)), float(np.ceil(1.5 * u)), _POINTS, False)
    )
    for name in "equilibrium", "frozen":
        frozen = name == "frozen"
        behind = script.call(
            name, "at.normal_shock", at.normal_shock, gas, u=speeds, frozen=frozen, **ahead
        ).downstream
        curves.append(curve(name, speeds.value, behind.T, behind.status, dashed=frozen))
    page.script.extend(script)
    page.chart("Temperature behind a normal shock", axis(label("u1")), axis(label("T")), curves)


def nozzle_view(form: Form, page: Page) -> None:
    gas, script = open_gas(form, page.script), page.script
    reservoir = {"p": form.number("p", "Pa"), "T": form.number("T", "K")}
    ratio, freeze = (
        form.number("area_ratio", ""),
        form.choice("freeze", ["", "reservoir", "throat"]),
    )
    with form.blaming("area_ratio"):
        found = script.call(
            "found",
            "at.nozzle",
            at.nozzle,
            gas,
            area_ratio=ratio,
            freeze=freeze or None,
            **reservoir | ambient_of(form),
        )
    script.write("print(found, found.exit)")
    tabulate_flow(page, found)
    areas, curves = script.assign("areas", spaced(1.0, max(ratio, 2.0), _POINTS, True)), []
    for name, place in ("equilibrium", None), ("frozen", freeze or "throat"):
        # Frozen gas may cool beyond all reach where reacting gas does not.
        with contextlib.suppress(at.AirtablesError):
            flow = (trial := Script()).call(
                name, "at.nozzle", at.nozzle, gas, area_ratio=areas, freeze=place, **reservoir
            )
            shown = f"frozen from the {place}" if place else name
            curves.append(
                curve(shown, areas.value, flow.exit.T, flow.exit.status, dashed=bool(place))
            )
            script.extend(trial)
    page.chart(
        "Temperature along the nozzle", axis(label("area_ratio"), True), axis(label("T")), curves
    )
    page.composition(found.states)
