"""Transport beyond the 11 air species: published integrals, and the models between them."""

import json

import cantera as ct
import numpy as np
import pytest
import real_air
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from peers import cantera_file
from support import preset, random_states, reference, write

import airtables as at

K, AVOGADRO = 1.380649e-23, 6.02214076e23


def test_hot_air_is_near_d_angola():
    errors = real_air.d_angola_errors(reference("hot-air.csv")).abs()
    assert errors["sigma"].max() < 0.2
    assert errors["k_eq"].max() < 0.26
    assert errors["mu"].max() < 0.4
    assert errors["mu"][(errors.p < 2e5) & (errors["T"] <= 50000)].max() < 0.25


@pytest.mark.parametrize(
    ("name", "fluid", "tolerance"),
    [
        ("Ar", "Argon", 0.02),
        ("He", "Helium", 0.02),
        ("H2", "H2", 0.03),
        ("CO2", "CO2", 0.09),
        ("CH4", "Methane", 0.05),
    ],
)
def test_cold_gases_match_measurement(name, fluid, tolerance):
    T = np.array([300.0, 600.0])
    state = at.Gas(mixture=name).frozen(p=1e4, T=T)
    assert_allclose(state.mu, PropsSI("V", "T", T, "P", 1e4, fluid), rtol=0.03)
    assert_allclose(state.k_frozen, PropsSI("L", "T", T, "P", 1e4, fluid), rtol=tolerance)


@pytest.mark.parametrize(
    "gas",
    [
        *({"preset": name} for name in ("air", "argon", "mars", "air13", "air-plasma", "co2")),
        {"mixture": "air"},
        {"mixture": "H2:0.85, He:0.15", "ions": True},
    ],
    ids=str,
)
def test_transport_is_positive_everywhere(gas):
    state = at.Gas(**gas).equilibrate(**random_states(1, T=(50, 1e5)))
    assert (state.mu > 0).all()
    assert (state.k_eq >= state.k_frozen).all()


def test_own_lennard_jones_well_follows_hirschfelder_s_table(tmp_path):
    text = "[species.Rn]\nelements = { Rn = 1 }\nmolar_mass = 222\nformation_energy = 0\n"
    data = write(tmp_path, text + "[transport.Rn]\nwell_depth = 200\ndiameter = 4")
    T, omega22 = np.array([200.0, 1000, 4000]), np.array([1.593, 0.9268, 0.7436])
    gas = at.Gas(mixture="Rn", data=data)
    expected = 5 / 16 * np.sqrt(0.222 / AVOGADRO * K * T / np.pi) / (16e-20 * omega22)
    assert_allclose(gas.frozen(p=1e5, T=T).mu, expected, rtol=4e-3)
    assert not gas.estimates


def test_a_guessed_size_is_said_to_be_one(tmp_path, caplog):
    text = "[species.Rn]\nelements = { Rn = 1 }\nmolar_mass = 222\nformation_energy = 0\n"
    gas = at.Gas(mixture="Rn", data=write(tmp_path, text))
    state = gas.frozen(p=1e4, T=300)
    assert_allclose(state.mu, PropsSI("V", "T", 300, "P", 1e5, "Xenon"), rtol=0.4)
    assert gas.warnings(state) == caplog.messages
    assert gas.warnings(state, ["rho", "a_eq"]) == []
    assert "transport is an estimate where Rn is plentiful" in caplog.text
    assert gas.table(p=[1e5], T=[300.0]).attrs["estimated_transport"] == "Rn"


@pytest.mark.parametrize("name", ["air13", "air-plasma"])
def test_an_ideal_gas_with_models_is_still_format_1_and_comes_back_whole(name):
    table = preset(name).table(p=[1e4, 1e5], T=[5000.0, 9000.0])
    assert table.format_version == 1
    assert (
        json.loads(table.gas_definition).keys()
        == json.loads(preset("air8").table(p=[1e4], T=[300.0]).gas_definition).keys()
    )
    assert at.open_table(table).gas._definition == preset(name)._definition


def test_a_dipole_attracts_a_molecule_that_has_none():
    """Cantera has the same induction term; without it these differ by several per cent."""
    peer = ct.Solution("gri30.yaml")
    peer.TPX = 300, 1e5, "CH4:1, NH3:1e-9"
    gas = at.Gas(mixture="CH4:1, NH3:1e-9", data=cantera_file("gri30.yaml"), energy_zero="298K")
    found = gas.frozen(p=1e5, T=300)["diffusivity:NH3"]
    assert_allclose(found, peer.mix_diff_coeffs[peer.species_index("NH3")], rtol=5e-3)


def test_traces_of_ions_leave_self_diffusion_alone():
    T = [1000, 1500, 2000, 3000]
    found = preset("argon").equilibrate(p=1e5, T=T).diffusivity[:, 0]
    assert_allclose(
        found, at.Gas(mixture="Ar").equilibrate(p=1e5, T=T).diffusivity[:, 0], rtol=1e-3
    )
    assert (np.diff(found) > 0).all()
