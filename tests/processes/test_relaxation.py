"""The zone behind a shock, beside Cantera, an independent script, and what must be conserved."""

import functools
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_simpson
from support import R, element_counts, preset, reference, run_python

import airtables as at
from airtables._relaxation import integration
from airtables._relaxation.reactor import Reactor

FLOW = {"u": 6000, "p": 100, "T": 300}


@functools.cache
def simple_air(name):
    return at.Gas(name, mixture="N2:0.79, O2:0.21", energy_zero="298K")


@pytest.mark.parametrize("count", [1, 2])
def test_reference_profiles(count):
    cases = reference(f"relaxation-{count}T.csv").groupby(["gas", "u1", "p1", "T1"])
    assert len(cases) >= 3
    for (name, u, p, T), rows in cases:
        gas = simple_air(name)
        found = at.relaxation(gas, u=u, p=p, T=T, x=rows.x.to_numpy(), temperatures=count)
        for field in {"t", "T", "Tv", "rho", "p", "u"} & set(rows):
            assert_allclose(getattr(found, field), rows[field], rtol=1e-4, err_msg=field)
        assert_allclose(found.X, rows[[f"X_{one}" for one in gas.species]], 1e-3, atol=1e-11)


def rigid_cp(gas):
    """Of translation and rotation, over R. An electron's is at Tv."""
    atoms = element_counts(gas, "N") + element_counts(gas, "O")
    return np.choose(atoms.astype(int), [0.0, 2.5, 3.5])


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(("u", "p"), [(2500, 1e4), (6000, 100), (11000, 10)])
def test_conservation_and_the_equilibrium_end(u, p, count):
    gas = simple_air("air11")
    found = at.relaxation(gas, u=u, p=p, T=300, temperatures=count)
    ahead, behind = found.shock.upstream, found.shock.downstream
    n = found.X / (found.X @ gas.molar_masses)[:, None]
    molar = gas.species_properties(found.Tv).h.transpose("T", "species").values
    h = (n * molar).sum(axis=1) + R * (n @ rigid_cp(gas)) * (found.T - found.Tv)
    electrons = n[:, gas.species.index("e-")]
    p_of_state = found.rho * R * ((n.sum(axis=1) - electrons) * found.T + electrons * found.Tv)
    assert_allclose(found.rho * found.u, ahead.rho * u, rtol=1e-12)
    assert_allclose(p_of_state + found.rho * found.u**2, p + ahead.rho * u**2, rtol=1e-9)
    assert_allclose(h + found.u**2 / 2, ahead.h + u**2 / 2, rtol=1e-9)
    for element, moles in ("N", 1.58), ("O", 0.42), ("E", 0):
        assert_allclose(n @ element_counts(gas, element) * ahead.molar_mass, moles, atol=1e-9)
    assert_allclose([found.T[-1], found.Tv[-1]], behind.T, rtol=1e-5)
    assert_allclose(found.X[-1], behind.X, atol=1e-5)
    if count == 1:
        frozen = at.normal_shock(gas, u=u, p=p, T=300, frozen=True).downstream
        assert_allclose([found.T[0], found.rho[0]], [frozen.T, frozen.rho], rtol=1e-9)


def test_two_temperatures_start_from_the_jump_of_a_perfect_gas():
    found = at.relaxation(simple_air("air5"), **FLOW)
    squared = FLOW["u"] ** 2 * found.shock.upstream.molar_mass / (1.4 * R * FLOW["T"])
    assert found.Tv[0] == FLOW["T"]
    assert_allclose(FLOW["u"] / found.u[0], 6 * squared / (squared + 5), rtol=1e-9)


