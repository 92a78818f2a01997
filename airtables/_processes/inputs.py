"""Arguments that the processes share."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._errors import InputError, shorten
from .._gas.gas import Gas
from .._gas.state import State
from .._input.arguments import given_pair, labelled_values, require
from .._input.labels import labelled_like
from .._input.quantities import as_floats

Solve = Callable[..., State]

_LOWEST_ALTITUDE, _HIGHEST_ALTITUDE = -610.0, 86000.0  # where the standard's closed form holds


def solver_of(gas: Gas, frozen: bool) -> Solve:
    if not isinstance(gas, Gas):
        raise InputError(f'gas: expected a Gas, such as Gas("air11"), not {shorten(gas)}')
    return gas.frozen if frozen else gas.equilibrate


def starting_pair(state: Mapping[str, Any], altitude: Any = None) -> dict[str, Any]:
    """A state pair, or p and T at a geometric altitude in the 1976 standard atmosphere."""
    if altitude is None:
        return {name: labelled_values(name, value) for name, value in given_pair(state).items()}
    if any(value is not None for value in state.values()):
        raise InputError("give `altitude` or a state pair, not both")
    from fluids.atmosphere import ATMOSPHERE_1976

    heights = as_floats("altitude", altitude, "m")
    within = (heights >= _LOWEST_ALTITUDE) & (heights <= _HIGHEST_ALTITUDE)
    require("altitude", heights, within, f"from {_LOWEST_ALTITUDE:g} to {_HIGHEST_ALTITUDE:g} m")
    air = [ATMOSPHERE_1976(height) for height in heights.ravel().tolist()]
    return {
        "p": labelled_like(altitude, np.reshape([one.P for one in air], heights.shape)),
        "T": labelled_like(altitude, np.reshape([one.T for one in air], heights.shape)),
    }
