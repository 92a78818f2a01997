"""Weighted sums of four neighbouring doubles at once.

Packs run across states. Interpolation instead reads a few adjacent numbers at a different place
for every state, so its vectors run across those numbers.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from ..language import QUAD
from .packs import Lowering

_DOUBLES = ir.VectorType(ir.DoubleType(), QUAD)


def _spread(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    single = builder.insert_element(_DOUBLES(ir.Undefined), value, cgutils.int32_t(0))
    return builder.shuffle_vector(single, single, ir.VectorType(cgutils.int32_t, QUAD)(None))


def _load(builder: ir.IRBuilder, data: ir.Value, index: ir.Value) -> ir.Value:
    return builder.load(builder.bitcast(builder.gep(data, [index]), _DOUBLES.as_pointer()), align=8)


def _as_tuple(builder: ir.IRBuilder, quad: ir.Value) -> ir.Value:
    lanes = [builder.extract_element(quad, cgutils.int32_t(k)) for k in range(QUAD)]
    return cgutils.pack_array(builder, lanes)


@intrinsic
def cubics_at(
    _context: TypingContext, coefficients: types.Type, _start: types.Type, _t: types.Type
) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        array, start, t = arguments
        data = context.make_array(coefficients)(context, builder, array).data
        *lower_powers, total = (
            _load(builder, data, builder.add(start, start.type(QUAD * power))) for power in range(4)
        )
        for quad in reversed(lower_powers):
            product = builder.fmul(_spread(builder, t), total, flags=("contract",))
            total = builder.fadd(product, quad, flags=("contract",))
        return _as_tuple(builder, total)

    return types.UniTuple(types.float64, QUAD)(coefficients, types.int64, types.float64), lower


@intrinsic
def stencil_sum(
    _context: TypingContext,
    values: types.Type,
    _start: types.Type,
    _row_step: types.Type,
    _step: types.Type,
    across: types.Type,
    along: types.Type,
) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        array, start, row_step, step = arguments[:4]
        data = context.make_array(values)(context, builder, array).data

        def weighted_sum(weights: ir.Value, quads: list[Any]) -> ir.Value:
            total = None
            for weight, quad in zip(cgutils.unpack_tuple(builder, weights), quads, strict=True):
                term = builder.fmul(_spread(builder, weight), quad, flags=("contract",))
                total = term if total is None else builder.fadd(total, term, flags=("contract",))
            return total

        def load(i: int, j: int) -> ir.Value:
            offset = builder.add(
                builder.mul(row_step, step.type(i)), builder.mul(step, step.type(j))
            )
            return _load(builder, data, builder.add(start, offset))

        rows = [
            weighted_sum(arguments[5], [load(i, j) for j in range(len(along))])
            for i in range(len(across))
        ]
        return _as_tuple(builder, weighted_sum(arguments[4], rows))

    index = types.int64
    return types.UniTuple(types.float64, QUAD)(values, index, index, index, across, along), lower
