"""One table to be built."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import xarray

from .._compiled import LANES
from .._engine.engine import Engine
from .._engine.grids import ratio_among, solve_grid, stoichiometric_on
from .._format.blocks import Block, axes_of, blocks_of
from .._format.layout import field_shape, stored_type, table_as_dataset
from .._variables import Fields, Floats

_BLOCK_BYTES = 8e6


@dataclasses.dataclass(frozen=True, eq=False)
class Job:
    """One table to build: its gas, axes and fields.

    It pickles with its engine, so a worker needs nothing but the package.
    """

    engine: Engine
    axes: Mapping[str, Floats]
    frequency: Floats | None
    fields: Sequence[str]
    precision: str
    method: str | None = None  # of look-ups, if the table names one

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @property
    def rows(self) -> int:
        """The number of rows, of all mixtures together."""
        return math.prod(self.shape[:-1])

    @property
    def ratio(self) -> str | None:
        return ratio_among(self.axes)

    @property
    def kink(self) -> float | None:
        return stoichiometric_on(self.engine, self.axes)

    @property
    def stored_bytes(self) -> int:
        """The size of the values before any compression."""
        return sum(
            math.prod(self._shape_of(name)) * stored_type(name, self.precision).itemsize
            for name in self.fields
        )

    def blocks(self) -> list[Block]:
        """Cut the table into the blocks that workers solve.

        Whole packs of rows, set by the table alone, so any workers give the same values.
        """
        packs = max(1, int(_BLOCK_BYTES * self.rows / self.stored_bytes / LANES))
        return blocks_of(self.shape, LANES * packs)

    def block_tasks(self) -> list[Callable[[], Fields]]:
        return [functools.partial(self.solve_block, block) for block in self.blocks()]

    def solve_at(self, axes: Mapping[str, Floats]) -> Fields:
        """Every field in full precision, on any values of this table's axes."""
        return solve_grid(self.engine, axes, self.fields, self.frequency)

    def solve_block(self, block: Block) -> Fields:
        """Part of the table, as it is stored."""
        with np.errstate(under="ignore"):
            return {
                name: values.astype(stored_type(name, self.precision), copy=False)
                for name, values in self.solve_at(axes_of(block, self.axes)).items()
            }

    def dataset(self, block: Block, values: Fields, lowest: Mapping[str, float]) -> xarray.Dataset:
        axes = axes_of(block, self.axes)
        lowest = {**lowest, **{name: axis[0] for name, axis in self.axes.items()}}
        return table_as_dataset(self.engine.definition, axes, self.frequency, values, lowest)

    def layout(self, lowest: Mapping[str, float]) -> xarray.Dataset:
        """The whole table, with placeholders that take no memory for its values."""
        values = {name: np.broadcast_to(0.0, self._shape_of(name)) for name in self.fields}
        table = self.dataset((), values, lowest)
        table.attrs |= {"lookup_method": self.method} if self.method else {}
        return table

    def _shape_of(self, name: str) -> tuple[int, ...]:
        return field_shape(name, self.shape, self.engine.species, self.frequency)
