"""A table's gas and extent, read without its values."""

import dataclasses
import functools

import numpy as np

from .._engine.engine import Engine
from .._format.reading import (
    TableSource,
    label_of,
    opened,
    stored_axes,
    stored_fields,
    stored_frequency,
)
from .._format.version import stored_definition
from .._gas.gas import Gas, engine_of, gas_from
from .._input.arguments import STATE_VARIABLES
from .._variables import Fields, Floats
from .axis import spread, unevenness

_SIDE = 33  # nodes along each axis that are solved to find the other variables' ranges


@dataclasses.dataclass(frozen=True, eq=False)
class Outline:
    gas: Gas
    axes: dict[str, Floats]
    frequency: Floats | None
    fields: list[str]

    @property
    def engine(self) -> Engine:
        return engine_of(self.gas)

    def range_of(self, name: str) -> tuple[float, float]:
        """The lowest and highest value of a state variable within the table."""
        values = self.axes[name] if name in self.axes else self._coarse[name]
        return float(values.min()), float(values.max())

    def is_log_spaced(self, name: str) -> bool:
        """Whether an axis is more even in its logarithm. Two nodes are, if far apart."""
        axis = self.axes[name]
        if axis[0] <= 0 or len(axis) < 3:
            return bool(axis[-1] > 100 * axis[0] > 0)
        return unevenness(np.log(axis)) < unevenness(axis)

    @functools.cached_property
    def _coarse(self) -> Fields:
        grid = {name: spread(axis, _SIDE) for name, axis in self.axes.items()}
        return self.engine.compute(grid, STATE_VARIABLES, on_grid=True)


def outline_of(source: TableSource) -> Outline:
    with opened(source) as table:
        frequency = stored_frequency(table)
        return Outline(
            gas_from(stored_definition(table.attrs, label_of(source))),
            stored_axes(table),
            None if frequency is None else np.sort(frequency),
            stored_fields(table),
        )
