"""Off the table: continue the gas from the nearest point of the edge, as a perfect gas.

With the energy E counted from 0 K, R = p/(rho T) and cv = E/T keep their values at that point.
Each quantity then goes as powers of rho and T, and s rises by cv ln(T/T0) - R ln(rho/rho0).
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import inline, kernel
from .._variables import Floats
from .axis import Axis, Stencil, is_inside
from .duals import (
    Dual,
    added,
    constant,
    exponential,
    logarithm,
    product,
    quotient,
    scaled,
    variable,
)
from .interpolant import Interpolant
from .outputs import FIRST, MIXTURE, SECOND
from .point import Place, Point, value_at

SCALING = np.dtype(
    [
        ("of_density", "f8"),  # powers
        ("of_temperature", "f8"),
        ("is_energy", "f8"),  # 1 if those scale it from its value at 0 K, and else 0
        ("of_entropy", "f8"),  # it gains that many times the rise in s
        ("of_heat", "f8"),  # and that many times T times the rise
    ]
)


class PerfectGas(NamedTuple):
    scalings: NDArray[Any]  # of SCALING, by quantity
    zero_energy: Floats  # at 0 K, in each plane
    has_entropy: bool  # whether any quantity does; only then are the next four known
    pressure: int
    density: int
    temperature: int
    energy: int
    is_enthalpy: bool  # the energy


class Departure(NamedTuple):
    """How a state differs from that at the edge. The slopes are along the state's own axes."""

    follows: Point  # 1 for each axis along which the edge's point moves with the state, or 0
    zero_energy: Dual
    log_density: Dual
    log_temperature: Dual
    entropy: Dual
    heat: Dual  # T times that
    is_physical: bool


class _Equation(NamedTuple):
    """That which one axis gives: of_density ln(rho/rho0) + of_temperature ln(T/T0) = change."""

    of_density: Dual
    of_temperature: Dual
    change: Dual
    is_physical: bool


@kernel
def depart(table: Interpolant, gas: PerfectGas, edge: Place, x: Point) -> Departure:
    follows = (
        1.0 * is_inside(table.first, x[FIRST]),
        1.0 * is_inside(table.second, x[SECOND]),
        1.0 * is_inside(table.planes.axis, x[MIXTURE]),
    )
    zero = _held(zero_energy_at(table, gas, edge.blend), follows)
    T = R = cv = constant(1.0)
    if gas.has_entropy:
        T = _at_edge(table, edge, follows, gas.temperature)
        p = _at_edge(table, edge, follows, gas.pressure)
        pv = quotient(p, _at_edge(table, edge, follows, gas.density))
        energy = added(_at_edge(table, edge, follows, gas.energy), -1.0, zero)
        R = quotient(pv, T)
        cv = quotient(added(energy, -1.0 * gas.is_enthalpy, pv), T)
    a = _equation(gas, FIRST, x, edge.x, follows, zero, R, cv)
    b = _equation(gas, SECOND, x, edge.x, follows, zero, R, cv)

    determinant = _cross(a.of_density, b.of_temperature, b.of_density, a.of_temperature)
    is_physical = a.is_physical and b.is_physical and determinant[0] != 0.0
    if not is_physical:
        determinant = constant(1.0)
    log_rho = quotient(_cross(a.change, b.of_temperature, b.change, a.of_temperature), determinant)
    log_T = quotient(_cross(a.of_density, b.change, b.of_density, a.change), determinant)
    entropy = _cross(cv, log_T, R, log_rho)
    heat = product(product(T, exponential(log_T)), entropy)
    return Departure(follows, zero, log_rho, log_T, entropy, heat, is_physical)


@kernel
def continued(
    table: Interpolant, gas: PerfectGas, edge: Place, departure: Departure, quantity: int
) -> Dual:
    """A quantity in its own unit, with its slopes along the axes in theirs."""
    scaling = gas.scalings[quantity]
    exponent = scaled(scaling.of_density, departure.log_density)
    growth = exponential(added(exponent, scaling.of_temperature, departure.log_temperature))
    zero = scaled(scaling.is_energy, departure.zero_energy)
    above_zero = added(_at_edge(table, edge, departure.follows, quantity), -1.0, zero)
    value = added(zero, 1.0, product(above_zero, growth))
    if scaling.of_entropy:
        value = added(value, scaling.of_entropy, departure.entropy)
    return added(value, scaling.of_heat, departure.heat) if scaling.of_heat else value


@inline
def zero_energy_at(table: Interpolant, gas: PerfectGas, blend: Stencil) -> Dual:
    value = slope = 0.0
    for plane in range(table.planes.depth):
        value += blend.weights[plane] * gas.zero_energy[blend.start + plane]
        slope += blend.slopes[plane] * gas.zero_energy[blend.start + plane]
    return value, 0.0, 0.0, slope


@inline
def reach(gas: PerfectGas, axis: Axis, index: int, zero_energy: float) -> tuple[float, float]:
    """The ends in u, far beyond the table's own, within which an inverse looks."""
    low = axis.cells[0, 0]
    high = axis.cells[-1, 1]
    if axis.logarithmic:
        return low - 250.0, high + 250.0
    if gas.scalings[index].of_entropy:
        return low - 1e6, high + 1e6
    zero = gas.scalings[index].is_energy * zero_energy
    return min(low, zero + 1e-12 * (low - zero)), high + 1e12 * abs(high - zero)


@inline
def _held(x: Dual, follows: Point) -> Dual:
    return x[0], follows[FIRST] * x[1], follows[SECOND] * x[2], follows[MIXTURE] * x[3]


@kernel
def _at_edge(table: Interpolant, edge: Place, follows: Point, quantity: int) -> Dual:
    return _held(value_at(table, edge, quantity), follows)


@inline
def _cross(a: Dual, b: Dual, c: Dual, d: Dual) -> Dual:
    """a b - c d."""
    return added(product(a, b), -1.0, product(c, d))


@inline
def _equation(
    gas: PerfectGas, axis: int, x: Point, edge: Point, follows: Point, zero: Dual, R: Dual, cv: Dual
) -> _Equation:
    scaling = gas.scalings[axis]
    here = variable(x[axis], axis)
    there = constant(edge[axis])
    zero = scaled(scaling.is_energy, zero)
    if scaling.of_entropy:
        of_density = scaled(-1.0, R)
        of_temperature = cv
    else:
        of_density = constant(scaling.of_density)
        of_temperature = constant(scaling.of_temperature)
    if follows[axis]:
        return _Equation(of_density, of_temperature, constant(0.0), True)
    if not math.isfinite(x[axis]):
        return _Equation(of_density, of_temperature, constant(0.0), False)
    if scaling.of_entropy:
        return _Equation(of_density, of_temperature, added(here, -1.0, there), True)
    here = added(here, -1.0, zero)
    there = added(there, -1.0, zero)
    change = added(logarithm(here), -1.0, logarithm(there))
    return _Equation(of_density, of_temperature, change, here[0] > 0.0 and there[0] > 0.0)
