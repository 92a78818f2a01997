"""Composition as a variable of the state."""

import functools
import pickle

import numpy as np
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from peers import cantera_copy
from random_mixtures import survey
from support import preset, write

import airtables as at

FRACTIONS = np.array([0, 1e-30, 1e-6, 0.02, 0.0551, 0.3, 0.999, 1])
FIELDS = ["p", "T", "rho", "e", "h", "s", "Z", "a_eq", "a_frozen", "a_inf", "cp_eq", "X", "Y"]
FLAME = "CH4 O2 N2 Ar CO2 CO H2O H2 OH H O NO N C C2H2,acetylene HCN NH3"
KINDS = {
    "ideal": {"preset": "air11", "admixture": "He"},
    "real": {"preset": "air", "admixture": "He:1, H2:1"},
    "flame": {"fuel": "CH4", "oxidizer": "air", "species": FLAME, "energy_zero": "298K"},
    "sooty": {"fuel": "CH4", "oxidizer": "air", "species": f"{FLAME} C(gr) H2O(L)"},
}


def one_by_one(arguments, key, values):
    return [at.Gas(**arguments, **{key: value}) for value in values]


def assert_same(sweep, points, fields):
    for name in fields:
        expected = np.array([one[name] for one in points])
        size = 1e-8 * abs(expected).max() if name in ("e", "h") else 1e-90
        assert_allclose(sweep[name], expected, rtol=1e-8, atol=size, err_msg=name)


@pytest.mark.parametrize("kind", KINDS)
def test_a_sweep_equals_one_gas_for_each_point(kind):
    gas, gases = at.Gas(**KINDS[kind]), one_by_one(KINDS[kind], "mixture_fraction", FRACTIONS)
    for pair in {"p": 1e7, "T": 400.0}, {"p": 1e5, "T": 3000.0}, {"rho": 0.1, "e": 6e6}:
        sweep = gas.equilibrate(**pair, mixture_fraction=FRACTIONS)
        points = [one.equilibrate(**pair) for one in gases]
        assert_same(sweep, points, [*FIELDS, "mixture_fraction", "condensed_fraction", "status"])
    for name in "mu", "k_eq", "model_error":
        assert_allclose(
            sweep[name], [one[name] for one in points], 1e-8, 1e-8 * (name == "model_error")
        )
    assert not sweep.X[0, [one.startswith("H") for one in gas.species]].any()
    unreacted = gas.frozen(p=1e7, T=400, mixture_fraction=FRACTIONS)
    assert_same(unreacted, [one.frozen(p=1e7, T=400) for one in gases], [*FIELDS[:-2], "mu"])


@pytest.mark.parametrize("eos", ["ideal", "real"])
@pytest.mark.parametrize(("key", "fuel"), [("phi", "CH4"), ("of_ratio", "CH4"), ("phi", "RP-1")])
def test_flames(key, fuel, eos):
    arguments = KINDS["flame"] | {"fuel": fuel, "eos": eos, "energy_zero": "298K"}
    values = [0.0, 0.5, 1.0, 2.0, 2.8]
    sweep = at.burn(at.Gas(**arguments), p=2e6, **{key: values})
    assert_same(sweep, [at.burn(one, p=2e6) for one in one_by_one(arguments, key, values)], FIELDS)


def test_spectra():
    fractions, sound = [0, 0.1, 1], {"frequency": [1e3, 1e6], "p": 1e5, "T": 4000}
    sweep = at.Gas(**KINDS["ideal"]).spectrum(**sound, mixture_fraction=fractions)
    points = [
        one.spectrum(**sound) for one in one_by_one(KINDS["ideal"], "mixture_fraction", fractions)
    ]
    for name in "a_phase", "absorption", "absorption_total":
        expected = [getattr(one, name) for one in points]
        assert_allclose(getattr(sweep, name), expected, rtol=1e-8, atol=1e-12)


FLOWS = {
    "reflected": lambda gas, **mix: at.reflected_shock(gas, mach=8, p=1e3, T=300, **mix).state,
    "oblique": lambda gas, **mix: (
        at.oblique_shock(gas, mach=9, deflection=20, p=1e3, T=300, **mix).downstream
    ),
    "nozzle": lambda gas, **mix: at.nozzle(gas, p=1e7, T=6000, area_ratio=9, **mix).exit,
    "held": lambda gas, **mix: at.nozzle(gas, p=1e7, T=6000, mach=3, freeze="throat", **mix).exit,
    "frozen": lambda gas, **mix: at.nozzle(gas, p=1e7, T=3000, mach=3, frozen=True, **mix).exit,
    "stages": lambda gas, **mix: at.compress(gas, p=1e5, T=2500, p_out=2e6, stages=3, **mix).outlet,
}


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("kind", ["ideal", "real"])
def test_flows(flow, kind):
    arguments, fractions = KINDS[kind] | {"admixture": "He"}, [0, 0.3, 1]
    gas, solve = at.Gas(**arguments), FLOWS[flow]
    points = [solve(one) for one in one_by_one(arguments, "mixture_fraction", fractions)]
    sweep = solve(gas, mixture_fraction=fractions)
    assert_same(sweep, points, ["p", "T", "h", "Z", "mu", "mixture_fraction"])
    assert_allclose(solve(gas, mixture_fraction=0.3).T, points[1].T, rtol=1e-8)
    assert not gas.warnings(sweep, "T")


