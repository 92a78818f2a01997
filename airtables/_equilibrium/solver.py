"""Call the compiled march from Python: arrays in SI units in, arrays out, failures raised."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import PackArray, Turn, whole_turn, without_compiling
from .._constants import BAR
from .._errors import ConvergenceError, InputError, StateError, UnreachableError
from .._input.limits import DENSEST, T_HIGHEST, T_LOWEST, THINNEST
from .._thermo.evaluate import SpeciesState
from .._thermo.residual import Residual
from .._variables import STORED_FLAGS, VARIABLES, VOLUME_FIRST, Fields, Floats, describe_place
from . import targets
from .absent import with_traces, without_traces
from .chemistry import Chemistry
from .feasible import INFEASIBLE, possible_species
from .feed import Feed
from .march import Request, Scratch, march
from .neighbours import allocate_last
from .newton import NO_GAS, NO_PHASE, UNREACHABLE
from .output import Output, Tile
from .phases import PhaseData, Phases
from .predictor import Predictor
from .properties import Properties
from .real import Real, border_rows
from .workspace import POTENTIALS, Workspace

_KINDS = {
    "T": targets.TEMPERATURE,
    "rho": targets.DENSITY,
    "p": targets.PRESSURE,
    "e": targets.ENERGY,
    "h": targets.ENTHALPY,
    "s": targets.ENTROPY,
}
_BY_SPECIES = ("X", "Y", "X_slope", "chemical_potential")
SOLVED = frozenset((*Properties._fields, *_BY_SPECIES))
_LIMITS = {
    "T": np.array([T_LOWEST, T_HIGHEST]),
    "p": np.array([THINNEST, DENSEST]),
}


class _Why(NamedTuple):
    """The reason that a state is unreachable."""

    of_pair: str  # for someone who gave that pair
    of_gas: str  # for someone whose flow led there
    is_cold: bool = False


_NO_PHASE = "the condensed phases' data end, and the listed gases cannot hold the mixture"
_REASONS = {
    NO_GAS: _Why(
        "no gas is left there, since everything condenses; add an inert gas, or give rho",
        "no gas would be left, since everything condenses",
    ),
    NO_PHASE: _Why(_NO_PHASE, _NO_PHASE),
}
_BEYOND = {  # by the variable, and whether the target is too low for it
    ("T", True): f"the gas would cool below {T_LOWEST:g} K, where the solver ends",
    ("T", False): f"the gas would be hotter than {T_HIGHEST:,.0f} K, where the solver ends",
    ("p", True): f"the pressure would pass {DENSEST:g} Pa",
    ("p", False): "the gas would expand into a vacuum",
}


class Solved(NamedTuple):
    fields: Fields
    iterations: int


class Solver(NamedTuple):
    """Solves the equilibrium of one chemistry, and explains any state that fails."""

    chemistry: Chemistry
    residual: Residual | None = None  # of a real gas
    phases: PhaseData | None = None

    def solve(
        self,
        state: dict[str, Floats],
        feed: Feed,
        fields: Collection[str],
        on_grid: bool,
        memory: Floats | None = None,
    ) -> Solved:
        """Solve two axes on their grid, or two vectors of equal length state by state.

        The result has `status`, and those of `fields` that the kernel computes. Scattered
        states start from their rows of `memory`, and leave their answers there. A grid has one
        feed, or one for each value of its first axis, which must then be the one that fixes v.
        """
        solved = self._run(state, feed, fields, on_grid, memory=memory)
        status = solved.fields["status"]
        if status.size and status.max() >= UNREACHABLE:
            raise self._failure(state, feed, status)
        return solved

    def new_memory(self, states: int) -> Floats:
        sums = self.residual.sums if self.residual else 0
        substances = len(self.phases.substances) if self.phases else 0
        return np.zeros((states, 1 + POTENTIALS + self.chemistry.elements + sums + substances))

    def solve_in_passing(
        self, state: dict[str, Floats], feed: Feed, fields: Collection[str]
    ) -> Fields:
        """Scattered states that are not worth a wait or an error: a failure is left in `status`."""
        with without_compiling():
            return self._run(state, feed, fields, False).fields

    def arguments(
        self,
        state: dict[str, Floats],
        feed: Feed,
        fields: Collection[str],
        on_grid: bool,
        memory: Floats | None = None,
    ) -> tuple[Turn, Chemistry, Workspace, Real | None, Phases | None, Scratch, Request, Output]:
        """Everything that `march` takes. The target that fixes v runs across the lanes."""
        chemistry = self.chemistry
        across, along = sorted(state, key=VOLUME_FIRST.index)
        first, second = state
        states = len(state[first]) * (len(state[second]) if on_grid else 1)
        strides = {first: len(state[second]), second: 1} if on_grid else {across: 1, along: 0}
        wanted = [index for index, name in enumerate(Properties._fields) if name in fields]
        request = Request(
            volume_kind=_KINDS[across],
            temperature_kind=_KINDS[along],
            T_is_nested=along != "T" and across in ("s", "p" if self.phases else ""),
            for_volume=np.ascontiguousarray(state[across], np.float64),
            for_temperature=np.ascontiguousarray(state[along], np.float64),
            on_grid=on_grid,
            feed=feed,
            memory=np.empty((0, 0)) if memory is None else memory,
        )
        output = Output(
            lane_stride=strides[across],
            node_stride=strides[along],
            wanted=np.array(wanted, np.int64),
            values=np.empty((len(wanted), states)),
            **{
                name: np.empty((states if name in fields else 0, chemistry.listed))
                for name in _BY_SPECIES
            },
            status=np.zeros(states, np.uint8),
        )
        axis = _marching_scale(along, state[along]) if on_grid else np.zeros(1)
        work = Workspace.allocate(chemistry, self.phases is None)
        real = None
        phases = None
        if self.phases is not None:
            phases = Phases.allocate(self.phases, len(chemistry.position), chemistry.elements)
        if self.residual is not None:
            work = Workspace.allocate(
                chemistry, False, self.residual.sums, border_rows(self.residual)
            )
            real = Real.allocate(self.residual, len(chemistry.position))
        scratch = Scratch(
            Predictor.along(axis, work.unknown_count),
            Tile.allocate(output, len(axis)),
            SpeciesState.allocate(len(chemistry.position)),
            PackArray(2),
            allocate_last(chemistry),
        )
        return (
            whole_turn(len(state[across])),
            chemistry,
            work,
            real,
            phases,
            scratch,
            request,
            output,
        )

    def _run(
        self,
        state: dict[str, Floats],
        feed: Feed,
        fields: Collection[str],
        on_grid: bool,
        memory: Floats | None = None,
    ) -> Solved:
        feed, impossible = with_traces(self.chemistry, feed)
        arguments = self.arguments(state, feed, fields, on_grid, memory)
        as_arrays = not on_grid and memory is None
        output = arguments[-1]
        iterations = sum(march.in_turns(*arguments, as_arrays=as_arrays))
        shape = tuple(map(len, state.values()))[: 2 if on_grid else 1]
        results = fields_of(output, fields, shape)
        if impossible is not None:
            without_traces(self.chemistry, results, impossible)
        return Solved(results, iterations)

    def _failure(self, state: dict[str, Floats], feed: Feed, status: NDArray[Any]) -> Exception:
        failed = np.argwhere(status >= UNREACHABLE)
        first, second = state
        values = {first: state[first][failed[0, 0]], second: state[second][failed[0, -1]]}
        where = describe_place(values)
        others = f" (and {len(failed) - 1} more of {status.size} states)" if len(failed) > 1 else ""
        across, along = sorted(state, key=VOLUME_FIRST.index)
        reach = _REASONS.get(int(status[tuple(failed[0])]) & ~STORED_FLAGS)
        is_blended = np.ptp(feed.mixture_fraction) > 0
        feed = feed.of_states(failed[0, :1])
        if is_blended or feed.mixture_fraction[0] > 0:
            where += ", " + describe_place({"mixture_fraction": feed.mixture_fraction[0]})
        if not reach and not self._can_hold(feed):
            return StateError(INFEASIBLE, int(failed[0, 0]))
        if across == "s" and not reach:
            reach = self._reach(feed, "s", values["s"], along, values[along], "p")
        if along != "T" and not reach:
            reach = self._reach(feed, along, values[along], across, values[across], "T")
        if (across, along) == ("s", "h") and not reach:
            reach = self._reach(feed, "h", values["h"], "p", BAR, "T")
        if reach:
            message = f"{where} is unreachable{others}: {reach.of_pair}"
            return UnreachableError(message, reach.of_gas, int(failed[0, 0]), reach.is_cold)
        return ConvergenceError(f"no equilibrium was found at {where}{others}")

    def _can_hold(self, feed: Feed) -> bool:
        """Whether any mix of the species has the elements of one feed."""
        chemistry = self.chemistry
        species = len(self.chemistry.position)
        totals = feed.amounts[:, 0] @ chemistry.atoms[species:][: len(feed.amounts)]
        try:
            return chemistry.is_held or bool(
                possible_species(
                    chemistry.atoms[:species], chemistry.charges[:species], totals
                ).any()
            )
        except InputError:
            return False

    def _reach(
        self, feed: Feed, name: str, target: float, held: str, value: float, varied: str
    ) -> _Why | None:
        """Describe the range of a variable over the limits of another, if `target` is beyond it."""
        ends = self._run(
            {held: np.full(2, value), varied: _LIMITS[varied]}, feed, [name], False
        ).fields
        low, high = np.sort(ends[name])
        if ends["status"].max() >= UNREACHABLE or low <= target <= high:
            return None
        span = (
            f"at {VARIABLES[held].describe(value, 6)}, {name} runs from {low:.6g} to {high:.6g} "
            f"{VARIABLES[name].unit} between {_LIMITS[varied][0]:g} and {_LIMITS[varied][1]:g} "
            f"{VARIABLES[varied].unit}"
        )
        is_low = bool(target < low)
        return _Why(span, _BEYOND[varied, is_low], is_cold=varied == "T" and is_low)


def _marching_scale(name: str, axis: Floats) -> Floats:
    """The coordinate in which the unknowns are closest to a polynomial."""
    if name == "T":
        return 1.0 / axis
    return np.log(axis) if name != "s" and (axis > 0).all() else np.array(axis, np.float64)


def fields_of(output: Output, fields: Collection[str], shape: tuple[int, ...]) -> Fields:
    """Views of what the kernel wrote, by name."""
    results: Fields = {"status": output.status.reshape(shape)}
    for index, values in zip(output.wanted, output.values, strict=True):
        results[Properties._fields[index]] = values.reshape(shape)
    for name in _BY_SPECIES:
        if name in fields:
            values = getattr(output, name)
            results[name] = values.reshape(*shape, values.shape[1])
    return results
