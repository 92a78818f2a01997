"""Shocks and cones, in equilibrium beside frozen; detonations; and the shock tube."""

from collections.abc import Callable

import numpy as np

import airtables as at

from .blocks import Axis, Chart, Curve, Mark, curve
from .calculator import chief_species
from .flight import speed_of, upstream_of
from .form import Form
from .gases import open_gas, open_with
from .page import Page
from .script import Written, reachable, spaced, varying
from .words import rounded, with_prefix

# Each wave's flow, the state that its conclusion tells of, and where that is.
_WAVES: dict[str, tuple[Callable[..., at.Result], str, str]] = {
    "normal": (at.normal_shock, "downstream", "Behind the shock"),
    "reflected": (at.reflected_shock, "reflected", "Behind the reflected shock"),
    "oblique": (at.oblique_shock, "downstream", "Behind the shock"),
    "cone": (at.cone, "surface", "On the cone"),
}
_POINTS = 80
_TUBE_POINTS = 801
_PLACE = at.Description("x/t", "", "m/s", "distance from the diaphragm, over time")


def shock_view(form: Form, page: Page) -> None:
    wave = form.choice("wave", [*_WAVES, "detonation", "tube"])
    if wave == "detonation":
        _show_detonation(form, page)
    elif wave == "tube":
        _show_tube(form, page)
    else:
        _show_shock(form, page, wave)


def _show_shock(form: Form, page: Page, wave: str) -> None:
    flow, last, place = _WAVES[wave]
    gas = open_gas(form, page.script)
    speed = speed_of(form)
    ahead = upstream_of(form)
    given = speed.argument | ahead | _body_of(form, wave)
    with form.blaming(speed.field):
        results = {"equilibrium": page.script.solve("result", flow, gas, **given)}
    page.script.write("print(result, result.states)")
    page.warn(*results["equilibrium"].warnings)
    with page.optional("the frozen flow"):
        results["frozen"] = page.script.solve("frozen", flow, gas, **given, frozen=True)
        page.warn(*results["frozen"].warnings, about="the frozen flow")

    ends = {chemistry: _T_and_p(result.states[last]) for chemistry, result in results.items()}
    page.conclude(f"{place}, the gas is at {ends['equilibrium']} in equilibrium.")
    if "frozen" in ends:
        page.conclude(f"Frozen, it is at {ends['frozen']}.")
    main = results["equilibrium"]
    if "angle" in main.figures:
        page.conclude(f"The shock stands at {main.figures['angle']:.1f}°.")

    page.figures("Flow", results)
    states = {"upstream": main.states["upstream"]}
    for name in list(main.states)[1:]:
        for chemistry, result in results.items():
            states[f"{name}, {chemistry}"] = result.states[name]
    page.states(states)
    _draw_normal_shocks(page, gas, ahead, main)
    page.composition({name: state for name, state in states.items() if "frozen" not in name})


def _body_of(form: Form, wave: str) -> dict[str, float]:
    if wave == "cone":
        return {"half_angle": form.number("half_angle", "deg")}
    if wave == "oblique":
        strong = {"strong": True} if form.flag("strong") else {}
        return {"deflection": form.number("deflection", "deg"), **strong}
    return {}


def _T_and_p(state: at.State) -> str:
    return f"{rounded(state.T)} K and {with_prefix(state.p, 'Pa')}"


def _draw_normal_shocks(
    page: Page, gas: Written[at.Gas], ahead: dict[str, float], main: at.Result
) -> None:
    u = float(main.figures["u1"])
    slowest = min(u, 1.05 * main.states["upstream"].a_eq)
    curves: list[Curve] = []
    for name, frozen in ("equilibrium", False), ("frozen", True):
        given = ahead | {"frozen": frozen}
        solve = varying(at.normal_shock, gas.value, given, "u")
        with page.optional(f"the plot's {name} curve"):
            ends = reachable(solve, u, slowest), reachable(solve, u, 1.5 * u)
            speeds = page.script.assign("u", spaced(*ends, _POINTS))
            sweep = page.script.solve(f"{name}_sweep", at.normal_shock, gas, u=speeds, **given)
            behind = sweep.downstream
            curves.append(curve(name, speeds.value, behind.T, behind.status, dashed=frozen))
            page.warn(*sweep.warnings, about=f"the plot's {name} curve")
    if curves:
        axes = Axis(at.describe("u1")), Axis(at.describe("T"))
        page.show(Chart("Temperature behind a normal shock", *axes, curves))


def _show_detonation(form: Form, page: Page) -> None:
    gas = open_gas(form, page.script)
    with form.blaming("wave"):
        result = page.script.solve("result", at.detonation, gas, **upstream_of(form))
    page.script.write("print(result, result.states)")
    page.warn(*result.warnings)
    page.conclude(
        f"The detonation runs at {rounded(float(result.u1))} m/s, and leaves "
        f"{chief_species(result.downstream)} at {_T_and_p(result.downstream)}."
    )
    page.figures("Flow", {"": result})
    page.states(result.states)
    page.composition(result.states)


def _show_tube(form: Form, page: Page) -> None:
    script = page.script
    left = {"p": form.number("p_driver", "Pa"), "T": form.number("T_driver", "K")}
    right = upstream_of(form)
    if driver := form.optional_text("driver"):
        gas = open_with(form, script, "driver", driver)
        left["mixture_fraction"] = 1
    else:
        gas = open_gas(form, script)
    fields = {f"left: {name}": f"{name}_driver" for name in left}
    fields |= {f"right: {name}": f"flight.{name}" for name in right}
    with form.blaming("p_driver", **fields):
        tube = script.solve("result", at.riemann, gas, left=left, right=right)
    script.write("print(result, result.states)")
    page.warn(*tube.warnings)
    page.figures("Waves", {"": tube})

    states = {"driver gas, at the contact": tube.left, "test gas, at the contact": tube.right}
    if tube.u > 0:
        speed = float(tube.figures["right_head"])
        page.conclude(
            f"The shock runs at {rounded(speed)} m/s, and leaves the test gas at "
            f"{_T_and_p(tube.right)}, moving at {rounded(float(tube.u))} m/s."
        )
        with page.optional("the reflected shock"):
            u = Written(speed, "result.speeds[-1]")
            reflected = script.solve("reflected", at.reflected_shock, gas, u=u, **right)
            page.warn(*reflected.warnings, about="the reflected shock")
            page.conclude(f"Its reflection stops that gas at {_T_and_p(reflected.state)}.")
            states["test gas, reflected"] = reflected.state
    else:
        page.conclude(
            "No shock enters the test gas, since the driver's pressure is not above its own."
        )
    page.states(states)
    with page.optional("the plots"):
        _draw_tube(page, tube)
    page.composition(states)


def _draw_tube(page: Page, tube: at.Riemann) -> None:
    first = float(tube.speeds[0])
    last = float(tube.speeds[-1])
    margin = 0.1 * (last - first)
    ends = float(np.floor(first - margin)), float(np.ceil(last + margin))
    places = page.script.assign("x_over_t", spaced(*ends, _TUBE_POINTS))
    gas, _ = page.script.call("along, velocity", "result.sample", tube.sample, places)
    for name, title in ("T", "Temperature along the tube"), ("p", "Pressure along the tube"):
        contact = Mark(float(tube.u), float(tube.right[name]), "contact")
        axes = Axis(_PLACE), Axis(at.describe(name), log=name == "p")
        line = curve("equilibrium", places.value, gas[name], gas.status)
        page.show(Chart(title, *axes, [line], [contact]))
