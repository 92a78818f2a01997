"""Fire rockets of random propellants with solids, and check each against the conservation laws.

    python scripts/random_rockets.py FIRST_SEED LAST_SEED

The checks use only `Gas.equilibrate`. The throat is compared with a fine scan of the mass flux.
"""

import collections
import logging
import re
import sys

import numpy as np

import airtables as at

FUELS = (
    "AL(cr) Mg(cr) B(b) Be(a) Li(cr) Ti(a) Si(cr) Zr(a) Fe(a) Na(cr) C(gr) S(a) RP-1 CH4(L) H2(L)"
)
OXIDIZERS = "O2(L) NH4CLO4(I) NH4NO3(IV) KNO3(a) H2O2(L) N2O4(L) F2(L) H2O(L) CO2 air"
SHOTS = 6  # for each choice of propellants
_FALLS = np.linspace(0.002, 1.5, 750)  # in ln rho


def faults(gas: at.Gas, rocket: at.Rocket, area_ratio: float) -> dict[str, float]:
    """Each is relative. The gas must have the rocket's mixture."""
    rest, throat, end = rocket.reservoir, rocket.throat, rocket.exit
    throat_flux = throat.rho * np.sqrt(2 * (rest.h - throat.h))
    scanned = gas.equilibrate(rho=rest.rho * np.exp(-_FALLS), s=rest.s, fields=["h"])
    fluxes = scanned.rho * np.sqrt(2 * np.maximum(rest.h - scanned.h, 0))
    again = gas.equilibrate(rho=end.rho, s=rest.s, fields=["h"])
    return {
        "mass": abs(end.rho * rocket.u * area_ratio / throat_flux - 1),
        "energy": abs(again.h + rocket.u**2 / 2 - rocket.chamber.h) / (rocket.u**2 / 2),
        "throat": fluxes[scanned.status == 0].max(initial=0) / throat_flux - 1,
        "c_star": abs(rocket.c_star * throat_flux / rest.p - 1),
    }


def survey(seeds: range) -> tuple[collections.Counter[str], dict[str, tuple[float, int]]]:
    """The count of each outcome, and the largest of each fault with its seed."""
    outcomes = collections.Counter[str]()
    worst: dict[str, tuple[float, int]] = {}
    for seed in seeds:
        rng = np.random.default_rng(seed)
        fuels = rng.choice(FUELS.split(), rng.integers(1, 3), False)
        propellants = {
            "fuel": dict.fromkeys(map(str, fuels), 1),
            "oxidizer": str(rng.choice(OXIDIZERS.split())),
        }
        for _ in range(SHOTS):
            ratio, p, area_ratio = np.exp(rng.uniform(np.log([0.3, 5e5, 2]), np.log([8, 2e7, 80])))
            gas = at.Gas(**propellants, of_ratio=ratio, condensed=True, energy_zero="298K")
            size = {"contraction_ratio": rng.uniform(1.5, 5)} if rng.random() < 0.3 else {}
            try:
                rocket = at.rocket(gas, p=p, area_ratio=area_ratio, **size)
            except at.AirtablesError as error:
                outcomes[re.sub(r"\b\d[\d.e+-]*", "#", f"{type(error).__name__}: {error}")] += 1
                continue
            outcomes["solved"] += 1
            for name, size_of_fault in faults(gas, rocket, area_ratio).items():
                worst[name] = max(worst.get(name, (0.0, seed)), (float(size_of_fault), seed))
    return outcomes, worst


if __name__ == "__main__":
    logging.getLogger("airtables").setLevel(logging.ERROR)
    counts, largest = survey(range(int(sys.argv[1]), int(sys.argv[2])))
    print(*(f"{count:6} {outcome}" for outcome, count in counts.most_common()), largest, sep="\n")
