import csv
import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from foreign_readers import read_athena, read_eilmer, read_su2
from numpy.testing import assert_allclose
from support import DATA, R, log_uniform, preset, run_cli, write

import airtables as at
from airtables._acoustics import traces

FORMATS = [
    ("eilmer", "air.lua", read_eilmer),
    ("athena", "air.tab", read_athena),
    ("athena", "air.data", read_athena),
    ("su2", "air.drg", read_su2),
]
NASTY = '=1+1;@x,"y"\n]] <Header> os.exit(3) --\\'


def coarse(gas, rho=(1e-3, 1e-1), e=(2.5e5, 2e7)):
    """Two nodes a side: an export must not lean on the stored values."""
    return gas.table(rho=rho, e=e, fields=["p", "X"])


def compare(gas, done, reader):
    rho_ends, e_ends, look_up = reader(done.path)
    assert_allclose([rho_ends, e_ends], list(done.ranges.values()), rtol=1e-9)
    assert e_ends[0] > 0
    rng = np.random.default_rng(0)
    rho, e = log_uniform(rng, *rho_ends, 4000), log_uniform(rng, *e_ends, 4000)
    found, exact = look_up(rho, e), gas.equilibrate(rho=rho, e=e - done.energy_shift)
    return {
        name: abs(found[name] / (e if name == "e" else exact[name]) - 1).max()
        for name in done.errors
    }


@pytest.mark.parametrize("zero", ["0K", "298K"])
@pytest.mark.parametrize(("kind", "name", "reader"), FORMATS)
def test_export_reads_back_within_its_stated_error(tmp_path, kind, name, reader, zero):
    gas = at.Gas("air11", energy_zero=zero)
    shift = 0.0 if zero == "0K" else gas.energy_offset
    done = at.export(coarse(gas, e=(2.5e5 - shift, 2e7 - shift)), kind, tmp_path / name)
    assert done.energy_shift == shift
    assert name in done.settings
    assert b"plus 300592.8" in b"".join(path.read_bytes()[:2000] for path in tmp_path.iterdir())
    for quantity, error in compare(gas, done, reader).items():
        assert error < (1e-2 if quantity in ("mu", "k_eq") else 1e-3), quantity
        assert error / 2 < done.errors[quantity] < 3 * error, quantity


def test_burnt_gas_gets_positive_energies_and_needs_transport_or_inviscid(tmp_path):
    gas = at.Gas(mixture="H2:2, O2:1")
    table = gas.table(p=[1e4, 1e6], T=[1000, 3000], fields="Z")
    for layer in "gas_additions", "gas_revisions":  # as the first release stored it
        table.attrs.pop(layer, None)
    with pytest.raises(at.InputError, match=r"collision integrals of H with H.*--inviscid"):
        at.export(table, "eilmer", tmp_path / "steam.lua")
    assert not list(tmp_path.iterdir())
    done = at.export(table, "eilmer", tmp_path / "steam.lua", inviscid=True)
    assert "viscous = false" in done.settings
    assert max(compare(gas, done, read_eilmer).values()) < 1e-3


def test_window_and_points(tmp_path):
    done = at.export(
        DATA / "format1_rhoe.nc",
        "su2",
        tmp_path / "a.drg",
        rho=("1 g/L", 2),
        e=(1e6, "2 MJ/kg"),
        points=(5, 7),
    )
    assert done.points == {"rho": 5, "e": 7}
    assert_allclose(read_su2(done.path)[:2], [(1, 2), (1e6, 2e6)])


def test_csv_has_units_and_the_solver_s_values(tmp_path, monkeypatch):
    monkeypatch.setattr(traces, "INAUDIBLE", 1e-200)  # else a grid's differ from single states'
    gas = preset("air8")
    table = gas.table(p=np.geomspace(1e3, 1e5, 5), T=np.linspace(300, 6000, 58), frequency=[1e3])
    done = at.export(table, "csv", tmp_path / "air.csv", T=(1000, 5000))
    rows = pd.read_csv(done.path)
    state = gas.equilibrate(p=rows["p [Pa]"].to_numpy(), T=rows["T [K]"].to_numpy(), frequency=1e3)
    assert (len(rows), rows["T [K]"].max()) == (5 * 58, 5000)
    assert_allclose(rows["cp_eq [J/(kg K)]"], state.cp_eq, rtol=1e-8)
    assert_allclose(rows["X_NO [1]"], state.X[:, 2], rtol=1e-8)
    assert_allclose(rows["absorption_1000Hz [1]"], state.absorption, rtol=1e-8)
    assert_allclose(rows["e_minus_e_298K [J/kg]"], gas.energy_offset)
    assert done.errors.keys() == {"rho", "a_eq"}


