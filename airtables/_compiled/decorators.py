"""The three ways a function is compiled, and the cache that keeps the result.

Numba's own `cache=True` misses edits to callees in other files, raises when nothing is
writable, and lets processes that compile different signatures overwrite each other's code.
So the cache lives in a directory named for the package's source and the CPU, and each
variant of an entry point has one signature: two processes can only ever write the same thing.
"""

import contextlib
import functools
import hashlib
import logging
import os
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import llvmlite.binding
import numba
import platformdirs
from numba.core import event

from .._errors import AirtablesError
from .._source import SOURCE_DIGEST
from .interpreter import interpret

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PACKAGE = Path(__file__).parents[1]
_log = logging.getLogger("airtables")
_first_call = threading.Lock()
_MOST_INTERPRETED_STATES = 4096
_MOST_INTERPRETED_SECONDS = 15.0  # about half of what compiling the solver takes

# Kernels allocate nothing, so they run without reference counting (`_nrt`).
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract"},  # fused multiply-adds; the other flags would delete NaN checks
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def kernel(function: _Function) -> _Function:
    """Compile a step that only other compiled code calls."""
    return numba.njit(function, no_cpython_wrapper=True, forceinline=False, **_OPTIONS)


def inline(function: _Function) -> _Function:
    """Like `kernel`, for a step so small that a call would cost more than its work."""
    return numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS)


class EntryPoint:
    """A kernel that Python calls: compiled on first use, cached, run without the GIL.

    An argument that is None switches a part of the kernel off, and each such variant is compiled
    by itself. The first call of a variant fixes its argument types.
    """

    def __init__(self, function: Callable[..., Any], purpose: str) -> None:
        self._function = function
        self._purpose = purpose
        self._variants: dict[tuple[bool, ...], Callable[..., Any]] = {}
        self._seconds_interpreted = 0.0

    def __call__(self, *arguments: Any) -> Any:
        variant = tuple([argument is None for argument in arguments])
        if variant not in self._variants:
            with _first_call:
                if variant not in self._variants:
                    self._variants[variant] = self._load(tuple(map(numba.typeof, arguments)))
        return self._variants[variant](*arguments)

    def call_cheaply(self, states: int, *arguments: Any) -> Any:
        """For scattered states: interpret a variant that is not yet compiled, while that pays."""
        variant = tuple([argument is None for argument in arguments])
        if (
            variant in self._variants
            or states > _MOST_INTERPRETED_STATES
            or self._seconds_interpreted > _MOST_INTERPRETED_SECONDS
            or self._is_cached(variant)
        ):
            return self(*arguments)
        started = time.thread_time()
        result = interpret(self._function, states, arguments)
        self._seconds_interpreted += time.thread_time() - started
        return result

    def assembly(self, *arguments: Any) -> str:
        """Compile afresh, since cached code cannot be inspected, and return the assembly."""
        signature = tuple(map(numba.typeof, arguments))
        return self._dispatcher(cache=False, signature=signature).inspect_asm(signature)

    def _name_of(self, variant: Sequence[bool]) -> str:
        absent = (str(index) for index, is_none in enumerate(variant) if is_none)
        return "-".join([self._function.__name__, *absent])

    def _is_cached(self, variant: Sequence[bool]) -> bool:
        directory = cache_directory()
        return directory is not None and any((directory / self._name_of(variant)).rglob("*.nbc"))

    def _dispatcher(self, cache: bool, signature: Any = None) -> Any:
        return numba.njit(signature, nogil=True, cache=cache, **_OPTIONS)(self._function)

    def _load(self, signature: tuple[Any, ...]) -> Callable[..., Any]:
        require_compiler()
        directory = cache_directory()
        with event.install_listener("numba:compile", _Announcer(self._purpose, directory)):
            # A full disk or a damaged cache file must cost time, not the result.
            for _ in range(2 if directory else 0):
                with contextlib.suppress(Exception):
                    return self._load_or_compile(signature, directory)
            return self._dispatcher(cache=False, signature=signature)

    def _load_or_compile(self, signature: tuple[Any, ...], directory: Any) -> Callable[..., Any]:
        home = directory / self._name_of([one == numba.types.none for one in signature])
        users_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(home)
        try:
            dispatcher = self._dispatcher(cache=True)
        finally:
            numba.config.CACHE_DIR = users_setting
        try:
            dispatcher.compile(signature)
        except Exception:
            if not dispatcher.signatures:  # else it compiled, and only saving failed
                shutil.rmtree(home, ignore_errors=True)
                raise
        dispatcher.disable_compile()
        return dispatcher


def require_compiler() -> None:
    if numba.config.DISABLE_JIT:
        raise AirtablesError(
            "NUMBA_DISABLE_JIT is set, but airtables' SIMD kernels exist only as compiled code; "
            "unset it, and debug your own functions through their `py_func`"
        )


def entry_point(purpose: str) -> Callable[[Callable[..., Any]], EntryPoint]:
    """Make an `EntryPoint`; `purpose` is what the user is told is being compiled."""
    return lambda function: EntryPoint(function, purpose)


class _Announcer(event.Listener):
    """Says once why the user waits. Loading from the cache sends no event."""

    def __init__(self, purpose: str, directory: Path | None) -> None:
        later = "later runs reuse it" if directory else "set NUMBA_CACHE_DIR to keep it"
        self._message: str | None = f"Compiling {purpose} for this CPU; {later}."

    def on_start(self, _event: Any) -> None:
        if self._message:
            _log.info(self._message)
        self._message = None

    def on_end(self, _event: Any) -> None:
        pass


@functools.cache
def cache_directory() -> Path | None:
    """The first writable home for compiled code, or None to compile in every process."""
    name = f"airtables-{_fingerprint()}"
    homes = [
        os.environ.get("NUMBA_CACHE_DIR"),
        _PACKAGE / "__pycache__",
        platformdirs.user_cache_dir("airtables"),
    ]
    for home in filter(None, homes):
        with contextlib.suppress(OSError):
            directory = Path(home, name)
            directory.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=directory).close()
            return directory
    return None


def _fingerprint() -> str:
    """Digest everything that compiled code depends on."""
    cpu = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    if features is None:
        features = llvmlite.binding.get_host_cpu_features().flatten()
    parts = sys.version, numba.__version__, cpu, features, SOURCE_DIGEST
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
