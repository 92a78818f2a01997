"""Weighted sums of four neighbouring doubles at once.

Packs run across states. Interpolation instead reads a few adjacent numbers at a different place
for every state, so its vectors run across those numbers.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..language import QUAD

_DOUBLES = ir.VectorType(ir.DoubleType(), QUAD)


@intrinsic
def stencil_sum(
    _context: Any, values: Any, _start: Any, _row_step: Any, _step: Any, across: Any, along: Any
) -> Any:
    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, start, row_step, step = arguments[:4]
        data = context.make_array(values)(context, builder, array).data

        def weighted_sum(weights: Any, quads: list[Any]) -> Any:
            total = None
            for weight, quad in zip(cgutils.unpack_tuple(builder, weights), quads, strict=True):
                single = builder.insert_element(_DOUBLES(ir.Undefined), weight, cgutils.int32_t(0))
                spread = builder.shuffle_vector(
                    single, single, ir.VectorType(cgutils.int32_t, QUAD)(None)
                )
                term = builder.fmul(spread, quad, flags=("contract",))
                total = term if total is None else builder.fadd(total, term, flags=("contract",))
            return total

        def load(i: int, j: int) -> Any:
            offset = builder.add(
                builder.mul(row_step, step.type(i)), builder.mul(step, step.type(j))
            )
            address = builder.gep(data, [builder.add(start, offset)])
            return builder.load(builder.bitcast(address, _DOUBLES.as_pointer()), align=8)

        rows = [
            weighted_sum(arguments[5], [load(i, j) for j in range(len(along))])
            for i in range(len(across))
        ]
        total = weighted_sum(arguments[4], rows)
        return cgutils.pack_array(
            builder, [builder.extract_element(total, cgutils.int32_t(k)) for k in range(QUAD)]
        )

    index = types.int64
    return types.UniTuple(types.float64, QUAD)(values, index, index, index, across, along), lower