@pytest.fixture
def nasty_table(tmp_path):
    text = (DATA / "nitrogen.toml").read_text(encoding="utf-8").partition("[[reactions]]")[0]
    data = write(tmp_path, text.replace("[species.N]", f"[species.{json.dumps(NASTY)}]"))
    return coarse(at.Gas(mixture="N2", data=data), rho=(0.1, 0.2), e=(1e6, 2e6))


@pytest.mark.skipif(not shutil.which("lua5.4"), reason="needs lua5.4")
def test_lua_loads_the_table_and_users_text_stays_text(tmp_path, nasty_table):
    done = at.export(nasty_table, "eilmer", tmp_path / "gas.lua", title=NASTY + "é", inviscid=True)
    report = (
        'io.write(title, "|", species[2], "|", math.type(iesteps), "|")'
        "io.write(#data - iesteps, #data[1] - irsteps, #data[1][1])"
    )
    printed = subprocess.check_output(
        ["lua5.4", "-e", f"dofile([[{done.path}]]) {report}"], encoding="utf-8"
    )
    assert printed == f"{NASTY}é|{NASTY}|integer|117"


def test_users_text_starts_no_cell_line_or_tag(tmp_path, nasty_table):
    with at.export(nasty_table, "csv", tmp_path / "gas.csv").path.open(newline="") as file:
        header, *rows = csv.reader(file)
    assert [cell[:2] for cell in header] == ["rh", "e ", "p ", "X_", "X_", "st", "e_"]
    assert not {"\n", ";"} & set(header[4])
    assert len(rows) == 4
    for kind, name, reader in FORMATS[1::2]:
        done = at.export(nasty_table, kind, tmp_path / name, title=NASTY)
        assert max(compare(at.open_table(nasty_table).gas, done, reader).values()) < 1e-3


@pytest.mark.parametrize(
    ("kind", "name", "arguments", "message"),
    [
        ("eilmr", "a.lua", {}, "did you mean 'eilmer'"),
        ("athena", "a.dat", {}, r"\.tab"),
        ("su2", "a.drg", {"h": (300, 400)}, "window in T or p or rho or e"),
        ("su2", "a.drg", {"T": (300, 400), "e": (1e6, 2e6)}, "in T or in e, not both"),
        ("su2", "a.drg", {"free_stream": {"p": 80, "T": 270}}, "outside the export"),
        ("su2", "a.drg", {"free_stream": {"p": 80}}, "free_stream: give one state pair"),
        ("athena", "a.tab", {"free_stream": {"p": 80, "T": 270}}, "only the format su2"),
        ("su2", "a.drg", {"rho": (2, 1)}, "must rise"),
        ("su2", "a.drg", {"points": (1, 5)}, "points"),
        ("su2", "a.drg", {"e": (-1e6, 1e6)}, "unreachable"),
        ("su2", "a.drg", {"tolerance": 0}, "tolerance"),
        ("csv", "table.nc", {}, "the table itself"),
    ],
)
def test_refusals_write_nothing(tmp_path, kind, name, arguments, message):
    table = shutil.copy(DATA / "format1_rhoe.nc", tmp_path / "table.nc")
    with pytest.raises(at.InputError, match=message):
        at.export(table, kind, tmp_path / name, **arguments)
    assert list(tmp_path.iterdir()) == [table]
    assert at.verify(table) == []


@pytest.mark.parametrize(("kind", "name", "reader"), FORMATS)
def test_dense_real_air_exports(tmp_path, kind, name, reader):
    gas = preset("air")
    done = at.export(coarse(gas, rho=(10, 200), e=(3e5, 3e6)), kind, tmp_path / name)
    assert max(compare(gas, done, reader)[one] for one in ("p", "a_eq")) < 1e-3


