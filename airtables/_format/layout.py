"""How variables and a gas are laid out in a Dataset, and so in a file."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence, Sized
from typing import Any

import numpy as np
import xarray

from .._engine.definition import GasDefinition
from .._engine.grids import ratio_among
from .._variables import (
    NEAR_PHASE_CHANGE,
    OUTSIDE_DATA,
    OUTSIDE_MODEL,
    OUTSIDE_TABLE,
    QUANTITIES,
    VARIABLES,
    Fields,
    Floats,
    variable_named,
)
from .._version import __version__
from .version import FORMAT_VERSION, stored_form

MIXTURE_ATTRIBUTES = "mixture_axis", "stoichiometric_mixture", "energy_0K_minus_298K_of_streams"


def attributes(name: str) -> dict[str, Any]:
    """The CF attributes of a variable."""
    variable = variable_named(name)
    if name == "status":
        return {
            "long_name": variable.meaning,
            "flag_masks": np.array(
                [OUTSIDE_DATA, OUTSIDE_TABLE, OUTSIDE_MODEL, NEAR_PHASE_CHANGE], np.uint8
            ),
            "flag_meanings": "outside_temperature_range_of_data outside_table "
            "outside_real_gas_model near_phase_change",
        }
    return {"long_name": variable.meaning, "units": variable.cf_unit}


def axis_names(table: xarray.Dataset) -> tuple[str, ...]:
    """The mixture axis, if there is one, and then the state pair."""
    return (
        *str(table.attrs.get("mixture_axis", "")).split(),
        *str(table.attrs["state_pair"]).split(),
    )


def stored_type(name: str, precision: str = "float64") -> np.dtype[Any]:
    """The type that a variable has in a file."""
    if name == "status":
        return np.dtype(np.uint8)
    return np.dtype(np.float32 if VARIABLES[name].dimension == "frequency" else precision)


def field_shape(
    name: str, nodes: tuple[int, ...], species: Sized, frequency: Floats | None
) -> tuple[int, ...]:
    """The shape of a field on a grid."""
    dimension = VARIABLES[name].dimension
    if dimension is None:
        return nodes
    along = species if dimension == "species" else frequency
    assert along is not None
    return (*nodes, len(along))


def extra_coordinates(
    fields: Iterable[str], species: Sequence[str], frequency: Floats | None
) -> dict[str, xarray.Variable]:
    """The `species` and `frequency` axes, where a field runs over them."""
    used = {variable_named(name).dimension for name in fields}
    coordinates = {}
    if "species" in used:
        # Characters, because Fortran cannot read NetCDF's variable-length strings.
        encoding = {"dtype": "S1", "char_dim_name": "name_length"}
        names = np.array(species)
        coordinates["species"] = xarray.Variable(
            "species", names, {"long_name": "species"}, encoding
        )
    if "frequency" in used and frequency is not None and frequency.ndim:
        described = {"long_name": "frequency", "units": "Hz"}
        coordinates["frequency"] = xarray.Variable(
            "frequency", frequency, described, {"_FillValue": None}
        )
    return coordinates


def states_as_dataset(
    values: Mapping[str, Any], species: Sequence[str], frequency: Floats | None
) -> xarray.Dataset:
    coordinates = extra_coordinates(values, species, frequency)
    if isinstance(values["status"], xarray.DataArray):
        # A variable may share its name with the dimension that it was given on.
        given = values["status"].coords.keys() | set(values["status"].dims)
        if clash := [name for name in values if name in given]:
            return _with_given_axes(values, clash)
        return xarray.Dataset(values)
    dims = [f"dim_{axis}" for axis in range(np.ndim(values["status"]))]
    return xarray.Dataset(_variables(values, dims, coordinates), coordinates)


def _with_given_axes(values: Mapping[str, Any], names: list[str]) -> xarray.Dataset:
    """Turn variables that run along a dimension of their own name into its coordinate, in SI."""
    axes = {}
    for name in names:
        first = values[name].variable.isel({dim: 0 for dim in values[name].dims if dim != name})
        axes[name] = first if (values[name].variable == first).all() else values[name].variable
    return xarray.Dataset({n: array for n, array in values.items() if n not in axes}).assign_coords(
        axes
    )


def table_as_dataset(
    definition: GasDefinition,
    axes: Mapping[str, Floats],
    frequency: Floats | None,
    values: Fields,
    lowest: Mapping[str, float] | None = None,
) -> xarray.Dataset:
    """Give solved arrays their dimensions, units and attributes.

    Where `values` are only part of a table, `lowest` is that of the whole, axes too.
    """
    coordinates = {
        name: xarray.Variable(name, axis, attributes(name), {"_FillValue": None})
        for name, axis in axes.items()
    } | extra_coordinates(values, list(definition.species), frequency)
    variables = _variables(values, list(axes), coordinates)
    lowest = lowest_of(values) if lowest is None else lowest
    for name, variable in variables.items():
        variable.encoding = {"dtype": stored_type(name), "_FillValue": None}
    attrs = table_attributes(definition, axes)
    lowest = {**{name: axis[0] for name, axis in axes.items()}, **lowest}
    for name, variable in (variables | {name: coordinates[name] for name in axes}).items():
        if (origin := log_origin(name, lowest.get(name, 0.0), attrs)) is not None:
            variable.attrs["log_origin"] = origin
    return xarray.Dataset(variables, coordinates, attrs)


def lowest_of(values: Fields) -> dict[str, float]:
    """The minimum of each field for which it decides the scale of interpolation."""
    return {
        name: float(array.min())
        for name, array in values.items()
        if VARIABLES[name].sign == "mostly positive"
    }


def log_origin(name: str, lowest: float, attrs: Mapping[Any, Any]) -> float | None:
    """Where readers interpolate ln(value - origin) rather than the value, that origin.

    In logarithms a perfect gas is linear and positive values stay positive.
    """
    origin = energy_at_0K(attrs) if name in ("e", "h") else 0.0
    sign = QUANTITIES[name].sign
    is_linear = sign == "any" or (sign == "mostly positive" and not lowest > origin)
    return None if is_linear else origin


def energy_at_0K(attrs: Mapping[Any, Any]) -> float:
    """The unreacted mixture's energy at 0 K, on a table's scale. NaN if there is no one value."""
    if attrs.get("energy_zero") != "298K":
        return 0.0
    return -float(attrs.get("energy_0K_minus_298K", math.nan))


def _variables(
    values: Mapping[str, Any], dims: list[str], coordinates: Mapping[str, object]
) -> dict[str, xarray.Variable]:
    variables = {}
    for name, array in values.items():
        extra = [dim for dim in coordinates if dim == variable_named(name).dimension]
        variables[name] = xarray.Variable(dims + extra, array, attributes(name))
    return variables


def table_attributes(definition: GasDefinition, axes: Collection[str]) -> dict[str, Any]:
    version, gas = stored_form(definition)
    sources = dict.fromkeys(
        record.source for record in definition.species.values() if record.source
    )
    ratio = ratio_among(axes)
    attrs = {
        "Conventions": "CF-1.11",
        "title": f"{definition.name} in chemical equilibrium on ({', '.join(axes)})",
        "source": f"airtables {__version__}",
        "references": "; ".join(sources),
        "format_version": np.int32(version),
        "airtables_version": __version__,
        "state_pair": " ".join(name for name in axes if name != ratio),
        "energy_zero": definition.energy_zero,
        "energy_0K_minus_298K": _offset(definition),
        **gas,
    }
    return attrs | _mixture_attributes(definition, ratio) if ratio else attrs


def _mixture_attributes(definition: GasDefinition, ratio: str) -> dict[str, Any]:
    streams = [definition.fixed_at("mixture_fraction", end) for end in (0, 1)]
    kink = definition.streams_for(ratio).stoichiometric(ratio)
    return {
        "format_version": np.int32(FORMAT_VERSION),
        "mixture_axis": ratio,
        "energy_0K_minus_298K": math.nan,  # it differs from one mixture to the next
        "energy_0K_minus_298K_of_streams": np.array([_offset(stream) for stream in streams]),
    } | ({} if kink is None else {"stoichiometric_mixture": kink})


def _offset(definition: GasDefinition) -> float:
    return math.nan if (offset := definition.energy_offset) is None else offset
