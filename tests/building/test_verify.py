import netCDF4
import numpy as np
import pytest
import xarray as xr
from support import DATA, SMALL_CONFIG, output_of, preset, run_cli, write

import airtables as at
from airtables._engine.corrections import fields_with_stale_data
from airtables._gas.gas import engine_of


@pytest.fixture
def table(tmp_path):
    return at.build(write(tmp_path, SMALL_CONFIG), tmp_path)[0]


def test_one_flipped_bit_is_found(table):
    raw = bytearray(table.read_bytes())
    raw[raw.index(xr.load_dataset(table).a_eq.values[7, 11].tobytes())] ^= 1
    assert run_cli("verify", table).returncode == 0
    table.write_bytes(raw)
    result = run_cli("verify", table)
    assert result.returncode == 1
    assert "a_eq does not match its checksum" in result.stdout


def test_a_changed_axis_is_found(table):
    with netCDF4.Dataset(table, "a") as file:
        file["T"][3] += 1e-9
    assert at.verify(table) == ["T does not match its checksum"]


def test_a_changed_gas_is_found_by_its_checksum_and_by_solving_again(table):
    with netCDF4.Dataset(table, "a") as file:
        file.gas_definition = file.gas_definition.replace("3390", "3391")
    assert "gas definition does not match its checksum" in at.verify(table)[0]
    with pytest.raises(at.InputError, match="damaged"):
        at.open_table(table)
    with netCDF4.Dataset(table, "a") as file:
        file.delncattr("gas_definition_crc32")
    assert any("solving again gives" in problem for problem in at.verify(table))


def test_damage_to_compressed_data_is_found(tmp_path):
    config = SMALL_CONFIG.replace("= 30 }", "= 900 }") + "[output]\ncompression = 1"
    (table,) = at.build(write(tmp_path, config), tmp_path)
    raw = bytearray(table.read_bytes())
    raw[len(raw) // 2 : len(raw) // 2 + 64] = bytes(64)
    table.write_bytes(raw)
    assert at.verify(table)


def test_round_off_in_cold_thin_gas_is_not_damage(tmp_path):
    config = SMALL_CONFIG.replace("9000", "500").replace('"1e-2 atm"', "1e-3")
    assert at.verify(*at.build(write(tmp_path, config), tmp_path)) == []


def test_a_dataset_without_checksums_is_still_solved_again():
    dataset = preset("air11").table(rho=[0.1, 1], e=np.linspace(1e6, 2e7, 9))
    assert at.verify(dataset) == []
    dataset["T"][1, 4] *= 1.0001
    assert [problem.split()[0] for problem in at.verify(dataset)] == ["T"]


def test_an_older_table_passes_and_its_corrected_fields_are_named(caplog):
    assert at.verify(DATA / "format1_rhoe.nc") == []
    named, checked = caplog.text.split("has since been corrected")
    assert all(f" {name}" in named for name in ("mu", "k_eq", "absorption"))
    assert " a_eq" not in named
    assert "only by their checksums: k_eq" in checked
    assert "since been corrected" in output_of("verify", DATA / "format1_rhoe.nc")


@pytest.mark.parametrize(
    ("fixture", "field"),
    [("format1_rhoe.nc", "mu"), ("format1_air11_rhoe.nc", "mu"), ("format2_pT.nc", "h")],
)
def test_damage_to_an_older_table_is_still_found_by_solving_again(fixture, field):
    old = xr.load_dataset(DATA / fixture)
    for variable in old.variables.values():
        variable.attrs.pop("crc32", None)
    assert at.verify(old) == []
    old[field][0, -1] *= 1.05
    assert [problem.split()[0] for problem in at.verify(old)] == [field]


def test_a_new_table_is_not_called_outdated(table, caplog):
    assert at.verify(table) == []
    assert not caplog.text


@pytest.mark.parametrize("table", sorted(DATA.glob("format*.nc")), ids=lambda path: path.name)
def test_the_tables_of_every_release_pass(table):
    assert at.verify(table) == []


@pytest.mark.parametrize(("name", "is_stale"), [("air", True), ("argon", False), ("air5", False)])
def test_the_density_of_an_early_table_is_stale_only_in_a_real_mixture(name, is_stale):
    """The rule for unlike pairs was corrected after the second release."""
    early = engine_of(at.Gas(name)).definition.model_copy(update={"revision": 0})
    assert fields_with_stale_data(early, ["rho"]) == ["rho"] * is_stale
