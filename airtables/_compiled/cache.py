"""Keep machine code between runs, in a directory named for the release, the system and the CPU.

A file is named by its kernel's `fingerprint`, so two processes can only ever write the same thing
under one name. Each file carries its own checksum.
"""

import contextlib
import functools
import hashlib
import os
import tempfile
from pathlib import Path

from .._version import __version__
from .machine import host_cpu, host_system

_PACKAGE = Path(__file__).parents[1]
_CHECKSUM_BYTES = hashlib.sha256().digest_size


@functools.cache
def cache_directory() -> Path | None:
    """The first writable home for compiled code, or None to compile in every process."""
    return next(filter(_is_writable, _homes()), None)


def load_code(name: str) -> bytes | None:
    """A kernel's object code from the cache, if it is there.

    A read-only cache serves too, as in a container.
    """
    for home in _homes():
        if (code := read_checked(home / name)) is not None:
            return code
    return None


def read_checked(path: Path) -> bytes | None:
    """The code in a file, or None if the file is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    code = stored[_CHECKSUM_BYTES:]
    return code if stored == with_checksum(code) else None


def with_checksum(code: bytes) -> bytes:
    return hashlib.sha256(code).digest() + code


def store_code(name: str, code: bytes) -> None:
    """Keep a kernel's object code in the cache.

    A full disk costs only the next run's time.
    """
    if directory := cache_directory():
        with contextlib.suppress(OSError):
            draft = directory / f".{name}.{os.urandom(8).hex()}"
            try:
                draft.write_bytes(with_checksum(code))
                draft.replace(directory / name)
            finally:
                draft.unlink(missing_ok=True)


@functools.cache
def _homes() -> list[Path]:
    import platformdirs

    target = repr((__version__, host_system(), host_cpu()))
    name = f"airtables-{hashlib.sha256(target.encode()).hexdigest()[:16]}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen and _is_writable(Path(chosen, name)):
        return [Path(chosen, name)]
    # A cache that is read-only, or that another user filled, is still read.
    homes = [chosen, _PACKAGE / "__pycache__", platformdirs.user_cache_dir("airtables")]
    return [Path(home, name) for home in homes if home]


def _is_writable(home: Path) -> bool:
    try:
        home.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()
    except OSError:
        return False
    return True
