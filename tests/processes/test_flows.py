"""Reflected and oblique shocks, detonations and nozzles."""

import numpy as np
import pytest
import rp1311
import shock_tunnel
import xarray as xr
from numpy.testing import assert_allclose
from support import ROOT, R, log_uniform, preset, reference

import airtables as at

HO = "H2 O2 H2O OH H O HO2 H2O2 O3"
CHO = f"{HO} CH4 C2H2,acetylene C2H4 CO CO2 HCO C"
SETS = {
    "air5": preset("air5").species,
    "air11": preset("air11").species,
    "argon": "Ar Ar+ e-",
    "H2He": "H2 H He H+ He+ e-",
    "mars": "CO2 CO O2 O C C2 N2 N NO CN C+ O+ N+ CO+ NO+ O2+ e-",
    "HO": HO,
    "HOAr": f"{HO} Ar",
    "HON": f"{HO} N2 N NO NO2 N2O",
    "CHO": CHO,
    "CHON": f"{CHO} N2 N NO NO2 N2O",
}
ARGON, GAMMA = at.Gas(mixture="Ar", thermo="rrho"), 5 / 3


def gas_of(row):
    return at.Gas(mixture=row["reactants"], species=SETS[row["species_set"]], energy_zero="298K")


def assert_row(row, **found):
    for name, value in found.items():
        assert_allclose(value, row[f"cantera_{name}"], rtol=3e-5, err_msg=name)


@pytest.mark.parametrize("row", reference("shocks.csv").to_dict("records"))
def test_reflected_shocks_match_cantera(row):
    found = at.reflected_shock(gas_of(row), u=row["u1"], p=row["p1"], T=row["T1"])
    two, five = found.incident.downstream, found.state
    assert_row(row, p2=two.p, T2=two.T, rho2=two.rho, u2=found.incident.u2)
    assert_row(row, p5=five.p, T5=five.T, rho5=five.rho, u_reflected=found.speed)


@pytest.mark.parametrize("row", reference("detonation.csv").to_dict("records"))
def test_detonations_match_cantera(row):
    found = at.detonation(gas_of(row), p=row["p1"], T=row["T1"])
    assert_row(
        row, u_cj=found.u1, p2=found.downstream.p, T2=found.downstream.T, rho2=found.downstream.rho
    )
    assert_allclose(found.mach2, 1, rtol=1e-8)


@pytest.mark.parametrize(
    ("key", "rows"), list(reference("nozzle.csv").groupby(["case", "chemistry"]))
)
def test_nozzles_match_cantera(key, rows):
    first, *stations = rows.to_dict("records")
    freeze = None if key[1] == "equilibrium" else key[1].removeprefix("frozen_at_")
    for row in stations:
        found = at.nozzle(
            gas_of(first),
            p=first["cantera_p"],
            T=first["cantera_T"],
            area_ratio=row["area_ratio"],
            subsonic=row["station"] == "subsonic",
            freeze=freeze,
        )
        assert_row(row, p=found.exit.p, T=found.exit.T, rho=found.exit.rho, u=found.u)
        assert_allclose(
            [found.c_star, found.isp_vacuum], [row["c_star"], row["isp_vacuum"]], rtol=2e-4
        )


@pytest.mark.parametrize("number", rp1311.EXAMPLES)
def test_rp1311_matches_cea(number):
    assert rp1311.EXAMPLES[number]() < 2e-4


def test_a_perfect_gas_reflects_as_the_closed_form_says():
    found = at.reflected_shock(ARGON, mach=[1.001, 2, 3], p=1e4, T=300)
    jump = found.incident.downstream.p / 1e4
    expected = ((3 * GAMMA - 1) * jump - (GAMMA - 1)) / ((GAMMA - 1) * jump + GAMMA + 1)
    assert_allclose(found.state.p / found.incident.downstream.p, expected, rtol=1e-10)