@pytest.mark.parametrize("table", ["format1_rhoe.nc", "format2_pT.nc"])
def test_a_window_in_T_and_p_is_covered_closely(tmp_path, table):
    done = at.export(DATA / table, "athena", tmp_path / "a.tab", T=(200, 6000), p=(50, "50 kPa"))
    corners = at.open_table(DATA / table).gas.equilibrate(p=[[50], [5e4]], T=[200, 6000])
    for name, (low, high) in done.ranges.items():
        values = corners[name] + (done.energy_shift if name == "e" else 0)
        assert low <= values.min() < low * (1 + 1e-5)
        assert high >= values.max() > high * (1 - 1e-5)


def test_temperatures_alone_keep_the_table_s_densities(tmp_path):
    gas = preset("air11")
    done = at.export(coarse(gas), "su2", tmp_path / "a.drg", T=(300, 5000), points=(3, 3))
    assert done.ranges["rho"] == (1e-3, 1e-1)
    assert_allclose(done.ranges["e"], gas.equilibrate(rho=1e-3, T=[300, 5000]).e, rtol=1e-5)


def test_flagged_corners_are_told_from_the_window(tmp_path):
    table = preset("air11").table(p=[10, 1e7], T=[300, 15000], fields="Z")
    done = at.export(table, "athena", tmp_path / "a.tab", points=(20, 50))
    assert done.flagged > done.flagged_in_window == 0
    done = at.export(table, "athena", tmp_path / "a.tab", points=(20, 50), T=(100, 3000))
    assert done.flagged_in_window > 0


@pytest.mark.parametrize(("kind", "name", "reader"), FORMATS[:2] + FORMATS[3:])
def test_a_phase_boundary_is_refused_but_one_side_of_it_exports(tmp_path, kind, name, reader):
    gas = at.Gas(mixture="CO", condensed=True)
    table, inviscid = gas.table(p=[1e4, 1e5], T=[600, 3000], fields="Z"), kind == "eilmer"
    with pytest.raises(at.InputError, match=r"C\(gr\) appears.*sound speed jumps"):
        at.export(table, kind, tmp_path / name, inviscid=inviscid)
    assert not list(tmp_path.iterdir())
    done = at.export(table, kind, tmp_path / name, inviscid=inviscid, T=(600, 900))
    assert max(compare(gas, done, reader).values()) < 1e-3


def su2_options(text):
    return dict(line.split("= ") for line in text.splitlines() if re.match(r"[A-Z_]+= ", line))


def test_su2_is_given_its_free_stream_by_density(tmp_path):
    table = DATA / "format1_rhoe.nc"
    window = "--T 200 3000 --p 50 5e4 --points 5 5 --free-stream 79.8 270.6 --u 6km/s"
    result = run_cli(
        "export", table, "--format=su2", "--output=a.drg", *window.split(), cwd=tmp_path
    )
    options, stream = (
        su2_options(result.stdout),
        at.open_table(table).gas.equilibrate(p=79.8, T=270.6),
    )
    assert_allclose(float(options["FREESTREAM_DENSITY"]), 79.8 * stream.molar_mass / R / 270.6)
    _, kind, *numbers = options["MARKER_RIEMANN"].strip("()").split(", ")
    assert kind == "STATIC_SUPERSONIC_INFLOW_PD"
    assert_allclose(list(map(float, numbers)), [79.8, stream.rho, 6000 / stream.a_eq, 0, 0])
    assert options["FREESTREAM_OPTION"] == "DENSITY_FS"
    assert options["DATADRIVEN_NEWTON_RELAXATION"] == "1.0"
    assert not re.search("USE_PINN|DATADRIVEN_INITIAL", result.stdout)


@pytest.mark.parametrize(("path", "loaded"), [("my case/a.drg", "a.drg"), ("a(1).drg", "a_1_.drg")])
def test_su2_is_never_given_a_path_that_it_would_split(tmp_path, path, loaded):
    done = at.export(DATA / "format1_rhoe.nc", "su2", tmp_path / path, points=(2, 2))
    assert su2_options(done.settings)["FILENAMES_INTERPOLATOR"] == f"({loaded})"
    assert "Copy the file" in done.settings


def test_the_limit_on_rows_counts_every_mixture(tmp_path):
    gas = at.Gas(fuel="H2", oxidizer="O2")
    axes = {"p": [1e4, 1e5], "T": [2000, 3000], "mixture_fraction": np.linspace(0, 1, 101)}
    with pytest.raises(at.InputError, match="404,000,000 rows"):
        at.export(gas.table(fields=["rho"], **axes), "csv", tmp_path / "a.csv", points=(2000, 2000))
