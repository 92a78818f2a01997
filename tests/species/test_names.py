"""A name means the substance that people mean by it, or is refused."""

import pytest
from support import run_cli

import airtables as at
from airtables._species.bundled import read_bundled
from airtables._species.catalogue import Catalogue
from airtables._species.names import spelled_formula

CATALOGUE = Catalogue("nasa9", [])


@pytest.mark.parametrize(
    ("written", "record"),
    [
        *{
            "LOX": "O2(L)", "LH2": "H2(L)", "RP1": "RP-1", "rp-1": "RP-1", "AP": "NH4CLO4(I)",
            "NH4CLO4": "NH4CLO4(I)", "NH4ClO4": "NH4CLO4(I)", "NH4NO3": "NH4NO3(IV)",
            "graphite": "C(gr)", "C(s)": "C(gr)", "Al(s)": "AL(cr)", "Al(liq)": "AL(L)",
            "Fe(s)": "Fe(a)", "Fe2O3": "Fe2O3(cr)", "SiO2(s)": "SiO2(a-qz)", "H2O(s)": "H2O(cr)",
            "H2O(g)": "H2O", "CO(g)": "CO", "Co(g)": "Co", "xenon": "Xe", "Carbon dioxide": "CO2",
            "UDMH": "C2H8N2(L),UDMH", "isobutane": "C4H10,isobutane", "n-octane": "C8H18,n-octane",
            "JetA(L)": "Jet-A(L)", "JP4": "JP-4", "co2": "CO2", "No2": "NO2", "HCl": "HCL",
            "SIO2": "SiO2", "Np": "N+", "COCl2": "COCL2",
        }.items()
    ],
)  # fmt: skip
def test_names_that_people_use(written, record):
    assert CATALOGUE.find(written)[0] == record


@pytest.mark.parametrize("name", ["Hf", "CoCl2", "CoF2", "Co2", "Hf+", "Po", "Sm", "Hf(g)", "Os"])
def test_a_formula_never_becomes_another_substance(name):
    with pytest.raises(at.InputError, match="unknown species"):
        CATALOGUE.find(name)


def test_no_change_of_case_turns_any_record_into_a_formula_that_it_is_not():
    wide, tried = CATALOGUE._wider, 0
    for name in wide.names:
        for at_letter in range(1, len(name)):
            changed = name[:at_letter] + name[at_letter].swapcase() + name[at_letter + 1 :]
            if (meant := spelled_formula(changed)) and changed not in wide.names:
                tried += 1
                found = wide.spelling(changed)
                assert found is None or wide._composition(found) == meant, changed
    assert tried > 500


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("kerosene", r"RP-1, Jet-A\(L\)"),
        ("Jet-A", r"Jet-A\(L\), Jet-A\(g\)"),
        ("C4H10", "n-butane"),
    ],
)
def test_a_name_that_several_fit_lists_them(name, choices):
    with pytest.raises(at.InputError, match=choices):
        CATALOGUE.find(name)


def test_every_everyday_name_has_its_record():
    for records in read_bundled("everyday-names").values():
        for record in records if isinstance(records, list) else [records]:
            assert CATALOGUE.find(record)[0] == record


@pytest.mark.parametrize(
    ("fuel", "p", "phase"),
    [
        ("C", 1e5, "C(gr)"),
        ("Al", 1e5, "AL(cr)"),
        ("C2H5OH", 7e6, "C2H5OH(L)"),
        ("C8H18,n-octane", 1e6, "C8H18(L),n-octa"),
        ("C8H18,n-octane", 1e5, None),
        ("CH3OCH3", 1e5, None),
        ("C(gr)", 1e5, None),
    ],
)
def test_a_solid_or_liquid_named_as_a_gas_is_warned_of(fuel, p, phase, caplog):
    at.burn(at.Gas(fuel=fuel, oxidizer="air", phi=1, condensed=True), p=p)
    said = [one for one in caplog.messages if "taken as a gas" in one]
    assert [phase in one for one in said] == [True] * bool(phase)


def test_the_command_warns_of_carbon_vapour_and_burns_graphite():
    assert "C(gr)" in run_cli("burn", "C", "--phi", 1, "--condensed").stdout
    graphite = at.Gas(fuel="graphite", oxidizer="air", phi=1, condensed=True)
    assert pytest.approx(2302, abs=1) == at.burn(graphite).T
