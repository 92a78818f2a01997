"""Reactions from Cantera's and Chemkin's files and from TOML, beside Cantera."""

import json
import re

import cantera
import numpy as np
import pytest
from cantera import ck2yaml, yaml2ck
from mechanisms import cantera_gas, largest_difference, our_gas
from numpy.testing import assert_allclose
from peers import cantera_file
from support import DATA, R, reference, write

import airtables as at

HOT = {"p": 1e5, "T": 2800}
GAS = {"mixture": "H2:2, O2:1, Ar:7", "energy_zero": "298K"}
READ = {
    "air.yaml": None,
    "gri30.yaml": None,
    "gri30_highT.yaml": None,
    "gri30_ion.yaml": None,
    "h2o2.yaml": None,
    "nDodecane_Reitz.yaml": "nDodecane_IG",
    "ohn.yaml": None,
    "ptcombust.yaml": None,
    "example_data/n-hexane-NUIG-2015.yaml": None,
}
REFUSED = {
    "example_data/air-plasma-Phelps.yaml": "electron-collision-plasma",
    "example_data/ammonia-CO-H2-Alzueta-2023.yaml": "linear-Burke",
    "example_data/methane-plasma-pavan-2023.yaml": "two-temperature-plasma",
    "example_data/oxygen-plasma-itikawa.yaml": "two-temperature-plasma",
}


@pytest.fixture(scope="module")
def chemkin(tmp_path_factory):
    """GRI-Mech as Chemkin's three files."""
    folder = tmp_path_factory.mktemp("chemkin")
    files = [folder / name for name in ("chem.inp", "therm.dat", "tran.dat")]
    yaml2ck.convert(cantera.Solution("gri30.yaml"), "", *files)
    return files


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("NUIG" in name)) for name in READ]
)
def test_rates_match_cantera_on_its_own_files(name):
    files = [cantera_file(name)]
    peer = cantera_gas(files, READ[name])
    assert largest_difference(our_gas(files, peer, READ[name]), peer) < 1e-9


@pytest.mark.parametrize(("name", "form"), REFUSED.items())
def test_another_form_is_refused_by_name_and_only_when_rates_are_needed(name, form):
    files = [cantera_file(name)]
    gas = our_gas(files, cantera_gas(files))
    assert gas.equilibrate(p=1e5, T=300).rho > 0
    with pytest.raises(at.InputError, match=rf"\.yaml:\d+: .* of the type {form}"):
        gas.rate_coefficients(1000)


def test_every_form_matches_cantera_in_both_formats(chemkin, tmp_path):
    files = [DATA / "forms.inp", chemkin[1]]
    peer = cantera_gas(files)
    ck2yaml.convert(*files, out_name=tmp_path / "forms.yaml", quiet=True, permissive=True)
    for data in files, [tmp_path / "forms.yaml"]:
        assert largest_difference(our_gas(data, peer), peer, states=30) < 1e-9


def test_chemkin_s_three_files_are_one_mechanism(chemkin):
    peer = cantera_gas(chemkin)
    assert largest_difference(our_gas(chemkin, peer), peer) < 1e-9
    options = {"mixture": "CH4:1, O2:2, N2:7", "energy_zero": "298K"}
    ours, theirs = (at.Gas(data=data, **options) for data in (chemkin, cantera_file("gri30.yaml")))
    assert ours.species == theirs.species
    for field in "mu", "k_frozen", "a_inf":
        assert_allclose(*(gas.frozen(p=1e5, T=900)[field] for gas in (ours, theirs)), rtol=1e-6)


