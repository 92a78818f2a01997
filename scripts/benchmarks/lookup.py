"""CPU time per look-up of four fields."""

import functools
import itertools
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import euler
import interpn
import numba
import numpy as np
import xarray
from numba.np.unsafe.ndarray import to_fixed_tuple
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator

import airtables as at

from .timing import Row, best_times, duration, faster

Array = NDArray[np.float64]

FIELDS = ["p", "T", "a_eq", "gamma_s"]
AXES = {"rho": np.geomspace(1e-6, 10, 141), "e": np.geomspace(0.22e6, 40e6, 901)}
QUERIES = 1_000_000
_FOR_SCIPY = 50_000
_INVERSES = {
    "near_rho_p": "from (rho,p), with the last answer",
    "near_p_T": "from (p,T), with the last answer",
    "from_rho_p": "from (rho,p), with no guess",
    "from_p_T": "from (p,T), with no guess",
}
INTERPN = {"linear": interpn.MultilinearRegular, "cubic": interpn.MulticubicRegular}


def lookups() -> Iterator[Row]:
    gas, rng = at.Gas("air11"), np.random.default_rng(0)
    dataset = gas.table(**AXES, fields=FIELDS)
    along = np.linspace(0, 1, QUERIES)
    orders = {
        "as in a flow": _spanning(0.5 + 0.49 * np.sin([200 * along, 265 * along])),
        "random": _spanning(rng.random((2, QUERIES))),
    }
    rho, e = orders["random"]
    exact = gas.equilibrate(rho=rho, e=e, fields=["p", "T"])
    for method in INTERPN:
        yield from _in_bulk(dataset, method, rho, e)
        found = at.open_table(dataset)(rho=rho, e=e, method=method)
        error = max(abs(found[name] / exact[name] - 1).max() for name in ("p", "T"))
        yield Row("- largest error in p and T", f"{error:.1e}")
    with tempfile.TemporaryDirectory() as folder:
        program = _compiled(Path(folder), dataset)
        for method, (order, queries) in itertools.product(INTERPN, orders.items()):
            yield from _from_c(program, method, order, queries)
            yield from _from_numba(at.open_table(dataset), method, order, queries)
    yield from _in_a_solver(at.open_table(dataset))


def _spanning(fractions: Array) -> Array:
    ends = np.log([axis[[0, -1]] for axis in AXES.values()])
    return np.exp(ends[:, :1] + fractions * np.diff(ends))


def _in_bulk(dataset: xarray.Dataset, method: str, rho: Array, e: Array) -> Iterator[Row]:
    table, logs = at.open_table(dataset), [np.log(axis) for axis in AXES.values()]
    starts, steps = np.array([u[0] for u in logs]), np.array([u[1] - u[0] for u in logs])
    peers = [
        INTERPN[method].new([len(u) for u in logs], starts, steps, dataset[name].values.flatten())
        for name in FIELDS
    ]
    values = np.stack([dataset[name].values for name in FIELDS], axis=-1)
    scipy = RegularGridInterpolator(logs, values, method)

    def with_interpn() -> list[Array]:
        points = [np.log(rho), np.log(e)]
        return [peer.eval(points) for peer in peers]

    ours, theirs, with_scipy = best_times(
        lambda: table(rho=rho, e=e, fields=FIELDS, method=method),
        with_interpn,
        lambda: scipy(np.log(np.column_stack([rho[:_FOR_SCIPY], e[:_FOR_SCIPY]]))),
    )
    work = f"Look-up of four fields, {method}"
    yield faster(work, ours / QUERIES, "interpn", theirs / QUERIES)
    yield faster(work, ours / QUERIES, "SciPy", with_scipy / _FOR_SCIPY)


def _longer(work: str, ours: float, peer_name: str, peer: float) -> Row:
    return Row(work, duration(ours), f"{peer_name} {duration(peer)}", ours / peer, "times as long")


def _inverse_rows(seconds: Mapping[str, float]) -> Iterator[Row]:
    for name, work in _INVERSES.items():
        yield _longer(f"- {work}", seconds[name], "that call", seconds["single"])


