"""What lets a user's Numba code call our compiled kernels, with no allocation."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from .._compiled import LANES

# What an intrinsic returns: its signature, and the function that emits its code.
Lowering = tuple[Signature, Callable[..., ir.Value]]

_WORD = ir.IntType(64)
_ENTRY = ir.FunctionType(ir.IntType(32), [_WORD.as_pointer()] * 3)


@intrinsic
def call_kernel(_context: TypingContext, address: types.Type, arguments: types.Type) -> Lowering:
    """Call an entry point with a tuple of arguments. A pinned record is given as its address."""

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        words = _words_of(context, builder, signature.args[1], values[1])
        block = cgutils.alloca_once(builder, _WORD, size=2 + len(words))
        result, exception, *places = (builder.gep(block, [_WORD(k)]) for k in range(2 + len(words)))
        for word, place in zip(words, places, strict=True):
            builder.store(word, place)
        entry = builder.inttoptr(values[0], _ENTRY.as_pointer())
        builder.call(entry, [result, exception, places[0]])
        return builder.load(result)

    return types.int64(types.int64, arguments), lower


def _words_of(
    context: BaseContext, builder: ir.IRBuilder, kind: types.Type, value: ir.Value
) -> list[Any]:
    """The twin of `lay_out`."""
    if isinstance(kind, types.BaseTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        return [word for part in parts for word in _words_of(context, builder, *part)]
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        return [builder.ptrtoint(array.data, _WORD), *cgutils.unpack_tuple(builder, array.shape)]
    return [] if kind == types.none else [context.cast(builder, value, kind, types.int64)]


def stack_allocator(*shape: int) -> Any:
    """A compiled function that makes an array of doubles in its caller's frame."""
    kind = types.Array(types.float64, len(shape), "C")
    count = math.prod(shape)
    strides = [8 * math.prod(shape[axis + 1 :]) for axis in range(len(shape))]

    @intrinsic
    def allocate(_context: TypingContext) -> Lowering:
        def lower(
            context: BaseContext,
            builder: ir.IRBuilder,
            _signature: Signature,
            _values: Sequence[ir.Value],
        ) -> ir.Value:
            with builder.goto_entry_block():
                memory = builder.alloca(ir.DoubleType(), count)
            memory.align = 8 * LANES if count >= LANES else 8
            array = context.make_array(kind)(context, builder)
            context.populate_array(
                array,
                data=memory,
                shape=list(map(_WORD, shape)),
                strides=list(map(_WORD, strides)),
                itemsize=_WORD(8),
                meminfo=None,
            )
            return array._getvalue()  # noqa: SLF001 (Numba's documented way)

        return kind(), lower

    return allocate


def tuple_reader(count: int) -> Any:
    """A compiled function from a contiguous array to a tuple of its first `count` doubles."""

    @intrinsic
    def read(_context: TypingContext, array: types.Type) -> Lowering:
        def lower(
            context: BaseContext,
            builder: ir.IRBuilder,
            _signature: Signature,
            values: Sequence[ir.Value],
        ) -> ir.Value:
            data = context.make_array(array)(context, builder, values[0]).data
            doubles = [builder.load(builder.gep(data, [_WORD(k)])) for k in range(count)]
            return cgutils.pack_array(builder, doubles)

        return types.UniTuple(types.float64, count)(array), lower

    return read
