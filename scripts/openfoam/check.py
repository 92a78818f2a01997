"""Build the OpenFOAM library, run its tutorials, and hold them to their exact solutions.

    python scripts/openfoam/check.py DIR

DIR is what install.sh filled. `make openfoam` runs both.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid

import airtables as at

Array = NDArray[np.float64]
Finding = tuple[str, float, float]  # what, its relative error, and the most allowed

AIR = at.Gas("air")
SHARED_FILES = "/usr/share/openfoam"


def run(work: Path, *command: str) -> subprocess.CompletedProcess[str]:
    settings = {"WM_PROJECT_DIR": SHARED_FILES, "LD_LIBRARY_PATH": str(work), "FOAM_SIGFPE": "true"}
    return subprocess.run(
        command, cwd=work, env=os.environ | settings, capture_output=True, text=True, check=False
    )


def must_run(work: Path, *command: str) -> str:
    done = run(work, *command)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return done.stdout


def prepare(home: Path, work: Path) -> None:
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    must_run(work, sys.executable, "-m", "airtables", "readers", "--solver", "openfoam")
    at.build(work / "air.toml", work)
    build = '. "$0/environment" && FOAM_USER_LIBBIN=$PWD FOAM_LIBBIN=$PWD wmake libso library'
    must_run(work, "bash", "-c", build, str(home))


def solve(work: Path, case: str) -> dict[str, Array]:
    must_run(work, "blockMesh", "-case", case)
    must_run(work, "rhoCentralFoam", "-case", case)
    last = max((work / case).glob("0*"), key=lambda folder: float(folder.name))
    fields = {name: read_field(last / name) for name in ("p", "T", "rho", "U")}
    return fields | {"time": np.array(float(last.name))}


def read_field(path: Path) -> Array:
    """The cells' values; of a vector, the x components."""
    cells = re.search(r"internalField.*?\(\n(.*?)\n\)", path.read_text(), re.DOTALL)[1]
    return np.array([float(line.strip("(").split()[0]) for line in cells.splitlines()])


def check_shock(work: Path) -> Iterator[Finding]:
    found = solve(work, "shock")
    exact = at.normal_shock(AIR, u=6000, p=79.8, T=270.6)
    ahead, behind = exact.upstream, exact.downstream
    depth = exact.u2 * found["time"]
    from_wall = 1 - (np.arange(len(found["p"])) + 0.5) / len(found["p"])
    # Any scheme leaves a trace of its start beside the wall.
    settled = (from_wall > 0.3 * depth) & (from_wall < 0.8 * depth)
    for name in "p", "T", "rho":
        error = abs(found[name][settled] / behind[name] - 1).max()
        yield f"6 km/s shock, {name} in the worst cell", error, 1e-3
    yield "its free stream, T", found["T"][from_wall > 1.2 * depth].mean() / ahead.T - 1, 1e-6


def exact_couette(p: float, heights: Array) -> tuple[Array, Array]:
    """With a uniform stress, the integral of k/mu over T is a parabola in u, and dy ~ mu du."""
    T_still, T_moving, speed = 2000.0, 4500.0, 3000.0
    T = np.linspace(T_still, 2 * T_moving, 20001)
    gas = AIR.equilibrate(p=p, T=T, fields=["mu", "k_eq"])
    integral = cumulative_trapezoid(gas.k_eq / gas.mu, T, initial=0)
    u = np.linspace(0, speed, 20001)
    parabola = np.interp(T_moving, T, integral) * u / speed + u * (speed - u) / 2
    profile = np.interp(parabola, integral, T)
    y = cumulative_trapezoid(np.interp(profile, T, gas.mu), u, initial=0)
    return np.interp(heights, y / y[-1], profile), np.interp(heights, y / y[-1], u)


def check_couette(work: Path) -> Iterator[Finding]:
    found = solve(work, "couette")
    T, u = exact_couette(found["p"].mean(), (np.arange(len(found["T"])) + 0.5) / len(found["T"]))
    yield "Couette flow, T in the worst cell", abs(found["T"] / T - 1).max(), 1e-2
    yield (
        "Couette flow, u in the worst cell, of the plate's",
        abs(found["U"] - u).max() / 3000,
        1e-2,
    )


def check_messages(work: Path) -> None:
    sooty = at.Gas(mixture="CO", condensed=True)
    sooty.table(p=[1, 1e6], T=[200, 9000]).to_netcdf(work / "soot.nc")
    for file, old, new, fails, message in [
        ("0/U", r"uniform \(\d{4}", "uniform (40000", True, r"left the table in cell 39\d at"),
        ("0/T", "270.6", "20", True, "left the table in cell 0 .* T = 20 K"),
        ("constant/thermophysicalProperties", "air_pT", "absent", True, "No such file"),
        ("constant/thermophysicalProperties", "true", "false", False, "End"),
        ("constant/thermophysicalProperties", "air_pT", "soot", True, "has condensed phases"),
        ("0/p", "79.8", "-1", True, "p = -1 Pa"),
    ]:
        case = work / "changed"
        shutil.rmtree(case, ignore_errors=True)
        shutil.copytree(work / "shock", case)
        (case / file).write_text(re.sub(old, new, (case / file).read_text()))
        (case / "system" / "duration").write_text("endTime 1e-5;")
        done = run(work, "rhoCentralFoam", "-case", case.name)
        if bool(done.returncode) != fails or not re.search(message, done.stdout + done.stderr):
            sys.exit(f"with {new} in {file}, expected {message!r} but got:\n{done.stderr[-2000:]}")
    print("Bad cases stop with their cause.")


def main() -> None:
    home = Path(sys.argv[1]).resolve()
    work = home / "work"
    prepare(home, work)
    print("OpenFOAM", must_run(work, "dpkg-query", "-W", "-f", "${Version}", "openfoam"))
    findings = [*check_shock(work), *check_couette(work)]
    for what, error, allowed in findings:
        print(f"{what}: {error:.1e}, allowed {allowed:g}")
    check_messages(work)
    if not all(abs(error) <= allowed for _, error, allowed in findings):
        sys.exit("a result is beyond its limit")


if __name__ == "__main__":
    main()
