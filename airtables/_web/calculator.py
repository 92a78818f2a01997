"""One state, in equilibrium beside frozen, and the differences between kept ones."""

import itertools
from typing import NamedTuple

import numpy as np

import airtables as at

from .form import FieldError, Form
from .gases import open_gas
from .page import Page, label, own_label, row, value_of
from .script import Script, Written

PAIRS = ["p T", "rho T", "rho e", "p h", "p s", "rho s", "rho p", "h s", "rho h", "p e", "T s"]

_STATE = ["p", "T", "rho", "e", "h", "s", "g", "molar_mass", "Z", "compressibility", "gamma_s"]
# Each column has its own kind of these: a mixture that cannot react has the frozen values.
_RESPONSES = {
    "cp_eq": own_label("c", "p", "J/(kg K)", "heat capacity at constant pressure"),
    "cv_eq": own_label("c", "v", "J/(kg K)", "heat capacity at constant volume"),
    "a_eq": own_label("a", "", "m/s", "sound speed"),
}
_TRANSPORT = {
    "mu": label("mu"),
    "k_eq": own_label("k", "", "W/(m K)", "thermal conductivity"),
    "Pr_eq": own_label("Pr", "", "", "Prandtl number"),
    "sigma": label("sigma"),
}
_PLENTIFUL = 0.02
_MOST_KEPT = 12


def _pair(form: Form) -> dict[str, float]:
    return {
        name: form.number(field, _si_unit(name), positive=name in ("p", "T", "rho"))
        for field, name in zip(("first", "second"), form.choice("pair", PAIRS).split(), strict=True)
    }


def _solve(form: Form, gas: Written, script: Script, name: str, method: str) -> at.State:
    pair = _pair(form)
    with form.blaming("second", **{next(iter(pair)): "first"}):
        return script.call(name, f"{gas.code}.{method}", getattr(gas.value, method), **pair)


def _si_unit(variable: str) -> str:
    return at.describe(variable).unit.replace("³", "3")


def state_view(form: Form, page: Page) -> None:
    gas = open_gas(form, page.script)
    states = {"equilibrium": _solve(form, gas, page.script, "state", "equilibrate")}
    try:
        states["frozen"] = _solve(form, gas, trial := Script(), "frozen", "frozen")
        page.script.extend(trial)
    except FieldError as error:
        page.warnings.append(f"the unreacted mixture has no such state: {error}")
    page.script.write("print(state.T, state.rho, dict(zip(state.species, state.X)))")
    page.warnings += gas.value.warnings(states)

    names = {name: label(name) for name in _STATE} | _RESPONSES
    rows = [
        row(shown, [value_of(one, name) for one in states.values()]) | {"name": name}
        for name, shown in names.items()
    ]
    try:
        rows += [
            row(shown, [one[name] for one in states.values()]) for name, shown in _TRANSPORT.items()
        ]
        note = _describe_estimates(gas.value, states["equilibrium"])
    except at.AirtablesError as error:
        note = f"No transport: {error}."
    page.table("Properties", list(states), rows, f"Frozen is the mixture unreacted. {note}")
    page.composition({"": states["equilibrium"]}, with_mass=True)


def _describe_estimates(gas: at.Gas, state: at.State) -> str:
    guessed = [
        name
        for name in gas.estimates.get("transport", ())
        if name in state.species and state[f"X:{name}"] > _PLENTIFUL
    ]
    return f"Transport is an estimate: the size of {', '.join(guessed)} is guessed." * bool(guessed)


class _Kept(NamedTuple):
    gas: at.Gas
    state: at.State
    flame: at.State
    exergy: float


