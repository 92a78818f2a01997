"""The look-up as a pure function of arrays from any namespace, such as JAX's.

It follows point.py and continuation.py, without a branch on any value. What a choice discards is
first made harmless, since a NaN there would still reach the gradient.
"""

import functools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, listing, shorten
from .._variables import OUTSIDE_TABLE, variable_named
from .axis import is_inside
from .evaluator import CLIP, EXTRAPOLATE
from .outputs import AXES, FIRST, MIXTURE, SECOND
from .plan import Plan
from .planes import IS_USED, NODE, SCALE
from .tangents import Array, Tangent, Words, slope_of, value_of

# By the bits of a float: what an exponent is held below, and a logarithm's argument above.
_LARGEST_EXPONENT = {64: 690.0, 32: 80.0}
_LARGEST_GROWTH = {64: 600.0, 32: 50.0}
_LEAST_POSITIVE = {64: 1e-300, 32: 1e-30}


class _Stencil(NamedTuple):
    cell: Array
    start: Array
    weights: list[Array]


class _Departure(NamedTuple):
    zero_energy: Array
    log_density: Array
    log_temperature: Array
    entropy: Array
    heat: Array
    is_physical: Array


class PureLookup:
    """A look-up as a pure function, in any namespace of the Array API.

    Call it with the values on the table's axes. It returns an array for each field.
    """

    def __init__(
        self, plan: Plan, arguments: Sequence[str], xp: Any, dtype: object, device: object
    ) -> None:
        if not all(hasattr(xp, name) for name in ("asarray", "where", "searchsorted")):
            raise InputError(f"xp: expected a module such as numpy or jax.numpy, not {shorten(xp)}")
        self.rows = plan.rows
        self.arguments = arguments
        self.lookup = plan.lookup.record
        self.xp = xp
        self.words = Words(xp)
        table = self.lookup.table
        self._placing = {} if device is None else {"device": device}
        self.dtype = xp.asarray(np.zeros(1)).dtype if dtype is None else dtype
        if self.dtype not in (xp.float32, xp.float64):
            raise InputError(f"dtype: expected the float32 or float64 of xp, not {shorten(dtype)}")
        self.axes = table.first, table.second, table.planes.axis
        self.values, self.zero_energy = map(
            self._floats, (table.values, self.lookup.gas.zero_energy)
        )
        self.bits = int(xp.finfo(self.values.dtype).bits)
        self.lefts = [self._floats(axis.cells[:, 0]) for axis in self.axes]
        self.per_widths = [self._floats(axis.cells[:, 2]) for axis in self.axes]
        self.bases = [self._floats(axis.by_power) for axis in self.axes]
        self.lagrange = self._floats(table.planes.lagrange)
        self.starts = xp.asarray(table.planes.starts.copy(), **self._placing)
        self.status = xp.asarray(table.status.flatten(), **self._placing)

    def _floats(self, values: NDArray[np.float64]) -> Array:
        return self.xp.asarray(values.flatten(), dtype=self.dtype, **self._placing)

    def __call__(self, *given: Array) -> tuple[Array, ...]:
        if len(given) != len(self.arguments):
            raise InputError(
                f"give {listing(self.arguments)}, in this order; got {len(given)} values"
            )
        xp = self.xp
        outputs = self.lookup.outputs
        dtypes = [getattr(given_array, "dtype", None) for given_array in given]
        is_single = any(dtype == xp.float32 for dtype in dtypes if dtype is not None)
        is_double = any(dtype == xp.float64 for dtype in dtypes if dtype is not None)
        result_type = xp.float32 if is_single and not is_double else self.values.dtype
        x = self._broadcast(given)
        states = {part: _State(self, x, part) for part in {0, *outputs.parts.tolist()}}
        by_row = {
            row: states[part].output(quantity)
            for row, quantity, part in zip(*(array.tolist() for array in outputs[:3]), strict=True)
        }
        results = []
        for name, rows in self.rows.items():
            if name == "status":
                results.append(states[0].status())
                continue
            columns = [by_row[row] for row in rows]
            if name in ("X", "Y"):
                total = _total(columns)
                columns = [column / total for column in columns]
            columns = [xp.where(states[0].has_value, column, math.nan) for column in columns]
            whole = xp.stack(columns, axis=-1) if variable_named(name).dimension else columns[0]
            results.append(self.words.cast(whole, result_type))
        return tuple(results)

    def _broadcast(self, given: Sequence[Array]) -> list[Array]:
        xp = self.xp
        dtype = self.values.dtype
        arrays = [
            self.words.cast(values, dtype)
            if hasattr(values, "dtype") and not isinstance(values, (np.ndarray, np.generic))
            else xp.asarray(values, dtype=dtype, **self._placing)
            for values in given
        ]
        shape = np.broadcast_shapes(*(tuple(values.shape) for values in arrays))
        return [xp.broadcast_to(values, shape) for values in arrays]


