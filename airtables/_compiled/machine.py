"""This CPU as LLVM knows it, and loading machine code into the process."""

import ctypes
import functools
import os
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from .._errors import AirtablesError

ENTRY_SYMBOL = "airtables_entry"

# Numba's convention: where to put the result, where to put an exception, and the block.
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_LOADED: list[object] = []  # code stays for as long as the process


class Cpu(NamedTuple):
    name: str
    features: str  # as "+avx2,-avx512f"


@functools.cache
def host_cpu() -> Cpu:
    """The CPU to compile for. Numba's environment variables stand over the real one."""
    import llvmlite.binding as llvm

    name = os.environ.get("NUMBA_CPU_NAME")
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        try:
            features = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # not known on every platform
            features = ""
        if os.environ.get("NUMBA_ENABLE_AVX", "").strip() == "0":
            features = features.replace("+avx", "-avx").replace("+fma", "-fma")
            features = features.replace("+f16c", "-f16c").replace("+vaes", "-vaes")
            features = features.replace("+vpclmulqdq", "-vpclmulqdq")  # each would bring AVX back
    return Cpu(name or llvm.get_host_cpu_name(), features)


def host_system() -> tuple[str, str]:
    """The architecture and operating system, and the LLVM that writes code for them."""
    import llvmlite
    import llvmlite.binding as llvm

    return llvm.get_process_triple(), llvmlite.__version__


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    name, features = host_cpu()
    relocation = (
        "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    )
    return target.create_target_machine(name, features, 2, relocation, "jitdefault", jit=True)


def load(code: bytes) -> Callable[[int, int, int], int]:
    """The entry of an object file, as a function that runs without the GIL."""
    import llvmlite.binding as llvm

    _require_executable_memory()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _LOADED.append(engine)
    return _PROTOTYPE(engine.get_function_address(ENTRY_SYMBOL))


@functools.cache
def _require_executable_memory() -> None:
    """LLVM ignores a refusal, and the first call would then crash the process."""
    if sys.platform != "linux":
        return
    import mmap

    with mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE) as page:
        start = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(page)))
        size = ctypes.c_size_t(mmap.PAGESIZE)
        executable = mmap.PROT_READ | mmap.PROT_EXEC
        is_refused = ctypes.CDLL(None).mprotect(start, size, executable) != 0
    if is_refused:
        raise AirtablesError(
            "this process may not make memory executable, which the compiled solver needs; lift "
            "that restriction (systemd's MemoryDenyWriteExecute, or SELinux's execmem)"
        )
