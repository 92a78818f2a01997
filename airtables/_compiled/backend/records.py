"""Read a block of arguments in compiled code. A named tuple in it is a pointer to its words."""

import zlib
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from ..block import ArrayLayout, Layout, PinnedLayout, RecordLayout, width_of
from ..language import PackArray
from .packs import DOUBLES, Lowering, pack_array_type

_WORD = ir.IntType(64)
_SCALARS = {
    None: types.none,
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
    PackArray: pack_array_type,
}


class _RecordType(types.Type):
    def __init__(self, layout: RecordLayout) -> None:
        self.layout = layout
        super().__init__(f"{layout.name}{zlib.crc32(repr(layout).encode()):08x}")


@register_model(_RecordType)
class _RecordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _WORD.as_pointer())


def _type_of(layout: Layout) -> Any:
    if isinstance(layout, RecordLayout):
        return _RecordType(layout)
    if isinstance(layout, PinnedLayout):
        return _RecordType(layout.record)
    if isinstance(layout, ArrayLayout):
        return types.Array(from_dtype(layout.dtype), layout.ndim, "C")
    return _SCALARS[layout]


@infer_getattr
class _Fields(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> types.Type | None:
        parts = dict(zip(record.layout.fields, record.layout.parts, strict=True))
        return _type_of(parts[name]) if name in parts else None


@lower_getattr_generic(_RecordType)
def _lower_field(
    context: BaseContext, builder: ir.IRBuilder, record: _RecordType, words: ir.Value, name: str
) -> ir.Value:
    return _part(context, builder, record.layout, words, record.layout.fields.index(name))


def _part(
    context: BaseContext, builder: ir.IRBuilder, record: RecordLayout, words: ir.Value, index: int
) -> ir.Value:
    layout = record.parts[index]
    offset = sum(map(width_of, record.parts[:index]))

    def word(place: int) -> ir.Value:
        loaded = builder.load(builder.gep(words, [_WORD(offset + place)], inbounds=True))
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    if isinstance(layout, RecordLayout):
        return builder.gep(words, [_WORD(offset)], inbounds=True)
    if isinstance(layout, PinnedLayout):
        return builder.inttoptr(word(0), _WORD.as_pointer())
    if isinstance(layout, ArrayLayout):
        array = context.make_array(_type_of(layout))(context, builder)
        shape = [word(1 + axis) for axis in range(layout.ndim)]
        strides = [_WORD(layout.dtype.itemsize)]
        for size in shape[:0:-1]:
            strides.insert(0, builder.mul(strides[0], size))
        data = builder.inttoptr(word(0), array.data.type)
        context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
        )
        return array._getvalue()  # noqa: SLF001 (Numba's documented way)
    if layout is PackArray:
        return cgutils.make_anonymous_struct(
            builder, [builder.inttoptr(word(0), DOUBLES.as_pointer()), word(1)]
        )
    if layout is None:
        return context.get_dummy_value()
    if layout is float:
        return builder.bitcast(word(0), ir.DoubleType())
    return builder.trunc(word(0), ir.IntType(1)) if layout is bool else word(0)


def unpacker(layout: RecordLayout) -> Any:
    """A compiled function from a block's address to the tuple of its arguments."""
    result = types.Tuple([_type_of(part) for part in layout.parts])

    @intrinsic
    def unpack(_context: TypingContext, address: types.Type) -> Lowering:
        def lower(
            context: BaseContext,
            builder: ir.IRBuilder,
            _signature: Signature,
            values: Sequence[ir.Value],
        ) -> ir.Value:
            words = builder.bitcast(values[0], _WORD.as_pointer())
            parts = [_part(context, builder, layout, words, k) for k in range(len(layout.parts))]
            return context.make_tuple(builder, result, parts)

        return result(address), lower

    return unpack
