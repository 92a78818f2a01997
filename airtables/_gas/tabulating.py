"""`Gas.table`: a table in memory."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import xarray
from numpy.typing import ArrayLike

from .._engine.engine import Engine
from .._engine.grids import engine_for, ratio_among, solve_grid
from .._format.layout import field_shape, table_as_dataset
from .._input.arguments import (
    checked_axis,
    checked_values,
    given_axes,
    mention_unused_frequency,
    wanted_fields,
)
from .._input.sizes import require_memory


def tabulate(
    engine: Engine,
    given: Mapping[str, object],
    fields: str | Iterable[str] | None,
    frequency: ArrayLike | None,
) -> xarray.Dataset:
    given = given_axes(given)
    gas = engine.definition
    axes = {name: checked_axis(name, axis) for name, axis in given.items()}
    engine = engine_for(engine, axes)
    frequencies = None if frequency is None else checked_axis("frequency", frequency)
    names = engine.table_fields(wanted_fields(fields, frequencies is not None))
    mention_unused_frequency(frequency, names)
    shape = tuple(map(len, axes.values()))
    stored = [name for name in names if name not in (*axes, "status")]
    require_memory(
        sum(math.prod(field_shape(field, shape, engine.species, frequencies)) for field in stored),
        f"a table of {' x '.join(map(str, shape))} nodes",
        "use fewer points or `fields`, or `build` it, which writes to disk as it goes",
    )
    values = solve_grid(engine, axes, names, frequencies)
    if (ratio := ratio_among(axes)) and not np.ndim(checked_values(ratio, given[ratio])):
        gas = gas.fixed_at(ratio, axes.pop(ratio))
        values = {name: array[0] for name, array in values.items()}
    return table_as_dataset(gas, axes, frequencies, values)
