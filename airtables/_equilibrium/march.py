"""The compiled entry point: lanes across the inner target, marching along the outer one.

Scattered states are a march of one node, each lane with an outer target of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Pack,
    PackArray,
    all_lanes,
    entry_point,
    get_lane,
    inline,
    load_lanes,
    log,
    splat,
    store_all,
)
from .._thermo.evaluate import SpeciesState, evaluate_species
from .newton import STALLED, Solution, advance, solve
from .predictor import HISTORY, extrapolate, remember
from .properties import Properties, data_status, derive_properties, settle_amounts
from .system import System
from .targets import TEMPERATURE, Targets
from .workspace import LN_T, POTENTIALS, Workspace

_STATUS = len(Properties._fields)  # its place in `Scratch.results`


class Request(NamedTuple):
    inner_kind: int
    outer_kind: int
    inner: NDArray[np.float64]
    outer: NDArray[np.float64]  # an axis, or for scattered states one value per inner target
    axis: NDArray[np.float64]  # the outer axis, on a scale that suits extrapolation
    on_grid: bool
    energy_shift: float  # J/kg added to NASA's scale


class Output(NamedTuple):
    """State (i, j) is number i * inner_stride + j * outer_stride."""

    inner_stride: int
    outer_stride: int
    wanted: NDArray[np.int64]  # which of the Properties each row of `values` takes
    values: NDArray[np.float64]
    X: NDArray[np.float64]  # state by species; empty if not wanted
    Y: NDArray[np.float64]
    status: NDArray[np.uint8]


class Scratch(NamedTuple):
    upcoming: SpeciesState  # at the next LANES temperatures of the axis
    differences: PackArray
    results: PackArray
    staging: PackArray

    @classmethod
    def allocate(cls, system: System) -> "Scratch":
        return cls(
            SpeciesState.allocate(len(system.position)),
            PackArray(HISTORY + 1, POTENTIALS + len(system.totals)),
            PackArray(_STATUS + 1),
            PackArray(2),
        )


@entry_point("the equilibrium solver")
def march(system: System, work: Workspace, scratch: Scratch, request: Request, out: Output) -> int:
    """Solve every state, and return the Newton iterations summed over them."""
    unknowns, iterations = POTENTIALS + len(system.totals), 0
    starting_mass = 1.0 / system.mixture.sum()
    for first in range(0, len(request.inner), LANES):
        lanes = min(LANES, len(request.inner) - first)
        inner = load_lanes(request.inner, first, scratch.staging)
        known = 0
        for node in range(len(request.axis)):
            extrapolate(scratch.differences, work.unknowns, unknowns, request.axis, node, known)
            outer = _next_target(system, work, scratch, request, first, node)
            targets = Targets(request.inner_kind, request.outer_kind, inner, outer)
            solution = solve(system, work, targets, known > 0)
            iterations += solution.iterations * lanes
            advance(system, work, splat(1.0), work.step[LN_T])
            remember(scratch.differences, work.unknowns, unknowns, request.axis, node, known)
            known = known + 1 if all_lanes(solution.outcome < STALLED) else 0

            moles = _finish(system, work, scratch, solution, starting_mass, request.energy_shift)
            state = first * out.inner_stride + node * out.outer_stride
            _write(system, work, scratch, moles, out, state, lanes)
    return iterations


@inline
def _next_target(
    system: System, work: Workspace, scratch: Scratch, request: Request, first: int, node: int
) -> Pack:
    """Fetch the outer target. If it is T, bring the species to it."""
    if request.outer_kind != TEMPERATURE:
        if request.on_grid:
            return splat(request.outer[node])
        return load_lanes(request.outer, first, scratch.staging)

    # On a grid all lanes share T, so one evaluation serves LANES nodes.
    lane = node % LANES
    if lane == 0:
        T = load_lanes(request.outer, node if request.on_grid else first, scratch.staging)
        work.unknowns[LN_T] = scratch.staging[1] = log(T)
        into = scratch.upcoming if request.on_grid else work.species
        evaluate_species(system.thermo, T, work.unknowns[LN_T], into)
        if not request.on_grid:
            return T
    work.unknowns[LN_T] = get_lane(scratch.staging, 1, lane)
    for j in range(len(system.position)):
        work.species.potential[j] = get_lane(scratch.upcoming.potential, j, lane)
        work.species.energy[j] = get_lane(scratch.upcoming.energy, j, lane)
        work.species.heat_capacity[j] = get_lane(scratch.upcoming.heat_capacity, j, lane)
    return splat(request.outer[node])


@inline
def _finish(
    system: System,
    work: Workspace,
    scratch: Scratch,
    solution: Solution,
    starting_mass: float,
    energy_shift: float,
) -> Pack:
    moles = settle_amounts(system, work)
    properties = derive_properties(work, solution, moles, starting_mass, energy_shift)
    store_all(scratch.results, properties)
    scratch.results[_STATUS] = solution.outcome + data_status(system, work, properties.T, moles)
    return moles


@inline
def _write(
    system: System, work: Workspace, scratch: Scratch, moles: Pack, out: Output, state: int, lanes: int
) -> None:
    for row in range(len(out.wanted)):
        for lane in range(lanes):
            at = np.uint64(state + lane * out.inner_stride)
            out.values[row, at] = get_lane(scratch.results, out.wanted[row], lane)
    for lane in range(lanes):
        at = np.uint64(state + lane * out.inner_stride)
        out.status[at] = np.uint8(get_lane(scratch.results, _STATUS, lane))
    if out.X.size:
        _write_fractions(system, work.amounts, moles, work.weighted, out.X, state, out, lanes)
    if out.Y.size:
        mass = splat(0.0)
        for j in range(len(system.position)):
            work.weighted[j] = work.amounts[j] * system.thermo.species[j].molar_mass
            mass += work.weighted[j]
        _write_fractions(system, work.weighted, mass, work.weighted, out.Y, state, out, lanes)


@inline
def _write_fractions(
    system: System,
    parts: PackArray,
    whole: Pack,
    fractions: PackArray,
    destination: NDArray[np.float64],
    state: int,
    out: Output,
    lanes: int,
) -> None:
    inverse = 1.0 / whole
    for j in range(len(system.position)):
        fractions[j] = parts[j] * inverse
    for lane in range(lanes):
        at = np.uint64(state + lane * out.inner_stride)
        for j in range(len(system.position)):
            destination[at, system.position[j]] = get_lane(fractions, j, lane)
