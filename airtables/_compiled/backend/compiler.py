"""Turn an entry point into an object file. Run as a program, it takes a short cut.

Left to itself, Numba optimises every step, and then again inside each of its callers. The short cut
has it only lower them, and LLVM optimises the whole once.
"""

import gc
import importlib
import pickle
import sys
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen

from .. import language
from ..binding import Binding
from ..block import RecordLayout
from ..fingerprint import compiler_digest, fingerprint
from ..machine import ENTRY_SYMBOL, target_machine
from . import elementary, lanes, packs, quads, reciprocals
from .records import unpacker

# Kernels allocate nothing, so they run without reference counting (`_nrt`).
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract"},  # fused multiply-adds; the other flags would delete NaN checks
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}
# The short cut replaces private parts of Numba, so it is taken only on releases it was run with.
_SHORT_CUT_RELEASES = (0, 61), (0, 68)
_PACKAGE = "_ZN9airtables"  # how the names of our own functions begin
_WORDS = {
    name: value
    for module in (packs, elementary, reciprocals, lanes, quads)
    for name, value in vars(module).items()
    if callable(value) and getattr(language, name, value) is not value
}

compiled = Binding(
    _WORDS, lambda function, inlined: numba.njit(function, forceinline=inlined, **_OPTIONS)
)


def machine_code(
    function: Callable[..., Any], layout: RecordLayout, linked: Callable[[Any], Any] | None = None
) -> bytes:
    return bytes(target_machine().emit_object(optimised_module(function, layout, linked)))


def optimised_module(
    function: Callable[..., Any], layout: RecordLayout, linked: Callable[[Any], Any] | None = None
) -> Any:
    """The optimised LLVM module of a kernel.

    `linked` gives the whole module of a library that the short cut left in pieces.
    """
    inner = numba.njit(compiled.copy(function), **_OPTIONS)
    unpack = unpacker(layout)
    outer = numba.njit((numba.types.voidptr,), **_OPTIONS)(lambda block: inner(*unpack(block)))
    (result,) = outer.overloads.values()
    module = (
        linked(result.library) if linked else llvm.parse_assembly(result.library.get_llvm_str())
    )
    for defined in module.functions:
        if defined.name == result.fndesc.mangled_name:
            defined.name = ENTRY_SYMBOL
        elif not defined.is_declaration and defined.linkage == llvm.Linkage.external:
            defined.linkage = "internal"
            # LLVM would inline any step that has one caller, and then run out of registers.
            if _PACKAGE in defined.name and not any(
                b"alwaysinline" in a for a in defined.attributes
            ):
                defined.add_function_attribute("noinline")
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    # Packs are vectors already. Only a kernel of plain loops has use for the vectoriser.
    options.loop_vectorization = "PackArray" not in repr(layout)
    options.slp_vectorization = options.loop_interleaving = False
    builder = llvm.create_pass_builder(target_machine(), options)
    builder.getModulePassManager().run(module, builder)
    return module


def _take_short_cut() -> Callable[[Any], Any]:
    """Spare Numba its repeated optimising.

    This changes Numba for the whole process.
    """
    pieces: dict[Any, list[Any]] = {}
    library: Any = codegen.CPUCodeLibrary
    numba.njit(lambda: 0)()  # Numba's own run-time support must be built in earnest
    library.add_llvm_module = lambda self, module: pieces.setdefault(self, []).append(module)
    library.add_linking_library = lambda self, other: pieces.setdefault(self, []).append(other)
    library.finalize = lambda self: setattr(self, "_finalized", True)
    library.enable_object_caching = codegen.JITCPUCodegen.set_env = lambda *_: None

    def linked(root: Any) -> Any:
        whole = llvm.parse_assembly("")
        waiting = [root]
        seen = {root}
        whole.triple = llvm.get_process_triple()
        whole.data_layout = str(target_machine().target_data)
        while waiting:
            for piece in pieces.get(waiting.pop(), ()):
                if isinstance(piece, llvm.ModuleRef):
                    piece.data_layout = whole.data_layout
                    whole.link_in(piece)
                elif piece not in seen:
                    seen.add(piece)
                    waiting.append(piece)
        return whole

    return linked


if __name__ == "__main__":
    gc.disable()  # collecting among Numba's objects takes a tenth of the time
    sys.modules["scipy"] = None  # type: ignore[assignment]  # Numba would load it for nothing
    home, name, arguments, key = pickle.load(sys.stdin.buffer)
    entry = getattr(importlib.import_module(home), name).function
    if fingerprint(entry, arguments, compiler_digest()) != key:
        sys.exit(f"{name} on disk is not the one that is running")
    oldest, newest = _SHORT_CUT_RELEASES
    short_cut = _take_short_cut() if oldest <= numba.version_info.short <= newest else None
    sys.stdout.buffer.write(b"\0object\0" + machine_code(entry, arguments, short_cut))
