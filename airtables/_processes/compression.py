"""Steady compression and expansion, in stages."""

import dataclasses
import functools
import numbers
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import ConvergenceError, InputError, shorten
from .._gas.flow import flow
from .._gas.gas import Gas, engine_of
from .._gas.result import Figures, Result
from .._gas.state import State, with_flags
from .._input.arguments import labelled_positive, labelled_values, require
from .._input.labels import Frame
from .._variables import Floats
from .cases import Cases
from .inputs import composition_in, starting_pair
from .trail import require_outside_gaps

Solve = Callable[..., State]

_MOST_STAGES = 100
_MOST_STEPS = 200
_TOLERANCE = 1e-9  # in ln p; the work is flat there, so it is exact to round-off
_NUDGE = 1e-5  # in ln p, for the Hessian, which only steers


class ConstantCp(NamedTuple):
    """The outlet temperature in K and the work in J/kg."""

    T_out: Floats
    work: Floats


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Compression(Result):
    """The result of `compress`.

    Attributes
    ----------
    inlet, outlet : State
        The outlet is that of the last stage, with no cooling after it.
    work : ndarray or float
        Shaft work put into the gas over all stages, J/kg; negative for an expansion.
    stage_pressures : ndarray
        The pressure after each stage along the last axis, Pa, ending with `p_out`.
    efficiency : ndarray or float
        Each stage's isentropic efficiency, as given or as found from `T_out`.
    stage_inlets, stage_outlets : State
        The states before and after each stage, along the last axis.
    constant_cp : ConstantCp
        The same machine for a perfect gas with the inlet's frozen cp and gamma.
    """

    inlet: State
    outlet: State
    work: Floats
    stage_pressures: Floats
    # The defaults serve callers of the first release, who pass only the above.
    efficiency: Floats = None  # type: ignore[assignment]
    stage_inlets: State = None  # type: ignore[assignment]
    stage_outlets: State = None  # type: ignore[assignment]
    constant_cp: ConstantCp = None  # type: ignore[assignment]

    @property
    def states(self) -> dict[str, State]:
        return {"inlet": self.inlet, "outlet": self.outlet}

    @property
    def figures(self) -> Figures:
        if self.constant_cp is None:
            return {"work": self.work}
        return self._figures_named("work", "efficiency") | {
            "work_constant_cp": self.constant_cp.work,
            "T_out_constant_cp": self.constant_cp.T_out,
        }

    def _judged(self) -> dict[str, State]:
        if self.stage_inlets is None or self.stage_pressures.shape[-1] == 1:
            return self.states
        return self.states | {
            "stage inlets": self.stage_inlets,
            "stage outlets": self.stage_outlets,
        }

    def _summary(self) -> str:
        stages = f"{self.stage_pressures.shape[-1]}-stage"
        if np.ndim(self.work):
            return f"<Compression, {stages}, of shape {np.shape(self.work)}>"
        return f"<Compression, {stages}: {self.work:.6g} J/kg, outlet at {self.outlet.T:.5g} K>"


