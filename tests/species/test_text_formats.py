"""Chemkin's and NASA's text formats, and databases with a bad record."""

import cantera
import numpy as np
import pytest
from cantera import ck2yaml
from numpy.testing import assert_allclose
from support import DATA, write

import airtables as at
from airtables._species.formats import read_data

CHEMKIN = (DATA / "nitrogen.dat").read_text(encoding="utf-8")


def gas_of(data, mixture="N2", **more):
    return at.Gas(mixture=mixture, data=data, energy_zero="298K", **more)


def test_gri_mech_in_chemkin_form_gives_cantera_s_results(tmp_path):
    peer, mixture = cantera.Solution("gri30.yaml"), "CH4:1, O2:2, N2:7.52, AR:0.1"
    peer.write_chemkin(tmp_path / "chem.inp", tmp_path / "therm.dat", quiet=True)
    peer.write_chemkin(tmp_path / "whole.inp", quiet=True)
    for file in "therm.dat", "whole.inp":
        gas = gas_of(tmp_path / file, mixture)
        assert set(gas.species) == set(peer.species_names)
        for T in 700.0, 1000.0, 1375.0, 2800.0:
            peer.TPX = T, 2e4, mixture
            peer.equilibrate("TP", rtol=1e-13)
            assert_allclose(gas.equilibrate(p=2e4, T=T).X, peer[gas.species].X, atol=1e-9, rtol=0)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("E+00", "E 00"),
        ("E-03", "d-03"),
        ("THERMO\n   300.000  1000.000  5000.000\n", ""),
        ("5000.000  1000.000    1", "5000.000              1"),
        ("5000.000  1000.000    1", "5000.000  A  28.01340 1"),
        ("5000.000  1000.000    1", "5000.000     28.01340 1"),
        ("N   2               G", "N  2.   0.   0.   0.G"),
        (
            "N   2               G   300.000  5000.000  1000.000    1",
            f"{'':20}G   300.000  5000.000  1000.000    1&\nN 2",
        ),
        ("    4\nN ", "    4\n7727-37-9\nSome prose, as in Burcat's file. HF298=0.\nN "),
        ("\n 2.92664000E+00", "\n2.92664000E+00"),
    ],
)
def test_chemkin_dialects(tmp_path, old, new):
    assert old in CHEMKIN
    found, expected = (
        gas_of(data).equilibrate(p=1e5, T=[400, 1500, 5000])
        for data in (write(tmp_path, CHEMKIN.replace(old, new), "t.dat"), DATA / "nitrogen.yaml")
    )
    assert_allclose([found.h, found.s], [expected.h, expected.s], rtol=1e-14)


def test_the_default_join_is_the_file_s_as_in_cantera(tmp_path):
    text = CHEMKIN.replace("  1000.000  5000.000\n", "  1400.000  5000.000\n")
    path = write(tmp_path, text.replace("5000.000  1000.000 ", "5000.000           "), "t.dat")
    ck2yaml.convert(None, thermo_file=str(path), out_name=str(tmp_path / "t.yaml"), quiet=True)
    peer = cantera.Species.list_from_file(str(tmp_path / "t.yaml"))[0].thermo
    state = gas_of(path).frozen(p=1e5, T=1300)
    assert_allclose(state.cp_eq * state.molar_mass, peer.cp(1300) / 1000, rtol=1e-12)


def test_burcat_s_states_of_one_formula_stay_apart(tmp_path):
    atom = CHEMKIN[CHEMKIN.index("N     ") : CHEMKIN.index("END")].replace(
        "  1000.000 ", " A 14.0067 "
    )
    excited = atom.replace("N        ", "N doublet").replace("5.61", "8.37")
    solid = atom.replace("N        ", "N2(ice)  ").replace("G   200", "C   200")
    source = read_data(write(tmp_path, excited + atom + solid + atom, "BURCAT.THR"))
    assert list(source.gases) == ["N,doublet", "N"]
    assert source.species["N2(ice)"].condensed
    whole = write(tmp_path, "Third Millennium Database\n" + excited + atom, "BURCAT.THR")
    gas = gas_of(whole, "N")
    assert gas.species == ("N",)
    state = gas.frozen(p=1e5, T=298.15)
    assert_allclose(state.s * state.molar_mass, 153.302, rtol=1e-5)  # NASA's, at 1 bar


@pytest.mark.parametrize(
    ("sample", "good", "bad"),
    [
        ("nitrogen.dat", "2.41594290E+00", "2.4159x290E+00"),
        ("nitrogen.dat", "6000.000  1000.000", " 100.000  1000.000"),
        ("nitrogen.dat", CHEMKIN.splitlines()[-3] + "\n", ""),
        ("nitrogen.inp", "8.876501380D+04", "8.87650x380D+04"),
        ("nitrogen.inp", " 3 g 5/97", " 2 g 5/97"),
        ("nitrogen.inp", " 3 g 5/97", " 4 g 5/97"),
        ("nitrogen.yaml", "56104.637", "many"),
        ("nitrogen.yaml", "[200.0, 1000.0, 6000.0]", "[200.0, 1000.0]"),
        ("nitrogen.toml", "molar_mass = 14.008", "molar_mass = -14"),
    ],
)
def test_a_bad_record_is_an_error_only_when_needed(tmp_path, sample, good, bad):
    text = (DATA / sample).read_text(encoding="utf-8")
    assert good in text
    path = write(tmp_path, text.replace(good, bad).partition("[[reactions]]")[0], sample)
    found, expected = (
        gas_of(one, species=["N2"]).frozen(p=1e5, T=900) for one in (path, DATA / sample)
    )
    assert found.s == expected.s
    for species in None, ["N2", "N"], ["N2", "n"]:
        with pytest.raises(at.InputError, match=rf"{sample}:\d+: "):
            gas_of(path, species=species)


def test_nasa_fits_with_fewer_powers(tmp_path):
    text = (DATA / "nitrogen.inp").read_text(encoding="utf-8")
    seven = "1000.0007 -2.0 -1.0  0.0  1.0  2.0  3.0  4.0  0.0         6197.428\n"
    seven += " 0.000000000D+00 0.000000000D+00 2.500000000D+00"
    one = "1000.0001  0.0  0.0  0.0  0.0  0.0  0.0  0.0  0.0         6197.428\n"
    one += " 2.500000000D+00 0.000000000D+00 0.000000000D+00"
    assert seven in text
    state = gas_of(write(tmp_path, text.replace(seven, one), "n.inp"), "N").frozen(p=1e5, T=298.15)
    assert_allclose(np.array([state.h, state.s]) * state.molar_mass, [472680, 153.302], rtol=1e-5)


@pytest.mark.parametrize("name", ["gas.cti", "gas.csv", "gas.json"])
def test_another_format_gets_the_list_of_those_read(tmp_path, name):
    with pytest.raises(at.InputError, match=r"thermo\.inp, Chemkin .* Cantera YAML .* TOML"):
        gas_of(write(tmp_path, "species(name='N2',\n atoms='N:2')", name))
