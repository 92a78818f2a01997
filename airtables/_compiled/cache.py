"""Keep machine code between runs, in a directory named for the package's source and the CPU.

Two processes can only ever write the same thing there, and each file carries its own checksum.
"""

import contextlib
import functools
import hashlib
import os
import tempfile
from pathlib import Path

from .._source import SOURCE_DIGEST
from .machine import host_cpu

_PACKAGE = Path(__file__).parents[1]
_CHECKSUM_BYTES = hashlib.sha256().digest_size


@functools.cache
def cache_directory() -> Path | None:
    """The first writable home for compiled code, or None to compile in every process."""
    for home in _homes():
        with contextlib.suppress(OSError):
            home.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=home).close()
            return home
    return None


def load_code(name: str) -> bytes | None:
    """A read-only cache serves too, as in a container."""
    for home in _homes():
        with contextlib.suppress(OSError):
            stored = (home / name).read_bytes()
            code = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == hashlib.sha256(code).digest():
                return code
    return None


def store_code(name: str, code: bytes) -> None:
    """A full disk costs only the next run's time."""
    if directory := cache_directory():
        with contextlib.suppress(OSError):
            draft = directory / f".{name}.{os.urandom(8).hex()}"
            try:
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(directory / name)
            finally:
                draft.unlink(missing_ok=True)


@functools.cache
def _homes() -> list[Path]:
    import platformdirs

    name = (
        "airtables-" + hashlib.sha256(repr((host_cpu(), SOURCE_DIGEST)).encode()).hexdigest()[:16]
    )
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        with contextlib.suppress(OSError):
            Path(chosen).mkdir(parents=True, exist_ok=True)
            if os.access(chosen, os.W_OK):
                return [Path(chosen, name)]
    homes = [chosen, _PACKAGE / "__pycache__", platformdirs.user_cache_dir("airtables")]
    return [Path(home, name) for home in homes if home]
