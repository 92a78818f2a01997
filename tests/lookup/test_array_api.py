"""The look-up as a pure function, in NumPy, the strict Array API and JAX."""

import array_api_strict
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import around, preset

import airtables as at

FIELDS = ["p", "T", "a_eq", "X", "s", "g", "h", "status"]


@pytest.fixture(autouse=True)
def _in_double_precision():
    with jax.enable_x64(True):
        yield


@pytest.fixture(scope="module")
def tables():
    air = {"rho": np.geomspace(1e-4, 1, 21), "e": np.geomspace(0.1e6, 30e6, 201)}
    entropy = {"h": np.linspace(-5e4, 1e7, 50), "s": [9e3, 9.5e3, 1.1e4]}
    flames = {"phi": [0.3, 0.6, 0.9, 1, 1.2, 2], "p": [1e4, 1e6], "T": np.linspace(300, 3000, 28)}
    gases = {
        "air": (preset("air11"), air),
        "entropy": (at.Gas("air5", energy_zero="298K"), entropy),
        "flames": (at.Gas(fuel="H2", oxidizer="air", species="H2 O2 N2 H2O OH Ar CO2"), flames),
    }
    fields = [*FIELDS, "rho", "e"]
    return {
        name: at.open_table(gas.table(**axes, fields=fields)) for name, (gas, axes) in gases.items()
    }


def queries(table, count=400):
    given = around(table, np.random.default_rng(0), count)
    *mixture, first, second = given
    return {name: given[name] for name in (first, second, *mixture)}


def assert_close(found, expected, tolerance, name):
    """A field that passes through zero is judged by its size."""
    size = np.nanmax(abs(expected)) if name in ("g", "h", "X") or "/" in name else 0
    assert_allclose(np.asarray(found), expected, tolerance, tolerance * size, err_msg=name)


@pytest.mark.parametrize("xp", [np, array_api_strict])
@pytest.mark.parametrize("outside", ["extrapolate", "nan", "clip"])
@pytest.mark.parametrize("method", ["linear", "cubic"])
@pytest.mark.parametrize("kind", ["air", "entropy", "flames"])
def test_it_matches_the_table(tables, kind, method, outside, xp):
    table, given = tables[kind], queries(tables[kind])
    fields = [name for name in FIELDS if name not in given] + [f"da_eq/d{axis}" for axis in given]
    found = table.as_function(fields, xp, method, outside)(*map(xp.asarray, given.values()))
    expected = table(**given, fields=fields, method=method, outside=outside)
    for name, values in zip(fields, found, strict=True):
        assert_close(values, expected[name], 1e-10 if "/" in name else 1e-12, name)


@pytest.mark.parametrize("kind", ["air", "entropy", "flames"])
def test_jax_compiles_maps_and_differentiates_it(tables, kind):
    table, given = tables[kind], queries(tables[kind])
    function = table.as_function("a_eq", jnp, "cubic")
    gradient = jax.value_and_grad(lambda *x: function(*x)[0], range(len(given)))
    values, slopes = jax.jit(jax.vmap(gradient))(*given.values())
    names = [f"da_eq/d{axis}" for axis in given]
    expected = table(**given, fields=["a_eq", *names], method="cubic", outside="extrapolate")
    is_physical = np.isfinite(expected.a_eq)
    assert_close(values, expected.a_eq, 1e-12, "a_eq")
    for name, slope in zip(names, slopes, strict=True):
        assert np.isfinite(slope).all()
        assert_close(slope[is_physical], expected[name][is_physical], 1e-10, name)


def test_second_derivatives_on_and_off_the_table(tables):
    table, (rho, e) = tables["air"], queries(tables["air"]).values()
    function = table.as_function("T", jnp, "cubic")
    second = jax.jit(jax.vmap(jax.grad(jax.grad(lambda *x: function(*x)[0], 1), 1)))(rho, e)
    above, below = (
        table(rho=rho, e=e * factor, fields="dT/de", method="cubic", outside="extrapolate")["dT/de"]
        for factor in (1 + 1e-6, 1 - 1e-6)
    )
    assert_allclose(second * e, (above - below) / 2e-6, rtol=1e-5, atol=1e-10)


def test_slopes_on_an_edge_are_the_table_s(tables):
    table = tables["air"]
    function = table.as_function("T", jnp, "cubic")
    expected = table(rho=1.0, e=30e6, fields="dT/de", method="cubic")["dT/de"]
    assert_allclose(jax.grad(lambda e: function(1.0, e)[0])(30e6), expected, rtol=1e-10)


def test_single_precision(tables):
    table, fields = tables["air"], ["p", "T", "a_eq", "s"]
    given = {name: x.astype(np.float32) for name, x in queries(table, 5000).items()}
    exact = {name: x.astype(float) for name, x in given.items()}
    expected = table(**exact, fields=fields, method="cubic", outside="extrapolate")
    with jax.enable_x64(False):
        function = table.as_function(fields, jnp, "cubic")
        in_jax = jax.jit(function)(*given.values())
        slopes = jax.grad(lambda *x: function(*x)[0].sum(), (0, 1))(*given.values())
    assert np.isfinite(slopes).all()
    in_numpy = table.as_function(fields, method="cubic", dtype=np.float32)(*given.values())
    rounded = table.as_function(fields, method="cubic")(*given.values())
    for found, tolerance in (in_jax, 2e-5), (in_numpy, 2e-5), (rounded, 1e-7):
        assert {np.dtype(one.dtype) for one in found} == {np.dtype(np.float32)}
        assert_allclose(found, [expected[name] for name in fields], rtol=tolerance)


def test_what_is_not_physical_gets_nan_and_spoils_no_gradient(tables):
    function = tables["air"].as_function(["p", "status"], jnp)
    rho = jnp.array([0.1, 0.0, -1.0, np.nan, np.inf])
    p, status = function(rho, 1e6)
    assert_array_equal(np.isnan(p), [False, True, True, True, True])
    assert_array_equal(status, [0, 2, 2, 2, 2])
    assert np.isfinite(jax.grad(lambda e: jnp.nansum(function(rho, e)[0]))(1e6))


def test_refusals(tables):
    table = tables["flames"]
    for call, message in [
        (lambda: table.as_function("rho")(1e5, 300), "give p, T and phi|give p, T, phi"),
        (lambda: table.as_function("rho", jax), "xp: expected a module"),
        (lambda: table.as_function("rho", dtype=np.int32), "dtype: expected"),
        (lambda: table.as_function("rho", outside="raise"), "outside policy"),
    ]:
        with pytest.raises(at.InputError, match=message):
            call()
