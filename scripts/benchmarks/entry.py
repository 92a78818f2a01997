"""The relaxation behind a shock beside Cantera's, and the cost of a heat flux."""

import functools
from collections.abc import Iterator

import cantera
import numpy as np
from peers import cantera_file, cantera_kinetics
from scipy.integrate import ode

import airtables as at
from airtables._relaxation.integration import RELATIVE_ERROR, RESOLVED

from .timing import Row, best_times, duration, faster

_AIR = "N2:0.79, O2:0.21"


def relaxation() -> Iterator[Row]:
    for name, u, p in ("air5", 4000, 665), ("air11", 8000, 26.66):
        yield from _profile(name, {"u": u, "p": p, "T": 300})


def _profile(name: str, flow: dict[str, float]) -> Iterator[Row]:
    """The peers get our tolerances, our points, and our frozen state to start from."""
    gas = at.Gas(name, mixture=_AIR)
    ours = functools.partial(at.relaxation, gas, **flow, temperatures=1)
    given, work = (
        (cantera_kinetics(gas), ours()),
        f"A relaxation profile in {name}, one temperature",
    )
    peers = {
        "Cantera's rates in SciPy": (functools.partial(_same_equations, *given), 1e-4),
        "Cantera's plug-flow reactor": (functools.partial(_plug_flow, *given), 0.03),
    }
    mine, *theirs = best_times(ours, *(follow for follow, _ in peers.values()))
    for (peer, (follow, agreement)), seconds in zip(peers.items(), theirs, strict=True):
        difference = abs(follow() / given[1].T[1:] - 1).max()
        assert difference < agreement, f"{peer}: T differs by {difference:.1e}"
        yield faster(work, mine, peer, seconds)


def mechanisms() -> Iterator[Row]:
    """The peer is spared the equilibrium part of each flow, which is in our time."""
    peer = cantera.Solution("gri30.yaml", transport_model=None)
    options = {"data": cantera_file("gri30.yaml"), "energy_zero": "298K"}
    fuel = at.Gas(mixture="CH4:1, O2:2, N2:7.52", species=peer.species_names, **options)
    rich = at.Gas(mixture="CH4:1, O2:1.4", species=peer.species_names, **options)
    shape = {"throat_radius": 0.025, "half_angle": 15, "area_ratio": 100}
    shock = functools.partial(at.relaxation, fuel, u=2000, p=1e5, T=300, temperatures=1)
    nozzle = functools.partial(at.kinetic_nozzle, rich, p=7e6, T=3450, **shape)
    flows = [("A shock", shock, 0, 0.0), ("A nozzle", nozzle, 1, np.tan(np.radians(15)) / 0.025)]
    for name, ours, start, spread in flows:
        profile = ours()
        theirs = functools.partial(_same_equations, peer, profile, start, spread)
        assert abs(theirs()[-1] / profile.T[-1] - 1) < 1e-3
        mine, seconds = best_times(ours, theirs)
        yield faster(f"{name} on GRI-Mech", mine, "Cantera's rates in SciPy", seconds)
    cantera.suppress_thermo_warnings()
    large = cantera_file("example_data/n-hexane-NUIG-2015.yaml")
    mine, seconds = best_times(
        lambda: at.Gas(
            mixture="NC6H14:1, O2:9, N2:36", data=large, energy_zero="298K"
        ).rate_coefficients(1000),
        lambda: cantera.Solution(yaml=large.read_text(encoding="utf-8"), transport_model=None),
    )
    work = "Loading a mechanism of 1268 species"
    yield Row(work, duration(mine), f"Cantera {duration(seconds)}", mine / seconds, "times as long")
    air, flight = at.Gas("air"), {"u": 6000.0, "p": 80.0, "T": 270.0}
    cone, normal = best_times(
        lambda: at.cone(air, half_angle=30, **flight), lambda: at.normal_shock(air, **flight)
    )
    beside = f"one `normal_shock` {duration(normal)}"
    yield Row("One `cone` in air", duration(cone), beside, cone / normal, "times as long")


def _same_equations(
    peer: cantera.Solution,
    ours: at.Relaxation | at.KineticNozzle,
    start: int = 0,
    spread: float = 0.0,
) -> np.ndarray:
    """From our point `start` on, in a duct whose radius goes as 1 + spread x."""
    peer.TPX = ours.T[start], ours.p[start], ours.X[start]
    at_throat = ours.rho[start] * ours.u[start] * (1 + spread * ours.x[start]) ** 2
    masses = peer.molecular_weights

    def slopes(x: float, y: np.ndarray) -> np.ndarray:
        T, u = y[:2]
        radius = 1 + spread * x
        flux = at_throat / radius**2
        peer.set_unnormalized_mass_fractions(y[2:])
        peer.TD = T, flux / u
        made, cp, pv = peer.net_production_rates / flux, peer.cp_mass, peer.P * u / flux
        heat, swelling = peer.partial_molar_enthalpies @ made, cantera.gas_constant * T * made.sum()
        swelling -= pv * 2 * spread / radius
        du = (swelling - pv * heat / (cp * T)) / (pv / u - u + pv * u / (cp * T))
        return np.concatenate([[-(heat + u * du) / cp, du], made * masses])

    solver = ode(slopes).set_integrator("lsoda", rtol=RELATIVE_ERROR, atol=RESOLVED, nsteps=10_000)
    solver.set_initial_value([ours.T[start], ours.u[start], *peer.Y], ours.x[start])
    return np.array([solver.integrate(x)[0] for x in ours.x[start + 1 :]])


def _plug_flow(peer: cantera.Solution, ours: at.Relaxation) -> np.ndarray:
    """It runs wholly in C++, but leaves out the kinetic energy."""
    peer.TPX = ours.T[0], ours.p[0], _AIR
    reactor = cantera.FlowReactor(peer, clone=False)
    reactor.area, reactor.energy_enabled = 1.0, True
    reactor.mass_flow_rate = ours.rho[0] * ours.u[0]
    network, rows = cantera.ReactorNet([reactor]), []
    network.rtol, network.atol = RELATIVE_ERROR, RESOLVED
    for x in ours.x[1:]:
        network.advance(x)
        rows.append(peer.state)
    return np.array(rows)[:, 0]


def heating() -> Iterator[Row]:
    air, flight = at.Gas("air"), {"u": 6000.0, "p": 80.0, "T": 270.0}
    nose, shock, profile = best_times(
        lambda: at.stagnation_point(air, **flight, radius=1.0),
        lambda: at.normal_shock(air, **flight),
        lambda: at.relaxation(air, **flight),
    )
    yield Row("A relaxation profile in air, two temperatures", duration(profile))
    beside = f"one `normal_shock` {duration(shock)}"
    yield Row(
        "One `stagnation_point` in air", duration(nose), beside, nose / shock, "times as long"
    )
