"""Write tests/data/saha-argon.csv: hot argon by Saha's equations, without the solver or its fits.

    pip install pyneb plasmapy
    python scripts/saha_argon.py

It sums NIST's levels directly, and ends each list at the ionisation energy as Debye lowers it.
"""

import math
from pathlib import Path

import numpy as np
from fit_plasma import KELVIN_PER_WAVENUMBER, ionisation_energy, listed_levels
from scipy import constants
from scipy.optimize import brentq
from scipy.special import softmax

MASS = 39.948e-3 / constants.N_A
CHARGES = np.arange(9)
LIMITS = np.array([ionisation_energy("Ar", z) for z in CHARGES])
LEVELS = [np.array(list(listed_levels("Ar", z))) * [1, KELVIN_PER_WAVENUMBER] for z in CHARGES]
COULOMB = constants.e**2 / (4 * math.pi * constants.epsilon_0 * constants.k)  # m K


def solve(p: float, T: float) -> tuple[float, float]:
    """rho and h."""
    kappa, kT = 0.0, constants.k * T
    ln_quantum = math.log(2) + 1.5 * math.log(2 * math.pi * constants.m_e * kT / constants.h**2)
    for _ in range(60):
        limits = LIMITS - (CHARGES + 1) * COULOMB * kappa
        bound = [one[one[:, 1] < limit] for one, limit in zip(LEVELS, limits, strict=True)]
        weights = [g * np.exp(-x / T) for g, x in (one.T for one in bound)]
        ln_Q = np.log([one.sum() for one in weights])
        ln_stage = ln_Q + CHARGES * ln_quantum - np.append(0, np.cumsum(limits[:-1])) / T
        particles = p / kT + kappa**3 / (24 * math.pi)

        def surplus(
            ln_n: float, ln_stage: np.ndarray = ln_stage, total: float = particles
        ) -> float:
            return (
                ln_n
                + math.log1p(1 / (softmax(ln_stage - CHARGES * ln_n) @ CHARGES))
                - math.log(total)
            )

        electrons = math.exp(brentq(surplus, 20, 70, xtol=1e-13))
        shares = softmax(ln_stage - CHARGES * math.log(electrons))
        nuclei = particles - electrons
        kappa = math.sqrt(4 * math.pi * COULOMB / T * (electrons + nuclei * shares @ CHARGES**2))
    excited = [w @ one[:, 1] / w.sum() for w, one in zip(weights, bound, strict=True)]
    stored = nuclei * constants.k * shares @ (np.append(0, np.cumsum(LIMITS[:-1])) + excited)
    energy = 1.5 * particles * kT + stored - kT * kappa**3 / (8 * math.pi)
    return nuclei * MASS, (energy + p) / (nuclei * MASS)


if __name__ == "__main__":
    lines = [
        "# Written by scripts/saha_argon.py, which describes it. SI units; h = 0 at 0 K.",
        "p,T,rho,h",
    ]
    for p in 10.1325, 1013.25, 101325.0:
        for T in range(20000, 100001, 10000):
            lines.append("{},{},{:.6g},{:.6g}".format(p, T, *solve(p, T)))
    path = Path(__file__).parents[1] / "tests" / "data" / "saha-argon.csv"
    path.write_text("\n".join(lines) + "\n")
