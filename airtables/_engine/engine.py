"""Run the stages that the wanted fields need: equilibrium, then acoustics and transport."""

import functools
from collections.abc import Collection, Mapping

import numpy as np

from .._acoustics.sound import REAL_INPUTS, Acoustics
from .._equilibrium.solver import Solver
from .._equilibrium.system import frozen_system, reacting_system
from .._errors import InputError, listing
from .._species.records import Species
from .._species.standard import enthalpy_at_0K
from .._thermo.residual import reach_of, tabulate_residual
from .._thermo.samples import SAMPLE_FIELDS, Samples
from .._transport.properties import TRANSPORT_INPUTS, Transport
from .._variables import VARIABLES, Fields, Floats
from .definition import GasDefinition
from .model_error import COMPARED, Comparison


class Engine:
    """A gas in equilibrium, or its mixture frozen. It keeps no state, so threads can share it."""

    def __init__(self, definition: GasDefinition, frozen: bool = False) -> None:
        self.definition, self._frozen = definition, frozen
        mixture = [(one.species, one.fraction) for one in definition.mixture.values()]
        self.species: Mapping[str, Species] = (
            {name: one.species for name, one in definition.mixture.items()}
            if frozen
            else definition.species
        )
        system = frozen_system(mixture) if frozen else reacting_system(self.species, mixture)
        shift = definition.energy_offset if definition.energy_zero == "0K" else 0.0
        if shift is None:
            lacking = [
                name
                for name, one in definition.mixture.items()
                if enthalpy_at_0K(one.species) is None
            ]
            raise InputError(
                f"the data lack the 0 K enthalpy of {listing(lacking)}, so energies cannot be "
                'counted from 0 K; use energy_zero="298K"'
            )
        self.energy_shift = shift  # J/kg added to NASA's scale
        names = list(self.species)
        self._possible = {names[j]: self.species[names[j]] for j in system.position}
        residual = None
        if definition.eos == "real":
            virials = [definition.virial.get(name) for name in self._possible]
            reach = reach_of(
                [
                    (one.species, definition.virial.get(name), one.fraction)
                    for name, one in definition.mixture.items()
                ]
            )
            residual = tabulate_residual(list(self._possible.values()), virials, reach)
        self.solver = Solver(system, shift, residual)

    def __reduce__(self) -> tuple[object, ...]:
        return Engine, (self.definition, self._frozen)

    @functools.cached_property
    def acoustics(self) -> Acoustics:
        mechanism = self.definition.mechanism
        if self._frozen:
            mechanism = mechanism.model_copy(update={"reactions": ()})
        follows = self.definition.electronic == "equilibrium"
        return Acoustics(
            self._possible, self.solver.system, mechanism, follows, self.solver.residual
        )

    @functools.cached_property
    def transport(self) -> Transport:
        listed, colliders = self.definition.collisions, self.definition.colliders
        return Transport(self._possible, self.solver.system.thermo, listed, colliders)

    @functools.cached_property
    def comparison(self) -> Comparison:
        return Comparison(self, functools.partial(Engine, frozen=self._frozen))

    def require_data_for(self, fields: Collection[str]) -> None:
        """Raise now, rather than after the solve, if a field cannot be computed."""
        stages = {VARIABLES[name].stage for name in fields}
        if "spectrum" in stages:
            _ = self.acoustics.kinetics
        if "transport" in stages:
            _ = self.transport

    def compute(
        self,
        state: dict[str, Floats],
        fields: Collection[str],
        frequency: Floats | None = None,
        on_grid: bool = False,
        with_modes: bool = False,
    ) -> Fields:
        """The `fields` other than the given pair, and `status`."""
        self.require_data_for(fields)
        stages = {VARIABLES[name].stage for name in fields} - {"equilibrium"}
        needed = {*fields, *(SAMPLE_FIELDS if stages else ())}
        if "comparison" in stages:
            needed.update(COMPARED)
        if "transport" in stages:
            needed.update(TRANSPORT_INPUTS)
        if "vibration" in stages and self.solver.residual is not None:
            needed.update(REAL_INPUTS)
        found = self.solver.solve(state, needed - state.keys(), on_grid).fields
        if stages:
            first, second = state
            given = {
                first: state[first][:, None] if on_grid else state[first],
                second: state[second],
            }
            samples = Samples.of(found | given, self.solver.system.position)
            rows: Fields = {}
            if "vibration" in stages:
                rows["a_inf"] = self.acoustics.a_inf(samples, found)
            if "spectrum" in stages:
                assert frequency is not None
                rows |= self.acoustics.spectra(samples, frequency, with_modes)
            if "transport" in stages:
                rows |= self.transport.compute(samples, found, fields, frequency)
            shape = found["status"].shape
            if "comparison" in stages:
                known = found | given
                own = {name: np.broadcast_to(known[name], shape).ravel() for name in COMPARED}
                rows["model_error"] = self.comparison.error(samples.p, samples.T, own)
            found |= {name: array.reshape(shape + array.shape[1:]) for name, array in rows.items()}
        kept = [*fields, "status", *(("tau", "strength") if with_modes else ())]
        return {name: found[name] for name in kept if name not in state}
