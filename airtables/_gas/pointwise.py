"""Apply a function of flat arrays to scalars, arrays of any shape, or DataArrays."""

import functools
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._errors import InputError
from .._input.arguments import broadcast
from .._variables import VARIABLES, Fields, Floats

Check = Callable[[str, Any], Floats]
Compute = Callable[[dict[str, Floats]], Fields]


def pointwise(
    check: Check,
    compute: Compute,
    state: Mapping[str, Any],
    fields: Sequence[str],
    species: Sequence[str],
    frequency: Floats | None,
) -> dict[str, Any]:
    """`fields`, `status` and the given pair, shaped like the inputs.

    DataArrays give DataArrays, and dask-backed ones stay lazy.
    """
    on_arrays = functools.partial(_on_arrays, check, compute, frequency)
    xarray = sys.modules.get("xarray")  # nobody holds a DataArray unless it is loaded
    if xarray is None or not any(isinstance(one, xarray.DataArray) for one in state.values()):
        return on_arrays(state)

    from .._format.layout import attributes, extra_coordinates

    names = list(dict.fromkeys([*state, *fields, "status"]))
    coordinates = extra_coordinates(names, species, frequency)
    extra = [[dim] if (dim := VARIABLES[name].dimension) in coordinates else [] for name in names]
    inputs = [
        one if isinstance(one, xarray.DataArray) else check(name, one)
        for name, one in state.items()
    ]
    try:
        inputs = [
            one if isinstance(one, xarray.DataArray) else xarray.DataArray(one.item())
            for one in inputs
        ]
        inputs = list(xarray.broadcast(*xarray.align(*inputs, join="exact")))
    except ValueError as error:
        raise InputError(f"pass scalars or DataArrays on matching coordinates: {error}") from None
    results = xarray.apply_ufunc(
        functools.partial(_as_tuple, on_arrays, list(state), names),
        *inputs,
        output_core_dims=extra,
        dask="parallelized",
        output_dtypes=[np.uint8 if name == "status" else np.float64 for name in names],
        dask_gufunc_kwargs={"output_sizes": {dim: one.size for dim, one in coordinates.items()}},
        keep_attrs="drop_conflicts",
    )
    labelled = {}
    for name, dims, result in zip(names, extra, results, strict=True):
        result.name, result.attrs = name, attributes(name)
        labelled[name] = result.assign_coords({dim: coordinates[dim] for dim in dims})
    return labelled


def _on_arrays(
    check: Check, compute: Compute, frequency: Floats | None, state: Mapping[str, Any]
) -> dict[str, Any]:
    flat, shape = broadcast({name: check(name, value) for name, value in state.items()})
    # Copies, so that a result does not change when the caller reuses an input array.
    found = {name: values.copy() for name, values in flat.items()} | compute(flat)
    shaped = {}
    for name, values in found.items():
        spectral = name in VARIABLES and VARIABLES[name].dimension == "frequency"
        last = np.shape(frequency) if spectral and frequency is not None else values.shape[1:]
        shaped[name] = values.reshape(shape + last)[()]
    return shaped


def _as_tuple(
    on_arrays: Callable[..., dict[str, Any]], pair: list[str], names: list[str], *arrays: Any
) -> tuple[Any, ...]:
    found = on_arrays(dict(zip(pair, arrays, strict=True)))
    return tuple(found[name] for name in names)
