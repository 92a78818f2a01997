"""The sphere's tutorials, beside the equilibrium shock."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airtables as at

from .cases import AIR, DURATION, Case, Finding

RADIUS = 0.1
FLIGHT = {"u": 5500.0, "p": 377.1, "T": 244.8}
_CYLINDER = """vertices (
    (-1 0 0) (0 1 0) (0 2.6 0) (-1.3 0 0) (-1 0 1) (0 1 1) (0 2.6 1) (-1.3 0 1)
);
blocks (hex (0 1 2 3 4 5 6 7) ($around $outward 1) simpleGrading (1 1 1));
edges (
    arc 0 1 (-0.707106781 0.707106781 0) arc 4 5 (-0.707106781 0.707106781 1)
    arc 3 2 (-0.95 1.45 0) arc 7 6 (-0.95 1.45 1)
);
boundary (
    inflow { type patch; faces ((3 2 6 7)); }
    outflow { type patch; faces ((1 5 6 2)); }
    wall { type wall; faces ((0 4 5 1)); }
    axis { type symmetryPlane; faces ((0 3 7 4)); }
    back { type empty; faces ((0 1 2 3)); }
    front { type empty; faces ((4 7 6 5)); }
);"""


def cells_around(case: Case) -> int:
    return int(re.findall(r"around (\d+)", (case.folder / "system" / "cells").read_text())[0])


def check_sphere(work: Path) -> Iterator[Finding]:
    case = Case(work / "sphere")
    case.solve()
    yield from _beside_shock(case, "sphere")
    yield _beside_standoff(case, "sphere")


def check_cylinder(work: Path) -> Iterator[Finding]:
    """The same flow in a plane, for the cylinder's stand-off that `stagnation_point` uses."""
    planar = dict.fromkeys(
        ["0/p", "0/T", "0/U"], ("wedge; }", "empty; } axis { type symmetryPlane; }")
    )
    planar["system/blockMeshDict"] = ("vertices.*", _CYLINDER)
    case = Case(work / "sphere").copy("cylinder", planar | {DURATION: ("1.5e-4", "3e-4")})
    case.solve()
    yield from _beside_shock(case, "cylinder")
    yield _beside_standoff(case, "cylinder")


def _beside_shock(case: Case, what: str) -> Iterator[Finding]:
    exact = at.normal_shock(AIR, **FLIGHT)
    for name, allowed in ("p", 0.015), ("T", 0.01):
        error = case[name][0] / exact.stagnation[name] - 1
        yield Finding(f"{what}, stagnation {name}", error, allowed)


def _beside_standoff(case: Case, shape: str) -> Finding:
    exact = at.stagnation_point(AIR, **FLIGHT, radius=RADIUS, shape=shape)
    axis = slice(None, None, cells_around(case))
    distance, rho = np.hypot(*case.centres())[axis] - RADIUS, case["rho"][axis]
    halfway = (exact.shock.upstream.rho + exact.shock.downstream.rho) / 2
    last = np.flatnonzero(rho > halfway)[-1]
    standoff = np.interp(halfway, rho[[last + 1, last]], distance[[last + 1, last]])
    return Finding(f"{shape}, stand-off", standoff / exact.standoff - 1, 0.05)


def check_wake(work: Path) -> Iterator[Finding]:
    case = Case(work / "sphere-wake")
    counts = re.findall(r"airtables: (\d+) cells are extrapolated.*up to (\d+)", case.solve())
    writes = len(case.times) - 1
    yield Finding("whole sphere, writes without a count of cells outside", writes - len(counts), 0)
    yield Finding("the most cells outside the table", max(int(most) for _, most in counts))
    yield Finding("cells outside at the end", int(counts[-1][0]), 0)
    yield from _beside_shock(case, "whole sphere")
