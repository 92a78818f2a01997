"""Pure condensed phases: against CEA, and by the conditions of an equilibrium."""

import numpy as np
import pytest
import random_solids
import xarray as xr
from numpy.testing import assert_allclose
from support import PAIRS, R, element_counts, log_uniform, pick, reference, write

import airtables as at
from airtables._gas.gas import engine_of
from airtables._species.jumps import jumps_of

CHON = "CH4 C2H2,acetylene C2H4 C2H6 CO CO2 H H2 H2O HCN N N2 NH3 NO O O2 OH C C2 C3 C2H"
CHON = [*CHON.split(), "C(gr)", "H2O(L)", "H2O(cr)"]
SETS = {
    "CHON": CHON,
    "CHO": [name for name in CHON if "N" not in name],
    "CO": "CO CO2 O O2 C C2 C3 C(gr)",
    "HO": "H H2 H2O O O2 OH H2O(L) H2O(cr)",
    "CON": "C C2 C3 C4 C5 CN C2N2 CO CO2 N N2 NO O O2 C(gr)",
    "AlOAr": "AL ALO ALO2 AL2O AL2O2 AL2O3 O O2 Ar AL2O3(a) AL2O3(L)",
}
CEA_R = 8.31451 / R


@pytest.mark.parametrize(
    "row", reference("condensed.csv").to_dict("records"), ids=lambda row: row["case"]
)
def test_matches_cea_from_a_cold_start(row):
    gas = at.Gas(mixture=row["reactants"], species=SETS[row["species_set"]], energy_zero="298K")
    row |= {name: row[name] / CEA_R for name in ("h", "s", "cp_eq")} | {"rho": row["rho"] * CEA_R}
    state = gas.equilibrate(**{name: row[name] for name in row["given"]})
    for name in "T", "rho", "h", "s", "cp_eq", "gamma_s":
        assert_allclose(state[name], row[name], rtol=1e-5, err_msg=name)
    assert_allclose(state.molar_mass, row["M"], rtol=1e-5)
    for name in set(gas.species) & {key[2:] for key in row}:
        assert_allclose(state[f"X:{name}"], row[f"n_{name}"] * row["MW"], atol=1e-5, err_msg=name)
    assert state.status == 0


def random_case(seed, count=96):
    rng = np.random.default_rng(seed)
    atoms = dict(zip("CHON", log_uniform(rng, 0.01, 1, 4), strict=True))
    gas = at.Gas(mixture=atoms, species=CHON, energy_zero="298K")
    return gas, gas.equilibrate(
        rho=log_uniform(rng, 1e-5, 30, count), T=log_uniform(rng, 200, 6000, count)
    )


@pytest.mark.parametrize("seed", range(8))
def test_elements_are_conserved_and_no_absent_phase_is_supersaturated(seed):
    gas, state = random_case(seed)
    formulas = np.transpose([element_counts(gas, element) for element in "CHON"])
    atoms = state.X @ formulas
    assert_allclose(
        atoms / atoms.sum(1, keepdims=True), [list(gas.mixture.values())] * len(atoms), rtol=1e-11
    )
    assert_allclose(state.Y[:, -3:].sum(1), state.condensed_fraction, atol=1e-13)
    per_atom = np.transpose([state[f"chemical_potential:{element}"] for element in "CHON"])
    activity = (per_atom @ formulas[-3:].T - state.chemical_potential[:, -3:]) / (
        R * state.T[:, None]
    )
    is_candidate = np.transpose(
        [state.T > 0, (state.T > 273.15) & (state.T < 600), state.T < 273.15]
    )
    assert (activity[is_candidate] < 1e-8).all()
    assert_allclose(activity[state.X[:, -3:] > 0], 0, atol=1e-8)
    assert_allclose(
        (state.Y / gas.molar_masses * state.chemical_potential).sum(1), state.g, rtol=1e-9
    )


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("seed", range(3))
def test_every_pair_returns_to_the_same_state(seed, pair):
    gas, state = random_case(seed)
    again = gas.equilibrate(**pick(state, pair))
    for field in pair.split() if pair == "rho p" else ("p", "T", "rho"):
        assert_allclose(again[field], state[field], rtol=1e-8, err_msg=field)


