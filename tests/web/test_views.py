"""The explorer's answers, without a browser."""

import ast
import json
import re
import tomllib

import numpy as np
import pytest
from listed_flows import flight_form, preset_form
from numpy.testing import assert_allclose
from support import ATM, DATA, ROOT, preset, write

import airtables as at
from airtables._variables import VARIABLES as REGISTRY
from airtables._web.app import create_app
from airtables._web.sweeps import VARIABLES
from airtables._web.words import CONTROLS

FIXTURE = str(DATA / "format1_rhoe.nc")
MIXING = str(DATA / "format3_pT.nc")
AIR = preset_form("air11")
METHANE = {"gas.kind": "fuel", "gas.fuel": "CH4", "gas.oxidizer": "O2:1, N2:3.76", "gas.phi": "1"}
WATER = {"gas.kind": "mixture", "gas.mixture": "H2O", "gas.condensed": True}
STATE = {"pair": "p T", "first": "1 atm", "second": "5000"}
SPAN = {"from": "2000", "to": "9000"}
AHEAD = flight_form("4 km/s", "100", "250")
DEAD = {"p0": "1 atm", "T0": "25 degC", "T_source": "2000"}
SOUND = {"p": "1 atm", "T": "20 degC", "frequency": "1 kHz", "from": "10", "to": "1e6"}
SOUND |= {"unit": "wavelength"}
TUBE = AHEAD | {"wave": "tube", "driver": "He", "p_driver": "1 bar", "T_driver": "600"}
NOSE = AHEAD | {"radius": "10 cm", "T_wall": "500", "shape": "cylinder"}
NOZZLE = {"p": "1e7", "T": "5000", "area_ratio": "50", "freeze": "throat"}
KINETIC = {"freeze": "kinetic", "throat_radius": "5 mm", "half_angle": "10", "temperatures": "2"}
ROCKET = {"fuel": "H2(L)", "oxidizer": "O2(L)", "of_ratio": "6", "p": "7 MPa", "area_ratio": "40"}
# A request, and the expression in its Python that must equal the first numbers on show.
VIEWS = [
    ("state", STATE, "[state.p, frozen.p]"),
    ("state", {"pair": "rho e", "first": "1 g/L", "second": "9 MJ/kg"}, "[state.p, frozen.p]"),
    ("state", STATE | {"gas.automatic": True, "gas.thermo": "plasma"}, "[state.p, frozen.p]"),
    ("compare", DEAD | {"kept": [STATE | AIR | {"kept": "frozen"}]}, "[state1.p]"),
    ("sweep", SPAN | {"variable": "k_eq", "against": "T", "p": "1 bar"}, "state.k_eq"),
    ("sweep", SPAN | {"variable": "X", "against": "p", "T": "3000"}, "state['X:N2']"),
    (
        "sweep",
        METHANE
        | {"gas.species": "CH4 O2 N2 CO2 CO H2O H2 OH", "variable": "T"}
        | {"against": "flame", "from": "0.5", "to": "2", "p": "1e5", "T": "300"},
        "state.T",
    ),
    (
        "sweep",
        METHANE
        | {"gas.fuel": "H2", "variable": "T"}
        | {"against": "of_flame", "from": "10", "to": "50", "p": "1e5", "T": "300"},
        "state.T",
    ),
    (
        "sweep",
        {"gas.admixture": "He", "gas.mixture_fraction": "0", "variable": "mu"}
        | {"against": "mixture_fraction", "from": "0", "to": "1", "p": "1e5", "T": "5000"},
        "state.mu",
    ),
    ("sound", SOUND | {"T": "3000"}, "tones.a_phase"),
    ("sound", SOUND | {"humidity": "30 %", "unit": "dB/m"}, "tones.a_phase"),
    ("shock", AHEAD | {"wave": "normal", "flight.speed": "mach", "flight.mach": "9"}, "result.u1"),
    ("shock", flight_form("4000", altitude="0") | {"wave": "reflected"}, "4000"),
    ("shock", AHEAD | {"wave": "oblique", "deflection": "20", "strong": True}, "result.u1"),
    ("shock", AHEAD | {"wave": "cone", "half_angle": "20"}, "frozen.figures['u1']"),
    ("shock", AHEAD | METHANE | {"wave": "detonation", "flight.p": "1e5"}, "result.u1"),
    ("shock", TUBE, "result.speeds[0]"),
    ("shock", TUBE | {"driver": "", "p_driver": "10"}, "result.speeds[0]"),
    ("nozzle", NOZZLE, "result.u"),
    ("nozzle", NOZZLE | KINETIC, "result.u[-1]"),
    ("relaxation", AHEAD | {"temperatures": "2"}, "result.T[1:]"),
    ("stagnation", NOSE, "result.heat_flux"),
    ("rocket", ROCKET | {"contraction_ratio": "2", "freeze": "chamber"}, "result.u"),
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
    response = client.post(f"/api/{view}", json=AIR | request)
    assert response.status_code == status, response.text
    return json.loads(response.text, parse_constant=pytest.fail)  # browsers refuse NaN


def rows_of(block):
    return {
        row["label"]["symbol"] + row["label"]["subscript"]: row["values"] for row in block["rows"]
    }


def titled(answer, start):
    return next(block for block in answer["blocks"] if block["title"].startswith(start))


def names_after(answer):
    names = {}
    exec(answer["python"], names)
    return names


@pytest.mark.parametrize(("view", "request_", "expression"), VIEWS)
def test_the_python_on_show_gives_the_numbers_on_show(client, view, request_, expression):
    answer = ask(client, view, request_)
    first = answer["blocks"][0]
    first = (first.get("rows") or first.get("curves") or [first])[0]
    shown = np.array(first.get("values") or first["y"], float)
    expected = np.array(eval(expression, names_after(answer)))
    assert_allclose(np.nan_to_num(shown, nan=1), expected, rtol=1e-12)  # 1 is an unknown error
    assert answer["conclusion"] or view == "compare"


def test_the_composition_lists_the_plentiful_species_first_and_leaves_out_the_faintest(client):
    rows = titled(ask(client, "state", STATE | {"second": "300"}), "Fractions")["rows"]
    assert [row["label"]["text"] for row in rows] == ["N₂", "O₂"]
    assert [row["values"][0] for row in rows] == pytest.approx([0.79, 0.21])


def test_a_sweep_offers_every_variable_of_a_state():
    of_no_use = {"p", "mixture_fraction", "status", "phase_set"}
    of_a_state = {name for name, entry in REGISTRY.items() if entry.dimension != "frequency"}
    assert set(VARIABLES) == of_a_state - of_no_use


@pytest.mark.parametrize("variable", VARIABLES)
def test_every_variable_can_be_swept(client, variable):
    request = SPAN | {"variable": variable, "against": "T", "p": "1e5"}
    (chart,) = ask(client, "sweep", request)["blocks"]
    assert chart["curves"]
    assert None not in chart["curves"][0]["y"]


def test_a_sweep_says_where_the_flame_is_hottest(client):
    """Methane in air burns hottest slightly rich, at about 2235 K."""
    request = {"variable": "T", "against": "flame", "from": "0.5", "to": "2", "p": "1 atm"}
    answer = ask(client, "sweep", METHANE | request | {"T": "298.15"})
    (mark,) = answer["blocks"][0]["marks"]
    assert (mark["x"], mark["y"]) == (pytest.approx(1.035, abs=0.01), pytest.approx(2233, abs=3))
    assert f"at φ = {mark['x']:.4g}" in answer["conclusion"]


@pytest.mark.parametrize(
    ("view", "request_"),
    [
        ("sweep", {"variable": "Z", "against": "T", "p": "1e5"}),
        ("reaction", {"reaction": "O2 = 2 O", "p_ref": "1e5"}),
        ("sound", SOUND),
    ],
)
def test_a_range_of_one_value_gives_a_table(client, view, request_):
    answer = ask(client, view, request_ | {"from": "3000", "to": "3000"})
    assert {block["kind"] for block in answer["blocks"]} == {"table"}
    assert answer["blocks"][0]["head"][-1] in ("T = 3,000 K", "3 kHz")


@pytest.mark.parametrize("humidity", ["50", "50%"])
def test_humid_air_absorbs_as_iso_9613_says(client, humidity):
    answer = ask(client, "sound", SOUND | {"humidity": humidity, "unit": "dB/km"})
    rows = titled(answer, "Sound")["rows"]
    (per_km,) = next(row["values"] for row in rows if row["label"]["unit"] == "dB/km")
    assert per_km == pytest.approx(4.66, rel=0.02)
    assert f"loses {per_km:.3g} dB/km" in answer["conclusion"]
    total = titled(answer, "Absorption")["curves"][1]
    assert np.interp(1000, total["x"], total["y"]) == pytest.approx(per_km, rel=1e-3)


@pytest.mark.parametrize(
    ("wave", "flow", "more", "state"),
    [
        ("normal", at.normal_shock, {}, "downstream"),
        ("reflected", at.reflected_shock, {}, "reflected"),
        ("oblique", at.oblique_shock, {"deflection": 20}, "downstream"),
        ("cone", at.cone, {"half_angle": 20}, "surface"),
    ],
)
def test_a_shock_shows_the_frozen_state_beside_equilibrium(client, wave, flow, more, state):
    form = AHEAD | {"wave": wave} | {name: str(value) for name, value in more.items()}
    table = titled(ask(client, "shock", form), "States")
    shown = dict(zip(table["head"], rows_of(table)["T"], strict=True))
    for chemistry, frozen in ("equilibrium", False), ("frozen", True):
        solved = flow(preset("air11"), u=4000, p=100, T=250, frozen=frozen, **more)
        assert shown[f"{state}, {chemistry}"] == pytest.approx(solved.states[state].T)


def test_a_part_that_cannot_be_solved_is_named_with_the_reason(client):
    """Reacting gas turns through a steeper wedge than frozen gas can."""
    answer = ask(client, "shock", AHEAD | {"wave": "oblique", "deflection": "54"})
    (doubt,) = (doubt for doubt in answer["doubts"] if doubt["about"] == "the frozen flow")
    assert "largest" in doubt["text"]
    assert "frozen" not in names_after(answer)


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({"flight.p": "1000", "flight.u": "6000", "radius": "1"}, "Equilibrium holds: the Damk"),
        ({}, "Equilibrium does not hold"),
        ({"flight.u": "800", "T_wall": "300"}, "Equilibrium holds: right behind"),
        ({"flight.u": "2000", "T_wall": "1000"}, "Equilibrium does not hold"),
    ],
)
def test_heating_gives_a_verdict_and_keeps_its_plot(client, change, verdict):
    answer = ask(client, "stagnation", NOSE | change)
    assert verdict in answer["conclusion"]
    assert None not in rows_of(answer["blocks"][0])["Da"]
    chart = titled(answer, "Heat flux")
    assert chart["curves"][0]["x"][0] < chart["marks"][0]["x"] < chart["curves"][0]["x"][-1]


