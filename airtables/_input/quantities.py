"""The one way in for numbers: plain, as text, as pint objects, or with a `units` attribute."""

from typing import Any

import numpy as np

from .._errors import InputError, blaming, shorten
from .._variables import Floats
from .labels import is_labelled, labelled_like
from .numbers import parse_quantity
from .units import Conversion, conversion, pint_conversion

_PLAIN = (float, int, np.floating, np.integer)
_DEEPEST = 32  # lists within lists


def as_floats(name: str, value: Any, unit: str) -> Floats:
    """An array in the SI `unit`. Numbers that carry no unit are taken to be in it."""
    if type(value) is not np.ndarray and not isinstance(value, _PLAIN):
        with blaming(name):
            value = _converted(value, unit, 0)
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths") from None
    if array.dtype.kind in "UO" and array.size and (listed := array.tolist()) is not None:
        with blaming(name):
            array = np.array(_converted(listed, unit, 0))
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be real numbers, not {shorten(value)}")
    return array.astype(np.float64, copy=False)


def in_si(name: str, value: Any, unit: str) -> Any:
    """Like `as_floats`, but a DataArray keeps its labels, and stays lazy if it is."""
    if not is_labelled(value):
        return as_floats(name, value, unit)
    if value.chunks is None or value.dtype.kind not in "fiu":
        return labelled_like(value, as_floats(name, value, unit))
    with blaming(name):
        numbers, convert = _split(value, unit)
    return labelled_like(value, convert(numbers.astype(np.float64)))


def is_single_precision(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return any(map(is_single_precision, value[:2]))
    return getattr(value, "dtype", None) == np.float32


def _converted(value: Any, unit: str, depth: int) -> Any:
    if isinstance(value, str):
        return parse_quantity(value, unit)
    if isinstance(value, (list, tuple)):
        if depth > _DEEPEST:
            raise InputError("lists are nested too deeply")
        if set(map(type, value)) <= {float, int}:
            return value
        return [_converted(item, unit, depth + 1) for item in value]
    numbers, convert = _split(value, unit)
    if np.ma.is_masked(numbers):
        raise InputError("has masked values")
    if convert == (1.0, 0.0):
        return numbers
    if np.asarray(numbers).dtype.kind not in "fiu":
        raise InputError(f"has a unit, but holds {shorten(numbers)}")
    return convert(np.asarray(numbers, np.float64))


def _split(value: Any, unit: str) -> tuple[Any, Conversion]:
    """The bare numbers, and what turns them into `unit`."""
    inner = value.data if is_labelled(value) else value
    if hasattr(inner, "m_as"):
        return inner.magnitude, pint_conversion(inner, unit)
    attrs = getattr(value, "attrs", None)
    if isinstance(attrs, dict):
        given = attrs.get("units")
    else:  # as netCDF4, unyt and astropy name it
        given = getattr(value, "units", None) or getattr(value, "unit", None)
    given = given.decode("utf-8", "replace") if isinstance(given, bytes) else str(given or "")
    if not given.strip():
        return inner, Conversion(1.0)
    try:
        return inner, conversion(given.strip(), unit)
    except InputError as error:
        raise InputError(f"{error}; correct or remove its `units`") from None


def to_si(value: Any, unit: str) -> Any:
    """A quantity as a number or an array in the SI `unit`: ``to_si("25 degC", "K")`` is 298.15.

    It reads every form that the other functions take, and raises `InputError` where they would.
    """
    converted = in_si("value", value, unit)
    return converted if is_labelled(converted) else converted[()]
