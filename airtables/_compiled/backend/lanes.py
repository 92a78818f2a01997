"""Move numbers between ordinary arrays and packs."""

from collections.abc import Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.extending import intrinsic
from numpy.typing import NDArray

from ..language import LANES, Pack, PackArray, inline, kernel
from .packs import DOUBLES, Lowering, get_lane, pack_type, set_lane, shuffle


def _address(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    """Point into a contiguous array, the first argument, at the flat index that is the second."""
    array_type = signature.args[0]
    if array_type.layout != "C":
        raise TypeError("packs move only through contiguous arrays")
    return builder.gep(
        context.make_array(array_type)(context, builder, values[0]).data, [values[1]]
    )


@intrinsic
def _load_whole(_context: TypingContext, array: types.Type, _first: types.Type) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        address = _address(context, builder, signature, values)
        return builder.load(builder.bitcast(address, DOUBLES.as_pointer()), align=8)

    return pack_type(array, types.int64), lower


@intrinsic
def _store_whole(
    _context: TypingContext, array: types.Type, _first: types.Type, pack: types.Type
) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        address = _address(context, builder, signature, values)
        builder.store(values[2], builder.bitcast(address, DOUBLES.as_pointer()), align=8)
        return context.get_dummy_value()

    return types.none(array, types.int64, pack), lower


@intrinsic
def prefetch(_context: TypingContext, array: types.Type, _index: types.Type) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
        read, all_levels, data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, read, all_levels, data])
        return context.get_dummy_value()

    return types.none(array, types.int64), lower


@inline
def load_lanes(values: NDArray[np.float64], first: int, staging: PackArray) -> Pack:
    if first + LANES <= len(values):
        return _load_whole(values, first)
    for lane in range(LANES):
        set_lane(staging, 0, lane, values[min(first + lane, len(values) - 1)])
    return staging[0]


@inline
def store_lanes(values: NDArray[np.float64], first: int, pack: Pack, staging: PackArray) -> None:
    if first + LANES <= len(values):
        _store_whole(values, first, pack)
    else:
        staging[0] = pack
        for lane in range(len(values) - first):
            values[first + lane] = get_lane(staging, 0, lane)


@intrinsic
def _store_one(
    _context: TypingContext, array: types.Type, _index: types.Type, _value: types.Type
) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        builder.store(values[2], _address(context, builder, signature, values))
        return context.get_dummy_value()

    return types.none(array, types.int64, types.float64), lower


@intrinsic
def _store_four(
    _context: TypingContext,
    array: types.Type,
    _start: types.Type,
    _stride: types.Type,
    packs: types.Type,
) -> Lowering:
    """Lane i of four packs goes to the four places from start + i * stride on."""

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        start = _address(context, builder, signature, values)
        a, b, c, d = cgutils.unpack_tuple(builder, values[3])
        for group in range(0, LANES, 4):
            for lane in group, group + 1:
                picks = [lane, lane + LANES, lane + 2, lane + 2 + LANES]
                first = shuffle(builder, a, b, picks)
                second = shuffle(builder, c, d, picks)
                for row, halves in (lane, [0, 1, 4, 5]), (lane + 2, [2, 3, 6, 7]):
                    quad = shuffle(builder, first, second, halves)
                    place = builder.gep(start, [builder.mul(values[2], values[2].type(row))])
                    builder.store(quad, builder.bitcast(place, quad.type.as_pointer()), align=8)
        return context.get_dummy_value()

    return types.none(array, types.int64, types.int64, packs), lower


@kernel
def store_transposed(
    values: NDArray[np.float64],
    start: int,
    stride: int,
    lanes: int,
    packs: PackArray,
    first: int,
    count: int,
) -> None:
    whole = count - count % 4 if lanes == LANES else 0
    for k in range(first, first + whole, 4):
        four = packs[k], packs[k + 1], packs[k + 2], packs[k + 3]
        _store_four(values, start + k - first, stride, four)
    if whole < count:
        for lane in range(lanes):
            for k in range(whole, count):
                _store_one(values, start + lane * stride + k, get_lane(packs, first + k, lane))


@inline
def load_rows(
    values: NDArray[np.float64], first: int, columns: NDArray[np.uint64], packs: PackArray
) -> None:
    for lane in range(LANES):
        row = np.uint64(min(first + lane, len(values) - 1))
        for j in range(len(columns)):
            set_lane(packs, j, lane, values[row, columns[j]])


@inline
def store_rows(values: NDArray[np.float64], first: int, packs: PackArray) -> None:
    rows, width = values.shape
    store_transposed(values, first * width, width, min(LANES, rows - first), packs, 0, width)


@inline
def gather_row(matrix: PackArray, rows: Pack, columns: int, out: PackArray) -> None:
    out[columns] = rows
    for lane in range(LANES):
        row = int(get_lane(out, columns, lane))
        for column in range(columns):
            set_lane(out, column, lane, get_lane(matrix, (row, column), lane))


@inline
def gather_column(matrix: PackArray, columns: Pack, rows: int, out: PackArray) -> None:
    out[rows] = columns
    for lane in range(LANES):
        column = int(get_lane(out, rows, lane))
        for row in range(rows):
            set_lane(out, row, lane, get_lane(matrix, (row, column), lane))


@intrinsic
def store_all(_context: TypingContext, array: types.Type, packs: types.Type) -> Lowering:
    """Store a tuple of packs, unrolled.

    A loop over the tuple would compile to a switch.
    """

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        data = builder.extract_value(values[0], 0)
        for index in range(len(packs)):
            place = builder.gep(data, [context.get_constant(types.int64, index)])
            builder.store(builder.extract_value(values[1], index), place)
        return context.get_dummy_value()

    return types.none(array, packs), lower


@intrinsic
def _load_four(
    _context: TypingContext,
    array: types.Type,
    _start: types.Type,
    _stride: types.Type,
    _rows: types.Type,
) -> Lowering:
    """The reverse of `_store_four`, with lane i from start + rows[i] * stride on."""

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        start = _address(context, builder, signature, values)
        quad = ir.VectorType(ir.DoubleType(), 4)
        rows = builder.fptosi(values[3], ir.VectorType(cgutils.int32_t, LANES))
        parts = []
        for lane in range(LANES):
            row = builder.sext(builder.extract_element(rows, cgutils.int32_t(lane)), values[2].type)
            place = builder.gep(start, [builder.mul(row, values[2])])
            parts.append(builder.load(builder.bitcast(place, quad.as_pointer()), align=8))
        while len(parts) > 2:
            joined = list(range(2 * parts[0].type.count))
            parts = [
                shuffle(builder, *pair, joined)
                for pair in zip(parts[::2], parts[1::2], strict=True)
            ]
        packs = [
            shuffle(builder, parts[0], parts[1], list(range(k, 4 * LANES, 4))) for k in range(4)
        ]
        return cgutils.pack_array(builder, packs)

    return types.UniTuple(pack_type, 4)(array, types.int64, types.int64, pack_type), lower


@inline
def blend_rows(
    values: NDArray[np.float64],
    row: Pack,
    shares: tuple[Pack, ...],
    column: int,
    out: PackArray,
    first: int,
) -> None:
    width = values.shape[1]
    a = _load_four(values, column, width, row)
    b = _load_four(values, width + column, width, row)
    c = _load_four(values, 2 * width + column, width, row)
    for k in range(4):
        out[first + k] = shares[0] * a[k] + shares[1] * b[k] + shares[2] * c[k]
