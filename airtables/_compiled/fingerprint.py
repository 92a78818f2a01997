"""Name a kernel's machine code after everything that goes into it.

That is its code, the steps that it calls, and the constants that they read. For the cache the code
is the bytecode in memory, so the name is that of the running kernel whatever has been edited since,
and other edits leave it as it is. For a wheel it is the source, which is the same in every Python.
"""

import functools
import hashlib
import types
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from .block import Layout

_PACKAGE = __name__.partition(".")[0]


def compiler_digest() -> str:
    """A digest of the compiler's own source.

    Of this folder's files as they are now, since the backend is loaded only to compile.
    """
    folder = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted([*folder.glob("*.py*"), *folder.glob("backend/*.py*")]):
        if path.suffix in (".py", ".pyc"):
            digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def fingerprint(function: Callable[..., object], layout: Layout, compiler: str) -> str:
    """The key under which a variant of a kernel is cached.

    `compiler` is a `compiler_digest`.
    """
    return _Description(_bytecode).digest(function, layout, compiler)


def source_fingerprint(function: Callable[..., object], layout: Layout, compiler: str) -> str:
    """Like `fingerprint`, from the source files. Without them it raises OSError."""
    return _Description(_source).digest(function, layout, compiler)


class _Description:
    """Describes a kernel as text, with the steps and constants that it uses."""

    def __init__(self, describe_code: Callable[[types.CodeType], str]) -> None:
        self._describe_code = describe_code
        self._seen: set[int] = set()

    def digest(self, function: Callable[..., object], layout: Layout, compiler: str) -> str:
        parts = [compiler, repr(layout), *self._of_value(function, [])]
        return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:24]

    def _of_value(self, value: object, names: list[str]) -> Iterator[str]:
        """Describe a global that a kernel uses.

        `names` are those that the code in question uses, and so may take from a module.
        """
        is_ours = str(getattr(value, "__module__", "")).partition(".")[0] == _PACKAGE
        if isinstance(value, types.FunctionType) and is_ours:
            yield from self._of_function(value)
        elif isinstance(value, types.ModuleType):
            yield value.__name__
            if value.__name__.partition(".")[0] == _PACKAGE:
                yield from self._of_value(tuple(vars(value).get(name) for name in names), [])
        elif isinstance(value, tuple):
            yield f"{len(value)} {getattr(value, '_fields', '')}"
            for part in value:
                yield from self._of_value(part, [])
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
        elif callable(value):
            yield f"{getattr(value, '__name__', type(value))} {getattr(value, '_fields', '')}"
        else:
            yield _literal(value)

    def _of_function(self, function: types.FunctionType) -> Iterator[str]:
        yield f"{function.__module__}.{function.__qualname__} {vars(function).get('is_inlined')}"
        if id(function) in self._seen:
            return
        self._seen.add(id(function))
        yield self._describe_code(function.__code__)
        names = sorted(_names_in(function.__code__))
        for name in names:
            if name in function.__globals__:
                yield from self._of_value(function.__globals__[name], names)
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        yield from self._of_value((function.__defaults__, cells), [])


def _names_in(code: types.CodeType) -> set[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def _bytecode(code: types.CodeType) -> str:
    constants = [
        _bytecode(constant) if isinstance(constant, types.CodeType) else _literal(constant)
        for constant in code.co_consts
    ]
    return f"{code.co_code.hex()} {code.co_argcount} {code.co_names} {constants}"


def _source(code: types.CodeType) -> str:
    return f"{_file_digest(code.co_filename)} {code.co_firstlineno}"


@functools.cache
def _file_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _literal(value: object) -> str:
    return repr(sorted(value) if isinstance(value, frozenset) else value)
