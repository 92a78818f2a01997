"""A nozzle's exit goes into the next flow, with its composition and all its energy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import preset

import airtables as at

RESERVOIR = {"p": 2e7, "T": 5500}
CONE = {"throat_radius": 0.005, "half_angle": 10, "area_ratio": 300}
NOZZLES = {
    "equilibrium": lambda gas: at.nozzle(gas, area_ratio=50, **RESERVOIR),
    "frozen late": lambda gas: at.nozzle(gas, area_ratio=300, freeze=5, **RESERVOIR),
    "unreacted": lambda gas: at.nozzle(gas, area_ratio=50, frozen=True, **RESERVOIR),
    "own mixture": lambda gas: at.nozzle(gas, area_ratio=50, freeze=2, mixture="O2", **RESERVOIR),
    "one temperature": lambda gas: at.kinetic_nozzle(gas, **CONE | RESERVOIR),
    "two temperatures": lambda gas: at.kinetic_nozzle(gas, temperatures=2, **CONE | RESERVOIR),
}


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("kind", NOZZLES)
@pytest.mark.parametrize("name", ["air5", "air"])
def test_a_shock_conserves_what_the_nozzle_delivers(name, kind, frozen):
    gas = preset(name)
    nozzle = NOZZLES[kind](gas)
    shock = at.normal_shock(gas, upstream=nozzle, frozen=frozen)
    ahead, behind, u = nozzle.exit, shock.downstream, np.ravel(nozzle.u)[-1]
    assert_allclose([shock.upstream.T, shock.upstream.p], [ahead.T, ahead.p], rtol=1e-7)
    assert_allclose(behind.rho * shock.u2, ahead.rho * u, rtol=1e-9)
    assert_allclose(behind.p + behind.rho * shock.u2**2, ahead.p + ahead.rho * u * u, rtol=1e-7)
    assert_allclose(behind.h + shock.u2**2 / 2, nozzle.reservoir.h, rtol=1e-9)
    if frozen:
        assert_allclose(behind.X, ahead.X, atol=1e-12)
    else:
        mixture = {"mixture": "O2"} if kind == "own mixture" else {}
        at_rest = gas.equilibrate(p=shock.stagnation.p, h=nozzle.reservoir.h, **mixture)
        assert_allclose(shock.stagnation.T, at_rest.T, rtol=1e-8)


def test_every_flow_with_an_upstream_takes_a_nozzle():
    gas = preset("air5")
    nozzle = NOZZLES["two temperatures"](gas)
    total = nozzle.reservoir.h
    cone = at.cone(gas, upstream=nozzle, half_angle=45)
    assert_allclose(cone.surface.h + cone.u_surface**2 / 2, total, rtol=1e-9)
    assert_allclose(at.oblique_shock(gas, upstream=nozzle, angle=60).stagnation.h, total, rtol=1e-9)
    assert at.reflected_shock(gas, upstream=nozzle).incident.u1 == nozzle.u[-1]
    nose = at.stagnation_point(gas, upstream=nozzle, radius=0.05)
    assert_allclose(nose.shock.stagnation.h, total, rtol=1e-9)
    assert any(line.startswith("in the nozzle, all molecules") for line in nose.warnings)
    zone = at.relaxation(gas, upstream=nozzle)
    assert_allclose([zone.Tv[0], *zone.X[0]], [nozzle.Tv[-1], *nozzle.X[-1]], rtol=1e-9)
    assert_allclose(zone.T[-1], zone.shock.downstream.T, rtol=1e-5)
    # Vibration and the composition pass the front unchanged, as in a perfect gas.
    gamma = 1 + 1 / (nozzle.X[-1] @ [2.5, 2.5, 2.5, 1.5, 1.5])
    compression = (gamma + 1) / (gamma - 1 + 2 / nozzle.mach**2)
    assert_allclose(zone.rho[0] / nozzle.rho[-1], compression, rtol=1e-6)


def test_arrays_of_nozzles_and_rockets_broadcast():
    gas, ratios = at.Gas(fuel="H2", oxidizer="O2"), np.array([[4.0], [7.0]])
    cases = {"p": 5e6, "area_ratio": np.array([3, 30]), "freeze": 5}
    cones = at.cone(
        gas, upstream=at.rocket(gas, of_ratio=ratios, **cases), half_angle=12, frozen=True
    )
    for index in np.ndindex(2, 2):
        alone = cases | {
            "of_ratio": ratios[index[0], 0],
            "area_ratio": cases["area_ratio"][index[1]],
        }
        cone = at.cone(gas, upstream=at.rocket(gas, **alone), half_angle=12, frozen=True)
        assert_allclose(cones.surface.T[index], cone.surface.T, rtol=1e-6)


def test_refusals():
    gas = preset("air5")
    nozzle = NOZZLES["two temperatures"](gas)
    for solve, words in [
        (lambda: at.normal_shock(gas, upstream=nozzle, u=3000, T=300), "leave out `u`, `T`"),
        (lambda: at.normal_shock(preset("air11"), upstream=nozzle), "another gas"),
        (lambda: at.normal_shock(gas, upstream=at.normal_shock(gas, upstream=nozzle)), "only the"),
        (lambda: at.cone(gas, upstream=nozzle, half_angle=2), "atoms recombine .* frozen=True"),
        (lambda: at.cone(gas, upstream=nozzle, half_angle=1, frozen=True), "temperatures=1"),
    ]:
        with pytest.raises(at.InputError, match=words):
            solve()
