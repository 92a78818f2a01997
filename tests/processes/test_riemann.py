"""The exact Riemann problem, against a perfect gas's formulas, Cantera and conservation."""

import json

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq
from support import output_of, preset, reference

import airtables as at

GAMMA = 5 / 3
# Argon on the left and helium on the right, as p, T and u.
PERFECT = {
    "fan and shock": ((1e6, 900, 0), (1e4, 300, 0)),
    "shock and fan": ((1e4, 300, 50), (2e5, 500, -20)),
    "two fans": ((1e5, 900, -500), (3e4, 600, 900)),
    "two shocks": ((1e5, 300, 400), (2e5, 250, -600)),
    "a sound wave": ((1e5 + 0.01, 300, 0), (1e5, 300, 0)),
    "a contact alone": ((1e5, 900, 30), (1e5, 300, 30)),
}


@pytest.fixture(scope="module")
def noble():
    return at.Gas(mixture="Ar:1, He:1", species="Ar He")


def perfect_wave(p, ahead):
    """The push, the density behind, and the speeds of head and tail; see Toro's book, chapter 4."""
    ratio, a, mu = p / ahead.p, ahead.a_eq, (GAMMA - 1) / (GAMMA + 1)
    if ratio > 1:
        speed = a * np.sqrt(((GAMMA + 1) * ratio + GAMMA - 1) / (2 * GAMMA))
        rho = ahead.rho * (ratio + mu) / (mu * ratio + 1)
        return (p - ahead.p) / (ahead.rho * speed), rho, speed, speed
    behind = a * ratio ** ((GAMMA - 1) / (2 * GAMMA))
    push = 2 * (behind - a) / (GAMMA - 1)
    return push, ahead.rho * ratio ** (1 / GAMMA), a, push + behind


@pytest.mark.parametrize("case", PERFECT)
def test_a_perfect_gas_meets_the_formulas(noble, case):
    left, right = (
        {"p": p, "T": T, "mixture": name}
        for (p, T, _), name in zip(PERFECT[case], ["Ar", "He"], strict=True)
    )
    (*_, u_left), (*_, u_right) = PERFECT[case]
    ahead = noble.equilibrate(**left), noble.equilibrate(**right)
    p = brentq(lambda p: sum(perfect_wave(p, one)[0] for one in ahead) + u_right - u_left, 1, 1e8)
    (push, rho_left, *on_left), (_, rho_right, *on_right) = (perfect_wave(p, one) for one in ahead)

    found = at.riemann(noble, left=left | {"u": u_left}, right=right | {"u": u_right})
    assert_allclose([found.p, found.left.p, found.right.p], p, rtol=1e-6)
    assert_allclose([found.left.rho, found.right.rho], [rho_left, rho_right], rtol=1e-6)
    speeds = [*(u_left - np.array(on_left)), u_left - push, *(u_right + np.array(on_right))[::-1]]
    assert_allclose(found.speeds, speeds, atol=1e-6 * ahead[0].a_eq, rtol=0)
    assert found.u == found.speeds[2]


def test_the_fan_of_a_perfect_gas(noble):
    left = {"p": 1e6, "T": 900, "mixture": "Ar"}
    found = at.riemann(noble, left=left, right={"p": 1e4, "T": 300, "mixture": "He"})
    speed, a = np.linspace(*found.speeds[:2], 50), noble.equilibrate(**left).a_eq
    state, u = found.sample(speed)
    assert_allclose(u, 2 / (GAMMA + 1) * (a + speed), atol=1e-6 * a)
    assert_allclose(state.p, 1e6 * ((u - speed) / a) ** (2 * GAMMA / (GAMMA - 1)), rtol=1e-6)
    ends, u = found.sample([-np.inf, found.u - 1, found.u + 1, np.inf])
    assert_allclose(ends.T, [900, found.left.T, found.right.T, 300], rtol=1e-9)
    assert_array_equal(ends["X:He"], [0, 0, 1, 1])
    assert_allclose(u, [0, found.u, found.u, 0], rtol=1e-9)


@pytest.mark.parametrize(
    "row", list(reference("shock-tube.csv").itertuples()), ids=lambda row: row.driver
)
def test_shock_tubes_meet_cantera(row):
    species = list(dict.fromkeys(f"{row.driver_species} {row.driven_species}".split()))
    gas = at.Gas(mixture=row.driven, admixture=row.driver, species=species, thermo="nasa9")
    found = at.riemann(
        gas,
        left={"p": row.p4, "T": row.T4, "mixture_fraction": 1},
        right={"p": row.p1, "T": row.T1, "mixture": row.driven},
    )
    assert_allclose(
        [found.speeds[4], found.p, found.u, found.right.T, found.right.rho, found.left.T],
        [row.shock_speed, row.p2, row.u2, row.T2, row.rho2, row.T3],
        rtol=2e-5,
    )


