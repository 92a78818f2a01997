"""The explorer's answers, without a browser."""

import ast
import json

import pytest
from numpy.testing import assert_allclose
from support import ATM, DATA, ROOT, write

import airtables as at
from airtables._web.app import create_app
from airtables._web.sweeps import VARIABLES

FIXTURE = str(DATA / "format1_rhoe.nc")
MIXING = str(DATA / "format3_pT.nc")
AIR = {"kind": "preset", "preset": "air11", "energy_zero": "0K"}
METHANE = AIR | {"kind": "fuel", "fuel": "CH4", "oxidizer": "O2:1, N2:3.76", "phi": "1"}
STATE = {"pair": "p T", "first": "1 atm", "second": "5000"}
SPAN = {"from": "2000", "to": "9000"}
AHEAD = {"ahead": "state", "p": "100", "T": "250", "u": "4 km/s", "deflection": "20"}
DEAD = {"p0": "1 atm", "T0": "25 degC", "T_source": "2000"}
# A request, and the expression in its Python that must equal the first numbers on show.
VIEWS = [
    ("state", STATE, "[state.p, frozen.p]"),
    ("state", {"pair": "rho e", "first": "1 g/L", "second": "9 MJ/kg"}, "[state.p, frozen.p]"),
    ("compare", DEAD | {"kept": [STATE | {"gas": AIR, "kept": "frozen"}]}, "[state1.p]"),
    ("sweep", SPAN | {"variable": "k_eq", "against": "T", "p": "1 bar"}, "state.k_eq"),
    ("sweep", SPAN | {"variable": "X", "against": "p", "T": "3000"}, "state['X:N2']"),
    (
        "sweep",
        {"gas": METHANE | {"species": "CH4 O2 N2 CO2 CO H2O H2 OH"}, "variable": "T"}
        | {"against": "flame", "from": "0.5", "to": "2", "p": "1e5", "T": "300"},
        "state.T",
    ),
    (
        "sweep",
        {"gas": METHANE | {"fuel": "H2"}, "variable": "T"}
        | {"against": "of_flame", "from": "10", "to": "50", "p": "1e5", "T": "300"},
        "state.T",
    ),
    (
        "sweep",
        {"gas": AIR | {"admixture": "He", "mixture_fraction": "0"}, "variable": "mu"}
        | {"against": "mixture_fraction", "from": "0", "to": "1", "p": "1e5", "T": "5000"},
        "state.mu",
    ),
    ("sound", {"p": "1 atm", "T": "3000", "from": "10", "to": "1 GHz"}, "sound.absorption"),
    ("shock", AHEAD | {"wave": "normal"}, "[found.u1]"),
    ("shock", AHEAD | {"wave": "reflected", "ahead": "altitude", "altitude": "0"}, "[4000]"),
    ("shock", AHEAD | {"wave": "oblique", "strong": True}, "[found.u1]"),
    ("shock", AHEAD | {"wave": "detonation", "gas": METHANE, "p": "1e5"}, "[found.u1]"),
    ("nozzle", {"p": "1e7", "T": "5000", "area_ratio": "50", "freeze": "throat"}, "[found.u]"),
    ("relaxation", AHEAD | {"temperatures": "2"}, "found.T[1:]"),
    (
        "stagnation",
        AHEAD | {"radius": "10 cm", "T_wall": "500", "shape": "cylinder"},
        "[found.heat_flux]",
    ),
    (
        "rocket",
        {"fuel": "H2(L)", "oxidizer": "O2(L)", "of_ratio": "6", "p": "7 MPa", "area_ratio": "40"}
        | {"contraction_ratio": "2", "freeze": "chamber"},
        "[found.u]",
    ),
    ("reaction", SPAN | {"reaction": "O2 = 2 O", "p_ref": "1 atm"}, "ln_kp / np.log(10)"),
    ("map", {"table": FIXTURE, "field": "X", "part": "NO"}, "values"),
    ("map", {"table": FIXTURE, "field": "absorption"}, "values"),
    ("map", {"table": FIXTURE, "field": "model_error"}, "values"),
    ("map", {"table": MIXING, "field": "X", "blend": "0.4"}, "values"),
    ("map", {"table": MIXING, "field": "model_error"}, "values"),
]


