"""Find from its checksums what has become of a table since it was built."""

import functools

import numpy as np
import xarray

from .._errors import InputError
from .._variables import VARIABLES
from .integrity import checksum
from .layout import axis_names
from .reading import stored_fields

ERROR_ATTRIBUTES = ("error_linear", "error_cubic", "error_relative_to")
MODEL_ERROR_ATTRIBUTES = tuple(
    f"model_error_{part}" for part in ("largest", "place", "cause", "share", "unknown")
)
_READ_BYTES = 32e6


class Changes:
    """Finds what was done to a table after its build.

    Each variable is read at most once, and only when it is asked about.
    """

    def __init__(self, table: xarray.Dataset) -> None:
        self._table = table
        self.axes = [*axis_names(table), *["frequency"] * ("frequency" in table.indexes)]
        self.is_intact = functools.cache(self._matches_checksum)

    @property
    def has_checksums(self) -> bool:
        """Whether the table carries checksums.

        A built table has; one saved from `Gas.table` has not.
        """
        return any("crc32" in variable.attrs for variable in self._table.variables.values())

    def _matches_checksum(self, name: str) -> bool:
        variable = self._table.variables[name]
        if "crc32" not in variable.attrs or not variable.size:
            return False
        height = max(1, int(_READ_BYTES * len(variable) / variable.nbytes))
        crc = 0
        for start in range(0, len(variable), height):
            crc = checksum(variable[start : start + height].values, crc)
        return f"{crc:08x}" == variable.attrs["crc32"]

    def was_altered(self, name: str) -> bool:
        """Whether values differ that were neither converted nor saved in another precision."""
        variable = self._table.variables[name]
        return "crc32" in variable.attrs and not self.is_intact(name) and not self.was_rounded(name)

    def was_rounded(self, name: str) -> bool:
        variable = self._table.variables[name]
        if {"scale_factor", "add_offset"} & variable.encoding.keys():
            return True
        if name in self.axes:
            return variable.dtype != np.float64
        if VARIABLES[name].dimension == "frequency":
            return variable.dtype != np.float32
        singles = (field for field in self._fields_on(self.axes[0]) if self._is_single(field))
        return self._is_single(name) and not any(map(self.is_intact, singles))

    def was_cut_along(self, axis: str) -> bool:
        """Whether a part of an axis was selected.

        Damage strikes an axis or a field; a selection changes the axis and all its fields.
        """
        return not self.is_intact(axis) and not self._has_intact_field(axis)

    def require_true_axes(self, label: str) -> None:
        """Refuse an axis that was changed, with no unit to say how, under values that were not."""
        for axis in self.axes:
            is_unknown = self.was_altered(axis) or "units" not in self._table[axis].attrs
            if is_unknown and self._has_intact_field(axis):
                raise InputError(
                    f"{label}: the axis {axis} is no longer the one that its values were solved "
                    "on; if you converted it, set its `units`, and if not, build the table again"
                )

    def owns_error(self, name: str) -> bool:
        """Whether the interpolation error that the build measured is still a field's own."""
        return all(map(self.is_intact, (*axis_names(self._table), name))) and (
            "units" in self._table[name].attrs
        )

    def owns_model_error(self) -> bool:
        """Whether the table has the build's measure of its model, and the nodes that it was for."""
        is_stated = all(key in self._table.attrs for key in MODEL_ERROR_ATTRIBUTES[:4])
        return is_stated and all(map(self.is_intact, axis_names(self._table)))

    def _is_single(self, name: str) -> bool:
        return self._table[name].dtype == np.float32 and VARIABLES[name].dimension != "frequency"

    def _fields_on(self, axis: str) -> list[str]:
        names = stored_fields(self._table)
        return [name for name in names if name != "status" and axis in self._table[name].dims]

    def _has_intact_field(self, axis: str) -> bool:
        return any(map(self.is_intact, self._fields_on(axis)))