def _compiled(folder: Path, dataset: xarray.Dataset) -> Path | None:
    """The C program, with the table beside it."""
    native, program = Path(at.__file__).parent / "_lookup" / "native", folder / "lookup"
    sources = [Path(__file__).with_suffix(".c"), native / "airtables.c"]
    at.export(dataset, "header", folder / "exported.h", fields=FIELDS)
    command = ["cc", "-std=c99", "-O2", f"-I{native}", f"-I{folder}", *sources, "-o", program]
    command += ["-lnetcdf", "-lm"]
    if not shutil.which("cc") or subprocess.run(command, check=False).returncode:
        return None
    dataset.to_netcdf(program.with_suffix(".nc"))
    return program


def _from_c(program: Path | None, method: str, order: str, queries: Array) -> Iterator[Row]:
    work = f"One call from C, {method}, {order}"
    if program is None:
        yield Row(work, "needs a C compiler and netCDF-C")
        return
    queries.tofile(program.with_suffix(".bin"))
    command = [program, program.with_suffix(".nc"), " ".join(FIELDS), method]
    printed = subprocess.check_output([*command, program.with_suffix(".bin")], text=True)
    seconds = {name: float(time) for name, time in map(str.split, printed.splitlines())}
    yield _longer(work, seconds["single"], "2 log and 4 exp", seconds["elementary"])
    if method == "cubic":
        yield faster("- an exported header", seconds["header"], "that call", seconds["single"])
    yield faster("- arrays", seconds["array"], "that call", seconds["single"])
    yield from _inverse_rows(seconds)


def _from_numba(table: at.Table, method: str, order: str, queries: Array) -> Iterator[Row]:
    (rho, e), fill, out = queries, table.arrays(FIELDS, method), np.empty((len(FIELDS), QUERIES))
    fill(rho, e, out)
    p, T = out[:2].copy()
    guess = 0.999 * queries  # as after a time step

    def loop(fields: list[str], *columns: Array, **options: Any) -> Callable[[], float]:
        lookup, rows = table.scalar(fields, method, **options), np.column_stack(columns)
        count = len(columns)

        @numba.njit
        def run(rows: Array) -> float:
            total = 0.0
            for i in range(len(rows)):
                total += sum(lookup(*to_fixed_tuple(rows[i], count)))
            return total

        return lambda: run(rows)

    contenders = {
        "single": loop(FIELDS, rho, e),
        "array": lambda: fill(rho, e, out),
        "near_rho_p": loop(["e", "T"], rho, p, *guess, given="rho p", near=True),
        "near_p_T": loop(["rho", "e"], p, T, *guess, given="p T", near=True),
        "from_rho_p": loop(["e", "T"], rho, p, given="rho p"),
        "from_p_T": loop(["rho", "e"], p, T, given="p T"),
        "beyond": loop(FIELDS, rho, 1e-3 * e, outside="extrapolate"),
    }
    times = best_times(*contenders.values(), rounds=5)
    seconds = {name: time / QUERIES for name, time in zip(contenders, times, strict=True)}
    yield Row(f"One call from Numba, {method}, {order}", duration(seconds["single"]))
    yield faster("- arrays", seconds["array"], "that call", seconds["single"])
    yield from _inverse_rows(seconds)
    yield _longer("- extrapolated", seconds["beyond"], "that call", seconds["single"])


@numba.njit(error_model="numpy")
def _perfect_gas(rho: Array, e: Array, out: Array) -> int:
    for i in range(len(rho)):
        out[0, i] = 0.4 * rho[i] * e[i]
        out[1, i] = np.sqrt(1.4 * 0.4 * e[i])
    return 0


def _in_a_solver(table: at.Table) -> Iterator[Row]:
    left, right = {"p": 3e6, "T": 6000, "u": 0}, {"p": 1e3, "T": 400, "u": 0}
    exact = at.riemann(table.gas, left=left, right=right)
    x, start = euler.start_of(table, (left, right), exact, 1000)
    fills = table.arrays(["p", "a_eq"], "cubic", "extrapolate"), _perfect_gas
    runs = [functools.partial(euler.make_solver(fill), start, x[1] - x[0]) for fill in fills]
    times = (time / run()[1] / len(x) for run, time in zip(runs, best_times(*runs), strict=True))
    yield _longer(
        "A MUSCL solver, per cell and step, cubic", next(times), "a perfect gas", next(times)
    )
