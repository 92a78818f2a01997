"""The slowest detonation: the one whose products leave at their own sound speed."""

from typing import NamedTuple

from .._errors import ConvergenceError
from .roots import Numbers, anywhere, find_root, first_of, magnitude, where
from .trail import FlowState, Trail

_FIELDS = ("p", "a_eq", "gamma_s", "dp_de_rho")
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
    gas = behind.solve(_FIELDS, rho=ahead.rho, e=ahead.e)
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
            gas = behind.solve(_FIELDS, rho=ahead.rho / ratio, e=ahead.e + e * scale)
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
