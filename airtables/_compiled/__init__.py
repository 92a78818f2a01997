"""What kernels are written with: SIMD packs, their exp and log, and the Numba decorators."""

from .decorators import entry_point, inline, kernel
from .elementary import exp, log
from .lanes import gather_column, gather_row, load_lanes, prefetch, store_all, store_lanes, store_rows
from .packs import (
    LANES,
    Mask,
    Pack,
    PackArray,
    all_lanes,
    any_lane,
    floor,
    get_lane,
    largest,
    maximum,
    minimum,
    set_lane,
    splat,
    sqrt,
    where,
)
from .quads import QUAD, stencil_sum

__all__ = [
    "QUAD",
    "LANES",
    "Mask",
    "Pack",
    "PackArray",
    "all_lanes",
    "any_lane",
    "entry_point",
    "exp",
    "floor",
    "gather_column",
    "gather_row",
    "get_lane",
    "inline",
    "kernel",
    "largest",
    "load_lanes",
    "log",
    "maximum",
    "minimum",
    "prefetch",
    "set_lane",
    "splat",
    "sqrt",
    "stencil_sum",
    "store_all",
    "store_lanes",
    "store_rows",
    "where",
]
