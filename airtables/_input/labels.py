"""Bring arguments to one shape: DataArrays by dimension name, plain arrays by position."""

import contextlib
import math
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, StateError, UnreachableError, listing
from .._variables import Floats
from .sizes import require_memory

_FEW_CASES = 1000
_RESULTS_OF_A_FLOW = 40  # numbers for each case, at the least


def is_labelled(value: object) -> bool:
    xarray = sys.modules.get("xarray")  # nobody holds a DataArray unless it is loaded
    return xarray is not None and isinstance(value, (xarray.DataArray, xarray.Variable))


def labelled_like(model: Any, values: object) -> Any:
    """`values` with the dimensions and coordinates of `model`, if that has any."""
    if not is_labelled(model):
        return values
    return sys.modules["xarray"].DataArray(values, getattr(model, "coords", None), model.dims)


def aligned(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """All as DataArrays on the same dimensions, or else all as plain arrays."""
    named = [values for values in arrays.values() if is_labelled(values)]
    if not named:
        return dict(arrays)
    import xarray

    plain = {
        name: values
        for name, values in arrays.items()
        if not is_labelled(values) and values.size != 1
    }
    if plain and len({values.dims for values in named if values.ndim}) > 1:
        raise InputError(
            f"{listing(plain)} has no dimension names to match the others by; "
            "give it as a DataArray too"
        )
    inputs = {
        name: values if is_labelled(values) else xarray.DataArray(values.item())
        for name, values in arrays.items()
        if name not in plain
    }
    try:
        results = xarray.broadcast(*xarray.align(*inputs.values(), join="exact"))
    except ValueError as error:
        raise InputError(f"{listing(inputs)} lie on different coordinates: {error}") from None
    together = {**arrays, **dict(zip(inputs, results, strict=True))}
    model = results[0]
    if _common_shape(together) != model.shape:
        return {name: np.asarray(values) for name, values in together.items()}
    return together | {
        name: labelled_like(model, np.broadcast_to(values, model.shape))
        for name, values in plain.items()
    }


class Frame(NamedTuple):
    """The shape that flat results go back to, with its labels if the arguments had any."""

    shape: tuple[int, ...]
    model: Any = None

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_single(self) -> bool:
        return self.model is None and not self.shape

    @contextlib.contextmanager
    def locating(self) -> Iterator[None]:
        """Put the index of a refused state in front of the refusal."""
        try:
            yield
        except StateError as error:
            raise InputError(f"{self._place_of(error.index)}{error}") from None

    @contextlib.contextmanager
    def explaining(self, place: str, advice: str = "") -> Iterator[None]:
        """Tell of an unreachable state in the terms of a flow. `place` is as "in the nozzle"."""
        try:
            yield
        except UnreachableError as error:
            if not place:
                raise
            message = (
                f"{self._place_of(error.index)}{place}, {error.reason}{advice and '; '}{advice}"
            )
            raise UnreachableError(message, error.reason, error.index, error.is_cold) from None

    def refusal(self, is_refused: ArrayLike, message: str) -> InputError:
        """The error for the first of the flat cases that meets a condition."""
        return InputError(f"{self._place_of(int(np.argmax(is_refused)))}{message}")

    def _place_of(self, flat_index: int) -> str:
        if not self.shape:
            return ""
        index = tuple(map(int, np.unravel_index(flat_index, self.shape)))
        return f"at index {index[0] if len(index) == 1 else index}: "

    def shaped(self, flat: Any, last: str | None = None) -> Any:
        """Give flat results the arguments' shape and labels.

        `last` names a further axis that `flat` has.
        """
        if type(flat) is np.float64 and self.is_single:
            return flat
        flat = np.array(flat, ndmin=1)  # a copy, so that no result is the caller's own array
        values = flat.reshape(self.shape + flat.shape[1:])
        if self.model is None:
            return values[()]
        dims = (*self.model.dims, last) if last else self.model.dims
        return type(self.model)(values, self.model.coords, dims)


def flattened(
    arrays: Mapping[str, Any], results_per_case: int = _RESULTS_OF_A_FLOW
) -> tuple[dict[str, Floats], Frame]:
    """Arrays of one length, and the way back."""
    arrays = aligned(arrays)
    shape = _common_shape(arrays)
    first = next(iter(arrays.values()))
    if (cases := math.prod(shape)) > _FEW_CASES:
        shapes = listing(f"{name} {values.shape}" for name, values in arrays.items() if values.ndim)
        require_memory(
            cases * (len(arrays) + results_per_case),
            f"{shapes} broadcast to {cases:,} cases, which",
            "check the shapes, or work in blocks",
        )
    flat = {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}
    if not is_labelled(first):
        return flat, Frame(shape)
    for values in arrays.values():
        first = first.assign_coords(
            {k: v for k, v in values.coords.items() if k not in first.coords}
        )
    return flat, Frame(shape, first)


def flattened_or_single(arrays: Mapping[str, Any]) -> tuple[dict[str, Any], Frame]:
    """As `flattened`, but one case stays numbers."""
    if all(type(values) is np.float64 for values in arrays.values()):
        return dict(arrays), Frame(())
    flat, frame = flattened(arrays)
    return {name: values[0] for name, values in flat.items()} if frame.is_single else flat, frame


def _common_shape(arrays: Mapping[str, Any]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listing(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"shapes do not broadcast together: {shapes}") from None