@pytest.mark.parametrize("of_ratio", ["1.2", "6", "20"])
def test_a_rocket_marks_its_best_mixture_wherever_it_starts(client, of_ratio):
    answer = ask(client, "rocket", ROCKET | {"of_ratio": of_ratio})
    ratios = np.arange(3, 7, 0.01)
    gas = at.Gas(fuel="H2(L)", oxidizer="O2(L)")
    impulse = at.rocket(gas, p=7e6, area_ratio=40, of_ratio=ratios).isp_vacuum_seconds
    chart = titled(answer, "Specific impulse")
    (best,) = chart["marks"]
    assert best["x"] == pytest.approx(ratios[impulse.argmax()], abs=0.015)
    assert chart["curves"][0]["x"][0] < best["x"] < chart["curves"][0]["x"][-1]
    assert f"with {impulse.max():.1f} s" in answer["conclusion"]


def test_a_warning_says_which_curve_it_is_about(client):
    solid = {"fuel": "Al(cr)", "oxidizer": "AP", "of_ratio": "4", "condensed": True}
    doubts = ask(client, "rocket", ROCKET | solid | {"area_ratio": "10"})["doubts"]
    about = [doubt["about"] for doubt in doubts if doubt["kind"] == "supercooled"]
    assert about == ["the curve frozen from the throat"]


