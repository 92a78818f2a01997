"""A result that rests on an estimate says so."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import DATA, output_of, preset, reference, write

import airtables as at

UNFITTED = {
    "CH3OH": "Methanol",
    "C2H5OH": "Ethanol",
    "C6H6": "Benzene",
    "C8H18,n-octane": "Octane",
    "HCL": "HydrogenChloride",
    "CL2": "Chlorine",
    "F2": "Fluorine",
    "COS": "CarbonylSulfide",
    "CH2F2": "R32",
    "CHF3": "R23",
    "D2O": "HeavyWater",
    "C3H6O,acetone": "Acetone",
}


@pytest.mark.parametrize("eos", ["real", "ideal"])
@pytest.mark.parametrize("name", UNFITTED)
def test_a_gas_without_a_fitted_potential_is_right_or_warned_of(name, eos):
    fluid = UNFITTED[name]
    gas = at.Gas(mixture=name, species=[name], eos=eos, energy_zero="298K")
    T_critical, p_critical = PropsSI("Tcrit", fluid), PropsSI("pcrit", fluid)
    for T in np.array([0.7, 0.85, 1.05, 1.4, 2]) * T_critical:
        p = p_critical * np.geomspace(1e-4, 3, 40)
        p = p[p < (PropsSI("P", "T", T, "Q", 1, fluid) if T_critical > T else np.inf)]
        errors = gas.frozen(p=p, T=T).rho / PropsSI("D", "P", p, "T", T, fluid) - 1
        for one in p[abs(errors) > 0.02][:1]:
            assert any(
                "status 1" not in line for line in gas.warnings(gas.frozen(p=one, T=T), "rho")
            )
    assert not any("virial" in line for line in gas.warnings(gas.frozen(p=100, T=400)))


def test_dilute_transport_in_a_dense_gas_is_said_to_be():
    def said(name, p, fields=None):
        gas = preset(name)
        return [one for one in gas.warnings(gas.equilibrate(p=p, T=300), fields) if "dilute" in one]

    low = 1 - preset("air11").equilibrate(p=1e7, T=300).k_eq / PropsSI(
        "L", "P", 1e7, "T", 300, "Air"
    )
    assert float(said("air11", 1e7)[0].split("roughly ")[1].split("%")[0]) == pytest.approx(
        100 * low, abs=5
    )
    assert said("air11", 1e6) == said("air", 1e7) == said("air11", 1e7, "rho") == []


@pytest.mark.parametrize(
    "row", list(reference("relaxation-times.csv").itertuples()), ids=lambda r: r[1]
)
def test_relaxation_times_are_within_a_factor_of_two(row):
    mixture = {"air": 0.99, "H2O": row.x_H2O, "CO2": 4e-4} if row.x_H2O else {row.molecule: 1}
    species = ["N2", "O2", "Ar", "H2O", "CO2"] if row.x_H2O else [row.molecule]
    times = at.Gas(mixture=mixture, species=species).vibrational_times(p=101325, T=row.T)
    assert 0.5 < times[row.molecule] / row.tau_s < 2


def test_millikan_and_white_on_a_polyatomic_molecule_is_an_estimate():
    gas = at.Gas(mixture="HCN:1, Ar:1", species=["HCN", "Ar"])
    assert gas.estimates == {"relaxation": ("HCN",)}
    assert "time of HCN is an estimate" in gas.warnings(gas.spectrum(1e5, p=1e5, T=400).state)[-1]
    assert "time of HCN" not in str(gas.warnings(gas.equilibrate(p=1e5, T=400)))


def test_the_commands_speak_of_what_they_show():
    dense = "state", "air11", "--p", "100 bar", "--T", "300"
    assert "dilute gas" not in output_of(*dense)
    assert "use --eos real" in output_of(*dense, "--transport").split("dilute gas")[1]
    sound = output_of("spectrum", "N2O", "--species", "N2O", "--p", "1e5", "--T", "300")
    assert "relaxation time of N2O is an estimate" in sound


def test_a_build_s_summary_names_the_estimates(tmp_path):
    config = """
    [gas]
    mixture = "HCL"
    species = ["HCL"]
    [tables.pT]
    p = [1e5, 1e6, 3e6]
    T = [400, 500, 600]
    fields = ["rho", "mu"]
    """
    summary = output_of("build", write(tmp_path, config), "--output", tmp_path)
    for words in "virial coefficients of HCL", "estimate where HCL is plentiful", "dilute gas":
        assert words in summary


def test_the_gas_of_an_older_table_says_that_it_is_out_of_date():
    gas = at.open_table(DATA / "format1_rhoe.nc").gas
    state = gas.equilibrate(p=1e5, T=3000)
    assert "define it afresh" in gas.warnings(state)[0]
    assert gas.warnings(state, "a_eq") == []
