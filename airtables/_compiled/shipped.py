"""The object code that a wheel carries, for a few levels of x86-64.

A file is named for its kernel's source and for the system and the LLVM that wrote it, so one that
does not match is never found. Its folder is the level of CPU that it needs.
"""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path

from .block import Layout
from .cache import read_checked
from .fingerprint import source_fingerprint
from .machine import Cpu, host_cpu

FOLDER = Path(__file__).with_name("objects")

_V2 = "cmov", "cx8", "cx16", "sahf", "popcnt", "sse", "sse2", "sse3", "ssse3", "sse4.1", "sse4.2"
_V3 = *_V2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"
_V4 = *_V3, "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"
LEVELS = [  # the fastest first
    Cpu(name, ",".join(f"+{feature}" for feature in features))
    for name, features in (("x86-64-v4", _V4), ("x86-64-v3", _V3), ("x86-64-v2", _V2))
]


def shipped_code(function: Callable[..., object], layout: Layout, compiler: str) -> bytes | None:
    """A kernel's object code from the wheel.

    None in an install from source, and where no file suits this source, CPU and LLVM.
    """
    if (folder := _folder_for_this_cpu()) is None:
        return None
    try:
        return read_checked(folder / shipped_name(function, layout, compiler))
    except OSError:  # the source is not installed, so nothing can be said to match it
        return None


def shipped_name(function: Callable[..., object], layout: Layout, compiler: str) -> str:
    source = source_fingerprint(function, layout, compiler)
    return f"{function.__name__}-{source}-{_toolchain()}.o"


@functools.cache
def _folder_for_this_cpu() -> Path | None:
    if not FOLDER.is_dir():
        return None
    offered = set(host_cpu().features.split(","))
    suitable = (level for level in LEVELS if offered.issuperset(level.features.split(",")))
    return next((FOLDER / level.name for level in suitable), None)


def _toolchain() -> str:
    import llvmlite
    import llvmlite.binding as llvm

    architecture, _vendor, *system = llvm.get_process_triple().split("-")
    release = llvmlite.__version__.split(".")[:2]
    described = repr((architecture, system, release, llvm.llvm_version_info[0]))
    return hashlib.sha256(described.encode()).hexdigest()[:8]
