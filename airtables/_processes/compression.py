"""Steady compression and expansion, in stages."""

import dataclasses
import numbers
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._errors import ConvergenceError, InputError, shorten
from .._gas.gas import Gas
from .._gas.state import State
from .._input.arguments import labelled_positive, require
from .._input.labels import flattened
from .._variables import Floats
from .inputs import Solve, solver_of, starting_pair

_MOST_STAGES = 100
_MOST_STEPS = 200
_TOLERANCE = 1e-9  # in ln p; the work is flat there, so it is exact to round-off
_NUDGE = 1e-5  # in ln p, for the Hessian, which only steers


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Compression:
    """The result of `compress`.

    Attributes
    ----------
    inlet, outlet : State
        The outlet is that of the last stage, with no cooling after it.
    work : ndarray or float
        Shaft work put into the gas over all stages, J/kg; negative for an expansion.
    stage_pressures : ndarray
        The pressure after each stage along the last axis, Pa, ending with `p_out`.
    """

    inlet: State
    outlet: State
    work: Floats
    stage_pressures: Floats

    def __repr__(self) -> str:
        stages = f"{self.stage_pressures.shape[-1]}-stage"
        if np.ndim(self.work):
            return f"<Compression, {stages}, of shape {np.shape(self.work)}>"
        return f"<Compression, {stages}: {self.work:.6g} J/kg, outlet at {self.outlet.T:.5g} K>"


def compress(
    gas: Gas,
    *,
    p_out: ArrayLike,
    efficiency: ArrayLike = 1.0,
    stages: int = 1,
    frozen: bool = False,
    **state: Any,
) -> Compression:
    """Compress or expand a gas adiabatically in steady flow. All numbers broadcast together.

    Between stages the gas returns to the inlet temperature at constant pressure: intercooled,
    or reheated in an expansion. The pressures between stages are those of least work.

    Parameters
    ----------
    gas : Gas
    **state : array_like
        The inlet state, as any state pair.
    p_out : array_like
        The final pressure, Pa.
    efficiency : array_like
        Each stage's isentropic efficiency, above 0 and up to 1.
    stages : int
    frozen : bool
        True keeps the mixture unreacted; otherwise it is in equilibrium from the inlet on.

    Returns
    -------
    Compression
    """
    solve = solver_of(gas, frozen)
    whole = isinstance(stages, numbers.Integral) and not isinstance(stages, bool)
    if not whole or not 1 <= stages <= _MOST_STAGES:
        raise InputError(
            f"stages must be a whole number from 1 to {_MOST_STAGES}, not {shorten(stages)}"
        )
    efficiencies = labelled_positive("efficiency", efficiency, "")
    require("efficiency", np.asarray(efficiencies), np.asarray(efficiencies) <= 1, "at most 1")
    given, frame = flattened(
        {"p_out": labelled_positive("p_out", p_out, "Pa"), "efficiency": efficiencies}
        | starting_pair(state)
    )
    final, efficiencies = given.pop("p_out"), given.pop("efficiency")
    inlet = solve(**given, fields=["p", "T"])

    pressures = np.exp(_least_work_levels(solve, inlet.T, np.log(inlet.p), np.log(final), stages))
    pressures[:, 0], pressures[:, -1] = inlet.p, final
    ideal = _isentropic_stages(solve, inlet.T, pressures[:, :-1], pressures[:, 1:])
    work = ideal.work * np.where(final > inlet.p, 1 / efficiencies, efficiencies)[:, None]
    h_out = ideal.h_in[:, -1] + work[:, -1]
    return Compression(
        inlet=solve(**{name: frame.shaped(values) for name, values in given.items()}),
        outlet=solve(p=frame.shaped(final), h=frame.shaped(h_out)),
        work=frame.shaped(work.sum(axis=1)),
        stage_pressures=frame.shaped(pressures[:, 1:], "stage"),
    )


class _Stages(NamedTuple):
    h_in: Floats
    work: Floats
    by_inlet: Floats  # d work / d ln p, at constant inlet temperature
    by_outlet: Floats


def _isentropic_stages(solve: Solve, T: Floats, p_in: Floats, p_out: Floats) -> _Stages:
    fields = ["h", "s", "rho", "dp_de_rho", "cp_eq", "a_eq"]
    before = solve(p=p_in, T=T[:, None], fields=fields)
    after = solve(p=p_out, s=before.s, fields=["h", "T", "rho"])
    # dh = T ds + v dp at both ends, with (ds/dp)_T = -v times the thermal expansion coefficient.
    expansion = before.dp_de_rho * before.cp_eq / (before.rho * before.a_eq**2)
    by_inlet = -p_in / before.rho * (1 + (after.T - before.T) * expansion)
    return _Stages(before.h, after.h - before.h, by_inlet, p_out / after.rho)


def _least_work_levels(solve: Solve, T: Floats, first: Floats, last: Floats, stages: int) -> Floats:
    """ln p at the stages' ends. Equal ratios are best unless the gas reacts at the inlet T."""
    levels = np.linspace(first, last, stages + 1, axis=1)
    if stages == 1 or not len(T):
        return levels
    inner = np.arange(stages - 1)
    for _ in range(_MOST_STEPS):
        p = np.exp(levels)
        base = _isentropic_stages(solve, T, p[:, :-1], p[:, 1:])
        gradient = base.by_outlet[:, :-1] + base.by_inlet[:, 1:]
        if (abs(gradient) <= _TOLERANCE * base.by_outlet[:, :-1]).all():
            return levels
        later = _isentropic_stages(solve, T, p[:, :-1] * np.exp(_NUDGE), p[:, 1:])
        longer = _isentropic_stages(solve, T, p[:, :-1], p[:, 1:] * np.exp(_NUDGE))
        hessian = np.zeros((len(T), stages - 1, stages - 1))
        hessian[:, inner, inner] = (longer.by_outlet - base.by_outlet)[:, :-1]
        hessian[:, inner, inner] += (later.by_inlet - base.by_inlet)[:, 1:]
        hessian[:, inner[1:], inner[:-1]] = (later.by_outlet - base.by_outlet)[:, 1:-1]
        # Absolute curvatures make every step go downhill; no stage may shrink by over half.
        curvature, directions = np.linalg.eigh(hessian / _NUDGE)
        along = np.einsum("nik,ni->nk", directions, gradient) / np.maximum(abs(curvature), 1e-300)
        step = np.pad(-np.einsum("nik,nk->ni", directions, along), [(0, 0), (1, 1)])
        excess = (abs(np.diff(step)) / np.maximum(abs(np.diff(levels)) / 2, 1e-300)).max(axis=1)
        levels += step / np.maximum(excess, 1.0)[:, None]
    raise ConvergenceError("the least-work stage pressures were not found; try fewer stages")
