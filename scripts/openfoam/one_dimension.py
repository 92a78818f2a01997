"""The flows that have exact solutions."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid, trapezoid

import airtables as at

from .cases import AIR, DURATION, THERMO, Array, Case, Finding

_T_STILL, _T_MOVING, _SPEED, _GAP = 2000.0, 4500.0, 3000.0, 0.01

# Switched off, the model keeps the eddy viscosity that it starts with.
_FIXED_EDDIES = "simulationType RAS; RAS { RASModel kEpsilon; turbulence off; }"
_WALL_HEAT = """functions {
    q { type wallHeatFlux; libs ("libfieldFunctionObjects.so"); writeControl writeTime; }
}"""
_PIMPLE = """solvers {
    "(p|rho).*" { solver PCG; preconditioner DIC; tolerance 1e-12; relTol 0; }
    "(U|h).*" { solver PBiCGStab; preconditioner DILU; tolerance 1e-12; relTol 0; }
}
PIMPLE { nOuterCorrectors 2; nCorrectors 2; }"""


def check_shock(work: Path) -> Iterator[Finding]:
    case = Case(work / "shock")
    case.solve()
    exact = at.normal_shock(AIR, u=6000, p=79.8, T=270.6)
    depth, T = exact.u2 * float(case.times[-1].name), case["T"]
    from_wall = 1 - (np.arange(len(T)) + 0.5) / len(T)
    # Any scheme leaves a trace of its start beside the wall.
    settled = (from_wall > 0.3 * depth) & (from_wall < 0.8 * depth)
    for name in "p", "T", "rho":
        error = abs(case[name][settled] / exact.downstream[name] - 1).max()
        yield Finding(f"6 km/s shock, {name} in the worst cell", error, 1e-3)
    yield Finding("its free stream, T", T[from_wall > 1.2 * depth].mean() / 270.6 - 1, 1e-6)


def exact_couette(p: float, heights: Array) -> tuple[Array, Array]:
    """With a uniform stress, the integral of k/mu over T is a parabola in u, and dy ~ mu du."""
    T = np.linspace(_T_STILL, 2 * _T_MOVING, 20001)
    gas = AIR.equilibrate(p=p, T=T, fields=["mu", "k_eq"])
    integral = cumulative_trapezoid(gas.k_eq / gas.mu, T, initial=0)
    u = np.linspace(0, _SPEED, 20001)
    parabola = np.interp(_T_MOVING, T, integral) * u / _SPEED + u * (_SPEED - u) / 2
    profile = np.interp(parabola, integral, T)
    y = cumulative_trapezoid(np.interp(profile, T, gas.mu), u, initial=0)
    return np.interp(heights, y / y[-1], profile), np.interp(heights, y / y[-1], u)


def check_couette(work: Path) -> Iterator[Finding]:
    case = Case(work / "couette")
    case.solve()
    found = case["T"]
    T, u = exact_couette(case["p"].mean(), (np.arange(len(found)) + 0.5) / len(found))
    yield Finding("Couette flow, T in the worst cell", abs(found / T - 1).max(), 1e-2)
    yield Finding("Couette flow, u over the plate's", abs(case["U"] - u).max() / _SPEED, 1e-2)


def check_turbulent_heat(work: Path) -> Iterator[Finding]:
    """Between plates at rest, q = (k_eq + cp_eq alphat) dT/dy."""
    case = Case(work / "couette").copy(
        "eddies",
        {
            "0/U": (r"1500(.*)3000", r"0\g<1>0"),
            "constant/turbulenceProperties": ("simulationType.*", _FIXED_EDDIES),
            DURATION: ("endTime 6e-4;", f"endTime 2e-4; {_WALL_HEAT}"),
        },
    )
    for name, dimensions, value in [
        ("k", "0 2 -2", 1e4),
        ("epsilon", "0 2 -3", 4.5e6),
        ("nut", "0 2 -1", 2.0),
        ("alphat", "1 -1 -1", 1e-3),
    ]:
        text = (case.folder / "0" / "p").read_text().replace("object p", f"object {name}")
        text = text.replace("1 -1 -2", dimensions).replace("uniform 1000", f"uniform {value}")
        (case.folder / "0" / name).write_text(text)
    case.solve()
    yield _beside_conduction(case, "rhoCentralFoam")
    case = case.copy(
        "enthalpy",
        {
            THERMO: ("sensibleInternalEnergy", "sensibleEnthalpy"),
            "system/fvSchemes": (
                r"divSchemes \{ default none;",
                "divSchemes { default Gauss linear;",
            ),
            "system/fvSolution": ("solvers.*", _PIMPLE),
            DURATION: ("maxCo 0.2;", "maxCo 0.2; maxDeltaT 2e-7;"),
        },
    )
    case.run("rhoPimpleFoam")
    yield _beside_conduction(case, "rhoPimpleFoam with enthalpy")


def _beside_conduction(case: Case, solver: str) -> Finding:
    T = np.linspace(_T_STILL, _T_MOVING, 2001)
    gas = AIR.equilibrate(p=case["p"].mean(), T=T, fields=["k_eq", "cp_eq"])
    eddies = trapezoid(gas.cp_eq, T) * case["alphat"].mean() / _GAP
    exact = trapezoid(gas.k_eq, T) / _GAP + eddies
    found = abs(case.values("wallHeatFlux", "moving")[0])
    return Finding(
        f"heat flux, {eddies / exact:.0%} turbulent, in {solver}", found / exact - 1, 5e-3
    )
