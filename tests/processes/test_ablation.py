import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import ATM, element_counts, output_of, preset, reference

import airtables as at
from airtables import plots

SPECIES = (
    "C H O N CH4 CN CO CO2 C2 C2H C2H2,acetylene C3 C4 C4H2,butadiyne C5 HCN H2 H2O N2 CH2OH CNN "
    "CNC CNCOCN C6H6 HNC C(gr)"
)
PYROLYSIS = "C:0.206, H:0.679, O:0.115"
GRID = {"p": [101.325, ATM], "Bg": [0, 0.5, 10], "T": np.linspace(250, 4000, 31)}


def tacot(energy_zero="298K"):
    return preset(
        mixture="N:0.79, O:0.21", admixture=PYROLYSIS, species=SPECIES, energy_zero=energy_zero
    )


def at_rows(rows):
    return at.ablation(tacot(), **{name: rows[name].values for name in ("p", "T", "Bg")})


def miss(found, expected):
    return (abs(found - expected) / (abs(expected) + 0.01)).max()


def test_meets_an_independent_solver():
    found = at_rows(rows := reference("ablation.csv"))
    assert miss(found.Bc, rows.Bc_signed) < 1e-5
    assert found.Bc.min() < 0
    assert_allclose(found.h, rows.h_w, rtol=1e-5, atol=1)
    assert_allclose(found.state.h, rows.h_w, rtol=1e-5, atol=1)
    gases = tacot().molar_masses[:-1]
    carbon = found.state.Y / gases @ element_counts(tacot(), "C")[:-1] * gases[0]
    assert_allclose(carbon, rows.yC_w, rtol=1e-5)


def test_meets_the_published_tacot_table():
    found = at_rows(rows := reference("ablation-tacot.csv"))
    assert miss(found.Bc.clip(0), rows.Bc) < 5e-4
    assert_allclose(found.h, rows.h_w, atol=5e-5 * abs(rows.h_w).max())


def test_above_the_sublimation_point_it_is_refused_with_that_temperature():
    for p, hottest in reference("ablation.csv").groupby("p").T_sublimation.first().items():
        assert at.ablation(tacot(), p=p, T=hottest - 0.01, Bg=1).Bc > 1e3
        with pytest.raises(at.InputError, match=rf"at index 1: .* to vapour at {hottest:.1f} K"):
            at.ablation(tacot(), p=p, T=[1000, hottest + 0.01])
    with pytest.raises(at.InputError, match=r"the data of C\(gr\) end at 6000 K"):
        at.ablation(tacot(), p=1e9, T=6500)


def test_ice_and_water_are_a_surface_too():
    """Vapour pressures by IAPWS: 76.0 Pa over ice at 250 K, and 3536.8 Pa over water at 300 K."""
    damp = at.Gas(mixture="N2", admixture="H2O", species="N2 H2O H2O(cr) H2O(L)")
    found = at.ablation(damp, p=1e5, T=[250, 300], surface="H2O(L)")
    vapour = np.array([76.0, 3536.8])
    assert_allclose(found.Bc, vapour / (1e5 - vapour) * 18.015 / 28.013, rtol=5e-3)


def test_a_real_gas_is_saturated_with_the_surface():
    gas = preset("air", admixture="C", condensed=("C(gr)",))
    found = at.ablation(gas, p=3e7, T=[1500, 4500])
    assert abs(found.state.compressibility - 1).min() > 5e-3
    graphite = gas.species_properties([1500, 4500]).g.sel(species="C(gr)")
    assert_allclose(found.state["chemical_potential:C"], graphite, rtol=1e-7)
    assert_allclose(found.h, found.state.h, rtol=1e-7)


