"""Call the acoustic kernels from Python."""

import functools
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .._compiled import PackArray, allocate_chosen, whole_turn
from .._constants import GAS_CONSTANT
from .._equilibrium.chemistry import Chemistry
from .._errors import ConvergenceError
from .._rates.cold_air import as_it_vibrates
from .._rates.kinetics import Kinetics, tabulate_kinetics
from .._rates.pools import PoolModel
from .._rates.vibration import relaxation_rates
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._thermo.modes import Vibration
from .._thermo.prepared import Job, SampleCalls
from .._thermo.residual import Residual
from .._thermo.samples import Samples, SampleWork, visiting_order
from .._variables import Fields, Floats
from . import traces
from .factor import SLOWEST
from .gaps import Gaps
from .modes import ModeOutput, ModeWork, count_modes, relaxation_modes
from .real import RealWave
from .spectrum import relaxation_spectra
from .vibration import LEAST_CV, high_frequency_speed

# What a real gas's `a_inf` needs from the equilibrium solver, besides the samples.
REAL_INPUTS = ("a_frozen", "gamma_frozen", "cv_frozen", "molar_mass")
MODE_FIELDS = ("tau", "strength", "modes")


class Acoustics:
    """Sound in the species of a `Chemistry`. Results have one row per sample."""

    def __init__(
        self,
        species: Mapping[str, Species],
        chemistry: Chemistry,
        mechanism: Mechanism,
        electronic_follows: bool,
        residual: Residual | None,
    ) -> None:
        self._species = species
        self._chemistry = chemistry
        self._mechanism = mechanism
        self._residual = residual
        vibrating = [as_it_vibrates(name, record, mechanism) for name, record in species.items()]
        self._vibration = Vibration.of(vibrating, electronic_follows)
        self._calls = SampleCalls()

    @functools.cached_property
    def kinetics(self) -> Kinetics:
        return tabulate_kinetics(self._species, self._mechanism)

    @functools.cached_property
    def gaps(self) -> Gaps:
        count = len(self._species)
        formulas = np.eye(count) if self._chemistry.is_held else self._chemistry.formulas[:count]
        return Gaps(self._species, self.kinetics.changes, formulas)

    @functools.cached_property
    def _pools(self) -> PoolModel:
        return PoolModel(self._species, self._mechanism)

    @functools.cached_property
    def _processes(self) -> NDArray[np.str_]:
        """What a mode can be named for."""
        names = [reaction.equation for reaction in self._mechanism.among(self._species).reactions]
        names += [f"{pool.name} vibration".replace(":", " ") for pool in self._pools.pools]
        names += [path.name for path in self._pools.exchanges]
        return np.array(names, str)

    def vibrational_times(self, samples: Samples) -> Fields:
        rates = relaxation_rates(self._chemistry.thermo, self.kinetics.times, samples)
        molecules = [name for name, record in self._species.items() if record.vibration]
        return dict(zip(molecules, 1 / np.maximum(rates.T, SLOWEST), strict=True))

    def a_inf(self, samples: Samples, solved: Fields) -> Floats:
        """The sound speed with chemistry and vibration frozen.

        For a real gas, `solved` holds the REAL_INPUTS.
        """
        done = self._calls.run(high_frequency_speed, self._speed_job, samples)
        ideal_speed, lagging = done.results[0]
        if self._residual is None:
            return ideal_speed
        # a^2 = (dp/drho)_T (1 + (cp - cv)/cv), and only cv loses what lags.
        a, gamma, cv, molar_mass = (solved[name].ravel() for name in REAL_INPUTS)
        following = (
            GAS_CONSTANT
            / molar_mass
            * np.maximum(cv * molar_mass / GAS_CONSTANT - lagging, LEAST_CV)
        )
        return a * np.sqrt((1 + (gamma - 1) * cv / following) / gamma)

    def spectra(
        self, samples: Samples, solved: Fields, frequency: Floats, with_modes: bool
    ) -> Fields:
        """`a_phase` and `absorption`, and on request the MODE_FIELDS, slowest mode first.

        If there are `gaps`, `solved` holds the GAP_INPUTS.
        """
        if self.gaps:
            # Frequency zero shows how near to equilibrium the known rates lead.
            out = self.run(samples, np.append(frequency, 0.0), with_modes)
            relaxed = out.a_phase[:, -1] if self._vibration.electronic_follows else None
            self.gaps.require_negligible(samples, solved, relaxed)
            spectra = {"a_phase": out.a_phase[:, :-1], "absorption": out.absorption[:, :-1]}
        else:
            out = self.run(samples, np.array(frequency), with_modes)
            spectra = {"a_phase": out.a_phase, "absorption": out.absorption}
        if with_modes:
            modes = out.tau, out.strength, self._processes[out.process.astype(int)]
            order = np.argsort(-out.tau, axis=1)
            for name, values in zip(MODE_FIELDS, modes, strict=True):
                spectra[name] = np.take_along_axis(values, order, axis=1)
        return spectra

    def run(self, samples: Samples, frequency: Floats, with_modes: bool) -> ModeOutput:
        entry = relaxation_modes if with_modes else relaxation_spectra
        make_job = functools.partial(self._spectrum_job, with_modes)
        done = self._calls.run(entry, make_job, samples, frequency)
        out = ModeOutput(*done.results)
        failed = max(done.codes, default=-1)
        if failed < 0 and not np.isfinite(out.a_phase[:, :1]).all():
            failed = int(np.argmin(np.isfinite(out.a_phase[:, 0])))
        if failed >= 0:
            raise ConvergenceError(
                f"no relaxation modes were found near p = {samples.p[failed]:.9g} Pa, "
                f"T = {samples.T[failed]:.9g} K"
            )
        return out

    def _speed_job(self, samples: Samples) -> Job:
        count = len(self._species)
        out = np.empty((2, len(samples.T)))
        scratch = SampleWork.allocate(count), allocate_chosen(count), PackArray(count)
        return Job(None, (self._chemistry.thermo, self._vibration, samples, *scratch, out), (out,))

    def _spectrum_job(self, with_modes: bool, samples: Samples, frequency: Floats) -> Job:
        kinetics = self.kinetics
        real = None
        if self._residual is not None:
            real = RealWave.allocate(self._residual, len(self._species), kinetics.independent)
        widths = [len(frequency)] * 2 + [count_modes(kinetics) * with_modes] * 3
        out = ModeOutput(*(np.empty((len(samples.T), width)) for width in widths))
        work = ModeWork.allocate(kinetics, self._pools, len(frequency))
        data = self._chemistry.thermo, self._vibration, kinetics, real
        arguments = *data, samples, frequency, work, out
        if with_modes:
            return Job(whole_turn(len(samples.T)), arguments, out)
        starts, visits = visiting_order(len(samples.T), samples.row_length)
        return Job(whole_turn(visits), (*arguments, starts, traces.INAUDIBLE), out)
