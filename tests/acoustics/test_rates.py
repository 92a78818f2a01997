"""Relaxation times and rates: Park's pairs, cold and humid air, and the names of modes."""

import cantera as ct
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support import ATM, DATA, R, preset, reference, write
from validation.sound import decibels_per_km

import airtables as at
from airtables._species.bundled import read_bundled

PARK = {("N2", "O"): (72.4, 0.015), ("O2", "N"): (72.4, 0.015), ("O2", "O"): (47.7, 0.059)}
THETA = {"N2": 3390, "O2": 2270, "NO": 2740}


def time_by_formula(gas, molecule, p, T, pairs):
    masses = dict(zip(gas.species, gas.molar_masses * 1000, strict=True))
    rate = 0
    for partner, x in zip(gas.species, gas.equilibrate(p=p, T=T).X, strict=True):
        mu = 1 / (1 / masses[molecule] + 1 / masses[partner])
        a, b = 1.16e-3 * mu**0.5 * THETA[molecule] ** (4 / 3), 0.015 * mu**0.25
        a, b = pairs.get((molecule, partner), pairs.get(molecule, (a, b)))
        rate += x * p / ATM / np.exp(a * (T ** (-1 / 3) - b) - 18.42)
    speed = np.sqrt(8000 * R * T / (np.pi * masses[molecule]))
    return 1 / rate + 1.380649e-23 * T / p / (3e-21 * (50000 / T) ** 2 * speed)


def with_cold_air(time, gas, molecule, T):
    """ISO 9613-1's frequencies in dry gas at 1 atm, joined to a hot time."""
    nitrogen, oxygen = gas.equilibrate(p=ATM, T=T).X[:2]
    cold = {
        "O2": 24 * nitrogen / 0.7812,
        "N2": 9 * oxygen / 0.2096 * (293.15 / T) ** 0.5,
    }
    return (time**-4 + (2 * np.pi * cold.get(molecule, 0)) ** 4) ** -0.25


@pytest.mark.parametrize("molecule", THETA)
@pytest.mark.parametrize("T", [2000, 3000, 6000])
def test_times_follow_park_s_formula(molecule, T):
    expected = time_by_formula(preset("air5"), molecule, ATM, T, PARK | {"NO": (49.5, 0.042)})
    expected = with_cold_air(expected, preset("air5"), molecule, T)
    assert_allclose(preset("air5").vibrational_times(p=ATM, T=T)[molecule], expected, rtol=1e-10)
    assert_allclose(preset("air").vibrational_times(p=ATM, T=T)[molecule], expected, rtol=0.02)


def test_a_stored_table_keeps_its_own_rates():
    old = at.open_table(DATA / "format1_rhoe.nc").gas
    found = old.vibrational_times(p=ATM, T=3000)["O2"]
    assert_allclose(found, time_by_formula(old, "O2", ATM, 3000, {}), rtol=1e-6)


def test_own_times_stand_over_the_bundled_ones(tmp_path):
    text = "[relaxation]\nO2 = { A = 0, B = 5 }\n[pair_relaxation.N2]\nN2 = { a = 90, b = 0.02 }"
    gas = at.Gas("air5", data=write(tmp_path, "collision_limit = true\n" + text))
    times = gas.vibrational_times(p=ATM, T=3000)
    assert_allclose(times["O2"], 0.2 / ATM, rtol=1e-3)
    expected = time_by_formula(gas, "N2", ATM, 3000, PARK | {("N2", "N2"): (90, 0.02)})
    assert_allclose(times["N2"], expected, rtol=1e-10)


def test_a_misspelt_partner_is_refused(tmp_path):
    with pytest.raises(at.InputError, match="Oo"):
        at.Gas("air5", data=write(tmp_path, "[pair_relaxation.N2]\nOo = { a = 9, b = 0 }"))


@pytest.mark.parametrize(
    ("name", "dry"), [(None, {"air": 1}), ("air", {"air": 1}), (None, {"N2": 0.79, "O2": 0.21})]
)
def test_total_absorption_matches_iso_9613(name, dry):
    for (T, water), rows in reference("humid-air-sound.csv").groupby(["T_K", "x_H2O"]):
        gas = at.Gas(
            name, mixture={key: x * (1 - water) for key, x in dry.items()} | {"H2O": water}
        )
        assert_allclose(decibels_per_km(gas, rows.f_Hz.to_numpy(), T), rows.alpha_dB_km, rtol=0.06)