def test_every_setting_that_a_warning_can_name_has_a_control(client):
    page = client.get("/").text
    named = set()
    for path in (ROOT / "airtables").rglob("*.py"):
        if path.parent.name != "_ablation":  # it has no view
            named |= set(re.findall(r'Setting\("(\w+)"', path.read_text(encoding="utf-8")))
    named.remove("p_exit")  # only a subsonic nozzle names it, and the page has none
    assert named <= CONTROLS.keys()
    for name in CONTROLS:
        assert re.search(rf'name="(gas\.|flight\.)?{name}"', page), name


def test_your_own_data_are_used_and_saved(client):
    request = STATE | {"gas.kind": "mixture", "gas.mixture": "N2", "gas.species": "N2 N"}
    own = request | {"gas.data": (DATA / "nitrogen.toml").read_text()}
    expected = at.Gas(mixture="N2", species="N2 N", data=DATA / "nitrogen.toml")
    enthalpies = [
        rows_of(ask(client, "state", form)["blocks"][0])["h"][0] for form in (request, own)
    ]
    assert enthalpies[0] != enthalpies[1] == expected.equilibrate(p=ATM, T=5000).h
    assert tomllib.loads(ask(client, "configuration", own)["text"])["gas"]["data"] == tomllib.loads(
        own["gas.data"]
    )


