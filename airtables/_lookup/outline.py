"""A table's gas and extent, read without its values."""

import dataclasses
import functools
from collections.abc import Mapping

import numpy as np

from .._engine.engine import Engine
from .._engine.grids import ratio_among, solve_grid, stoichiometric_on
from .._errors import InputError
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
from .._input.arguments import STATE_VARIABLES, checked_values, given_ratio
from .._variables import Fields, Floats, describe_place
from .axis import spread, unevenness

_SIDE = 33  # nodes along each axis that are solved to find the other variables' ranges


@dataclasses.dataclass(frozen=True, eq=False)
class Outline:
    """A table's gas, axes and fields, without its values."""

    gas: Gas
    axes: dict[str, Floats]
    frequency: Floats | None
    fields: list[str]
    at_which: str = ""  # such as " at phi = 1", if it is one of a table's mixtures

    @property
    def engine(self) -> Engine:
        return engine_of(self.gas)

    @property
    def ratio(self) -> str | None:
        """The name of the mixture axis."""
        return ratio_among(self.axes)

    @property
    def typical_mixture(self) -> dict[str, float]:
        """The stoichiometric mixture if it is within the axis, and otherwise the middle."""
        if not self.ratio:
            return {}
        low, high = self.range_of(self.ratio)
        kink = stoichiometric_on(self.engine, self.axes)
        return {self.ratio: kink if kink and low <= kink <= high else (low + high) / 2}

    def at_mixture(self, given: Mapping[str, object]) -> "Outline":
        """The outline of one mixture, `given` by the axis's name. It need not be a node."""
        chosen = given_ratio(given)
        if not self.ratio and not chosen:
            return self
        if not self.ratio:
            raise InputError(f"{next(iter(chosen))}: the table has no mixture axis")
        low, high = self.range_of(self.ratio)
        covered = f"the table covers {self.ratio} from {low:.9g} to {high:.9g}"
        if self.ratio not in chosen:
            raise InputError(f"give `{self.ratio}` to choose one mixture; {covered}")
        value = checked_values(self.ratio, chosen[self.ratio])
        if value.size != 1 or not low <= value.item() <= high:
            raise InputError(f"{self.ratio}: expected one number on the axis; {covered}")
        return Outline(
            gas_from(self.engine.definition.fixed_at(self.ratio, value)),
            {name: axis for name, axis in self.axes.items() if name != self.ratio},
            self.frequency,
            self.fields,
            f" at {describe_place({self.ratio: value.item()}, 4)}",
        )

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
        return solve_grid(self.engine, grid, STATE_VARIABLES)


def outline_of(source: TableSource) -> Outline:
    with opened(source) as table:
        frequency = stored_frequency(table)
        return Outline(
            gas_from(stored_definition(table.attrs, label_of(source))),
            stored_axes(table),
            None if frequency is None else np.sort(frequency),
            stored_fields(table),
        )
