"""Apply a function of flat arrays to scalars, arrays of any shape, or DataArrays."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._errors import InputError
from .._input.labels import aligned, flattened, is_labelled
from .._input.quantities import in_si
from .._variables import VARIABLES, Fields, Floats, slope_named, variable_named

Check = Callable[[str, Any], Floats]
Compute = Callable[[dict[str, Floats]], Fields]


def pointwise(
    check: Check,
    compute: Compute,
    state: Mapping[str, object],
    fields: Sequence[str],
    species: Sequence[str],
    frequency: Floats | None,
) -> dict[str, Any]:
    """`fields`, `status` and the given pair, shaped like the inputs.

    DataArrays give DataArrays, and dask-backed ones stay lazy.
    """
    widths = {"species": len(species), "frequency": 0 if frequency is None else frequency.size}
    dimensions = (VARIABLES[name].dimension for name in fields if name in VARIABLES)
    results_per_case = sum(widths.get(dimension or "", 1) for dimension in dimensions)
    on_arrays = functools.partial(_on_arrays, check, compute, frequency, results_per_case)
    state = aligned(
        {
            name: in_si(name, values, VARIABLES[name].unit if name in VARIABLES else "")
            for name, values in state.items()
        }
    )
    if not any(map(is_labelled, state.values())):
        return on_arrays(state)

    import xarray

    from .._format.layout import attributes, extra_coordinates

    names = list(dict.fromkeys([*state, *fields, "status"]))
    variables = [name for name in names if name in VARIABLES or slope_named(name)]
    coordinates = extra_coordinates(variables, species, frequency)
    for values in state.values():
        if taken := sorted(coordinates.keys() & set(values.dims)):
            raise InputError(f"the results add the dimension {taken[0]!r}; rename the states' own")
    last = {name: variable_named(name).dimension or "" for name in variables}
    extra = [[last[name]] if last.get(name) in coordinates else [] for name in names]
    results = xarray.apply_ufunc(
        functools.partial(_as_tuple, on_arrays, list(state), names),
        *state.values(),
        output_core_dims=extra,
        dask="parallelized",
        output_dtypes=[np.uint8 if name == "status" else np.float64 for name in names],
        dask_gufunc_kwargs={"output_sizes": {dim: axis.size for dim, axis in coordinates.items()}},
        keep_attrs="drop_conflicts",
    )
    labelled = {}
    for name, dims, result in zip(names, extra, results, strict=True):
        result.name = name
        result.attrs = attributes(name) if name in variables else {}
        labelled[name] = result.assign_coords({dim: coordinates[dim] for dim in dims})
    return labelled


def _on_arrays(
    check: Check,
    compute: Compute,
    frequency: Floats | None,
    results_per_case: int,
    state: Mapping[str, object],
) -> dict[str, Any]:
    checked = {name: check(name, value) for name, value in state.items()}
    flat, frame = flattened(checked, results_per_case)
    # Copies, so that a result does not change when the caller reuses an input array.
    flat = {name: values.copy() for name, values in flat.items()}
    with frame.locating():
        solved = flat | compute(flat)
    shaped = {}
    for name, values in solved.items():
        spectral = name in VARIABLES and VARIABLES[name].dimension == "frequency"
        last = np.shape(frequency) if spectral and frequency is not None else values.shape[1:]
        shaped[name] = values.reshape(frame.shape + last)[()]
    return shaped


def _as_tuple(
    on_arrays: Callable[..., dict[str, Any]], pair: list[str], names: list[str], *arrays: object
) -> tuple[Any, ...]:
    solved = on_arrays(dict(zip(pair, arrays, strict=True)))
    return tuple(solved[name] for name in names)
