"""Slopes of the interpolant, asked for as fields."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import DATA, log_uniform, natively, preset

import airtables as at

METHODS = ["linear", "cubic"]


@pytest.fixture(scope="module")
def air():
    rho, e = np.geomspace(1e-4, 1, 41), np.geomspace(0.3e6, 30e6, 400)
    return at.open_table(preset("air11").table(rho=rho, e=e))


@pytest.fixture(scope="module")
def flames(tmp_path_factory):
    gas = at.Gas(fuel="H2", oxidizer="air", ions=True, energy_zero="298K")
    axes = {"p": np.geomspace(1e4, 1e6, 5), "T": np.linspace(2500, 5000, 12)}
    axes["phi"] = np.array([0.2, 0.5, 0.7, 0.9, 1, 1.2, 1.6])
    path = tmp_path_factory.mktemp("slopes") / "flames.nc"
    gas.table(**axes, fields=["rho", "h", "s", "electron_density", "X"]).to_netcdf(path)
    rng = np.random.default_rng(0)
    given = {name: rng.uniform(axis[0], axis[-1], 200) for name, axis in axes.items()}
    return path, at.open_table(path), given


def test_cubic_slopes_are_the_solver_s_derivatives(air):
    rng = np.random.default_rng(0)
    given = {"rho": log_uniform(rng, 1e-4, 1, 2000), "e": log_uniform(rng, 0.3e6, 30e6, 2000)}
    found = air(**given, fields=["dp/drho", "dp/de", "dT/de", "ds/de"], method="cubic")
    exact = air.gas.equilibrate(**given)
    assert_allclose(
        [found["dp/drho"], found["dp/de"], found["dT/de"], found["ds/de"]],
        [exact.dp_drho_e, exact.dp_de_rho, exact.dT_de_rho, 1 / exact.T],
        rtol=1e-3,
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("axis", ["p", "T", "phi"])
@pytest.mark.parametrize("field", ["rho", "h", "s", "electron_density", "T"])
def test_slopes_are_those_of_the_interpolant(flames, field, axis, method):
    _, table, given = flames
    step, name = 1e-6 * given[axis], f"d{field}/d{axis}"
    above, below = (
        table(**given | {axis: given[axis] + shift}, method=method)[field]
        for shift in (step, -step)
    )
    slope = table(**given, fields=[name], method=method)[name]
    assert_allclose(slope * step, (above - below) / 2, rtol=1e-6, atol=1e-14 * abs(above).max())


@pytest.mark.parametrize(("option", "method"), list(enumerate(METHODS)))
@pytest.mark.parametrize("way", ["single", "array"])
def test_compiled_readers_give_the_same(mixed_driver, flames, option, method, way):
    path, table, given = flames
    fields = ["dh/dphi", "X", "drho/dT", "rho", "T", "delectron_density/dp", "s"]
    state = table(**given, fields=fields, method=method)
    found = natively(mixed_driver, given, path, " ".join(fields), option, way)
    expected = np.column_stack([state[name] for name in ["status", *fields]])
    assert_allclose(found, expected, rtol=1e-10)


def test_every_way_of_asking_gives_the_same():
    table, fields = at.open_table(DATA / "format1_rhoe.nc", ["dp/de", "T"]), ["dp/de", "T"]
    rho, e = 0.3, 1.1e6
    state = table(rho=[rho], e=[e], fields=[*fields, "p"])
    expected = state["dp/de"][0]
    assert table(rho=float(rho), e=float(e), fields=fields)["dp/de"] == expected
    assert table.scalar(fields)(rho, e)[0] == expected
    assert_allclose(table(p=state.p, T=state.T, fields="dp/de")["dp/de"], expected, rtol=1e-10)
    labelled = table(rho=xr.DataArray([rho], dims="cell").chunk(), e=e, fields=fields)
    assert_array_equal(labelled["dp/de"], expected)
    for one in state, labelled:
        assert one.to_xarray()["dp/de"].units == "(Pa)/(J kg-1)"
    assert "dp/de = " in repr(table(rho=rho, e=e, fields="dp/de"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("dp/dT", "along the table's own axes"),
        ("dX/de", "only a scalar field"),
        ("dstatus/de", "only a scalar field"),
        ("dg/de", "no field g"),
    ],
)
@pytest.mark.parametrize("link", ["c"], indirect=True)
def test_refusals(driver, name, message):
    with pytest.raises(at.InputError, match=message):
        at.open_table(DATA / "format1_rhoe.nc")(rho=0.05, e=1e6, fields=[name])
    assert message in driver(DATA / "format1_rhoe.nc", name, 0).stderr


def test_a_slope_that_cannot_be_had_says_why(air):
    with pytest.raises(at.InputError, match="dp_de_rho"):
        air(rho=5, e=1e6, fields="dp/de", outside="solve")
    with pytest.raises(at.AirtablesError, match="only if it is in `fields`"):
        air(rho=0.5, e=1e6)["dp/de"]
