"""What kernels are written with: SIMD packs, their exp and log, and the Numba decorators."""

from .decorators import entry_point, inline, kernel
from .elementary import exp, log
from .lanes import gather_column, gather_row, load_lanes, store_all, store_lanes, store_rows
from .packs import (
    LANES,
    Mask,
    Pack,
    PackArray,
    all_lanes,
    any_lane,
    get_lane,
    largest,
    maximum,
    minimum,
    set_lane,
    splat,
    sqrt,
    where,
)

__all__ = [
    "LANES",
    "Mask",
    "Pack",
    "PackArray",
    "all_lanes",
    "any_lane",
    "entry_point",
    "exp",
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
    "set_lane",
    "splat",
    "sqrt",
    "store_all",
    "store_lanes",
    "store_rows",
    "where",
]
