"""What displays are built from: notation, the list of presets, and warnings in words."""

import numpy as np
import pytest
from support import ATM, preset

import airtables as at
from airtables._species import bundled
from airtables._variables import VARIABLES


@pytest.mark.parametrize(
    ("species", "written"),
    [
        ("N2+", "N₂⁺"),
        ("O+++", "O³⁺"),
        ("e-", "e⁻"),
        ("Ca(OH)2(cr)", "Ca(OH)₂(cr)"),
        ("C4H8,1-butene", "C₄H₈,1-butene"),
    ],
)
def test_species_are_typeset(species, written):
    assert at.describe(f"X:{species}").subscript == written


def test_no_symbol_is_a_code_name():
    for name in VARIABLES:
        shown = at.describe(name)
        assert not {"_", "3"} & set(shown.symbol + shown.subscript + shown.unit + shown.meaning), (
            name
        )
    with pytest.raises(at.InputError, match="no value for each species"):
        at.describe("p:NO")


def test_quantities_in_si():
    assert at.to_si("25 degC", "K") == 298.15
    assert list(at.to_si(["1 atm", 5], "Pa")) == [ATM, 5]


@pytest.mark.parametrize("name", at.presets())
def test_a_preset_holds_where_it_says_with_transport_and_spectra(name):
    T = np.geomspace(*bundled.presets()[name].holds, 60)
    sound = preset(name).spectrum(1e3, p=ATM, T=T)
    assert preset(name).warnings(sound.state) == []
    assert (sound.absorption_total > 0).all()


def test_warnings_name_the_state_the_cause_and_the_remedy():
    gas = preset("air5")
    states = {"cold": gas.frozen(p=10, T=150), "hot": gas.equilibrate(p=1e5, T=[3000, 12000])}
    flag, error = gas.warnings(states)
    assert flag.startswith("status 1 (cold): outside the temperature range")
    assert (
        error
        == f"model error {states['hot'].model_error[1]:.1%} (hot): ions are missing: use `air`"
    )
    assert gas.warnings(gas.equilibrate(p=1e5, T=[12000, 300], fields=["p", "T"])) == [
        error.replace(" (hot)", "")
    ]
    with pytest.raises(at.InputError, match="another gas"):
        preset("co2").warnings(states)


def test_unburnt_gas_is_not_blamed_for_what_its_products_would_do():
    gas = at.Gas(mixture="H2:2, O2:1")
    assert gas.warnings(at.detonation(gas, p=1e5, T=300).upstream) == []