def test_reacting_real_air_conserves_mass_momentum_and_energy():
    found = at.riemann(preset("air"), left={"p": 3e7, "T": 6000}, right={"p": 100, "T": 300})
    nodes, weights = np.polynomial.legendre.leggauss(200)
    start, end = found.speeds[:-1, None], found.speeds[1:, None]
    state, u = found.sample(start + (end - start) * (1 + nodes) / 2)
    held = state.rho * np.array([1 + 0 * u, u, state.e + u * u / 2])
    (outer, _), (first, last) = found.sample([-1e5, 1e5]), found.speeds[[0, -1]]
    at_first = [
        outer.rho @ [-first, last],
        -np.diff(outer.p)[0],
        outer.rho * outer.e @ [-first, last],
    ]
    assert_allclose((held * weights * (end - start) / 2).sum(axis=(1, 2)), at_first, rtol=1e-7)
    shock = at.normal_shock(preset("air"), u=last, p=100, T=300)
    assert_allclose([found.p, found.right.T], [shock.downstream.p, shock.downstream.T], rtol=1e-8)


def test_cases_broadcast_and_keep_their_labels():
    air, p = preset("air5"), xr.DataArray([1e4, 1e6], {"shot": [3, 4]})
    found = at.riemann(air, left={"p": p, "T": "3000 K"}, right={"altitude": "10 km", "u": -20})
    alone = at.riemann(air, left={"p": 1e6, "T": 3000}, right={"altitude": 1e4, "u": -20})
    assert found.speeds.dims == ("wave", "shot")
    assert_allclose(found.speeds.sel(shot=4), alone.speeds, rtol=1e-9)
    state, u = found.sample(xr.DataArray([-500.0, 0, 900], dims="x"))
    expected, expected_u = alone.sample([-500, 0, 900])
    assert_allclose([state.T.sel(shot=4), u.sel(shot=4)], [expected.T, expected_u], rtol=1e-8)
    assert np.ndim(alone.sample(0)[0].T) == 0
    assert "fan and shock" in repr(alone)


def test_a_fan_that_leaves_the_data_is_flagged():
    found = at.riemann(preset("air5"), left={"p": 1e6, "T": 300}, right={"p": 1e4, "T": 300})
    state, _ = found.sample(np.linspace(*found.speeds[:2], 30))
    assert (found.left.status, found.right.status) == (1, 0)
    assert_array_equal(state.status, state.T < 200)


@pytest.mark.parametrize(
    ("left", "message"),
    [
        ({"p": 1e5, "T": 300, "u": -4000}, "leave a vacuum between them.* about 34[78][0-9] m/s"),
        ({"p": 1e5, "T": 300, "u": -3200}, "close to a vacuum, and cool below 10 K"),
        ({"p": 1e5}, "left: give one state pair"),
        ({"p": 1e5, "T": 300, "v": 3}, "left: .*v"),
        ({"p": 1e5, "T": 300, "u": np.nan}, "left: u must be finite"),
        ({"p": 1e5, "T": 300, "mixture": "He"}, "left: mixture: unknown species"),
        ({"p": [1e5, 1e5], "h": [1e6, -1e9]}, "left: .*h = -1e.09 J.kg is unreachable"),
        ((1e5, 300), "left: expected a dict"),
    ],
)
def test_refusals(left, message):
    with pytest.raises(at.InputError, match=message):
        at.riemann(preset("air5"), left=left, right={"p": 1e5, "T": 300})


def test_a_fan_that_a_change_of_phase_would_split_is_warned_of(caplog):
    wet = at.Gas(mixture="H2O:1, N2:3", species="H2O, N2, H2O(L), H2O(cr)")
    at.riemann(wet, left={"p": 1e5, "T": 400}, right={"p": 5e4, "T": 400})
    assert not caplog.text
    at.riemann(wet, left={"p": 1e5, "T": 340}, right={"p": 10, "T": 300})
    assert "within the left fan" in caplog.text


def test_the_command():
    sides = "--left mixture=He --left p=1e6:1e7:2 --left T=300 --right p=1kPa --right T=300"
    printed = json.loads(
        output_of("riemann", "air11", "--admixture", "He", *sides.split(), "--json")
    )
    row = reference("shock-tube.csv").iloc[0]
    assert printed["p left"] == [1e6, 1e7]
    assert_allclose(
        [printed["right_head"][1], printed["left"]["T"][1]], [row.shock_speed, row.T3], 2e-5
    )