@pytest.fixture(scope="module")
def client():
    return create_app({path: at.open_table(path) for path in (FIXTURE, MIXING)}).test_client()


def ask(client, view, request, status=200):
    response = client.post(f"/api/{view}", json={"gas": AIR} | request)
    assert response.status_code == status, response.text
    return json.loads(response.text, parse_constant=pytest.fail)  # browsers refuse NaN


def rows_of(block):
    return {
        one["label"]["symbol"] + one["label"]["subscript"]: one["values"] for one in block["rows"]
    }


@pytest.mark.parametrize(("view", "request_", "expression"), VIEWS)
def test_the_python_on_show_gives_the_numbers_on_show(client, view, request_, expression):
    answer, names = ask(client, view, request_), {}
    exec(answer["python"], names)
    block = answer["blocks"][0]
    shown = block["z"]["values"] if view == "map" else (block.get("rows") or block["curves"])[0]
    shown = shown if view == "map" else shown.get("values") or shown["y"]
    assert_allclose(shown, eval(expression, names), rtol=1e-12)


@pytest.mark.parametrize("variable", VARIABLES)
def test_every_variable_can_be_swept(client, variable):
    (chart,) = ask(client, "sweep", SPAN | {"variable": variable, "against": "T", "p": "1e5"})[
        "blocks"
    ]
    assert chart["curves"]
    assert None not in chart["curves"][0]["y"]


def test_a_flame_destroys_the_exergy_that_gouy_and_stodola_say(client):
    cold = {"gas": METHANE, "pair": "p T", "first": "1 bar", "second": "298.15"}
    other_zero = cold | {"gas": METHANE | {"energy_zero": "298K"}, "second": "500"}
    kept = [
        cold | {"kept": "frozen"},
        cold | {"kept": "flame"},
        other_zero | {"kept": "equilibrium"},
    ]
    states, steps = map(rows_of, ask(client, "compare", DEAD | {"kept": kept})["blocks"])
    assert states["Tflame"][0] == states["T"][1] == pytest.approx(2224, abs=1)
    assert steps["w"][0] == 0
    assert steps["Δψ"][0] == pytest.approx(-298.15 * steps["sgen"][0])
    gas = at.Gas(fuel="CH4", oxidizer="O2:1, N2:3.76", phi=1)
    heat = gas.equilibrate(p=1e5, T=500).h - gas.frozen(p=1e5, T=298.15).h
    assert steps["q"][1] == pytest.approx(heat)
    assert steps["sgen,q"][1] == pytest.approx(steps["sgen"][1] - heat / 2000)


def test_states_of_different_mixtures_have_no_difference(client):
    kept = [STATE | {"gas": gas, "kept": "equilibrium"} for gas in (AIR, AIR | {"preset": "co2"})]
    answer = ask(client, "compare", DEAD | {"kept": kept})
    assert all(one == [None] for one in rows_of(answer["blocks"][1]).values())
    assert "their mixtures differ" in answer["warnings"][-1]


def test_warnings_and_flags_reach_the_page(client):
    hot = ask(client, "state", STATE | {"gas": AIR | {"preset": "air5"}, "second": "12000"})
    assert hot["warnings"][-1].endswith("ions are missing: use the preset air")
    cold = ask(
        client, "reaction", {"from": "100", "to": "900", "reaction": "H2 = 2H", "p_ref": "1"}
    )
    curve = cold["blocks"][0]["curves"][0]
    assert curve["status"] == [int(T < 200) for T in curve["x"]]


def test_peaks_are_named_for_their_process(client):
    humid = AIR | {"kind": "mixture", "mixture": "air:0.99, H2O:0.01"}
    request = {"gas": humid, "p": "1 atm", "T": "20 degC", "from": "10", "to": "1e6"}
    marks = ask(client, "sound", request)["blocks"][0]["marks"]
    assert [one["text"] for one in marks] == ["N₂ vibration", "O₂ vibration"]
    # ISO 9613-1's two frequencies at 1% water.
    assert_allclose([one["x"] for one in marks], [289, 24 + 4.04e4 * 1.02 / 1.391], rtol=0.15)


