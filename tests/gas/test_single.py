"""Plain numbers take a short way; it must give what arrays give."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import PAIRS, pick, preset

import airtables as at


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("name", ["air11", "air"])
def test_one_state_is_that_of_an_array(name, pair):
    given = pick(preset(name).equilibrate(p=2e5, T=7000.0), pair)
    one = preset(name).equilibrate(**given)
    many = preset(name).equilibrate(**{key: [value] for key, value in given.items()})
    assert one.fields == many.fields
    for field in *one.fields, "mu":
        assert_allclose(one[field], many[field][0], rtol=1e-9, err_msg=field)
        assert np.shape(one[field]) == many[field].shape[1:]
    assert all(one[key] == value for key, value in given.items())


def test_a_result_outlives_the_next_call_and_pickles():
    gas = preset("air11")
    first, expected = gas.equilibrate(p=1e5, T=3000), gas.equilibrate(p=[1e5], T=3000)
    gas.equilibrate(p=1e3, T=9000)
    for state in first, pickle.loads(pickle.dumps(first)):
        assert_allclose([*state.X, state.a_inf], [*expected.X[0], expected.a_inf[0]], rtol=1e-9)


def test_only_the_fields_asked_for():
    state = preset("air11").equilibrate(p=1e5, T=3000, fields=["rho"])
    assert state.fields == ("p", "T", "rho", "status")
    with pytest.raises(at.AirtablesError, match="h was not computed"):
        _ = state.h


def test_threads_do_not_share_their_scratch():
    gas, T = preset("air11"), np.linspace(300, 15000, 2000)
    table = at.open_table(gas.table(p=[1e4, 1e6], T=T, fields="h"))
    with ThreadPoolExecutor(4) as pool:
        solved = list(pool.map(lambda one: gas.equilibrate(p=1e4, T=one).h, T))
        looked_up = list(pool.map(lambda one: table(p=1e4, T=one).h, T))
    assert_allclose([solved, looked_up], [gas.equilibrate(p=1e4, T=T).h] * 2, rtol=1e-9)


@pytest.mark.parametrize("process", [at.normal_shock, at.reflected_shock])
def test_one_shock_is_that_of_an_array(process):
    one, many = (process(preset("air11"), u=u, p=100, T=250) for u in (6000, [6000]))
    states = [getattr(found, "state", None) or found.stagnation for found in (one, many)]
    assert_allclose([states[0].T, states[0].p], [states[1].T[0], states[1].p[0]], rtol=1e-10)
