"""Kernels that Python calls: compiled on first use, cached, and run without the GIL."""

import collections
import contextlib
import contextvars
import ctypes
import functools
import logging
import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import AirtablesError
from .._locks import ForkSafeLock
from .block import Layout, lay_out
from .cache import cache_directory, load_code, store_code
from .fingerprint import compiler_digest, fingerprint
from .interpreter import interpret
from .machine import Cpu, load
from .shipped import shipped_code, shipped_name
from .turns import Turn, in_turns

_Native = Callable[[int, int, int], int]

# The states for which interpreting can pay: one by one, and as NumPy arrays.
_MOST_INTERPRETED = 64
_MOST_INTERPRETED_AS_ARRAYS = 4096
_COMPILER = compiler_digest()  # on import, so that it describes what this process runs
_IS_INTERPRETING = os.environ.get("AIRTABLES_INTERPRET", "0") != "0"  # to debug a kernel
_MENTIONED = "interpreter-mentioned"
_log = logging.getLogger("airtables")
_is_hurried = contextvars.ContextVar("is_hurried", default=False)
_tells_user = contextvars.ContextVar("tells_user", default=False)

ENTRY_POINTS: list["EntryPoint"] = []  # of the modules that are imported


@contextlib.contextmanager
def without_compiling(tell_user: bool = False) -> Iterator[None]:
    """Within this, a kernel that is not compiled yet is interpreted, for as long as that pays."""
    tokens = _is_hurried.set(True), _tells_user.set(tell_user or _tells_user.get())
    try:
        yield
    finally:
        for token in tokens:
            token.var.reset(token)


class Call:
    """A kernel with its arguments. Change their arrays in place, and call it again."""

    def __init__(self, native: _Native, words: list[int], arguments: tuple[Any, ...]) -> None:
        self._native = native
        self._arguments = arguments  # the block holds bare pointers into them
        self._block = np.array([0, 0, *words], np.int64)  # a result and an exception come first
        self._start = self._block.ctypes.data

    def __call__(self) -> int:
        start = self._start
        if self._native(start, start + 8, start + 16) > 0:
            raise AirtablesError("a compiled kernel failed; please report this")
        return self._block.item(0)


class EntryPoint:
    """A kernel that Python calls. It is compiled or loaded on first use.

    An argument that is None switches a part of the kernel off. Each variant compiles apart.
    """

    def __init__(self, function: Callable[..., Any], purpose: str, seconds: int) -> None:
        self.function = function
        self._purpose = purpose
        self._seconds = seconds
        self._variants: dict[Layout, _Native] = {}
        self._keys: dict[Layout, str] = {}
        self._locks: dict[Layout, ForkSafeLock] = collections.defaultdict(ForkSafeLock)
        self._seconds_interpreted = 0.0
        ENTRY_POINTS.append(self)

    def __call__(self, *arguments: Any) -> int:
        """Run the kernel.

        The kernel's result, if it has one, is a whole number.
        """
        return self.prepare(*arguments)()

    def in_turns(self, turn: Turn, *arguments: Any, as_arrays: bool = False) -> list[int]:
        """Run a long kernel in turns, so that Ctrl-C is noticed.

        For a kernel that works on the states of its first argument; `turn` spans them all.

        `as_arrays` says that the interpreter may take them all at once.
        """
        states = int(turn[1])
        is_few = states <= (_MOST_INTERPRETED_AS_ARRAYS if as_arrays else _MOST_INTERPRETED)
        call = self.prepare(turn, *arguments, lanes=states if as_arrays else 1, is_few=is_few)
        return list(in_turns(call, turn)) if isinstance(call, Call) else [call()]

    def prepare(self, *arguments: Any, lanes: int = 1, is_few: bool = True) -> Callable[[], int]:
        words: list[int] = []
        layout = lay_out(arguments, words)
        pays = _is_hurried.get() and is_few and self._seconds_interpreted < self._seconds
        if not _IS_INTERPRETING and (native := self._find(layout, may_compile=not pays)):
            return Call(native, words, arguments)
        if _tells_user.get():
            _mention_interpreting()
        return functools.partial(self._interpret, lanes, arguments)

    def address(self, *arguments: Any) -> int:
        """Where other compiled code calls it, with arguments that are laid out like these."""
        native: Any = self._find(lay_out(arguments, []), may_compile=True)
        return ctypes.cast(native, ctypes.c_void_p).value or 0

    @property
    def layouts(self) -> list[Layout]:
        """The layouts of the variants that have been called."""
        return list(self._variants)

    def for_wheel(self, layout: Layout, cpu: Cpu) -> tuple[str, bytes]:
        """The name and the code of a variant, for a CPU that need not be this one."""
        code = _compile_apart(self.function, layout, self._key(layout), cpu)
        if code is None:
            raise AirtablesError(f"{self._purpose} could not be compiled for {cpu.name}")
        return shipped_name(self.function, layout, _COMPILER), code

    def _interpret(self, lanes: int, arguments: tuple[Any, ...]) -> int:
        started = time.thread_time()
        result: int = interpret(self.function, lanes, arguments)
        self._seconds_interpreted += time.thread_time() - started
        return result

    def assembly(self, *arguments: Any) -> str:
        from .backend.compiler import optimised_module
        from .machine import target_machine

        return str(
            target_machine().emit_assembly(optimised_module(self.function, lay_out(arguments, [])))
        )

    def _find(self, layout: Layout, may_compile: bool) -> _Native | None:
        if native := self._variants.get(layout):
            return native
        with self._locks[layout] if may_compile else contextlib.nullcontext():
            if layout not in self._variants:
                code = shipped_code(self.function, layout, _COMPILER)
                code = code or load_code(self._name_in_cache(layout))
                if code is None and not may_compile:
                    return None
                self._variants[layout] = load(code or self._compile(layout))
        return self._variants[layout]

    def _key(self, layout: Layout) -> str:
        if layout not in self._keys:
            self._keys[layout] = fingerprint(self.function, layout, _COMPILER)
        return self._keys[layout]

    def _name_in_cache(self, layout: Layout) -> str:
        return f"{self.function.__name__}-{self._key(layout)}.o"

    def _compile(self, layout: Layout) -> bytes:
        later = "later runs reuse it" if cache_directory() else "set NUMBA_CACHE_DIR to keep it"
        _log.info("Compiling %s for this CPU, about %d s; %s.", self._purpose, self._seconds, later)
        code = _compile_apart(self.function, layout, self._key(layout))
        if code is None:
            require_compiler()
            from .backend.compiler import machine_code

            if compiler_digest() != _COMPILER:
                raise AirtablesError("airtables was changed on disk while in use; start again")
            code = machine_code(self.function, layout)
        store_code(self._name_in_cache(layout), code)
        return code