@pytest.mark.parametrize(("strong", "angle"), [(False, [35.0, 45, 60]), (True, [70.0, 80, 89])])
def test_a_perfect_gas_follows_the_theta_beta_mach_relation(strong, angle):
    mach, beta = 3.0, np.radians(angle)
    rise = 2 * ((mach * np.sin(beta)) ** 2 - 1) / np.tan(beta)
    theta = np.degrees(np.arctan(rise / (mach**2 * (GAMMA + np.cos(2 * beta)) + 2)))
    given = {"mach": mach, "p": 1e4, "T": 300}
    assert_allclose(at.oblique_shock(ARGON, angle=angle, **given).deflection, theta, rtol=1e-10)
    assert_allclose(
        at.oblique_shock(ARGON, deflection=theta, strong=strong, **given).angle, angle, rtol=1e-9
    )


@pytest.mark.parametrize("freeze", [None, "reservoir", "throat"])
def test_a_perfect_gas_follows_the_area_mach_relation(freeze):
    mach = np.array([0.05, 0.9, 1.2, 8])
    heating, given = 1 + mach**2 / 3, {"p": 1e6, "T": 2000, "freeze": freeze}
    area = (0.75 * heating) ** 2 / mach
    found = at.nozzle(ARGON, mach=mach, **given)
    assert_allclose([found.area_ratio, found.exit.T], [area, 2000 / heating], rtol=1e-7)
    assert_allclose(
        found.c_star, np.sqrt(R / ARGON.molar_masses[0] * 2000 / GAMMA) * (4 / 3) ** 2, rtol=1e-10
    )
    assert_allclose(at.nozzle(ARGON, p_exit=1e6 * heating**-2.5, **given).mach, mach, rtol=1e-9)
    assert_allclose(
        at.nozzle(ARGON, area_ratio=area[:2], subsonic=True, **given).mach, mach[:2], rtol=1e-9
    )
    assert_allclose(
        at.nozzle(ARGON, area_ratio=[1, *area[2:]], **given).mach, [1, *mach[2:]], rtol=1e-9
    )


def assert_conserved(one, two, u1, u2):
    assert_allclose(two.rho * u2, one.rho * u1, rtol=1e-10)
    assert_allclose(two.p + two.rho * u2**2, one.p + one.rho * u1**2, rtol=1e-10)
    assert_allclose(two.h + u2**2 / 2, one.h + u1**2 / 2, rtol=1e-10)


def random_flow(count=200):
    rng = np.random.default_rng(0)
    mach = 1 + log_uniform(rng, 1e-3, 39, count)
    return rng, {
        "mach": mach,
        "p": log_uniform(rng, 1, 1e5, count),
        "T": rng.uniform(220, 400, count),
    }


@pytest.mark.parametrize("name", ["air8", "air", "mars"])
def test_reflected_shocks_conserve(name):
    found = at.reflected_shock(preset(name), **random_flow()[1])
    first = found.incident
    assert_conserved(first.upstream, first.downstream, first.u1, first.u2)
    assert_conserved(first.downstream, found.state, first.u1 - first.u2 + found.speed, found.speed)


@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize("name", ["air8", "air"])
def test_oblique_shocks_conserve(name, strong):
    rng, flow = random_flow()
    mach_angle = np.degrees(np.arcsin(1 / flow["mach"]))
    angle = rng.uniform(mach_angle + 0.02 * (90 - mach_angle), 90)
    theta = at.oblique_shock(preset(name), angle=angle, **flow).deflection
    found = at.oblique_shock(preset(name), deflection=theta, strong=strong, **flow)
    beta, after = np.radians(found.angle), np.radians(found.angle - found.deflection)
    assert_conserved(
        found.upstream, found.downstream, found.u1 * np.sin(beta), found.u2 * np.sin(after)
    )
    assert_allclose(found.u2 * np.cos(after), found.u1 * np.cos(beta), atol=1e-7)
    assert_allclose(found.deflection, theta, atol=1e-7)
    assert (found.angle >= angle - 1e-4).all() if strong else (found.angle <= angle + 1e-4).all()


@pytest.mark.parametrize("phi", [0.3, 1, 6])
def test_detonations_conserve_and_are_the_slowest_waves(phi):
    gas = at.Gas(fuel="C2H2,acetylene", oxidizer="O2", phi=phi, species=f"{CHO} C(gr)")
    given = {"p": np.geomspace(1e3, 1e7, 9), "T": 300}
    found = at.detonation(gas, **given)
    assert_conserved(found.upstream, found.downstream, found.u1, found.u2)
    assert (at.normal_shock(gas, u=1.0001 * found.u1, **given).mach2 < 1).all()
    with pytest.raises(at.InputError, match=f"Chapman-Jouguet speed, {found.u1[0]:.6g} m/s"):
        at.normal_shock(gas, u=0.9999 * found.u1, **given)