def test_on_the_0K_scale_the_wall_gas_counts_from_the_zeros_of_its_three_sources():
    given = {"p": ATM, "T": [600, 3500], "Bg": 2}
    formation, found = (at.ablation(tacot(zero), **given) for zero in ("298K", "0K"))
    edge, pyrolysis = (at.Gas(mixture=one).energy_offset for one in ("N:0.79, O:0.21", PYROLYSIS))
    char = 1053.5 / 0.0120107  # H(298.15) - H(0) of graphite in NASA TP-2002-211556, per kg
    shift = (edge + 2 * pyrolysis + found.Bc * char) / (3 + found.Bc)
    assert_allclose(found.h - formation.h, shift, rtol=1e-7)
    assert_allclose(found.state.h, found.h, rtol=1e-7)


def test_another_phase_that_would_form_is_flagged_and_named(caplog):
    gas = at.Gas(mixture="N:0.79, O:0.21", admixture=PYROLYSIS, species=SPECIES + " H2O(L)")
    found = at.ablation(gas, p=ATM, T=[300, 500, 3000], Bg=5)
    assert_array_equal([found.status, found.state.status], [[4, 0, 0]] * 2)
    assert "H2O(L) would condense" in caplog.text
    assert_allclose(found.Bc, at.ablation(tacot(), p=ATM, T=[300, 500, 3000], Bg=5).Bc, rtol=1e-12)


def test_labelled_arrays_keep_their_labels():
    T, Bg = xr.DataArray([1000.0, 3000], dims="wall"), xr.DataArray([0, 1, 2], dims="blowing")
    found = at.ablation(tacot(), p="1 atm", T=T, Bg=Bg)
    assert found.Bc.sizes == found.state.T.sizes == {"wall": 2, "blowing": 3}


@pytest.mark.parametrize(
    ("gas", "given", "message"),
    [
        ({"preset": "air5"}, {}, "it has none. Make the gas with condensed=True"),
        ({"mixture": "CO2", "condensed": True}, {"Bg": 1}, "pyrolysis gas, as `admixture`"),
        ({"preset": "air5", "condensed": ["C(gr)"]}, {}, "no gas among the species holds C"),
        ({"mixture": "CO2", "condensed": True}, {"Bg": -1}, "Bg must be finite and >= 0"),
        ({"mixture": "CO2", "condensed": True}, {"surface": "CO"}, r"it has C\(gr\)"),
        ({"fuel": "CH4", "oxidizer": "O2", "phi": 1, "condensed": True}, {}, "Bg sets the share"),
    ],
)
def test_refusals(gas, given, message):
    with pytest.raises(at.InputError, match=message):
        at.ablation(at.Gas(**gas), p=1e5, T=1000, **given)


