"""Every result says why to doubt it."""

import dataclasses
import pickle
import typing

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support import ATM, DATA, ROOT, output_of, preset, run_cli

import airtables as at
from airtables._caveat import Kind

SOLID_ROCKET = "AP:70,AL(cr):16,RP-1:14"


def kinds(result):
    return [warning.kind for warning in result.warnings]


def test_every_kind_is_explained_in_the_manual():
    page = (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8")
    assert [kind for kind in typing.get_args(Kind) if f"| `{kind}` |" not in page] == []


def test_right_results_are_silent(caplog):
    air, flight = at.Gas("air"), {"u": 5000, "altitude": "40 km"}
    results = [
        at.normal_shock(air, **flight),
        at.reflected_shock(air, u=3000, p=1e4, T=300),
        at.oblique_shock(air, deflection=20, **flight),
        at.relaxation(air, **flight),
        at.stagnation_point(air, radius=1, **flight),
        at.nozzle(air, p=5e7, T=6000, area_ratio=100),
        at.compress(air, p=1e5, T=300, p_out=1e6, stages=2),
        at.rocket(at.Gas(fuel="LH2", oxidizer="LOX"), p=7e6, of_ratio=6, area_ratio=40),
        at.detonation(at.Gas(fuel="H2", oxidizer="air", phi=1), altitude=0),
        at.burn(at.Gas(fuel="CH4", oxidizer="air"), phi=1),
        air.spectrum(1e3, p=ATM, T=293),
        air.equilibrate(p=ATM, T=6000),
    ]
    assert [result.warnings for result in results] == [()] * len(results)
    assert not caplog.text


def test_an_aluminised_rocket_is_told_of_its_alumina_once(caplog):
    gas = at.Gas(mixture_by_mass=SOLID_ROCKET)
    first = at.rocket(gas, p=7e6, area_ratio=10)
    assert "condensed phases are missing (AL2O3" in caplog.text
    assert first.warnings[0].endswith("use condensed=True")
    caplog.clear()
    again = at.rocket(gas, p=7e6, area_ratio=10)
    assert not caplog.text
    assert again.warnings == first.warnings
    mended = at.rocket(at.Gas(mixture_by_mass=SOLID_ROCKET, condensed=True), p=7e6, area_ratio=10)
    assert_allclose(mended.chamber.T, 3211, atol=1)
    assert "model_error" not in kinds(mended)


def test_a_command_names_its_own_options_and_says_it_once():
    done = run_cli("rocket", SOLID_ROCKET, "--by-mass", "--p", 7e6, "--area-ratio", 10)
    assert (done.stdout + done.stderr).count("condensed phases are missing") == 1
    assert "use --condensed" in done.stdout


def test_a_warning_is_text_that_pickles_and_can_be_spelled_otherwise():
    (warning,) = preset("air5").equilibrate(p=1e5, T=12000, fields="rho").warnings
    copy = pickle.loads(pickle.dumps(warning))
    assert isinstance(warning, str)
    assert (copy, copy.kind) == (warning, "model_error")
    assert copy.spelled(lambda name, value: f"<{name} {value}>").endswith("use <preset air>")


def test_reading_warnings_changes_no_result():
    state = preset("air5").equilibrate(p=1e5, T=12000)
    before = state.fields
    assert kinds(state) == ["model_error"]
    assert state.fields == before


def test_a_state_without_p_and_T_is_judged_too():
    gas = preset("air5")
    whole = gas.equilibrate(rho=0.01, e=6e7)
    assert gas.equilibrate(rho=0.01, e=6e7, fields="a_eq").warnings == whole.warnings != ()


def test_a_look_up_is_judged_by_its_flags_and_its_gas():
    table = at.open_table(preset("air5").table(p=[1e4, 1e5], T=[3000, 4000, 12000]))
    assert table(p=5e4, T=3500, fields="rho").warnings == ()
    assert kinds(table(p=5e4, T=12000, fields=["rho", "drho/dT"])) == ["model_error"]
    beyond = table(p=[5e4, np.nan, 5e4], T=[2000, 3500, 1], outside="nan")
    assert kinds(beyond) == ["outside_table"]
    mixed = at.open_table(DATA / "format3_pT.nc")(p=1e5, T=2000, mixture_fraction=[0.2, 0.5])
    assert pickle.loads(pickle.dumps(mixed)).warnings == ()


def test_printing_a_lazy_state_computes_nothing():
    T = xr.DataArray([12000.0, 13000.0], dims="x").chunk()
    state = preset("air5").equilibrate(p=1e5, T=T)
    assert "warning" not in repr(state)
    assert kinds(state) == ["model_error"]


def test_a_relaxation_has_the_flags_of_its_shock():
    found = at.relaxation(preset("mars"), u=7188, p=85200, T=169, temperatures=1)
    assert found.shock.downstream.status & 4
    assert "outside_model" in kinds(found)


def test_a_relaxation_can_still_be_made_with_warnings_of_its_own():
    found = at.relaxation(preset("air5"), u=4000, p=100, T=250)
    assert dataclasses.replace(found, warnings=("mine",)).warnings == ("mine",)


def test_a_long_trajectory_is_checked_for_equilibrium_at_its_thinnest_layers():
    flight = {"u": 5000, "radius": 1.0, "T_wall": 1000}
    low = at.stagnation_point(preset("air5"), altitude=np.linspace(3e4, 3.5e4, 20), **flight)
    high = at.stagnation_point(preset("air5"), altitude=np.linspace(3e4, 6e4, 20), **flight)
    assert low.warnings == ()
    assert kinds(high) == ["not_in_equilibrium"]
    assert f"is {high.damkohler.min():.2g}," in high.warnings[0]


def test_the_check_for_equilibrium_can_be_left_out_or_fail():
    flight = {"u": 3000, "p": 1000, "T": 250, "radius": 0.1}
    assert "equilibrium_unknown" in kinds(at.stagnation_point(preset("argon"), **flight))
    unchecked = at.stagnation_point(preset("air5"), damkohler=False, **flight)
    assert (unchecked.warnings, "damkohler" in unchecked.figures) == ((), False)


@pytest.mark.parametrize(("shape", "a", "b"), [("sphere", 0.143, 3.24), ("cylinder", 0.386, 4.67)])
def test_a_weak_shock_is_warned_of_before_the_standoff_is_far_from_billigs(shape, a, b):
    for mach in np.linspace(1.5, 3.25, 8):  # his are for a perfect gas
        found = at.stagnation_point(
            preset("air5"), mach=mach, p=1e4, T=220, radius=1, T_wall=220, shape=shape
        )
        shortfall = 1 - found.standoff / (a * np.exp(b / mach**2))
        assert shortfall < 0.06 if "weak_shock" not in kinds(found) else shortfall > 0.04


def test_an_altitude_is_earths():
    assert "earth_atmosphere" in kinds(at.nozzle(preset("mars"), altitude=0, mach=0.5))
    sides = {"left": {"p": 1e5, "T": 300}, "right": {"altitude": 1e4}}
    assert "earth_atmosphere" in kinds(at.riemann(preset("argon"), **sides))
    assert "--altitude gives" in output_of("shock", "mars", "--u", 5500, "--altitude", "43 km")


def test_a_metastable_mixture_is_called_that():
    (warning,) = at.Gas(mixture="NO", species=["NO"]).equilibrate(p=1e5, T=295).warnings
    assert warning.kind == "metastable"
    assert "turn into N2, O2" in warning
    dissociating = at.Gas(mixture="N2", species=["N2"]).equilibrate(p=1e5, T=8000)
    assert kinds(dissociating) == ["model_error"]


def test_a_plasma_is_told_what_its_data_lack():
    gas = at.Gas(mixture="SF6", thermo="plasma", ions=True, eos="real")
    found = {one.kind: one for one in gas.equilibrate(p=1e5, T=18000).warnings}
    assert "charge exchange of F+" in found["incomplete_plasma"]
    assert "second ions that F+, S+" in found["incomplete_plasma"]
    assert preset("air").equilibrate(p=1e5, T=18000).warnings == ()


def test_the_spectrum_of_a_burnt_mixture_points_to_the_unburnt_one():
    gas = at.Gas(fuel="CH4", oxidizer="air", phi=1)
    found = {one.kind: one for one in gas.spectrum(1e3, p=1e5, T=295).warnings}
    assert found["reacted"].endswith("use frozen=True")
    unburnt = gas.spectrum(1e-3, p=1e5, T=295, frozen=True)
    assert "reacted" not in kinds(unburnt)
    assert_allclose(unburnt.a_phase, gas.frozen(p=1e5, T=295).a_frozen, rtol=1e-6)
    assert "CH4" in gas.vibrational_times(p=1e5, T=295, frozen=True)


def test_a_spectrum_says_where_the_continuum_ends_and_gives_decibels():
    assert kinds(preset("air").spectrum([1e3, 1e9], p=ATM, T=293)) == ["no_continuum"]
    humid = at.Gas("air", mixture=at.humid_air(0.5, T=293.15)).spectrum(1e3, p=ATM, T=293.15)
    assert_allclose(humid.attenuation, 4.66e-3, rtol=0.06)  # ISO 9613-1


def test_ablation_is_checked_for_missing_vapours(caplog):
    gas = at.Gas("co2", condensed=True)
    (warning,) = at.ablation(gas, p=ATM, T=3900).warnings
    assert "lacks C3" in warning
    assert_allclose(float(warning.split("Bc would be ")[1].split(",")[0]), 3.03, rtol=5e-3)
    table = at.ablation_table(gas, p=ATM, T=np.linspace(1000, 3900, 30))
    assert table.attrs["warnings"] == warning == caplog.messages[-1]


def test_the_gas_at_a_wall_can_be_judged_by_its_gas():
    gas = at.Gas("air5", admixture="CH4", condensed=["C(gr)"])
    found = at.ablation(gas, p=ATM, T=3000, Bg=0.5)
    assert gas.warnings(found.state, "h") == list(found.warnings) == []


@pytest.mark.parametrize(
    ("solve", "argument"),
    [
        (
            lambda: at.rocket(
                at.Gas(fuel="RP-1", oxidizer="LOX"), of_ratio=2.7, p=7e6, area_ratio=40, T=400
            ),
            "T",
        ),
        (lambda: at.burn(at.Gas(fuel="RP-1", oxidizer="air", phi=1), T={"RP-1": 305}), "T"),
        (lambda: at.burn(at.Gas(mixture="H2:2,O2:1"), constant="v", rho=1, p=1e6), "p"),
        (
            lambda: at.oblique_shock(preset("air5"), mach=3, p=1e3, T=300, angle=40, strong=True),
            "strong",
        ),
        (
            lambda: at.nozzle(preset("air5"), p=1e5, T=900, mach=2, frozen=True, freeze="throat"),
            "freeze",
        ),
    ],
)
def test_an_argument_that_changes_nothing_is_said_to_be_unused(solve, argument, caplog):
    (warning,) = solve().warnings
    assert warning.kind == "unused_input"
    assert warning.startswith(f"`{argument}` is not used")
    assert warning in caplog.text


def test_swapped_propellants_are_noticed():
    found = at.rocket(at.Gas(fuel="LOX", oxidizer="RP-1"), of_ratio=2.7, p=7e6, area_ratio=40)
    assert found.warnings[0].endswith("swap the two")
