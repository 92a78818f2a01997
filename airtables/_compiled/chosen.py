"""A list of indices that a kernel fills, such as the species that are present in a pack."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .language import inline

# How many there are, and then each of them. Unsigned indices need no check for a wrap-around.
Chosen: TypeAlias = NDArray[np.uint64]


def allocate_chosen(most: int, *lists: int) -> Chosen:
    """Make a list of indices, or with `lists` that many of them."""
    return np.zeros((*lists, most + 2), np.uint64)


def chosen_where(marks: NDArray[np.bool_]) -> Chosen:
    """The places marked along the last axis."""
    chosen = allocate_chosen(marks.shape[-1], *marks.shape[:-1])
    chosen[..., 0] = marks.sum(axis=-1)
    chosen[..., 1:-1] = np.argsort(~marks, kind="stable")
    return chosen


@inline
def clear(chosen: Chosen) -> None:
    chosen[0] = 0


@inline
def choose_if(chosen: Chosen, index: Any, condition: Any) -> None:
    chosen[chosen[0] + np.uint64(1)] = index
    chosen[0] += np.uint64(condition)


@inline
def count_of(chosen: Chosen) -> int:
    return np.int64(chosen[0])  # type: ignore[return-value]


@inline
def member(chosen: Chosen, place: int) -> int:
    return chosen[np.uint64(place + 1)]