class _State:
    """The queries of one call. For a `part` other than 0, they carry the slope along its axis."""

    def __init__(self, pure: PureLookup, given: list[Array], part: int) -> None:
        self.pure = pure
        self.table = pure.lookup.table
        self.gas = pure.lookup.gas
        self.words = pure.words
        self.part = part
        xp = pure.xp
        pairs = list(zip(pure.axes, given, strict=False))
        self.inside = [is_inside(axis, x) for axis, x in pairs]
        self.is_inside = functools.reduce(operator.and_, self.inside)
        is_number = functools.reduce(operator.and_, (~xp.isnan(x) for x in given))
        if pure.lookup.outside == CLIP:  # the slopes are then those at the edge
            given = [self.words.clip(x, axis.low, axis.high) for axis, x in pairs]
        self.given = [
            Tangent(x, xp.full_like(x, 1.0 * (part == 1 + index))) if part else x
            for index, x in enumerate(given)
        ]
        self.edge = [
            self.words.clip(x, axis.low, axis.high)
            for axis, x in zip(pure.axes, self.given, strict=False)
        ]
        self.across, self.along = self._stencil(FIRST), self._stencil(SECOND)
        self.blend = self._blend() if len(given) > MIXTURE else _Stencil(0, 0, [1.0])
        self.at_edge = functools.cache(self._at_edge)
        self.departure = self._depart() if pure.lookup.outside == EXTRAPOLATE else None
        self.has_value = is_number if pure.lookup.outside == CLIP else self.is_inside
        if self.departure:
            self.has_value = is_number & self.departure.is_physical

    def output(self, quantity: int) -> Array:
        value = (
            self._continued(quantity, self.departure) if self.departure else self.at_edge(quantity)
        )
        return slope_of(value) if self.part else value

    def status(self) -> Array:
        _, rows, nodes = self.table.status.shape
        cell = (self.blend.cell * rows + self.across.cell) * nodes + self.along.cell
        xp = self.pure.xp
        flags = self.pure.status[cell]
        flags = xp.where(self.is_inside, flags, flags | OUTSIDE_TABLE)
        return xp.where(self.has_value, flags, OUTSIDE_TABLE)

    def _cell(self, index: int, u: Array) -> tuple[Array, Array]:
        """The cell of a point along one axis, and how far across it the point lies."""
        pure = self.pure
        axis = self.pure.axes[index]
        if axis.uniform:
            position = (u - axis.guess_from) * axis.guess_scale
            whole = self.words.clip(pure.xp.floor(value_of(position)), 0.0, len(axis.cells) - 1.0)
            return self.words.cast(whole, pure.starts.dtype), position - whole
        cell = pure.xp.searchsorted(pure.lefts[index], value_of(u), side="right") - 1
        cell = self.words.where(cell > 0, cell, 0)
        return cell, (u - pure.lefts[index][cell]) * pure.per_widths[index][cell]

    def _stencil(self, index: int) -> _Stencil:
        axis = self.pure.axes[index]
        x = self.edge[index]
        basis = self.pure.bases[index]
        cell, t = self._cell(index, self.words.log(x - axis.origin) if axis.logarithmic else x)
        if not self.table.cubic:
            return _Stencil(cell, cell, [t * -1.0 + 1.0, t])
        weights = []
        for k in range(4):
            c = [basis[16 * cell + (4 * power + k)] for power in range(4)]
            weights.append(t * (t * (t * c[3] + c[2]) + c[1]) + c[0])
        return _Stencil(cell, self.words.clip(cell - 1, 0, max(len(axis.cells) - 3, 0)), weights)

    def _blend(self) -> _Stencil:
        x = self.edge[MIXTURE]
        lagrange = self.pure.lagrange
        cell = self._cell(MIXTURE, x)[0]

        def entry(row: int, plane: int) -> Array:
            return lagrange[12 * cell + (4 * row + plane)]

        gaps = [x * entry(IS_USED, plane) - entry(NODE, plane) for plane in range(4)]
        weights = [
            functools.reduce(operator.mul, gaps[:plane] + gaps[plane + 1 :]) * entry(SCALE, plane)
            for plane in range(self.table.planes.depth)
        ]
        return _Stencil(cell, self.pure.starts[cell], weights)

    def _at_edge(self, quantity: int) -> Array:
        if quantity < AXES:
            return self.edge[quantity]
        table = self.table
        column = self.table.columns[quantity - AXES]
        step = len(table.columns)
        shares = []
        corner = self.across.start * table.row_length + self.along.start * step + (quantity - AXES)
        for plane, weight in enumerate(self.blend.weights):
            first = corner + (self.blend.start + plane) * table.plane_length
            share = _total(
                across
                * _total(
                    along * self.pure.values[first + (i * table.row_length + j * step)]
                    for j, along in enumerate(self.along.weights)
                )
                for i, across in enumerate(self.across.weights)
            )
            shares.append(
                (self._undone(column, share) if column["blends_values"] else share) * weight
            )
        value = (
            self._undone(column, _total(shares)) if column["blends_logarithms"] else _total(shares)
        )
        if math.isinf(column["most"]):
            return value
        return self.words.clip(value, float(column["least"]), float(column["most"]))

    def _undone(self, column: np.void, logarithm: Array) -> Array:
        largest = _LARGEST_EXPONENT[self.pure.bits]
        is_zero = float(column["zero_below"])
        value = self.words.exp(self.words.where(value_of(logarithm) < largest, logarithm, largest))
        return self.words.where(value_of(logarithm) > is_zero, value, 0.0) + float(column["origin"])

    def _depart(self) -> _Departure:
        gas = self.gas
        ones = self.edge[FIRST] * 0.0 + 1.0
        zero = ones * float(gas.zero_energy[0])
        if len(self.edge) > MIXTURE:
            planes = enumerate(self.blend.weights)
            zero = _total(
                weight * self.pure.zero_energy[self.blend.start + k] for k, weight in planes
            )
        T = R = cv = ones
        if gas.has_entropy:
            T = self.at_edge(gas.temperature)
            pv = self.at_edge(gas.pressure) / self.at_edge(gas.density)
            R = pv / T
            cv = (self.at_edge(gas.energy) - zero - pv * float(gas.is_enthalpy)) / T
        rows = []
        is_physical = True
        for index in FIRST, SECOND:
            scaling = gas.scalings[index]
            change, is_possible = self._change(index, zero * float(scaling["is_energy"]))
            powers = ones * float(scaling["of_density"]), ones * float(scaling["of_temperature"])
            rows.append((*((R * -1.0, cv) if scaling["of_entropy"] else powers), change))
            is_physical = is_possible & is_physical
        (a, b, first), (c, d, second) = rows
        determinant = a * d - b * c
        log_rho = (first * d - second * b) / determinant
        log_T = (a * second - c * first) / determinant
        entropy = cv * log_T - R * log_rho
        return _Departure(
            zero, log_rho, log_T, entropy, T * self._growth(log_T) * entropy, is_physical
        )

    def _change(self, index: int, zero: Array) -> tuple[Array, Array]:
        """From the edge along one axis: in s, or in the logarithm of what is above `zero`."""
        words = self.words
        x = self.given[index]
        edge = self.edge[index]
        is_beyond = ~self.inside[index] & self.pure.xp.isfinite(value_of(x))
        if self.gas.scalings[index]["of_entropy"]:
            return words.where(is_beyond, x, edge) - edge, is_beyond | self.inside[index]
        is_beyond = is_beyond & (value_of(x - zero) > 0) & (value_of(edge - zero) > 0)
        least = _LEAST_POSITIVE[self.pure.bits]
        here, there = (
            words.log(words.clip(words.where(is_beyond, energy - zero, 1.0), least, math.inf))
            for energy in (x, edge)
        )
        return here - there, is_beyond | self.inside[index]

    def _growth(self, exponent: Array) -> Array:
        largest = _LARGEST_GROWTH[self.pure.bits]
        return self.words.exp(self.words.clip(exponent, -largest, largest))

    def _continued(self, quantity: int, departure: _Departure) -> Array:
        if quantity < MIXTURE:
            return self.given[quantity]
        density, temperature, is_energy, of_entropy, of_heat = self.gas.scalings[quantity].tolist()
        value = self.at_edge(quantity)
        zero = departure.zero_energy * is_energy
        if density or temperature:
            exponent = departure.log_density * density + departure.log_temperature * temperature
            value = (value - zero) * self._growth(exponent) + zero
        value = value + departure.entropy * of_entropy if of_entropy else value
        return value + departure.heat * of_heat if of_heat else value


def _total(terms: Iterable[Array]) -> Array:
    return functools.reduce(operator.add, terms)
