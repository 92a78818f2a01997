"""Find a data file where Cantera would."""

import importlib.util
import os
from pathlib import Path

from .._errors import InputError


def find_data_file(name: Path, folder: Path, must_exist: bool = False) -> Path:
    """Find a data file.

    In `folder`; failing that, a YAML file is sought on Cantera's search path.
    """
    places = [folder]
    if name.suffix.lower() in (".yaml", ".yml"):
        places += [
            Path(),
            *map(Path, filter(None, os.getenv("CANTERA_DATA", "").split(os.pathsep))),
        ]
        package = importlib.util.find_spec("cantera")
        places += [Path(package.origin).parent / "data"] if package and package.origin else []
    for place in places:
        if os.path.isfile(place / name):
            return place / name
    if must_exist:
        raise InputError(
            f"{name} is not found; put it beside this file, or its folder in CANTERA_DATA"
        )
    return folder / name
