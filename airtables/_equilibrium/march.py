"""The compiled entry point: lanes across one target, marching along the other.

Scattered states are a march of one node, each lane with two targets of its own.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Mask,
    Pack,
    PackArray,
    Turn,
    all_lanes,
    any_lane,
    entry_point,
    get_lane,
    inline,
    load_lanes,
    log,
    splat,
    where,
)
from .._thermo.evaluate import SpeciesState, evaluate_species
from .._thermo.reach import load_reach
from .balance import Response
from .chemistry import Chemistry
from .feed import ENERGY_SHIFT, Feed, load_feed
from .held import count_held, held_potentials
from .neighbours import is_near_last, keep_as_last, memorise, recall
from .newton import NO_GAS, NO_PHASE, STALLED, UNREACHABLE, Solution, advance, solve
from .output import TILE, Output, Tile, collect, flag, flush
from .phase_set import phase_status, settle_phases
from .phases import Phases, latent_heat_capacity
from .predictor import Predictor, best_order, extrapolate, remember
from .properties import (
    BOILING,
    Properties,
    chemical_potentials,
    composition_slopes,
    data_status,
    derive_properties,
    settle_amounts,
)
from .real import Real
from .real_range import model_status
from .targets import LN_V_WITHOUT_GAS, TEMPERATURE, Targets, as_target
from .workspace import LN_T, LN_V, Workspace

_LEAST_LATENT = 100.0  # of the frozen heat capacity; less is only a seam in the data


class Request(NamedTuple):
    """The states that the kernel is to solve.

    The targets are in SI units.
    """

    volume_kind: int
    temperature_kind: int
    T_is_nested: bool
    for_volume: NDArray[np.float64]  # one per lane
    for_temperature: NDArray[np.float64]  # one per node, or for scattered states one per lane
    on_grid: bool
    feed: Feed  # by lane
    memory: NDArray[np.float64]  # see memory.py; it may have no rows


class Scratch(NamedTuple):
    predictor: Predictor
    tile: Tile
    upcoming: SpeciesState  # at the next LANES temperatures of the axis
    staging: PackArray  # two packs
    last: PackArray  # see neighbours.py


class _Answer(NamedTuple):
    found: Properties
    per_mole: Pack  # kg, counting every phase
    status: Pack


@entry_point("the equilibrium solver", seconds=10)
def march(
    turn: Turn,
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    phases: Phases | None,
    scratch: Scratch,
    request: Request,
    out: Output,
) -> int:
    """Solve the states of a turn, and return the Newton iterations summed over them."""
    predictor = scratch.predictor
    nodes = len(scratch.predictor.weights)
    iterations = 0
    moving = range(LN_V if request.temperature_kind == TEMPERATURE else LN_T, work.unknown_count)
    follows_on = not request.on_grid and len(request.memory) == 0
    for first in range(turn[0], turn[1], LANES):
        lanes = min(LANES, len(request.for_volume) - first)
        for_volume = _load_pack(chemistry, work, real, scratch, request, first)
        is_recalled = len(request.memory) > 0 and recall(request.memory, first, work, phases)
        known = 0
        order = 0
        place = 0
        for node in range(nodes):
            extrapolate(predictor, work.unknowns, moving, node, order)
            targets = Targets(
                request.volume_kind,
                request.temperature_kind,
                for_volume,
                _next_target(chemistry, work, scratch, request, first, node),
                request.T_is_nested,
                phases is not None,
                not request.on_grid,
            )
            is_warm = known > 0 or is_recalled
            if follows_on and first > 0:
                is_warm = is_near_last(chemistry, work, targets, scratch.last)
            solution = solve(chemistry, work, real, phases, targets, is_warm)
            iterations += solution.iterations * lanes
            advance(work, splat(1.0), work.step[LN_T])
            known, order = _learn(predictor, work, moving, solution, node, known, order)
            if len(request.memory):
                memorise(request.memory, first, work, phases, solution.outcome)
            elif follows_on:
                keep_as_last(chemistry, work, targets, solution.outcome, scratch.last)

            answer = _answer(chemistry, work, real, phases, solution, request.on_grid)
            state = first * out.lane_stride + node * out.node_stride
            flag(out, answer.status, scratch.staging, state, lanes)
            collect(
                chemistry, work.amounts, answer.per_mole, answer.found, out, scratch.tile, place
            )
            _collect_rarer(
                chemistry, work, real, solution.gas, answer.found.T, out, scratch.tile, place
            )
            place += 1
            if place == TILE or node + 1 == nodes or out.node_stride != 1:
                flush(out, scratch.tile, chemistry.listed, state + 1 - place, place, lanes)
                place = 0
    return iterations


@inline
def _load_pack(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    scratch: Scratch,
    request: Request,
    first: int,
) -> Pack:
    """Load the feeds of the lanes from `first` on, and return their target for the volume."""
    if first == 0 or request.feed.amounts.shape[1] > 1:
        load_feed(chemistry, request.feed, first, work.feed, scratch.staging)
        if real is not None:
            load_reach(request.feed.reach, first, real.reach)
    value = load_lanes(request.for_volume, first, scratch.staging)
    return as_target(request.volume_kind, value, work.feed.whole[ENERGY_SHIFT])


@inline
def _learn(
    predictor: Predictor,
    work: Workspace,
    moving: range,
    solution: Solution,
    node: int,
    known: int,
    order: int,
) -> tuple[int, int]:
    """Remember a node. Return how many are now known, and the order for the next guess."""
    remember(predictor, work.unknowns, moving, node, known)
    if not all_lanes(solution.outcome < STALLED):
        return 0, 0
    if solution.iterations > 1 and node + 1 < len(predictor.weights):
        order = best_order(predictor, moving, node + 1, known + 1)
    return known + 1, order


@inline
def _answer(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    phases: Phases | None,
    solution: Solution,
    on_grid: bool,
) -> _Answer:
    """Settle the amounts, and find the properties and the status."""
    solid = splat(0.0)
    fraction = splat(0.0)
    plateau = splat(1.0)
    outcome = solution.outcome
    if chemistry.is_held:
        moles, solid, fraction = count_held(chemistry, work)
    else:
        moles = settle_amounts(chemistry, work, real)
    if phases is not None:
        solid, fraction, is_homeless = settle_phases(chemistry, work, phases)
        outcome = _outcome_with_phases(work, outcome, is_homeless)
        if not on_grid:  # a table keeps the finite slope
            plateau = _plateau(phases, solution.gas)
    properties = derive_properties(work, real, solution, moles, fraction, plateau)
    status = data_status(chemistry, work, properties.T, moles + solid)
    if phases is not None:
        status = phase_status(chemistry, work, phases, status)
    if real is not None:
        status += model_status(work, real, properties.T, properties.rho)
    per_mole = 1.0 / (moles + solid) if any_lane(solid > 0.0) else properties.molar_mass
    return _Answer(properties, per_mole, status + outcome)


@inline
def _collect_rarer(
    chemistry: Chemistry,
    work: Workspace,
    real: Real | None,
    gas: Response,
    T: Pack,
    out: Output,
    tile: Tile,
    place: int,
) -> None:
    if out.chemical_potential.size and chemistry.is_held:
        held_potentials(chemistry, work, T, tile.chemical_potential, place)
    elif out.chemical_potential.size:
        chemical_potentials(chemistry, work, T, tile.chemical_potential, place)
    if out.X_slope.size and not chemistry.is_held:
        composition_slopes(chemistry, work, real, gas, tile.X_slope, place)


@inline
def _outcome_with_phases(work: Workspace, outcome: Pack, is_homeless: Mask) -> Pack:
    is_squeezed = (outcome == UNREACHABLE) & (work.unknowns[LN_V] < LN_V_WITHOUT_GAS)
    return where(is_squeezed, NO_GAS, where(is_homeless & (outcome < STALLED), NO_PHASE, outcome))


@inline
def _plateau(phases: Phases, gas: Response) -> Pack:
    melting = latent_heat_capacity(phases) > _LEAST_LATENT * gas.cv_frozen
    return where(melting | (gas.ZN - gas.ZN_by_ln_v < BOILING * gas.ZN), math.inf, 1.0)


@inline
def _next_target(
    chemistry: Chemistry, work: Workspace, scratch: Scratch, request: Request, first: int, node: int
) -> Pack:
    """Fetch the target that moves T. If it is T, bring the species to it."""
    if request.temperature_kind != TEMPERATURE:
        if request.on_grid:
            value = splat(request.for_temperature[node])
        else:
            value = load_lanes(request.for_temperature, first, scratch.staging)
        return as_target(request.temperature_kind, value, work.feed.whole[ENERGY_SHIFT])

    # On a grid all lanes share T, so one evaluation serves LANES nodes.
    lane = node % LANES
    if lane == 0:
        T = load_lanes(request.for_temperature, node if request.on_grid else first, scratch.staging)
        work.unknowns[LN_T] = scratch.staging[1] = log(T)
        into = scratch.upcoming if request.on_grid else work.species
        evaluate_species(chemistry.thermo, T, work.unknowns[LN_T], into)
        if not request.on_grid:
            return T
    work.unknowns[LN_T] = get_lane(scratch.staging, 1, lane)
    for j in range(len(chemistry.position)):
        work.species.potential[j] = get_lane(scratch.upcoming.potential, j, lane)
        work.species.energy[j] = get_lane(scratch.upcoming.energy, j, lane)
        work.species.heat_capacity[j] = get_lane(scratch.upcoming.heat_capacity, j, lane)
    return splat(request.for_temperature[node])