@flow
def compress(
    gas: Gas,
    *,
    p_out: ArrayLike,
    efficiency: ArrayLike | None = None,
    T_out: ArrayLike | None = None,
    stages: int = 1,
    frozen: bool = False,
    **state: object,
) -> Compression:
    """Compress or expand a gas adiabatically in steady flow. All numbers broadcast together.

    Between stages the gas returns to the inlet temperature at constant pressure: intercooled,
    or reheated in an expansion. The pressures between stages are those of least work.

    Parameters
    ----------
    gas : Gas
    **state : array_like
        The inlet state, as any state pair, and perhaps its composition.
    p_out : array_like
        The final pressure, Pa.
    efficiency : array_like, optional
        Each stage's isentropic efficiency, above 0 and up to 1. By default 1.
    T_out : array_like, optional
        A measured temperature after the last stage, K, from which to find the efficiency.
    stages : int
        The number of stages.
    frozen : bool
        True keeps the mixture unreacted; otherwise it is in equilibrium from the inlet on.

    Returns
    -------
    Compression
    """
    composition, pair = composition_in(gas, state)
    whole = isinstance(stages, numbers.Integral) and not isinstance(stages, bool)
    if not whole or not 1 <= stages <= _MOST_STAGES:
        raise InputError(
            f"stages must be a whole number from 1 to {_MOST_STAGES}, not {shorten(stages)}"
        )
    cases = Cases(
        engine_of(gas, frozen, composition.ingredients),
        composition,
        {"p_out": labelled_positive("p_out", p_out, "Pa")}
        | _efficiency_or_outlet(efficiency, T_out)
        | starting_pair(pair),
    )
    given = cases.given
    frame = cases.frame
    solve = cases.solve
    final = given.pop("p_out")
    known = given.pop("efficiency" if T_out is None else "T_out")
    inlet = solve(**given, fields=["p", "T", "cp_frozen", "gamma_frozen"])
    if cases.engine.solver.phases is not None and inlet.status.any():
        with frame.locating():
            require_outside_gaps(cases.engine, given, cases.feed)

    by_stages = Frame((*frame.shape, stages) if frame.shape else ())
    explaining = functools.partial(
        by_stages.explaining, "in a stage", "bring p_out closer, or use more stages"
    )
    with explaining():
        levels = _least_work_levels(solve, inlet.T, np.log(inlet.p), np.log(final), stages)
        pressures = np.exp(levels)
        pressures[:, 0] = inlet.p
        pressures[:, -1] = final
        ideal = _isentropic_stages(solve, inlet.T, pressures[:, :-1], pressures[:, 1:])
    power = np.where(final > inlet.p, -1.0, 1.0)  # of the efficiency, in the work
    efficiencies = (
        known if T_out is None else _measured(solve(p=final, T=known, fields=["h"]), ideal, power)
    )
    losses = (efficiencies**power)[:, None]
    work = ideal.work * losses
    T_in = np.repeat(inlet.T[:, None], stages, axis=1)
    exponent = (1 - 1 / inlet.gamma_frozen)[:, None]
    rises = T_in * ((pressures[:, 1:] / pressures[:, :-1]) ** exponent - 1) * losses
    by_stage = functools.partial(frame.shaped, last="stage")
    inlets = cases.shown("stage", p=pressures[:, :-1], T=T_in)
    with explaining():
        outlets = cases.shown("stage", p=pressures[:, 1:], h=ideal.h_in + work)
    flags = (
        np.asarray(inlets.status) | np.asarray(outlets.status) | np.asarray(by_stage(ideal.status))
    )
    outlet = cases.shown(p=final, h=ideal.h_in[:, -1] + work[:, -1])
    return Compression(
        inlet=cases.shown(None, **given),
        outlet=with_flags(outlet, np.bitwise_or.reduce(flags, axis=-1)),
        work=frame.shaped(work.sum(axis=1)),
        stage_pressures=by_stage(pressures[:, 1:]),
        efficiency=frame.shaped(np.array(efficiencies)),
        stage_inlets=inlets,
        stage_outlets=with_flags(outlets, flags),
        constant_cp=ConstantCp(
            frame.shaped(inlet.T + rises[:, -1]), frame.shaped(inlet.cp_frozen * rises.sum(axis=1))
        ),
    )


def _efficiency_or_outlet(efficiency: ArrayLike | None, T_out: ArrayLike | None) -> dict[str, Any]:
    if T_out is not None:
        if efficiency is not None:
            raise InputError("give `efficiency` or `T_out`, not both")
        return {"T_out": labelled_values("T", T_out)}
    efficiencies = labelled_positive("efficiency", 1.0 if efficiency is None else efficiency, "")
    require("efficiency", np.asarray(efficiencies), np.asarray(efficiencies) <= 1, "at most 1")
    return {"efficiency": efficiencies}


def _measured(outlet: State, ideal: "_Stages", power: Floats) -> Floats:
    """The efficiency of the last stage."""
    with np.errstate(divide="ignore", invalid="ignore"):
        efficiency = ((outlet.h - ideal.h_in[:, -1]) / ideal.work[:, -1]) ** power
    demand = "one that an adiabatic stage can reach, with an efficiency above 0 and up to 1"
    require("T_out", outlet.T, (efficiency > 0) & (efficiency <= 1 + 1e-9), demand)
    return np.minimum(efficiency, 1.0)


class _Stages(NamedTuple):
    h_in: Floats
    work: Floats
    by_inlet: Floats  # d work / d ln p, at constant inlet temperature
    by_outlet: Floats
    status: NDArray[np.uint8]


def _isentropic_stages(solve: Solve, T: Floats, p_in: Floats, p_out: Floats) -> _Stages:
    fields = ["h", "s", "rho", "dp_de_rho", "cp_eq", "a_eq"]
    before = solve(p=p_in, T=T[:, None], fields=fields)
    after = solve(p=p_out, s=before.s, fields=["h", "T", "rho"])
    # dh = T ds + v dp at both ends, with (ds/dp)_T = -v times the thermal expansion coefficient.
    expansion = before.dp_de_rho * before.cp_eq / (before.rho * before.a_eq**2)
    by_inlet = -p_in / before.rho * (1 + (after.T - before.T) * expansion)
    return _Stages(before.h, after.h - before.h, by_inlet, p_out / after.rho, after.status)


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
