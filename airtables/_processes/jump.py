"""The jump conditions of a shock, solved for the density ratio rho1/rho2."""

from typing import NamedTuple

from .roots import Numbers, Truths, find_root, magnitude, where
from .trail import FlowState, Trail

UPSTREAM_FIELDS = ("p", "T", "rho", "e", "h", "a_eq", "gamma_s")
_FIELDS = ("p", "dp_drho_e", "dp_de_rho")
_TOLERANCE = 1e-13
_WEAKEST = 1e-9  # 1 - rho1/rho2; anything less is a sound wave
_WIDEST_SEAM = 1e-6  # in p; a bracket that closes on a join between two fits misses by less


class Jump(NamedTuple):
    ratio: Numbers
    rho: Numbers
    e: Numbers
    exists: Truths
    by_speed: Numbers  # d ratio/du


def steady_jump(behind: Trail, ahead: FlowState, u: Numbers, start: Numbers | None = None) -> Jump:
    """The shock into which gas with the UPSTREAM_FIELDS flows at the speed u.

    The residual is the pressure that momentum asks for less the gas's, over 1 - ratio, which
    removes the root of no shock at all. It then rises through zero at the strong shock.
    """
    flux = ahead.rho * u * u
    pv = ahead.p / ahead.rho
    trials: list[Jump] = []

    def residual(ratio: Numbers) -> tuple[Numbers, Numbers]:
        squeeze = 1 - ratio
        gas = behind.solve(
            _FIELDS, rho=ahead.rho / ratio, e=ahead.e + squeeze * (pv + u * u * squeeze / 2)
        )
        lack = ahead.p + flux * squeeze - gas.p
        slope = gas.dp_drho_e * gas.rho / ratio + gas.dp_de_rho * (pv + u * u * squeeze) - flux
        by_speed = (
            u * squeeze * (gas.dp_de_rho * squeeze - 2 * ahead.rho) / where(slope == 0, 1.0, slope)
        )
        is_met = magnitude(lack) < _WIDEST_SEAM * gas.p
        trials[:] = [Jump(ratio, gas.rho, gas.e, is_met, by_speed)]
        slope = slope + lack / squeeze
        lack = where(magnitude(lack) < _TOLERANCE * gas.p, 0.0, lack)
        # A falling residual lies past the strong root, toward a fuel's weak detonation.
        return where((slope > 0) | (lack == 0), lack, gas.p), slope

    weakest = 1 - _WEAKEST
    if start is None:
        start = (ahead.gamma_s - 1 + 2 * (ahead.a_eq / u) ** 2) / (ahead.gamma_s + 1)
        start = where(start > 0.05, start, 0.05)
    find_root(residual, where(start < weakest, start, weakest), 0.0, weakest, 1e-15)
    return trials[0]


def piston_jump(behind: Trail, ahead: FlowState, speed: Numbers) -> Jump:
    """The shock that changes the gas's velocity by `speed`."""
    pv = ahead.p / ahead.rho
    push = ahead.rho * speed * speed
    trials: list[Jump] = []

    def residual(ratio: Numbers) -> tuple[Numbers, Numbers]:
        squeeze = 1 - ratio
        gas = behind.solve(
            _FIELDS, rho=ahead.rho / ratio, e=ahead.e + squeeze * pv + speed * speed / 2
        )
        lack = ahead.p + push / squeeze - gas.p
        trials[:] = [Jump(ratio, gas.rho, gas.e, magnitude(lack) < _WIDEST_SEAM * gas.p, 0.0)]
        slope = push / squeeze**2 + gas.dp_drho_e * gas.rho / ratio + gas.dp_de_rho * pv
        return where(magnitude(lack) < _TOLERANCE * gas.p, 0.0, lack), slope

    half = (
        (ahead.gamma_s + 1) / 4 * speed
    )  # a perfect gas's shock runs at half + sqrt(half^2 + a^2)
    start = 1 - speed / (half + (half * half + ahead.a_eq**2) ** 0.5)
    find_root(residual, where(start > 0.05, start, 0.05), 0.0, 1.0, 1e-15)
    return trials[0]
