"""A table that has been through xarray is read rightly, in Python and in C, or refused."""

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import ATM, DATA, run_cli, write

import airtables as at

CONFIG = """
[gas]
preset = "air5"
[tables.pT]
p = { min = 1013.3, max = 1013300.7, points = 31, spacing = "log" }
T = { min = 150.3, max = 6000.7, points = 201 }
frequency = { min = 100.1, max = 1e6, points = 17, spacing = "log" }
fields = ["rho", "h", "X", "absorption"]
"""
QUERY = {"p": np.array([2e4, 7e5, 3e5]), "T": np.array([3456.0, 1234.0, 160.0])}
# Every language reads files through the same C, in which only fast math could lose a NaN.
in_c_alone = pytest.mark.parametrize("link", ["c", "fast-math"], indirect=True)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    return at.build(write(folder, CONFIG), folder)[0]


def saved(built, folder, change, **options):
    change(xr.load_dataset(built)).to_netcdf(folder / "again.nc", **options)
    return folder / "again.nc"


def with_encoding(name, **encoding):
    def change(table):
        table[name].encoding = encoding
        return table

    return change


def in_atm(table, **attrs):
    return table.assign_coords(p=("p", table.p.values / ATM, attrs))


def natively(driver, path, fields="rho X", queries=QUERY):
    lines = "".join(f"{p:.17g} {T:.17g}\n" for p, T in zip(*queries.values(), strict=True))
    return driver(path, fields, 0, queries=lines)


# The change, options of to_netcdf, how close look-ups stay, and whether rho's error still holds.
HARMLESS = {
    "as it is": (lambda t: t, {}, 0, True),
    "by h5netcdf": (lambda t: t, {"engine": "h5netcdf"}, 0, True),
    "as NetCDF-3": (lambda t: t, {"format": "NETCDF3_64BIT"}, 0, True),
    "without encoding": (lambda t: t.drop_encoding(), {}, 0, True),
    "without status": (lambda t: t.drop_vars("status"), {}, 0, True),
    "transposed": (lambda t: t.transpose(), {}, 0, True),
    "a window": (lambda t: t.sel(T=slice(None, 4000)), {}, 1e-12, False),
    "thinned": (lambda t: t.isel(T=slice(None, None, 2)), {}, 3e-2, False),
    "interpolated": (lambda t: t.interp(T=np.linspace(151, 6000, 333)), {}, 3e-2, False),
    "without attributes": (lambda t: t.assign(rho=(t.rho.dims, t.rho.values)), {}, 0, False),
    "in single precision": (with_encoding("rho", dtype="f4"), {}, 1e-6, False),
    "axis in single precision": (with_encoding("p", dtype="f4"), {}, 1e-6, False),
    "packed": (
        with_encoding("rho", dtype="i4", scale_factor=2e-8, add_offset=9.0, _FillValue=-(2**31)),
        *({}, 1e-6, False),
    ),
}


@pytest.mark.parametrize("name", HARMLESS)
@in_c_alone
def test_harmless_changes(built, driver, tmp_path, name):
    change, options, tolerance, keeps_error = HARMLESS[name]
    path, original = saved(built, tmp_path, change, **options), at.open_table(built)
    table = at.open_table(path)
    found, expected = table(**QUERY), original(**QUERY)
    assert_allclose(found.rho, expected.rho, rtol=tolerance)
    assert_array_equal(found.status, [0, 0, name != "without status"])
    assert table.errors.get("rho") == (original.errors["rho"] if keeps_error else None)
    assert ("error_linear" in table.dataset.rho.attrs) == keeps_error
    assert bool(at.verify(path)) == (name == "interpolated")

    result = natively(driver, path)
    header, *lines = result.stdout.splitlines() or [result.stderr]
    assert header.endswith(" NO")
    columns = np.column_stack([found.status, found.rho, found.X])
    assert_allclose(np.loadtxt(lines), columns, rtol=1e-12)


@pytest.mark.parametrize(
    ("change", "in_c"),
    [
        (lambda t: t.sortby("p", ascending=False), "do not rise; sort"),
        (lambda t: in_atm(t, units="atm"), "p is in 'atm'; save it in 'Pa'"),
        (lambda t: t.assign(rho=(t.rho / 1000).assign_attrs(units="g/cm3")), "save it in"),
    ],
)
@in_c_alone
def test_changes_that_only_python_undoes(built, driver, tmp_path, change, in_c):
    path = saved(built, tmp_path, change)
    assert_allclose(at.open_table(path)(**QUERY).rho, at.open_table(built)(**QUERY).rho, 1e-12)
    assert in_c in natively(driver, path).stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (in_atm, "no longer the one"),
        (lambda t: in_atm(t, **t.p.attrs), "no longer the one"),
        (lambda t: t.where(t["T"] < 5000), "missing values"),
        (lambda t: with_encoding("rho", _FillValue=9e9)(t.where(t["T"] < 5000)), "missing values"),
        (lambda t: t.fillna(0).where(t["T"] < 5000, 9.969209968386869e36), "missing values"),
        (lambda t: t.expand_dims(time=2), "dimension|no field"),
        (lambda t: t.sel(species="NO"), "dimension"),
        (lambda t: t.isel(p=3), "lacks the axes|at least two"),
    ],
)
@in_c_alone
def test_changes_that_are_refused(built, driver, tmp_path, change, cause):
    path = saved(built, tmp_path, change)
    with pytest.raises(at.InputError, match=cause):
        at.open_table(path)(**QUERY)
    result = natively(driver, path)
    assert result.returncode == 1
    assert any(words in result.stderr for words in cause.split("|"))


