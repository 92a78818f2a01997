"""Whole tables and a build, beside the last release, which git supplies."""

import contextlib
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from .timing import Row, faster

LAST_RELEASE = "fff4033"
ROOT = Path(__file__).parents[2]
_WORKER = """
import os, sys, time, numpy as np, airtables as at
if hasattr(os, "sched_setaffinity"):  # one core for both, since a shared machine's differ in speed
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
bare = ["X", "rho", "e", "h", "s", "cp_eq", "gamma_eq", "a_eq", "a_frozen"]
transport = [*bare, "mu", "k_frozen", "k_eq", "sigma"]
whole = [*transport, "a_inf", "a_phase", "absorption"]
cases = {
    "bare": {"fields": bare},
    "transport": {"fields": transport},
    "whole": {"fields": whole, "frequency": np.geomspace(1e-5, 1e10, 46)},
}
carbon = "C C2 C3 C4 C5 CN C2N2 CO CO2 N N2 NO O O2 C(gr)"
# The gas, the number of pressures, and the range of T.
special = {
    "flame": (dict(fuel="CH4", oxidizer="air", phi=1), 16, (300, 4000, 601)),
    "graphite": (dict(mixture="C(gr):1, O2:0.21, N2:0.79", species=carbon), 256, (500, 5000, 1471)),
}
gases = {}
for line in sys.stdin:
    name, case = line.split()
    recipe, pressures, temperatures = special.get(name, (None, 64, (300, 15000, 601)))
    if name not in gases:
        gases[name] = at.Gas(**recipe) if recipe else at.Gas(name)
    p, T = np.geomspace(10, 1e7, pressures), np.linspace(*temperatures)
    start = time.process_time()
    gases[name].table(p=p, T=T, **cases[case])
    print((time.process_time() - start) / p.size / T.size, flush=True)
"""
# What is measured, and in how many rounds.
_CASES = {
    "air whole": ("air, with transport and spectra at 46 frequencies", 15),
    "mars whole": ("mars, likewise", 5),
    "air11 whole": ("air11, likewise", 9),
    "flame transport": ("Methane and air, 159 species, with transport", 2),
    "graphite bare": ("Carbon and air with graphite, bare", 15),
    "air bare": ("air, bare", 15),
    "air11 bare": ("air11, bare", 15),
}


def _unpack_release(folder: Path) -> None:
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "-o", archive, LAST_RELEASE], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")


def _build(tree: Path, cache: Path, config: str) -> float:
    command = [sys.executable, "-m", "airtables", "build", config, "--output", cache]
    start, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run(command, cwd=tree, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


@contextlib.contextmanager
def table_worker(tree: Path, cache: Path | None) -> Iterator[Callable[[str], float]]:
    """A function that times one of the `_WORKER`'s tables, with the package in `tree`."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-c", _WORKER],
        cwd=tree,
        env=environment,
        stdin=pipe,
        stdout=pipe,
        text=True,
    ) as process:

        def seconds(case: str) -> float:
            print(case, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def against_last_release() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _unpack_release(folder)
        trees = (ROOT, folder / "new"), (folder, folder / "old")
        now, then = (_build(*tree, "configs/air8.toml") for tree in trees)
        yield faster("`build configs/air8.toml`, cache empty", now, LAST_RELEASE, then)
        with table_worker(*trees[0]) as new, table_worker(*trees[1]) as old:
            for case, (work, rounds) in _CASES.items():
                times = zip(*[(new(case), old(case)) for _ in range(rounds)], strict=True)
                now, then = map(min, times)
                yield faster(work, now, LAST_RELEASE, then)
        released = str(folder / "configs" / "air.toml")  # so that both write the same fields
        times = zip(*[[_build(*tree, released) for tree in trees] for _ in range(3)], strict=True)
        now, then = map(min, times)
        yield faster("`build air`, cache warm, for the same fields", now, LAST_RELEASE, then)
