"""One call from Python, and one fresh process."""

import time
from collections.abc import Callable, Iterator

import numpy as np
from peers import Cea, cantera_air
from scipy.interpolate import RegularGridInterpolator

import airtables as at

from .builds import run_python
from .lookup import AXES, FIELDS
from .timing import Row, best_times, duration, faster

_T = np.random.default_rng(0).uniform(2000, 15000, 300).tolist()
_CANTERA_START = """
import cantera
gas = cantera.Solution("airNASA9.yaml")
gas.TPX = 6000, 1e5, "N2:0.79, O2:0.21"
gas.equilibrate("TP")
"""
_CEA_START = """
import cea, numpy
air = cea.Mixture(["N2", "O2"], ions=True)
products = cea.Mixture(["N2", "O2"], products_from_reactants=True, ions=True)
solver = cea.EqSolver(products, reactants=air, ions=True)
solver.solve(cea.EqSolution(solver), cea.TP, 6000.0, 1.0, numpy.array([0.767, 0.233]))
"""


def _each(call: Callable[[float], object]) -> Callable[[], object]:
    return lambda: [call(T) for T in _T]


def calls() -> Iterator[Row]:
    gas = at.Gas("air11")
    peer, cea = cantera_air(gas.species), Cea(gas.species, gas.mixture)
    peer.X = gas.mixture
    dataset = gas.table(**AXES, fields=FIELDS)
    table, values = at.open_table(dataset), np.stack([dataset[name].values for name in FIELDS], -1)
    scipy = RegularGridInterpolator([np.log(axis) for axis in AXES.values()], values)

    def with_cantera(T: float) -> float:
        peer.TP = T, 1e5
        peer.equilibrate("TP")
        return peer.density

    solve, cantera, with_cea, shock, look_up, with_scipy = (
        seconds / len(_T)
        for seconds in best_times(
            _each(lambda T: gas.equilibrate(p=1e5, T=T).rho),
            _each(with_cantera),
            _each(lambda T: cea.solve(p=1e5, T=T).density),
            _each(lambda T: at.normal_shock(gas, u=2000 + T / 2, p=100.0, T=250.0).u2),
            _each(lambda T: table(rho=0.01, e=1e3 * T, fields=FIELDS).p),
            _each(lambda T: scipy((-4.6, np.log(1e3 * T)))),
        )
    )
    yield faster("One `equilibrate(p=, T=)` from Python", solve, "Cantera", cantera)
    yield faster("One `equilibrate(p=, T=)` from Python", solve, "CEA", with_cea)
    yield Row(
        "One `normal_shock`",
        duration(shock),
        f"one Cantera call {duration(cantera)}",
        shock / cantera,
        "times as long",
    )
    yield faster("One call of `table(...)`", look_up, "SciPy", with_scipy)


def first_state() -> Iterator[Row]:
    peers = {
        "`import numba`": "import numba",
        "one state in Cantera": _CANTERA_START,
        "one state in CEA": _CEA_START,
    }
    ours, *theirs = best_times(
        lambda: run_python("-m", "airtables", "state", "air11", "--p", "1e5", "--T", "6000"),
        *(lambda code=code: run_python("-c", code) for code in peers.values()),
        clock=time.perf_counter,
    )
    for name, seconds in zip(peers, theirs, strict=True):
        yield Row(
            "`airtables state`, a fresh process",
            duration(ours),
            f"{name} {duration(seconds)}",
            ours / seconds,
            "times as long",
        )
