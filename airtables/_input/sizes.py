"""Sizes in bytes: in words, and beside the machine's memory."""

import functools
import math
import os

from .._errors import InputError


def describe_size(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"


def require_memory(numbers: int, what: str, remedy: str) -> None:
    """Refuse work that would not fit in memory.

    The system would grant more than it has, and kill the process later.
    """
    if 8 * numbers > (memory := _physical_memory()):
        raise InputError(
            f"{what} would take {describe_size(8 * numbers)}, but this machine has "
            f"{describe_size(memory)} of memory; {remedy}"
        )


@functools.cache
def _physical_memory() -> float:
    if "SC_PHYS_PAGES" not in getattr(os, "sysconf_names", ()):
        return math.inf
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
