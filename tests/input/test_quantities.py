"""Text, pint objects and DataArrays mean the same in every function, and align by name."""

import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from support import ATM, preset

import airtables as at

Q = pint.UnitRegistry().Quantity
FORMS = {
    "text": lambda x, unit: f"{x} {unit}",
    "list of text": lambda x, unit: [f"{x} {unit}"],
    "array of text": lambda x, unit: np.array([f"{x} {unit}"]),
    "pint": Q,
    "list of pint": lambda x, unit: [Q(x, unit)],
    "units attribute": lambda x, unit: xr.DataArray(x, attrs={"units": unit}),
    "lazy": lambda x, unit: xr.DataArray([x], attrs={"units": unit}).chunk(),
    "Variable": lambda x, unit: xr.Variable("x", [x], {"units": unit}),
    "DataArray of pint": lambda x, unit: xr.DataArray(Q(np.array([x]), unit)),
}


def small_table():
    grid = {"p": [1e4, 1e5, 1e6], "T": [1000, 2000, 3000], "frequency": [1e2, 1e4]}
    return at.open_table(preset("air5").table(**grid))


# A call on one quantity; then a value, its unit, and the same in SI.
CALLS = {
    "equilibrate": (lambda air, p: air.equilibrate(p=p, T=3000).rho, 2.0, "atm", 2 * ATM),
    "frozen": (lambda air, T: air.frozen(p=1e5, T=T).rho, 25.0, "degC", 298.15),
    "eV": (lambda air, T: air.frozen(p=1e5, T=T).rho, 0.5, "eV", 5802.259060775041),
    "table": (lambda air, p: air.table(p=p, T=3000).rho, 2.0, "atm", 2 * ATM),
    "spectrum": (lambda air, f: air.spectrum(f, p=1e5, T=3000).absorption, 2.0, "kHz", 2e3),
    "spectrum's state": (lambda air, p: air.spectrum(1, p=p, T=3000).tau, 2.0, "bar", 2e5),
    "bulk viscosity": (
        lambda air, f: air.spectrum(1, p=1e5, T=3000).bulk_viscosity_at(f),
        *(2.0, "kHz", 2e3),
    ),
    "log_kp": (lambda air, p: air.log_kp("O2 = 2 O", 3000, p), 1.0, "atm", ATM),
    "look-up": (lambda _, p: small_table()(p=p, T=2500).rho, 2.0, "atm", 2 * ATM),
    "its frequency": (
        lambda _, f: small_table()(p=1e5, T=2500, frequency=f).absorption,
        *(2.0, "kHz", 2e3),
    ),
    "shock": (lambda air, u: at.normal_shock(air, u=u, p=100, T=300).u2, 3.0, "km/s", 3e3),
    "altitude": (lambda air, z: at.normal_shock(air, u=3e3, altitude=z).u2, 40.0, "km", 4e4),
    "compress": (lambda air, p: at.compress(air, p=1e5, T=300, p_out=p).work, 8.0, "bar", 8e5),
    "efficiency": (
        lambda air, share: at.compress(air, p=1e5, T=300, p_out=8e5, efficiency=share).work,
        *(80.0, "percent", 0.8),
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", CALLS)
def test_every_form_means_the_same_in_every_call(name, form):
    call, value, unit, si = CALLS[name]
    found = call(preset("air5"), FORMS[form](value, unit))
    assert_allclose(np.ravel(found), np.ravel(call(preset("air5"), si)), rtol=1e-12)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_refuses_the_same(form):
    with pytest.raises(at.InputError, match=r"frequency: .*angular"):
        preset("air5").spectrum(FORMS[form](1000.0, "rad/s"), p=1e5, T=300)
    with pytest.raises(at.InputError, match=r"p: .*wrong dimensions"):
        preset("air5").equilibrate(p=FORMS[form](1.0, "m"), T=300)


def test_shocks_align_by_name():
    u = xr.DataArray([3000.0, 5000.0], coords={"u": [3, 5]})
    z = xr.DataArray([3e4, 5e4], coords={"z": [30, 50]})
    shock = at.normal_shock(preset("air5"), u=u, altitude=z)
    single = at.normal_shock(preset("air5"), u=5000, altitude=3e4)
    assert shock.u2.dims == shock.downstream.T.dims == ("u", "z")
    for found, expected in [
        (shock.mach2, single.mach2),
        (shock.stagnation.p, single.stagnation.p),
        (shock.upstream.rho, single.upstream.rho),
    ]:
        assert_allclose(found.sel(u=5, z=30), expected, rtol=1e-10)
    again = at.normal_shock(preset("air5"), mach=shock.mach1, altitude=z)
    assert_allclose(again.u1, shock.u1, rtol=1e-14)


def test_other_calls_align_by_name():
    air = preset("air5")
    p, T = xr.DataArray([1e4, 1e5], dims="i"), xr.DataArray([2000.0, 3000.0], dims="j")
    plain = {"p": p.values[:, None], "T": T.values}
    stages = at.compress(air, p=p, T=T, p_out=1e6, stages=3).stage_pressures
    assert stages.dims == ("i", "j", "stage")
    assert_allclose(stages, at.compress(air, **plain, p_out=1e6, stages=3).stage_pressures)
    assert_allclose(air.log_kp("O2 = 2 O", T, p).T, air.log_kp("O2 = 2 O", T.values, plain["p"]))
    sound, expected = air.spectrum([1, 1e3], p=p, T=T), air.spectrum([1, 1e3], **plain)
    assert sound.absorption.dims == ("i", "j", "frequency")
    assert_allclose(sound.absorption, expected.absorption)
    viscosity = sound.bulk_viscosity_at(xr.DataArray([1.0, 1e3], dims="f"))
    assert_allclose(viscosity.isel(f=1), expected.bulk_viscosity_at(1e3))


def test_transposed_data_arrays_pair_up():
    p = xr.DataArray([[1e3, 1e4], [1e5, 1e6]], dims=("x", "y"))
    u = (3000 + p / 1000).transpose()
    found = at.normal_shock(preset("air5"), u=u, p=p, T=300).u1
    assert_allclose(found.transpose("x", "y"), 3000 + p / 1000)


def test_plain_arrays_join_only_where_the_order_is_clear():
    air, T = preset("air5"), xr.DataArray([300.0, 400.0], dims="x")
    assert air.equilibrate(p=[1e4, 1e5], T=T).rho.dims == ("x",)
    assert at.normal_shock(air, u=[[2e3], [3e3]], p=1e4, T=T).u2.shape == (2, 2)
    with pytest.raises(at.InputError, match="u has no dimension names"):
        at.normal_shock(air, u=[2e3, 3e3], p=T.rename(x="y"), T=T)
    with pytest.raises(at.InputError, match="different coordinates"):
        air.equilibrate(p=T.assign_coords(x=[0, 1]), T=T.assign_coords(x=[1, 2]))


def test_states_given_on_their_own_coordinates_make_a_dataset():
    grid = xr.Dataset(coords={"p": ("p", [1.0, 2.0], {"units": "atm"}), "T": [300.0, 900.0]})
    dataset = preset("air5").equilibrate(p=grid.p, T=grid["T"]).to_xarray()
    assert dataset.rho.dims == ("p", "T")
    assert_allclose(dataset.p, [ATM, 2 * ATM])
    assert dataset.p.units == "Pa"


def test_thousands_may_be_set_apart_by_spaces():
    assert at.to_si("60 000 m", "m") == 60000


@pytest.mark.parametrize(("text", "spelling"), [("Mach 25", "mach=25"), ("40:1", "one number, 40")])
def test_a_number_in_words_is_refused_with_the_spelling_that_works(text, spelling):
    with pytest.raises(at.InputError, match=spelling):
        at.nozzle(preset("air5"), p=1e6, T=3000, mach=text)


def test_an_everyday_name_may_have_spaces():
    gases = (at.Gas(fuel=name, oxidizer="LOX", of_ratio=6) for name in ("liquid hydrogen", "LH2"))
    assert len({at.burn(gas).T for gas in gases}) == 1


@pytest.mark.parametrize(
    ("given", "words"),
    [({"phi": 1e300}, r"from 0 to 1e\+290"), ({"mixture_fraction": 1 + 1e-9}, "got 1.000000001")],
)
def test_a_refusal_never_reads_as_if_the_limit_were_met(given, words):
    with pytest.raises(at.InputError, match=words):
        at.Gas(fuel="H2", oxidizer="O2").equilibrate(p=1e5, T=300, **given)


@pytest.mark.parametrize(
    "solve",
    [
        lambda gas, **state: gas.equilibrate(**state),
        lambda gas, **state: at.normal_shock(gas, mach=2, **state),
        lambda gas, **state: at.open_table(gas.table(p=[1e4, 1e6], T=[200, 400]))(**state),
    ],
)
def test_shapes_that_broadcast_beyond_memory_are_refused_with_the_size(solve):
    with pytest.raises(at.InputError, match="1,000,000,000,000 cases"):
        solve(preset("air5"), p=np.full((10**6, 1), 1e5), T=np.full(10**6, 300.0))
