"""The gas in equilibrium around a nozzle's throat, up to where finite rates take over."""

from typing import NamedTuple

import numpy as np

from .._constants import GAS_CONSTANT
from .._errors import InputError, listing
from .._processes.isentrope import Isentrope
from .._processes.roots import Numbers, find_root
from .._processes.trail import Trail
from .._variables import Floats
from .reactor import Reactor

# The frozen Mach number of the start. At the throat it is under 1, where the slopes are singular.
START_MACH = 1.05


class Station(NamedTuple):
    T: float
    rho: float
    p: float
    u: float
    amounts: Floats  # of all listed species, mol/kg


class Launch:
    """The equilibrium flow through the throat, from which finite rates start.

    A real gas starts as the ideal one of the same total enthalpy and entropy, and mass flow.
    """

    def __init__(self, reactor: Reactor, trail: Trail, reservoir: dict[str, Numbers]) -> None:
        rest = trail.solve(("rho", "h", "s"), **reservoir)
        self._reactor = reactor
        self._own = self._ideal = Isentrope(trail, rest.h, rest.s, np.log(rest.rho))
        self._throat = self._ideal_throat = self._own.throat()
        if reactor.ideal is not trail.engine:
            ideal = reactor.ideal_trail(trail)
            densest = np.log(ideal.solve(("rho",), h=rest.h, s=rest.s).rho)
            self._ideal = Isentrope(ideal, rest.h, rest.s, densest)
            self._ideal_throat = self._ideal.throat()
        self.throat_flux = float(self._throat.flux)
        self.throat_pair = {"rho": np.exp(self._throat.ln_rho), "s": rest.s}
        self.total_h = float(rest.h - (trail.feed or trail.engine.feed).energy_shift[0])

    def start_area_ratio(self, two_temperatures: bool) -> float:
        flow = self._ideal
        reactor = self._reactor

        def lack_of_speed(ln_rho: float) -> tuple[float, float]:
            gas = self._station(flow, ln_rho)
            amounts = gas.amounts[reactor.position]
            if two_temperatures:
                ratio = amounts @ (reactor.model.rigid > 0) / (amounts @ reactor.model.rigid)
            else:
                cp = flow.trail.solve(("cp_frozen",), rho=gas.rho, s=flow.s).cp_frozen
                ratio = GAS_CONSTANT * amounts.sum() / cp
            return START_MACH**2 - gas.u**2 * (1 - ratio) * gas.rho / gas.p, 2.0

        sonic = self._ideal_throat.ln_rho
        root = find_root(lack_of_speed, sonic - 0.1, -np.inf, sonic, 1e-9, slope_is_exact=False)
        gas = self._station(flow, root)
        return float(max(self.throat_flux, self._ideal_throat.flux) / (gas.rho * gas.u))

    def ideal_at(self, area_ratio: float) -> Station:
        flux = self.throat_flux / area_ratio
        throat = self._ideal_throat
        return self._station(
            self._ideal, self._ideal.after(throat.ln_rho, throat.flux / flux, flux)
        )

    def at(self, area_ratio: float) -> Station:
        ln_rho = self._own.after(self._throat.ln_rho, area_ratio, self.throat_flux / area_ratio)
        return self._station(self._own, ln_rho)

    def require_gas(self, start: Station) -> None:
        X = start.amounts / start.amounts.sum()
        names = self._reactor.ideal.names
        gases = self._reactor.species
        if phases := [n for n, x in zip(names, X, strict=True) if x > 1e-9 and n not in gases]:
            raise InputError(
                f"finite rates are for gases alone, but {listing(phases)} is there at the throat; "
                "`nozzle` gives the limits of equilibrium and frozen flow"
            )

    def require_rates(self, start: Station, rho: float, T: float) -> None:
        """Refuse a mechanism that lacks the way toward equilibrium in hot, dense gas."""
        pair = {"rho": max(rho, 0.1 * start.rho), "T": max(T, 0.7 * start.T)}
        Y = np.ravel(self._ideal.trail.solve(("Y",), **pair).Y)
        self._reactor.unreachable(start.amounts, Y / self._reactor.masses)

    def _station(self, flow: Isentrope, ln_rho: Numbers) -> Station:
        gas = flow.trail.solve(("T", "p", "h", "Y"), rho=np.exp(ln_rho), s=flow.s)
        u = np.sqrt(2 * (flow.total_h - gas.h))
        amounts = np.ravel(gas.Y) / self._reactor.masses
        return Station(float(gas.T), float(gas.rho), float(gas.p), float(u), amounts)
