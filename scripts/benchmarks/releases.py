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
_ROOT = Path(__file__).parents[2]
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
gases = {}
for line in sys.stdin:
    name, case = line.split()
    is_flame = name == "flame"
    if name not in gases:
        gases[name] = at.Gas(fuel="CH4", oxidizer="air", phi=1) if is_flame else at.Gas(name)
    p = np.geomspace(10, 1e7, 16 if is_flame else 64)
    T = np.linspace(300, 4000 if is_flame else 15000, 601)
    start = time.process_time()
    gases[name].table(p=p, T=T, **cases[case])
    print((time.process_time() - start) / p.size / T.size, flush=True)
"""
# What is measured, and in how many rounds.
_CASES = {
    "air whole": ("air, with transport and spectra at 46 frequencies", 5),
    "mars whole": ("mars, likewise", 5),
    "air11 whole": ("air11, likewise", 9),
    "flame transport": ("Methane and air, 159 species, with transport", 2),
    "air bare": ("air, bare", 15),
    "air11 bare": ("air11, bare", 15),
}


def _unpack_release(folder: Path) -> None:
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "-o", archive, LAST_RELEASE], cwd=_ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")


def _build(tree: Path, cache: Path, config: str) -> float:
    command = [sys.executable, "-m", "airtables", "build", config, "--output", cache]
    start, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run(command, cwd=tree, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


@contextlib.contextmanager
def _worker(tree: Path, cache: Path) -> Iterator[Callable[[str], float]]:
    environment, pipe = os.environ | {"NUMBA_CACHE_DIR": str(cache)}, subprocess.PIPE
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
        trees = (_ROOT, folder / "new"), (folder, folder / "old")
        now, then = (_build(*tree, "configs/air8.toml") for tree in trees)
        yield faster("`build configs/air8.toml`, cache empty", now, LAST_RELEASE, then)
        with _worker(*trees[0]) as new, _worker(*trees[1]) as old:
            for case, (work, rounds) in _CASES.items():
                times = zip(*[(new(case), old(case)) for _ in range(rounds)], strict=True)
                now, then = map(min, times)
                yield faster(work, now, LAST_RELEASE, then)
        now, then = (min(_build(*tree, "configs/air.toml") for _ in range(2)) for tree in trees)
        yield faster("`build configs/air.toml`, cache warm", now, LAST_RELEASE, then)
