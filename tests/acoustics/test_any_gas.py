"""Sound in other gases than air: beside measurements, a second solver, and what physics allows."""

import cantera
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ATM, log_uniform, reference
from validation.sound import value_of

import airtables as at

GASES = ["CO2", "CO", "CH4", "N2", "O2", "NO", "H2O", "N2O", "H2", "SF6", "He", "Ar"]
SWEEP = np.concatenate([[0], np.geomspace(1e-4, 1e12, 65), [1e30]])


def only(mixture, **options):
    return at.Gas(
        mixture=mixture, species=[entry.split(":")[0] for entry in mixture.split()], **options
    )


def rows_of(table):
    return pytest.mark.parametrize(
        "row", list(table.itertuples()), ids=lambda row: f"{row[0]} {row.quantity}"
    )


TIMES = "peak_frequency", "nitrogen_frequency", "relaxation_time"


@rows_of(
    reference("measured-sound.csv").query(
        "grade != 'M' and (quantity in @TIMES or quantity == 'peak_absorption')",
        local_dict={"TIMES": TIMES},
    )
)
def test_meets_the_measurements(row):
    ratio = value_of(row)[0] / row.value
    if row.quantity == "peak_absorption":
        assert abs(ratio - 1) < 0.1
    elif row.T > 700:
        assert 1 / 3 < ratio < 3
    elif row.mixture in ("CO2:1", "CH4:1", "O2:1"):
        assert abs(ratio - 1) < 0.3
    else:
        assert 1 / 2 < ratio < 2


@rows_of(reference("model-sound.csv"))
def test_meets_a_second_solver_where_the_rates_are_the_same(row):
    sound = only(row.mixture).spectrum(row.frequency, p=row.p, T=row.T, frozen=True)
    assert_allclose(
        getattr(sound, row.quantity), row.model, rtol=0.01 if row.quantity == "absorption" else 0.1
    )


def random_mixtures(seed, count=200):
    rng = np.random.default_rng(seed)
    amounts = 10 ** rng.uniform(-9, 0, (count, len(GASES))) * (
        rng.random((count, len(GASES))) < 0.5
    )
    amounts[np.arange(count), rng.integers(len(GASES), size=count)] += 1
    state = {"p": log_uniform(rng, 10, 1e6, count), "T": log_uniform(rng, 60, 4000, count)}
    return at.Gas(mixture="N2", species=GASES), state | {"mixture": amounts}


@pytest.mark.parametrize("seed", range(3))
def test_random_mixtures_keep_both_limits_and_the_thermodynamic_bound(seed):
    gas, state = random_mixtures(seed)
    sound = gas.spectrum(SWEEP, frozen=True, **state)
    slow, fast = sound.state.a_frozen, sound.state.a_inf
    assert_allclose(sound.a_phase[:, [0, -1]].T, [slow, fast], rtol=1e-9)
    assert (sound.absorption >= 0).all()
    # One mode with all of the strength would absorb the most.
    assert (
        sound.absorption.max(axis=1)
        <= 2 * np.pi * (fast - slow) / (fast + slow) * (1 + 1e-6) + 1e-14
    ).all()
    direct = gas.frozen(frequency=SWEEP, **state)
    peak = sound.absorption.max(axis=1, keepdims=True)
    assert (abs(direct.absorption - sound.absorption) <= 1e-4 * peak + 1e-40).all()
    assert_allclose(direct.a_phase, sound.a_phase, rtol=1e-6)
    assert (
        sound.absorption_total >= sound.absorption + sound.state.absorption_classical * (1 - 1e-12)
    ).all()


@pytest.mark.parametrize(("name", "gamma"), [("H2", 1.4), ("N2", 1.4), ("CH4", 4 / 3)])
def test_rotation_never_absorbs_more_than_it_can(name, gamma):
    sound = only(name).spectrum(np.geomspace(1e5, 1e11, 300), p=ATM, T=295, frozen=True)
    rotation = sound.absorption_total - sound.absorption - sound.state.absorption_classical
    step = (5 / 3 / gamma) ** 0.5
    assert 0.95 < rotation.max() / (2 * np.pi * (step - 1) / (step + 1)) < 1.001


