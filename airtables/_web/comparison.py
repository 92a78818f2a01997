"""Kept states, and the work, heat, entropy and exergy between them."""

import itertools
from typing import NamedTuple

import numpy as np

import airtables as at

from .blocks import Table, row
from .calculator import given_pair, solve
from .form import FieldError, Form
from .gases import open_gas
from .page import ROUND_OFF, Page, value_of
from .script import Written
from .words import with_prefix

_MOST_KEPT = 12
_FLAME = at.Description("T", "flame", "K", "after reacting at constant p and h")
_EXERGY = at.Description("ψ", "", "J/kg", "flow exergy, the dead state being in equilibrium")
_STEP = [
    at.Description("Δe", "", "J/kg", "internal energy"),
    at.Description("w", "", "J/kg", "work put in, if adiabatic: Δh"),
    at.Description("s", "gen", "J/(kg K)", "entropy generated, if adiabatic: Δs"),
    at.Description("q", "", "J/kg", "heat put in, if no work is done: Δh"),
    at.Description("s", "gen,q", "J/(kg K)", "entropy generated, with that heat"),
    at.Description("Δψ", "", "J/kg", "exergy gained: the least work"),
]


class _Kept(NamedTuple):
    number: int
    gas: at.Gas
    state: at.State
    T_flame: float
    exergy: float

    @property
    def energy_shift(self) -> float:
        """Of its energies, from the scale of CEA and Cantera."""
        return (self.gas.energy_offset or 0.0) if self.gas.energy_zero == "0K" else 0.0


def comparison_view(form: Form, page: Page) -> None:
    dead = {"p": form.number("p0", "Pa"), "T": form.number("T0", "K")}
    T_source = form.number("T_source", "K")
    kept = []
    for number, recipe in enumerate(form.groups("kept", _MOST_KEPT), 1):
        try:
            with recipe.blaming("kept"):
                kept.append(_recall(recipe, number, dead, page))
        except FieldError as error:
            raise FieldError("kept", f"state {number}: {error}") from None
    rows = [row(at.describe(name), [value_of(k.state, name) for k in kept]) for name in "pThs"]
    rows.append(row(_FLAME, [k.T_flame for k in kept]))
    rows.append(row(_EXERGY, [k.exergy for k in kept]))
    page.show(Table("Kept states", [str(k.number) for k in kept], rows))
    if len(kept) > 1:
        steps = {
            f"{before.number} → {after.number}": _step(before, after, T_source, page)
            for before, after in itertools.pairwise(kept)
        }
        rows = list(map(row, _STEP, np.transpose([*steps.values()])))
        note = "A step that generates negative entropy cannot happen in that way."
        page.show(Table("Differences, in steady flow", list(steps), rows, note))


def _recall(recipe: Form, number: int, dead: dict[str, float], page: Page) -> _Kept:
    script = page.script
    kind = recipe.choice("kept", ["equilibrium", "frozen", "flame"])
    gas = open_gas(recipe, script, f"gas{number}")
    name = f"state{number}"

    def burnt(result: str, state: at.State) -> at.State:
        here = {"p": Written(state.p, f"{name}.p"), "h": Written(state.h, f"{name}.h")}
        return script.call(result, f"{gas.code}.equilibrate", gas.value.equilibrate, **here)

    if kind == "flame" and recipe.text("pair") == "p T":  # this way takes liquids too
        state = script.solve(name, at.burn, gas, **given_pair(recipe))
    else:
        state = solve(recipe, gas, script, name, frozen=kind != "equilibrium")
        state = burnt(name, state) if kind == "flame" else state
    page.warn(*gas.value.warnings({f"state {number}": state}, ["h", "s"]))
    T_flame = exergy = np.nan
    with page.optional(f"the flame of state {number}"):
        T_flame = burnt(f"flame{number}", state).T
    with page.optional(f"the exergy of state {number}, against the dead state above"):
        callee = f"{gas.code}.equilibrate"
        at_rest = script.call(f"dead{number}", callee, gas.value.equilibrate, **dead)
        script.write(f"exergy{number} = {name}.exergy(dead{number})")
        exergy = float(state.exergy(at_rest))
        page.warn(*gas.value.warnings(at_rest, ["h", "s"]), about="the dead state")
    return _Kept(number, gas.value, state, T_flame, exergy)


def _step(before: _Kept, after: _Kept, T_source: float, page: Page) -> list[float]:
    """The rows of `_STEP`. In steady flow q + w = dh, and ds = q/T + what is generated."""
    i = before.number
    j = after.number
    if not _have_same_mixture(before.gas, after.gas):
        page.warn(f"no process joins states {i} and {j}: their mixtures differ")
        return [np.nan] * len(_STEP)
    shift = after.energy_shift - before.energy_shift
    noise = ROUND_OFF * before.state.cp_frozen
    de = _unless_under(noise * before.state.T, after.state.e - before.state.e - shift)
    dh = _unless_under(noise * before.state.T, after.state.h - before.state.h - shift)
    ds = _unless_under(noise, after.state.s - before.state.s)

    between_zeros = f" - {shift!r}  # their energy zeros differ" if shift else ""
    page.script.write(f"w{j} = q{j} = state{j}.h - state{i}.h{between_zeros}")
    page.script.write(f"s_gen{j} = state{j}.s - state{i}.s")
    page.script.write(f"print(w{j}, s_gen{j}, s_gen{j} - q{j} / {T_source!r})")
    if ds < 0:
        page.conclude(f"From {i} to {j} the entropy falls, so that step must lose heat.")
    else:
        page.conclude(
            f"From {i} to {j}, an adiabatic step takes {with_prefix(dh, 'J/kg')} of work."
        )
    return [de, dh, ds, dh, ds - dh / T_source, after.exergy - before.exergy]


def _unless_under(noise: float, change: float) -> float:
    return 0.0 if abs(change) < noise else change


def _have_same_mixture(first: at.Gas, second: at.Gas) -> bool:
    ours = first.mixture
    theirs = second.mixture
    return all(abs(ours.get(name, 0) - theirs.get(name, 0)) < 1e-9 for name in ours | theirs)