def test_frequencies_in_any_order_or_unit(built):
    table, given = xr.load_dataset(built), {**QUERY, "frequency": [3e3, 2e5]}
    expected = at.open_table(table)(**given).absorption
    shuffled = table.isel(frequency=np.random.default_rng(0).permutation(17))
    in_kHz = table.assign_coords(
        frequency=("frequency", table.frequency.values / 1e3, {"units": "kHz"})
    )
    for changed in shuffled, in_kHz:
        assert_allclose(at.open_table(changed)(**given).absorption, expected, rtol=1e-12)
    with pytest.raises(at.InputError, match="lost its coordinate `frequency`"):
        at.open_table(table.drop_vars("frequency"))
    with pytest.raises(at.InputError, match="twice"):
        at.open_table(table.isel(frequency=[0, 0, 1]))


@pytest.mark.filterwarnings("ignore:.*(Zarr|zarr)")  # remarks on what its format 3 has not settled
def test_through_zarr(built, tmp_path):
    xr.load_dataset(built).to_zarr(tmp_path / "table.zarr")
    original = at.open_table(built)
    for source in tmp_path / "table.zarr", xr.open_zarr(tmp_path / "table.zarr"):
        table = at.open_table(source)
        assert table.species == original.species
        assert table.errors == original.errors
        assert_array_equal(table(**QUERY).X, original(**QUERY).X)


def test_a_dataset_that_was_not_decoded(built, tmp_path):
    path = saved(built, tmp_path, HARMLESS["packed"][0])
    with xr.open_dataset(path, decode_cf=False) as raw:
        assert_array_equal(at.open_table(raw)(**QUERY).rho, at.open_table(path)(**QUERY).rho)


def test_commands_say_that_a_table_was_cut(built, tmp_path):
    path = saved(built, tmp_path, lambda t: t.isel(T=slice(None, None, 10)))
    checked, info = run_cli("verify", path), run_cli("info", path).stdout
    assert checked.returncode == 0
    assert "ok; it was cut or rearranged along T" in checked.stdout
    assert "rho kg/m3 - -" in " ".join(info.split())
    assert "no longer its own" in info


def test_one_bad_node_of_a_cut_table_is_found(built):
    window = xr.load_dataset(built).isel(T=slice(100)).copy(deep=True)
    window["h"][7, 41] *= 1.001
    assert [problem.split()[0] for problem in at.verify(window)] == ["h"]


def test_values_that_were_changed_are_mentioned(built, caplog):
    table = xr.load_dataset(built)
    table["h"].values += 1e5
    assert "h" not in at.open_table(table).errors
    assert "the values of h are not those that were built" in caplog.text
    assert "error_linear" in table.h.attrs


@in_c_alone
def test_single_precision_queries_on_the_edges(built, driver):
    table = at.open_table(built)
    edges = {name: axis[[0, -1]].astype(np.float32) for name, axis in table.axes.items()}
    expected = table.dataset.rho.values[[0, -1], [0, -1]]
    in_bar = xr.DataArray(edges["p"] / np.float32(1e5), attrs={"units": "bar"})
    frequency = table.dataset.frequency.values[[0, -1]].astype(np.float32)
    for given in edges, edges | {"p": in_bar}, {name: edges[name].astype(float) for name in edges}:
        assert_allclose(table(**given, frequency=frequency).rho, expected, rtol=1e-6)
    assert_allclose(table(p=edges["p"], rho=expected.astype(np.float32)).T, edges["T"], rtol=1e-6)
    lookup = table.scalar(["rho"])
    assert_allclose([lookup(p, T)[0] for p, T in zip(*edges.values(), strict=True)], expected, 1e-6)
    lines = natively(driver, built, queries=edges).stdout.splitlines()[1:]
    assert_allclose(np.loadtxt(lines)[:, 1], expected, rtol=1e-6)


@in_c_alone
def test_a_small_file_that_declares_vast_arrays(built, driver, tmp_path):
    with netCDF4.Dataset(built) as old, netCDF4.Dataset(tmp_path / "vast.nc", "w") as new:
        new.setncatts({key: old.getncattr(key) for key in old.ncattrs()})
        for name in "p", "T":
            new.createDimension(name, 10**9)
            new.createVariable(name, "f8", [name], chunksizes=[10])
    with pytest.raises(at.InputError, match="cannot hold them"):
        at.open_table(tmp_path / "vast.nc")
    assert "cannot hold them" in natively(driver, tmp_path / "vast.nc").stderr


@pytest.mark.parametrize("link", ["c"], indirect=True)
@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA"])
@pytest.mark.parametrize("unlimited", [[], ["rho"]])
def test_a_truncated_classic_file_is_refused(driver, tmp_path, kind, unlimited):
    whole, cut = tmp_path / "whole.nc", tmp_path / "cut.nc"
    dataset = xr.load_dataset(DATA / "format1_rhoe.nc")[["p", "s"]]
    dataset.drop_encoding().to_netcdf(
        whole, format=kind, unlimited_dims=unlimited, engine="netcdf4"
    )
    assert at.open_table(whole).fields == ("p", "s", "status")
    assert driver(whole, "s", 0).returncode == 0
    # The library may leave spare bytes at the end, so cut into the last stored number itself.
    stored = whole.read_bytes()
    last = max(
        stored.rindex(dataset[n].values.astype(">f8").tobytes()[-8:]) for n in dataset.variables
    )
    for kept in last + 7, last - 200:
        cut.write_bytes(stored[:kept])
        with pytest.raises(at.InputError, match="is truncated: it has"):
            at.open_table(cut)
        assert "truncated: it has" in driver(cut, "s", 0).stderr
