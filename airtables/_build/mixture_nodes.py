"""The nodes of a mixture axis, which need not be even."""

import numpy as np
from numpy.typing import NDArray

from .._lookup.planes import node_at
from .._variables import Floats

_MOST_UNEVEN = 2.5  # in width, between two cells that share a cubic


def with_node_at(nodes: Floats, kink: float | None) -> Floats:
    """Move the nearest inner node to the stoichiometric mixture, or add one between two."""
    if kink is None or not nodes[0] < kink < nodes[-1] or node_at(nodes[[0, -1]], kink) is not None:
        return nodes
    others = np.delete(nodes, 1 + abs(nodes[1:-1] - kink).argmin()) if len(nodes) > 2 else nodes
    return np.sort(np.append(others, kink))


def halved(nodes: Floats, is_coarse: NDArray[np.bool_], kink: float | None) -> Floats:
    """Halve some cells, and then each that is far wider than its neighbour."""
    while is_coarse.any():
        nodes = np.sort(np.append(nodes, (nodes[:-1] + nodes[1:])[is_coarse] / 2))
        steps = np.diff(nodes)[1:] / np.diff(nodes)[:-1]
        if (split := node_at(nodes, kink)) and split < len(nodes) - 1:
            steps[split - 1] = 1.0
        is_coarse = np.append(steps < 1 / _MOST_UNEVEN, False)
        is_coarse[1:] |= steps > _MOST_UNEVEN
    return nodes


def crowded(nodes: Floats, kink: float | None) -> Floats:
    """A sample of an axis's range that finds peaks beside its ends and the kink, however narrow."""
    ends = with_node_at(nodes[[0, -1]], kink)
    shares = 1 / (1 + np.geomspace(1e7, 1e-7, 65))
    return np.unique([*ends, *(ends[:-1, None] + shares * np.diff(ends)[:, None]).ravel()])
