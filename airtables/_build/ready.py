"""The configurations that ship with the package: one for each preset."""

import os
from pathlib import Path

from .._errors import InputError, match_name
from .._species.bundled import presets

_PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy of the checkout's folder.
_FOLDERS = (_PACKAGE / "_configs", _PACKAGE.parent / "configs")


def find_configuration(given: Path) -> Path:
    """A file that exists stands over a preset of the same name."""
    if os.path.isfile(given):
        return given
    is_free = os.path.isdir(given) or not os.path.lexists(given)  # a pipe can hold one too
    if is_free and not given.suffix and len(given.parts) == 1:
        try:
            name = match_name("preset", given.name, presets())
        except InputError as error:
            raise InputError(f"{given}: no such file, and an {error}") from None
        return next(folder for folder in _FOLDERS if folder.is_dir()) / f"{name}.toml"
    if not os.path.lexists(given) and given.stem in presets():
        raise InputError(f"{given}: no such file; `airtables build {given.stem}` needs none")
    return given