def test_a_table_is_the_single_states_and_ends_at_the_sublimation_point(tmp_path):
    table = at.ablation_table(tacot(), **GRID, output=tmp_path / "table.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "table.nc"), table)
    hottest = reference("ablation.csv").groupby("p").T_sublimation.first()
    is_left = (table["T"] < xr.DataArray(hottest[GRID["p"]])).broadcast_like(table["Bc"])
    assert_array_equal(table["Bc"].notnull(), is_left)
    assert_array_equal(table["h"].notnull(), is_left)
    at.ablation_table(tacot(), **GRID, output=tmp_path / "table.csv")
    rows = pd.read_csv(tmp_path / "table.csv").rename(columns=lambda name: name.split()[0])
    assert len(rows) == is_left.sum()
    assert miss(at_rows(rows).Bc, rows.Bc) < 1e-8
    assert_allclose(at_rows(rows).h, rows.h, rtol=1e-8, atol=0.1)


@pytest.mark.parametrize(
    ("zero", "given", "message"),
    [
        ("298K", {}, "choose one of netcdf, csv, pato"),
        ("298K", {"format": "csv", "T": [3500, 3600]}, "no surface is left even at 3500 K"),
    ],
)
def test_a_table_that_is_refused_writes_nothing(tmp_path, zero, given, message):
    with pytest.raises(at.InputError, match=message):
        at.ablation_table(tacot(zero), **GRID | given, output=tmp_path / "table")
    assert not list(tmp_path.iterdir())


def test_the_plot_has_a_curve_for_each_blowing_rate():
    table = at.ablation_table(tacot(), **GRID)
    _, high = plots.ablation(table).axes
    assert_array_equal([line.get_ydata() for line in high.lines], table["Bc"].sel(p=ATM))


def test_the_command(tmp_path):
    words = ["ablation", "N:0.79, O:0.21", "--admixture", PYROLYSIS, "--species", SPECIES]
    words += ["--energy-zero", "298K", "--p", "0.001 atm"]
    one = json.loads(output_of(*words, "--T", 2900, "--json"))
    expected = reference("ablation.csv").query("p == 101.325 and Bg == 0 and T == 2900").iloc[0]
    assert_allclose([one["Bc"], one["h"]], [expected.Bc_signed, expected.h_w], rtol=1e-5)
    assert "0.411633" in output_of(*words, "--T", 2900)
    rows = json.loads(output_of(*words, "--T", "2900:3300:3", "--Bg", 0, "--Bg", "1:2:2", "--json"))
    assert (rows["T"], rows["Bg"]) == ([2900] * 3, [0, 1, 2])
    files = tmp_path / "Bprime", tmp_path / "Bc.png"
    output_of(
        *words, "--T", "300:4000:9", "--format", "pato", "--output", files[0], "--plot", files[1]
    )
    assert all(file.stat().st_size for file in files)


def charring(**options):
    return preset("air5", admixture=PYROLYSIS, condensed=("C(gr)",), **options)


@pytest.mark.parametrize("kind", ["csv", "pato"])
def test_files_for_other_codes_are_on_the_formation_scale_and_say_so(tmp_path, kind):
    state = {"p": 1e5, "T": 3000, "Bg": 0.5}
    at.ablation_table(charring(), output=tmp_path / "table", format=kind, **state)
    text = (tmp_path / "table").read_text()
    h = pd.read_csv(tmp_path / "table")["h [J/kg]"][0] if kind == "csv" else float(text.split()[-1])
    assert_allclose(h, at.ablation(charring(energy_zero="298K"), **state).h, rtol=1e-8)
    assert_allclose(h, 5.25e6, rtol=2e-3)
    assert "298" in text


def test_the_surface_s_vapours_come_with_it_as_an_admixture():
    gas = at.Gas("co2", admixture="C(gr)", condensed=True)
    found = at.ablation(gas, p=ATM, T=3900)
    assert_allclose(found.Bc, 3.03, rtol=5e-3)
    assert not found.warnings


def test_a_surface_may_be_named_as_a_solid():
    found = at.ablation(tacot(), p=ATM, T=3000, surface="C(s)")
    assert found.Bc == at.ablation(tacot(), p=ATM, T=3000).Bc
    assert tacot().warnings(found.state) == []


def test_axes_may_fall():
    falling = {name: np.flip(axis) for name, axis in GRID.items()}
    xr.testing.assert_allclose(
        at.ablation_table(tacot(), **falling).sortby(list(GRID)), at.ablation_table(tacot(), **GRID)
    )


def test_a_full_disk_is_a_storage_error(tmp_path, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("NetCDF: HDF error")

    monkeypatch.setattr(xr.Dataset, "to_netcdf", fail)
    with pytest.raises(at.StorageError, match="cannot write"):
        at.ablation_table(tacot(), p=ATM, T=3000, output=tmp_path / "table.nc")
    assert not list(tmp_path.iterdir())


def test_a_carriage_return_in_a_name_stays_in_its_comment(tmp_path):
    xenon = {"elements": {"Xe": 1}, "molar_mass": 131.293, "formation_energy": 0}
    gas = at.Gas(
        mixture={"O2": 1, "X\re": 1},
        data={"species": {"X\re": xenon}},
        species=["O2", "CO", "C3", "X\re", "C(gr)"],
    )
    at.ablation_table(gas, p=ATM, T=3000, output=tmp_path / "table", format="pato")
    lines = (tmp_path / "table").read_bytes().splitlines()
    assert sum(not line.startswith(b"//") for line in lines) == 1
