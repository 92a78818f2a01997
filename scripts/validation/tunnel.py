"""Nozzles at finite rates and cones, beside other solvers and a measurement."""

import numpy as np
from peers import cantera_file

import airtables as at

from .common import reference, table


def nozzles_and_cones() -> str:
    rows = [
        ["10 conical nozzles, in air and on three mechanisms", "Cantera", "T, p, u", _on_cantera()],
        [
            "4 nozzles of the T4 tunnel, at one temperature",
            "nenzf1d, on Gupta's rates",
            "T; p",
            _t4(),
        ],
        ["3 cones in equilibrium air", "Cantera", "surface p, T", _cones()],
        ["N2 in the nozzle of EAST, 13 points", "Sharma et al., 1993", "Tv/T0, rms", _east()],
    ]
    return table(["Cases", "Beside", "Of", "Difference"], rows)


def _on_cantera() -> str:
    misses = []
    for case in reference("kinetic-nozzle.csv").itertuples():
        is_park = case.mechanism == "park"
        source = {"preset": "air5"} if is_park else {"data": cantera_file(case.mechanism)}
        nozzle = at.kinetic_nozzle(
            at.Gas(mixture=case.mixture, energy_zero="298K", **source),
            p=case.p0,
            T=case.T0,
            throat_radius=case.throat_radius,
            half_angle=case.half_angle,
            area_ratio=case.area_ratio,
        )
        misses += [getattr(nozzle, name)[-1] / getattr(case, name) - 1 for name in "Tpu"]
    return f"{np.abs(misses).max():.0e}"


def _t4() -> str:
    misses = []
    for case in reference("nenzf1d.csv").query("temperatures == 1").itertuples():
        x, diameter = (
            np.array(text.split(), float) for text in (case.contour_x, case.contour_diameter)
        )
        places = np.append(x[x < case.x], case.x)
        contour = places, np.interp(places, x, diameter) ** 2
        nozzle = at.kinetic_nozzle(
            at.Gas("air5", mixture=case.mixture), p=case.p0, T=case.T0, contour=contour
        )
        misses.append([nozzle.T[-1] / case.T - 1, nozzle.p[-1] / case.p - 1])
    return "; ".join(f"{miss:.1%}" for miss in np.abs(misses).max(axis=0))


def _cones() -> str:
    cases = reference("cones.csv").query("gas != 'perfect' and largest == 0")
    surface = at.cone(
        at.Gas("air5", mixture=cases.gas.iloc[0]),
        half_angle=cases.half_angle.to_numpy(),
        **{name: cases[f"{name}1"].to_numpy() for name in "upT"},
    ).surface
    return f"{np.abs([surface.p / cases.p - 1, surface.T / cases['T'] - 1]).max():.0e}"


def _east() -> str:
    points, x = reference("nozzle-east-nitrogen.csv").query("x > 0"), np.linspace(0, 0.083, 333)
    contour = x, 1 + (x / 0.0254) ** 2
    gas = at.Gas("air5", mixture="N2")
    nozzle = at.kinetic_nozzle(gas, p=10.64e6, T=5728, contour=contour, temperatures=2)
    misses = np.interp(points.x, nozzle.x, nozzle.Tv) / 5728 - points.Tv_over_T0
    return f"{np.sqrt(np.mean(misses**2)):.3f}"