def test_derivatives_cover_all_phases():
    gas, state = random_case(1)
    low, high = (gas.equilibrate(p=state.p, T=state.T * (1 + step)) for step in (-1e-6, 1e-6))
    assert_allclose(state.cp_eq, (high.h - low.h) / (2e-6 * state.T), rtol=1e-5)
    assert_allclose(state.T * (high.s - low.s), high.h - low.h, rtol=1e-5)
    low, high = (gas.equilibrate(s=state.s, rho=state.rho * (1 + step)) for step in (-1e-6, 1e-6))
    assert_allclose(state.a_eq**2, (high.p - low.p) / (2e-6 * state.rho), rtol=1e-5)


@pytest.mark.parametrize(
    "axes",
    [
        {"p": np.geomspace(1e2, 1e6, 19), "T": np.geomspace(200, 5000, 300)},
        {"rho": np.geomspace(1e-3, 5, 19), "e": np.linspace(-5.2e6, 5e6, 300)},
        {"p": np.geomspace(1e3, 1e6, 19), "h": np.linspace(-5.2e6, 5e6, 300)},
    ],
    ids=lambda axes: "".join(axes),
)
def test_grids_equal_scattered_solves_and_stay_finite(axes):
    gas = at.Gas(mixture="CH4:1, O2:0.7, N2:1.5", species=CHON, energy_zero="298K")
    table = gas.table(**axes)
    cold = gas.equilibrate(**{axis: table[axis] for axis in axes})
    assert all(np.isfinite(one).all() for one in table.data_vars.values())
    assert (table.X.sel(species=CHON[-3:]).max(list(axes)) > 0.1).all()
    for field in {"p", "T", "rho", "s", "a_eq"} - axes.keys():
        assert_allclose(table[field], cold[field], rtol=1e-7, err_msg=field)
    assert_allclose(table.X, cold.X, atol=1e-7)


def test_water_boils_and_melts_on_plateaus():
    steam = at.Gas(mixture="H2O", condensed=True, energy_zero="298K")
    wet = steam.equilibrate(p="1 atm", h=[-15e6, -14e6, -13.5e6])
    assert_allclose(wet.T, 373.15, atol=0.5)  # steam is not quite ideal
    assert np.isinf(wet.cp_eq).all()
    assert_allclose(-1e6 / np.diff(wet.condensed_fraction)[0], 2.257e6, rtol=0.01)
    slush = steam.equilibrate(rho=500, e=np.linspace(-16.25e6, -16.0e6, 5))
    assert_allclose([slush.T / 273.15, slush.p / 611.2], 1, rtol=3e-3)
    assert_allclose(62.5e3 / np.diff(slush["Y:H2O(L)"]), 333.5e3, rtol=2e-3)


def test_solids_that_react_at_one_temperature_give_a_plateau_too():
    gas = at.Gas(mixture="Fe:1, O2:0.4, Ar:1", condensed=True)
    ends = gas.equilibrate(p=1e5, T=[700, 950])
    assert (ends["X:Fe3O4(cr)"] > 0).tolist() == [True, False]
    h = np.linspace(*ends.h, 60)
    state = gas.equilibrate(p=1e5, h=h)
    flat = np.isinf(state.cp_eq)
    assert flat.sum() > 3
    assert np.ptp(state.T[flat]) < 1e-3
    per_mole = gas.species_properties(state.T).h.values
    assert_allclose(
        (state.Y / gas.molar_masses * per_mole).sum(1) + gas.energy_offset, h, rtol=1e-8
    )


def test_a_state_with_no_gas_left_is_refused():
    with pytest.raises(at.InputError, match="T = 300 K is unreachable: no gas is left"):
        at.Gas(mixture="H2O", condensed=True).equilibrate(p=1e5, T=[400, 300])
    with pytest.raises(at.InputError, match="no gas is left"):
        at.Gas(mixture="C(gr)").frozen(p=1e5, T=300)


