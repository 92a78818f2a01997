"""A Numba type for LANES doubles that move through arithmetic together.

A pack lowers to one LLVM vector, which LLVM splits into the widest registers the CPU has.
Kernels therefore read as scalar mathematics yet never depend on the auto-vectoriser.
Comparisons give masks; branch with `where`, or on `any_lane` and `all_lanes`.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
)

from ..language import LANES

# What an intrinsic returns: its signature and the function that emits its code, or None if it
# does not take those types.
Lowering = tuple[Signature, Callable[..., ir.Value]] | None

DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(1), LANES)
_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)


class _PackType(types.Type):
    pass


class _MaskType(types.Type):
    pass


class _PackArrayType(types.Type):
    pass


pack_type = _PackType("Pack")
_mask_type = _MaskType("Mask")
pack_array_type = _PackArrayType("PackArray")
_ARRAY_LAYOUT = ir.LiteralStructType([DOUBLES.as_pointer(), _INT64])  # data, row length


def _represent(numba_class: type, llvm_type: ir.Type) -> None:
    @register_model(numba_class)
    class Model(models.PrimitiveModel):
        def __init__(self, manager: Any, numba_type: Any) -> None:
            super().__init__(manager, numba_type, llvm_type)


_represent(_PackType, DOUBLES)
_represent(_MaskType, _BITS)
_represent(_PackArrayType, _ARRAY_LAYOUT)


def _is_numeric(numba_type: types.Type) -> bool:
    return numba_type == pack_type or isinstance(numba_type, (types.Float, types.Integer))


def shuffle(
    builder: ir.IRBuilder, left: ir.Value, right: ir.Value, picks: Sequence[int]
) -> ir.Value:
    """A vector of the picked lanes, which are numbered through `left` and on into `right`."""
    return builder.shuffle_vector(left, right, ir.VectorType(_INT32, len(picks))(list(picks)))


def _as_vector(
    context: BaseContext, builder: ir.IRBuilder, value: ir.Value, numba_type: ir.Value
) -> ir.Value:
    """Pass a pack through, or copy a scalar to every lane."""
    if numba_type == pack_type:
        return value
    scalar = context.cast(builder, value, numba_type, types.float64)
    single = builder.insert_element(DOUBLES(ir.Undefined), scalar, _INT32(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INT32, LANES)(None))


def _on_vectors(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a lowering function that calls `emit(builder, *vectors)`."""

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    return lower


def _on_either(result: Any, emit: Callable[..., Any]) -> Callable[..., Any]:
    """Like `_on_vectors` for a result that is a pack, and on plain doubles for one that is not."""
    if result == pack_type:
        return _on_vectors(emit)

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, *pair, types.float64) for pair in pairs))

    return lower


def _widest(*operands: types.Type) -> types.Type:
    return pack_type if pack_type in operands or _mask_type in operands else types.float64


def _call_llvm(builder: ir.IRBuilder, name: str, vector: ir.Value) -> ir.Value:
    signature = ir.FunctionType(DOUBLES, [DOUBLES])
    function = cgutils.get_or_insert_function(builder.module, signature, f"{name}.v{LANES}f64")
    return builder.call(function, [vector])


def _define_binary(operation: Any, result: Any, emit: Callable[..., Any]) -> None:
    def typer(left: types.Type, right: types.Type) -> types.Type | None:
        usable = pack_type in (left, right) and _is_numeric(left) and _is_numeric(right)
        return result if usable else None

    type_callable(operation)(lambda _context: typer)
    for operands in (_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType):
        lower_builtin(operation, *operands)(_on_vectors(emit))


def _define_unary(operation: Any, operand: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda _context: lambda value: operand if value == operand else None)
    lower_builtin(operation, type(operand))(lambda _c, builder, _s, values: emit(builder, *values))


def _define_arithmetic(operation: Any, in_place: Any, instruction: str) -> None:
    def emit(builder: ir.IRBuilder, left: ir.Value, right: ir.Value) -> ir.Value:
        # `contract` allows fused multiply-adds and, unlike fastmath, keeps NaN checks.
        return getattr(builder, instruction)(left, right, flags=("contract",))

    _define_binary(operation, pack_type, emit)
    _define_binary(in_place, pack_type, emit)


def _define_comparison(operation: Any, symbol: str) -> None:
    _define_binary(operation, _mask_type, lambda builder, *xy: builder.fcmp_ordered(symbol, *xy))


def _define_logic(operation: Any, instruction: str) -> None:
    def typer(left: types.Type, right: types.Type) -> types.Type | None:
        return _mask_type if left == right == _mask_type else None

    type_callable(operation)(lambda _context: typer)
    lower_builtin(operation, _MaskType, _MaskType)(
        lambda _c, builder, _s, masks: getattr(builder, instruction)(*masks)
    )


_define_arithmetic(operator.add, operator.iadd, "fadd")
_define_arithmetic(operator.sub, operator.isub, "fsub")
_define_arithmetic(operator.mul, operator.imul, "fmul")
_define_arithmetic(operator.truediv, operator.itruediv, "fdiv")
_define_comparison(operator.lt, "<")
_define_comparison(operator.le, "<=")
_define_comparison(operator.gt, ">")
_define_comparison(operator.ge, ">=")
_define_comparison(operator.eq, "==")
_define_logic(operator.and_, "and_")
_define_logic(operator.or_, "or_")
_define_unary(operator.neg, pack_type, lambda builder, x: builder.fneg(x))
_define_unary(abs, pack_type, lambda builder, x: _call_llvm(builder, "llvm.fabs", x))
_define_unary(operator.invert, _mask_type, lambda builder, x: builder.xor(x, _BITS([1] * LANES)))


