"""Arrays from inside @njit, and inverses that start from the last answer."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import log_uniform, preset

import airtables as at
from airtables._compiled.interpreter import interpret
from airtables._lookup import inverse, point
from airtables._lookup.evaluator import Queries, by_points
from airtables._lookup.plan import Request


@pytest.fixture(scope="module")
def air():
    rho, e = np.geomspace(1e-4, 1, 21), np.geomspace(0.1e6, 30e6, 201)
    return at.open_table(preset("air11").table(rho=rho, e=e))


@pytest.fixture(scope="module")
def cells():
    """A tenth of them are off the table."""
    rng = np.random.default_rng(0)
    return log_uniform(rng, 5e-5, 1, 1003), log_uniform(rng, 0.1e6, 35e6, 1003)


@pytest.mark.parametrize("outside", ["nan", "clip", "extrapolate"])
@pytest.mark.parametrize("fields", [["p", "status", "X", "s"], ["dp/de", "T", "rho"]])
def test_arrays_give_what_the_table_gives(air, cells, fields, outside):
    rho, e = cells
    state = air(rho=rho, e=e, fields=fields, method="cubic", outside=outside)
    expected = np.column_stack([state[name] for name in fields]).T
    out = np.empty(expected.shape)
    flags = air.arrays(fields, "cubic", outside)(rho, e, out)
    assert flags == np.bitwise_or.reduce(state.status) == 3
    rows = slice(None, -1 if "rho" in fields else None)  # the table hands a given one back
    assert_array_equal(out[rows], expected[rows])


@pytest.mark.slow
def test_threads_fill_their_own_rows(air, cells):
    fill = air.arrays(["p", "a_eq"], outside="extrapolate")

    @numba.njit(parallel=True)
    def by_rows(rho, e, out):
        for i in numba.prange(len(rho)):
            fill(rho[i], e[i], out[i])

    rho, e = (values.reshape(17, 59) for values in cells)
    out, state = np.empty((17, 2, 59)), air(rho=rho, e=e, outside="extrapolate")
    by_rows(rho, e, out)
    assert_array_equal(out.transpose(1, 0, 2), [state.p, state.a_eq])


@pytest.mark.slow
def test_arrays_of_any_shape_layout_and_precision(air, cells):
    fill = air.arrays(["p", "a_eq"], outside="extrapolate")
    rho, e = cells[0].reshape(17, 59).T, cells[1].reshape(59, 17).astype(np.float32)
    e.flags.writeable = False
    out = np.zeros((2, 59, 34))
    fill(rho, e, out[:, :, ::2])
    assert_array_equal(out[0, :, ::2], air(rho=rho, e=e.astype(float), outside="extrapolate").p)
    assert not out[:, :, 1::2].any()


def test_arrays_that_do_not_fit_are_refused(air, cells):
    (rho, e), fill = cells, air.arrays(["p", "a_eq"], outside="raise")
    both = np.array(cells)
    for arguments, message in [
        ((rho, e, np.empty((3, 1003))), "first axis of length 2"),
        ((rho, e, np.empty((2, 1002))), "the shape of the queries"),
        ((rho, e[1:], both), "the same shape"),
        ((*both, both), "share memory"),
        ((rho, e, both), 'outside the table, (below|above) the .*"extrapolate"'),
    ]:
        with pytest.raises(at.InputError, match=message):
            fill(*arguments)
    assert fill(rho[:0], e[:0], np.empty((2, 0))) == 0
    with pytest.raises(at.InputError, match="near: a guess serves only"):
        air.arrays("p", near=True)


def test_a_scalar_refusal_names_the_edge(air):
    with pytest.raises(at.InputError, match="below the lowest e = 100000 J/kg"):
        air.scalar("p", outside="raise")(0.1, 1e4)


@pytest.mark.parametrize("method", ["linear", "cubic"])
@pytest.mark.parametrize("pair", [("rho", "p"), ("T", "p")])
def test_any_guess_gives_the_same_answer(air, cells, pair, method):
    rho, e = cells
    state = air(rho=rho, e=e, method=method, outside="extrapolate")
    near = air.scalar(["rho", "e"], method, "extrapolate", given=pair, near=True)
    for guess in (1.001 * rho, 0.999 * e), (rho[::-1], e[::-1]), (0 * rho, np.nan * e):
        found = list(map(near, state[pair[0]], state[pair[1]], *guess))
        assert_allclose(found, np.column_stack(cells), rtol=1e-10)


def test_arrays_of_mixtures_take_their_last_answer_in_place():
    gas = at.Gas(mixture="N2", admixture="He")
    axes = {"rho": np.geomspace(0.01, 1, 5), "e": np.geomspace(1e6, 1e7, 30)}
    table = at.open_table(gas.table(mixture_fraction=np.linspace(0, 0.3, 7), **axes))
    p, T, share = np.full(5, 1e5), np.linspace(1500, 2500, 5), np.linspace(0, 0.3, 5)
    state, out = table(p=p, T=T, mixture_fraction=share), np.zeros((2, 5))
    fill = table.arrays(["rho", "e"], given="p T", near=True)
    for _ in range(2):
        assert fill(p, T, share, *out, out) == 0
        assert_allclose(out, [state.rho, state.e], rtol=1e-10)
    near = table.scalar("e", given="p T", near=True)
    assert_allclose(near(p[1], T[1], share[1], *out[:, 0]), state.e[1], rtol=1e-10)


@pytest.mark.parametrize(("has_guess", "most"), [(True, 3), (False, 14)])
def test_newton_s_method_takes_few_steps(air, monkeypatch, has_guess, most):
    """With a wrong slope, bracketing would still find every answer."""
    rho, e = np.geomspace(2e-4, 0.5, 20), np.geomspace(25e6, 0.2e6, 20)
    state, places = air(rho=rho, e=e, method="cubic"), []

    def place_at(*arguments):
        places.append(arguments)
        return point.place_at(*arguments)

    monkeypatch.setattr(inverse, "place_at", place_at)
    plan = air._layouts.plan(Request(("rho", "e"), ("p", "T"), cubic=True))
    guess = (1.001 * rho, 0.999 * e) if has_guess else ()
    queries, values = Queries(state.p, state.T, np.empty(0), *guess), np.empty((2, 20))
    interpret(by_points.function, 1, (plan.lookup, plan.search, queries, values, rho[:0], False))
    assert_allclose(values, [rho, e], rtol=1e-10)
    assert 20 <= len(places) <= most * 20