def test_the_end_of_a_phase_s_data_is_flagged():
    state = at.Gas(mixture="H2O:1, Ar:0.1", condensed=True).equilibrate(
        rho=200, T=[150, 590, 610, 700]
    )
    assert state.status.tolist() == [1, 0, 1, 0]


def test_an_automatic_set_takes_condensed_phases_only_when_asked():
    assert "C(gr)" not in at.Gas(mixture="CO").species
    assert at.Gas(mixture="CO", condensed=True).species[:-1] == at.Gas(mixture="CO").species
    assert at.Gas(mixture="CO", species="CO C(gr)", condensed=False).species == ("CO",)
    assert at.Gas(mixture="CO").equilibrate(p=1e5, T=800).model_error > 0.3
    assert at.Gas(mixture="CO", condensed=True).equilibrate(p=1e5, T=800).model_error < 1e-3


def test_transport_and_sound_are_those_of_the_gas_phase():
    sooty = at.Gas(mixture="C:3, O2:1, N2:1", species=SETS["CON"])
    state = sooty.equilibrate(p=1e5, T=1000)
    gases = dict(zip(sooty.species[:-1], state.X, strict=False))
    clean = at.Gas(mixture=gases, species=list(gases)).equilibrate(p=1e5, T=1000)
    for name in "mu", "k_frozen", "k_eq", "Pr_frozen", "Pr_eq", "a_inf":
        assert_allclose(state[name], clean[name], rtol=1e-6, err_msg=name)
    with pytest.raises(at.InputError, match=r"contains C\(gr\)"):
        sooty.spectrum(1e3, p=1e5, T=1000)


def test_a_frozen_mixture_keeps_its_liquid():
    gas = at.Gas(mixture="H2O(L):1, Ar:1", energy_zero="298K")
    state = gas.frozen(p=1e5, T=298.15)
    assert_allclose(
        [state.h * 0.05796328, state.rho * R * 298.15 / 1e5], [-285830, 0.05796328], rtol=1e-5
    )


def test_own_condensed_species(tmp_path):
    """With no heat capacities, this solid has ln(p/bar) = 10 - 5000/T + 2.5 ln(T/500) over it."""
    common = 'model = "nasa9"\nelements = { Xe = 1 }\nmolar_mass = 131.3\n'
    common += "temperatures = [100, 900]\n"
    text = f"[species.Xe]\n{common}coefficients = [[0, 0, 2.5, 0, 0, 0, 0, 0, 6]]\n"
    entropy = 6 - 2.5 - 10 + 2.5 * np.log(500)
    text += f"[species.frost]\n{common}condensed = true\n"
    text += f"coefficients = [[0, 0, 0, 0, 0, 0, 0, -5000, {entropy}]]"
    gas = at.Gas(mixture="Xe", data=write(tmp_path, text), condensed=True, energy_zero="298K")
    assert_allclose(gas.equilibrate(rho=50, T=500).p, 1e5, rtol=1e-10)


def test_a_table_with_a_phase_boundary_builds_verifies_and_states_its_error(tmp_path):
    text = '[gas]\nfuel = "CH4"\noxidizer = "air"\nphi = 4\n'
    text += 'species = "Ar CH4 CO CO2 H2 H2O N2 C(gr)"\n'
    text += '[tables.pT]\np = { min = 1e4, max = 1e6, points = 9, spacing = "log" }\n'
    text += "T = { min = 700, max = 1600, points = 31 }\n"
    text += 'fields = ["h", "cp_eq", "X", "condensed_fraction"]'
    (path,) = at.build(write(tmp_path, text), tmp_path)
    table = at.open_table(path)
    assert (at.verify(path), table.dataset.format_version) == ([], 2)
    p = xr.DataArray(np.geomspace(1e4, 1e6, 33), dims="p")
    T = xr.DataArray(np.linspace(700, 1600, 241), dims="T")
    for name in "h", "cp_eq":
        error = abs(table(p=p, T=T)[name] - table.gas.equilibrate(p=p, T=T)[name])
        scale = table.gas.equilibrate(p=p, T=T)[name]
        scale = abs(scale).max() if table.dataset[name].error_relative_to != "value" else scale
        assert 1 / 3 < (error / scale).max() / table.errors[name]["linear"] < 3


