"""The jump conditions of a shock or a detonation, solved for the density ratio rho1/rho2."""

from typing import NamedTuple

from .._errors import ConvergenceError
from .roots import Numbers, Truths, anywhere, find_root, first_of, magnitude, where
from .trail import FlowState, Trail

UPSTREAM_FIELDS = ("p", "T", "rho", "e", "h", "a_eq", "gamma_s")
_FIELDS = ("p", "dp_drho_e", "dp_de_rho")
_TOLERANCE = 1e-13
_WEAKEST = 1e-9  # 1 - rho1/rho2; anything less is a sound wave
_WIDEST_SEAM = 1e-6  # in p; a bracket that closes on a join between two fits misses by less
_DETONATION_FIELDS = ("p", "a_eq", "gamma_s", "dp_de_rho")
_DENSEST = 0.3  # rho1/rho2; a perfect gas's is over 0.5
_LEAST_RISE = 1e-6  # in p, on reacting in a closed vessel


class Detonated(NamedTuple):
    u: Numbers
    ratio: Numbers
    rho: Numbers
    e: Numbers


def chapman_jouguet(behind: Trail, ahead: FlowState) -> Detonated:
    """Find the detonation whose burnt gas leaves at its own sound speed.

    `ahead` has the UPSTREAM_FIELDS.
    """
    gas = behind.solve(_DETONATION_FIELDS, rho=ahead.rho, e=ahead.e)
    if anywhere(inert := gas.p < ahead.p * (1 + _LEAST_RISE)):
        p, rho = first_of(inert, ahead.p, ahead.rho)
        raise behind.frame.refusal(
            inert,
            f"at p = {p:.6g} Pa, rho = {rho:.6g} kg/m3 the mixture cannot detonate: reacting does "
            "not raise its pressure",
        )
    stiffness = gas.gamma_s * gas.p
    # As in a perfect gas; the pressure behind is near twice that of the closed vessel.
    start = 1 / (1 + (1 - ahead.p / gas.p) ** 0.5 / gas.gamma_s)

    def on_hugoniot(ratio: Numbers) -> None:
        half_squeeze = (1 - ratio) / (2 * ahead.rho)

        def surplus(e: Numbers) -> tuple[Numbers, Numbers]:
            nonlocal gas
            gas = behind.solve(_DETONATION_FIELDS, rho=ahead.rho / ratio, e=ahead.e + e * scale)
            return e - (ahead.p + gas.p) * half_squeeze / scale, 1 - gas.dp_de_rho * half_squeeze

        guess = gas.p * (ahead.rho / ratio / gas.rho) ** gas.gamma_s
        find_root(surplus, (ahead.p + guess) * half_squeeze / scale, 0.0, float("inf"), 1e-13)

    def residual(ratio: Numbers) -> tuple[Numbers, Numbers]:
        """(u2^2 - a^2)(1 - ratio)"""
        on_hugoniot(ratio)
        value = ratio * ratio * (gas.p - ahead.p) / ahead.rho - gas.a_eq**2 * (1 - ratio)
        return value, where(gas.gamma_s > 0, (1 + 1 / gas.gamma_s) * gas.a_eq**2, 1.0)

    scale = stiffness / ahead.rho
    ratio = find_root(residual, start, _DENSEST, 1.0, 1e-10, slope_is_exact=False)
    # The sound speed may jump at the root, where a phase appears: that is still the slowest wave.
    imbalance = gas.e - ahead.e - (ahead.p + gas.p) * (1 - ratio) / (2 * ahead.rho)
    if anywhere(
        (magnitude(imbalance) > 1e-5 * scale) | (ratio < _DENSEST + 1e-8) | (ratio > 1 - 1e-8)
    ):
        raise ConvergenceError("no Chapman-Jouguet state was found within the species data")
    return Detonated(((gas.p - ahead.p) / (ahead.rho * (1 - ratio))) ** 0.5, ratio, gas.rho, gas.e)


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
