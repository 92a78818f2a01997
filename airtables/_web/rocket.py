"""A rocket, with propellants of its own, and the mixture ratio at which it does best."""

import functools
import math
from collections.abc import Callable

import scipy.optimize

import airtables as at

from .blocks import Axis, Chart, Curve, Mark, curve
from .form import Form
from .gases import Arguments, model_arguments, open_listed
from .page import Page
from .script import Written, reachable, spaced, varying
from .words import rounded

_POINTS = 61
_STEP = 1.25  # in O/F, while the optimum is sought
_MOST_STEPS = 25


def rocket_view(form: Form, page: Page) -> None:
    propellants: Arguments = {"fuel": form.text("fuel"), "oxidizer": form.text("oxidizer")}
    with form.blaming("fuel"):
        gas = open_listed(page.script, propellants | model_arguments(form, ""), "species")
    ratio = form.number("of_ratio", "")
    given: Arguments = {
        "p": form.number("p", "Pa"),
        "area_ratio": form.number("area_ratio", ""),
        **form.optional_number("contraction_ratio", ""),
        **form.optional_number("p_ambient", "Pa", positive=False),
        "freeze": form.choice("freeze", ["", "chamber", "throat"]) or None,
    }
    with form.blaming("of_ratio"):
        result = page.script.solve("result", at.rocket, gas, of_ratio=ratio, **given)
    page.script.write("print(result, result.chamber)")
    page.warn(*result.warnings)
    page.figures("Flow", {"": result})
    page.states(result.states)

    figure = "isp" if "p_ambient" in given else "isp_vacuum"
    where = "at the ambient pressure" if "p_ambient" in given else "in a vacuum"
    in_seconds = f"{figure}_seconds"
    seconds, speed = (float(result.figures[name]) for name in (in_seconds, figure))
    page.conclude(f"The specific impulse {where} is {seconds:.1f} s, or {rounded(speed)} m/s.")
    solve = varying(at.rocket, gas.value, given, "of_ratio")
    marks = []
    if best := _best_ratio(lambda ratio: float(solve(ratio).figures[in_seconds]), ratio):
        at_best = page.script.solve("best", at.rocket, gas, of_ratio=best, **given)
        greatest = float(at_best.figures[in_seconds])
        page.conclude(f"It is greatest at O/F = {best:.3g}, with {greatest:.1f} s.")
        marks.append(Mark(best, greatest, f"best: O/F = {best:.3g}"))
    else:
        page.conclude("It has no peak among the mixtures that can be solved.")

    span = min(ratio, best or ratio), max(ratio, best or ratio)
    curves = []
    for freeze in None, given["freeze"] or "throat":
        name = f"frozen from the {freeze}" if freeze else "in equilibrium"
        with page.optional(f"the curve {name}"):
            chemistry = given | {"freeze": freeze}
            curves.append(_sweep(page, gas, chemistry, span, in_seconds, name))
    if curves:
        label = at.Description("I", "sp", "s", f"specific impulse {where}")
        axes = Axis(at.describe("of_ratio")), Axis(label)
        page.show(Chart(f"Specific impulse {where}", *axes, curves, marks))
    page.composition(result.states)


def _best_ratio(impulse: Callable[[float], float], start: float) -> float | None:
    """Walk uphill until the impulse falls, and then close in on its peak."""

    @functools.cache
    def loss(ratio: float) -> float:
        try:
            return -impulse(ratio)
        except at.AirtablesError:  # a weak mixture may cool beyond the species data
            return math.inf

    for _ in range(_MOST_STEPS):
        bracket = start / _STEP, start, start * _STEP
        downhill = min(bracket, key=loss)
        if loss(downhill) < loss(start):
            start = downhill
        elif all(loss(start) < loss(end) < math.inf for end in bracket[::2]):
            peak = scipy.optimize.minimize_scalar(loss, bracket, method="golden", tol=5e-4)
            best = float(f"{peak.x:.4g}")
            return best if loss(best) < math.inf else None
        else:
            break
    return None


def _sweep(
    page: Page,
    gas: Written[at.Gas],
    given: Arguments,
    span: tuple[float, float],
    figure: str,
    name: str,
) -> Curve:
    """It covers `span`, with a margin as far as that can be solved."""
    solve = varying(at.rocket, gas.value, given, "of_ratio")
    low = reachable(solve, span[0], 0.5 * span[0])
    high = reachable(solve, span[1], 1.6 * span[1])
    ratios = page.script.assign("ratios", spaced(low, high, _POINTS))
    is_frozen = bool(given["freeze"])
    variable = "frozen" if is_frozen else "equilibrium"
    sweep = page.script.solve(variable, at.rocket, gas, of_ratio=ratios, **given)
    page.warn(*sweep.warnings, about=f"the curve {name}")
    return curve(name, ratios.value, sweep.figures[figure], sweep.exit.status, dashed=is_frozen)
