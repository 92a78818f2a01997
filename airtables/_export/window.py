"""Decide which densities and energies an export covers."""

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


def checked_ends(window: Mapping[str, Any], allowed: list[str]) -> dict[str, Floats]:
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


def find_window(outline: Outline, given: Mapping[str, Floats]) -> Window:
    asked = _complete(outline, given)
    rho, e = covering_ranges(outline.engine, asked).values()
    if rho[1] - rho[0] <= 1e-5 * rho[0] or e[1] - e[0] <= 1e-5 * abs(e[0]):
        raise InputError("the table spans no range of rho or e; give a window")
    gas = outline.gas
    cold = gas.equilibrate(rho=rho[1], e=e[0], fields=["T", "cv_frozen"])
    thermal = float(cold.cv_frozen * cold.T)
    shift = 0.0 if gas.energy_zero == "0K" else gas.energy_offset
    # Burnt gas lies below its reactants even at 0 K; give it a perfect gas's energy instead.
    if shift is None or e[0] + shift < 0.5 * thermal:
        shift = thermal - e[0]
    window = Window(outline.engine, rho, (e[0] + shift, e[1] + shift), shift, asked)
    _require_same_phases(window)
    return window


def _complete(outline: Outline, given: Mapping[str, Floats]) -> dict[str, tuple[float, float]]:
    """One of p and rho, and one of T and e. What is not given is the table's."""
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
    condensed = [j for j, one in enumerate(species.values()) if one.condensed]
    if not condensed:
        return
    rho, e = np.geomspace(*window.rho, _SIDE), np.geomspace(*window.e, 4 * _SIDE)
    found = window.solve(rho, e, ["X", "T", "p"])
    for j in condensed:
        is_present = found["X"][..., j] > 0
        if is_present.any() and not is_present.all():
            edge = np.logical_or(*np.gradient(is_present.astype(float)))
            place = " and ".join(VARIABLES[n].describe(found[n][edge][0], 4) for n in ("T", "p"))
            raise InputError(
                f"{list(species)[j]} appears within this range, as near {place}. The sound speed "
                "jumps there, and this format holds only smooth values; choose a window on one "
                "side of that, a gas without condensed phases, or CSV"
            )
