"""This CPU as LLVM knows it, and loading machine code into the process."""

import ctypes
import functools
import os
from collections.abc import Callable
from typing import Any

ENTRY_SYMBOL = "airtables_entry"

# Numba's convention: where to put the result, where to put an exception, and the block.
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_LOADED: list[object] = []  # code stays for as long as the process


@functools.cache
def host_cpu() -> tuple[str, str]:
    """Its name and features. Numba's environment variables stand over them."""
    import llvmlite.binding as llvm

    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        try:
            features = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # not known on every platform
            features = ""
    return name or llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), host_cpu()
    relocation = (
        "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    )
    return target.create_target_machine(name, features, 2, relocation, "jitdefault", jit=True)


def load(code: bytes) -> Callable[[int, int, int], int]:
    """The entry of an object file, as a function that runs without the GIL."""
    import llvmlite.binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _LOADED.append(engine)
    return _PROTOTYPE(engine.get_function_address(ENTRY_SYMBOL))