@pytest.mark.parametrize(
    ("mixture", "p", "T", "rho", "phases"),
    [
        ("Ti(a):1, AL(cr):2, air:2", 1e5, 1300, 4.1023, {"ALN(cr)", "TiN(cr)", "AL2O3(a)"}),  # CEA
        ("NaOH(a):3, SiC(b):1, H2:1", 1e6, 700, 52.84, set()),  # an independent minimiser
    ],
)
def test_solids_that_compete(mixture, p, T, rho, phases):
    state = at.Gas(mixture=mixture, condensed=True).equilibrate(p=p, T=T)
    assert state.rho == pytest.approx(rho, rel=2e-4)
    assert all(state[f"X:{name}"] > 0.01 for name in phases)


@pytest.mark.slow
def test_random_mixtures_of_solids_reach_an_equilibrium():
    outcomes, worst = random_solids.survey(range(12))
    assert outcomes.keys() == {"mixtures", "solved", "no gas is left"}
    assert outcomes["solved"] > 1700
    assert worst["balance"] < 1e-12
    assert max(worst["potentials"], worst["saturation"]) < 1e-8


def test_a_long_chain_of_phases_is_followed_to_its_end():
    gas = at.Gas(mixture="Mg(cr):2, TiO2(cr):1, FeS2(cr):2, Na2CO3(a):2, H2O:2", condensed=True)
    p, T = np.array([133637.5715254667]), np.array([551.6520241770219])
    found = random_solids.faults(engine_of(gas), p, T, {"X": gas.equilibrate(p=p, T=T).X})
    assert max(one.max() for one in found.values()) < 1e-9


def test_a_latent_heat_inside_one_record_is_a_plateau():
    gas = at.Gas(mixture="AL:1, N2:0.5, Ar:1", condensed=True, energy_zero="298K")
    below, above = (gas.equilibrate(p=1e7, T=2700 + step) for step in (-0.01, 0.01))
    inside = gas.equilibrate(p=1e7, s=3606.6)
    assert below.s < inside.s < above.s
    assert_allclose(inside.T, 2700, rtol=1e-6)
    assert_allclose(inside.h, below.h + 2700 * (inside.s - below.s), rtol=2e-4)  # dh = T ds
    assert_allclose(inside.h, -1_591_347, rtol=2e-4)


def test_a_state_inside_a_jump_of_a_gas_s_data_is_warned_of():
    fits = [[0, 0, 2.5, 0, 0, 0, 0, h, 4] for h in (0, 500)]
    record = {"model": "nasa9", "elements": {"Xe": 1}, "molar_mass": 131.3, "coefficients": fits}
    data = {"species": {"Xe": record | {"temperatures": [200, 1000, 6000]}}}
    gas = at.Gas(mixture="Xe", data=data, energy_zero="298K")
    below, above = (gas.equilibrate(p=1e5, T=T) for T in (999, 1001))
    inside = gas.equilibrate(p=1e5, h=(below.h + above.h) / 2)
    assert [one.kind for one in inside.warnings] == ["data_jump"]
    assert not below.warnings


@pytest.mark.parametrize(("step", "kinds"), [(0.5, []), (2.0, ["data_jump"])])
def test_a_jump_in_the_data_matters_from_a_thousandth_of_rt(step, kinds):
    """At 1000 K that is a step of 1 K in h/R."""
    fits = [[0, 0, 2.5, 0, 0, 0, 0, offset, 4.0] for offset in (0.0, step)]
    record = {"model": "nasa9", "elements": {"Ar": 1}, "molar_mass": 39.948}
    record |= {"temperatures": [200, 1000, 6000], "coefficients": fits}
    gas = at.Gas(mixture="Ar", species="Ar", data={"species": {"Ar": record}}, energy_zero="298K")
    warnings = gas.warnings(gas.equilibrate(p=1e5, T=1000), ["h"])
    assert [warning.kind for warning in warnings if warning.kind != "model_error"] == kinds
    assert len(jumps_of(engine_of(gas).species["Ar"])) == len(kinds)
