"""Check the arrays and names that users pass, and say which one is wrong."""

import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import unused
from .._errors import InputError, listing, shorten, unknown_name
from .._variables import (
    POSITIVE_INPUTS,
    RATIOS,
    VARIABLES,
    Floats,
    default_fields,
    field_names,
    state_pair,
)
from .labels import labelled_like
from .limits import DENSEST, T_HIGHEST, T_LOWEST, THINNEST
from .quantities import as_floats

STATE_VARIABLES = ("p", "T", "rho", "e", "h", "s")
_OTHER_KEYWORDS = ("fields", "frequency", *RATIOS, "mixture")
_PLAIN_RANGES = {"p": (THINNEST, DENSEST), "rho": (THINNEST, DENSEST), "T": (T_LOWEST, T_HIGHEST)}
_HIGHEST_FREQUENCY = 1e30  # keeps (omega tau)^2 finite
_log = logging.getLogger("airtables")


def require(name: str, values: Floats, good: ArrayLike, demand: str) -> None:
    """Refuse `values` unless all are `good`, quoting the first that is not."""
    if not np.all(good):
        index = tuple(int(i) for i in np.argwhere(~np.atleast_1d(good))[0])
        place = f" at index {index[0] if len(index) == 1 else index}" if values.ndim else ""
        given = in_full(np.atleast_1d(values)[index])
        raise InputError(f"{name} must be {demand}; got {given}{place}")


def in_full(number: float) -> str:
    """Short if that is exact. Rounded, a number just past a limit would read as the limit."""
    return f"{number:g}" if float(f"{number:g}") == number else repr(float(number))


def checked_positive(name: str, value: object, unit: str) -> Floats:
    values = as_floats(name, value, unit)
    require(name, values, np.isfinite(values) & (values > 0), "positive and finite")
    return values


def checked_ratio(name: str, value: object) -> Floats:
    """Check one of the RATIOS, or an amount."""
    values = as_floats(name, value, "")
    most = 1.0 if name == "mixture_fraction" else 1e290
    if not 0 <= values.min(initial=0) <= values.max(initial=0) <= most:
        if name != "mixture_fraction":
            require(name, values, np.isfinite(values) & (values >= 0), "finite and >= 0")
        require(name, values, (values >= 0) & (values <= most), f"from 0 to {most:g}")
    return values


def checked_values(name: str, value: object) -> Floats:
    """A state variable, a blend or a frequency, within the range where it has a meaning."""
    if name in (*RATIOS, "Bg"):
        return checked_ratio(name, value)
    values = as_floats(name, value, "Hz" if name == "frequency" else VARIABLES[name].unit)
    require(name, values, np.isfinite(values), "finite")
    if name == "frequency":
        require(name, values, (values >= 0) & (values <= _HIGHEST_FREQUENCY), "from 0 to 1e30 Hz")
    elif name in POSITIVE_INPUTS:
        require(name, values, values > 0, "positive")
        require(name, values, (values >= THINNEST) & (values <= DENSEST), "from 1e-100 to 1e100")
    if name == "T":
        within = (values >= T_LOWEST) & (values <= T_HIGHEST)
        require(name, values, within, f"from {T_LOWEST:g} to {T_HIGHEST:g} K")
    return values


def is_plain_value(name: str, value: object) -> bool:
    """Whether a state variable is one number in SI that `checked_values` would pass."""
    if not isinstance(value, float) and type(value) is not int:
        return False
    low, high = _PLAIN_RANGES.get(name, (-1e300, 1e300))
    return bool(low <= value <= high)


def require_state_names(state: Mapping[str, object]) -> None:
    for name in state.keys() - set(STATE_VARIABLES):
        if name in _OTHER_KEYWORDS:
            raise InputError(f"{name} cannot be given here")
        raise unknown_name("argument", name, [*STATE_VARIABLES, *_OTHER_KEYWORDS])


def given_pair(state: Mapping[str, object]) -> dict[str, Any]:
    """The two state arguments in the order of a table's axes; None counts as not given."""
    require_state_names(state)
    return {name: state[name] for name in state_pair(n for n in state if state[n] is not None)}


def given_ratio(keywords: Mapping[str, object]) -> dict[str, Any]:
    """The one of the RATIOS that is among the keywords, if any."""
    given = {name: keywords[name] for name in RATIOS if keywords.get(name) is not None}
    if len(given) > 1:
        raise InputError(f"give the composition in one way, not as {' and '.join(given)}")
    return given


def given_axes(keywords: Mapping[str, object]) -> dict[str, Any]:
    """A state pair and perhaps one of the RATIOS, in the order of a table's dimensions."""
    pair = given_pair({name: value for name, value in keywords.items() if name not in RATIOS})
    return given_ratio(keywords) | pair


def labelled_values(name: str, value: Any) -> Any:
    """`checked_values`, with the labels of a DataArray kept."""
    if name != "frequency" and is_plain_value(name, value):
        return np.float64(value)
    return labelled_like(value, checked_values(name, value))


def labelled_positive(name: str, value: Any, unit: str) -> Any:
    if is_plain_value("p", value):
        return np.float64(value)
    return labelled_like(value, checked_positive(name, value, unit))


def checked_number(name: str, value: object, unit: str) -> float:
    """Check one positive number."""
    values = checked_positive(name, value, unit)
    if values.size != 1:
        raise InputError(f"{name}: expected one number, not shape {values.shape}")
    return values.item()


def checked_axis(name: str, value: object) -> Floats:
    axis = np.array(checked_values(name, value), ndmin=1)
    if axis.ndim > 1 or not axis.size:
        raise InputError(f"{name}: an axis is a non-empty list of numbers, not shape {axis.shape}")
    rising = np.diff(axis) > 0
    if not rising.all():
        before, after = axis[np.argmin(rising) :][:2]
        raise InputError(
            f"{name}: an axis must rise, but {in_full(after)} follows {in_full(before)}"
        )
    return axis


def checked_frequency(value: object) -> Floats | None:
    """Check a frequency, or a list of them."""
    if value is None:
        return None
    frequency = checked_values("frequency", value)
    if frequency.ndim > 1:
        raise InputError(f"frequency: expected a list of numbers, not shape {frequency.shape}")
    return frequency


def checked_path(name: str, given: object) -> Path:
    if not isinstance(given, (str, os.PathLike)):
        raise InputError(f"{name}: expected a path, not {shorten(given)}")
    return Path(given)


def wanted_fields(fields: str | Iterable[str] | None, with_frequency: bool) -> list[str]:
    if fields is None:
        return default_fields(with_frequency)
    names = field_names(fields)
    spectra = [name for name in names if VARIABLES[name].dimension == "frequency"]
    if spectra and not with_frequency:
        raise InputError(f"fields: {listing(spectra)} cannot be computed without `frequency`")
    return names


def mention_unused_frequency(frequency: object, fields: Iterable[str]) -> None:
    is_used = any(VARIABLES[name].dimension == "frequency" for name in fields if name in VARIABLES)
    if frequency is not None and not is_used:
        _log.warning("%s", unused("frequency", "none of the `fields` is a spectrum"))