def entry_point(purpose: str, seconds: int) -> Callable[[Callable[..., Any]], EntryPoint]:
    """Mark a kernel that Python calls.

    `purpose` is what the user is told is being compiled, and `seconds` about how long.
    """
    return lambda function: EntryPoint(function, purpose, seconds)


def require_compiler() -> None:
    """Check that Numba can be used, for what must be compiled in this process."""
    import numba

    if numba.config.DISABLE_JIT:
        raise AirtablesError(
            "NUMBA_DISABLE_JIT is set, but this exists only as compiled code; unset it, and debug "
            "your own functions through their `py_func`"
        )


@functools.cache
def _mention_interpreting() -> None:
    if load_code(_MENTIONED) is None:
        store_code(_MENTIONED, b"")
        _log.info(
            "These few states need no compiling, and run as plain Python. Tables compile what "
            "they need in under a minute, and `airtables compile` does everything beforehand."
        )


def _compile_apart(
    function: Callable[..., Any], layout: Layout, key: str, cpu: Cpu | None = None
) -> bytes | None:
    """Compile a kernel in another process.

    A process of its own can take a short cut through Numba, and run beside others.

    It imports the package afresh, and gives up unless that kernel has the fingerprint `key`.
    """
    if not Path(sys.executable or "").name.lower().startswith("python"):  # as when embedded
        return None
    folders = [Path(__file__).parents[2], *filter(None, sys.path)]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, folders)),
        "NUMBA_DISABLE_JIT": "0",
        "OPENBLAS_NUM_THREADS": "1",
    }
    if cpu:
        environment |= {"NUMBA_CPU_NAME": cpu.name, "NUMBA_CPU_FEATURES": cpu.features}
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.backend.compiler"],
            input=pickle.dumps((function.__module__, function.__name__, layout, key)),
            capture_output=True,
            env=environment,
            check=True,
        )
    except (OSError, subprocess.CalledProcessError) as error:
        if -getattr(error, "returncode", 0) in (signal.SIGINT, signal.SIGTERM):
            raise AirtablesError("compiling was interrupted") from None
        _log.debug("compiling apart failed: %s", getattr(error, "stderr", error))
        return None
    # Whatever a site's start-up code printed comes before this mark.
    return done.stdout.partition(b"\0object\0")[2] or None