def test_the_energy_of_free_electrons_balances():
    """In ionising argon nothing vibrates, and the balance can be written out from the profile."""
    law = {"equation": "Ar + e- <=> Ar+ + 2 e-", "C": 1e9, "theta": 182900.0}
    flat = {"pair": ["Ar", "e-"], "T": [1000.0], "omega11": [1.0], "omega22": [1.0]}
    data = {"reactions": [law], "collisions": [flat]}
    gas = at.Gas(mixture="Ar", species="Ar Ar+ e-", thermo="plasma", data=data)
    x = np.array([0.999, 1, 1.001]) * 1e-3
    found = at.relaxation(gas, u=6000, p=100, T=7000, upstream="equilibrium", x=x)
    n = found.X / (found.X @ gas.molar_masses)[:, None]
    per_mole = gas.species_properties(found.Tv).h.transpose("T", "species").values
    rigid = np.array([2.5, 2.5, 1.0]) * R * found.Tv[:, None]
    energy = (n * (per_mole - rigid)).sum(axis=1)
    (T, Tv, rho, u), electrons = (
        (one[1] for one in (found.T, found.Tv, found.rho, found.u)),
        n[1, 2],
    )

    def slope(values):
        return (values[2] - values[0]) / (x[2] - x[0])

    # `energy` holds that of ionisation too, since the electrons pay for it.
    gained = rho * u * slope(energy) + rho * electrons * R * Tv * slope(found.u)
    mass = gas.molar_masses[2]
    speed = np.sqrt(8 * R * Tv / (np.pi * mass))
    per_target = 1.5 * R * rho * electrons * (T - Tv) * 8 / 3 * speed * mass / gas.molar_masses[0]
    neutrals, ions = rho * n[1, :2] * 6.02214076e23
    landau = 1.67101e-5 / Tv  # e^2/(4 pi eps0 k T)
    debye = (8 * np.pi * ions * landau) ** -0.5
    # Liboff's expansion of the screened Coulomb integral.
    coulomb = np.pi * landau**2 / 2 * (np.log(4 * debye / landau) - 0.5 - 2 * np.euler_gamma)
    assert_allclose(gained, per_target * (neutrals * np.pi * 1e-20 + ions * coulomb), rtol=0.03)


def test_electrons_that_exchange_no_energy_are_compressed_adiabatically(monkeypatch):
    """Tv then goes as rho^(2/3), however ionisation by atoms changes the speed."""
    monkeypatch.setattr(Reactor, "collisions", None)
    atom = {"elements": {"Ar": 1}, "molar_mass": 39.948, "formation_energy": 0, "levels": [[1, 0]]}
    species = {"Ar": atom, "Ar+": atom | {"charge": 1, "formation_energy": 30000}}
    law = {"equation": "2 Ar => Ar+ + e- + Ar", "C": 2e7, "theta": 0}
    data = {"species": species, "reactions": [law]}
    gas = at.Gas(mixture="Ar:8, Ar+:1, e-:1", species="Ar Ar+ e-", thermo="rrho", data=data)
    zone = at.relaxation(gas, u=6000, p=100, T=2000, x=np.linspace(0, 0.01, 5))
    assert zone.rho[-1] > 1.2 * zone.rho[0]
    assert_allclose(zone.Tv / zone.Tv[0], (zone.rho / zone.rho[0]) ** (2 / 3), rtol=2e-5)


def test_time_and_length_are_what_they_say():
    gas = simple_air("air5")
    found = at.relaxation(gas, **FLOW)
    assert_allclose(found.t[1:], cumulative_simpson(1 / found.u, x=found.x), rtol=1e-4)
    there = at.relaxation(gas, **FLOW, x=[found.length, 1e3])
    assert_allclose(there.T / found.shock.downstream.T, [1.05, 1], rtol=1e-4)
    assert_allclose(there.length, found.length, rtol=1e-3)
    assert at.relaxation(gas, mach=2, p=1e5, T=300).length == 0


def test_two_body_processes_scale_with_density():
    thin, dense = (
        at.relaxation(simple_air("air5"), u=6000, p=p, T=300, x=np.array([0.01, 0.05]) / p)
        for p in (1, 10)
    )
    assert_allclose([thin.T, thin.Tv], [dense.T, dense.Tv], rtol=1e-4)


def test_real_air_relaxes_as_an_ideal_gas_and_says_where_that_matters(caplog):
    air = preset("air")
    found = at.relaxation(air, u=5000, altitude="50 km")
    assert found.warnings == ()
    assert_allclose(found.T[-1], found.shock.downstream.T, rtol=1e-4)
    dense = at.relaxation(air, u=3000, p=1e6, T=300)
    assert "treats the gas as ideal" in dense.warnings[0]
    assert dense.warnings[0] in caplog.text
    assert "estimated rates" in at.relaxation(air, u=12000, p=20, T=250).warnings[0]
    assert "end at 20000 K" in at.relaxation(preset("air5"), u=8000, p=10, T=250).warnings[0]


@pytest.mark.parametrize("u", [5000, 6000, 7500, 11000])
def test_ozone_that_changes_the_length_is_warned_of(u):
    air = preset("air")
    plain = at.Gas("air", species=[name for name in air.species if name != "O3"])
    found, without = (at.relaxation(gas, u=u, altitude="50 km") for gas in (air, plain))
    is_warned = any("doubtful peak of O3" in line for line in found.warnings)
    assert is_warned == (abs(found.length / without.length - 1) > 0.1)
    assert not any("doubtful peak" in line for line in without.warnings)


