"""Give files their final names only once they are whole.

Each run writes into a hidden folder of its own and holds a lock inside it. The system frees
the lock however the run ends, so a later run can tell leftovers from work in progress.
"""

import contextlib
import errno
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

import filelock

from .._errors import AirtablesError, StorageError

_PREFIX = ".airtables-partial-"
_LOCK = ".lock"


@contextlib.contextmanager
def staging_area(directory: Path) -> Iterator[Path]:
    """Yield a folder whose files move into `directory` if the block ends without an error."""
    created = [folder for folder in (directory, *directory.parents) if not os.path.lexists(folder)]
    try:
        directory.mkdir(parents=True, exist_ok=True)
        _clear_leftovers(directory)
        with _locked_folder(directory) as folder:
            yield folder
            _publish([file for file in sorted(folder.iterdir()) if file.name != _LOCK], directory)
        for new in created:
            _sync(new.parent)
    except BaseException as error:
        for folder in created:
            with contextlib.suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError) and not isinstance(error, AirtablesError):
            raise StorageError(f"cannot write to {directory}: {error.strerror or error}") from None
        raise


def destination(path: Path) -> Path:
    """The file that writing to `path` replaces, with links followed."""
    target = Path(os.path.realpath(path))
    if os.path.lexists(target) and not stat.S_ISREG(target.lstat().st_mode):
        kind = "a directory" if target.is_dir() else "not a regular file"
        raise StorageError(f"cannot write {path}: it is {kind}; name a file instead")
    return target


def _publish(files: list[Path], directory: Path) -> None:
    """Move finished files into place.

    All reach the disk before any takes its name, so a power cut leaves old or new whole.
    """
    targets = [destination(directory / file.name) for file in files]
    with contextlib.ExitStack() as elsewhere:
        for index, target in enumerate(targets):
            # A link may lead to another disk, and a rename cannot.
            if target.parent != directory.resolve():
                beside = elsewhere.enter_context(_locked_folder(target.parent))
                files[index] = Path(shutil.move(files[index], beside / files[index].name))
            _sync(files[index])
            with contextlib.suppress(OSError):
                shutil.copymode(target, files[index])
        for file, target in zip(files, targets, strict=True):
            file.replace(target)
    for parent in {target.parent for target in targets}:
        _sync(parent)


def _sync(path: Path) -> None:
    is_folder = path.is_dir()
    try:
        handle = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
    except OSError as error:
        # Windows and some network disks cannot do this for a folder.
        if not is_folder and error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def free_bytes(directory: Path) -> int:
    """The space that a new run would find, once leftovers are cleared."""
    existing = next(
        folder for folder in (directory, *directory.absolute().parents) if os.path.exists(folder)
    )
    if existing == directory:
        _clear_leftovers(directory)
    return shutil.disk_usage(existing).free


@contextlib.contextmanager
def _locked_folder(directory: Path) -> Iterator[Path]:
    while True:
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=directory))
        lock = filelock.FileLock(folder / _LOCK)
        # Another run may take the folder for a leftover in the instant before it is locked.
        with contextlib.suppress(FileNotFoundError, filelock.Timeout):
            lock.acquire(blocking=False)
            if (folder / _LOCK).exists():
                break
            lock.release()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lock.release()
        shutil.rmtree(folder, ignore_errors=True)  # Windows cannot delete a held lock


def _clear_leftovers(directory: Path) -> None:
    for folder in directory.glob(_PREFIX + "*"):
        with contextlib.suppress(OSError), filelock.FileLock(folder / _LOCK, blocking=False):
            shutil.rmtree(folder, ignore_errors=True)
