"""The residual Helmholtz energy of neutral particles: A/(N R T) as a function of B c and C c^2.

Within its range it is B c + C c^2/2 + C^1.5 c^3/6. Beyond, where results are flagged, the first
term is continued with two smooth derivatives, so that p keeps rising with the density.
"""

from typing import Any, NamedTuple

from .._compiled import Pack, any_lane, inline, kernel, log, maximum, minimum, splat, sqrt, where

# B* and G* = C*^(1/3) of the exp-6 potential with exponent 13, by power of y = (kT/eps)^(-1/4).
# They were integrated and fitted for this project: B* for kT/eps from 0.9 to 400, G* from 1.2.
_SECOND = (0.18963, 4.54518, -9.38173, 4.45011, 0.0, -0.744367, 0.0, -0.855432)
_THIRD = (1.39306, -2.56599, 12.8404, -33.6649, 36.1092, -13.4278)
# alpha/sqrt(b), by the same powers. With it B_ij follows the potential of depth sqrt(eps_i eps_j)
# and diameter (r_i + r_j)/2; the first term is van der Waals's a/RT.
_ATTRACTION = (0.0, 1.26, 0.0, 0.1)
_DIPOLE_MATCH = 0.7  # the kT/eps at which delta^2 is just what the dipole takes off B
_COLDEST_Y, _Y_ROOM = 0.955, 0.07  # G* levels off at its peak, where the fit would turn negative

_DEEPEST = 0.3  # of -B c; past it p goes on in a straight line, not into a loop
DENSEST_PACKING = 0.45  # of c sqrt(C); past it the density in B c levels off
_PACKING_ROOM = 0.12


class Curve(NamedTuple):
    """A function with its first and second derivatives."""

    value: Pack
    slope: Pack
    curvature: Pack


class Surface(NamedTuple):
    """A/(N R T), and its derivatives in x = B c and in L = ln(c sqrt(C))."""

    value: Pack
    x: Pack
    L: Pack
    xx: Pack
    xL: Pack
    LL: Pack


@kernel
def reduced_coefficients(y: Pack) -> tuple[Curve, Curve]:
    """B* and G*, with their derivatives in ln T."""
    second = _in_ln_T(_polynomial(_SECOND, y), y)
    if not any_lane(y > _COLDEST_Y):
        return second, _in_ln_T(_polynomial(_THIRD, y), y)
    held = level_off(y, _COLDEST_Y, _Y_ROOM)
    G = _polynomial(_THIRD, held.value)
    curvature = G.curvature * held.slope * held.slope + G.slope * held.curvature
    return second, _in_ln_T(Curve(G.value, G.slope * held.slope, curvature), y)


@inline
def attraction(y: Pack) -> Curve:
    """alpha/sqrt(b), with its derivatives in ln T."""
    return _in_ln_T(_polynomial(_ATTRACTION, y), y)


def second_coefficient(coldness: Any) -> Any:
    """B* at eps/kT, for numbers or arrays."""
    return sum(
        coefficient * coldness ** ((power + 1) / 4) for power, coefficient in enumerate(_SECOND)
    )


def dipole_strength(depth: float, nonpolar_depth: float) -> float:
    """delta T^(3/4)/sqrt(b). That power of T follows the measured B of water with air."""
    T = _DIPOLE_MATCH * depth
    excess = second_coefficient(nonpolar_depth / T) - second_coefficient(depth / T)
    return float(max(excess, 0.0) ** 0.5 * T**0.75)


@kernel
def virial_energy(x: Pack, packing: Pack) -> Surface:
    """The neutrals' term of equation (R1).

    `packing` is c sqrt(C).
    """
    held = level_off(packing, DENSEST_PACKING, _PACKING_ROOM)
    share = held.value / packing
    share_L = held.slope - share
    share_LL = packing * held.curvature - share_L
    square = packing * packing
    cube = packing * packing * packing
    crowd = Curve(0.5 * square + cube * (1 / 6), square + 0.5 * cube, 2.0 * square + 1.5 * cube)
    pairs = _pairs(x * share)
    shift = x * share_L
    return Surface(
        value=pairs.value + crowd.value,
        x=pairs.slope * share,
        L=pairs.slope * shift + crowd.slope,
        xx=pairs.curvature * share * share,
        xL=pairs.curvature * share * shift + pairs.slope * share_L,
        LL=pairs.curvature * shift * shift + pairs.slope * x * share_LL + crowd.curvature,
    )


@inline
def _pairs(x: Pack) -> Curve:
    """x itself, or -x0 (2 ln u + 1/u) where u = -x/x0 passes 1."""
    beyond = x < -_DEEPEST
    if not any_lane(beyond):
        return Curve(x, splat(1.0), splat(0.0))
    inverse = -_DEEPEST / minimum(x, -_DEEPEST)
    value = where(beyond, _DEEPEST * (2.0 * log(inverse) - inverse), x)
    curvature = 2.0 / _DEEPEST * (1.0 - inverse) * inverse * inverse
    return Curve(value, (2.0 - inverse) * inverse, curvature)


@inline
def level_off(z: Pack, start: Pack, room: Pack) -> Curve:
    """z up to `start`, then tending to `start` + `room`."""
    excess = maximum(z - start, 0.0) * (1.0 / room)
    damping = 1.0 / sqrt(1.0 + excess * excess)
    slope = damping * damping * damping
    curvature = -3.0 / room * excess * slope * damping * damping
    return Curve(minimum(z, start) + room * excess * damping, slope, curvature)


@inline
def _polynomial(coefficients: tuple[float, ...], y: Pack) -> Curve:
    """The sum of coefficients[k] y^(k + 1), by Horner's rule."""
    value = splat(coefficients[len(coefficients) - 1])
    slope = splat(0.0)
    half_curvature = splat(0.0)
    for power in range(len(coefficients) - 1, -1, -1):
        half_curvature = half_curvature * y + slope
        slope = slope * y + value
        value = value * y + (coefficients[power - 1] if power else 0.0)
    return Curve(value, slope, 2.0 * half_curvature)


@inline
def _in_ln_T(curve: Curve, y: Pack) -> Curve:
    slope = curve.slope * y
    return Curve(curve.value, -0.25 * slope, 0.0625 * (slope + curve.curvature * y * y))