def _larger(builder: ir.IRBuilder, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _smaller(builder: ir.IRBuilder, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


@intrinsic
def splat(_context: TypingContext, value: types.Type) -> Lowering:
    return pack_type(value), _on_vectors(lambda _builder, vector: vector)


@intrinsic
def sqrt(_context: TypingContext, value: types.Type) -> Lowering:
    return pack_type(value), _on_vectors(lambda builder, x: _call_llvm(builder, "llvm.sqrt", x))


@intrinsic
def floor(_context: TypingContext, value: types.Type) -> Lowering:
    return pack_type(value), _on_vectors(lambda builder, x: _call_llvm(builder, "llvm.floor", x))


@intrinsic
def maximum(_context: TypingContext, left: types.Type, right: types.Type) -> Lowering:
    result = _widest(left, right)
    return result(left, right), _on_either(result, _larger)


@intrinsic
def minimum(_context: TypingContext, left: types.Type, right: types.Type) -> Lowering:
    result = _widest(left, right)
    return result(left, right), _on_either(result, _smaller)


@intrinsic
def largest(_context: TypingContext, value: types.Type) -> Lowering:
    def fold(builder: ir.IRBuilder, vector: ir.Value) -> ir.Value:
        for level in range(1, int(math.log2(LANES)) + 1):
            width = LANES >> level
            low = shuffle(builder, vector, vector, range(width))
            high = shuffle(builder, vector, vector, range(width, 2 * width))
            vector = _larger(builder, low, high)
        return builder.extract_element(vector, _INT32(0))

    return types.float64(value), _on_vectors(fold)


@intrinsic
def where(
    _context: TypingContext, mask: types.Type, chosen: types.Type, otherwise: types.Type
) -> Lowering:
    result = _widest(mask, chosen, otherwise)

    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        select = _on_either(result, lambda _builder, *pair: builder.select(values[0], *pair))
        return select(context, builder, result(chosen, otherwise), values[1:])

    return result(mask, chosen, otherwise), lower


def _compare_bits(symbol: str, bits: int) -> Callable[..., Any]:
    def lower(
        _context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        word = ir.IntType(LANES)
        return builder.icmp_unsigned(symbol, builder.bitcast(values[0], word), word(bits))

    return lower


@intrinsic
def any_lane(_context: TypingContext, mask: types.Type) -> Lowering:
    return types.boolean(mask), _compare_bits("!=", 0)


@intrinsic
def all_lanes(_context: TypingContext, mask: types.Type) -> Lowering:
    return types.boolean(mask), _compare_bits("==", -1)


def _locate(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> Any:
    """Point at the pack that the first two arguments, an array and an index, name."""
    array = values[0]
    index = values[1]
    index_type = signature.args[1]
    if isinstance(index_type, types.BaseTuple):
        row, column = (
            context.cast(builder, builder.extract_value(index, axis), index_type[axis], types.int64)
            for axis in (0, 1)
        )
        offset = builder.add(builder.mul(row, builder.extract_value(array, 1)), column)
    else:
        offset = context.cast(builder, index, index_type, types.int64)
    return builder.gep(builder.extract_value(array, 0), [offset], inbounds=True)


@type_callable(operator.getitem)
def _type_load(_context: TypingContext) -> Callable[..., types.Type | None]:
    return lambda array, _index: pack_type if array == pack_array_type else None


@type_callable(operator.setitem)
def _type_store(_context: TypingContext) -> Callable[..., types.Type | None]:
    def typer(array: types.Type, index: types.Type, value: types.Type) -> types.Type | None:
        if array == pack_array_type and _is_numeric(value):
            return types.none(array, index, value)
        return None

    return typer


@lower_builtin(operator.getitem, _PackArrayType, types.Any)
def _load(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    return builder.load(_locate(context, builder, signature, values))


@lower_builtin(operator.setitem, _PackArrayType, types.Any, types.Any)
def _store(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    vector = _as_vector(context, builder, values[2], signature.args[2])
    builder.store(vector, _locate(context, builder, signature, values))
    return context.get_dummy_value()


def _locate_lane(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> Any:
    pack = _locate(context, builder, signature, values)
    return builder.gep(builder.bitcast(pack, ir.DoubleType().as_pointer()), [values[2]])


@intrinsic
def get_lane(
    _context: TypingContext, array: types.Type, index: types.Type, _lane: types.Type
) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return builder.load(_locate_lane(context, builder, signature, values))

    return types.float64(array, index, types.int64), lower


@intrinsic
def set_lane(
    _context: TypingContext,
    array: types.Type,
    index: types.Type,
    _lane: types.Type,
    _value: types.Type,
) -> Lowering:
    def lower(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        builder.store(values[3], _locate_lane(context, builder, signature, values))
        return context.get_dummy_value()

    return types.none(array, index, types.int64, types.float64), lower
