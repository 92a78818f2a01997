"""Zeros, edges and flags, alike in every language."""

import inverse_survey
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import natively, pick, preset

import airtables as at


@pytest.fixture(scope="module")
def flames(tmp_path_factory):
    gas = at.Gas(fuel="H2", oxidizer="air", energy_zero="298K")
    dataset = gas.table(
        mixture_fraction=np.linspace(0, 0.05, 26),
        p=np.geomspace(1e4, 1e6, 7),
        T=np.geomspace(250, 3500, 120),
        fields=["rho", "e", "h", "s"],
    )
    path = tmp_path_factory.mktemp("edges") / "flames.nc"
    dataset.to_netcdf(path)
    return path, at.open_table(path)


@pytest.mark.parametrize(("option", "method"), list(enumerate(["linear", "cubic"])))
@pytest.mark.parametrize("pair", ["p h", "rho e"])
def test_an_energy_of_zero_is_found(mixed_driver, flames, pair, option, method):
    (path, table), rng = flames, np.random.default_rng(0)
    first, energy = pair.split()
    given = {
        first: rng.uniform(1, 3, 900) * {"p": 1e5, "rho": 0.2}[first],
        energy: np.tile([0.0, 1e-9, -1e-3], 300),
        "mixture_fraction": rng.uniform(0, 0.05, 900),
    }
    state = table(**given, fields=["p", "T"], method=method)
    back = table(p=state.p, T=state.T, mixture_fraction=state.mixture_fraction, method=method)
    assert_allclose(back[energy], given[energy], atol=1e-5)
    found = natively(mixed_driver, given, path, "T", option, "single", pair)
    assert_allclose(found, np.column_stack([state.status, state.T]), rtol=1e-10)


def test_a_flame_at_zero_enthalpy_is_the_direct_solve(flames):
    _, table = flames
    given = {"p": 1e5, "h": 0, "mixture_fraction": 0.022}
    state = table(**given, method="cubic")
    assert state.status == 0
    assert_allclose(state.T, table.gas.equilibrate(**given).T, rtol=1e-4)


def test_round_off_below_an_edge_at_zero_is_inside(mixed_driver, flames):
    path, table = flames
    given = {"p": [1e5] * 2, "T": [900.0] * 2, "mixture_fraction": [0, 1 - 0.9 - 0.1]}
    state = table(**given, fields="rho")
    assert given["mixture_fraction"][1] < 0
    assert state.rho[0] == state.rho[1]
    assert table.scalar("rho")(1e5, 900, 1 - 0.9 - 0.1) == pytest.approx((state.rho[0],), 1e-14)
    for way in "single", "array":
        found = natively(mixed_driver, given, path, "rho", 0, way)
        assert_allclose(found, [[0, state.rho[0]]] * 2, rtol=1e-12)
    single = np.float32(1) - np.float32(0.6) - np.float32(0.4)
    assert single < 0
    assert table(p=1e5, T=900, mixture_fraction=single * np.float32(0.05)).status == 0


@pytest.mark.parametrize(("option", "outside", "status"), [(0, "nan", 2), (2, "clip", 3)])
def test_a_query_outside_beside_flagged_nodes(driver, tmp_path, option, outside, status):
    dataset = preset("air5").table(p=[1e4, 1e5], T=[150, 250, 350])
    dataset.to_netcdf(tmp_path / "cold.nc")
    table, given = at.open_table(dataset), {"p": [5e4], "T": [100.0]}
    assert_array_equal(table(**given, outside=outside).status, status)
    assert table.scalar(["status", "rho"], outside=outside)(5e4, 100)[0] == status
    assert natively(driver, given, tmp_path / "cold.nc", "rho", option)[0, 0] == status


@pytest.mark.parametrize("link", ["c"], indirect=True)
def test_amounts_stay_bounded_where_a_phase_appears(mixed_driver, tmp_path):
    gas, rng = at.Gas(fuel="H2", oxidizer="air", condensed=True), np.random.default_rng(0)
    fields = ["condensed_fraction", "concentration"]
    axes = {"p": np.geomspace(1e4, 1e6, 5), "T": np.linspace(250, 600, 12)}
    axes["mixture_fraction"] = np.linspace(0, 0.06, 7)
    dataset = gas.table(**axes, fields=fields)
    dataset.to_netcdf(tmp_path / "wet.nc")
    given = {name: rng.uniform(axis[0], axis[-1], 900) for name, axis in axes.items()}
    state = at.open_table(dataset)(**given, method="cubic")
    found = natively(mixed_driver, given, tmp_path / "wet.nc", " ".join(fields), 1, "array")
    for fraction, concentration in (state[name] for name in fields), (found[:, 1], found[:, 2:]):
        assert 0 == fraction.min() < fraction.max() <= 1
        assert concentration.max() <= 10 * dataset.concentration.max()


@pytest.mark.parametrize(
    ("given", "edge"),
    [
        ({"p": 1e5, "T": 100}, "below the lowest T = 250 K. The"),
        ({"p": 1e7, "T": 3500}, "lies above the highest p = 1000000 Pa. The"),
        ({"p": 1e5, "h": 1e8}, "lies above the highest T = 3500 K. The"),
        ({"rho": 1e-5, "e": 0}, "lies below the lowest p = 10000 Pa. The"),
        (
            {"p": 1e5, "T": 900, "mixture_fraction": 0.5},
            "above the highest mixture_fraction = 0.05",
        ),
    ],
)
def test_a_refusal_names_the_edge_and_the_way_on(flames, given, edge):
    with pytest.raises(at.InputError, match=f'{edge}.*outside="extrapolate"'):
        flames[1](**{"mixture_fraction": 0.01} | given)


def test_no_state_is_lost_from_any_pair(flames):
    rho, e = np.geomspace(1e-7, 300, 41), np.geomspace(36e3, 1e9, 351)
    air = at.open_table(preset("air").table(rho=rho, e=e, fields=["p", "T", "h", "s"]))
    h, s = np.linspace(-5e4, 1e7, 200), np.linspace(9e3, 11e3, 30)
    isentropes = at.open_table(at.Gas("air5", energy_zero="298K").table(h=h, s=s))
    for table in flames[1], air, isentropes:
        tried, lost = inverse_survey.survey(table, 4000)
        assert (tried >= 80_000, lost) == (True, 0)


@pytest.mark.parametrize("link", ["c"], indirect=True)
@pytest.mark.parametrize("pair", ["rho e", "rho s", "h s"])
def test_c_finds_states_on_the_edges(mixed_driver, flames, pair):
    (path, table), rng = flames, np.random.default_rng(0)
    places = {"p": rng.uniform(1e4, 1e6, 900), "T": rng.choice([250.0, 3500.0], 900)}
    mixture = {"mixture_fraction": rng.uniform(0, 0.05, 900)}
    given = pick(table(**places, **mixture, method="cubic"), pair) | mixture
    found = natively(mixed_driver, given, path, "p T", 1, "single", pair)
    assert_allclose(found[:, 1:].T, list(places.values()), rtol=1e-10)
