import csv
import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from foreign_readers import read_athena, read_eilmer, read_su2
from numpy.testing import assert_allclose
from support import DATA, log_uniform, preset, write

import airtables as at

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
    del table.attrs["gas_additions"]  # as the first release stored it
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


def test_csv_has_units_and_the_solver_s_values(tmp_path):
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
        ("su2", "a.drg", {"T": (300, 400)}, "window in rho and e"),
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


def test_real_air_exports(tmp_path):
    gas = preset("air")
    table = gas.table(rho=[10, 200], e=[3e5, 3e6], fields="Z")
    done = at.export(table, "eilmer", tmp_path / "dense.lua")
    assert compare(gas, done, read_eilmer)["p"] < 1e-3
