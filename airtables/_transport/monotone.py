"""The monotone cubic of Fritsch and Butland (1984), with the ends of SciPy's `PchipInterpolator`.

Importing that class takes half a second, which every run with transport would pay.
"""

import numpy as np

from .._variables import Floats


def monotone_cubic(x: Floats, y: Floats, at: Floats) -> Floats:
    """Interpolate by a cubic that adds no peaks.

    `x` rises, and `at` lies within it.
    """
    slopes = _slopes(np.diff(x), np.diff(y) / np.diff(x))
    left = np.clip(np.searchsorted(x, at, "right") - 1, 0, len(x) - 2)
    width = np.diff(x)[left]
    rise = np.diff(y)[left]
    t = (at - x[left]) / width
    bulge = (1 - t) * (width * slopes[left] - rise) - t * (width * slopes[left + 1] - rise)
    return np.asarray(y[left] + t * (rise + (1 - t) * bulge))


def _slopes(widths: Floats, secants: Floats) -> Floats:
    """A weighted harmonic mean of the secants beside each node, or zero at a peak."""
    if len(secants) == 1:
        return secants[[0, 0]]
    before = 2 * widths[1:] + widths[:-1]
    after = widths[1:] + 2 * widths[:-1]
    product = secants[:-1] * secants[1:]
    inner = np.zeros(len(secants) - 1)
    weighted = before * secants[1:] + after * secants[:-1]
    np.divide((before + after) * product, weighted, out=inner, where=product > 0)
    return np.array([_end_slope(widths, secants), *inner, _end_slope(widths[::-1], secants[::-1])])


def _end_slope(widths: Floats, secants: Floats) -> float:
    """That of the parabola through three nodes, limited so that the cubic cannot overshoot."""
    slope = secants[0] + (secants[0] - secants[1]) * widths[0] / (widths[0] + widths[1])
    return float(np.median([0.0, slope, 3 * secants[0]]))