@pytest.mark.parametrize("freeze", [None, "reservoir", "throat"])
def test_nozzles_of_real_air_conserve(freeze):
    rng = np.random.default_rng(1)
    given = {"p": log_uniform(rng, 1e6, 2e8, 100), "T": rng.uniform(3000, 12000, 100)}
    found = at.nozzle(
        preset("air"), area_ratio=1 + log_uniform(rng, 1e-3, 300, 100), freeze=freeze, **given
    )
    sonic = np.sqrt(2 * (found.reservoir.h - found.throat.h))
    assert_allclose(sonic, found.throat.a_eq, rtol=1e-7)
    assert_allclose(
        found.exit.rho * found.u * found.area_ratio, found.throat.rho * sonic, rtol=1e-10
    )
    assert_allclose(
        [found.exit.h + found.u**2 / 2, found.exit.s],
        [found.reservoir.h, found.reservoir.s],
        rtol=1e-10,
    )
    if freeze:
        assert_allclose(found.exit.X, getattr(found, freeze).X, rtol=1e-8, atol=1e-200)
        assert_allclose(found.exit.k_eq, found.exit.k_frozen, rtol=1e-12)


def test_a_frozen_exit_is_that_composition_as_a_frozen_mixture():
    found = at.nozzle(preset("air"), p=2e8, T=6000, area_ratio=1.5, freeze="throat").exit
    mixture = dict(zip(found.species, found.X, strict=True))
    same = at.Gas("air", mixture=mixture).frozen(rho=found.rho, T=found.T)
    for name in "p", "s", "a_eq", "cp_eq":
        assert_allclose(found[name], same[name], rtol=1e-9, err_msg=name)


def test_units_and_dataarrays():
    wedge = xr.DataArray([0.1, 0.2], dims="wedge", attrs={"units": "radian"})
    speed = xr.DataArray([3.0, 5, 7], dims="speed", attrs={"units": "km/s"})
    found = at.oblique_shock(preset("air11"), u=speed, deflection=wedge, altitude="40 km")
    assert set(found.angle.dims) == set(found.downstream.mu.dims) == {"wedge", "speed"}
    assert_allclose(found.deflection.isel(speed=0), np.degrees([0.1, 0.2]))
    areas = xr.DataArray([5.0, 50], dims="station")
    flow = at.nozzle(preset("air11"), p="500 bar", T="8000 K", area_ratio=areas, freeze="throat")
    assert flow.exit.mu.dims == flow.mach.dims == ("station",)


def test_a_detached_shock_is_refused_with_the_largest_deflection():
    given = {"mach": 2, "p": 1e4, "T": 100, "frozen": True}
    with pytest.raises(at.InputError, match=r"largest attached deflection is 22\.9"):  # NACA 1135
        at.oblique_shock(preset("air8"), deflection=[10, 25], **given)


@pytest.mark.parametrize(
    ("process", "arguments", "message"),
    [
        (at.oblique_shock, {"mach": 2, "angle": 20}, "below the Mach angle, 30 degrees"),
        (at.oblique_shock, {"mach": 2}, "one of `deflection` and `angle`"),
        (at.oblique_shock, {"mach": 2, "deflection": -1}, "from 0 to 90"),
        (at.detonation, {}, "cannot detonate"),
        (at.nozzle, {"area_ratio": 0.5}, "at least 1"),
        (at.nozzle, {"p_exit": 2e5}, "not below the reservoir's 100000 Pa"),
        (at.nozzle, {"mach": 2, "area_ratio": 2}, "give one of"),
        (at.nozzle, {"mach": 2, "freeze": "exit"}, "freeze"),
    ],
)
def test_refusals(process, arguments, message):
    with pytest.raises(at.InputError, match=message):
        process(preset("air5"), p=1e5, T=300, **arguments)


def test_the_manual_shows_what_the_tunnel_example_prints():
    assert shock_tunnel.report() in (ROOT / "docs" / "flows.md").read_text(encoding="utf-8")
