"""Gibbs energies, potentials, concentrations, and the table of species."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from peers import cantera_copy
from support import R, preset, random_states

import airtables as at


def test_potentials_and_concentrations_match_cantera():
    gas = preset("air11")
    peer, state = cantera_copy(gas), gas.equilibrate(p=1e4, T=7000)
    peer.TPX = 7000, 1e4, state.X
    assert_allclose(state.chemical_potential, peer.chemical_potentials / 1000, rtol=1e-9)
    assert_allclose(state.concentration, peer.concentrations * 1000, rtol=1e-9)
    assert_allclose(state.electron_density, state["X:e-"] * 1e4 / (1.380649e-23 * 7000), rtol=1e-12)
    table = gas.species_properties(7000, p=1e4)
    assert_allclose(table.g, R * 7000 * peer.standard_gibbs_RT, rtol=1e-10)
    assert_allclose(table.cp, R * peer.standard_cp_R, rtol=1e-10)


@pytest.mark.parametrize("name", ["air8", "air"])
def test_the_potentials_add_up_to_g(name):
    gas = preset(name)
    state = gas.equilibrate(**random_states(1, 40, T=(300, 19000)))
    total = (state.X * state.chemical_potential).sum(1) / state.molar_mass
    assert_allclose(total + gas.energy_offset, state.g, rtol=1e-8)


def test_per_species_values_are_on_the_formation_scale():
    gas = preset("air5")
    h = gas.species_properties(3000).h
    assert_allclose(gas.reaction_enthalpy("O2 <=> 2 O", 3000), 513.4e3, atol=50)
    assert_allclose(2 * h.sel(species="O") - h.sel(species="O2"), 513.4e3, atol=50)
    assert_allclose(gas.reaction_enthalpy("H2O(L) = H2O", 298.15), 44004, atol=1)
    assert_allclose(np.exp(gas.log_kp("H2O(L) = H2O", 298.15, p_ref=1)), 3169, rtol=2e-3)


def test_a_reaction_says_where_its_data_end(caplog):
    """NASA's fit of liquid water ends at 600 K."""
    gas = preset("air5")
    assert list(gas.reaction_status("H2O(L)=H2O", [400, 700])) == [0, 1]
    gas.log_kp("H2O(L)=H2O", 400)
    assert not caplog.messages
    gas.log_kp("H2O(L)=H2O", 700)
    gas.reaction_enthalpy("H2O(L)=H2O", [400, 700])
    assert [line.split(";")[0] for line in caplog.messages] == [
        "the data of H2O(L) are extrapolated",
        "the data of H2O(L) are extrapolated in 1 of 2 cases",
    ]


def test_rrho_species_by_mode():
    gas, T = preset("air8"), 1000.0
    table = gas.species_properties([T, 3e4], p=1e4)
    oxygen = table.sel(T=T, species="O2")
    assert_allclose(
        oxygen.Q_by_mode.sel(mode=["rotation", "vibration"]), [T / 4.2, 1 / -np.expm1(-2270 / T)]
    )
    assert_allclose(oxygen.cv_by_mode.sum() / 0.0319988, 821.8, atol=0.15)  # James
    assert_allclose(oxygen.s, R * (np.log(oxygen.Q) + 1) + oxygen.e_by_mode.sum() / T)
    pure = at.Gas("air8", mixture="O2", energy_zero="298K").frozen(p=1e4, T=T)
    assert_allclose([oxygen.h, oxygen.s], np.array([pure.h, pure.s]) * 0.0319988, rtol=1e-12)
    assert table.status.sel(species="O2").values.tolist() == [0, 1]


def test_exergy_of_a_perfect_gas():
    gas = at.Gas(mixture="Ar")
    exergy = gas.equilibrate(p=[1e5, 5e5], T=900).exergy(gas.equilibrate(p=1e5, T=300))
    expected = R / 0.039948 * (2.5 * (600 - 300 * np.log(3)) + 300 * np.log([1, 5]))
    assert_allclose(exergy, expected, rtol=1e-10)


def test_one_species_of_a_variable():
    state = preset("air11").equilibrate(p=1e5, T=[3000, 6000])
    assert np.array_equal(state["Y:nop"], state.Y[:, state.species.index("NO+")])
    for key, message in ("X:Xe", "unknown species"), ("T:NO", "no value for each species"):
        with pytest.raises(at.InputError, match=message):
            state[key]


def test_species_fields_are_looked_up_unscaled():
    gas, fields = preset("air5"), ["concentration", "chemical_potential", "g"]
    table = gas.table(p=np.geomspace(1e4, 1e5, 9), T=np.linspace(3000, 4000, 21), fields=fields)
    found, exact = (
        at.open_table(table)(p=3e4, T=3333, method="cubic"),
        gas.equilibrate(p=3e4, T=3333),
    )
    for name in fields:
        assert_allclose(found[name], exact[name], rtol=1e-4)


def test_other_elements_come_from_the_rest_of_nasa_s_database():
    assert at.Gas(mixture="Xe", ions=True).species == ("e-", "Xe", "Xe+")
    assert {"HCL", "CL2"} <= set(at.Gas(mixture="H2:1, Cl2:1").species)
    assert at.Gas(mixture="Co").species == ("Co",)
    assert "CO2" in at.Gas(mixture="co").species
