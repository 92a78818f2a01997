"""A look-up meets its table's tolerance by default, and flags the edges of condensed phases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import write

import airtables as at

WET = """
[gas]
mixture = "H2O:1, N2:1"
species = "H2O, N2, H2O(L), H2O(cr)"
[tables.pT]
p = { min = 1e2, max = 1e5, points = 60, spacing = "log" }
T = { min = 230, max = 450, points = 200 }
fields = ["h", "rho"]
"""
EXACT = """
[gas]
preset = "air5"
[tables.pT]
p = { min = 1e4, max = 1e5, spacing = "log" }
T = { min = 1500, max = 5000 }
fields = ["h"]
tolerance = 1e-5
"""


def built(factory, config):
    folder = factory.mktemp("table")
    return at.build(write(folder, config, "gas.toml"), folder)[0]


@pytest.fixture(scope="module")
def wet(tmp_path_factory):
    return built(tmp_path_factory, WET)


@pytest.fixture(scope="module")
def exact(tmp_path_factory):
    return built(tmp_path_factory, EXACT)


def scattered(table, count):
    rng, (p, T) = np.random.default_rng(0), table.axes.values()
    return {"p": p[0] * (p[-1] / p[0]) ** rng.random(count), "T": rng.uniform(T[0], T[-1], count)}


def through(driver, path, options, given):
    queries = "".join(f"{p:.17g} {T:.17g}\n" for p, T in zip(*given.values(), strict=True))
    return np.loadtxt(driver(path, "h", options, queries=queries).stdout.splitlines()[1:])


@pytest.mark.parametrize(("method", "kelvins"), [("cubic", 0.1), ("linear", 3.0)])
def test_no_overshoot_goes_unflagged(wet, method, kelvins):
    table = at.open_table(wet, fields=["h"])
    given = scattered(table, 20000)
    found, solved = table(**given, method=method), table.gas.equilibrate(**given)
    clear = found.status == 0
    assert 0.5 < clear.mean() < 0.98
    assert (abs(found.h - solved.h) / solved.cp_eq)[clear].max() < kelvins
    h = table(p=1323.44, T=275.01, method=method).h
    assert table(p=1323.44, h=h, method=method).status == 8 or method == "linear"
    assert not at.verify(wet)


def test_a_thinned_table_and_a_compiled_look_up_flag_it_too(wet):
    thinned = at.open_table(at.open_table(wet).dataset.isel(T=slice(None, None, 9)))
    assert thinned(p=1e4, T=273.2).status == 8
    assert thinned.scalar(["h", "status"], "cubic")(1e4, 273.2)[1] == 8


@pytest.mark.parametrize(("options", "method"), [(0, "linear"), (1, "cubic")])
def test_native_readers_flag_the_same_cells(driver, wet, options, method):
    table = at.open_table(wet)
    given = scattered(table, 1500)
    assert_array_equal(
        through(driver, wet, options, given)[:, 0], table(**given, method=method).status
    )


@pytest.mark.slow
def test_a_tolerance_is_met_by_default(driver, exact):
    table = at.open_table(exact)
    given = scattered(table, 1000)
    solved = table.gas.equilibrate(**given).h
    assert_allclose(table(**given).h, solved, rtol=1e-5)
    assert_allclose(table(p=given["p"][0], T=given["T"][0]).h, solved[0], rtol=1e-5)
    assert_allclose(table.scalar("h")(given["p"][0], given["T"][0]), solved[0], rtol=1e-5)
    assert_allclose(through(driver, exact, 16, given)[:, 1], solved, rtol=1e-5)
    assert not np.allclose(table(**given, method="linear").h, solved, rtol=1e-5)


@pytest.mark.parametrize(
    ("line", "method"),
    [("", "linear"), ('method = "cubic"', "cubic"), ('method = "linear"', "linear")],
)
@pytest.mark.parametrize(
    "axes",
    [
        "p = [1e4, 1e5]\nT = [300, 400]",
        "window = { p = [1e4, 1e5], T = [300, 400] }\nrho = { points = 2 }\ne = { points = 2 }",
    ],
)
def test_a_configuration_names_the_method_without_a_tolerance(tmp_path_factory, axes, line, method):
    path = built(tmp_path_factory, f'[gas]\npreset = "air5"\n[tables.it]\n{axes}\n{line}')
    assert at.open_table(path).method == method