@pytest.mark.parametrize(
    ("view", "change", "field", "message"),
    [
        ("state", {"first": "1 atmo"}, "first", "unknown unit"),
        ("state", {"first": "1e200"}, "first", "1e100"),
        ("state", {"second": "5"}, "second", "from 10"),
        ("state", {"second": ""}, "second", "needed"),
        ("state", {"second": ["1"] * 9}, "second", "text"),
        ("state", {"pair": "p h", "second": "-1e9"}, "second", "unreachable"),
        ("state", {"gas": AIR | {"species": "N2 Qx"}}, "gas.species", "Qx"),
        ("state", {"gas": AIR | {"kind": "mixture", "mixture": "N2:-1"}}, "gas.mixture", "-1"),
        ("state", {"gas": METHANE | {"oxidizer": "nothing"}}, "gas.oxidizer", "nothing"),
        ("state", {"gas": METHANE | {"phi": "0"}}, "gas.phi", "positive"),
        ("state", {"gas": AIR | {"preset": FIXTURE}}, "gas.preset", "choose from"),
        ("state", {"gas": 5}, "gas", "group"),
        ("sweep", {"to": "100"}, "to", "above the start"),
        ("sweep", {"against": "phi"}, "against", "choose a fuel"),
        ("shock", {"u": "100"}, "u", "subsonic"),
        ("shock", {"wave": "oblique", "deflection": "80"}, "deflection", "largest"),
        ("shock", {"ahead": "altitude", "altitude": "99 km"}, "altitude", "86000"),
        ("nozzle", {"area_ratio": "0.5"}, "area_ratio", "1"),
        ("reaction", {"reaction": "O2 = O"}, "reaction", "balance"),
        ("compare", {"kept": [STATE] * 13}, "kept", "at most 12"),
        ("map", {"table": str(DATA / "format2_pT.nc")}, "table", "choose from"),
    ],
)
def test_bad_input_is_tied_to_its_field(client, view, change, field, message):
    usual = next(request for name, request, _ in VIEWS if name == view)
    answer = ask(client, view, usual | change, 422)
    assert answer["field"] == field
    assert message in answer["error"]


def test_a_request_cannot_name_a_data_file(client):
    answer = ask(client, "state", STATE | {"gas": AIR | {"data": str(DATA / "nitrogen.toml")}})
    assert "at.Gas(preset='air11')" in answer["python"]
    assert client.get("/static/../app.py").status_code == 404


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.invalid"},
        {"Host": "localhost.elsewhere.invalid"},
        {"Host": "localhost:81"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    assert client.post("/api/state", json=STATE | {"gas": AIR}, headers=headers).status_code == 403


@pytest.mark.parametrize(
    ("body", "kind", "status"),
    [
        ("[" * 30_000 + "]" * 30_000, "application/json", 400),
        (" " * 70_000, "application/json", 413),
        ("{", "application/json", 400),
        ("{}", "text/plain", 415),
    ],
    ids=["deep", "large", "cut", "a form's"],
)
def test_requests_are_bounded(client, body, kind, status):
    response = client.post("/api/state", data=body, content_type=kind)
    assert response.status_code == status
    assert response.json["error"]


@pytest.mark.parametrize(
    "gas",
    [
        AIR | {"eos": "real"},
        AIR | {"kind": "mixture", "mixture": "N2:3,\tO2:1", "by_mass": True, "ions": True},
    ],
)
def test_the_saved_configuration_builds_the_same_gas(client, tmp_path, gas):
    text = ask(client, "configuration", {"gas": gas})["text"]
    names = {}
    exec(ask(client, "state", STATE | {"gas": gas})["python"], names)
    for path in at.build(write(tmp_path, text), tmp_path):
        table = at.open_table(path)
        assert table.gas == names["gas"]
        assert table(p=ATM, T=5000).rho == pytest.approx(names["state"].rho, rel=1e-3)


def test_the_explorer_uses_only_the_public_interface():
    for path in (ROOT / "airtables" / "_web").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level < 2, path.name
                assert node.level or not node.module.startswith("airtables"), path.name
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "at":
                assert node.attr in at.__all__, path.name
