"""A flow meets its target or says why not, and carries the flags of the states before it."""

import numpy as np
import pytest
import random_rockets
from numpy.testing import assert_allclose
from support import preset, run_cli

import airtables as at


def test_a_mach_number_inside_a_jump_is_refused():
    gas = at.Gas(mixture_by_mass="NH4CLO4(I):70, AL(cr):18, HTPB:12", condensed=True)
    chamber = {"p": 7e6, "h": at.burn(gas, p=7e6).h}
    met = []
    for mach in np.arange(2.5, 3.3, 0.1):
        try:
            met.append(at.nozzle(gas, mach=mach, **chamber).mach / mach)
        except at.AirtablesError as error:
            assert "the sound speed jumps" in str(error)  # noqa: PT017 (some must be met)
    assert 0 < len(met) < 8
    assert_allclose(met, 1, rtol=1e-8)


def test_a_flow_from_a_gap_in_the_data_is_refused():
    gas = at.Gas(mixture_by_mass="H2O2(L):60, H2O(L):40", condensed=True)
    chamber = {"p": 1.5e7, "h": at.burn(gas, p=1.5e7).h}
    with pytest.raises(at.AirtablesError, match="data of a condensed phase end at 600 K"):
        at.nozzle(gas, area_ratio=10, **chamber)
    with pytest.raises(at.AirtablesError, match="end at 600 K"):
        at.compress(gas, p_out=1e6, **chamber)


def test_flags_are_carried_downstream():
    air, cold = preset("air11"), {"p": 100, "T": np.array([100.0, 300.0])}
    assert at.reflected_shock(air, u=2000, **cold).state.status.tolist() == [1, 0]
    assert at.normal_shock(air, u=2000, p=100, T=100).stagnation.status == 1
    assert at.oblique_shock(air, u=3000, deflection="20°", **cold).downstream.status.tolist() == [
        1,
        0,
    ]
    assert at.compress(air, p_out=1e4, **cold).outlet.status.tolist() == [1, 0]
    assert at.nozzle(air, p=1e5, T=[22000, 9000], mach=6, freeze="throat").exit.status.tolist() == [
        1,
        0,
    ]
    flame = at.Gas(mixture="H2:2, O2:1")
    assert at.burn(flame, **cold).status.tolist() == [1, 0]
    assert at.detonation(flame, **cold).downstream.status.tolist() == [1, 0]


def test_an_enthalpy_is_enough_to_detonate():
    gas = at.Gas(fuel="RP-1", oxidizer="O2", of_ratio=3)
    wave = at.detonation(gas, p=1e5, T=298.15)
    assert_allclose(wave.mach2, 1, rtol=1e-7)
    assert_allclose(wave.upstream.h, at.burn(gas).h)
    assert_allclose(wave.upstream.h + wave.u1**2 / 2, wave.downstream.h + wave.u2**2 / 2, 1e-8)
    assert "s" not in wave.upstream.fields
    with pytest.raises(at.AirtablesError, match="one temperature only"):
        at.detonation(gas, p=1e5, T=500)
    done = run_cli(
        "detonation", "RP-1", "--oxidizer", "O2", "--of-ratio", 3, "--p", 1e5, "--T", 298
    )
    assert done.returncode == 0, done.stderr


def test_the_throat_is_where_the_mass_flux_is_largest():
    gas = at.Gas(fuel="B(b)", oxidizer="O2(L)", of_ratio=0.583, condensed=True, energy_zero="298K")
    found = at.rocket(gas, p=9.5e5, area_ratio=[7, 7])
    assert_allclose(found.c_star, 754.9, rtol=2e-4)  # the first root at Mach 1 gives 782.4
    assert max(random_rockets.faults(gas, at.rocket(gas, p=9.5e5, area_ratio=7), 7).values()) < 1e-6


@pytest.mark.slow
def test_random_rockets_with_solids_conserve_mass_and_energy():
    outcomes, worst = random_rockets.survey(range(15))
    assert outcomes["solved"] > 80
    assert not any("ConvergenceError" in outcome for outcome in outcomes)
    assert max(size for size, _ in worst.values()) < 1e-6


def test_a_nozzle_that_would_get_too_cold_gives_its_largest_ratio():
    helium, rest = at.Gas(mixture="He"), {"p": 1e6, "T": 300}
    mach = (3 * (300 / 10 - 1)) ** 0.5  # of a monatomic gas at 10 K
    largest = (0.75 * (1 + mach**2 / 3)) ** 2 / mach
    with pytest.raises(at.InputError, match=r"at index 1: area_ratio: .* cool below 10 K") as error:
        at.nozzle(helium, area_ratio=[10, 100], **rest)
    assert_allclose(float(str(error.value).split()[-1]), largest, rtol=1e-3)
    assert_allclose(at.nozzle(helium, area_ratio=0.999 * largest, **rest).exit.T, 10, rtol=1e-3)


@pytest.mark.parametrize(
    ("solve", "words"),
    [
        (lambda air: at.nozzle(air, p=1e5, T=300, mach=30), "mach: .* the largest is 12"),
        (lambda air: at.nozzle(air, p=1e5, T=300, p_exit=1e-3), "p_exit: .* the least is"),
        (lambda air: at.nozzle(air, p=1, T=11, area_ratio=2), "before it reaches the throat"),
        (lambda air: at.normal_shock(air, u=7e6, p=100, T=300), "behind the shock, .* hotter"),
        (lambda air: at.compress(air, p=1e5, T=300, p_out=1e-3), "in a stage, .* cool below"),
        (
            lambda air: at.riemann(
                air, left={"p": 1, "T": 300, "u": 7e6}, right={"p": 1, "T": 300}
            ),
            "in a wave, .* hotter",
        ),
        (
            lambda _: at.burn(at.Gas(fuel="LN2", oxidizer="LOX"), of_ratio=1),
            "check that the reactants burn",
        ),
        (
            lambda _: at.rocket(at.Gas(fuel="LOX", oxidizer="LH2"), p=7e6, of_ratio=6, mach=12),
            "The chamber is at only .* not swapped",
        ),
        (
            lambda air: at.oblique_shock(air, mach=[9, 2], deflection=30, p=1e3, T=300),
            "at index 1: deflection: the shock detaches",
        ),
        (
            lambda air: at.oblique_shock(
                air, mach=6, deflection=1, p=1e3, T=1000, mixture="N2:0.75, O2:0.15, O:0.1"
            ),
            "a frozen gas whose atoms recombine",
        ),
    ],
)
def test_a_failed_search_is_told_in_the_terms_of_its_flow(solve, words):
    with pytest.raises(at.InputError, match=words) as error:
        solve(preset("air5"))
    assert "unreachable" not in str(error.value)


def test_a_throat_inside_a_gap_of_the_data_is_refused():
    outcomes, worst = random_rockets.survey(range(166, 167))
    assert any("the flow has no throat" in outcome for outcome in outcomes)
    assert worst["throat"][0] < 1e-6
