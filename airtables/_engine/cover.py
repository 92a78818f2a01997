"""The densities and energies that hold a window given in pressure or temperature."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._variables import Floats, state_pair
from .engine import Engine
from .grids import solve_grid

_SIDE = 257
_MARGIN = 1e-6  # keeps the window's own corners inside, whatever their round-off
_COLD_MARGIN = 3e-12  # a window often starts where the data do, and more would be flagged


def covering_ranges(
    engine: Engine,
    window: Mapping[str, Sequence[float] | Floats],
    mixtures: Mapping[str, Floats] | None = None,
) -> dict[str, tuple[float, float]]:
    """The ranges of rho and e that cover a window.

    The window has the ends of p or rho, and of T or e. `mixtures` is a third axis.
    """
    volume, heat = state_pair(window)
    low, high = window[volume]
    grid = {volume: np.geomspace(low, high, _SIDE), heat: np.array(window[heat], float)}
    solved = solve_grid(engine, {**(mixtures or {}), **grid}, ["rho", "e", "T", "cv_frozen"]) | grid
    thermal = solved["cv_frozen"] * solved["T"]
    ranges = {name: (float(ends[0]), float(ends[1])) for name, ends in window.items()}
    if "rho" not in window:
        ranges["rho"] = (
            -_highest(-solved["rho"].min(axis=-1)) * (1 - _MARGIN),
            _highest(solved["rho"].max(axis=-1)) * (1 + _MARGIN),
        )
    if "e" not in window:
        cold = solved["e"][..., 0]
        hot = solved["e"][..., 1]
        ranges["e"] = (
            -_highest(-cold + _COLD_MARGIN * thermal[..., 0]),
            _highest(hot + _MARGIN * thermal[..., 1]),
        )
    return {"rho": ranges["rho"], "e": ranges["e"]}


def _highest(samples: Floats) -> float:
    """An upper bound on a sampled function.

    A peak between two samples can rise above both, though by less than their steps.
    """
    peak = np.unravel_index(samples.argmax(), samples.shape)
    highest = float(samples[peak])
    for axis, index in enumerate(peak):
        if 0 < index < samples.shape[axis] - 1:
            line = np.moveaxis(samples, axis, -1)[tuple(np.delete(peak, axis))]
            highest += np.ptp(line[index - 1 : index + 2])
    return float(highest)
