"""Rockets beside CEA, and freezing on the way through a nozzle."""

import functools
import pickle

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support import preset, reference

import airtables as at

CASES = dict(list(reference("rocket.csv").groupby("case")))
ENGINE = {"p": 7e6, "area_ratio": 40, "of_ratio": 6}


@functools.cache
def hydrogen():
    return at.Gas(fuel="H2(L)", oxidizer="O2(L)")


@pytest.mark.parametrize("case", CASES)
def test_combustors_of_finite_area(case):
    rows = CASES[case].set_index("station")
    given, exits = rows.iloc[0], rows[rows.index.str.contains(r"_\d")]
    # CEA meets its own contraction ratio only to 1.5e-3, so it is given the one that CEA reached.
    size = {"contraction_ratio": rows.area_ratio["combustor_end"]}
    found = at.rocket(
        at.Gas(fuel=given.fuel, oxidizer=given.oxidizer, of_ratio=given.of_ratio),
        p=given.p_injector,
        T={given.fuel: given.T_fuel, given.oxidizer: given.T_oxidizer},
        area_ratio=exits.area_ratio.to_numpy(),
        **{"mass_flux": given.mass_flux} if given.mass_flux > 0 else size,
    )
    stations = {"injector": found.chamber, "infinite": found.reservoir, "throat": found.throat}
    for field in "p", "T", "rho", "s", "gamma_s":
        assert_allclose(found.exit[field], exits[field], rtol=2e-4)
        for name, state in (stations | {"combustor_end": found.combustor_end}).items():
            assert_allclose(state[field], rows[field][name], rtol=2e-4)
    for name in "u", "mach", "c_star", "isp_vacuum":
        assert_allclose(getattr(found, name), exits[name], rtol=2e-4)
    assert_allclose(found.thrust_coefficient, exits.cf, rtol=2e-4)
    assert_allclose(found.contraction_ratio, size["contraction_ratio"], rtol=2e-4)


@pytest.mark.parametrize("freeze", [None, "chamber", "throat", 4])
def test_an_infinite_combustor_is_a_flame_and_a_nozzle(freeze):
    ratios = xr.DataArray([4.0, 8.0], dims="mix")
    found = at.rocket(hydrogen(), **ENGINE | {"of_ratio": ratios}, freeze=freeze)
    flame = at.burn(hydrogen(), p=7e6, of_ratio=ratios)
    flow = at.nozzle(hydrogen(), p=7e6, h=flame.h, of_ratio=ratios, area_ratio=40, freeze=freeze)
    assert isinstance(found, at.Nozzle)
    assert found.isp_vacuum.dims == found.chamber.T.dims == ("mix",)
    assert_allclose([found.chamber.T, found.isp_vacuum], [flame.T, flow.isp_vacuum], rtol=1e-9)
    wide = at.rocket(
        hydrogen(), **ENGINE | {"of_ratio": ratios}, freeze=freeze, contraction_ratio=1e4
    )
    assert_allclose([wide.c_star, wide.isp_vacuum], [found.c_star, found.isp_vacuum], rtol=1e-7)


@pytest.mark.parametrize("freeze", [None, "chamber"])
def test_the_combustor_conserves_momentum_and_mass(freeze):
    ratios = np.array([1.05, 1.5, 5])
    found = at.rocket(hydrogen(), **ENGINE, contraction_ratio=ratios, freeze=freeze)
    end = found.combustor_end
    u = np.sqrt(2 * (found.chamber.h - end.h))
    assert_allclose(end.p + end.rho * u * u, 7e6, rtol=1e-7)
    assert_allclose(end.rho * u * ratios, found.mass_flux * 40, rtol=1e-7)
    assert not freeze or np.allclose(found.exit.X, end.X, rtol=1e-9)


def test_a_combustor_as_narrow_as_the_throat_is_choked():
    found = at.rocket(hydrogen(), **ENGINE, contraction_ratio=1)
    assert_allclose(found.combustor_end.p, found.throat.p, rtol=1e-4)
    with pytest.raises(at.InputError, match=f"chokes at {40 * found.mass_flux:.6g}"):
        at.rocket(hydrogen(), **ENGINE, mass_flux=1e6)


@pytest.mark.parametrize("name", ["area_ratio", "p_exit", "mach"])
def test_freezing_at_an_area_ratio(name):
    """Each case of an array is the one that it would be alone, frozen or not yet."""
    expand = functools.partial(at.nozzle, preset("air5"), p=5e6, T=6000)
    end = {name: {"area_ratio": 10, "p_exit": 4e4, "mach": 3.2}[name]}
    found = pickle.loads(pickle.dumps(expand(**end, freeze=[1, 3, 100])))
    for k, alone in enumerate(expand(**end, freeze=one) for one in ("throat", 3, None)):
        assert_allclose([found.u[k], found.mach[k]], [alone.u, alone.mach], rtol=1e-8)
        for field in "T", "a_eq", "X", "mu":
            assert_allclose(found.exit[field][k], alone.exit[field], rtol=1e-7)
    assert_allclose(found.exit.X[1], expand(area_ratio=3).exit.X, rtol=1e-8)


def test_a_frozen_liquid_that_does_not_solidify_is_named(caplog):
    gas = at.Gas(mixture_by_mass="AL(cr):0.2, H2O2(L):0.8", condensed=True)
    assert at.rocket(gas, p=7e6, area_ratio=1.5, freeze="throat").supercooled == ()
    assert not caplog.text
    found = at.rocket(gas, p=7e6, area_ratio=40, freeze="throat")
    assert found.supercooled == ("AL2O3(L)",)
    assert found.exit.status
    assert "AL2O3(L) is frozen in, and did not solidify" in caplog.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"contraction_ratio": 0.5}, "at least 1"),
        ({"contraction_ratio": 2, "mass_flux": 100}, "not both"),
        ({"freeze": 0.5}, "freeze must be an area ratio of at least 1"),
        ({"freeze": "exit"}, "chamber"),
        ({"freeze": True}, "freeze"),
        ({"area_ratio": None}, "give one of"),
        ({"area_ratio": None, "p_exit": 6.9e6, "contraction_ratio": 2}, "below the combustor's"),
        ({"areas": 3}, "unknown argument"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(at.InputError, match=message):
        at.rocket(hydrogen(), **ENGINE | changes)


def test_the_impulse_at_an_ambient_pressure_is_thrust_over_mass_flow():
    gas, given = at.Gas(fuel="LH2", oxidizer="LOX"), {"p": 7e6, "of_ratio": 6, "area_ratio": 12}
    found = at.rocket(gas, p_ambient=[0, "1 atm"], **given)
    thrust = found.mass_flux * found.u + found.exit.p - np.array([0, 101325])
    assert_allclose(found.isp, thrust / found.mass_flux, rtol=1e-12)
    assert_allclose(found.isp_seconds[0], found.isp_vacuum[0] / 9.80665, rtol=1e-12)
    assert_allclose(found.thrust_coefficient * 7e6, thrust * 12, rtol=1e-9)
    assert found.warnings == ()
    matched = at.rocket(gas, **given)
    assert_allclose(at.rocket(gas, p_ambient=matched.exit.p, **given).isp, matched.isp, rtol=1e-12)


@pytest.mark.parametrize("end", [{"area_ratio": 40}, {"mach": 0.3}])
def test_a_jet_that_cannot_leave_at_its_pressure_is_warned_of(end):
    found = at.nozzle(at.Gas("air"), p=3e6, T=2000, p_ambient="1 atm", **end)
    assert [one.kind for one in found.warnings] == ["separation"]
