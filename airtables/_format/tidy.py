"""Undo what ordinary xarray operations do to a table's layout, or say why that cannot be done."""

from typing import Any

import numpy as np
import xarray

from .._errors import InputError, blaming, shorten
from .._input.units import conversion
from .._variables import OUTSIDE_DATA, QUANTITIES, RATIOS, STATE_PAIRS, STORED_FLAGS, VARIABLES
from .layers import GAS_ATTRIBUTES
from .layout import MIXTURE_ATTRIBUTES, attributes, axis_names, log_origin, table_attributes
from .version import require_known_format, stored_definition

_UNDECODED = ("scale_factor", "add_offset", "_FillValue", "missing_value")
SELECTED = "selected_mixture"
_OF_THE_WHOLE = (*GAS_ATTRIBUTES, *MIXTURE_ATTRIBUTES, "model_error_")
_OF_THE_WRITER = "source", "airtables_version"


def tidied(table: xarray.Dataset, label: str) -> xarray.Dataset:
    """A table in SI units, with its axes rising and first, and with `status`.

    Values stay unread unless they must change. The original is not modified.
    """
    table = table.copy()
    table.attrs = {key: _plain(value) for key, value in table.attrs.items()}
    require_known_format(table.attrs, label)
    if any(key in variable.attrs for variable in table.variables.values() for key in _UNDECODED):
        table = xarray.decode_cf(table)
    for name in [*QUANTITIES, "frequency"]:
        if name in table.variables and name != "status":
            with blaming(f"{label}: {name}"):
                table = _in_si(table, name)
    ratio = str(table.attrs.get("mixture_axis"))
    if ratio in RATIOS and ratio in table.variables and not table[ratio].ndim:
        table = as_two_axes(table, label)
    axes = axis_names(table)
    _require_dimensions(table, axes, label)
    if unsorted := [name for name in axes if not table.indexes[name].is_monotonic_increasing]:
        table = table.sortby(unsorted)
    if "species" in table.coords and table["species"].dtype.kind in "SO":
        table["species"] = [_plain(name) for name in table["species"].values]
    if "status" not in table:
        shape = [table.sizes[name] for name in axes]
        table["status"] = axes, np.zeros(shape, np.uint8), attributes("status")
    table = table.transpose(*axes, ...)
    if table["status"].dtype != np.uint8:
        table["status"] = table["status"].copy(data=_as_flags(table["status"].values))
    return table


def _plain(value: object) -> Any:
    """An attribute as plain text or a number.

    Other writers store text as bytes, and a number as a list of one.
    """
    if isinstance(value, (list, np.ndarray)) and np.size(value) == 1:
        value = np.ravel(value)[0].item() if isinstance(value, np.ndarray) else value[0]
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else value


def _require_dimensions(table: xarray.Dataset, axes: tuple[str, ...], label: str) -> None:
    ratio = axes[:-2]
    pair = axes[-2:]
    if len(ratio) > 1 or not set(ratio) <= RATIOS.keys() & table.indexes.keys():
        raise InputError(
            f"{label} lacks the axis {shorten(' '.join(ratio))} of its table; keep it under its "
            "name, also when you select one value of it"
        )
    if pair not in STATE_PAIRS or not all(name in table.indexes for name in pair):
        raise InputError(
            f"{label} lacks the axes {shorten(table.attrs['state_pair'])} of its table; keep both "
            "under their names, and select with lists or slices, not single values"
        )
    for name in VARIABLES.keys() & table.data_vars.keys():
        last = VARIABLES[name].dimension
        if set(table[name].dims) != {*axes, last} - {None}:
            raise InputError(
                f"{label}: {name} has the dimensions {table[name].dims}, not "
                f"{(*axes, last) if last else axes}; select with lists or slices, or drop {name}"
            )
        if last and last not in table.indexes:
            raise InputError(f"{label}: {name} has lost its coordinate `{last}`; keep it")
        if last and not table.indexes[last].is_unique:
            raise InputError(f"{label}: a value of `{last}` is there twice; drop the duplicates")


def _in_si(table: xarray.Dataset, name: str) -> xarray.Dataset:
    variable = table.variables[name]
    if variable.dtype.kind not in "fiu":
        raise InputError("holds something other than numbers")
    unit, standard = ("Hz", "Hz") if name == "frequency" else QUANTITIES[name][1:3]
    given = _plain(variable.attrs.get("units"))
    if given is not None and given != standard:
        converted = conversion(str(given).strip(), unit)(variable.values.astype(np.float64))
        attrs = {key: value for key, value in variable.attrs.items() if key != "crc32"}
        table = table.assign({name: (variable.dims, converted, attrs | {"units": standard})})
        variable = table.variables[name]
    if (
        name != "frequency"
        and variable.size
        and not {"long_name", "log_origin"} & variable.attrs.keys()
    ):
        # Its attributes were dropped, and with them the scale of interpolation.
        origin = log_origin(name, float(variable.min()), table.attrs)
        variable.attrs |= {} if origin is None else {"log_origin": origin}
    return table


def _as_flags(values: Any) -> Any:
    """A `status` as whole flags.

    A flag that was averaged, interpolated or masked still counts.
    """
    with np.errstate(invalid="ignore"):
        flags = values.astype(np.uint8)
    return np.where(
        (flags == values) & (flags | STORED_FLAGS == STORED_FLAGS), flags, OUTSIDE_DATA
    ).astype(np.uint8)


def as_two_axes(table: xarray.Dataset, label: str) -> xarray.Dataset:
    """One mixture of a table with three axes, as a table of its own.

    The mixture is a scalar coordinate. What the build measured is of the whole, and goes.
    """
    ratio, *pair = axis_names(table)
    whole = stored_definition(table.attrs, label)
    with blaming(label):
        gas = whole.fixed_at(ratio, table[ratio].values)
    table = table.copy()
    kept = {key: value for key, value in table.attrs.items() if not key.startswith(_OF_THE_WHOLE)}
    writer = {key: kept[key] for key in _OF_THE_WRITER if key in kept}
    table.attrs = kept | table_attributes(gas, pair) | writer | {SELECTED: ratio}
    for name in [ratio, *table.data_vars]:
        field = table.variables[name]
        field.attrs = {
            k: value for k, value in field.attrs.items() if not k.startswith(("crc32", "error_"))
        }
    return table
