"""Any variable against T, p or the mixture."""

import numpy as np

import airtables as at

from .blocks import (
    Axis,
    Caption,
    Chart,
    Floats,
    Mark,
    Row,
    Table,
    curve,
    known_model_error,
    spans_decades,
    species_caption,
    species_curves,
)
from .form import FieldError, Form
from .gases import gas_arguments, open_gas
from .page import Page
from .script import Written, spaced
from .words import rounded

_TRANSPORT = "mu", "k_frozen", "k_eq", "sigma", "Pr_frozen", "Pr_eq", "diffusivity"
VARIABLES = [
    *("X", "Y", "T", "rho", "e", "h", "s", "g", "molar_mass", "Z", "compressibility"),
    *("cp_eq", "cv_eq", "gamma_eq", "gamma_s", "a_eq"),
    *("cp_frozen", "cv_frozen", "gamma_frozen", "a_frozen", "a_inf"),
    *_TRANSPORT,
    *("electron_density", "condensed_fraction", "concentration", "chemical_potential"),
    *("dp_drho_e", "dp_de_rho", "dT_drho_e", "dT_de_rho", "model_error"),
]

_UNITS = {"p": "Pa", "T": "K"}
_FLAMES = {"flame": "phi", "of_flame": "of_ratio", "fraction_flame": "mixture_fraction"}
_POINTS = 301
_MOST_WITH_TRANSPORT = 200  # species; every pair of them is tabulated
_FLAT = 1e-9  # of the largest value


def sweep_view(form: Form, page: Page) -> None:
    name = form.choice("variable", VARIABLES)
    against = form.choice("against", [*_UNITS, *_FLAMES.values(), *_FLAMES])
    gas = open_gas(form, page.script)
    if name in _TRANSPORT and len(gas.value.species) > _MOST_WITH_TRANSPORT:
        message = f"a sweep of transport takes up to {_MOST_WITH_TRANSPORT} species; list fewer"
        raise FieldError("variable", message)
    argument = _FLAMES.get(against, against)
    x = page.script.assign(argument, _swept(form, argument))
    held = {key: form.number(key, unit) for key, unit in _UNITS.items() if key != argument}
    given = held | {argument: x}
    is_start_at_fault = x.value[0] < (10 if argument == "T" else 0)
    with form.blaming("to", **{argument: "from" if is_start_at_fault else "to"}):
        if against in _FLAMES:
            state = page.script.solve("state", at.burn, gas, **given)
        else:
            state = page.script.call("state", "gas.equilibrate", gas.value.equilibrate, **given)
    with form.blaming("variable"):
        values = state[name]
    page.script.write(f"print(state.{name})")
    page.warn(*gas.value.warnings(state, name))

    if name == "model_error" and np.isnan(values := known_model_error(values)).any():
        page.warn("where the curve has a gap, the model error is unknown")
    if values.ndim == 2:
        curves = species_curves(x.value, values, state.X, state.species, state.status)
    else:
        curves = [curve("equilibrium", x.value, values, state.status)]
    if argument in _UNITS and values.ndim == 1 and name != "model_error":
        with page.optional("the frozen curve"):
            frozen = page.script.call("frozen", "gas.frozen", gas.value.frozen, **given)
            curves.append(curve("frozen", x.value, frozen[name], frozen.status, dashed=True))
            page.warn(*gas.value.warnings(frozen, name), about="the frozen curve")

    along = Axis(at.describe(argument), argument in _UNITS and _is_wide(x.value[0], x.value[-1]))
    is_log = name in ("X", "Y") or (spans_decades(values) and name not in ("e", "h"))
    up = Axis(at.describe(name), is_log, 1e-7 * float(np.nanmax(values)) if is_log else None)
    chart = Chart(up.label.meaning.capitalize(), along, up, curves)
    if values.ndim == 1:
        _conclude_course(page, chart, x.value, values)
    else:
        _conclude_leaders(page, along.label, x.value, state)
    show_chart_or_values(page, chart)


def _swept(form: Form, argument: str) -> Written[Floats]:
    if argument in _UNITS:
        low, high = form.span(_UNITS[argument])
        return spaced(low, high, _POINTS, logarithmic=_is_wide(low, high))
    arguments = gas_arguments(form)
    is_fraction = argument == "mixture_fraction"
    if "fuel" not in arguments and not (is_fraction and "admixture" in arguments):
        alternative = ", or give an admixture" if is_fraction else ""
        raise FieldError("against", f"choose a fuel and an oxidiser as the gas{alternative}")
    return spaced(*form.span("", positive=False), _POINTS)


def _is_wide(low: float, high: float) -> bool:
    return bool(high > 100 * low)


def show_chart_or_values(page: Page, chart: Chart) -> None:
    """A range that starts where it ends has only one value to show."""
    if len(x := chart.curves[0].x) > 1:
        page.show(chart)
        return
    rows = [Row(Caption(line.name, line.colour), [*line.y]) for line in chart.curves]
    unit = f" [{chart.y.label.unit}]" if chart.y.label.unit else ""
    page.show(Table(chart.title + unit, [in_words(chart.x.label, x[0] or 0.0)], rows))


def in_words(label: at.Description, value: float) -> str:
    return f"{label.symbol} = {rounded(value, 4)} {label.unit}".strip()


def _conclude_course(page: Page, chart: Chart, x: Floats, values: Floats) -> None:
    if not np.isfinite(values).any():
        return

    def point(index: int) -> str:
        size = f"{rounded(values[index], 4)} {chart.y.label.unit}".strip()
        return f"{size} at {in_words(chart.x.label, x[index])}"

    finite = np.where(np.isfinite(values), values, np.nan)
    top = int(np.nanargmax(finite))
    bottom = int(np.nanargmin(finite))
    if values[top] - values[bottom] <= _FLAT * abs(values[top]):
        throughout = ", and the same throughout" if len(x) > 1 else ""
        page.conclude(f"In equilibrium it is {point(top)}{throughout}.")
        return
    page.conclude(f"In equilibrium, the greatest is {point(top)}, and the least {point(bottom)}.")
    if 0 < top < len(x) - 1:
        chart.marks.append(Mark(x[top], values[top], "greatest"))


def _conclude_leaders(page: Page, along: at.Description, x: Floats, state: at.State) -> None:
    leaders = state.X.argmax(axis=1)
    first, *changes = np.flatnonzero(np.diff(leaders, prepend=-1)).tolist()

    def leader(index: int) -> str:
        return species_caption(state.species[leaders[index]]).text

    later = "".join(f", then {leader(i)} from {in_words(along, x[i])}" for i in changes)
    page.conclude(f"The most plentiful species is {leader(first)}{later}.")
