"""Call the acoustic kernels from Python."""

import functools
from collections.abc import Mapping

import numpy as np

from .._compiled import PackArray
from .._equilibrium.system import System
from .._errors import ConvergenceError
from .._species.reactions import Mechanism
from .._species.records import Species
from .._thermo.samples import Samples, SampleWork
from .._variables import Fields, Floats
from .kinetics import Kinetics, tabulate_kinetics
from .modes import ModeOutput, ModeWork, count_modes, relaxation_spectra
from .vibration import Vibration, high_frequency_speed


class Acoustics:
    """Sound in the species of a `System`. Results have one row per sample."""

    def __init__(
        self,
        species: Mapping[str, Species],
        system: System,
        mechanism: Mechanism,
        electronic_follows: bool,
    ) -> None:
        self._species, self._system, self._mechanism = species, system, mechanism
        self._vibration = Vibration.of(list(species.values()), electronic_follows)

    @functools.cached_property
    def kinetics(self) -> Kinetics:
        """Raises if the data cannot give spectra."""
        formulas = self._system.formulas[: len(self._species)]
        return tabulate_kinetics(self._species, self._mechanism, formulas)

    def a_inf(self, samples: Samples) -> Floats:
        count, speeds = len(self._species), np.empty(len(samples.T))
        work, vibrating = SampleWork.allocate(count), PackArray(count)
        high_frequency_speed(self._system.thermo, self._vibration, samples, work, vibrating, speeds)
        return speeds

    def spectra(self, samples: Samples, frequency: Floats, with_modes: bool) -> Fields:
        """`a_phase` and `absorption`, and on request `tau` and `strength`, slowest mode first."""
        kinetics, states = self.kinetics, len(samples.T)
        modes = count_modes(kinetics) if with_modes else 0
        widths = len(frequency), len(frequency), modes, modes
        out = ModeOutput(*(np.empty((states, width)) for width in widths))
        work = ModeWork.allocate(kinetics, len(frequency))
        failed = relaxation_spectra(
            self._system.thermo, self._vibration, kinetics, samples, np.array(frequency), work, out
        )
        if failed < 0 and not np.isfinite(out.a_phase[:, :1]).all():
            failed = np.argmin(np.isfinite(out.a_phase[:, 0]))
        if failed >= 0:
            raise ConvergenceError(
                f"no relaxation modes were found near p = {samples.p[failed]:.9g} Pa, "
                f"T = {samples.T[failed]:.9g} K"
            )
        found: Fields = {"a_phase": out.a_phase, "absorption": out.absorption}
        if with_modes:
            order = np.argsort(-out.tau, axis=1)
            found["tau"] = np.take_along_axis(out.tau, order, axis=1)
            found["strength"] = np.take_along_axis(out.strength, order, axis=1)
        return found
