"""A small Euler solver on a table of air, beside the exact solutions of three hard cases.

    make tables
    python scripts/euler.py [--table tables_out/air_rhoe.nc] [--output euler.png]

It is an ordinary finite-volume code: limited slopes, the HLLC flux and Heun's method. It knows the
gas only through one call, which fills p and a for arrays of rho and e.
"""

import argparse
from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

import airtables as at

Array = NDArray[np.float64]
Fill = Callable[[Array, Array, Array], int]
Solver = Callable[[Array, float], tuple[Array, int]]
Sides = tuple[dict[str, float], dict[str, float]]

COURANT = 0.45
MESHES = 200, 800, 3200
CASES: dict[str, Sides] = {
    "100 Pa and 70 K, pulled apart": (
        {"p": 100, "T": 70, "u": -400},
        {"p": 100, "T": 70, "u": 400},
    ),
    "100 bar and 300 K, into 100 Pa": ({"p": 1e7, "T": 300, "u": 0}, {"p": 100, "T": 300, "u": 0}),
    "300 bar and 6000 K, into 100 Pa": (
        {"p": 3e7, "T": 6000, "u": 0},
        {"p": 100, "T": 300, "u": 0},
    ),
}


class Profile(NamedTuple):
    speed: Array  # x/t
    u: Array
    gas: at.State


def make_solver(fill: Fill) -> Solver:
    """It advances rows of rho, rho u and rho E by one second, on cells of a given width.

    It returns them, and the number of steps.
    """

    @numba.njit(error_model="numpy")
    def rates(conserved: Array, width: float, work: Array, change: Array) -> float:
        """Fill in their change with time, and return the longest step."""
        left, right = work[0], work[1]
        reconstruct(conserved, work[2], left, right)
        fill(left[0], left[2], left[3:])
        fill(right[0], right[2], right[3:])
        return COURANT * width / add_fluxes(left, right, width, change)

    @numba.njit(error_model="numpy")
    def advance(start: Array, width: float) -> tuple[Array, int]:
        now, work = start.copy(), np.empty((3, 5, start.shape[1]))
        time, steps = 0.0, 0
        trial, early, late = np.empty_like(now), np.empty_like(now), np.empty_like(now)
        while time < 1.0:
            step = min(rates(now, width, work, early), 1.0 - time)
            for k, i in np.ndindex(now.shape):
                trial[k, i] = now[k, i] + step * early[k, i]
            rates(trial, width, work, late)
            for k, i in np.ndindex(now.shape):
                now[k, i] += step / 2 * (early[k, i] + late[k, i])
            time, steps = time + step, steps + 1
        return now, steps

    return advance


@numba.njit(error_model="numpy")
def reconstruct(conserved: Array, cells: Array, left: Array, right: Array) -> None:
    """rho, u and e at the left and the right face of each cell, with van Leer's limiter."""
    count = conserved.shape[1]
    for i in range(count):
        rho, u = conserved[0, i], conserved[1, i] / conserved[0, i]
        cells[0, i], cells[1, i], cells[2, i] = rho, u, conserved[2, i] / rho - u * u / 2
    for k, i in np.ndindex(3, count):
        behind = cells[k, i] - cells[k, max(i - 1, 0)]
        ahead = cells[k, min(i + 1, count - 1)] - cells[k, i]
        half = behind * ahead / (behind + ahead) if behind * ahead > 0 else 0.0
        left[k, i], right[k, i] = cells[k, i] - half, cells[k, i] + half


@numba.njit(error_model="numpy")
def add_fluxes(left: Array, right: Array, width: float, change: Array) -> float:
    """From rows of rho, u, e, p and a at the faces. Return the speed of the fastest wave."""
    count, fastest = left.shape[1], 0.0
    before = 0.0, 0.0, 0.0
    for face in range(count + 1):
        i, j = max(face - 1, 0), min(face, count - 1)  # the ends let the flow pass
        through, speed = hllc(
            (right[0, i], right[1, i], right[2, i], right[3, i], right[4, i]),
            (left[0, j], left[1, j], left[2, j], left[3, j], left[4, j]),
        )
        for k in range(3 if face else 0):
            change[k, i] = (before[k] - through[k]) / width
        before, fastest = through, max(fastest, speed)
    return fastest