def test_detonations():
    arguments, phi = {"fuel": "H2", "oxidizer": "O2"}, [0.5, 1, 2]
    speeds = [at.detonation(one, p=1e5, T=300).u1 for one in one_by_one(arguments, "phi", phi)]
    assert_allclose(at.detonation(at.Gas(**arguments), p=1e5, T=300, phi=phi).u1, speeds, 1e-8)


@pytest.mark.parametrize("key", ["mixture", "mixture_by_mass"])
def test_free_mixtures_match_cantera(key):
    gas, rng = at.Gas(**KINDS["flame"], phi=1), np.random.default_rng(0)
    peer, names = cantera_copy(gas), ["CH4", "O2", "N2", "H2O", "Ar", "NO"]
    amounts = rng.random((6, 30)) * (rng.random((6, 30)) > 0.3)
    amounts[1] += 0.5
    T = rng.uniform(1500, 4000, 30)
    found = gas.equilibrate(p=1e5, T=T, **{key: dict(zip(names, amounts, strict=True))})
    for k in range(30):
        setattr(
            peer,
            "TPX" if key == "mixture" else "TPY",
            (T[k], 1e5, dict(zip(names, amounts[:, k], strict=True))),
        )
        peer.equilibrate("TP")
        assert_allclose(found.X[k], peer.X, rtol=1e-3 if key != "mixture" else 1e-6, atol=1e-12)


def test_a_solved_composition_is_a_mixture_again():
    gas = at.Gas("air11", energy_zero="298K")
    T = xr.DataArray([300.0, 6000, 15000], dims="cell")
    hot = gas.equilibrate(p=1e4, T=T)
    for given in {"mixture": hot.X}, {"mixture_by_mass": hot.Y}, {"mixture": hot.X.values}:
        assert_allclose(gas.equilibrate(rho=hot.rho, e=hot.e, **given).T, T, rtol=1e-9)
        held = gas.frozen(rho=hot.rho, e=hot.e, **given)
        assert_allclose([held.T, held.s, held.a_eq], [T, hot.s, hot.a_frozen], rtol=1e-9)


def test_each_state_counts_its_energy_from_its_own_mixture():
    found = preset("air8").frozen(p=1e5, T=300, mixture={"N2": [1, 0], "o": [0, 1]})
    assert found.species == ("N2", "O")
    assert_allclose(found.e / (found.p / found.rho), [2.5, 1.5], rtol=0.2)


def test_labels_align_and_stay_lazy():
    gas = at.Gas(**KINDS["ideal"])
    f, T = xr.DataArray([0, 0.5], dims="x"), xr.DataArray([300.0, 3000, 9000], dims="y")
    plain = gas.equilibrate(p=1e5, T=T.values[:, None], mixture_fraction=f.values)
    lazy = gas.equilibrate(p=1e5, T=T.chunk(), mixture_fraction=f.chunk(1))
    assert lazy.rho.chunks
    assert_allclose(lazy.mu.transpose("y", "x"), plain.mu)
    assert set(gas.equilibrate(p=1e5, T=T, mixture={"He": f, "N2": 1}).to_xarray().dims) == {
        "x",
        "y",
        "species",
    }
    assert_allclose(pickle.loads(pickle.dumps(plain)).k_eq, plain.k_eq)


def test_a_call_overrides_the_gas_and_no_fuel_is_said(caplog):
    lean, free = (at.Gas(fuel="H2", oxidizer="O2", phi=phi) for phi in (0.5, None))
    assert_allclose(at.burn(lean, phi=1).T, at.burn(free, of_ratio=31.9988 / 4.03176).T, rtol=1e-9)
    assert not caplog.text
    assert at.burn(free).mixture_fraction == 0
    assert "no fuel is burnt" in caplog.text