def test_a_flame_destroys_the_exergy_that_gouy_and_stodola_say(client):
    cold = METHANE | {"pair": "p T", "first": "1 bar", "second": "298.15"}
    other_zero = cold | {"gas.energy_zero": "298K", "second": "500"}
    kept = [
        cold | {"kept": "frozen"},
        cold | {"kept": "flame"},
        other_zero | {"kept": "equilibrium"},
    ]
    answer = ask(client, "compare", DEAD | {"kept": kept})
    states, steps = map(rows_of, answer["blocks"])
    assert names_after(answer)["w3"] == pytest.approx(steps["w"][1])
    assert states["Tflame"][0] == states["T"][1] == pytest.approx(2224, abs=1)
    assert steps["w"][0] == 0
    assert steps["Δψ"][0] == pytest.approx(-298.15 * steps["sgen"][0])
    gas = at.Gas(fuel="CH4", oxidizer="O2:1, N2:3.76", phi=1)
    heat = gas.equilibrate(p=1e5, T=500).h - gas.frozen(p=1e5, T=298.15).h
    assert steps["q"][1] == pytest.approx(heat)
    assert steps["sgen,q"][1] == pytest.approx(steps["sgen"][1] - heat / 2000)


def test_states_of_different_mixtures_have_no_difference(client):
    kept = [STATE | preset_form(name) | {"kept": "equilibrium"} for name in ("air11", "co2")]
    answer = ask(client, "compare", DEAD | {"kept": kept})
    assert all(values == [None] for values in rows_of(answer["blocks"][1]).values())
    assert "their mixtures differ" in answer["doubts"][-1]["text"]


def test_steam_is_kept_though_its_dead_state_is_liquid(client):
    kept = [STATE | WATER | {"second": "800", "kept": "equilibrium"}]
    answer = ask(client, "compare", DEAD | {"kept": kept})
    rows = rows_of(answer["blocks"][0])
    assert (rows["T"], rows["ψ"]) == ([800], [None])
    assert "dead state" in answer["doubts"][-1]["about"]


def test_a_warning_reaches_the_page_with_its_remedy(client):
    hot = ask(client, "state", STATE | {"gas.preset": "air5", "second": "12000"})["doubts"][-1]
    assert hot["text"].endswith("ions are missing: use the preset air")
    assert hot["remedies"] == [{"field": "preset", "value": "air", "text": "Use the preset air"}]


@pytest.mark.parametrize(
    ("reaction", "low", "high"),
    [("H2 = 2H", 200, 2000), ("CH4+2O2=CO2+2H2O", 200, 2000), ("H2O(L) = H2O", 273.15, 600)],
)
def test_a_reaction_is_flagged_beyond_its_data(client, reaction, low, high):
    request = {"from": "100", "to": "2000", "reaction": reaction, "p_ref": "1"}
    answer = ask(client, "reaction", request)
    curve = answer["blocks"][0]["curves"][0]
    assert curve["status"] == [int(not low <= T <= high) for T in curve["x"]]
    assert "extrapolated" in answer["doubts"][0]["text"]


