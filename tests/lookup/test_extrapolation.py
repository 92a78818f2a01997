"""Off the table, the gas goes on as a perfect gas that is matched at the edge."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import DATA, PAIRS, around, log_uniform, natively, pick, preset

import airtables as at
from airtables._variables import VARIABLES

STATE = ["p", "T", "rho", "e", "h", "s"]
EXTRAPOLATE, CUBIC = 4, 1
# Argon is a perfect gas between these, and well beyond them.
ARGON = {"low": {"p": 1e4, "T": 700}, "high": {"p": 2e4, "T": 1000}}


def off(table, **arguments):
    return table(**arguments, outside="extrapolate", method="cubic")


def argon_table(pair, zero):
    gas = at.Gas(mixture="Ar", species="Ar", energy_zero=zero)
    low, high = (gas.equilibrate(**state) for state in ARGON.values())
    axes = {name: np.linspace(*sorted([low[name], high[name]]), 60) for name in pair.split()}
    return gas.table(**axes, fields=[*STATE, "g", "a_eq", "cp_eq", "dp_drho_e", "dp_de_rho"])


@pytest.fixture(scope="module")
def air(tmp_path_factory):
    fields = [name for name in VARIABLES if name not in ("model_error", "phase_set")]
    rho, e = np.geomspace(1e-4, 1, 21), np.geomspace(0.2e6, 30e6, 101)
    dataset = preset("air11").table(rho=rho, e=e, fields=fields, frequency=[1e3, 1e5])
    path = tmp_path_factory.mktemp("extrapolation") / "air.nc"
    dataset.to_netcdf(path)
    return path, at.open_table(path)


@pytest.fixture(scope="module", params=["p T", "rho e"])
def flames(tmp_path_factory, request):
    """Burnt gas, whose energy lies below that of its reactants at 0 K."""
    ranges = {"p": (1e4, 1e6), "T": (300, 3000), "rho": (0.05, 2), "e": (-1e5, 2e6)}
    axes = {name: np.linspace(*ranges[name], 30) for name in request.param.split()}
    gas = at.Gas(fuel="H2", oxidizer="air", energy_zero="298K")
    path = tmp_path_factory.mktemp("extrapolation") / "flames.nc"
    gas.table(phi=np.linspace(0.1, 0.6, 6), **axes, fields=[*STATE, "a_eq", "X"]).to_netcdf(path)
    return path, at.open_table(path)


@pytest.mark.parametrize("zero", ["0K", "298K"])
@pytest.mark.parametrize("pair", PAIRS)
def test_a_perfect_gas_goes_on_exactly_from_any_pair_to_any_pair(pair, zero):
    table, rng = at.open_table(argon_table(pair, zero)), np.random.default_rng(0)
    fields = [name for name in [*table.fields, *table.axes] if name != "status"]
    p, T = log_uniform(rng, 10, 1e7, 300), log_uniform(rng, 210, 5000, 300)
    exact = table.gas.equilibrate(p=p, T=T, fields=fields)
    for given in PAIRS:
        found = off(table, **pick(exact, given), fields=fields)
        assert np.mean(found.status == 2) > 0.8
        # Argon's energy at 0 K is zero only to 6e-6 of that at 298 K, as its data have an old R.
        for name in fields:
            size = abs(exact[name]) + (1e6 if name in "ehg" else 0)
            assert (abs(found[name] - exact[name]) / size).max() < 3e-5, (given, name)


def test_the_ratios_at_the_edge_are_kept(air):
    _, table = air
    given = around(table, np.random.default_rng(0), 500)
    nearest = {name: given[name].clip(*axis[[0, -1]]) for name, axis in table.axes.items()}
    found, edge = off(table, **given), off(table, **nearest)
    warming, thickening = found.e / edge.e, found.rho / edge.rho
    assert_allclose(found.p / edge.p, thickening * warming, rtol=1e-12)
    assert_allclose(found.T / edge.T, warming, rtol=1e-12)
    assert_allclose(found.a_eq / edge.a_eq, warming**0.5, rtol=1e-12)
    assert_allclose([found.mu / edge.mu, found.k_eq / edge.k_eq], [warming**0.75] * 2, rtol=1e-12)
    assert_allclose(found.X, edge.X, rtol=1e-12)
    rise = (edge.e * np.log(warming) - edge.p / edge.rho * np.log(thickening)) / edge.T
    assert_allclose(found.s, edge.s + rise, rtol=1e-12)
    assert_array_equal(found.status, edge.status | 2 * ((warming != 1) | (thickening != 1)))


def test_every_field_is_continuous_at_the_edges(air):
    _, table = air
    for (name, axis), (end, step) in itertools.product(table.axes.items(), [(0, -1), (-1, 1)]):
        given = {"rho": 0.03, "e": 9e6} | {name: axis[end] * np.array([1, 1 + step * 1e-10])}
        state = off(table, **given, fields=table.fields)
        assert_array_equal(state.status & 2, [0, 2])
        for field in set(table.fields) - {"status"}:
            assert_allclose(*state[field], rtol=1e-9, err_msg=field)


def test_any_positive_state_is_positive_and_p_rises(air):
    _, table = air
    extremes = np.array([5e-324, 1e-300, 1e-30, 1, 1e30, 1e300, 1.7e308])
    state = off(table, rho=extremes[:, None], e=extremes, fields=["p", "T", "a_eq"])
    for values in state.p, state.T, state.a_eq:
        assert (np.isfinite(values) & (values > 0)).all()
    p = off(table, rho=np.geomspace(1e-12, 1e6, 300)[:, None], e=np.geomspace(1, 1e12, 300)).p
    assert (np.diff(p, axis=0) > 0).all()
    assert (np.diff(p, axis=1) > 0).all()


def test_a_state_that_is_not_physical_gets_nan(air):
    _, table = air
    forward = off(table, rho=[0, -1, 1, 1, np.inf], e=[1e6, 1e6, 0, -5, 1e6])
    inverse = off(table, p=[0, -1, 1, 1, np.inf], T=[300, 300, 0, -5, 300])
    for state in forward, inverse:
        assert np.isnan(state.a_eq).all()
        assert_array_equal(state.status, 2)


def check_slopes(table, fields):
    given = around(table, np.random.default_rng(1), 300)
    for axis, field in itertools.product(table.axes, fields):
        step, name = 1e-6 * abs(given[axis]), f"d{field}/d{axis}"
        above, below = (
            off(table, **given | {axis: given[axis] + shift}, fields=field)[field]
            for shift in (step, -step)
        )
        slope = off(table, **given, fields=name)[name]
        assert np.isfinite(slope).mean() > 0.8
        noise = 1e-13 * np.nanmax(abs(above))
        assert_allclose(slope * step, (above - below) / 2, rtol=1e-5, atol=noise, err_msg=name)


def test_slopes_are_those_of_the_continued_fields(air, flames):
    check_slopes(air[1], ["p", "T", "s", "g", "mu"])
    check_slopes(flames[1], [name for name in STATE if name not in flames[1].axes])


def test_slopes_beyond_an_axis_of_entropy():
    gas = preset("air5")
    dataset = gas.table(h=np.geomspace(1e6, 2e7, 40), s=np.linspace(9e3, 11e3, 20))
    check_slopes(at.open_table(dataset), ["p", "T", "rho"])


@pytest.mark.parametrize("flames", ["p T"], indirect=True)
def test_burnt_gas_cools_with_its_own_heat_capacity(flames):
    _, table = flames
    exact = table.gas.equilibrate(p=1e5, T=[220, 260], phi=0.3)
    assert_allclose(off(table, p=1e5, h=exact.h, phi=0.3).T, exact.T, atol=1)


def test_a_mixture_beyond_its_axis_takes_the_nearest(flames):
    _, table = flames
    state = off(table, p=1e5, T=2200, phi=[0.6, 3], fields=["rho", "e", "drho/dphi"])
    assert_array_equal(state.status, [0, 2])
    assert_allclose([state.rho[1], state.e[1]], [state.rho[0], state.e[0]], rtol=1e-14)
    assert state["drho/dphi"][1] == 0


@pytest.mark.parametrize("pair", ["p T", "rho p", "rho T", "p h", "p s", "rho e"])
def test_inverses_undo_the_continued_look_up(air, flames, pair):
    for _, table in air, flames:
        places = around(table, np.random.default_rng(2), 2000)
        forward = off(table, **places, fields=STATE)
        kept = np.isfinite(forward.T)
        mixture = {name: places[name][kept] for name in places.keys() & {"phi"}}
        given = {name: values[kept] for name, values in pick(forward, pair).items()}
        back = off(table, **given, **mixture, fields=STATE)
        assert_allclose([back.rho, back.T], [forward.rho[kept], forward.T[kept]], rtol=1e-10)
        assert_array_equal(back.status, forward.status[kept])


@pytest.mark.parametrize("in_arrays", ["", "1"])
def test_compiled_readers_continue_every_field_alike(driver, air, monkeypatch, in_arrays):
    (path, table), rng = air, np.random.default_rng(3)
    if in_arrays:
        monkeypatch.setenv("IN_ARRAYS", "1")
    given = {name: np.append(x, [0, -1]) for name, x in around(table, rng, 100).items()}
    fields = [*(name for name in table.fields if name != "status"), "ds/drho", "dp/de", "rho"]
    for some in np.array_split(fields, 3):
        state = off(table, **given, fields=list(some))
        found = natively(driver, given, path, " ".join(some), CUBIC + EXTRAPOLATE)
        expected = np.column_stack([state[name] for name in ["status", *some]])
        assert_allclose(found[:-2], expected[:-2], rtol=1e-10, atol=1e-30)
        assert np.isnan(found[-2:, 1:]).all()


@pytest.mark.parametrize("pair", ["p T", "rho e", "p h", "h s"])
@pytest.mark.parametrize("way", ["near", "array"])
def test_compiled_readers_invert_mixtures_alike(mixed_driver, flames, pair, way):
    path, table = flames
    places = around(table, np.random.default_rng(4), 200)
    given = pick(off(table, **places, fields=STATE), pair) | {"phi": places["phi"]}
    given = {name: values[np.isfinite(sum(given.values()))] for name, values in given.items()}
    fields = [name for name in [*STATE, "a_eq", "dT/dphi"] if name not in given]
    state = off(table, **given, fields=fields)
    found = natively(mixed_driver, given, path, " ".join(fields), CUBIC + EXTRAPOLATE, way, pair)
    expected = np.column_stack([state[name] for name in ["status", *fields]])
    assert_allclose(found, expected, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize("pair", ["rho e", "p T"])
def test_extrapolating_raises_no_floating_point_exception(driver, air, monkeypatch, pair):
    monkeypatch.setenv("TRAPPING", "1")
    values = [-1, 0, 1e-20, 1, 1e20]
    given = dict(zip("xy", np.array(list(itertools.product(values, values))).T, strict=True))
    found = natively(driver, given, air[0], "a_eq s X dp/de", CUBIC + EXTRAPOLATE, pair)
    assert_array_equal(np.isfinite(found[:, 1]), (given["x"] > 0) & (given["y"] > 0))


def test_numba_gives_the_same(air):
    _, table = air
    lookup = table.scalar(["p", "status", "dT/de"], "cubic", "extrapolate")
    state = off(table, rho=1e-6, e=1e4, fields=["p", "dT/de"])
    assert lookup(1e-6, 1e4) == (state.p, state.status, state["dT/de"])


@pytest.mark.parametrize("link", ["c"], indirect=True)
def test_refusals(driver, tmp_path):
    at.open_table(DATA / "format1_rhoe.nc", ["s", "p"]).dataset.to_netcdf(tmp_path / "few.nc")
    message = "extrapolating the entropy needs T in the table"
    with pytest.raises(at.InputError, match=message):
        off(at.open_table(tmp_path / "few.nc"), rho=5, e=1e6)
    assert message in driver(tmp_path / "few.nc", "s", EXTRAPOLATE).stderr
    assert "choose one of" in driver(tmp_path / "few.nc", "p", EXTRAPOLATE + 2).stderr