def test_warnings_judge_each_state_by_its_own_mixture():
    gas = at.Gas(**KINDS["flame"])
    assert not gas.warnings(at.burn(gas, phi=[0.5, 1]), "T")
    (line,) = gas.warnings(gas.equilibrate(p=1e5, T=1200, phi=[1, 6], fields="rho"))
    assert "C(gr)" in line


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"mixture": {"N2": [1, -1, -2]}}, "amount of N2 must be .* got -1 at index 1"),
        ({"mixture": {"N2": [[1, 1], [0, 0]], "O": 0}}, r"index \(1, 0\): mixture: .* all zero"),
        ({"mixture": {"N2": 1, "Xe": 1}}, "mixture: unknown species 'Xe'"),
        ({"mixture": {"N2": 1, "No": 1, "NO": 1}}, "listed twice"),
        ({"mixture": {"N2": 1, "N+": [0, 0, 0.1]}}, "index 2: mixture: it must be neutral"),
        ({"mixture": [1, 2]}, "last axis"),
        ({"mixture": {}}, "expected amounts"),
        ({"mixture": "N2", "mixture_fraction": 0}, "in one way"),
        ({"mixture_fraction": [0, 1.5]}, "from 0 to 1; got 1.5 at index 1"),
        ({"of_ratio": np.nan}, "finite"),
        ({"phi": 1}, "nothing to burn"),
        ({"mixture_fracton": 1}, "did you mean 'mixture_fraction'"),
    ],
)
def test_refusals_name_the_first_such_state(given, message):
    gas = at.Gas(**KINDS["ideal"])
    for solve in gas.equilibrate, gas.frozen, lambda **state: at.nozzle(gas, mach=2, **state):
        with pytest.raises(at.InputError, match=message):
            solve(p=1e5, T=3000, **given)


def test_a_mixture_that_the_species_cannot_hold_is_refused():
    lean = at.Gas(fuel="CH4", oxidizer="O2", species="CO2 H2O O2")
    assert_allclose(at.burn(lean, phi=[0.5, 1])["X:O2"], [0.4, 0], atol=1e-14)
    with pytest.raises(at.InputError, match="index 1: no mix of the listed species"):
        at.burn(lean, phi=[0.5, 1.2])
    tied = at.Gas(fuel="H2", oxidizer="O2", phi=1, species="H2O")
    with pytest.raises(at.InputError, match="index 1: no mix of the listed species"):
        tied.equilibrate(p=1e5, T=1000, phi=[1, 0.9])
    with pytest.raises(at.InputError, match="index 1: the mixture holds no gas"):
        at.Gas("air5", admixture="H2O(L)").frozen(rho=1, T=300, mixture_fraction=[0.5, 1])
    with pytest.raises(at.InputError, match="phi: make the gas with `fuel`"):
        at.burn(preset("air5"), phi=1)


def test_humid_air():
    T = np.array([233.15, 273.16, 293.15, 320, 373.15])
    water = at.humid_air(0.5, T=T)["H2O"] * 101325
    assert_allclose(water, 0.5 * PropsSI("P", "T", T, "Q", 0, "Water"), rtol=0.02)
    assert_allclose(water[1:4], 0.5 * PropsSI("P", "T", T[1:4], "Q", 0, "Water"), rtol=0.005)
    mixture = at.humid_air("50 %", p="1 atm", T="20 degC")
    assert at.Gas("air", mixture=mixture).mixture == pytest.approx(mixture)
    for wrong, message in (
        ({"relative_humidity": 50}, "from 0 to 1"),
        ({"relative_humidity": 1, "p": 100}, "partial"),
    ):
        with pytest.raises(at.InputError, match=message):
            at.humid_air(**wrong)


def test_inline_data(tmp_path):
    record = {"model": "reactant", "elements": {"C": 7, "H": 10}, "enthalpy": "-50 kJ/mol"}
    text = '[species.binder]\nmodel = "reactant"\nelements = { C = 7, H = 10 }\nenthalpy = -50e3'
    inline, filed = (
        at.burn(at.Gas(fuel="binder", oxidizer="O2", of_ratio=2, data=data)).T
        for data in ({"species": {"binder": record}}, write(tmp_path, text, "own.toml"))
    )
    assert inline == filed
    with pytest.raises(at.InputError, match=r"inline data: species\.binder\.enthalpy"):
        at.Gas(mixture="binder", data={"species": {"binder": record | {"enthalpy": "3 m"}}})


def test_random_compositions_converge():
    for found in survey(20_000).values():
        assert found["balance"] < 1e-12
        assert found["round trip"] < 1e-6  # the jump between two of NASA's fits


@pytest.mark.parametrize("kind", ["flame", "sooty"])
def test_a_dense_sweep_does_not_depend_on_its_order(kind):
    gas, phi = at.Gas(**KINDS[kind]), np.linspace(0, 4, 2001)
    order = np.random.default_rng(0).permutation(len(phi))
    for solve in functools.partial(at.burn, gas), functools.partial(gas.equilibrate, p=1e5, T=320):
        in_order, shuffled = solve(phi=phi), solve(phi=phi[order])
        for name in "T", "h", "a_eq", "X":
            assert_allclose(
                in_order[name][order],
                shuffled[name],
                rtol=1e-8,
                atol=1e-200 if name == "X" else 1e-6,
            )


@pytest.mark.parametrize("electrons", [0.09999, 0.10001])
def test_a_charge_left_by_rounding_is_taken_off_the_sign_in_excess(electrons):
    state = preset("air11").frozen(p=1e5, T=8000, mixture={"N2": 1, "N+": 0.1, "e-": electrons})
    scarcer = min(0.1, electrons)
    assert_allclose([state["X:N+"], state["X:e-"]], scarcer / (1 + 2 * scarcer), rtol=1e-12)
