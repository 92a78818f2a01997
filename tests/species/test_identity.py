"""A species is known by what it is, not by its spelling."""

import re

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from peers import cantera_file
from support import DATA, R, preset, write

import airtables as at
from airtables._species.bundled import DATA_DIRECTORY

ARGON = """\
- name: %s
  composition: {Ar: 1}
  thermo: {model: NASA7, temperature-ranges: [200, 6000], data: [[2.5, 0, 0, 0, 0, %s, 4.366]]}
"""


def renamed_file(folder, names):
    """Some of the bundled records, under other names."""
    text = (DATA_DIRECTORY / "nasa9.toml").read_text()
    blocks = (
        re.search(rf'\[species\."{re.escape(old)}"\](.*?\n\]\n)', text, re.DOTALL)[1]
        for old in names
    )
    entries = (
        f'[species."{new}"]{block}' for new, block in zip(names.values(), blocks, strict=True)
    )
    return write(folder, "".join(entries))


@pytest.mark.parametrize("name", ["AR", "argon", "Ar(3)", "inert"])
def test_one_argon_under_any_name(tmp_path, name):
    data = write(tmp_path, "species:\n" + ARGON % (name, -745.375), "ar.yaml")
    gas = at.Gas(mixture="Ar:1, He:1e-9", data=data, energy_zero="298K")
    assert len(gas.species) == 2
    assert set(gas.species) == set(gas.mixture)
    expected = R / 0.039948 * (2.5 * np.log(300) + 4.366 + np.log(1.01325))
    assert_allclose(gas.equilibrate(p=1e5, T=300).s, expected, rtol=1e-8)


def test_one_file_that_repeats_a_substance(tmp_path, caplog):
    records = [("AR", -745.375), ("Ar", -745.375), ("inert", -745.4), ("Ar*", 133300)]
    data = write(tmp_path, "species:\n" + "".join(ARGON % one for one in records), "ar.yaml")
    assert at.Gas(mixture="Ar", data=data, energy_zero="298K").species == ("Ar", "Ar*")
    assert "AR repeats Ar" in caplog.text
    with pytest.raises(at.InputError, match="inert is listed twice, once as AR"):
        at.Gas(mixture="AR", species=["AR", "inert"], data=data, energy_zero="298K")


def test_a_mechanism_merges_with_the_bundled_data_and_isomers_stay_apart():
    mixture = "CH4:1, O2:2, N2:7.52, He:0.1"  # GRI-Mech has no helium, so both sets are used
    gas = at.Gas(mixture=mixture, data="gri30.yaml", energy_zero="298K")
    assert {"C2H2", "CH2O", "CH2", "CH2(S)", "HCNO", "HOCN", "HNCO", "HNC"} <= set(gas.species)
    assert {"C2H2,vinylidene", "C2H4O,ethylen-o", "C3H7,i-propyl"} <= set(gas.species)
    repeated = {"C2H2,acetylene", "HCHO,formaldehy", "C2H3,vinyl", "CH2CO,ketene", "CH3CHO,ethanal"}
    assert not repeated & set(gas.species)


@pytest.mark.parametrize(
    "names",
    [
        ["n2", "o2", "no", "n", "o"],
        ["dinitrogen", "dioxygen", "nitric oxide", "N(4S)", "O(3P)"],
        ["N#N", "O=O", "[N]=O", "1N", "O+x"],
    ],
)
def test_transport_vibration_and_rates_follow_the_substance(tmp_path, names):
    air = preset("air5")
    data = renamed_file(tmp_path, dict(zip(air.species, names, strict=True)))
    given = {"p": 1e5, "T": [300, 4000], "frequency": [1e2, 1e5]}
    for gas in (
        at.Gas(mixture={names[0]: 0.79, names[1]: 0.21}, data=data),
        at.Gas("air5", data=data),
        at.Gas(mixture={names[0]: 0.79, names[1]: 0.21}, species=air.species, data=data),
    ):
        stored = at.open_table(gas.table(p=[1, 2], T=[300, 400], fields=[])).gas
        for call in "equilibrate", "frozen":
            found, expected = (getattr(one, call)(**given) for one in (stored, air))
            for field in "mu", "k_eq", "a_inf", "absorption":
                assert_allclose(found[field], expected[field], rtol=1e-12, err_msg=field)


def test_a_linear_molecule_stays_linear_under_another_name(tmp_path):
    gas = at.Gas(mixture="co2", data=renamed_file(tmp_path, {"CO2": "co2"}))
    assert_allclose(gas.frozen(p=1e5, T=900).a_inf, preset("co2").frozen(p=1e5, T=900).a_inf)