def test_a_mechanism_chooses_the_products_from_a_larger_thermo_file(chemkin):
    gas = at.Gas(mixture="H2:2, O2:1", data=[DATA / "forms.inp", chemkin[1]], energy_zero="298K")
    assert len(gas.species) == 8
    with pytest.raises(at.InputError, match="no thermo data; list the file"):
        at.Gas(data=DATA / "forms.inp", **GAS)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("   DUP\n", "   CHEB / 2 2 /\n", r"forms.inp:35: .* Chebyshev"),
        ("H2O/6/", "H20/6/", "'H20' is neither among the SPECIES"),
        ("H+O2=OH+O ", "H+O2=OH+O3 ", "'O3' is not among the SPECIES"),
        ("H+O2=OH+O ", "H+O2=OH+OH ", "not balanced in H"),
        ("REACTIONS", "REACTONS", "outside the REACTIONS"),
        ("KJOULES/MOLE", "FURLONGS", "the unit 'FURLONGS'"),
        ("   LOW / 5.0E17 -1.0 0.0 /\n", "", r"both \(\+M\) in its equation and `low`"),
        ("3.0E13   0.0", "-3.0E13   0.0", "no duplicate with a positive"),
    ],
)
def test_a_faulty_reaction_stops_only_what_needs_rates(chemkin, tmp_path, old, new, words):
    text = (DATA / "forms.inp").read_text()
    assert old in text
    gas = at.Gas(data=[write(tmp_path, text.replace(old, new), "forms.inp"), chemkin[1]], **GAS)
    assert gas.equilibrate(**HOT).rho > 0
    for needing in (
        lambda: gas.spectrum(1e3, **HOT),
        lambda: at.relaxation(gas, u=1900, p=1e4, T=300, temperatures=1),
    ):
        with pytest.raises(at.InputError, match=words):
            needing()


def test_units_may_be_given_with_each_number(tmp_path):
    text = """
    units: {length: m, quantity: molec, activation-energy: eV}
    phases:
    - {name: gas, thermo: ideal-gas, kinetics: gas, species: [{h2o2.yaml/species: all}]}
    reactions:
    - {equation: H + O2 <=> O + OH, rate-constant: [4.0e-14, -0.7, 0.74]}
    - equation: O + H2 <=> H + OH
      rate-constant: {A: 3.9e4 cm^3/mol/s, b: 2.7, Ea: 6.2 kcal/mol}
    - equation: 2 O + M <=> O2 + M
      units: {length: mm, quantity: kmol, time: ms, activation-energy: K}
      rate-constant: {A: 1e23, b: -1, Ea: 300}
      default-efficiency: 0.5
      efficiencies: {H2O: 9}
    """
    files = [write(tmp_path, re.sub(r"(?m)^    ", "", text), "units.yaml")]
    peer = cantera_gas(files)
    assert largest_difference(our_gas(files, peer), peer) < 1e-9


def test_toml_has_the_same_forms_and_gives_the_efficiencies():
    peer = cantera.Solution("h2o2.yaml")
    peer.TPX = 1200, 3e5, "H2O:1, AR:3, O2:1"
    (r,) = [r for r, one in enumerate(peer.reactions()) if "2 OH (+M)" in one.equation]
    falloff = {
        "equation": "2 OH (+M) <=> H2O2 (+M)",
        "C": 7.4e7,
        "eta": -0.37,
        "low": {"C": 2.3e6, "eta": -0.9, "Ea": "-1.7 kcal/mol"},
        "troe": [0.7346, 94, 1756, 5182],
        "efficiencies": {"H2O": 6, "Ar": 0.7},
    }
    one_way = {"equation": "H2O2 => H2O + O", "C": 1e10, "Ea": 2e5}
    gas = at.Gas(data={"reactions": [falloff, one_way]}, **GAS)
    found = gas.rate_coefficients(1200, "3 bar", "H2O:1, Ar:3, O2:1")
    expected = [peer.forward_rate_constants[r] / 1000, 1e10 * np.exp(-2e5 / R / 1200)]
    assert_allclose(found.forward, expected, rtol=1e-9)
    assert found.reverse[1] == 0
    assert_allclose(found.efficiency.sel(species=["H2O", "Ar", "O2"]), [[6, 0.7, 1], [0, 0, 0]])


def test_shocks_meet_cantera_s_rates():
    for (name, mixture, p, T, u), rows in reference("mechanism-shocks.csv").groupby(
        ["mechanism", "mixture", "p1", "T1", "u1"]
    ):
        gas = at.Gas(mixture=mixture, data=cantera_file(name), energy_zero="298K")
        found = at.relaxation(gas, u=u, p=p, T=T, x=[0, *rows.x], temperatures=1)
        assert_allclose(found.T[0], rows.T_frozen.iloc[0], rtol=3e-4)
        for field in "T", "p", "u":
            assert_allclose(getattr(found, field)[1:], rows[field], rtol=3e-4)
        assert "ignition" not in [warning.kind for warning in found.warnings]


