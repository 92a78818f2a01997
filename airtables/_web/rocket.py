"""A rocket, with propellants of its own."""

import contextlib
from typing import Any

import airtables as at

from .flows import ambient_of, tabulate_flow
from .form import Form
from .gases import open_listed
from .page import Json, Page, axis, curve, label, own_label
from .script import Script, Written, spaced

_POINTS = 61
_TITLES = "Specific impulse in a vacuum", "The same in seconds"
_RATIO = own_label("O/F", "", "", "oxidiser over fuel, by mass")


def rocket_view(form: Form, page: Page) -> None:
    propellants: dict[str, Any] = {name: form.text(name) for name in ("fuel", "oxidizer")}
    propellants |= {"condensed": True} if form.flag("condensed") else {}
    gas, ratio = open_listed(form, "fuel", page.script, propellants), form.number("of_ratio", "")
    given = {"p": form.number("p", "Pa"), "area_ratio": form.number("area_ratio", "")}
    if form.text("contraction_ratio", required=False):
        given["contraction_ratio"] = form.number("contraction_ratio", "")
    freeze = form.choice("freeze", ["", "chamber", "throat"]) or None
    with form.blaming("of_ratio"):
        found = page.script.call(
            "found",
            "at.rocket",
            at.rocket,
            gas,
            of_ratio=ratio,
            freeze=freeze,
            **given | ambient_of(form),
        )
    page.script.write("print(found, found.chamber)")
    tabulate_flow(page, found)
    _draw_impulse(page, gas, ratio, freeze or "throat", given)
    page.composition(found.states)


def _draw_impulse(
    page: Page, gas: Written, ratio: float, freeze: str, given: dict[str, Any]
) -> None:
    low, high = (float(f"{share * ratio:.3g}") for share in (0.5, 1.6))
    ratios = page.script.assign("ratios", spaced(low, high, _POINTS, False))
    curves: dict[str, list[Json]] = {"isp_vacuum": [], "isp_vacuum_seconds": []}
    for name, place in ("equilibrium", None), ("frozen", freeze):
        # A weak mixture may cool beyond the species data.
        with contextlib.suppress(at.AirtablesError):
            sweep = (trial := Script()).call(
                name, "at.rocket", at.rocket, gas, of_ratio=ratios, freeze=place, **given
            )
            shown = f"frozen from the {place}" if place else name
            status, dashed = sweep.exit.status, bool(place)
            for figure, drawn in curves.items():
                values = sweep.figures[figure]
                drawn.append(curve(shown, ratios.value, values, status, dashed=dashed))
            page.script.extend(trial)
    for title, (figure, drawn) in zip(_TITLES, curves.items(), strict=True):
        page.chart(title, axis(_RATIO), axis(label(figure)), drawn)
