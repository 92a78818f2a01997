"""Call the compiled march from Python: arrays in SI units in, arrays out, failures raised."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import GAS_CONSTANT
from .._errors import ConvergenceError, InputError
from .._variables import VARIABLES, Fields, Floats
from . import targets
from .march import Output, Request, Scratch, march
from .newton import STALLED, UNREACHABLE
from .properties import Properties
from .system import System
from .workspace import Workspace

_KINDS = {
    "T": targets.TEMPERATURE,
    "rho": targets.DENSITY,
    "p": targets.PRESSURE,
    "e": targets.ENERGY,
    "h": targets.ENTHALPY,
    "s": targets.ENTROPY,
}
_INNER_FIRST = ["rho", "p", "s", "h", "e", "T"]


class Solved(NamedTuple):
    fields: Fields
    iterations: int


class Solver(NamedTuple):
    system: System
    energy_shift: float  # J/kg added to NASA's scale

    def solve(self, state: dict[str, Floats], fields: Collection[str], on_grid: bool) -> Solved:
        """Solve two axes on their grid, or two vectors of equal length state by state.

        The result has `status`, and those of `fields` that the kernel computes.
        """
        solved = self._run(state, fields, on_grid)
        status = solved.fields["status"]
        if status.size and status.max() >= UNREACHABLE:
            raise self._failure(state, status)
        return solved

    def arguments(
        self, state: dict[str, Floats], fields: Collection[str], on_grid: bool
    ) -> tuple[System, Workspace, Scratch, Request, Output]:
        """Everything that `march` takes, freshly allocated."""
        system = self.system
        inner, outer = sorted(state, key=_INNER_FIRST.index)
        first, second = state
        states = len(state[first]) * (len(state[second]) if on_grid else 1)
        strides = {first: len(state[second]), second: 1} if on_grid else {inner: 1, outer: 0}
        wanted = [index for index, name in enumerate(Properties._fields) if name in fields]
        outer_targets = self._as_targets(outer, state[outer])
        request = Request(
            inner_kind=_KINDS[inner],
            outer_kind=_KINDS[outer],
            inner=self._as_targets(inner, state[inner]),
            outer=outer_targets,
            axis=_marching_scale(outer, state[outer]) if on_grid else np.zeros(1),
            on_grid=on_grid,
            energy_shift=self.energy_shift,
        )
        output = Output(
            inner_stride=strides[inner],
            outer_stride=strides[outer],
            wanted=np.array(wanted, np.int64),
            values=np.empty((len(wanted), states)),
            X=np.zeros((states if "X" in fields else 0, system.listed)),
            Y=np.zeros((states if "Y" in fields else 0, system.listed)),
            status=np.empty(states, np.uint8),
        )
        return system, Workspace.allocate(system), Scratch.allocate(system), request, output

    def _run(self, state: dict[str, Floats], fields: Collection[str], on_grid: bool) -> Solved:
        arguments = self.arguments(state, fields, on_grid)
        iterations, output = march(*arguments), arguments[-1]
        shape = tuple(map(len, state.values()))[: 2 if on_grid else 1]
        found: Fields = {"status": output.status.reshape(shape)}
        for index, values in zip(output.wanted, output.values, strict=True):
            found[Properties._fields[index]] = values.reshape(shape)
        for name, fractions in ("X", output.X), ("Y", output.Y):
            if name in fields:
                found[name] = fractions.reshape(*shape, self.system.listed)
        return Solved(found, iterations)

    def _as_targets(self, name: str, values: Floats) -> Floats:
        if name == "T":
            return np.array(values, np.float64)
        if name == "rho":
            return -np.log(values)
        if name == "p":
            return np.log(values) - np.log(GAS_CONSTANT)
        return (values - (0.0 if name == "s" else self.energy_shift)) / GAS_CONSTANT

    def _failure(self, state: dict[str, Floats], status: NDArray[Any]) -> Exception:
        failed = np.argwhere(status >= UNREACHABLE)
        first, second = state
        values = {first: state[first][failed[0, 0]], second: state[second][failed[0, -1]]}
        where = ", ".join(VARIABLES[name].describe(value) for name, value in values.items())
        others = f" (and {len(failed) - 1} more of {status.size} states)" if len(failed) > 1 else ""
        inner, outer = sorted(state, key=_INNER_FIRST.index)
        limits = np.array([targets.T_LOWEST, targets.T_HIGHEST])
        if outer != "T":
            ends = self._run({inner: np.full(2, values[inner]), "T": limits}, [outer], False).fields
            low, high = ends[outer]
            if ends["status"].max() < STALLED and not low <= values[outer] <= high:
                return InputError(
                    f"{where} is unreachable{others}: at this {inner}, {outer} runs from "
                    f"{low:.6g} to {high:.6g} {VARIABLES[outer].unit} "
                    f"between {limits[0]:g} and {limits[1]:g} K"
                )
        return ConvergenceError(f"no equilibrium was found at {where}{others}")


def _marching_scale(name: str, axis: Floats) -> Floats:
    """The coordinate in which the unknowns are closest to a polynomial."""
    if name == "T":
        return 1.0 / axis
    return np.log(axis) if name != "s" and (axis > 0).all() else np.array(axis, np.float64)