def oxygen(*reactions):
    return at.Gas(mixture="O2", species="O2 O", data={"reactions": list(reactions)})


def absorption(gas):
    return gas.spectrum([1e3, 1e4, 1e5], p=1e5, T=3500)


def test_sound_takes_sums_and_one_way_reactions_as_the_manual_says():
    law = {"equation": "O2 + M <=> 2 O + M", "C": 2e9, "theta": 59000.0}
    plain = absorption(oxygen(law))
    reverse = float(oxygen(law).rate_coefficients(3500).reverse[0])
    forward = law | {"equation": "O2 + M => 2 O + M"}
    cases = [
        ([law | {"C": -1e9, "duplicate": True}, law | {"C": 3e9}], []),
        ([forward, {"equation": "2 O + M => O2 + M", "C": reverse}], []),
        ([forward], ["one_way_reactions"]),
    ]
    for reactions, kinds in cases:
        found = absorption(oxygen(*reactions))
        assert_allclose(found.absorption, plain.absorption, rtol=1e-9)
        assert [warning.kind for warning in found.warnings] == kinds


def test_a_table_stores_its_mechanism_and_hides_it_from_older_releases(chemkin):
    gas = at.Gas(data=[DATA / "forms.inp", chemkin[1]], **GAS)
    table = gas.table(p=[1e4, 1e5], T=[2500, 2800], frequency=[1e4], fields=["absorption"])
    stored = at.open_table(table).gas
    assert stored.rate_coefficients(1500).identical(gas.rate_coefficients(1500))
    assert_allclose(table.absorption[1, 1], stored.spectrum([1e4], **HOT).absorption, rtol=1e-3)
    assert json.loads(table.gas_definition)["mechanism"]["reactions"] == []


def test_an_older_table_s_arrows_stay_reversible():
    gas = oxygen({"equation": "O2 + M <=> 2 O + M", "C": 2e9, "theta": 59000.0})
    table = gas.table(p=[1e4, 1e5], T=[2500, 2800])
    kept = {key: value for key, value in table.attrs.items() if not key.startswith("gas_")}
    table.attrs = kept | {"gas_definition": table.gas_definition.replace("<=>", "=>")}
    assert at.open_table(table).gas.rate_coefficients(3000).identical(gas.rate_coefficients(3000))


def test_parts_of_a_file_that_are_not_used_are_named(tmp_path, caplog):
    at.Gas(mixture="CH4:1, O2:2", data=cantera_file("ptcombust.yaml"), energy_zero="298K")
    assert "the reactions of Pt_surf are not used" in caplog.text
    text = cantera_file("h2o2.yaml").read_text().replace("diameter: 2.92", "diameter: wide")
    at.Gas(data=write(tmp_path, text, "h2o2.yaml"), **GAS)
    assert "the transport data of H2 are not used" in caplog.text


def test_a_mechanism_s_own_thermo_data_stand_over_its_thermo_file(chemkin, tmp_path):
    lines = chemkin[1].read_text().splitlines(keepends=True)
    first = next(number for number, line in enumerate(lines) if line.startswith("AR "))
    argon = "".join(lines[first : first + 4]).replace("2.50000000E+00", "3.50000000E+00")
    text = (DATA / "forms.inp").read_text().replace("REACTIONS", f"THERMO\n{argon}END\nREACTIONS")
    gas = at.Gas(data=[write(tmp_path, text, "own.inp"), chemkin[1]], **GAS)
    assert_allclose(gas.species_properties(1500).cp.sel(species="AR"), 3.5 * R)


def test_a_mechanism_with_records_of_nine_coefficients_keeps_its_reactions(tmp_path):
    reactions = "REACTIONS KELVINS\nN2+M=2N+M 7E21 -1.6 113200\nEND\n"
    text = f"SPECIES N2 N END\n{(DATA / 'nitrogen.inp').read_text()}\n{reactions}"
    gas = at.Gas(mixture="N2", data=write(tmp_path, text, "all.inp"), ions=False)
    assert_allclose(gas.rate_coefficients(9000).forward, 7e15 * 9000**-1.6 * np.exp(-113200 / 9000))
