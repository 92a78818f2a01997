"""Users' own data files: the real ones that cea-wrap and Cantera ship, and faulty ones."""

import math

import cantera
import pytest
from numpy.testing import assert_allclose
from peers import cantera_file, nasa_database
from support import DATA, preset, random_states, write

import airtables as at

FLAME = "CH4:1, O2:2, N2:7.52"


def test_nasa_database_gives_the_bundled_results():
    given = random_states(1, 20)
    theirs, ours = (
        at.Gas(mixture="CO2:1", data=data, ions=True) for data in (nasa_database(), None)
    )
    assert theirs.species == ours.species
    assert_allclose(theirs.equilibrate(**given).X, ours.equilibrate(**given).X, rtol=1e-12)
    assert theirs.energy_offset == pytest.approx(ours.energy_offset)


@pytest.mark.slow
def test_nasa_database_has_other_elements_reactants_and_condensed_phases():
    assert at.Gas(mixture="Co", data=nasa_database()).species == ("Co",)
    assert "CO2" in at.Gas(mixture="CO", data=nasa_database()).species
    air = at.Gas(mixture="Air", data=nasa_database())
    assert "Air" not in air.species
    assert air.equilibrate(p=1e5, T=300).X[air.species.index("Ar")] == pytest.approx(0.009365, 1e-3)
    with pytest.raises(at.InputError, match="could be"):
        at.Gas(mixture="co", data=nasa_database())
    own, bundled = (
        at.Gas(fuel="RP-1", oxidizer="O2(L)", phi=3, condensed=True, ions=False, data=data)
        for data in (nasa_database(), None)
    )
    assert pytest.approx(at.burn(bundled).T, rel=1e-6) == at.burn(own).T


@pytest.mark.parametrize(
    ("file", "mixture", "ions"),
    [
        ("gri30.yaml", FLAME, False),
        ("h2o2.yaml", "H2:2, O2:1, Ar:1", False),
        ("airNASA9.yaml", "N2:0.79, O2:0.21", True),
        ("gri30_ion.yaml", FLAME, True),
    ],
)
def test_cantera_file_gives_cantera_s_results(file, mixture, ions):
    gas = at.Gas(mixture=mixture, data=cantera_file(file), ions=ions, energy_zero="298K")
    peer = cantera.Solution(file, transport_model=None)
    assert set(gas.species) <= set(peer.species_names)
    for T in 1200.0, 2800.0:
        peer.TPX = T, 2e4, gas.mixture
        peer.equilibrate("TP", rtol=1e-12)
        state = gas.equilibrate(p=2e4, T=T)
        assert_allclose(state.X, peer[gas.species].X, atol=1e-8)
        assert_allclose([state.h, state.s], [peer.enthalpy_mass, peer.entropy_mass], rtol=1e-4)


@pytest.mark.parametrize(
    ("units", "pressure"), [("", "1e5"), ("", "1 bar"), ("pressure: bar, ", "1")]
)
def test_reference_pressure_is_honoured(tmp_path, units, pressure):
    text = cantera_file("airNASA9.yaml").read_text().replace("units: {", "units: {" + units)
    text = text.replace("model: NASA9", f"model: NASA9\n    reference-pressure: {pressure}")
    gas = at.Gas("air11", data=write(tmp_path, text, "air.yaml"), energy_zero="298K")
    given = {"p": 1e4, "T": [3000, 9000]}
    assert_allclose(gas.equilibrate(**given).X, preset("air11").equilibrate(**given).X, atol=1e-9)


def test_data_without_the_0K_enthalpy_say_so():
    with pytest.raises(at.InputError, match=r'0 K enthalpy of H2.*energy_zero="298K"'):
        at.Gas(mixture="H2", data=cantera_file("h2o2.yaml"))


@pytest.mark.parametrize("name", ["empty.toml", "empty.inp", "empty.yaml"])
def test_an_empty_file_does_not_fall_back_on_the_bundled_data(tmp_path, name):
    with pytest.raises(at.InputError, match="holds no"):
        at.Gas("air5", data=write(tmp_path, "", name))


def test_surface_species_are_refused():
    with pytest.raises(at.InputError, match="condensed"):
        at.Gas(mixture="PT(S)", data=cantera_file("ptcombust.yaml"), energy_zero="298K")


def test_own_rrho_species_and_reactions_equal_the_bundled_ones():
    own = at.Gas(mixture="N2", data=DATA / "nitrogen.toml")
    ours, theirs = (
        gas.spectrum([1e3, 1e6], rho=1, T=6000) for gas in (preset("nitrogen-galcit"), own)
    )
    assert own.species == ("N2", "N")
    assert_allclose(theirs.absorption, ours.absorption, rtol=1e-12)


