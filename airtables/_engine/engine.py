"""Run the stages that the wanted fields need: equilibrium, then acoustics and transport."""

import functools
import math
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._acoustics.sound import MODE_FIELDS, Acoustics
from .._compiled import LANES
from .._equilibrium.feed import Feed
from .._equilibrium.single import ShortSolver, SingleSolver
from .._equilibrium.solver import SOLVED
from .._errors import InputError
from .._species.records import Species
from .._thermo.prepared import MOST_PREPARED
from .._thermo.samples import SAMPLE_FIELDS, Samples
from .._transport.properties import Transport
from .._variables import VARIABLES, Fields, Floats, stages_of
from .definition import GasDefinition
from .derived import derive, inputs_of_derived
from .estimates import Estimates
from .gas_phase import GAS_PHASE_INPUTS, GasPhase
from .model_error import Comparison
from .stages import StageJob, StageRule, stages_for
from .thermodynamics import Mode, Thermodynamics

_MOST_RELATIVES = 16
_MOST_PLANS = 64


class Plan(NamedTuple):
    """What it takes to compute some fields."""

    fields: tuple[str, ...]
    inputs: frozenset[str]  # from the solver
    has_derived: bool
    stages: list[StageRule]


class Engine(Thermodynamics):
    """Solves checked, flat states of one gas, for any fields. Threads can share it."""

    def __init__(
        self,
        definition: GasDefinition,
        mode: Mode = Mode.REACTING,
        ingredients: tuple[str, ...] | None = None,
    ) -> None:
        super().__init__(definition, mode, ingredients)
        self.names = tuple(self.species)
        self._per_thread = threading.local()
        self._short_solvers = threading.local()
        self.plan = functools.lru_cache(_MOST_PLANS)(self._plan)
        self.announced_flows: set[str] = set()  # those that have logged their warnings once
        self.enthalpy_only = [
            name for name, record in self.species.items() if getattr(record, "enthalpy_only", False)
        ]
        self.relative = functools.lru_cache(_MOST_RELATIVES)(functools.partial(Engine, definition))
        chemistry = self.solver.chemistry
        has_phases = any(record.condensed for record in self.possible.values())
        self.gas_phase = GasPhase(self.possible, chemistry) if has_phases else None
        # What sound and transport run on.
        self._gases = self.gas_phase.species if self.gas_phase else self.possible
        self._gas_chemistry = self.gas_phase.chemistry if self.gas_phase else chemistry

    def __reduce__(self) -> tuple[object, ...]:
        return Engine, (self.definition, self.mode, self.ingredients)

    @functools.cached_property
    def acoustics(self) -> Acoustics:
        mechanism = self.definition.mechanism
        if self._gas_chemistry.is_held:
            mechanism = mechanism.model_copy(update={"reactions": (), "unread": ()})
        follows = self.definition.electronic == "equilibrium"
        return Acoustics(
            self._gases, self._gas_chemistry, mechanism, follows, self.residual_of(self._gases)
        )

    @functools.cached_property
    def transport(self) -> Transport:
        return self._transport_in(self._gases)

    @functools.cached_property
    def diffusion(self) -> tuple[Transport, NDArray[np.uint64]]:
        """The transport model for diffusivities.

        A listed gas that cannot exist still has the diffusivity of a trace.
        """
        gases = {name: record for name, record in self.species.items() if not record.condensed}
        position = np.flatnonzero([name in gases for name in self.species]).astype(np.uint64)
        is_same = len(gases) == len(self._gases)
        return self.transport if is_same else self._transport_in(gases), position

    def _transport_in(self, gases: Mapping[str, Species]) -> Transport:
        gas = self.definition
        reacts = self.mode is Mode.REACTING
        is_real = gas.eos == "real"
        virials = {name: virial for name, virial in gas.virial.items() if is_real and name in gases}
        return Transport(
            gases, gas.collisions, gas.colliders, virials, gas.mechanism.rotation, reacts
        )

    @functools.cached_property
    def comparison(self) -> Comparison:
        if self.mode is Mode.HELD:
            raise InputError(
                "a frozen flow has no model_error; use that of the state where it froze"
            )
        return Comparison(self)

    @functools.cached_property
    def comparison_of_gases(self) -> Comparison:
        """The comparison that leaves condensed phases out.

        For a saturated gas, which any small change would tip into condensing.
        """
        return Comparison(self, with_phases=False)

    @functools.cached_property
    def estimates(self) -> Estimates:
        return Estimates(self.definition)

    def single(self, pair: tuple[str, str], feed: Feed | None = None) -> SingleSolver:
        """This thread's solver of single states. `feed` is for a held engine."""
        solvers = vars(self._per_thread)
        if (solver := solvers.get(key := pair[0] + pair[1])) is None:
            solver = solvers[key] = SingleSolver(self.solver, pair, feed or self.feed)
        elif feed:
            solver.take(feed)
        return solver

    def warm_up_calls(
        self, fields: Collection[str], with_modes: bool = False
    ) -> Iterator[Callable[[], object]]:
        """Calls on no states, one for each kernel that the fields need."""
        none = np.empty(0)
        X = np.empty((0, len(self.species)))
        samples = Samples(none, none, none, X, self._gas_chemistry.position, self.feed.reach)
        job = StageJob(samples, dict.fromkeys(VARIABLES, none), (), none, False, self.feed)
        yield functools.partial(self.solver.solve, {"p": none, "T": none}, self.feed, (), False)
        if with_modes:
            yield functools.partial(self.acoustics.run, samples, none, True)
        for stage in stages_for(fields):
            if stage.warm_up:
                yield functools.partial(stage.warm_up, self, job)

    def table_fields(self, fields: Collection[str]) -> list[str]:
        """The fields of a table, with what look-ups need to find the edges of condensed phases."""
        return list(dict.fromkeys([*fields, *["phase_set"] * (self.gas_phase is not None)]))

    def require_data_for(self, fields: Collection[str]) -> None:
        """Raise now, rather than after the solve, if a field cannot be computed."""
        if "transport" in stages_of(fields):
            _ = self.transport

    def compute(
        self,
        state: dict[str, Floats],
        fields: Collection[str],
        frequency: Floats | None = None,
        on_grid: bool = False,
        with_modes: bool = False,
        memory: Floats | None = None,
        feed: Feed | None = None,
    ) -> Fields:
        """The `fields` other than the given pair, and `status`."""
        plan = self.plan(tuple(fields))
        feed = feed or self.feed
        needed = plan.inputs.difference(state)
        solved = None
        if not on_grid and memory is None and feed is self.feed:
            solved = self._solve_few(state, needed)
        solved = solved or self.solver.solve(state, feed, needed, on_grid, memory).fields
        (first, across), (second, along) = state.items()
        known = solved | {first: across[:, None] if on_grid else across, second: along}
        if on_grid and (plan.stages or "mixture_fraction" in fields):
            feed = feed.repeated(len(along))
        solved |= self.complete(known, plan, frequency, with_modes, feed)
        kept = [*fields, "status", *(MODE_FIELDS if with_modes else ())]
        return {name: solved[name] for name in kept if name not in state}

    def complete(
        self, known: Fields, plan: Plan, frequency: Floats | None, with_modes: bool, feed: Feed
    ) -> Fields:
        """The plan's fields that the solver does not give. `known` has its inputs and `status`."""
        fields: Fields = {}
        shape = known["status"].shape
        if plan.has_derived:
            fields |= derive(plan.fields, known, self.species, self.solver.chemistry.position)
        if "mixture_fraction" in plan.fields:
            flat = np.full(math.prod(shape), feed.mixture_fraction)
            fields["mixture_fraction"] = flat.reshape(shape)
        if not plan.stages:
            return fields
        samples = Samples.of(known, self._gas_chemistry.position, feed.reach)
        if self.gas_phase and "spectrum" in stages_of(plan.fields):
            self.gas_phase.require_clear(samples, known)
        gases, solved = self._gases_alone(samples, known)
        job = StageJob(gases, dict(solved), plan.fields, frequency, with_modes, feed, known)
        for stage in plan.stages:
            rows = stage.run(self, job)
            job.solved.update(rows)
            if len(shape) > 1:
                rows = {name: row.reshape(shape + row.shape[1:]) for name, row in rows.items()}
            fields |= rows
        return fields

    def _plan(self, fields: tuple[str, ...]) -> Plan:
        self.require_data_for(fields)
        stages = stages_for(fields)
        of_derived = set(inputs_of_derived(fields))
        inputs = {*fields, *of_derived}
        for stage in stages:
            inputs |= {*self._sample_inputs, *stage.inputs(self, fields)}
        return Plan(fields, frozenset(inputs & SOLVED), bool(of_derived), stages)

    def _solve_few(self, state: dict[str, Floats], fields: frozenset[str]) -> Fields | None:
        """Solve up to a pack of states through a prepared call.

        None for many states, and for a failure, which the long way then describes.
        """
        count = len(next(iter(state.values())))
        if not 0 < count <= LANES or self.ingredients:
            return None
        solvers = vars(self._short_solvers)
        key = f"{list(state)} {count} {sorted(fields)}"
        if key not in solvers:
            if len(solvers) == MOST_PREPARED:
                solvers.clear()
            solvers[key] = ShortSolver(self.solver, state, count, fields, self.feed)
        solver: ShortSolver = solvers[key]
        return solver.solve(state)

    def vibrational_times(self, state: dict[str, Floats], feed: Feed | None) -> Fields:
        solved = self.compute(state, self._sample_inputs, feed=feed) | state
        samples = Samples.of(solved, self._gas_chemistry.position, self.feed.reach)
        return self.acoustics.vibrational_times(self._gases_alone(samples, solved)[0])

    @property
    def _sample_inputs(self) -> tuple[str, ...]:
        """What every later stage needs from the equilibrium solver."""
        return (*SAMPLE_FIELDS, *(GAS_PHASE_INPUTS if self.gas_phase else ()))

    def _gases_alone(self, samples: Samples, solved: Fields) -> tuple[Samples, Fields]:
        return self.gas_phase.alone(samples, solved) if self.gas_phase else (samples, solved)
