"""The stated error holds at random points, wherever in the table the error gathers."""

import numpy as np
import pytest
from support import write

import airtables as at
from airtables._build.suspects import _difference_weights
from airtables._lookup.axis import Axis

TABLES = {
    "a ridge along the rows": """
        h = { min = 1e6, max = 3e7, points = 400 }
        s = { min = 11000, max = 12000, points = 40 }""",
    "a kink in the data, along a row": """
        T = { min = 300, max = 12000, points = 300 }
        s = { min = 11000, max = 14000, points = 40 }""",
    "a first axis through zero": """
        h = { min = -5e4, max = 1e7, points = 300 }
        s = { min = 9000, max = 11000, points = 40 }""",
    "a narrow feature across the rows": """
        p = { min = 10, max = 1e7, points = 121, spacing = "log" }
        T = { min = 200, max = 15000, points = 741 }""",
}


def build(folder, table, preset="air11", fields="p T a_frozen sigma"):
    gas = f'[gas]\npreset = "{preset}"\nenergy_zero = "298K"\n'
    config = f"{gas}[tables.it]\n{table}\nfields = {fields.split()}"
    return at.open_table(at.build(write(folder, config), folder)[0])


def errors_at_random(table, method):
    rng, given = np.random.default_rng(1), {}
    for name, axis in table.axes.items():
        given[name] = np.interp(rng.uniform(0, len(axis) - 1, 50_000), range(len(axis)), axis)
    found = table(**given, method=method)
    exact, counted = (
        table.gas.equilibrate(**given, fields=list(table.errors)),
        found.status & 4 == 0,
    )
    for name in table.errors:
        is_relative = table.dataset[name].error_relative_to == "value"
        scale = exact[name] if is_relative else exact[name].max()
        yield name, (abs(found[name] - exact[name]) / scale)[counted].max()


@pytest.mark.parametrize("case", TABLES)
def test_it_holds_on_any_pair_of_axes(tmp_path, case):
    table = build(tmp_path, TABLES[case])
    for method in "linear", "cubic":
        for name, error in errors_at_random(table, method):
            assert 0.3 < error / table.errors[name][method] < 1.5, (name, method)


def test_a_tolerance_is_then_met(tmp_path):
    axes = "h = { min = 1e6, max = 3e7 }\ns = { min = 11000, max = 12000 }\n"
    table = build(tmp_path, axes + 'tolerance = 1e-4\nmethod = "linear"', fields="p T a_eq")
    assert 1e-5 < max(error for _, error in errors_at_random(table, "linear")) < 1e-4


def test_it_holds_beside_flagged_nodes(tmp_path):
    axes = """
        rho = { min = 1e-7, max = 300, points = 161, spacing = "log" }
        e = { min = 1e8, max = 1e9, points = 316, spacing = "log" }"""
    table = build(tmp_path, axes, "air", "p")
    assert (table.dataset.status & 4).any()
    for name, error in errors_at_random(table, "cubic"):
        assert error < 1.5 * table.errors[name]["cubic"]


def test_the_search_for_the_largest_error_sees_curvature_on_both_sides_of_a_kink():
    """The second difference of x^2 on steps of 1 is 2. Only at the kink is it left out."""
    x = np.arange(11.0)
    windows, weights = _difference_weights(Axis.of(x, None), kink=5)
    second = (weights[:, 0] * x[windows] ** 2).sum(axis=1)
    assert second == pytest.approx(2.0 * (x != 5))
