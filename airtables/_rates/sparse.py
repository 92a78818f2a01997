"""A matrix that is mostly zeros, for kernels. A mechanism's cost then follows its reactions."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._variables import Floats


class Sparse(NamedTuple):
    """A sparse matrix, by rows.

    The entries of row i are those from first[i] up to first[i + 1].
    """

    first: NDArray[np.uint64]
    column: NDArray[np.uint64]
    value: Floats

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, float]], columns: Mapping[str, int]) -> "Sparse":
        kept = [{name: value for name, value in row.items() if value} for row in rows]
        return cls(
            first=np.cumsum([0, *map(len, kept)], dtype=np.uint64),
            column=np.array([columns[name] for row in kept for name in row], np.uint64),
            value=np.array([value for row in kept for value in row.values()], float),
        )

    @property
    def row(self) -> NDArray[np.int64]:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first).astype(np.int64))

    def times(self, vector: Floats) -> Floats:
        products = self.value * vector[self.column]
        return np.bincount(self.row, products, len(self.first) - 1).astype(float)

    def dense(self, columns: int) -> Floats:
        matrix = np.zeros((len(self.first) - 1, columns))
        matrix[self.row, self.column] = self.value
        return matrix