def test_a_map_names_its_mixture_and_an_unknown_model_error(tmp_path):
    gas = at.Gas("co2", admixture="N2", mixture_fraction=0)
    grid = {"p": [1e5, 1e6, 1e7, 2e7], "T": [250, 300, 400, 900], "mixture_fraction": [0, 1]}
    gas.table(**grid, fields="rho").to_netcdf(tmp_path / "co2.nc")
    client = create_app({"co2": at.open_table(tmp_path / "co2.nc")}).test_client()
    answer = ask(client, "map", {"table": "co2", "blend": "0.0"})
    (block,) = answer["blocks"]
    assert block["model_error"][2][0] is None  # liquid CO2
    assert block["fixed"] == [["mixture_fraction", 0]]
    assert "unknown" in answer["doubts"][-1]["text"]


def test_peaks_are_named_for_their_process(client):
    humid = {"gas.kind": "mixture", "gas.mixture": "air:0.99, H2O:0.01"}
    marks = titled(ask(client, "sound", SOUND | humid), "Absorption")["marks"]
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
        ("state", {"gas.species": "N2 Qx"}, "gas.species", "Qx"),
        ("state", {"gas.kind": "mixture", "gas.mixture": "N2:-1"}, "gas.mixture", "-1"),
        ("state", METHANE | {"gas.oxidizer": "nothing"}, "gas.oxidizer", "nothing"),
        ("state", METHANE | {"gas.phi": "0"}, "gas.phi", "positive"),
        ("state", {"gas.preset": FIXTURE}, "gas.preset", "choose from"),
        ("state", {"gas.data": "a = "}, "gas.data", "not TOML"),
        ("state", {"gas.data": "a = 1979-05-27"}, "gas.data", "text and finite numbers"),
        ("state", {"gas.data": "colour = 1"}, "gas.data", "colour"),
        ("sweep", {"to": "100"}, "to", "below the start"),
        ("sweep", {"against": "phi"}, "against", "choose a fuel"),
        ("sound", {"humidity": "120"}, "humidity", "0 to 100%"),
        ("sound", {"humidity": "50"}, "T", "373.15"),
        ("sound", METHANE | {"humidity": "50"}, "humidity", "a preset or a mixture"),
        ("shock", {"flight.mach": "0.5"}, "flight.mach", "subsonic"),
        ("shock", {"wave": "oblique", "deflection": "80"}, "deflection", "largest"),
        ("shock", {"wave": "cone", "half_angle": "85"}, "half_angle", "largest"),
        ("shock", flight_form(altitude="99 km") | {"flight.u": "4000"}, "flight.altitude", "86000"),
        ("shock", TUBE | {"driver": "Qx"}, "driver", "Qx"),
        ("shock", TUBE | {"T_driver": "1"}, "T_driver", "10"),
        ("shock", TUBE | {"flight.T": "1"}, "flight.T", "10"),
        ("stagnation", {"T_wall": "9000"}, "T_wall", "wall"),
        ("nozzle", {"area_ratio": "0.5"}, "area_ratio", "1"),
        ("nozzle", KINETIC | {"half_angle": "95"}, "half_angle", "90"),
        ("rocket", {"species": "Qx"}, "species", "Qx"),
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
    answer = ask(client, "state", STATE | {"gas.data": str(DATA / "nitrogen.toml")}, 422)
    assert "not TOML" in answer["error"]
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
    assert client.post("/api/state", json=STATE | AIR, headers=headers).status_code == 403


@pytest.mark.parametrize(
    ("body", "kind", "status"),
    [
        ("[" * 30_000 + "]" * 30_000, "application/json", 400),
        (" " * 500_000, "application/json", 413),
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
        {"gas.eos": "real"},
        {
            "gas.kind": "mixture",
            "gas.mixture": "N2:3,\tO2:1",
            "gas.by_mass": True,
            "gas.ions": True,
        },
        WATER,
    ],
)
def test_the_saved_configuration_builds_the_same_gas(client, tmp_path, gas):
    text = ask(client, "configuration", gas)["text"]
    names = names_after(ask(client, "state", STATE | gas))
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