def test_only_a_molecule_that_forms_in_the_hot_gas_is_doubted():
    found = at.relaxation(preset("mars"), u=9000, p=40, T=250)
    assert any("doubtful peak of C2O behind" in line for line in found.warnings)  # not of CO2


def test_a_detonation_starts_cool_and_warns_of_its_rates():
    found = at.relaxation(at.Gas(mixture="H2:2, O2:1, Ar:7"), u=1900, p=1e4, T=300)
    assert_allclose(found.T[-1], found.shock.downstream.T, rtol=1e-4)
    assert any("burns behind the shock" in line for line in found.warnings)


def test_a_composition_in_the_call_and_a_hot_upstream():
    gas = simple_air("air5")
    oxygen = at.relaxation(at.Gas(mixture="O2", species="O2 O"), u=4000, p=100, T=295)
    assert_allclose(
        at.relaxation(gas, u=4000, p=100, T=295, mixture="O2").length, oxygen.length, 1e-4
    )
    hot = at.relaxation(gas, u=6000, p=1e3, T=4000, upstream="equilibrium")
    assert_allclose(hot.X[0], hot.shock.upstream.X, atol=1e-12)
    assert_allclose(hot.T[-1], hot.shock.downstream.T, rtol=1e-5)


def test_a_gas_of_inert_atoms_has_one_temperature():
    found = at.relaxation(preset("argon"), u=1500, p=1e3, T=300)
    assert (found.Tv == found.T).all()
    assert (found.length, found.warnings) == (0, ())


def test_the_result_converts_pickles_and_is_the_same_in_threads():
    follow = functools.partial(at.relaxation, simple_air("air5"), **FLOW)
    found = follow()
    dataset = pickle.loads(pickle.dumps(found)).to_xarray()
    assert dataset.X.dims == ("x", "species")
    assert (dataset.Tv.units, dataset.length) == ("K", found.length)
    with ThreadPoolExecutor(4) as pool:
        assert all((one.T == found.T).all() for one in pool.map(lambda _: follow(), range(4)))


@pytest.mark.parametrize(
    ("gas", "changes", "message"),
    [
        ("air5", {"u": 200}, "subsonic"),
        ("air5", {"u": [5000, 6000]}, "one shock"),
        ("air5", {"temperatures": 3}, "1 or 2"),
        ("air5", {"x": [2, 1]}, "x must be rising"),
        ("air5", {"x": [-1]}, "from 0"),
        ("air8", {"u": 11000}, r"rates of reactions .* N\+"),
        ("co2", {"u": 272}, "below the frozen sound speed"),
    ],
)
def test_refusals(gas, changes, message):
    with pytest.raises(at.InputError, match=message):
        at.relaxation(preset(gas), **FLOW | changes)


def test_a_gas_without_rates_is_refused_by_species():
    with pytest.raises(at.InputError, match=r"rates of reactions .* F"):
        at.relaxation(at.Gas(mixture="F2"), **FLOW)


def test_a_failed_integration_raises(monkeypatch):
    monkeypatch.setattr(integration, "_MOST_STEPS", 2)
    with pytest.raises(at.ConvergenceError, match="could not be integrated"):
        at.relaxation(preset("air5"), **FLOW)


FORKING = """
import multiprocessing, airtables as at
from airtables._relaxation import integration

def follow():
    at.relaxation(at.Gas("air5"), u=5000, p=100, T=300)

follow()
child = multiprocessing.get_context("fork").Process(target=follow, daemon=True)
with integration._only_one:
    child.start()
child.join(60)
print(child.exitcode)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_during_another_thread_s_integration_can_integrate():
    assert run_python("-c", FORKING).stdout == "0\n"


def test_park_s_limit_has_each_molecule_s_own_cross_section():
    state = {"p": 1e3, "T": 15000}
    times = [
        at.Gas(mixture="CO", species=["CO"], data=data).vibrational_times(**state)["CO"]
        for data in (None, {"collision_limit": False})
    ]
    speed = np.sqrt(8 * R * 15000 / (np.pi * 0.0280101))
    particles = 1e3 / (1.380649e-23 * 15000)
    assert_allclose(
        times[0] - times[1], 1 / (particles * 3e-22 * (50 / 15) ** 2 * speed), rtol=1e-9
    )
