"""Cones, beside Cantera, NASA's tables and slender-body theory."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support import perfect_gas, preset, reference

import airtables as at


@pytest.mark.parametrize("row", list(reference("cones.csv").itertuples()), ids=lambda row: row[0])
def test_meets_cantera(row):
    gas = perfect_gas() if row.gas == "perfect" else preset("air5", mixture=row.gas)
    flow = {"u": row.u1, "p": row.p1, "T": row.T1}
    half_angle, degrees, relative = row.half_angle, 1e-3, 1e-4
    if row.largest:
        with pytest.raises(at.InputError, match="the shock detaches") as error:
            at.cone(gas, half_angle=row.half_angle + 0.01, **flow)
        half_angle, degrees, relative = float(str(error.value).split()[-2]), 0.01, 1e-3
        assert_allclose(half_angle, row.half_angle, atol=1e-3)
    found = at.cone(gas, half_angle=half_angle, **flow)
    assert_allclose(found.angle, row.shock_angle, atol=degrees)
    surface = found.u_surface, found.surface.p, found.surface.T, found.surface.rho
    assert_allclose(surface, [row.u, row.p, row.T, row.rho], rtol=relative)


def test_meets_sims_s_tables():
    rows = reference("cones-sims.csv")
    found = at.cone(
        perfect_gas(), mach=rows.mach1.values, half_angle=rows.half_angle.values, p=1, T=300
    )
    assert_allclose(found.angle, rows.shock_angle, atol=5e-4)
    assert_allclose(found.surface.p, rows.p_ratio, rtol=1e-4)
    known = rows.rho_ratio.notna().values
    assert_allclose(
        (found.surface.rho / found.shock.upstream.rho)[known], rows.rho_ratio[known], rtol=1e-4
    )


def test_a_needle_follows_karman_and_moore():
    theta, mach = np.radians([0.1, 0.2]), np.array([[1.2], [3]])
    found = at.cone(preset("air"), mach=mach, half_angle=np.degrees(theta), p=1e3, T=250)
    ahead = found.shock.upstream
    coefficient = (found.surface.p - ahead.p) / (ahead.rho * found.shock.u1**2 / 2)
    expected = theta**2 * (2 * np.log(2 / (theta * np.sqrt(mach**2 - 1))) - 1)
    assert_allclose(coefficient, expected, rtol=3e-3)
    none = at.cone(preset("air"), mach=2, half_angle=0, p=1e3, T=250)
    assert_allclose([none.angle, none.surface.p], [30, 1e3], rtol=1e-5)


@pytest.mark.parametrize("frozen", [False, True])
def test_the_surface_keeps_the_entropy_and_the_total_enthalpy(frozen):
    angles = xr.DataArray([5.0, 25, 50], dims="cone")
    found = at.cone(preset("air"), u=7000, altitude="55 km", half_angle=angles, frozen=frozen)
    assert found.surface.T.dims == found.mach_surface.dims == ("cone",)
    assert_allclose(found.surface.s, found.shock.downstream.s, rtol=1e-9)
    assert_allclose(found.surface.h + found.u_surface**2 / 2, found.shock.stagnation.h, rtol=1e-9)
    assert (found.shock.deflection < angles).all()
    assert (abs(found.surface.Z - 1).max() < 1e-9) == frozen


def test_a_fuel_needs_a_cone_that_can_hold_a_detonation():
    fuel, flow = at.Gas(mixture="H2:2, O2:1, N2:4"), {"u": 4000, "p": 1e4, "T": 300}
    with pytest.raises(at.InputError, match=r"a mixture that burns needs at least .* frozen=True"):
        at.cone(fuel, half_angle=5, **flow)
    wave = at.detonation(fuel, p=1e4, T=300)
    assert 4000 * np.sin(np.radians(at.cone(fuel, half_angle=35, **flow).angle)) > wave.u1


def test_the_mach_number_on_a_cone_follows_from_the_total_temperature():
    """In a perfect gas, T0/T = 1 + M^2/5."""
    cone = at.cone(perfect_gas(), mach=4, half_angle=20, p=1e3, T=300)
    assert_allclose(1 + cone.mach_surface**2 / 5, 300 * (1 + 4**2 / 5) / cone.surface.T, rtol=1e-8)
