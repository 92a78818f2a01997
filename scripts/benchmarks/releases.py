"""Whole tables and the first run, beside the first release, which git supplies."""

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

FIRST_RELEASE = "636f7f9"
_ROOT = Path(__file__).parents[2]
_NODES = 128 * 1471
_ROUNDS = 7
_WORKER = """
import os, sys, time, numpy as np, airtables as at
if hasattr(os, "sched_setaffinity"):  # one core for both, since a shared machine's differ in speed
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
gas, grid = at.Gas("air11"), {"p": np.geomspace(10, 1e7, 128), "T": np.linspace(300, 15000, 1471)}
bare = ["X", "rho", "e", "h", "s", "cp_eq", "gamma_eq", "a_eq", "a_frozen"]
cases = {
    "bare": {"fields": bare},
    "spectra": {"frequency": np.geomspace(100, 1e9, 43)},
    "transport": {"fields": [*bare, "mu", "k_frozen", "k_eq", "sigma"]},
}
for line in sys.stdin:
    start = time.process_time()
    gas.table(**grid, **cases[line.strip()])
    print(time.process_time() - start, flush=True)
"""
_CASES = {
    "bare": "air11 on a (p,T) grid",
    "spectra": "The same with default fields and spectra at 43 frequencies",
    "transport": "The same with transport",
}


def _unpack_first_release(folder: Path) -> None:
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "-o", archive, FIRST_RELEASE], cwd=_ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")


def _cold_build(tree: Path, cache: Path) -> float:
    command = [sys.executable, "-m", "airtables", "build", "configs/air8.toml", "--output", cache]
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


def against_first_release() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _unpack_first_release(folder)
        ours, theirs = (_ROOT, folder / "new"), (folder, folder / "old")
        yield faster(
            "`build configs/air8.toml`, cache empty",
            _cold_build(*ours),
            "first release",
            _cold_build(*theirs),
        )
        with _worker(*ours) as new, _worker(*theirs) as old:
            for case, work in _CASES.items():
                times = zip(*[(new(case), old(case)) for _ in range(_ROUNDS)], strict=True)
                now, then = (min(column) / _NODES for column in times)
                yield faster(work, now, "first release", then)
