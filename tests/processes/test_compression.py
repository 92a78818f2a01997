import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import R, preset

import airtables as at


@pytest.mark.parametrize(("p_out", "loss"), [(4e5, 1 / 0.8), (5e4, 0.8)])
@pytest.mark.parametrize("stages", [1, 3])
def test_perfect_gas_follows_the_closed_form(p_out, loss, stages):
    cp, ratio = 2.5 * R / 0.039948, (p_out / 1e5) ** (1 / stages)
    result = at.compress(
        at.Gas(mixture="Ar"), p=1e5, T=400, p_out=p_out, efficiency=0.8, stages=stages
    )
    rise = 400 * (ratio**0.4 - 1) * loss
    assert_allclose(result.work, stages * cp * rise, rtol=1e-11)
    assert_allclose(result.outlet.T, 400 + rise, rtol=1e-11)
    assert_allclose(result.stage_pressures, 1e5 * ratio ** np.arange(1, stages + 1), rtol=1e-11)


@pytest.mark.parametrize("frozen", [False, True])
def test_ideal_stage_keeps_the_entropy(frozen):
    result = at.compress(
        preset("air11"), p=1e5, T=[[300], [5500]], p_out=[1e3, 1e5, 1e7], frozen=frozen
    )
    assert_allclose(result.outlet.s, result.inlet.s, rtol=1e-12)
    assert_allclose(result.work, result.outlet.h - result.inlet.h, atol=1e-5)
    assert (result.outlet.species == ("N2", "O2")) == frozen


@pytest.mark.parametrize("p_out", [1e2, 1e7])
def test_reacting_gas_takes_the_pressures_of_least_work(p_out):
    gas, T = preset("air11"), 5500

    def work(levels):
        return at.compress(gas, p=levels[:-1], T=T, p_out=levels[1:]).work.sum()

    result = at.compress(gas, p=3e4, T=T, p_out=p_out, stages=4)
    levels = np.append(3e4, result.stage_pressures)
    assert_allclose(result.work, work(levels), rtol=1e-12)
    assert result.work < work(np.geomspace(3e4, p_out, 5)) - 100
    for nudge in np.vstack([np.eye(5)[1:4], -np.eye(5)[1:4]]):
        assert work(levels * (1 + 1e-3 * nudge)) > result.work


@pytest.mark.parametrize(
    "arguments",
    [{"efficiency": 0}, {"efficiency": 85}, {"stages": 0}, {"stages": 1.5}, {"p_out": -1}],
)
def test_refusals_name_the_argument(arguments):
    with pytest.raises(at.InputError, match=next(iter(arguments))):
        at.compress(preset("air5"), **{"p": 1e5, "T": 300, "p_out": 2e5} | arguments)


def test_each_stage_s_states():
    result = at.compress(preset("air5"), p=1e5, T=300, p_out=[9e5, 27e5], efficiency=0.8, stages=3)
    assert_allclose(result.stage_inlets.T, np.full((2, 3), 300))
    assert_allclose(result.stage_outlets.p, result.stage_pressures)
    assert_allclose((result.stage_outlets.h - result.stage_inlets.h).sum(-1), result.work)


@pytest.mark.parametrize("p_out", [8e5, 2e4])
def test_a_measured_outlet_gives_the_efficiency(p_out):
    given = {"gas": preset("air5"), "p": 1e5, "T": 600, "p_out": p_out, "stages": 2}
    T_out = at.compress(**given, efficiency=0.83).outlet.T
    assert_allclose(at.compress(**given, T_out=T_out).efficiency, 0.83, rtol=1e-9)
    with pytest.raises(at.InputError, match="T_out must be one that an adiabatic stage can reach"):
        at.compress(**given, T_out=300)
