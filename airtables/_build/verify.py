"""Check a stored table against its checksums and against fresh solves."""

from collections.abc import Iterator

import numpy as np
import xarray

from .._engine.engine import Engine
from .._errors import AirtablesError, InputError
from .._format.integrity import checksum
from .._format.reading import TableSource, axis_names, opened, stored_axes, stored_frequency
from .._format.version import stored_definition
from .._lookup.axis import spread
from .._variables import VARIABLES
from .accuracy import magnitude

_READ_BYTES = 32e6
_SAMPLE_SIDE = 24  # nodes along each axis that are solved again
# Above the jumps between NASA's fits, on either side of which a node may fall.
_AGREEMENT = 2e-6


def verify(source: TableSource) -> list[str]:
    """Look for damage in a table.

    Every value is read and compared with the build's checksums, and a spread of nodes is solved
    again from the gas stored in the file.

    Parameters
    ----------
    source : path or xarray.Dataset

    Returns
    -------
    list of str
        One line per problem; empty if the table is sound.

    Raises
    ------
    AirtablesError
        If the file cannot be opened as a table at all.
    """
    with opened(source) as table:
        problems = list(_checksum_problems(table))
        try:
            engine = Engine(stored_definition(table.attrs, "the table"))
            problems += _solve_problems(table, engine)
        except (AirtablesError, OSError, RuntimeError) as error:
            problems.append(f"the sample cannot be solved again: {error}")
    return problems


def has_checksums(table: xarray.Dataset) -> bool:
    """A built table has; one saved from `Gas.table` has not."""
    return any("crc32" in variable.attrs for variable in table.variables.values())


def _checksum_problems(table: xarray.Dataset) -> Iterator[str]:
    if not has_checksums(table):
        return
    for name, variable in table.variables.items():
        if name not in (*VARIABLES, "frequency"):
            continue
        height, crc = max(1, int(_READ_BYTES * len(variable) / variable.nbytes)), 0
        try:
            for start in range(0, len(variable), height):
                crc = checksum(variable[start : start + height].values, crc)
        except (OSError, RuntimeError) as error:
            yield f"{name} cannot be read: {error}"
        else:
            if f"{crc:08x}" != variable.attrs.get("crc32"):
                yield f"{name} does not match its checksum"


def _solve_problems(table: xarray.Dataset, engine: Engine) -> Iterator[str]:
    pair = axis_names(table)
    sample = table.isel({name: spread(np.arange(table.sizes[name]), _SAMPLE_SIDE) for name in pair})
    fields = [str(name) for name in table.data_vars if name in VARIABLES]
    if "species" in table.dims and tuple(table["species"].values) != tuple(engine.species):
        raise InputError("the species differ from those of the stored gas")
    axes = stored_axes(sample)
    fresh = engine.compute(axes, fields, stored_frequency(table), on_grid=True)
    for name in fields:
        stored, solved = sample[name].transpose(*pair, ...).values, fresh[name]
        is_positive = VARIABLES[name].sign == "positive"
        limit = _AGREEMENT * (
            solved if is_positive else magnitude(name, solved.astype(float), engine, axes)
        )
        wrong = ~(abs(stored.astype(np.float64) - solved) <= limit)
        if wrong.any():
            at = tuple(np.argwhere(wrong)[0])
            place = ", ".join(
                VARIABLES[n].describe(sample[n].values[i])
                for n, i in zip(pair, at[:2], strict=True)
            )
            yield f"{name} is {stored[at]:.9g} at {place}, but solving again gives {solved[at]:.9g}"
