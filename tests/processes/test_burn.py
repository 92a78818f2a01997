import cantera as ct
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from peers import cantera_copy, cantera_file

import airtables as at

METHANE = "CH4:1, O2:2, N2:7.52"


@pytest.mark.parametrize("zero", ["0K", "298K"])
@pytest.mark.parametrize(("constant", "held"), [("p", "HP"), ("v", "UV")])
def test_flames_match_cantera_whatever_the_energy_zero(zero, constant, held):
    gas = at.Gas(mixture=METHANE, energy_zero=zero)
    peer = cantera_copy(gas)
    peer.TPX = 500, 3e5, METHANE
    peer.equilibrate(held)
    flame = at.burn(gas, p="3 bar", T=500, constant=constant)
    assert_allclose([flame.T, flame.p], [peer.T, peer.P], rtol=1e-7)


def test_fuel_and_oxidizer():
    gas = at.Gas(fuel="C3H8", oxidizer="air", phi=0.8)
    assert_allclose(gas.mixture["O2"] / gas.mixture["C3H8"], 5 / 0.8)
    rocket = at.Gas(fuel="H2(L)", oxidizer="O2(L)", of_ratio=5.55157)
    assert_allclose(at.burn(rocket, p="53.3172 bar").T, 3383.84, rtol=1e-4)  # RP-1311, example 8


def test_each_reactant_has_its_own_temperature():
    gas = at.Gas(fuel="CH4", oxidizer="air", phi=1)
    T = xr.DataArray([400.0, 800.0], dims="preheat")
    both, air = at.burn(gas, T=T), at.burn(gas, T={"air": T})
    heat = gas.species_properties([298.15, 400, 800]).h.sel(species="CH4").values
    share = gas.mixture["CH4"] / gas.frozen(p=1e5, T=300).molar_mass
    assert air.h.dims == ("preheat",)
    assert_allclose(both.h - air.h, share * (heat[1:] - heat[0]), rtol=1e-8)


@pytest.mark.parametrize(
    ("gas", "arguments", "message"),
    [
        ({"mixture": METHANE}, {"T": {"CH3": 300}}, "unknown ingredient 'CH3'"),
        ({"mixture": METHANE}, {"rho": 1}, 'constant="v"'),
        ({"mixture": "H2(L):2, O2(L):1"}, {"constant": "v"}, "give `rho`"),
        ({"mixture": "H2(L):2, O2:1"}, {"T": {"H2(L)": 300}}, r"H2\(L\) are valid from"),
        ({"fuel": "O2", "oxidizer": "CH4", "phi": 1}, {}, "nothing to burn"),
        ({"fuel": "CH4", "phi": 1}, {}, "give `fuel` and `oxidizer`"),
        ({"fuel": "CH4", "oxidizer": "air", "phi": 1, "mixture": "N2"}, {}, "not both"),
        ({"mixture": "RP-1:1, O2:2", "species": "RP-1 O2"}, {}, "only be a reactant"),
    ],
)
def test_refusals(gas, arguments, message):
    with pytest.raises(at.InputError, match=message):
        at.burn(at.Gas(**gas), **arguments)


def test_a_reactant_without_an_entropy_has_no_frozen_state():
    with pytest.raises(at.InputError, match="RP-1 give only an enthalpy"):
        at.Gas(mixture="RP-1:1, O2:2").frozen(p=1e5, T=300)


@pytest.mark.parametrize("data", [None, cantera_file("gri30.yaml")], ids=["bundled", "gri30"])
@pytest.mark.parametrize("frozen", [False, True])
def test_flame_transport_matches_cantera(data, frozen):
    gas = at.Gas(mixture=METHANE, data=data, energy_zero="298K")
    peer = ct.Solution("gri30.yaml", transport_model="multicomponent")
    for T in np.arange(500.0, 3001, 500):
        peer.TPX = T, 1e5, METHANE
        if not frozen:
            peer.equilibrate("TP")
        state = (gas.frozen if frozen else gas.equilibrate)(p=1e5, T=T)
        assert_allclose(state.mu, peer.viscosity, rtol=0.03)
        assert_allclose(state.k_frozen, peer.thermal_conductivity, rtol=0.1)


def test_a_cryogenic_liquid_may_be_given_its_own_temperature():
    """NASA's record of liquid hydrogen is at 20.27 K."""
    gas = at.Gas(fuel="H2(L)", oxidizer="O2", of_ratio=6)
    kinds = [[w.kind for w in at.burn(gas, T={"H2(L)": T}).warnings] for T in (20.27, 30)]
    assert kinds == [[], ["unused_input"]]
