"""The end of a combustor of constant area, where the burnt gas already moves.

From the injector, where it is at rest, it keeps p + rho u^2 and h + u^2/2.
"""

import math
from collections.abc import Callable

import numpy as np

from .isentrope import Isentrope
from .roots import Numbers, anywhere, find_root, first_of, magnitude, where
from .trail import FlowState, Trail

_FIELDS = ("p", "s", "a_eq", "dp_drho_e", "dp_de_rho")
_TOLERANCE = 1e-10  # in ln u and ln rho
_WIDEST_MISS = 1e-4  # of the fluxes; two fits that merely meet differ by less


class Combustor:
    """Finds the end of a rocket's combustor of finite area.

    `injector` has p, rho, h and a_eq. `gas` and `u` are the last end that was tried.
    """

    def __init__(self, trail: Trail, injector: FlowState, freezes: bool) -> None:
        self._trail = trail
        self._injector = injector
        self._freezes = freezes
        self.gas = injector
        self.u: Numbers = 0.0

    def meet_contraction(self, ratio: Numbers) -> None:
        if anywhere(ratio < 1):
            (given,) = first_of(ratio < 1, ratio)
            message = f"contraction_ratio must be at least 1; got {given:.6g}"
            raise self._trail.frame.refusal(ratio < 1, message)
        sonic: Numbers | None = None
        flux: Numbers = 0.0

        def residual(ln_u: Numbers) -> tuple[Numbers, Numbers]:
            nonlocal sonic, flux
            self._move_at(np.exp(ln_u))
            throat = self.isentrope().throat(sonic)
            sonic = throat.ln_rho
            flux = throat.flux / ratio
            return self._excess_over(flux)

        mach = 0.6 / ratio / (1 - 0.3 / ratio**4)  # near that of a perfect gas
        self._search(residual, mach * self._injector.a_eq)
        self._require_balance(flux)

    def meet_flux(self, flux: Numbers) -> None:
        def residual(ln_u: Numbers) -> tuple[Numbers, Numbers]:
            self._move_at(np.exp(ln_u))
            return self._excess_over(flux)

        self._search(residual, np.minimum(flux / self._injector.rho, 0.5 * self._injector.a_eq))
        reached = self.gas.rho * self.u
        if anywhere(is_choked := reached < flux * (1 - 1e-6)):
            asked, most = first_of(is_choked, flux, reached)
            raise self._trail.frame.refusal(
                is_choked,
                f"mass_flux: the combustor chokes at {most:.6g} kg/(m2 s), so it cannot pass "
                f"{asked:.6g}; raise the pressure",
            )
        self._require_balance(flux)

    def _require_balance(self, flux: Numbers) -> None:
        """Check that the end conserves mass and momentum.

        A search can end on a jump in the state, where a phase appears, and not on a root.
        """
        gas = self.gas
        u = self.u
        of_mass = magnitude(gas.rho * u / flux - 1)
        of_momentum = magnitude((gas.p + gas.rho * u * u) / self._injector.p - 1)
        if anywhere(is_missed := (of_mass > _WIDEST_MISS) | (of_momentum > _WIDEST_MISS)):
            raise self._trail.frame.refusal(
                is_missed,
                "no steady flow was found in a combustor of this area, where the gas comes close "
                "to choking as a phase changes; widen the combustor",
            )

    def isentrope(self) -> Isentrope:
        """The flow from the end on."""
        ln_rho = np.log(self.gas.rho)
        flow = Isentrope(self._trail, self._injector.h, self.gas.s, ln_rho)
        return flow.frozen_from(ln_rho) if self._freezes else flow

    def _search(self, residual: Callable[[Numbers], tuple[Numbers, Numbers]], u: Numbers) -> None:
        fastest = np.log(1.2 * self._injector.a_eq)
        find_root(residual, np.log(u), np.log(u) - 1, fastest, _TOLERANCE, slope_is_exact=False)

    def _excess_over(self, flux: Numbers) -> tuple[Numbers, Numbers]:
        """The residual of the mass flux, with its slope.

        The mass flux peaks at Mach 1, so anything faster counts as too much.
        """
        slope = 1 - (self.u / self.gas.a_eq) ** 2
        return where(slope > 0, np.log(self.gas.rho * self.u / flux), 1.0), slope

    def _move_at(self, u: Numbers) -> None:
        p = self._injector.p
        h = self._injector.h

        def residual(ln_rho: Numbers) -> tuple[Numbers, Numbers]:
            rho = np.exp(ln_rho)
            gas = self.gas = self._trail.solve(_FIELDS, rho=rho, e=h + u * u / 2 - p / rho)
            slope = rho * (gas.dp_drho_e + u * u) + gas.dp_de_rho * p / rho
            return gas.p + rho * u * u - p, slope

        start = p / (self.gas.p / self.gas.rho + u * u)
        find_root(residual, np.log(start), -math.inf, math.inf, _TOLERANCE / 100)
        self.u = u
