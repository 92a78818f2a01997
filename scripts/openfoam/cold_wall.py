"""The heat flux to the cold sphere, beside that of the boundary layer."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airtables as at

from .cases import AIR, Array, Case, Finding
from .spheres import FLIGHT, RADIUS

T_WALL = 1000.0
MESHES = (20, 50), (28, 70), (40, 100)  # cells around and outward
_STEADY_FROM = 2e-4  # s
_COMPARED = 8, 30  # degrees from the axis


def check_cold_wall(work: Path) -> Iterator[Finding]:
    case = Case(work / "sphere-cold-wall")
    case.solve()
    yield from beside_boundary_layer(case, "cold wall")


def study_meshes(work: Path) -> Iterator[Finding]:
    for around, outward in MESHES:
        cells = {
            "system/cells": (r"around \d+;\s*outward \d+", f"around {around}; outward {outward}")
        }
        case = Case(work / "sphere-cold-wall").copy(f"cold-wall-{around}", cells)
        case.solve()
        for finding in beside_boundary_layer(case, f"cold wall, {around} x {outward}"):
            yield finding._replace(allowed=None)


def beside_boundary_layer(case: Case, what: str) -> Iterator[Finding]:
    exact = at.stagnation_point(AIR, **FLIGHT, radius=RADIUS, T_wall=T_WALL)
    on_axis, beside_it = case["p"][:2] / exact.shock.stagnation.p - 1
    yield Finding(f"{what}, p on the axis", on_axis)
    yield Finding(f"{what}, p in the next cell", beside_it, 0.015)
    steady = [time for time in case.times if float(time.name) >= _STEADY_FROM]
    q = abs(np.array([case.values("wallHeatFlux", "wall", time) for time in steady]))
    degrees = (np.arange(q.shape[1]) + 0.5) * 90 / q.shape[1]
    excess = q / (exact.heat_flux * _lees(np.radians(degrees))) - 1
    is_compared = (degrees > _COMPARED[0]) & (degrees < _COMPARED[1])
    mean = excess.mean(axis=0)
    yield Finding(f"{what}, heat flux on the axis", mean[0])
    yield Finding(f"{what}, on the next face", mean[1])
    yield Finding(f"{what}, from 8 to 30 degrees: mean", mean[is_compared].mean(), 0.07)
    yield Finding(f"{what}, there: the worst face", max(mean[is_compared], key=abs), 0.07)
    yield Finding(f"{what}, there: rms change in time", excess[:, is_compared].std(axis=0).mean())


def _lees(angle: Array) -> Array:
    """Lees's laminar heat flux on a hypersonic sphere, over that at its nose."""
    growth = angle**2 - angle * np.sin(4 * angle) / 2 + (1 - np.cos(4 * angle)) / 8
    share: Array = 2 * angle * np.sin(angle) * np.cos(angle) ** 2 / np.sqrt(growth)
    return share
