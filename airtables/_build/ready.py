"""The configurations that ship with the package: one for each preset, and two of mixing gases."""

import os
from pathlib import Path

from .._errors import InputError, match_name

_PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy of the checkout's folder.
_FOLDERS = (_PACKAGE / "_configs", _PACKAGE.parent / "configs")


def find_configuration(given: Path) -> Path:
    """The path of a configuration, given as a file or as a preset's name.

    A file that exists stands over a preset of the same name.
    """
    if os.path.isfile(given):
        return given
    folder = next(folder for folder in _FOLDERS if folder.is_dir())
    ready = sorted(path.stem for path in folder.glob("*.toml"))
    is_free = os.path.isdir(given) or not os.path.lexists(given)  # a pipe can hold one too
    if is_free and not given.suffix and len(given.parts) == 1:
        try:
            name = match_name("preset", given.name, ready)
        except InputError as error:
            raise InputError(f"{given}: no such file, and an {error}") from None
        return folder / f"{name}.toml"
    if not os.path.lexists(given) and given.stem in ready:
        raise InputError(f"{given}: no such file; `airtables build {given.stem}` needs none")
    return given
