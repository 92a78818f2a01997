"""One call from Python, and one fresh process."""

import time
from collections.abc import Callable, Iterator

import cantera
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


def transport() -> Iterator[Row]:
    """Cantera has no transport data for air's ions, so it gets eleven species of GRI-Mech."""
    for name in "air", "air11":
        yield from _beside_density(name)
    gas = at.Gas("air11")
    listed = ["N2", "O2", "NO", "N", "O", "NO2", "N2O", "AR", "CO2", "CO", "C"]
    species = [one for one in cantera.Species.list_from_file("gri30.yaml") if one.name in listed]
    peer = cantera.Solution(thermo="ideal-gas", species=species)
    peer.X = "N2:0.78, O2:0.21, AR:0.0096, CO2:0.0004"

    def ours(T: float) -> tuple[float, float]:
        state = gas.equilibrate(p=1e5, T=T)
        return state.mu, state.k_frozen

    def with_cantera(T: float) -> tuple[float, float]:
        peer.TP = 1500 + T / 10, 1e5  # within its data
        peer.equilibrate("TP")
        return peer.viscosity, peer.thermal_conductivity

    # The first solves the Chapman-Enskog systems, as we do; the second uses mixing rules.
    for model in "multicomponent", "mixture-averaged":
        peer.transport_model = model
        own, theirs = (total / len(_T) for total in best_times(_each(ours), _each(with_cantera)))
        yield faster("One state of air11 with `mu` and k", own, f"Cantera, {model},", theirs)


def _beside_density(name: str) -> Iterator[Row]:
    solve, eight = at.Gas(name).equilibrate, np.arange(8.0)
    works = {
        "One state's `mu`": lambda T: solve(p=1e5, T=T).mu,
        "One state's `absorption`": lambda T: solve(p=1e5, T=T, frequency=1e3).absorption,
        "Eight states' `mu`": lambda T: solve(p=1e5, T=T + eight).mu,
    }
    density, *times = best_times(
        _each(lambda T: solve(p=1e5, T=T).rho), *map(_each, works.values())
    )
    for work, seconds in zip(works, times, strict=True):
        peer = f"one state's `rho` {duration(density / len(_T))}"
        yield Row(
            f"{work}, {name}", duration(seconds / len(_T)), peer, seconds / density, "times as long"
        )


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
