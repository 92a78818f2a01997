"""Find a configuration file, and check its keys."""

import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal

import pydantic

from .._errors import InputError, match_name, shorten
from .._input.numbers import parse_quantity
from .._input.toml import Record
from .table_config import Table, one_of

DEFAULT_MAX_SIZE = 20e9

_TABLE_NAME = re.compile(r"\w[\w.+-]{0,99}")
_PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy of the checkout's folder.
_FOLDERS = (_PACKAGE / "_configs", _PACKAGE.parent / "configs")


def parse_size(given: object) -> float:
    size = parse_quantity(given, "B")
    if size <= 0:
        raise InputError(f"{shorten(given)} is not a positive size")
    return size


class GasConfig(Record):
    """The arguments of `Gas`, which checks them."""

    preset: object = None
    mixture: object = None
    mixture_by_mass: object = None
    species: object = None
    data: str | tuple[str, ...] | dict[str, Any] = ()
    thermo: object = None
    ions: pydantic.StrictBool | None = None
    energy_zero: object = "0K"
    electronic: object = "equilibrium"
    phase: object = None
    eos: object = None
    condensed: object = None
    fuel: object = None
    oxidizer: object = None
    phi: object = None
    of_ratio: object = None
    fuel_by_mass: object = None
    oxidizer_by_mass: object = None
    admixture: object = None
    admixture_by_mass: object = None
    mixture_fraction: object = None


class OutputConfig(Record):
    directory: str = "tables_out"
    precision: Annotated[
        Literal["float64", "float32"], one_of("precision", "float64", "float32")
    ] = "float64"
    compression: int = pydantic.Field(default=0, ge=0, le=9)  # true counts as level 1
    max_size: Annotated[float, pydantic.BeforeValidator(parse_size)] = DEFAULT_MAX_SIZE

    @pydantic.field_validator("directory")
    @classmethod
    def _is_a_path(cls, directory: str) -> str:
        if not directory or not directory.isprintable():
            raise InputError(f"{shorten(directory)} is not a path; use / between its parts")
        return directory


class Config(Record):
    gas: GasConfig
    output: OutputConfig = OutputConfig()
    tables: dict[str, Table]

    @pydantic.field_validator("tables")
    @classmethod
    def _have_safe_names(cls, tables: dict[str, Table]) -> dict[str, Table]:
        if not tables:
            raise InputError("needs at least one [tables.NAME]")
        for name in tables:
            if not _TABLE_NAME.fullmatch(name) or ".." in name:
                raise InputError(
                    f"{shorten(name)} cannot be part of a file name in the output directory; "
                    "use letters, digits, - and _"
                )
        if len({name.casefold() for name in tables}) < len(tables):
            raise InputError("two names differ only in case, which some disks ignore")
        return tables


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