@numba.njit(error_model="numpy")
def hllc(left: tuple[float, ...], right: tuple[float, ...]) -> tuple[tuple[float, ...], float]:
    """The fluxes of mass, momentum and energy, and the fastest wave. It needs no gamma."""
    rho_l, u_l, _, p_l, a_l = left
    rho_r, u_r, _, p_r, a_r = right
    slow, fast = min(u_l - a_l, u_r - a_r), max(u_l + a_l, u_r + a_r)
    swept_l, swept_r = rho_l * (slow - u_l), rho_r * (fast - u_r)
    contact = (p_r - p_l + swept_l * u_l - swept_r * u_r) / (swept_l - swept_r)
    rho, u, e, p, _ = left if contact >= 0 else right
    wave, total = min(slow, 0.0) if contact >= 0 else max(fast, 0.0), e + u * u / 2
    if wave != 0:  # the face lies between that wave and the contact
        swept = rho * (wave - u)
        total += (contact - u) * (contact + p / swept)
        rho, u, p = swept / (wave - contact), contact, p + swept * (contact - u)
    return (rho * u, rho * u * u + p, u * (rho * total + p)), max(-slow, fast)


def start_of(table: at.Table, sides: Sides, exact: at.Riemann, cells: int) -> tuple[Array, Array]:
    """The cells' centres, with a face at x = 0, and their conserved variables."""
    first, last = exact.speeds[[0, -1]]
    width = 1.4 * (last - first) / cells
    x = width * (np.arange(cells) + 0.5 + round(first / width - cells / 10))
    left, right = sides
    p, T, u = (np.where(x < 0, left[name], right[name]) for name in ("p", "T", "u"))
    gas = table(p=p, T=T, fields=["rho", "e"])  # an inverse starts the flow exactly on the table
    return x, gas.rho * np.array([np.ones(cells), u, gas.e + u * u / 2])


def run(table: at.Table, solver: Solver, sides: Sides, exact: at.Riemann, cells: int) -> Profile:
    x, start = start_of(table, sides, exact, cells)
    (rho, momentum, energy), _ = solver(start, x[1] - x[0])
    u = momentum / rho
    gas = table(rho=rho, e=energy / rho - u * u / 2, fields=["p", "T"], outside="extrapolate")
    return Profile(x, u, gas)


def error_of(profile: Profile, exact: at.Riemann) -> float:
    """The mean error of ln p, which gives the thin gas its due."""
    return float(abs(np.log(profile.gas.p / exact.sample(profile.speed)[0].p)).mean())


def solve_all(
    table: at.Table, meshes: tuple[int, ...]
) -> dict[str, tuple[at.Riemann, list[Profile]]]:
    solver, results = make_solver(table.arrays(["p", "a_eq"], outside="extrapolate")), {}
    for case, (left, right) in CASES.items():
        exact = at.riemann(table.gas, left=left, right=right)
        results[case] = exact, [run(table, solver, (left, right), exact, cells) for cells in meshes]
    return results


def plot(results: dict[str, tuple[at.Riemann, list[Profile]]], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 7.5), dpi=100, layout="constrained")
    columns = figure.subplots(3, len(results), sharex="col").T
    for panels, (case, (exact, profiles)) in zip(columns, results.items(), strict=True):
        speed = profiles[-1].speed
        gas, u = exact.sample(speed)
        curves = [(one, {"label": f"{len(one.u)} cells", "lw": 1.2}) for one in profiles]
        curves.append((Profile(speed, u, gas), {"label": "exact", "color": "k", "ls": ":"}))
        for profile, style in curves:
            for panel, values in zip(
                panels, (profile.gas.p, profile.gas.T, profile.u), strict=True
            ):
                panel.plot(profile.speed / 1e3, values, **style)
        panels[0].set(title=case, ylabel="$p$ [Pa]", yscale="log")
        panels[1].set(ylabel="$T$ [K]")
        panels[2].set(ylabel="$u$ [m/s]", xlabel="$x/t$ [km/s]")
    columns[0, 2].legend()
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Run three Riemann problems on a table of air.")
    parser.add_argument("--table", default="tables_out/air_rhoe.nc")
    parser.add_argument("--output", default="euler.png")
    arguments = parser.parse_args()
    solved = solve_all(at.open_table(arguments.table, ["p", "T", "a_eq"]), MESHES)
    print(f"Mean error of ln p on {', '.join(map(str, MESHES))} cells")
    for name, (solution, computed) in solved.items():
        print(f"{name:33}", *(f"{error_of(one, solution):8.4f}" for one in computed))
    plot(solved, arguments.output)
    print(arguments.output)
