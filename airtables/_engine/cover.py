"""The densities and energies that hold a window given in pressure or temperature."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._variables import Floats, state_pair
from .engine import Engine

_SIDE = 257
_MARGIN = 1e-6  # keeps the window's own corners inside, whatever their round-off
_COLD_MARGIN = 3e-12  # a window often starts where the data do, and more would be flagged


def covering_ranges(
    engine: Engine, window: Mapping[str, Sequence[float] | Floats]
) -> dict[str, tuple[float, float]]:
    """The window has the ends of p or rho, and of T or e."""
    volume, heat = state_pair(window)
    low, high = window[volume]
    grid = {volume: np.geomspace(low, high, _SIDE), heat: np.array(window[heat], float)}
    found = engine.compute(grid, ["rho", "e", "T", "cv_frozen"], on_grid=True) | grid
    thermal = found["cv_frozen"] * found["T"]
    ranges = {name: (float(ends[0]), float(ends[1])) for name, ends in window.items()}
    if "rho" not in window:
        ranges["rho"] = (
            float(found["rho"].min()) * (1 - _MARGIN),
            float(found["rho"].max()) * (1 + _MARGIN),
        )
    if "e" not in window:
        cold, hot = found["e"].T
        ranges["e"] = (
            -_highest(-cold + _COLD_MARGIN * thermal[:, 0]),
            _highest(hot + _MARGIN * thermal[:, 1]),
        )
    return {"rho": ranges["rho"], "e": ranges["e"]}


def _highest(samples: Floats) -> float:
    """A peak between two samples can rise above both, though by less than their steps."""
    peak = int(samples.argmax())
    is_within = 0 < peak < len(samples) - 1
    return float(samples[peak] + (np.ptp(samples[peak - 1 : peak + 2]) if is_within else 0.0))