def test_diffusion_follows_kohler_with_cantera_s_coefficients():
    peer = cantera.Solution("h2o2.yaml", transport_model="multicomponent")
    peer.TPX = 400, ATM, "H:0.4, AR:0.6"
    light, heavy = peer.species_index("H"), peer.species_index("AR")
    x, Y, D = peer.X[light], peer.Y[light], peer.binary_diff_coeffs[light, heavy]
    thermal = peer.thermal_diff_coeffs[light] * x * (1 - x) / (peer.density * Y * (1 - Y) * D)
    expected = (
        2 * np.pi**2 * 1e5 * peer.density / ATM * D * (x - Y + 0.4 * thermal) ** 2 / (x * (1 - x))
    )
    records = {"H": (145.0, 2.05), "Ar": (136.5, 3.33)}
    flat = [collision_of(pair, records) for pair in (("H", "H"), ("H", "Ar"), ("Ar", "Ar"))]
    sound = only("H:0.4 Ar:0.6", data={"collisions": flat}).spectrum(1e5, p=ATM, T=400, frozen=True)
    assert thermal < -0.03
    assert_allclose(sound.absorption_total - sound.state.absorption_classical, expected, rtol=0.02)


def collision_of(pair, records):
    """Lennard-Jones at 400 K, by Neufeld's fits; B* and C* are Monchick and Mason's near T* = 3."""
    (depth, size), (other_depth, other_size) = (records[name] for name in pair)
    t, area = 400 / (depth * other_depth) ** 0.5, ((size + other_size) / 2) ** 2
    first = 1.06036 / t**0.1561 + 0.193 * np.exp(-0.47635 * t) + 1.03587 * np.exp(-1.52996 * t)
    second = 1.16145 / t**0.14874 + 0.52487 * np.exp(-0.7732 * t) + 2.16178 * np.exp(-2.43787 * t)
    return {
        "pair": pair,
        "T": [400.0],
        "omega11": [area * first],
        "omega22": [area * second],
        "B": [1.1],
        "C": [0.91],
    }


def test_two_pools_with_exchange_meet_their_rate_equations():
    """Written out for the quanta q of N2 and CO, with rates of the user's own."""
    T, p, x, loss, swap = 900.0, 1e5, np.array([0.7, 0.3]), np.array([2e-23, 5e-22]), 3e-21
    names, theta = ["N2", "CO"], np.array([3390.0, 3082.0])
    transfers = [
        {"giver": name, "partner": partner, "kind": "k10", "terms": [{"A": k}]}
        for name, k in zip(names, loss.tolist(), strict=True)
        for partner in names
    ]
    transfers.append(
        {"giver": "CO", "taker": "N2", "partner": "N2", "kind": "k10", "terms": [{"A": swap}]}
    )
    gas = only(
        "N2:0.7 CO:0.3", data={"transfers": transfers, "collision_limit": False}, thermo="rrho"
    )
    particles, q = p / (1.380649e-23 * T), 1 / np.expm1(theta / T)

    def slopes(quanta, T):
        at_T = 1 / np.expm1(theta / T)
        net = (
            swap
            * particles
            * (
                quanta[1] * (1 + quanta[0])
                - np.exp((theta[0] - theta[1]) / T) * quanta[0] * (1 + quanta[1])
            )
        )
        return loss * particles * -np.expm1(-theta / T) * (at_T - quanta) + net * np.array(
            [x[1], -x[0]]
        )

    by_quanta = np.array([slopes(q + 1e-30j * step, T).imag * 1e30 for step in np.eye(2)]).T
    by_T, frequency = slopes(q + 0j, T + 1e-30j).imag * 1e30, np.geomspace(10, 1e5, 9)
    cv = [
        2.5 + x * theta @ np.linalg.solve(2j * np.pi * f * np.eye(2) - by_quanta, by_T)
        for f in frequency
    ]
    slowness = (1 + 1 / np.array(cv)) ** -0.5
    sound = gas.spectrum(frequency, p=p, T=T, frozen=True)
    assert_allclose(sound.absorption, 2 * np.pi * abs(slowness.imag) / slowness.real, rtol=2e-4)
    assert "CO to N2 exchange" in sound.modes


