"""Decide which ranges an export covers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._engine.cover import covering_ranges
from .._errors import InputError, listing
from .._input.arguments import checked_axis
from .._lookup.outline import Outline
from .._variables import VARIABLES, Floats
from .format import Window

_SIDE = 65


def checked_ends(window: Mapping[str, object], allowed: list[str]) -> dict[str, Floats]:
    given = {name: ends for name, ends in window.items() if ends is not None}
    if unknown := given.keys() - allowed:
        raise InputError(
            f"this export takes a window in {' or '.join(allowed)}, not {listing(unknown)}"
        )
    checked = {name: checked_axis(name, ends) for name, ends in given.items()}
    for name, ends in checked.items():
        if len(ends) != 2:
            raise InputError(f"{name}: a window is a low and a high value")
    return checked


def find_window(outline: Outline, given: Mapping[str, Floats], axes: tuple[str, str]) -> Window:
    """The rectangle that an export must cover.

    `axes` are the format's: (rho, e) or (p, T).
    """
    if "e" in axes:
        asked = _complete(outline, given)
        ranges = covering_ranges(outline.engine, asked)
    else:
        ends = {name: given[name] if name in given else outline.range_of(name) for name in axes}
        ranges = asked = {name: (float(low), float(high)) for name, (low, high) in ends.items()}
    if any(high - low <= 1e-5 * abs(low) for low, high in ranges.values()):
        raise InputError(f"the table spans no range of {' or '.join(axes)}; give a window")
    gas = outline.gas
    volume, heat = axes
    coldest: dict[str, Any] = {volume: ranges[volume][1], heat: ranges[heat][0]}
    cold = gas.equilibrate(**coldest, fields=["T", "e", "cv_frozen"])
    thermal = float(cold.cv_frozen * cold.T)
    shift = 0.0 if gas.energy_zero == "0K" else gas.energy_offset
    # Burnt gas lies below its reactants even at 0 K; give it a perfect gas's energy instead.
    if shift is None or cold.e + shift < 0.5 * thermal:
        shift = thermal - float(cold.e)
    if "e" in axes:
        ranges["e"] = ranges["e"][0] + shift, ranges["e"][1] + shift
    window = Window(outline.engine, ranges, shift, asked)
    _require_same_phases(window)
    return window


def _complete(outline: Outline, given: Mapping[str, Floats]) -> dict[str, tuple[float, float]]:
    """The window's ranges.

    One of p and rho, and one of T and e. What is not given is the table's.
    """
    in_p_or_T = bool(given.keys() & {"p", "T"}) or (not given and {*outline.axes} == {"p", "T"})
    asked = {}
    for known, conserved in ("p", "rho"), ("T", "e"):
        if known in given and conserved in given:
            raise InputError(f"give a window in {known} or in {conserved}, not both")
        is_known = conserved not in given and in_p_or_T and known in (*given, *outline.axes)
        name = known if is_known else conserved
        low, high = given[name] if name in given else outline.range_of(name)
        asked[name] = float(low), float(high)
    return asked


def _require_same_phases(window: Window) -> None:
    species = window.engine.species
    condensed = [j for j, record in enumerate(species.values()) if record.condensed]
    if not condensed:
        return
    first, second = window.ranges.values()
    solved = window.solve(
        np.geomspace(*first, _SIDE), np.geomspace(*second, 4 * _SIDE), ["X", "T", "p"]
    )
    for j in condensed:
        is_present = solved["X"][..., j] > 0
        if is_present.any() and not is_present.all():
            edge = np.logical_or(*np.gradient(is_present.astype(float)))
            place = " and ".join(VARIABLES[n].describe(solved[n][edge][0], 4) for n in ("T", "p"))
            raise InputError(
                f"{list(species)[j]} appears within this range, as near {place}. The sound speed "
                "jumps there, and this format holds only smooth values; choose a window on one "
                "side of that, a gas without condensed phases, or CSV"
            )
