"""Expand gases through random nozzles at finite rates, and count the outcomes.

    python scripts/random_nozzles.py FIRST_SEED LAST_SEED

Each exit must conserve momentum along its profile, which the kernel does not impose.
"""

import collections
import logging
import re
import sys

import numpy as np
from peers import cantera_file

import airtables as at


def survey(seeds: range) -> tuple[collections.Counter[str], float]:
    """The count of each outcome, and the largest miss in kinetic energy."""
    hottest = {
        at.Gas(name): T
        for name, T in [("air", 14e3), ("air5", 9e3), ("air11", 15e3), ("co2", 7e3), ("mars", 9e3)]
    }
    for mixture, file in ("H2:3, O2:1", "h2o2.yaml"), ("CH4:1, O2:1.7", "gri30.yaml"):
        hottest[at.Gas(mixture=mixture, data=cantera_file(file), energy_zero="298K")] = 3500
    outcomes, worst = collections.Counter[str](), 0.0
    for seed in seeds:
        rng = np.random.default_rng(seed)
        gas = list(hottest)[rng.integers(len(hottest))]
        lows, highs = [1e4, 1000, 1e-5, 1.5], [2e8, hottest[gas], 1e3, 3000]
        p, T, radius, ratio = np.exp(rng.uniform(np.log(lows), np.log(highs)))
        shape = {"throat_radius": radius, "half_angle": rng.uniform(2, 30), "area_ratio": ratio}
        try:
            nozzle = at.kinetic_nozzle(gas, p=p, T=T, temperatures=int(rng.integers(1, 3)), **shape)
        except at.AirtablesError as error:
            outcomes[re.sub(r"\b\d[\d.e+-]*", "#", f"{type(error).__name__}: {error}")] += 1
            continue
        outcomes["solved"] += 1
        work = -np.trapezoid(nozzle.p[1:] / nozzle.rho[1:], np.log(nozzle.p[1:]))
        worst = max(worst, abs(2 * work / (nozzle.u[-1] ** 2 - nozzle.u[1] ** 2) - 1))
    return outcomes, worst


if __name__ == "__main__":
    logging.getLogger("airtables").setLevel(logging.ERROR)
    counts, largest = survey(range(int(sys.argv[1]), int(sys.argv[2])))
    print(*(f"{count:6} {outcome}" for outcome, count in counts.most_common()), largest, sep="\n")