def test_co2_relaxes_by_partner_when_cool_and_as_camac_found_when_hot():
    def time(partner, T):
        return only(f"CO2:1e-6 {partner}:1").vibrational_times(p=ATM, T=T, frozen=True)["CO2"]

    assert_allclose(time("N2", 295), 12e-6, rtol=0.2)
    assert time("He", 295) < time("N2", 295) / 10
    camac = np.exp(36.5 / 3000 ** (1 / 3)) / 484.88 / ATM
    assert_allclose([time("N2", 3000), time("Ar", 3000)], camac, rtol=1e-3)
    assert abs(np.diff(np.log(time("N2", np.geomspace(200, 4000, 600))), 2)).max() < 1e-3


def test_a_users_time_for_a_molecule_undoes_its_pools():
    sound = only("CO2", data={"relaxation": {"CO2": {"A": 0, "B": 5}}}).spectrum(1e3, p=1e5, T=900)
    assert sound.modes.tolist() == ["CO2 vibration"]
    assert_allclose(
        sound.tau,
        2e-6
        * (sound.state.gamma_frozen - 1)
        / ((sound.state.a_inf / sound.state.a_frozen) ** 2 * sound.state.gamma_frozen - 1),
        rtol=1e-3,
    )


def test_n2o4_relaxes_at_the_rate_of_its_dissociation():
    gas, p, T = at.Gas(mixture="N2O4", species="N2O4 NO2"), 3e4, 298
    sound = gas.spectrum(0, p=p, T=T)
    assert_allclose(sound.a_phase, sound.state.a_eq, rtol=1e-9)
    low = 0.032547 * T**-3.8 * 2 * p / (1.380649e-23 * T)
    rate = np.exp(-6461.34 / T) / (1 / low + 1 / (4.05e18 * T**-1.1))
    found = gas.rate_coefficients(T, p, sound.state.X).forward
    assert_allclose(found, rate, rtol=1e-3)
    assert "N2O4 (+M) <=> 2 NO2 (+M)" in sound.modes


@pytest.mark.parametrize(
    ("mixture", "T", "is_estimate"),
    [
        ("CO2:1 N2:1", 300, False),
        ("CO2:1 H2:1", 300, True),
        ("CO2:1 H2:1", 3000, False),
        ("CO:1 CH4:1", 800, True),
    ],
)
def test_a_pair_without_data_is_warned_of_where_it_matters(mixture, T, is_estimate):
    warnings = only(mixture).spectrum(1e4, p=ATM, T=T, frozen=True).warnings
    assert any(warning.kind == "estimated_relaxation" for warning in warnings) == is_estimate


@pytest.mark.parametrize(
    ("transfer", "words"),
    [
        ({"giver": "CO2:twist"}, "no pool 'CO2:twist'"),
        ({"taker": "O2"}, "should be a pool of the giver's molecule or of the partner"),
        ({"kind": "k_net"}, "`kind` should here be"),
        ({"partner": "N3x"}, "N3x"),
    ],
)
def test_a_faulty_transfer_is_refused(transfer, words):
    record = {"giver": "CO2", "partner": "N2", "kind": "k10", "terms": [{"A": 1e-20}]} | transfer
    with pytest.raises(at.InputError, match=words):
        only("CO2:1 N2:1", data={"transfers": [record]})


def test_attenuation_is_in_decibels_per_metre():
    sound = only("CO2").spectrum(2e4, p=ATM, T=295)
    assert_allclose(
        10 ** (sound.attenuation * sound.a_phase / 2e4 / 20), np.exp(sound.absorption_total)
    )
