"""Air of a given relative humidity."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ATMOSPHERE, BAR, GAS_CONSTANT, ROOM_TEMPERATURE
from .._input.arguments import labelled_values, require
from .._input.labels import flattened, labelled_like
from .._input.quantities import as_floats
from .._species.bundled import presets
from .._species.catalogue import Catalogue
from .._thermo.standard_states import molar_properties

_COLDEST, _HOTTEST = 233.15, 373.15  # K; outside, the vapour pressure is over 2% off


def humid_air(
    relative_humidity: ArrayLike, p: ArrayLike = ATMOSPHERE, T: ArrayLike = ROOM_TEMPERATURE
) -> dict[str, Any]:
    """The mole fractions of humid air, to give as `mixture`. Numbers broadcast.

    Parameters
    ----------
    relative_humidity : array_like
        From 0 to 1, or as in ``"50 %"``. It is over liquid water, also below freezing.
    p, T : array_like
        Where it was measured, in Pa and K: from -40 to 100 degrees Celsius.

    Returns
    -------
    dict
        The species of dry air, and ``"H2O"``.
    """
    humidity = as_floats("relative_humidity", relative_humidity, "")
    demand = 'from 0 to 1, or written as in "50 %"'
    require("relative_humidity", humidity, (humidity >= 0) & (humidity <= 1), demand)
    given = {"p": labelled_values("p", p), "T": labelled_values("T", T)}
    flat, frame = flattened(
        given | {"relative_humidity": labelled_like(relative_humidity, humidity)}
    )
    T = flat["T"]
    shaped = flat["T"].reshape(frame.shape)
    within = (shaped >= _COLDEST - 1e-9) & (shaped <= _HOTTEST + 1e-9)
    require("T", shaped, within, f"from {_COLDEST} to {_HOTTEST} K")
    _, h, s = molar_properties(list(Catalogue("nasa9", []).find_all(["H2O", "H2O(L)"]).values()), T)
    saturation = BAR * np.exp(np.diff(h / T[:, None] - s)[:, 0] / GAS_CONSTANT)
    water = flat["relative_humidity"] * saturation / flat["p"]
    is_possible = water.reshape(frame.shape) <= 1
    require("p", flat["p"].reshape(frame.shape), is_possible, "above the water's partial pressure")
    dry = presets()["air"].mixture
    shares = {name: x / sum(dry.values()) * (1 - water) for name, x in dry.items()}
    return {name: frame.shaped(x) for name, x in (shares | {"H2O": water}).items()}
