"""Nozzles at finite rates, beside Cantera, nenzf1d, a measurement and their own two limits."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
import random_nozzles
from numpy.testing import assert_allclose
from peers import cantera_file
from support import element_counts, output_of, preset, reference, write

import airtables as at
from airtables import plots

RESERVOIR = {"p": 5e7, "T": 6400}
CONE = {"throat_radius": 0.015, "half_angle": 7, "area_ratio": 100}


def kinds(result):
    return {warning.kind for warning in result.warnings}


def rows_of(name):
    return pytest.mark.parametrize(
        "row", list(reference(name).itertuples()), ids=lambda row: row[0]
    )


@rows_of("kinetic-nozzle.csv")
def test_meets_cantera(row):
    source = (
        {"preset": "air5"} if row.mechanism == "park" else {"data": cantera_file(row.mechanism)}
    )
    gas = preset(mixture=row.mixture, energy_zero="298K", **source)
    shape = {name: getattr(row, name) for name in CONE}
    found = at.kinetic_nozzle(gas, p=row.p0, T=row.T0, **shape)
    for name in "x", "u", "T", "p", "rho":
        assert_allclose(getattr(found, name)[-1], getattr(row, name), rtol=1e-4, err_msg=name)
    figures = found.mach, found.isp_vacuum, found.start_area_ratio
    assert_allclose(figures, [row.mach_frozen, row.isp_vacuum, row.start_area_ratio], rtol=1e-4)
    Y = dict(zip(map(str.upper, gas.species), found.exit.Y, strict=True))
    for name, share in (entry.split(":") for entry in row.Y.split()):
        assert_allclose(Y[name], float(share), rtol=1e-3, err_msg=name)
    # Beside finite rates throughout, these are off by 2 to 4.5% in T, and by 0.1%.
    if row.p0 <= 2e6 or row.p0 in (7e6, 5e7):
        assert ("not_in_equilibrium" in kinds(found)) == (row.p0 <= 2e6)


@rows_of("nenzf1d.csv")
def test_meets_nenzf1d(row):
    x, diameter = (np.array(text.split(), float) for text in (row.contour_x, row.contour_diameter))
    places = np.append(x[x < row.x], row.x)
    contour = places, np.interp(places, x, diameter) ** 2
    park = {"pair_relaxation": {"NO": {"M": {"a": 49.5, "b": 0.042}}}}  # in cool NO too
    gas = at.Gas("air5", mixture=row.mixture, data=park)
    found = at.kinetic_nozzle(
        gas, p=row.p0, T=row.T0, contour=contour, temperatures=row.temperatures
    )
    Y_NO = found.exit.Y[gas.species.index("NO")]
    if row.temperatures == 2:  # an independent solver's, with Park's fast time for NO
        assert_allclose(
            [found.T[-1], found.Tv[-1], found.p[-1], Y_NO], [248.6, 738, 3148, 0.00851], 1e-3
        )
        assert "shared_vibration" in kinds(found)
        return
    assert_allclose(found.T[-1], row.T, rtol=0.012)
    assert_allclose(found.p[-1], row.p, rtol=0.028)
    assert_allclose(found.mach, row.mach, rtol=0.004)
    assert 0.92 < Y_NO / row.Y_NO < 0.98
    assert "frozen_vibration" in kinds(found)


def test_meets_the_measured_vibration_of_nitrogen():
    rows, x = reference("nozzle-east-nitrogen.csv").query("x > 0"), np.linspace(-0.01, 0.083, 373)
    contour = x, 1 + (x / 0.0254) ** 2
    gas = preset("air5", mixture="N2")
    found = at.kinetic_nozzle(gas, p=10.64e6, T=5728, contour=contour, temperatures=2)
    misses = np.interp(rows.x, found.x, found.Tv) / 5728 - rows.Tv_over_T0
    assert np.sqrt(np.mean(misses**2)) < 0.03
    assert "shared_vibration" not in kinds(found)


@pytest.mark.parametrize("name", ["air5", "air"])
@pytest.mark.parametrize("temperatures", [1, 2])
def test_a_huge_nozzle_is_in_equilibrium(name, temperatures):
    shape = CONE | {"throat_radius": 1e6}
    found = at.kinetic_nozzle(preset(name), temperatures=temperatures, **RESERVOIR | shape)
    limit = at.nozzle(preset(name), area_ratio=100, **RESERVOIR)
    ends = found.T[-1], found.Tv[-1], found.p[-1], found.u[-1]
    assert_allclose(ends, [limit.exit.T, limit.exit.T, limit.exit.p, limit.u], rtol=2e-4)


def test_a_tiny_nozzle_is_frozen_from_the_start():
    gas, shape = preset("air5"), CONE | {"throat_radius": 1e-13}
    found = at.kinetic_nozzle(gas, **RESERVOIR | shape)
    limit = at.nozzle(gas, area_ratio=100, freeze=found.start_area_ratio, **RESERVOIR)
    ends = found.T[-1], found.p[-1], found.u[-1], found.mach
    assert_allclose(ends, [limit.exit.T, limit.exit.p, limit.u, limit.mach], rtol=1e-4)
    rigid = at.kinetic_nozzle(gas, temperatures=2, **RESERVOIR | shape)
    assert_allclose(rigid.Tv[-1], rigid.Tv[1], rtol=1e-4)
    gamma = 1 + 1 / (rigid.X[-1] @ [2.5, 2.5, 2.5, 1.5, 1.5])
    assert_allclose(rigid.p[-1] / rigid.p[1], (rigid.rho[-1] / rigid.rho[1]) ** gamma, rtol=1e-4)


def test_with_ions_mass_elements_and_momentum_are_conserved():
    gas = preset("air11")
    found = at.kinetic_nozzle(gas, p=1e6, T=13000, temperatures=2, **CONE)
    assert_allclose(found.rho * found.u * found.area_ratio, found.rho[0] * found.u[0], rtol=1e-8)
    amounts = found.X / (found.X @ gas.molar_masses)[:, None]
    for element in "NO":
        assert_allclose(np.ptp(amounts @ element_counts(gas, element)), 0, atol=1e-6)
    lost = np.trapezoid(1 / found.rho[1:], found.p[1:])
    assert_allclose((found.u[-1] ** 2 - found.u[1] ** 2) / 2, -lost, rtol=1e-3)
    assert_allclose(found.t[-1], np.trapezoid(1 / found.u, found.x), rtol=1e-3)


def test_a_contour_may_start_before_the_throat_and_places_may_be_chosen():
    gas, slope = preset("air5"), np.tan(np.radians(7))
    conical = at.kinetic_nozzle(gas, **RESERVOIR | CONE)
    contour = [1.9, 2, 2 + 0.135 / slope], np.pi * np.array([0.05, 0.015, 0.15]) ** 2
    found = at.kinetic_nozzle(gas, contour=contour, x=[2, 2.0001, 2.5], **RESERVOIR)
    assert_allclose(found.x, [2, 2.0001, 2.5, contour[0][-1]])
    assert_allclose(found.T[2:], np.interp(found.x[2:] - 2, conical.x, conical.T), rtol=1e-4)
    early = at.nozzle(gas, area_ratio=found.area_ratio[:2], **RESERVOIR)
    assert_allclose(found.T[:2], early.exit.T, rtol=1e-6)
    dataset = pickle.loads(pickle.dumps(found)).to_xarray()
    assert dataset.X.dims == ("x", "species")


@pytest.mark.parametrize(
    ("gas", "changes", "words"),
    [
        ("air5", {"half_angle": None}, "give `throat_radius`"),
        ("air5", {"contour": ([0, 1], [1, 2])}, "leave out `throat_radius`"),
        ("air5", {"area_ratio": 1.001}, "ends before the area ratio 1.0"),
        ("air5", {"T": [5000, 6000]}, "one flow"),
        ("air5", {"x": [5]}, "from the throat to the exit"),
        ("air5", {"T": 300, "p": 1e5, "area_ratio": 1e4}, "cool below 10 K"),
    ],
)
def test_refusals(gas, changes, words):
    with pytest.raises(at.InputError, match=words):
        at.kinetic_nozzle(preset(gas), **RESERVOIR | CONE | changes)


def test_a_second_throat_that_heat_release_chokes_is_named():
    contour = [0, 0.02, 0.2, 0.3], [1, 30, 1.0001, 3]
    with pytest.raises(at.ConvergenceError, match=r"chokes 0\.[12]\d* m after the throat"):
        at.kinetic_nozzle(preset("air5"), p=1e6, T=5000, contour=contour)


def test_solids_at_the_throat_are_refused():
    gas = at.Gas(mixture="CH4", condensed=True)
    with pytest.raises(at.InputError, match=r"gases alone, but C\(gr\)"):
        at.kinetic_nozzle(gas, p=1e6, T=2000, **CONE)


def test_the_command_reads_a_contour_and_both_flows_are_drawn(tmp_path):
    file = write(tmp_path, "x [mm], area [cm2]\n-10, 3\n0, 1\n500, 50\n", "contour.csv")
    words = "kinetic-nozzle", "air5", "--p", 5e7, "--T", 6400, "--contour", file
    rows = pd.read_csv(io.StringIO(output_of(*words, "--csv", "--plot", tmp_path / "nozzle.png")))
    found = at.kinetic_nozzle(preset("air5"), contour=([0, 0.5], [1, 50]), **RESERVOIR)
    assert_allclose(rows[["area_ratio", "T"]].T, [found.area_ratio, found.T], rtol=1e-9)
    assert (tmp_path / "nozzle.png").stat().st_size
    cones = at.cone(preset("air5"), upstream=found, half_angle=[20, 10], frozen=True)
    assert_allclose(plots.cone(cones).axes[0].lines[0].get_ydata(), cones.angle[::-1])
    one = at.cone(preset("air5"), upstream=found, half_angle=10, frozen=True)
    assert f"{one.angle:.4g}" in plots.cone(one).axes[0].get_title()


def test_a_gas_without_rates_is_refused_by_species():
    with pytest.raises(at.InputError, match=r"rates of reactions .* F"):
        at.kinetic_nozzle(at.Gas(mixture="F2"), p=1e5, T=1200, **CONE)


@pytest.mark.slow
def test_random_nozzles_are_integrated_and_conserve_momentum():
    outcomes, worst = random_nozzles.survey(range(400))
    assert outcomes == {"solved": 400}
    assert worst < 1e-3


def test_a_spreadsheet_s_error_in_a_contour_is_no_comment(tmp_path):
    file = write(tmp_path, "# my nozzle\n0,1\n#DIV/0!,2\n1,9\n", "contour.csv")
    with pytest.raises(at.InputError, match=r"contour.csv:3: '#DIV/0!'"):
        output_of("kinetic-nozzle", "air5", "--p", 5e7, "--T", 6400, "--contour", file)
