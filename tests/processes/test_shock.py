import cea
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import preset

import airtables as at


def assert_jump_conditions(shock):
    one, two, u1, u2 = shock.upstream, shock.downstream, shock.u1, shock.u2
    assert_allclose(two.rho * u2, one.rho * u1, rtol=1e-10)
    assert_allclose(two.p + two.rho * u2**2, one.p + one.rho * u1**2, rtol=1e-10)
    assert_allclose(two.h + u2**2 / 2, one.h + u1**2 / 2, rtol=1e-10)
    assert_allclose(shock.stagnation.h, one.h + u1**2 / 2, rtol=1e-10)
    assert np.all(two.s > one.s)
    assert np.all(shock.mach2 < 1)


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("name", ["air8", "air11", "air-plasma", "co2"])
def test_conservation_from_mach_1_01_to_15_km_s(name, frozen):
    gas, p = preset(name), np.array([[1.0], [1e3], [1e5]])
    u = np.geomspace(1.01 * gas.frozen(p=1e5, T=250).a_eq, 15000, 150)
    shock = at.normal_shock(gas, u=u, p=p, T=250, frozen=frozen)
    assert shock.u2.shape == (3, 150)
    assert_jump_conditions(shock)
    at_rest = (gas.frozen if frozen else gas.equilibrate)(
        p=shock.stagnation.p, T=shock.stagnation.T
    )
    assert_allclose(at_rest.s, shock.downstream.s, rtol=1e-10)


def test_perfect_gas_follows_the_closed_forms():
    mach, gamma = np.array([1.0001, 1.5, 2.5]), 5 / 3
    shock = at.normal_shock(at.Gas(mixture="Ar"), mach=mach, p=1e4, T=200)
    jump = (2 * gamma * mach**2 - (gamma - 1)) / (gamma + 1)
    assert_allclose(shock.downstream.p, 1e4 * jump, rtol=1e-9)
    pitot = ((gamma + 1) * mach**2 / 2) ** (gamma / (gamma - 1)) / jump ** (1 / (gamma - 1))
    assert_allclose(shock.stagnation.p, 1e4 * pitot, rtol=1e-9)


def test_altitude_gives_the_1976_standard_atmosphere():
    upstream = at.normal_shock(preset("air11"), mach=10, altitude=[0, "20 km", 50000]).upstream
    assert_allclose(upstream.T, [288.15, 216.65, 270.65], rtol=1e-5)
    assert_allclose(upstream.p, [101325, 5529.3, 79.779], rtol=1e-4)


def test_upstream_in_equilibrium_and_on_another_pair():
    hot = preset("air11").equilibrate(p=1e4, T=5000)
    shock = at.normal_shock(
        preset("air11"), mach=[1.01, 4], rho=hot.rho, s=hot.s, upstream="equilibrium"
    )
    assert_allclose(shock.upstream.X[0], hot.X, rtol=1e-9)
    assert_jump_conditions(shock)


def test_detonation_needs_the_chapman_jouguet_speed():
    fuel, products = (
        cea.Mixture(["H2", "O2"]),
        cea.Mixture(["H2", "O2"], products_from_reactants=True),
    )
    solver = cea.DetonationSolver(products, reactants=fuel)
    solution = cea.DetonationSolution(solver)
    solver.solve(solution, fuel.moles_to_weights(np.array([2.0, 1.0])), 298.15, 1.0)
    gas, ahead = at.Gas(mixture="H2:2, O2:1"), {"p": 1e5, "T": 298.15}
    assert_jump_conditions(
        at.normal_shock(gas, u=solution.velocity * np.array([1.001, 1.5]), **ahead)
    )
    with pytest.raises(at.InputError, match="Chapman-Jouguet"):
        at.normal_shock(gas, u=solution.velocity * 0.999, **ahead)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"u": [900, 300], "p": 1e5, "T": 300}, "300 m/s is subsonic"),
        ({"mach": 1, "p": 1e5, "T": 300}, "supersonic"),
        ({"p": 1e5, "T": 300}, "`u` or as `mach`"),
        ({"u": np.nan, "p": 1e5, "T": 300}, "u must be"),
        ({"mach": 5, "altitude": 9e4}, "altitude must be"),
        ({"mach": 5, "altitude": 0, "T": 300}, "not both"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(at.InputError, match=message):
        at.normal_shock(preset("air5"), **arguments)
