"""The examples of NASA RP-1311, part II, against CEA itself."""

import cea
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ATM, R, write

import airtables as at

HYDROGEN_AIR = [
    "Ar",
    "C",
    "CO",
    "CO2",
    "H",
    "H2",
    "H2O",
    "HNO",
    "HO2",
    "HNO2",
    "HNO3",
    "N",
    "NH",
    "NO",
    "N2",
    "N2O3",
    "O",
    "O2",
    "OH",
    "O3",
]
PETROL = {"Air": 17.0, "C7H8(L)": 0.4, "C8H18(L),n-octa": 0.6}
CEA_R = 8.31451 / R

cea.set_log_level(cea.LOG_NONE)


class Peer:
    def __init__(self, masses, products=None, custom=()):
        names = [next((one for one in custom if one.name == name), name) for name in masses]
        self.reactants, self.weights = cea.Mixture(names), np.array(list(masses.values()))
        products = cea.Mixture(products or names, products_from_reactants=not products)
        self.solver = cea.EqSolver(products, reactants=self.reactants)
        self.solution = cea.EqSolution(self.solver)

    def enthalpy(self, T):
        return self.reactants.calc_property(cea.ENTHALPY, self.weights, np.array(T)) / cea.R

    def check(self, state, *problem):
        self.solver.solve(self.solution, *problem, self.weights)
        found = self.solution
        assert found.converged
        expected = [found.T, 1e5 * found.P, found.density, 1e3 * found.entropy, found.gamma_s]
        assert_allclose([state.T, state.p, state.rho, state.s, state.gamma_s], expected, rtol=1e-4)
        for name, x in found.mole_fractions.items():
            if x > 1e-4:
                assert_allclose(state[f"X:{name}"], x, atol=5e-5, err_msg=name)


def masses_of(gas):
    return {
        name: one.fraction * one.species.molar_mass for name, one in gas._definition.mixture.items()
    }


@pytest.mark.parametrize("phi", [1.0, 1.5])
def test_1_and_2_hydrogen_and_air(phi):
    gas = at.Gas(fuel="H2", oxidizer="Air", phi=phi, species=HYDROGEN_AIR)
    peer = Peer(masses_of(gas), HYDROGEN_AIR)
    ratio = peer.reactants.weight_eq_ratio_to_of_ratio(np.array([0, 1.0]), np.array([1.0, 0]), phi)
    assert_allclose(peer.weights[1] / peer.weights[0], ratio, rtol=1e-5)  # CEA sums Air's mass anew
    for p in ATM, 0.1 * ATM, 0.01 * ATM:
        for T in 3000.0, 2000.0:
            peer.check(gas.equilibrate(p=p, T=T), cea.TP, T, p / 1e5)
    for rho in 9.1864e-2, 8.0877e-3, 6.6054e-4:
        peer.check(gas.equilibrate(rho=rho, T=3000), cea.TV, 3000.0, 1 / rho)


def test_3_and_4_liquid_fuels_in_hot_air():
    gas, peer = at.Gas(mixture_by_mass=PETROL, condensed=True, energy_zero="298K"), Peer(PETROL)
    for p in 100.0, 10.0, 1.0:
        peer.check(
            at.burn(gas, p=1e5 * p, T={"Air": 700}), cea.HP, peer.enthalpy([700, 298.15, 298.15]), p
        )
    peer.check(gas.equilibrate(rho=14.428, e=-45.1343 * 1e3 * R), cea.UV, -45.1343, 1 / 14.428)


def test_5_a_solid_propellant_with_a_binder_known_by_its_formula(tmp_path):
    formula = {"C": 1.0, "H": 1.86955, "O": 0.031256, "S": 0.008415}
    elements = ", ".join(f"{element} = {count}" for element, count in formula.items())
    text = f'[species.Binder]\nmodel = "reactant"\nelements = {{ {elements} }}\n'
    text += f"enthalpy = {-2999.082 * 4.184}"
    masses = {"NH4CLO4(I)": 72.06, "Binder": 18.58, "AL(cr)": 9.0, "MgO(cr)": 0.2, "H2O(L)": 0.16}
    gas = at.Gas(mixture_by_mass=masses, data=write(tmp_path, text), condensed=True)
    binder = cea.Reactant(
        name="Binder",
        formula=formula,
        molecular_weight=14.6652984484,
        enthalpy=-2999.082,
        enthalpy_units="cal/mol",
        temperature=298.15,
    )
    peer = Peer(masses, custom=[binder])
    for p in 34.473652, 17.236826, 8.618413, 3.447365, 0.344737:
        peer.check(at.burn(gas, p=1e5 * p), cea.HP, peer.enthalpy([298.15] * 5), p)


def test_14_water_condenses():
    gas = at.Gas(mixture="H2(L):100, O2(L):60", condensed=True)
    peer = Peer(masses_of(gas))
    for T in 1000.0, 500.0, 350.0, 305.0, 304.3, 304.2, 304.0, 300.0:
        peer.check(gas.equilibrate(p=0.05 * ATM, T=T), cea.TP, T, 0.05 * ATM / 1e5)