def test_cold_air_passes_smoothly_into_the_hot_model():
    times = preset("air").vibrational_times(p=ATM, T=np.geomspace(293.15, 2000, 400))
    for name, frequency in ("O2", 24), ("N2", 9):
        assert_allclose(1 / (2 * np.pi * times[name][0]), frequency, rtol=1e-3)
        assert abs(np.diff(np.log(times[name]), 2)).max() < 2e-3


def test_the_total_is_the_same_in_a_table_and_exceeds_its_parts():
    gas, fields = preset("air11"), ["absorption", "absorption_classical", "absorption_total"]
    table = gas.table(p=[1e5], T=[300.0, 3000, 15000], frequency=[1e3, 1e6], fields=fields)
    sound = gas.spectrum([1e3, 1e6], p=1e5, T=[300.0, 3000, 15000])
    assert_allclose(table.absorption_total[0], sound.absorption_total, rtol=1e-6)
    rotational = (table.absorption_total - table.absorption) / table.absorption_classical - 1
    assert_allclose(rotational[0, 0, 1], 0.32, rtol=0.1)  # Sutherland and Bass, at room temperature
    assert (rotational > 0).all()


def test_modes_are_named_after_their_process():
    sound = preset("air5").spectrum(1e3, p=ATM, T=xr.DataArray([3000.0], dims="x"))
    assert sound.modes.dims == sound.tau.dims
    modes, tau = sound.modes.values[0].tolist(), sound.tau.values[0]
    assert modes[:2] == ["N2 + O <=> NO + N", "O2 + M <=> 2 O + M"]
    for molecule, time in preset("air5").vibrational_times(p=ATM, T=3000).items():
        assert_allclose(tau[modes.index(f"{molecule} vibration")], time, rtol=0.25)


def test_rate_coefficients_balance_at_equilibrium():
    gas = preset("air5")
    rates = gas.rate_coefficients([3000, "5000 K"]).sel(reaction="O2 + M <=> 2 O + M")
    T = rates["T"].values
    assert_allclose(rates.forward, 2e15 * T**-1.5 * np.exp(-59360 / T), rtol=1e-12)
    c = dict(zip(gas.species, gas.equilibrate(p=ATM, T=T).X.T * ATM / (R * T), strict=True))
    assert_allclose(rates.forward * c["O2"], rates.reverse * c["O"] ** 2, rtol=1e-10)


def test_estimated_rates_are_labelled():
    rates = preset("argon").rate_coefficients(3e4)
    assert rates.estimated.all()
    assert "Ar+ + e- <=> Ar++ + 2 e-" in preset("argon").estimates["rates"]


def test_the_bundled_fundamentals_match_burcat_s():
    for name, row in reference("fundamentals.csv").set_index("species").iterrows():
        ours = np.array(read_bundled("molecules")["vibration"][name]) / 1.438777
        assert all(abs(ours / wavenumber - 1).min() < 0.013 for wavenumber in row.dropna()), name


def test_steam_reacts_as_with_all_of_gri_mech_s_reactions(tmp_path):
    names, text = (
        ["H2O", "H2", "O2", "OH", "H", "O", "HO2", "H2O2"],
        "keep_bundled_reactions = false\n",
    )
    for one in ct.Solution("gri30.yaml").reactions():
        partners = one.third_body.efficiencies if one.third_body else {}
        is_named = bool(one.third_body) and one.third_body.name != "M"
        if {*one.reactants, *one.products, *(partners if is_named else ())} <= set(names):
            rate = getattr(one.rate, "low_rate", one.rate)
            order = sum(one.reactants.values()) + bool(one.third_body)
            shares = ", ".join(
                f"{key} = {x}" for key, x in partners.items() if key in names and not is_named
            )
            text += (
                f'[[reactions]]\nequation = "{one.equation.replace("(+M)", "+ M")}"\n'
                f"C = {rate.pre_exponential_factor / 1000 ** (order - 1)}\n"
                f"eta = {rate.temperature_exponent}\n"
                f"theta = {rate.activation_energy / ct.gas_constant}\n"
                f"efficiencies = {{ {shares} }}\n"
            )
    ours, theirs = (
        at.Gas(mixture="H2O", species=names, data=data).spectrum([1e2, 1e4], p=ATM, T=[2500, 3000])
        for data in (None, write(tmp_path, text))
    )
    assert_allclose(ours.absorption, theirs.absorption, rtol=0.15)
