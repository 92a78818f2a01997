"""Python, the commands and the explorer show the same figures and the same kinds of warning."""

import inspect
import json
import shlex
import typing
from typing import NamedTuple

import pytest
from numpy.testing import assert_allclose
from support import output_of

import airtables as at
from airtables._web.app import create_app

PRESET = {"kind": "preset", "energy_zero": "0K"}
HOT = {"u": "11000", "ahead": "state", "p": "20", "T": "250", "gas": PRESET | {"preset": "air5"}}
HOT_OPTIONS = "air5 --u 11000 --p 20 --T 250"
HOT_ARGUMENTS = {"u": 11000, "p": 20, "T": 250}


class Listed(NamedTuple):
    """A case that has something to warn of. A new flow joins the test with one of these."""

    flow: str
    gas: dict
    arguments: dict
    command: str
    view: str | None
    form: dict
    kinds: set


FLOWS = [
    Listed(
        "normal_shock",
        {"preset": "air5"},
        HOT_ARGUMENTS,
        f"shock {HOT_OPTIONS}",
        "shock",
        HOT | {"wave": "normal"},
        {"model_error"},
    ),
    Listed(
        "reflected_shock",
        {"preset": "mars"},
        {"u": 3000, "altitude": 43000},
        "shock mars --u 3000 --altitude 43000 --reflected",
        "shock",
        {"gas": PRESET | {"preset": "mars"}, "wave": "reflected", "u": "3000"}
        | {"ahead": "altitude", "altitude": "43 km"},
        {"earth_atmosphere"},
    ),
    Listed(
        "oblique_shock",
        {"preset": "air5"},
        HOT_ARGUMENTS | {"deflection": 55},
        f"shock {HOT_OPTIONS} --deflection 55",
        "shock",
        HOT | {"wave": "oblique", "deflection": "55"},
        {"model_error"},
    ),
    Listed(
        "detonation",
        {"mixture": "H2:2, O2:1", "species": "H2 O2 H2O"},
        {"p": 1e5, "T": 300},
        "detonation H2:2,O2:1 --species H2 O2 H2O --p 1e5 --T 300",
        "shock",
        {"gas": PRESET | {"kind": "mixture", "mixture": "H2:2, O2:1", "species": "H2 O2 H2O"}}
        | {"wave": "detonation", "ahead": "state", "p": "1e5", "T": "300"},
        {"model_error"},
    ),
    Listed(
        "relaxation",
        {"preset": "air5"},
        HOT_ARGUMENTS,
        f"relaxation {HOT_OPTIONS}",
        "relaxation",
        HOT | {"temperatures": "2"},
        {"outside_data", "model_error"},
    ),
    Listed(
        "stagnation_point",
        {"preset": "air"},
        {"u": 5500, "p": 79.8, "T": 270.6, "radius": 0.1, "T_wall": 1000},
        "stagnation air --u 5500 --p 79.8 --T 270.6 --radius 0.1 --T-wall 1000",
        "stagnation",
        {"gas": PRESET | {"preset": "air"}, "u": "5500", "ahead": "state", "p": "79.8"}
        | {"T": "270.6", "radius": "0.1", "T_wall": "1000", "shape": "sphere"},
        {"not_in_equilibrium"},
    ),
    Listed(
        "nozzle",
        {"preset": "air5"},
        {"p": 5e7, "T": 6000, "area_ratio": 50, "freeze": "throat"},
        "nozzle air5 --p 5e7 --T 6000 --area-ratio 50 --freeze throat",
        "nozzle",
        {"gas": PRESET | {"preset": "air5"}, "p": "5e7", "T": "6000", "area_ratio": "50"}
        | {"freeze": "throat"},
        {"model_error"},
    ),
    Listed(
        "rocket",
        {"fuel": "AL(cr)", "oxidizer": "H2O2(L)"},
        {"p": 7e6, "of_ratio": 4, "area_ratio": 10, "contraction_ratio": 3, "p_ambient": 1e6},
        "rocket AL(cr) --oxidizer H2O2(L) --of-ratio 4 --p 7e6 --area-ratio 10 "
        "--contraction-ratio 3 --p-ambient 1e6",
        "rocket",
        {"fuel": "AL(cr)", "oxidizer": "H2O2(L)", "of_ratio": "4", "p": "7e6"}
        | {"area_ratio": "10", "contraction_ratio": "3", "p_ambient": "10 bar"},
        {"model_error", "separation"},
    ),
    Listed(
        "burn",
        {"fuel": "CH4", "oxidizer": "air", "phi": 5},
        {},
        "burn CH4 --phi 5",
        None,
        {},
        {"model_error"},
    ),
    Listed(
        "compress",
        {"preset": "air5"},
        {"p": 1e5, "T": 300, "p_out": 1e8, "stages": 3},
        "compress air5 --p 1e5 --T 300 --p-out 1e8 --stages 3",
        None,
        {},
        {"model_error"},
    ),
    Listed(
        "riemann",
        {"preset": "air5"},
        {"left": {"p": 1e6, "T": 12000}, "right": {"p": 100, "T": 300}},
        "riemann air5 --left p=1e6 --left T=12000 --right p=100 --right T=300",
        None,
        {},
        {"model_error"},
    ),
    Listed(
        "ablation",
        {"preset": "co2", "condensed": True},
        {"p": 101325, "T": 3900},
        "ablation co2 --condensed --p 101325 --T 3900",
        None,
        {},
        {"model_error"},
    ),
]


def test_every_public_flow_is_listed():
    functions = (getattr(at, name) for name in at.__all__)
    returned = {
        one.__name__: typing.get_type_hints(one).get("return")
        for one in filter(inspect.isfunction, functions)
    }
    flows = {
        name
        for name, kind in returned.items()
        if inspect.isclass(kind) and issubclass(kind, (at.Result, at.State))
    }
    assert flows == {case.flow for case in FLOWS}


@pytest.mark.parametrize("case", FLOWS, ids=lambda case: case.flow)
def test_a_flow_says_the_same_everywhere(case, caplog):
    result = getattr(at, case.flow)(at.Gas(**case.gas), **case.arguments)
    figures = result.figures if isinstance(result, at.Result) else {"T": result.T}
    kinds = [warning.kind for warning in result.warnings]
    assert sorted(kinds) == sorted(case.kinds)
    assert caplog.messages == list(result.warnings)
    assert all(warning in str(result) for warning in result.warnings)
    assert all(at.describe(name).meaning for name in figures)

    printed = json.loads(output_of(*shlex.split(case.command), "--json"))
    assert printed["warning_kinds"] == kinds
    assert_allclose([printed[name] for name in figures], list(figures.values()), rtol=1e-7)

    if case.view:
        client = create_app({}).test_client()
        page = client.post(f"/api/{case.view}", json=case.form).get_json()
        rows = (row for block in page["blocks"] for row in block.get("rows", ()))
        shown = {row["name"]: row["values"][0] for row in rows if "name" in row}
        assert page["kinds"] == kinds
        assert list(shown) == list(figures)
        assert_allclose(list(shown.values()), list(figures.values()), rtol=1e-7)
