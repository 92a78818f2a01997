"""A shock tube in equilibrium air: a small Euler solver in Numba on a (rho, e) table.

    python scripts/shock_tube.py [--output shock_tube.png]

Hot, dense air drives a shock strong enough to dissociate the oxygen ahead of it.
"""

import argparse
from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

import airtables as at

Array = NDArray[np.float64]

DRIVER = {"p": 2e7, "T": 11000.0}
DRIVEN = {"p": 1e3, "T": 300.0}
DIAPHRAGM = 0.3  # m, in a tube 1 m long
DURATION = 8.5e-5  # s
COURANT = 0.45


class Flow(NamedTuple):
    x: Array
    u: Array
    gas: at.State
    shock_x: float
    shock_speed: float


def air_table() -> at.Table:
    rho, e = np.geomspace(1e-3, 10, 81), np.geomspace(1.5e5, 6e7, 601)
    return at.open_table(at.Gas("air11").table(rho=rho, e=e, fields=["p", "T", "a_eq", "X"]))


def make_solver(table: at.Table) -> Callable[[Array, float, float], Array]:
    """Finite volumes: minmod slopes in rho, u and e, the HLLC flux, and Heun's method in time."""
    lookup = table.scalar(["p", "a_eq"], outside="raise")

    @numba.njit
    def on_face(cells: Array, i: int, side: float) -> tuple[float, float, float]:
        def limited(k: int) -> float:
            behind, ahead = cells[k, i] - cells[k, i - 1], cells[k, i + 1] - cells[k, i]
            slope = 0.0 if behind * ahead <= 0 else behind if abs(behind) < abs(ahead) else ahead
            return cells[k, i] + 0.5 * side * slope

        return limited(0), limited(1), limited(2)

    @numba.njit
    def flux(
        left: tuple[float, float, float], right: tuple[float, float, float]
    ) -> tuple[float, float, float, float]:
        """Mass, momentum and energy through a face, and its fastest wave."""
        (p_l, a_l), (p_r, a_r) = lookup(left[0], left[2]), lookup(right[0], right[2])
        slow, fast = min(left[1] - a_l, right[1] - a_r), max(left[1] + a_l, right[1] + a_r)
        swept_l, swept_r = left[0] * (slow - left[1]), right[0] * (fast - right[1])
        contact = (p_r - p_l + swept_l * left[1] - swept_r * right[1]) / (swept_l - swept_r)
        (rho, u, e), p = (left, p_l) if contact >= 0 else (right, p_r)
        wave, total = min(slow, 0.0) if contact >= 0 else max(fast, 0.0), e + u * u / 2
        if wave != 0.0:  # the face lies in the star region
            swept = rho * (wave - u)
            total += (contact - u) * (contact + p / swept)
            rho, u, p = swept / (wave - contact), contact, p + swept * (contact - u)
        return rho * u, rho * u * u + p, u * (rho * total + p), max(-slow, fast)

    @numba.njit
    def rates(conserved: Array, dx: float) -> tuple[Array, float]:
        cells, change, fastest = np.empty_like(conserved), np.zeros_like(conserved), 0.0
        count = conserved.shape[1]
        for i in range(count):
            rho = conserved[0, i]
            u = conserved[1, i] / rho
            cells[0, i], cells[1, i], cells[2, i] = rho, u, conserved[2, i] / rho - u * u / 2
        for i in range(1, count - 2):
            through = flux(on_face(cells, i, 1.0), on_face(cells, i + 1, -1.0))
            fastest = max(fastest, through[3])
            for k in range(3):
                change[k, i] -= through[k] / dx * (i > 1)  # the end cells stay as they are
                change[k, i + 1] += through[k] / dx * (i < count - 3)
        return change, fastest

    def advance(conserved: Array, dx: float, time: float) -> Array:
        while time > 0:
            change, fastest = rates(conserved, dx)
            dt = min(COURANT * dx / fastest, time)
            conserved = conserved + dt / 2 * (change + rates(conserved + dt * change, dx)[0])
            time -= dt
        return conserved

    return advance


def run(cells: int = 2000) -> Flow:
    table, dx = air_table(), 1 / cells
    advance, x = make_solver(table), (np.arange(cells) + 0.5) * dx
    # An inverse look-up starts the flow exactly on the table.
    start = table(**{name: np.where(x < DIAPHRAGM, DRIVER[name], DRIVEN[name]) for name in DRIVER})
    conserved = np.array([start.rho, np.zeros(cells), start.rho * start.e])

    positions = []
    for time in 0.7 * DURATION, 0.3 * DURATION:
        conserved = advance(conserved, dx, time)
        rho, u = conserved[0], conserved[1] / conserved[0]
        front = np.flatnonzero(u > u.max() / 2)[-1]
        positions.append(np.interp(u.max() / 2, u[[front + 1, front]], x[[front + 1, front]]))
    gas = table(rho=rho, e=conserved[2] / rho - u**2 / 2)
    return Flow(x, u, gas, positions[1], (positions[1] - positions[0]) / (0.3 * DURATION))


def plot(flow: Flow, path: str) -> None:
    from matplotlib.figure import Figure

    jump = at.normal_shock(at.Gas("air11"), u=flow.shock_speed, **DRIVEN)
    figure = Figure(figsize=(9, 6), dpi=110, layout="constrained")
    figure.suptitle(f"Shock at {flow.shock_speed:.0f} m/s in equilibrium air")
    pressure, temperature, speed, composition = figure.subplots(2, 2, sharex=True).ravel()
    for panel, name, values, expected in [
        (pressure, "$p$ [Pa]", flow.gas.p, jump.downstream.p),
        (temperature, "$T$ [K]", flow.gas.T, jump.downstream.T),
        (speed, "$u$ [m/s]", flow.u, jump.u1 - jump.u2),
    ]:
        panel.plot(flow.x, values, label="computed with the table")
        panel.plot(flow.shock_x - 0.015, expected, "x", color="C3", label="jump conditions")
        panel.set_ylabel(name)
    pressure.set_yscale("log")
    pressure.legend()
    for j, name in enumerate(flow.gas.species[:5]):
        shown, X = at.describe(f"X:{name}"), flow.gas.X[:, j]
        composition.plot(flow.x, X, color=shown.colour)
        cell = len(X) // 25 * (1 if X[0] > 1e-3 else -1)
        place = flow.x[cell], X[cell] + 0.015
        composition.text(*place, shown.subscript, color=shown.colour, ha="center")
    composition.set(xlabel="$x$ [m]", ylabel="mole fraction")
    composition.set_ylim(top=0.9)
    speed.set_xlabel("$x$ [m]")
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Run a shock tube on an equilibrium-air table.")
    parser.add_argument("--output", default="shock_tube.png")
    output = parser.parse_args().output
    plot(run(), output)
    print(output)