def test_own_reactions_can_complete_the_bundled_mechanism(tmp_path):
    steps = [
        f"{atom}{'+' * z} + e- <=> {atom}{'+' * (z + 1)} + 2 e-" for atom in "NO" for z in (1, 2)
    ]
    text = "keep_bundled_reactions = true\n" + "".join(
        f'[[reactions]]\nequation = "{step}"\nC = 1e9\ntheta = 4e5\n' for step in steps
    )
    spectrum = at.Gas("air-plasma", data=write(tmp_path, text)).spectrum(0, p=10, T=19000)
    assert_allclose(spectrum.a_phase, spectrum.state.a_eq, rtol=1e-9)


@pytest.mark.parametrize(
    ("sample", "good", "bad", "message"),
    [
        ("nitrogen.inp", "6.082738360D+00", "6.08x738360D+00", "N2: columns 33-48"),
        ("nitrogen.inp", "6.082738360D+00", "6,082738360D+00", "comma"),
        (
            "nitrogen.inp",
            "   1000.000   6000.0007",
            "   1500.000   6000.0007",
            "range starts at 1500",
        ),
        (
            "nitrogen.yaml",
            "[2.5, 0.0, 0.0, 0.0, 0.0, 56104.637, 4.1939087]",
            "[2.5, 0.0]",
            "expected 7 coefficients",
        ),
        ("nitrogen.yaml", "56104.637", "many", "not a finite number"),
        ("nitrogen.yaml", "{N: 1}", "{N: 1]", "not valid YAML"),
        ("nitrogen.toml", "molar_mass = 14.008", "molar_mass = -14", "species.N.molar_mass"),
        ("nitrogen.toml", "rotation = 5.79", "rotaton = 5.79", "did you mean 'rotation'"),
        ("nitrogen.toml", "C = 8.50e19", "C = 0", r"reactions\[1\].C"),
    ],
)
def test_bad_record_is_reported_with_file_and_line(tmp_path, sample, good, bad, message):
    text = (DATA / sample).read_text(encoding="utf-8")
    line = text[: text.index(good)].count("\n") + 1
    path = write(tmp_path, text.replace(good, bad, 1), sample)
    with pytest.raises(at.InputError, match=rf"{sample}:{line}: .*{message}"):
        at.Gas(mixture="N2", data=path, energy_zero="298K")


@pytest.mark.parametrize(
    ("equation", "message"), [("N2 <=> N", "not balanced"), ("N2 <=> 2 Nx", "unknown species 'Nx'")]
)
def test_bad_reaction_is_refused(tmp_path, equation, message):
    path = write(tmp_path, f'[[reactions]]\nequation = "{equation}"\nC = 1')
    with pytest.raises(at.InputError, match=message):
        at.Gas("air5", data=path)


def test_ions_without_the_electron_are_never_silently_zero(caplog):
    atom = {"elements": {"Xe": 1}, "molar_mass": 131.293, "formation_energy": 0}
    ion = atom | {"charge": 1, "molar_mass": 131.29245142, "formation_energy": 140760}
    for gas in (
        at.Gas(mixture="Xe", data={"species": {"Xe": atom, "Xe+": ion}}, ions=True),
        at.Gas(mixture="N2", species="N2 N N+", ions=True),
    ):
        assert gas.equilibrate(p=1e3, T=15000)["X:e-"] > 0.4
    assert not caplog.text
    at.Gas(mixture="N2", species="N2 N N+")
    assert "N+ cannot form, since the species lack e-" in caplog.text
    at.Gas(mixture="Xe", data={"species": {"Xe": atom}}, ions=True)
    assert "ions=True adds nothing" in caplog.text


def test_a_record_may_only_add_vibration_to_a_bundled_species():
    state = {"p": 1e5, "T": 1000}
    plain = at.Gas(mixture="HCL", species=["HCL"])
    amended = at.Gas(
        mixture="HCL", species=["HCL"], data={"species": {"HCl": {"vibration": [4152]}}}
    )
    assert amended.equilibrate(**state).h == plain.equilibrate(**state).h
    mass = 36.461 / 2
    millikan_white = 1.16e-3 * mass**0.5 * 4152 ** (4 / 3) * (0.1 - 0.015 * mass**0.25) - 18.42
    tau = amended.vibrational_times(**state)["HCL"]
    assert_allclose(math.log(tau * 1e5 / 101325), millikan_white, atol=1e-3)
    with pytest.raises(at.InputError, match="HCLL"):
        at.Gas(mixture="HCL", data={"species": {"HCLL": {"vibration": [4152]}}})
