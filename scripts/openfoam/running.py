"""Restarts, two ranks, speed, and cases that must stop."""

import os
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import airtables as at

from .cases import AIR, DURATION, OPTIONS, THERMO, Case, Edits, Finding

_PERFECT_GAS = """thermoType {
    type hePsiThermo; mixture pureMixture; transport sutherland; thermo hConst;
    equationOfState perfectGas; specie specie; energy sensibleInternalEnergy;
}
mixture {
    specie { molWeight 28.96; } thermodynamics { Cp 1004.5; Hf 0; } transport { As %s; Ts 110.4; }
}"""


def _fixed_steps(steps: int, each: float) -> Edits:
    return {
        DURATION: (".*", f"endTime {steps * each}; writeInterval 100;"),
        "system/controlDict": (
            "deltaT.*",
            f"deltaT {each}; writeControl timeStep; writePrecision 17;",
        ),
    }


def _difference(one: Case, other: Case) -> float:
    return max(abs(one[name] / other[name] - 1).max() for name in ("p", "T"))


def check_restart_and_ranks(work: Path) -> Iterator[Finding]:
    sphere, whole = Case(work / "sphere"), _fixed_steps(400, 2e-8)
    straight = sphere.copy("straight", whole)
    straight.solve()
    halted = sphere.copy("restarted", _fixed_steps(200, 2e-8))
    halted.solve()
    halted.edit({DURATION: whole[DURATION]}).run("rhoCentralFoam")
    yield Finding("restart, p or T in the worst cell", _difference(halted, straight), 1e-2)

    split = sphere.copy("two-ranks", whole)
    split.run("blockMesh")
    split.run("decomposePar")
    # Open MPI asks for leave to run in a container, where the user is root and cores are few.
    os.environ |= dict.fromkeys(
        [
            "OMPI_ALLOW_RUN_AS_ROOT",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
            "OMPI_MCA_rmaps_base_oversubscribe",
        ],
        "1",
    )
    split.run("mpirun", "-np", "2", "rhoCentralFoam", "-parallel")
    split.run("reconstructPar", "-latestTime")
    yield Finding("two ranks, p or T in the worst cell", _difference(split, straight), 1e-8)


def check_speed(work: Path) -> Iterator[Finding]:
    """The best of three runs each, less that of a run of one step."""
    for name, step, viscosity in ("sphere", 2e-8, 0), ("sphere-cold-wall", 1e-9, 1.458e-6):
        seconds: dict[tuple[bool, int], float] = {}
        for _ in range(3):
            for is_perfect in False, True:
                for steps in 1, 599:
                    gas = {THERMO: ("thermoType.*", _PERFECT_GAS % viscosity)} if is_perfect else {}
                    case = Case(work / name).copy("timed", {**_fixed_steps(steps, step), **gas})
                    case.edit({DURATION: ("100;", "1000;")}).run("blockMesh")
                    start = time.perf_counter()
                    case.run("rhoCentralFoam")
                    taken = time.perf_counter() - start
                    seconds[is_perfect, steps] = min(taken, seconds.get((is_perfect, steps), taken))
        ours, perfect = (seconds[one, 599] - seconds[one, 1] for one in (False, True))
        yield Finding(f"{name}, a step's time over perfect gas's", ours / perfect)


def check_messages(work: Path) -> Iterator[Finding]:
    window = {"p": [1, 1e2, 1e4, 1e6], "T": [200, 1000, 3000, 9000]}
    at.Gas(mixture="CO", condensed=True).table(**window).to_netcdf(work / "soot.nc")
    AIR.table(**window, fields=["rho", "e"]).to_netcdf(work / "bare.nc")
    mixing = at.Gas(fuel="He", oxidizer="air")
    fields = at.open_table(work / "air_pT.nc").fields
    mixing.table(**window, mixture_fraction=[0, 0.3, 0.6, 1], fields=fields).to_netcdf(
        work / "mix.nc"
    )
    trials: list[tuple[str, Edits, str]] = [
        ("shock", {"0/U": (r"uniform \(\d{4}", "uniform (40000")}, r"in cell 39\d at.*wider table"),
        ("shock", {"0/T": ("270.6", "20")}, "initial or boundary values.* T = 20 K"),
        ("shock", {"0/p": ("79.8", "-1"), OPTIONS: ("stop", "hold")}, "p = -1 Pa"),
        ("shock", {OPTIONS: ("stop", "ignore")}, "stop, extrapolate or hold"),
        ("shock", {THERMO: ("InternalEnergy", "Enthalpy")}, "solves for internal energy"),
        ("shock", {THERMO: ("air_pT", "absent")}, "No such file"),
        ("shock", {THERMO: ("air_pT", "soot")}, "has condensed phases.*condensed = false"),
        ("shock", {THERMO: ("air_pT", "bare")}, "gamma_s.*with these fields"),
        ("shock", {THERMO: ("air_pT", "mix")}, "third axis mixture_fraction.*as one number"),
        (
            "sphere",
            {"system/fvSchemes": ("default cellLimited Gauss linear 1", "default Gauss linear")},
            "cellLimited",
        ),
        ("sphere-wake", {OPTIONS: ("extrapolate;", "stop;")}, "outside extrapolate"),
    ]
    for name, edits, message in trials:
        case = Case(work / name).copy("changed", edits)
        case.run("blockMesh")
        done = case.attempt("rhoCentralFoam")
        if not done.returncode or not re.search(message, done.stdout, re.DOTALL):
            sys.exit(f"with {edits}, expected a stop with {message!r}:\n{done.stdout[-2000:]}")
    yield Finding("bad cases that stop with their cause", len(trials))