def test_a_familiar_name_lends_nothing_to_another_substance(tmp_path):
    gas = at.Gas(mixture="N2", data=renamed_file(tmp_path, {"C3H8": "N2"}))
    assert not gas._definition.species["N2"].vibration
    assert not gas._definition.collisions


def test_own_rates_and_collisions_apply_under_any_spelling(tmp_path):
    text = '[[collisions]]\npair = ["{0}", "{0}"]\nT = 300\nomega11 = 13\nomega22 = 13'
    found = [
        at.Gas(mixture="N2", data=[DATA / "nitrogen.inp", write(tmp_path, text.format(name))])
        .frozen(p=1e5, T=300)
        .mu
        for name in ("N2", "n2", "nitrogen")
    ]
    mass = 0.0280134 / 6.02214076e23
    assert_allclose(found, 5 / 16 * np.sqrt(mass * 1.380649e-23 * 300 / np.pi) / 13e-20)


def test_everyday_names():
    for text in "N2,O2,NO,N,O", "N2; O2; NO; N; O", "n2, o2,no N o,":
        assert at.Gas("air11", species=text).species == preset("air5").species
    listed = at.Gas(mixture="acetylene", species="C2H2,acetylene,C4H4,1,3-cyclo-,H2,C2").species
    assert listed == ("C2H2,acetylene", "C4H4,1,3-cyclo-", "H2", "C2")
    ions = at.Gas("air5", species="N₂ O2 NOp N2_plus Opp O_minus O2m e_minus").species
    assert ions == ("N2", "O2", "NO+", "N2+", "O++", "O-", "O2-", "e-")
    assert at.Gas("nitrogen", ions=True).species == ("N2", "N", "N+", "N2+", "e-")
    assert set(at.Gas("air5", ions=True).species) == set(preset("air11").species)


@pytest.mark.parametrize("name", ["Aria", "SO22", "Xx", "PtO", "N2O7", "Os", "oxygenium", "H2Q"])
def test_no_hint_names_another_substance(name):
    with pytest.raises(at.InputError, match="`data=`") as caught:
        at.Gas(mixture=name)
    assert "did you mean" not in str(caught.value)


@pytest.mark.parametrize("name", ["O2", "CO", "so2", "no2", "oxygen", "neon", "nitrous", "Ar"])
def test_no_hint_names_the_preset_of_another_substance(name):
    with pytest.raises(at.InputError) as caught:
        at.Gas(name)
    assert "did you mean" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "hint"), [("C02", "mean 'CO2'"), ("H4C", "formula of CH4"), ("C2H6O", "or CH3OCH3")]
)
def test_hints_that_keep_the_substance(name, hint):
    with pytest.raises(at.InputError, match=hint):
        at.Gas(mixture=name)


def test_cobalt_is_not_carbon_monoxide():
    with pytest.raises(at.InputError, match="unknown species 'Co'"):
        at.Gas("co2-galcit", mixture="Co")


@pytest.mark.parametrize("digits", [None, 6, 4])
@pytest.mark.parametrize("T", [300, 3000, 8000, 15000])
def test_a_solved_composition_is_a_mixture(T, digits):
    state = preset("air11").equilibrate(p=1e5, T=xr.DataArray(T))
    X = state.X if digits is None else state.X.round(digits)
    for mixture in X, dict(zip(state.species, X.values, strict=True)):
        again = at.Gas("air11", mixture=mixture).equilibrate(p=1e5, T=T)
        assert_allclose(again.X, state.X, atol=10.0 ** -(digits or 12) * 3)


@pytest.mark.parametrize(
    "mixture",
    [
        "N2:0.7896, O2:0.21, CO2:400ppm",
        "N2:78.96%, O2:21%, CO2:400 PPM",
        "N2:78.96, O2:21, CO2:400000ppb",
        {"N2": 789.6, "O2": 210, "CO2": "400 ppmv"},
    ],
)
def test_parts_per_million(mixture):
    assert at.Gas(mixture=mixture).mixture == pytest.approx({"N2": 0.7896, "O2": 0.21, "CO2": 4e-4})


def test_h2o2_with_helium_has_one_argon():
    gas = at.Gas(mixture="Ar:1, He:1e-9", data=cantera_file("h2o2.yaml"), energy_zero="298K")
    assert gas.species == ("AR", "He")
