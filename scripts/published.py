"""Published figures, and how airtables computes each. The tests and the manual both use them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

import airtables as at

ATM = 101325.0
STANDARD_AIR = {"N2": 0.78084, "O2": 0.209476, "Ar": 0.009365, "CO2": 0.000319}

# Viscosity in Pa s and conductivity in W/(m K) of air at 1 bar, by temperature: the correlation
# of Lemmon and Jacobsen (2004), as CoolProp evaluates it.
MEASURED_AIR = {
    200: (13.33e-6, 0.01850),
    250: (16.04e-6, 0.02256),
    300: (18.54e-6, 0.02638),
    400: (23.06e-6, 0.03345),
    500: (27.09e-6, 0.03994),
    600: (30.77e-6, 0.04601),
    800: (37.37e-6, 0.05725),
    1000: (43.28e-6, 0.06768),
}


class Figure(NamedTuple):
    case: str
    source: str
    printed: str  # a number, or a range such as "0.7 to 7"
    found: float
    accuracy: float = 0.0  # relative, where the source is less exact than its digits

    @property
    def bounds(self) -> tuple[float, float]:
        """Everything that rounds to the printed figure, widened by its accuracy."""
        ends = [Decimal(text) for text in self.printed.split(" to ")]
        low, high = (
            float(end)
            + abs(float(end)) * side * self.accuracy
            + side * 0.5 * 10.0 ** int(end.as_tuple().exponent)
            for end, side in ((ends[0], -1), (ends[-1], 1))
        )
        return low, high


def air_plateaus() -> Iterator[Figure]:
    Z = (
        at.Gas("air8")
        .table(p=[1e-4 * ATM], T=np.linspace(2000, 20000, 1801), fields="Z")
        .Z[0]
        .values
    )
    rise = np.diff(Z)
    flattest = np.flatnonzero((rise[1:-1] < rise[:-2]) & (rise[1:-1] < rise[2:])) + 1
    for name, printed, found in zip(
        ["first", "second", "last"], ["1.2", "2.0", "4.0"], [*Z[flattest[:2]], Z[-1]], strict=True
    ):
        yield Figure(f"air8 at 1e-4 atm: {name} plateau of Z", "Van Lew", printed, found)


def single_species() -> Iterator[Figure]:
    oxygen = at.Gas(mixture="O2", species=["O2"], thermo="rrho").equilibrate(p=1e5, T=1000)
    # A gas constant rounded to 8314/32 J/(kg K) accounts for the last printed digit.
    yield Figure("O2 at 1000 K, RRHO: cv, J/(kg K)", "James", "821.8", oxygen.cv_eq, 1e-4)
    yield Figure("O2 at 1000 K, RRHO: gamma", "James", "1.316", oxygen.gamma_eq)
    Kp = np.exp(at.Gas(mixture="H2").log_kp("H2 <=> 2 H", 1500, p_ref=ATM))
    yield Figure(
        "Kp of H2 = 2 H at 1500 K, 1e-10 atm", "James, redone on NASA's data", "3.07", Kp * 1e10
    )


def shock() -> Iterator[Figure]:
    jump = at.normal_shock(at.Gas(mixture=STANDARD_AIR), u=4600, p=126, T=268)
    case, after = "Shock at 4600 m/s, 126 Pa, 268 K:", jump.downstream
    yield Figure(f"{case} u, m/s", "James", "421", jump.u2)
    yield Figure(f"{case} p, kPa", "James", "31.6", after.p / 1000)
    yield Figure(f"{case} T, K", "James", "4999", after.T)
    yield Figure(f"{case} rho, kg/m3", "James", "0.0179", after.rho)


def compression() -> Iterator[Figure]:
    air, source = at.Gas(mixture=STANDARD_AIR), "Mueller and Abu-Mulaweh"
    one = at.compress(air, p=1e5, T=300, p_out=16e5)
    yield Figure("Air from 300 K, 1 to 16 bar: T, K", source, "652.4", one.outlet.T)
    yield Figure("Air from 300 K, 1 to 16 bar: work, kJ/kg", source, "362.3", one.work / 1000)
    between = at.compress(air, p=1e5, T=300, p_out=16e5, stages=2).stage_pressures[0]
    yield Figure("The same in two stages: pressure between, bar", source, "4.000", between / 1e5)
    T = at.compress(at.Gas("air5"), p=1e5, T=298, p_out=8e5).outlet.T
    yield Figure("79/21 air from 298 K, 1 to 8 bar: T, K", "Paolini and Bhattacharjee", "535", T)


def flames() -> Iterator[Figure]:
    def flame(case: str, mixture: str, species: list[str] | None, printed: str) -> Figure:
        gas = at.Gas(mixture=mixture, species=species)
        T = gas.equilibrate(p=1e5, h=gas.frozen(p=1e5, T=298.15).h).T
        return Figure(f"{case}: T, K", "Paolini and Bhattacharjee", printed, T)

    in_air = "CH4:1, O2:2, N2:7.52"
    yield flame("Methane-air flame", in_air, None, "2223.7")
    yield flame("Methane-air flame, CO2 H2O N2 only", in_air, ["CO2", "H2O", "N2"], "2325.7")
    products = ["CO2", "H2O", "CO", "O2", "OH", "O", "H2", "H", "O3"]
    printed = ["5166.5", "5166.5", "3842.2", "3375.8", "3261.5", "3121.6", "3048.5", "3048.5"]
    for count, T in enumerate(printed, start=2):
        case = f"Methane-oxygen flame, {' '.join(products[:count])}"
        yield flame(case, "CH4:1, O2:2", products[:count], T)


def sound() -> Iterator[Figure]:
    air, source = at.Gas("air6-galcit"), "Fujii and Hornung"
    for T in 4000, 5000, 6000:
        state = air.equilibrate(rho=1, T=T)
        yield Figure(
            f"Air at 1 kg/m3, {T} K: a_eq/a_inf", source, "0.91 to 0.93", state.a_eq / state.a_inf
        )
    warm = air.spectrum([0, 3e3], rho=1, T=2000)
    limit, audible = warm.a_phase / warm.state.a_inf
    yield Figure("Air at 1 kg/m3, 2000 K, 3 kHz: a/a_inf", source, "0.98", audible)
    yield Figure("Air at 1 kg/m3, 2000 K: a_eq/a_inf", f"{source}, redone at 0 Hz", "0.956", limit)
    frequency = np.geomspace(1e5, 1e8, 1201)
    for T in 1000, 2000, 3000:
        absorption = at.Gas("co2-galcit").spectrum(frequency, rho=1, T=T).absorption
        case = f"CO2 at 1 kg/m3, {T} K: peak"
        yield Figure(f"{case} absorption", source, "0.24 to 0.29", absorption.max())
        yield Figure(
            f"{case} frequency, MHz", source, "0.7 to 7", frequency[absorption.argmax()] / 1e6
        )


def hot_thin_air() -> Iterator[Figure]:
    gas, source = at.Gas("air-plasma"), "Gupta et al., NASA RP-1260"
    rows = (20000, 1e-4, "5.66", "378"), (18000, 1e-4, "4.97", "288"), (20000, 1e-2, "4.20", "211")
    for T, atm, Z, h in rows:
        state, case = gas.equilibrate(p=atm * ATM, T=T), f"air-plasma at {T} K, {atm:g} atm:"
        yield Figure(f"{case} Z", source, Z, state.Z, 0.015)  # these are curve fits
        yield Figure(f"{case} h, MJ/kg", source, h, state.h / 1e6, 0.015)
    state, case = (
        at.Gas("air11").equilibrate(p=1e-4 * ATM, T=20000),
        "air11 at 20000 K, 0.0001 atm:",
    )
    yield Figure(f"{case} Z", "Cantera, 11 species", "4.00", state.Z)
    yield Figure(f"{case} h, MJ/kg", "Cantera, 11 species", "187", state.h / 1e6)


def soot_and_gibbs_energies() -> Iterator[Figure]:
    for condensed, printed in (True, "1002.8"), (False, "987.3"):
        gas = at.Gas(mixture="C3H8:4, O2:5, N2:18.8", condensed=condensed)
        case = f"Propane-air at phi = 4, {'with' if condensed else 'without'} graphite: T, K"
        yield Figure(case, "CEA", printed, at.burn(gas).T)
    source = "Paolini and Bhattacharjee"
    for mixture, printed in ("CH4:1, O2:2, N2:7.52", "-2417"), ("CH4:1, O2:2", "-3216"):
        state = at.Gas(mixture=mixture, energy_zero="298K").frozen(p=1e5, T=298.15)
        yield Figure(f"{mixture}, unreacted: g, kJ/kg", source, printed, state.g / 1e3, 1e-3)
    g = at.Gas(mixture="H2").species_properties(1500, ATM).g
    for name, printed in ("H", "20650"), ("H2", "-231610"):
        yield Figure(
            f"G of {name} at 1500 K, J/mol", "James", printed, g.sel(species=name).item(), 3e-3
        )
    perfect = at.compress(at.Gas(mixture=STANDARD_AIR), p=1e5, T=300, p_out=16e5).constant_cp
    case, source = "Air, 1 to 16 bar at constant cp", "Mueller and Abu-Mulaweh"
    yield Figure(f"{case}: T, K", source, "662.5", perfect.T_out, 1e-3)
    yield Figure(f"{case}: work, kJ/kg", source, "363.9", perfect.work / 1e3, 1e-3)


CASES = [
    air_plateaus,
    single_species,
    shock,
    compression,
    flames,
    soot_and_gibbs_energies,
    sound,
    hot_thin_air,
]
