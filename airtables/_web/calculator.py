"""One state, in equilibrium beside frozen."""

import numpy as np

import airtables as at

from .blocks import Row, Table, row, species_caption
from .form import Form
from .gases import open_gas
from .page import Page, value_of
from .script import Script, Written
from .words import rounded, with_prefix

PAIRS = ["p T", "rho T", "rho e", "p h", "p s", "rho s", "rho p", "h s", "rho h", "p e", "T s"]

_STATE = ["p", "T", "rho", "e", "h", "s", "g", "molar_mass", "Z", "compressibility", "gamma_s"]
# Each column has its own kind of these: a mixture that cannot react has the frozen values.
_RESPONSES = {
    "cp_eq": at.Description("c", "p", "J/(kg K)", "heat capacity at constant pressure"),
    "cv_eq": at.Description("c", "v", "J/(kg K)", "heat capacity at constant volume"),
    "a_eq": at.Description("a", "", "m/s", "sound speed"),
}
_TRANSPORT = {
    "mu": at.describe("mu"),
    "k_eq": at.Description("k", "", "W/(m K)", "thermal conductivity"),
    "Pr_eq": at.Description("Pr", "", "", "Prandtl number"),
    "sigma": at.describe("sigma"),
}
_LEAST_NAMED = 0.02  # mole fraction


def given_pair(form: Form) -> dict[str, float]:
    names = form.choice("pair", PAIRS).split()
    return {
        name: form.number(field, _si_unit(name), positive=name in ("p", "T", "rho"))
        for field, name in zip(("first", "second"), names, strict=True)
    }


def solve(form: Form, gas: Written[at.Gas], script: Script, name: str, frozen: bool) -> at.State:
    pair = given_pair(form)
    method = gas.value.frozen if frozen else gas.value.equilibrate
    with form.blaming("second", **{next(iter(pair)): "first"}):
        return script.call(name, f"{gas.code}.{method.__name__}", method, **pair)


def _si_unit(variable: str) -> str:
    return at.describe(variable).unit.replace("³", "3")


def state_view(form: Form, page: Page) -> None:
    gas = open_gas(form, page.script)
    state = solve(form, gas, page.script, "state", frozen=False)
    states = {"equilibrium": state}
    with page.optional("the frozen state"):
        states["frozen"] = solve(form, gas, page.script, "frozen", frozen=True)
    page.script.write("print(state.T, state.rho, dict(zip(state.species, state.X)))")
    page.warn(*gas.value.warnings(states))
    page.conclude(
        f"In equilibrium at {with_prefix(state.p, 'Pa')} and {rounded(state.T)} K, "
        f"it is {chief_species(state)} by mole."
    )
    rows = _rows({name: at.describe(name) for name in _STATE} | _RESPONSES, states)
    with page.optional("transport"):
        rows += _rows(_TRANSPORT, states)
    page.show(Table("Properties", list(states), rows, "Frozen is the mixture unreacted."))
    page.composition({"": state}, with_mass=True)


def _rows(labels: dict[str, at.Description], states: dict[str, at.State]) -> list[Row]:
    return [
        row(label, [value_of(state, name) for state in states.values()], name)
        for name, label in labels.items()
    ]


def chief_species(state: at.State) -> str:
    """Such as "51% N₂, 31% O and 17% N"."""
    by_share = np.argsort(-state.X)
    chief = [j for j in by_share if state.X[j] > _LEAST_NAMED]
    *others, last = (
        f"{state.X[j]:.0%} {species_caption(state.species[j]).text}" for j in chief or by_share[:1]
    )
    return f"{', '.join(others)} and {last}" if others else last
