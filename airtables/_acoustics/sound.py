"""Call the acoustic kernels from Python."""

import functools
from collections.abc import Mapping

import numpy as np

from .._compiled import PackArray
from .._constants import GAS_CONSTANT
from .._equilibrium.system import System
from .._errors import ConvergenceError, InputError
from .._species.reactions import Mechanism
from .._species.records import Species
from .._thermo.residual import Residual
from .._thermo.samples import Samples, SampleWork
from .._variables import Fields, Floats
from .kinetics import Kinetics, tabulate_kinetics
from .modes import ModeOutput, ModeWork, count_modes, relaxation_spectra
from .vibration import Vibration, high_frequency_speed

# What a real gas's `a_inf` needs from the equilibrium solver, besides the samples.
REAL_INPUTS = ("a_frozen", "gamma_frozen", "cv_frozen", "molar_mass")


class Acoustics:
    """Sound in the species of a `System`. Results have one row per sample."""

    def __init__(
        self,
        species: Mapping[str, Species],
        system: System,
        mechanism: Mechanism,
        electronic_follows: bool,
        residual: Residual | None,
    ) -> None:
        self._species, self._system, self._mechanism = species, system, mechanism
        self._residual = residual
        self._vibration = Vibration.of(list(species.values()), electronic_follows)

    @functools.cached_property
    def kinetics(self) -> Kinetics:
        """Raises if the data cannot give spectra."""
        if self._residual is not None:
            raise InputError('spectra are not available for a real gas; use eos="ideal"')
        formulas = self._system.formulas[: len(self._species)]
        return tabulate_kinetics(self._species, self._mechanism, formulas)

    def a_inf(self, samples: Samples, solved: Fields) -> Floats:
        """For a real gas, `solved` holds the REAL_INPUTS."""
        count, out = len(self._species), np.empty((2, len(samples.T)))
        work, vibrating = SampleWork.allocate(count), PackArray(count)
        high_frequency_speed(self._system.thermo, self._vibration, samples, work, vibrating, out)
        ideal_speed, lagging = out
        if self._residual is None:
            return ideal_speed
        # a^2 = (dp/drho)_T (1 + (cp - cv)/cv), and only cv loses what lags.
        a, gamma, cv, molar_mass = (solved[name].ravel() for name in REAL_INPUTS)
        following = np.maximum(cv - GAS_CONSTANT * lagging / molar_mass, 0.02 * cv)
        return a * np.sqrt((1 + (gamma - 1) * cv / following) / gamma)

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
