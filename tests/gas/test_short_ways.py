"""One state, and a few, take short ways. They must give what many states give."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import preset

import airtables as at

T = np.geomspace(300, 14000, 40)
LATER = ["a_inf", "mu", "k_eq", "sigma", "Pr_eq", "diffusivity", "g", "chemical_potential"]
SPECTRA = ["a_phase", "absorption", "absorption_classical", "absorption_total"]
GASES = {
    "air": lambda: preset("air"),
    "air11": lambda: preset("air11"),
    "flame": lambda: preset(fuel="H2", oxidizer="air", phi=1),
}


def close(found, expected, name):
    assert np.shape(found) == np.shape(expected), name
    assert_allclose(found, expected, rtol=2e-5, atol=1e-9 * np.max(abs(expected)), err_msg=name)


@pytest.mark.parametrize("frequency", [1e4, [1e2, 1e6]])
@pytest.mark.parametrize("name", GASES)
def test_they_agree_with_many_states(name, frequency):
    gas, hot = GASES[name](), T[(4000 if name == "flame" else 2e4) > T]
    many = gas.equilibrate(p=1e5, T=hot, frequency=frequency)
    for at_index in 3, 20, slice(5, 6), slice(10, 26):
        few = gas.equilibrate(p=1e5, T=hot[at_index], frequency=frequency)
        listed = gas.equilibrate(
            p=1e5, T=hot[at_index], frequency=frequency, fields=LATER + SPECTRA
        )
        for field in LATER + SPECTRA:
            close(few[field], many[field][at_index], field)
            close(listed[field], many[field][at_index], field)
        assert set(listed.fields) == {"p", "T", "status", *LATER, *SPECTRA}


def test_the_gas_over_graphite_has_transport():
    gas = preset(mixture="CO", condensed=True)
    many = gas.equilibrate(p=1e5, T=np.linspace(800, 1200, 20))
    close(gas.equilibrate(p=1e5, T=800).Pr_eq, many.Pr_eq[0], "Pr_eq")


@pytest.mark.parametrize("shape", [(), (3,)])
def test_no_answer_depends_on_the_calls_before(shape):
    def values(gas, T):
        state = gas.equilibrate(p=1e4, T=np.full(shape, T)[()], frequency=1e4)
        return [state[name] for name in ["rho", *LATER, *SPECTRA]]

    used = at.Gas("air")
    first = values(used, 5000.0)
    kept = [np.copy(one) for one in first]
    for other in 300.0, 19000.0, 5001.0:
        values(used, other)
    for again, before, copy in zip(values(used, 5000.0), first, kept, strict=True):
        assert_array_equal(again, before)
        assert_array_equal(before, copy)


def test_threads_keep_their_scratch_apart():
    gas = preset("air11")

    def viscosity(T):
        return gas.equilibrate(p=1e5, T=T).mu, gas.equilibrate(p=1e5, T=np.array([T, T])).mu[1]

    temperatures = np.linspace(2000, 12000, 600).tolist()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(viscosity, temperatures)) == list(map(viscosity, temperatures))


def test_a_few_states_keep_their_inputs_and_survive_pickling():
    given = np.array([3000.0, 6000.0])
    state = preset("air11").equilibrate(p=1e5, T=given)
    expected = preset("air11").equilibrate(p=1e5, T=given.tolist()).mu
    given[:] = state.T[:] = 500
    assert_allclose(pickle.loads(pickle.dumps(state)).mu, expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"T": np.array([300.0, np.nan])}, "T must be"),
        ({"h": np.array([1e6, -1e9])}, "unreachable"),
        ({"T": np.array([300.0, 400, 500]), "p": np.array([1e5, 2e5])}, "shape"),
    ],
)
def test_a_bad_state_among_a_few_is_named(given, message):
    with pytest.raises(at.InputError, match=message):
        preset("air11").equilibrate(**{"p": 1e5} | given)
