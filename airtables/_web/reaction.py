"""The equilibrium constant and the enthalpy of a reaction, against T."""

import numpy as np

import airtables as at

from .blocks import Axis, Chart, Floats, curve, typeset_process
from .form import Form
from .gases import open_gas
from .page import Page
from .script import spaced
from .sweeps import show_chart_or_values
from .words import rounded, with_prefix

_POINTS = 301
_CONSTANT = at.Description("log₁₀ K", "p", "", "equilibrium constant")
_ENTHALPY = at.Description("ΔH", "", "J/mol", "enthalpy of reaction")


def reaction_view(form: Form, page: Page) -> None:
    script = page.script
    gas = open_gas(form, script).value
    reaction = form.text("reaction")
    T = script.assign("T", spaced(*form.span("K"), _POINTS))
    p_ref = form.number("p_ref", "Pa")
    with form.blaming("reaction", T="to" if T.value[0] >= 10 else "from"):
        ln_kp = script.call("ln_kp", "gas.log_kp", gas.log_kp, reaction, T, p_ref=p_ref)
        heat = script.call("heat", "gas.reaction_enthalpy", gas.reaction_enthalpy, reaction, T)
        status = script.call("status", "gas.reaction_status", gas.reaction_status, reaction, T)
    script.write("print(ln_kp / np.log(10), heat)")
    if status.any():
        within = T.value[status == 0]
        span = f" from {rounded(within[0])} to {rounded(within[-1])} K" if within.size else ""
        page.warn(f"a species' data are extrapolated; trust only the solid curve{span}")
    _conclude(page, T.value, ln_kp, heat)
    name = typeset_process(reaction)
    for label, values in (_CONSTANT, ln_kp / np.log(10)), (_ENTHALPY, heat):
        title = f"{label.meaning.capitalize()} of {name}"
        line = curve(name, T.value, values, status)
        show_chart_or_values(page, Chart(title, Axis(at.describe("T")), Axis(label), [line]))


def _conclude(page: Page, T: Floats, ln_kp: Floats, heat: Floats) -> None:
    verb = "takes up" if heat[0] > 0 else "gives off"
    page.conclude(f"At {rounded(T[0])} K it {verb} {with_prefix(abs(heat[0]), 'J/mol')}.")
    crossings = np.flatnonzero(np.diff(ln_kp > 0))
    for i in crossings:
        share = ln_kp[i] / (ln_kp[i] - ln_kp[i + 1])
        page.conclude(f"Kp passes 1 at {rounded(T[i] + share * (T[i + 1] - T[i]))} K.")
    if not crossings.size:
        page.conclude(f"Kp stays {'above' if ln_kp[0] > 0 else 'below'} 1.")
