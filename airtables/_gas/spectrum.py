"""The spectrum of sound, as users receive it."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat, Setting, in_cases
from .._engine.thermodynamics import Mode
from .._errors import InputError
from .._input.arguments import labelled_values
from .._input.labels import flattened, labelled_like
from .._variables import Floats
from .result import Figures, Result
from .state import State, obtainable, origin_of

_DECIBELS_IN_A_NEPER = 20 / math.log(10)
_COOL = 1000.0  # K; below this, a mixture that could react is usually meant to be unreacted
_LEAST_HEAT = 0.01  # of cp T


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Spectrum(Result):
    """Dispersion and absorption of sound, and the relaxation modes that cause them.

    The complex sound speed obeys a^2 = a_inf^2 - sum(strength / (1 + i omega tau)).

    Attributes
    ----------
    frequency : ndarray
        Hz.
    a_phase : ndarray
        Phase speed, m/s, with frequency as the last axis.
    absorption : ndarray
        Amplitude decay in nepers per wavelength, likewise.
    tau : ndarray
        Relaxation times in s, slowest first along the last axis. Capped at 1e120.
    strength : ndarray
        Each mode's share of a^2, m2/s2.
    state : State
        The undisturbed gas.
    modes : ndarray of str
        For each `tau`, the process that dominates it: "O2 vibration", an exchange, or a reaction.
    """

    frequency: Floats
    a_phase: Floats
    absorption: Floats
    tau: Floats
    strength: Floats
    state: State
    # The default serves callers of the first release, who pass only the above.
    modes: NDArray[np.str_] = None  # type: ignore[assignment]

    @property
    def absorption_total(self) -> Floats:
        """`absorption` with that by rotation, viscosity, conduction and diffusion, in its unit."""
        return self.state.absorption_total

    @property
    def attenuation(self) -> Floats:
        """`absorption_total` by distance, dB/m."""
        per_metre = np.asarray(self.absorption_total) * self.frequency / np.asarray(self.a_phase)
        return labelled_like(self.a_phase, _DECIBELS_IN_A_NEPER * per_metre)

    @property
    def continuum_limit(self) -> Floats:
        """The frequency, Hz, above which the gas is no longer a continuum: omega mu/p = 0.1."""
        return 0.1 * self.state.p / (2 * np.pi * self.state.mu)

    @property
    def bulk_viscosity(self) -> Floats:
        """The low-frequency limit rho sum(strength tau), Pa s.

        It describes waves slower than every mode. In cold gas the slowest chemistry takes
        aeons and dwarfs the rest; see `bulk_viscosity_at`.
        """
        return self.bulk_viscosity_at(0.0)

    def bulk_viscosity_at(self, frequency: float) -> Floats:
        """The bulk viscosity, Pa s, that absorbs like this gas at one frequency, Hz."""
        rho = self.state.rho
        at = labelled_values("frequency", frequency)
        # Each state's place, so that its modes follow it through the broadcast.
        place = labelled_like(rho, np.arange(rho.size).reshape(rho.shape))
        flat, frame = flattened({"the states": place, "frequency": at})
        rows = flat["the states"].astype(int)
        tau, strength = (
            np.reshape(np.asarray(array), (rho.size, array.shape[-1]))[rows]
            for array in (self.tau, self.strength)
        )
        lag = 2 * np.pi * flat["frequency"][:, None] * tau
        return frame.shaped(np.ravel(rho)[rows] * np.sum(strength * tau / (1 + lag**2), axis=-1))

    @property
    def states(self) -> dict[str, State]:
        """The undisturbed gas, as "state"."""
        return {"state": self.state}

    @property
    def figures(self) -> Figures:
        """`continuum_limit`, unless the gas lacks the transport data for it."""
        with contextlib.suppress(InputError):
            return {"continuum_limit": self.continuum_limit}
        return {}

    def _used_fields(self) -> list[str]:
        return obtainable(self.state)

    def _late_caveats(self) -> Iterator[Caveat]:
        yield from self._of_reaction()
        limit = np.min(np.asarray(self.figures.get("continuum_limit", np.inf)), initial=np.inf)
        if (self.frequency > limit).any():
            yield Caveat(
                "no_continuum",
                f"above {limit:.2g} Hz the wave is too short for a continuum; use only the "
                "lower frequencies",
            )

    def _of_reaction(self) -> Iterator[Caveat]:
        """Warn if the mixture reacted, though it is cold.

        Equilibrium burns a cold mixture of fuel and air, which is seldom what was meant.
        """
        origin = origin_of(self.state)
        if not origin or origin.engine.mode is not Mode.REACTING:
            return
        p, T, h, cp = (np.ravel(self.state[name]) for name in ("p", "T", "h", "cp_frozen"))
        with contextlib.suppress(InputError):  # the unreacted mixture may hold no gas
            unreacted = origin.engine.relative(Mode.UNREACTED, origin.engine.ingredients)
            before = unreacted.solve_in_passing({"p": p, "T": T}, ["h"], origin.flat_feed())
            has_reacted = (T < _COOL) & (before["h"] - h > _LEAST_HEAT * cp * T)
            if has_reacted.any():
                yield Caveat(
                    "reacted",
                    f"the mixture burns or decomposes on its way to equilibrium"
                    f"{in_cases(has_reacted)}, and this is the spectrum of its products; for the "
                    "mixture as given, use ",
                    Setting("frozen", True),
                )

    def _summary(self) -> str:
        return (
            f"<Spectrum of shape {self.tau.shape[:-1]}: "
            f"{self.frequency.size} frequencies, {self.tau.shape[-1]} modes>"
        )