def _recall(kept: Form, number: int, dead: dict[str, float], page: Page) -> _Kept:
    script, kind = page.script, kept.choice("kept", ["equilibrium", "frozen", "flame"])
    own = open_gas(kept, script, f"gas{number}")
    name = f"state{number}"
    if kind == "flame" and kept.text("pair") == "p T":  # this way takes liquids too
        state = script.call(name, "at.burn", at.burn, own, **_pair(kept))
    else:
        method = "equilibrate" if kind == "equilibrium" else "frozen"
        state = _solve(kept, own, script, name, method)
    gas = own.value
    here = {"p": Written(state.p, f"{name}.p"), "h": Written(state.h, f"{name}.h")}
    flame = script.call(f"flame{number}", f"{own.code}.equilibrate", gas.equilibrate, **here)
    if kind == "flame":
        state = script.assign(name, Written(flame, f"flame{number}")).value
    at_rest = script.call(f"dead{number}", f"{own.code}.equilibrate", gas.equilibrate, **dead)
    script.write(f"print(flame{number}.T, {name}.h, {name}.s, {name}.exergy(dead{number}))")
    page.warnings += gas.warnings({f"state {number}": state}) + gas.warnings(
        {"dead state": at_rest}
    )
    return _Kept(gas, state, flame, float(state.exergy(at_rest)))


def comparison_view(form: Form, page: Page) -> None:
    dead = {"p": form.number("p0", "Pa"), "T": form.number("T0", "K")}
    source = form.number("T_source", "K")
    try:
        with form.blaming("kept", p="p0", T="T0"):
            kept = [
                _recall(one, number, dead, page)
                for number, one in enumerate(form.groups("kept", _MOST_KEPT), 1)
            ]
    except FieldError as error:
        raise form.refusal(
            error.field if error.field in ("p0", "T0") else "kept", str(error)
        ) from None
    rows = [row(label(name), [value_of(one.state, name) for one in kept]) for name in "pThs"]
    flame = own_label("T", "flame", "K", "after reacting at constant p and h")
    exergy = own_label("ψ", "", "J/kg", "flow exergy, the dead state being in equilibrium")
    rows += [row(flame, [one.flame.T for one in kept]), row(exergy, [one.exergy for one in kept])]
    page.table("Kept states", [str(number + 1) for number in range(len(kept))], rows)
    if len(kept) > 1:
        _tabulate_steps(kept, source, page)


def _tabulate_steps(kept: list[_Kept], source: float, page: Page) -> None:
    """Steady flow: q + w = dh, and ds = q/T + what is generated."""
    changes = []
    for number, (before, after) in enumerate(itertools.pairwise(kept), 1):
        change = [_on_common_scale(after, name) - _on_common_scale(before, name) for name in "ehs"]
        if not _have_same_mixture(before.gas, after.gas):
            page.warnings.append(
                f"no process joins states {number} and {number + 1}: their mixtures differ"
            )
            change = [np.nan] * 3
        noise = 1e-8 * before.state.cp_frozen * np.array([before.state.T, before.state.T, 1])
        changes.append(np.where(abs(np.array(change)) < noise, 0.0, change))
    de, dh, ds = np.transpose(changes)
    least = np.diff([one.exergy for one in kept]) + 0 * dh
    page.table(
        "Differences, in steady flow",
        [f"{number} → {number + 1}" for number in range(1, len(kept))],
        [
            row(own_label("Δe", "", "J/kg", "internal energy"), de),
            row(own_label("w", "", "J/kg", "work put in, if adiabatic: Δh"), dh),
            row(own_label("s", "gen", "J/(kg K)", "entropy generated, if adiabatic: Δs"), ds),
            row(own_label("q", "", "J/kg", "heat put in, if no work is done: Δh"), dh),
            row(
                own_label("s", "gen,q", "J/(kg K)", "entropy generated, with that heat"),
                ds - dh / source,
            ),
            row(own_label("Δψ", "", "J/kg", "exergy gained: the least work"), least),
        ],
        "A step that generates negative entropy cannot happen in that way.",
    )


def _on_common_scale(kept: _Kept, name: str) -> float:
    is_shifted = name != "s" and kept.gas.energy_zero == "0K"
    return float(kept.state[name]) - ((kept.gas.energy_offset or 0.0) if is_shifted else 0.0)


def _have_same_mixture(first: at.Gas, second: at.Gas) -> bool:
    ours, theirs = first.mixture, second.mixture
    return all(abs(ours.get(name, 0) - theirs.get(name, 0)) < 1e-9 for name in ours | theirs)
