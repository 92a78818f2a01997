"""shock-tube.csv: an equilibrium fan and shock, matched in pressure and speed at the contact."""

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from .files import Row, each_solved, nasa_gas
from .flows import settle, shock


def _by_mole(mixture: str) -> str:
    return mixture if ":" in mixture else f"{mixture}:1"


def _solve(case: pd.Series) -> dict[str, float]:
    driver = nasa_gas(case.driver_species.split())
    driver.TPX = case.T4, case.p4, _by_mole(case.driver)
    driver.equilibrate("TP", rtol=1e-12)
    entropy = driver.s
    driven = nasa_gas(case.driven_species.split())

    def behind(speed: float) -> float:
        driven.TPX = case.T1, case.p1, _by_mole(case.driven)
        return speed - shock(driven, speed, frozen=False)

    def fan_speed(p_end: float) -> float:
        """The integral of dp/(rho a), with 1/a^2 = drho/dp along the isentrope."""
        ln_p = np.linspace(np.log(p_end), np.log(case.p4), 401)
        ln_rho = np.empty_like(ln_p)
        for i in reversed(range(len(ln_p))):
            settle(driver, "s", entropy, np.exp(ln_p[i]))
            ln_rho[i] = np.log(driver.density)
        inverse_gamma = CubicSpline(ln_p, ln_rho)(ln_p, 1)
        slope = np.sqrt(inverse_gamma * np.exp(ln_p - ln_rho))
        return float(CubicSpline(ln_p, slope).integrate(ln_p[0], ln_p[-1]))

    driven.TPX = case.T1, case.p1, _by_mole(case.driven)
    sound_speed = driven.sound_speed
    near = 0.9 * case.shock_speed, 1.1 * case.shock_speed
    speed = brentq(lambda speed: behind(speed) - fan_speed(driven.P), *near, xtol=1e-6)
    return {
        "shock_speed": speed,
        "shock_mach": speed / sound_speed,
        "p2": driven.P,
        "T2": driven.T,
        "rho2": driven.density,
        "u2": behind(speed),
        "T3": driver.T,
        "rho3": driver.density,
    }


def shock_tubes() -> list[Row]:
    return each_solved("shock-tube.csv", _solve)
