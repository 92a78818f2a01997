"""Agreement with an independent solver, with Cantera and with NASA CEA."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from peers import Cea, cantera_air
from support import preset, random_states, reference

import airtables as at


@pytest.mark.parametrize("pair", ["p T", "rho T", "rho e"])
def test_air8_matches_sixty_digit_solver(pair):
    expected, gas = reference("air8.csv"), preset("air8")
    state = gas.equilibrate(**{n: expected[n].to_numpy() for n in pair.split()})
    # A trace magnifies the twelfth digit of a given e a hundredfold.
    tolerance = 1e-9 if "e" in pair else 1e-10
    for name in expected.columns:
        if name.startswith("X_"):
            found = state.X[:, gas.species.index(name[2:])]
            assert_allclose(found, expected[name], rtol=tolerance, err_msg=name)
        else:
            assert_allclose(state[name], expected[name], rtol=tolerance, err_msg=name)


@pytest.mark.parametrize("name", ["air5", "air11"])
def test_air_matches_cantera(name):
    gas = at.Gas(name, energy_zero="298K")
    peer, given = cantera_air(gas.species), random_states(1, 60, T=(300, 20000), p=(1, 1e7))
    given["T"][:2] = 1000, 6000
    state = gas.equilibrate(**given)
    for index, (p, T) in enumerate(zip(given["p"], given["T"], strict=True)):
        peer.TPX = T, p, gas.mixture
        peer.equilibrate("TP", rtol=1e-13)
        # On a join, round-off in Cantera's T picks either fit.
        assert_allclose(state.X[index], peer.X, atol=1e-7 if index < 2 else 1e-12, rtol=0)
        expected = {
            "rho": peer.density,
            "h": peer.enthalpy_mass,
            "e": peer.int_energy_mass,
            "s": peer.entropy_mass,
            "cp_frozen": peer.cp_mass,
            "cv_frozen": peer.cv_mass,
            "a_frozen": peer.sound_speed,
            "molar_mass": peer.mean_molecular_weight / 1000,
        }
        for field, value in expected.items():
            assert_allclose(state[field][index], value, rtol=1e-4, err_msg=field)
        assert_allclose(state.Y[index], peer.Y, atol=1e-4)


@pytest.mark.parametrize("name", ["air5", "air11"])
def test_equilibrium_derivatives_match_cea(name):
    gas = preset(name)
    peer, given = Cea(gas.species, gas.mixture), random_states(2, 60, T=(2000, 19000), p=(10, 1e7))
    state = gas.equilibrate(**given)
    for index, (p, T) in enumerate(zip(given["p"], given["T"], strict=True)):
        peer.restart()
        solution = peer.solve(p=p, T=T)
        assert solution.converged
        a_eq = np.sqrt(solution.gamma_s * p / solution.density)
        expected = solution.cp_eq * 1000, solution.gamma_s, a_eq
        found = state.cp_eq[index], state.gamma_s[index], state.a_eq[index]
        assert_allclose(found, expected, rtol=1e-4)
