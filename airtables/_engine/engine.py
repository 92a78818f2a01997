"""Run the stages that the wanted fields need: equilibrium, then acoustics and transport."""

import functools
import math
import threading
from collections.abc import Callable, Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from .._acoustics.gaps import GAP_INPUTS
from .._acoustics.sound import MODE_FIELDS, REAL_INPUTS, Acoustics
from .._equilibrium.feed import Feed
from .._equilibrium.single import SingleSolver
from .._errors import InputError
from .._species.records import Species
from .._thermo.samples import SAMPLE_FIELDS, Samples
from .._transport.properties import Transport, transport_inputs
from .._variables import Fields, Floats, stages_of
from .definition import GasDefinition
from .derived import derive, inputs_of_derived
from .estimates import Estimates
from .gas_phase import GAS_PHASE_INPUTS, GasPhase
from .model_error import COMPARED, Comparison
from .thermodynamics import Mode, Thermodynamics

_MOST_RELATIVES = 16


class Engine(Thermodynamics):
    """Threads can share it."""

    def __init__(
        self,
        definition: GasDefinition,
        mode: Mode = Mode.REACTING,
        ingredients: tuple[str, ...] | None = None,
    ) -> None:
        super().__init__(definition, mode, ingredients)
        self.names, self._per_thread = tuple(self.species), threading.local()
        self.announced_flows: set[str] = set()  # those that have logged their warnings once
        self.enthalpy_only = [
            name for name, one in self.species.items() if getattr(one, "enthalpy_only", False)
        ]
        self.relative = functools.lru_cache(_MOST_RELATIVES)(functools.partial(Engine, definition))
        chemistry, has_phases = (
            self.solver.chemistry,
            any(one.condensed for one in self.possible.values()),
        )
        self._gas_phase = GasPhase(self.possible, chemistry) if has_phases else None
        # What sound and transport run on.
        self._gases = self._gas_phase.species if self._gas_phase else self.possible
        self._gas_chemistry = self._gas_phase.chemistry if self._gas_phase else chemistry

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
    def _diffusion(self) -> tuple[Transport, NDArray[np.uint64]]:
        """A listed gas that cannot exist still has the diffusivity of a trace."""
        gases = {name: one for name, one in self.species.items() if not one.condensed}
        position = np.flatnonzero([name in gases for name in self.species]).astype(np.uint64)
        is_same = len(gases) == len(self._gases)
        return self.transport if is_same else self._transport_in(gases), position

    def _transport_in(self, gases: Mapping[str, Species]) -> Transport:
        gas, reacts = self.definition, self.mode is Mode.REACTING
        is_real = gas.eos == "real"
        virials = {name: one for name, one in gas.virial.items() if is_real and name in gases}
        return Transport(gases, gas.collisions, gas.colliders, virials, reacts)

    @functools.cached_property
    def comparison(self) -> Comparison:
        if self.mode is Mode.HELD:
            raise InputError(
                "a frozen flow has no model_error; use that of the state where it froze"
            )
        return Comparison(self)

    @functools.cached_property
    def comparison_of_gases(self) -> Comparison:
        """For a saturated gas, which any small change would tip into condensing."""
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
        """Calls on no states, one for each kernel that the fields need, the largest first."""
        none, stages = np.empty(0), stages_of(fields)
        samples = Samples(
            none,
            none,
            none,
            np.empty((0, len(self.species))),
            self._gas_chemistry.position,
            self.feed.reach,
        )
        solved = dict.fromkeys(REAL_INPUTS, none)
        yield functools.partial(self.solver.solve, {"p": none, "T": none}, self.feed, (), False)
        if "spectrum" in stages:
            yield functools.partial(self.acoustics.run, samples, none, False)
        if with_modes:
            yield functools.partial(self.acoustics.run, samples, none, True)
        if "transport" in stages:
            yield functools.partial(self.transport.compute, samples, solved, (), None)
        if "diffusion" in stages:
            yield functools.partial(self.transport.diffusivity, samples)
        if "vibration" in stages:
            yield functools.partial(self.acoustics.a_inf, samples, solved)

    def table_fields(self, fields: Collection[str]) -> list[str]:
        """With what look-ups need to find the edges of condensed phases."""
        return list(dict.fromkeys([*fields, *["phase_set"] * (self._gas_phase is not None)]))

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
        self.require_data_for(fields)
        stages, feed = stages_of(fields), feed or self.feed
        needed = {
            *fields,
            *inputs_of_derived(fields),
            *self._inputs_of(stages),
            *transport_inputs(fields),
        } - state.keys()
        found = self.solver.solve(state, feed, needed, on_grid, memory).fields
        (first, across), (second, along) = state.items()
        known = found | {first: across[:, None] if on_grid else across, second: along}
        found |= derive(fields, known, self.species, self.solver.chemistry.position)
        shape = found["status"].shape
        if on_grid and (stages or "mixture_fraction" in fields):
            feed = feed.repeated(len(along))
        if "mixture_fraction" in fields:
            found["mixture_fraction"] = np.full(math.prod(shape), feed.mixture_fraction).reshape(
                shape
            )
        if stages:
            samples = Samples.of(known, self._gas_chemistry.position, feed.reach)
            gas, rows = found, Fields()
            if self._gas_phase and "spectrum" in stages:
                self._gas_phase.require_clear(samples, found)
            if self._gas_phase:
                samples, gas = self._gas_phase.alone(samples, found)
            if "vibration" in stages:
                rows["a_inf"] = self.acoustics.a_inf(samples, gas)
            if "spectrum" in stages:
                assert frequency is not None
                rows |= self.acoustics.spectra(samples, gas, frequency, with_modes)
            if "transport" in stages:
                rows |= self.transport.compute(samples, gas | rows, fields, frequency)
            if "diffusion" in stages:
                transport, position = self._diffusion
                rows["diffusivity"] = transport.diffusivity(samples._replace(position=position))
            if "comparison" in stages:
                own = {name: np.broadcast_to(known[name], shape).ravel() for name in COMPARED}
                rows["model_error"] = self.comparison.error(samples.p, samples.T, own, feed)
            found |= {name: array.reshape(shape + array.shape[1:]) for name, array in rows.items()}
        kept = [*fields, "status", *(MODE_FIELDS if with_modes else ())]
        return {name: found[name] for name in kept if name not in state}

    def vibrational_times(self, state: dict[str, Floats], feed: Feed | None) -> Fields:
        found = self.compute(state, list(self._inputs_of({"times"})), feed=feed) | state
        samples = Samples.of(found, self._gas_chemistry.position, self.feed.reach)
        if self._gas_phase:
            samples, _ = self._gas_phase.alone(samples, found)
        return self.acoustics.vibrational_times(samples)

    def _inputs_of(self, stages: Collection[str]) -> Iterator[str]:
        """What the later stages need from the equilibrium solver."""
        if stages:
            yield from SAMPLE_FIELDS
        if stages and self._gas_phase:
            yield from GAS_PHASE_INPUTS
        if "vibration" in stages and self.solver.residual is not None:
            yield from REAL_INPUTS
        if "spectrum" in stages and self.acoustics.gaps:
            yield from GAP_INPUTS
        if "transport" in stages and self._gas_phase:
            yield "X_slope"  # for the gas's own cp_eq
        if "comparison" in stages:
            yield from COMPARED
