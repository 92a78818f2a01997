"""1/x and 1/sqrt(x) without the divider, which is what a dense kernel waits for under AVX-512.

It has estimates of both to 14 bits, which a few multiply-adds bring to full precision.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from ..language import LANES, Pack, inline
from ..machine import host_cpu
from .packs import pack_type, shuffle, sqrt

_HAS_ESTIMATES = "+avx512f" in host_cpu().features.split(",")
_WIDTH = 8
_REGISTER = ir.VectorType(ir.DoubleType(), _WIDTH)
_MASK = ir.IntType(_WIDTH)


def _estimator(instruction: str) -> Any:
    def lower(
        _context: BaseContext,
        builder: ir.IRBuilder,
        _signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        kind = ir.FunctionType(_REGISTER, [_REGISTER, _REGISTER, _MASK])
        name = f"llvm.x86.avx512.{instruction}.pd.512"
        function = cgutils.get_or_insert_function(builder.module, kind, name)
        halves = (
            shuffle(builder, values[0], values[0], range(at, at + _WIDTH)) for at in (0, _WIDTH)
        )
        low, high = (builder.call(function, [half, half, _MASK(-1)]) for half in halves)
        return shuffle(builder, low, high, range(LANES))

    return intrinsic(lambda _context, value: (pack_type(value), lower))


_rough_reciprocal = _estimator("rcp14")
_rough_inverse_root = _estimator("rsqrt14")


@inline
def reciprocal(x: Pack) -> Pack:
    if not _HAS_ESTIMATES:
        return 1.0 / x
    rough = _rough_reciprocal(x)
    miss = 1.0 - x * rough
    better = rough + rough * miss
    return better + better * (miss * miss)


@inline
def inverse_root(x: Pack) -> Pack:
    if not _HAS_ESTIMATES:
        return 1.0 / sqrt(x)
    rough = _rough_inverse_root(x)
    miss = 1.0 - x * rough * rough
    return rough + rough * miss * (0.5 + miss * (0.375 + miss * 0.3125))
