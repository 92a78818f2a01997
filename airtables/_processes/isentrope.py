"""The states of a steady flow at constant entropy and total enthalpy."""

import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._errors import AirtablesError, UnreachableError
from .._input.limits import T_LOWEST
from .._variables import Floats
from .roots import Numbers, anywhere, find_root, where
from .trail import FlowState, Trail

_FIELDS = ("p", "h", "a_eq", "gamma_s")
_TOLERANCE = 1e-12  # in ln rho
COLDEST = 1.0001 * T_LOWEST  # K; a search that would go on cooling ends here
# The falls in ln rho at which the mass flux is sampled. A gas alone has its throat near 0.5.
_SCAN_STEP = 0.04
_SCAN = _SCAN_STEP * np.arange(1, 31)
_MOST_PEAKS = 3
_WIDEST_MISS = 1e-4  # of the flux; two fits that merely meet differ by less

_Residual = Callable[[Numbers], tuple[Numbers, Numbers]]


class Throat(NamedTuple):
    ln_rho: Numbers
    flux: Numbers


class Isentrope:
    """A steady expansion at constant entropy.

    The unknown is ln rho, which falls from `densest`. `gas` is the last state solved.
    """

    def __init__(self, trail: Trail, total_h: Numbers, s: Numbers, densest: Numbers) -> None:
        self.trail = trail
        self.total_h = total_h
        self.s = s
        self.densest = densest
        self.gas: FlowState

    def frozen_from(self, ln_rho: Numbers) -> "Isentrope":
        held = self.trail.held(rho=np.exp(ln_rho), s=self.s)
        return Isentrope(held, self.total_h, self.s, ln_rho)

    def speed_squared(self, ln_rho: Numbers) -> Numbers:
        self.gas = self.trail.solve(_FIELDS, rho=np.exp(ln_rho), s=self.s)
        return 2 * (self.total_h - self.gas.h)

    def throat(self, start: Numbers | None = None) -> Throat:
        """Where the mass flux is largest."""
        sonic = self._throat_at(self.at_mach(1.0, start))
        if self.trail.engine.solver.phases is None:
            return sonic
        # The sound speed jumps where a phase changes, so the flow may pass Mach 1 more than once.
        best = sonic
        scanned = self._scanned_fluxes()
        for peak in self._peaks_of(scanned):
            ends = peak - _SCAN_STEP, np.minimum(peak + _SCAN_STEP, self.densest)
            is_new = (sonic.ln_rho < ends[0]) | (sonic.ln_rho > ends[1])
            if anywhere(is_new):
                root = find_root(self._mach_residual(1.0), peak, *ends, 1e-10, slope_is_exact=False)
                other = self._throat_at(root)
                is_better = other.flux > best.flux
                best = Throat(*(where(is_better, *pair) for pair in zip(other, best, strict=True)))
        if anywhere(is_missed := scanned.max(axis=0) > best.flux * (1 + _WIDEST_MISS)):
            raise self.trail.frame.refusal(
                is_missed,
                "the flow has no throat: it meets a gap where the data of a condensed phase end, "
                "while that is still present. Change the conditions",
            )
        return best

    def _throat_at(self, ln_rho: Numbers) -> Throat:
        """The throat, if it is the last state solved."""
        return Throat(ln_rho, self.gas.rho * np.maximum(2 * (self.total_h - self.gas.h), 0) ** 0.5)

    def _scanned_fluxes(self) -> Floats:
        """The mass fluxes of a scan along the isentrope, with a zero at each end."""
        fluxes = [0 * self.densest]
        with contextlib.suppress(AirtablesError):  # the gas may end before the scan does
            for fall in _SCAN:
                self.speed_squared(self.densest - fall)
                fluxes.append(self._throat_at(self.densest - fall).flux)
        return np.array([*fluxes, 0 * self.densest])

    def _peaks_of(self, flux: Floats) -> list[Numbers]:
        """ln rho at the highest few peaks of a scan. A case with fewer repeats its highest."""
        is_peak = (flux[1:-1] >= flux[:-2]) & (flux[1:-1] >= flux[2:])
        ranked = np.argsort(-flux[1:-1] * is_peak, axis=0)[:_MOST_PEAKS]
        count = is_peak.sum(axis=0)
        return [
            self.densest - _SCAN[np.where(rank < count, places, ranked[0])]
            for rank, places in enumerate(ranked[: np.max(count, initial=0)])
        ]

    def at_pressure(self, p: Numbers) -> Numbers:
        try:
            return np.log(self.trail.solve(("rho",), p=p, s=self.s).rho)
        except UnreachableError as error:
            least = self._coldest(error).p
        return np.log(self.trail.solve(("rho",), p=np.maximum(p, least), s=self.s).rho)

    def _coldest(self, error: UnreachableError) -> FlowState:
        """The gas where the solver ends. It raises `error` again if cold was not the trouble."""
        if error.is_cold:
            with contextlib.suppress(AirtablesError):
                return self.trail.solve(("p", "rho"), T=COLDEST + 0 * self.s, s=self.s)
        raise error

    def _search(
        self,
        residual: _Residual,
        start: Numbers,
        ends: tuple[Numbers, Numbers],
        tolerance: float,
        is_exact: bool,
    ) -> Numbers:
        """Find the ln rho at which a residual vanishes.

        A trial may be too cold where the root is not. If that is too, it ends at COLDEST.
        """
        low, high = ends
        try:
            return find_root(residual, start, low, high, tolerance, is_exact)
        except UnreachableError as error:
            low = np.minimum(np.maximum(low, np.log(self._coldest(error).rho)), high)
        return find_root(residual, np.maximum(start, low), low, high, tolerance, is_exact)

    def _mach_residual(self, mach: Numbers) -> _Residual:
        def residual(ln_rho: Numbers) -> tuple[Numbers, Numbers]:
            kinetic = self.speed_squared(ln_rho)
            gas = self.gas
            heating = where(gas.gamma_s > 1, gas.gamma_s - 1, 0.0)
            squared = where(kinetic > 0, kinetic, 0.0) / gas.a_eq**2
            slope = (2 + heating * squared) / (3 + squared)
            return np.log((3 + mach * mach) / (3 + squared)), slope

        return residual

    def at_mach(self, mach: Numbers, start: Numbers | None = None) -> Numbers:
        if start is None:
            # As in a gas of atoms, which thins the least, so that the first trial is not too cold.
            start = self.densest - 1.5 * np.log1p(mach * mach / 3)
        return self._search(
            self._mach_residual(mach), start, (-math.inf, self.densest), 1e-10, False
        )

    def before_throat(self, throat: Throat, area_ratio: Numbers) -> Numbers:
        flux = throat.flux / area_ratio
        sonic = throat.ln_rho

        def residual(ln_rho: Numbers) -> tuple[Numbers, Numbers]:
            kinetic = self.speed_squared(ln_rho)
            share = (self.gas.rho / flux) ** 2
            return 1 - share * kinetic, 2 * share * (self.gas.a_eq**2 - kinetic)

        is_throat = area_ratio == 1
        way = (1 - (1 - area_ratio**-2) ** 0.5) * where(is_throat, 1.0, 0.8)
        start = self.densest + (sonic - self.densest) * way
        return find_root(residual, start, sonic, where(is_throat, sonic, self.densest), 1e-14)

    def after(self, known: Numbers, widening: Numbers, flux: Numbers) -> Numbers:
        """Where the mass flux is `flux`, in `widening` times the area of a supersonic state."""

        def residual(ln_rho: Numbers) -> tuple[Numbers, Numbers]:
            kinetic = self.speed_squared(ln_rho)
            return ln_rho + np.log(kinetic**0.5 / flux), 1 - self.gas.a_eq**2 / kinetic

        start = known - np.log(widening) - 0.5 * np.minimum(np.log(widening) ** 0.5, 1.0)
        low = where(widening == 1, known, -math.inf)
        return self._search(residual, start, (low, known), _TOLERANCE, True)
