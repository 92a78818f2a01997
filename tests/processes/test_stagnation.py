"""The stagnation point, beside exact solutions, an independent one, and measurements."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support import preset, reference
from validation.entry import beside_rose_and_stark

import airtables as at
from airtables._stagnation.boundary_layer import solve_layer

FLIGHT = {"u": 6000, "altitude": "50 km", "radius": 1}


@pytest.mark.parametrize(("j", "heat", "shear"), [(0, 0.708380, 1.232588), (1, 0.672133, 0.927680)])
def test_constant_properties(j, heat, shear):
    """The shears are those of Falkner and Skan's flows with beta = 1 and 1/2."""
    one = np.ones(2)
    found = solve_layer(np.array([0.0, 1.0]), one, 0.7 * one, one, j)
    assert_allclose([found.heat, found.shear], [heat, shear], rtol=1e-5)


def test_rose_and_stark_within_8_per_cent_on_average():
    rows, q = beside_rose_and_stark()
    assert abs(np.mean(rows.q_measured / q) - 1) < 0.08


@pytest.mark.parametrize("shape", ["sphere", "cylinder"])
def test_an_independent_solution(shape):
    rows = reference("heating.csv")
    given = {name: rows[name].to_numpy() for name in ("u", "radius", "T_wall")}
    ahead = {"p": rows.p_inf.to_numpy(), "T": rows.T_inf.to_numpy()}
    nose = at.stagnation_point(preset("air5"), **given, **ahead, shape=shape, damkohler=False)
    assert_allclose(nose.shock.stagnation.p, rows.p_e, rtol=1e-6)
    assert_allclose(nose.heat_flux, rows[f"q_{shape}"], rtol=5e-5)
    assert_allclose(nose.thickness, rows[f"thickness_{shape}"], rtol=6e-3)  # on its coarser mesh


def test_scaling_with_the_radius_and_labels():
    radius = xr.DataArray([0.01, 1.0], dims="nose")
    found = at.stagnation_point(preset("air5"), **FLIGHT | {"radius": radius})
    assert found.heat_flux.dims == found.damkohler.dims == ("nose",)
    assert_allclose(found.heat_flux[0] / found.heat_flux[1], 10)
    assert_allclose(found.standoff, 0.78 * radius * found.shock.u2 / found.shock.u1)
    length = at.relaxation(preset("air5"), u=6000, altitude="50 km").length
    assert_allclose(found.damkohler, found.standoff / length)


def test_a_cylinder_stands_off_as_billig_says_in_cold_air():
    nitrogen = at.Gas(mixture="N2", species="N2")
    found = at.stagnation_point(nitrogen, mach=8, p=1e3, T=50, radius=1, shape="cylinder")
    assert_allclose(found.standoff, 0.386 * np.exp(4.67 / 8**2), rtol=0.02)


def test_each_case_has_its_own_mixture():
    both = at.stagnation_point(
        preset("air5"), u=5000, p=100, T=250, radius=1, mixture={"N2": [1, 0.5], "O2": [0, 0.5]}
    )
    for k, mixture in enumerate(["N2", "N2:1, O2:1"]):
        one = at.stagnation_point(at.Gas("air5", mixture=mixture), u=5000, p=100, T=250, radius=1)
        assert_allclose(
            [both.heat_flux[k], both.damkohler[k]], [one.heat_flux, one.damkohler], 1e-4
        )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"altitude": "75 km", "radius": 0.01}, "too rarefied"),
        ({"u": 11000}, "radiation"),
        ({"u": 500, "altitude": 0}, "the shock is weak"),
        ({"T_wall": 100}, "part of the boundary layer lies outside"),
    ],
)
def test_warnings(changes, words, caplog):
    assert at.stagnation_point(preset("air11"), **FLIGHT).warnings == ()
    found = at.stagnation_point(preset("air11"), damkohler=False, **FLIGHT | changes)
    (line,) = found.warnings
    assert words in line
    assert line in caplog.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"T_wall": [300, 9000]}, "T_wall: 9000 K is not below"),
        ({"T_wall": -1}, "T_wall"),
        ({"u": 100}, "subsonic"),
        ({"radius": 0}, "radius must be positive"),
        ({"shape": "cone"}, "shape"),
        ({"Twall": 500}, "unknown argument 'Twall'"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(at.InputError, match=message):
        at.stagnation_point(preset("air5"), **FLIGHT | changes)


def test_heating_needs_no_rates_but_the_damkohler_number_does():
    found = at.stagnation_point(preset("argon"), **FLIGHT)
    assert found.heat_flux > 0
    with pytest.raises(at.InputError, match=r"Ar\+"):
        _ = found.damkohler


def test_no_cases_give_no_results():
    found = at.stagnation_point(preset("air5"), **FLIGHT | {"u": []})
    assert found.heat_flux.shape == found.damkohler.shape == (0,)


def test_one_impossible_point_is_named_or_left_blank():
    air, speeds = preset("air5"), {"u": [5000, 100, 1000, 4000], "T_wall": 1000}
    flight = {"altitude": 3e4, "radius": 1}
    with pytest.raises(at.InputError, match=r'at index 1: u: .* subsonic.*impossible="nan"'):
        at.stagnation_point(air, **flight | speeds)
    with pytest.raises(at.InputError, match=r'at index 1: T_wall: .*impossible="nan"'):
        at.stagnation_point(air, u=[5000, 1000], T_wall=1000, **flight)
    found = at.stagnation_point(air, impossible="nan", **flight | speeds)
    possible = at.stagnation_point(air, u=[5000, 4000], T_wall=1000, **flight)
    assert_allclose(found.heat_flux, np.insert(possible.heat_flux, 1, [np.nan] * 2), rtol=1e-9)
    for values in found.standoff, found.damkohler, found.shock.u2, found.shock.stagnation.mu:
        assert np.isnan(values).tolist() == [False, True, False, False]
    assert "in 2 of 4 cases" in next(one for one in found.warnings if one.kind == "no_result")
    assert np.isnan(at.stagnation_point(air, u=100, impossible="nan", **flight).heat_flux)
