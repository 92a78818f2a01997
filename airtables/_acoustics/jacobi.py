"""Jacobi's eigenvalue method, which finds the small eigenvalues of a graded matrix in full."""

from .._compiled import PackArray, any_lane, inline, kernel, sqrt, where

_DIAGONAL_ENOUGH = 1e-28  # off-diagonal squared, over the product of the two diagonals
_MOST_SWEEPS = 50


@kernel
def diagonalise(matrix: PackArray, size: int, vectors: PackArray, count: int) -> bool:
    """Rotate a lower triangle to diagonal form, and `count` columns of `vectors` along with it."""
    for _ in range(_MOST_SWEEPS):
        rotated = False
        for p in range(size - 1):
            for q in range(p + 1, size):
                off = matrix[q, p]
                if any_lane(off * off > _DIAGONAL_ENOUGH * abs(matrix[p, p] * matrix[q, q])):
                    _rotate(matrix, size, vectors, count, p, q)
                    rotated = True
        if not rotated:
            return True
    return False


@inline
def _rotate(matrix: PackArray, size: int, vectors: PackArray, count: int, p: int, q: int) -> None:
    off, half_gap = matrix[q, p], 0.5 * (matrix[q, q] - matrix[p, p])
    radius = sqrt(half_gap * half_gap + off * off) + 1e-300
    tangent = off / (half_gap + where(half_gap < 0.0, -radius, radius))
    tangent = where(off * off > 1e-300, tangent, 0.0)  # its square has underflowed
    cosine = 1.0 / sqrt(1.0 + tangent * tangent)
    sine = tangent * cosine
    matrix[p, p] -= tangent * off
    matrix[q, q] += tangent * off
    matrix[q, p] = 0.0
    for i in range(size):
        if i != p and i != q:
            with_p, with_q = (max(i, p), min(i, p)), (max(i, q), min(i, q))
            first, second = matrix[with_p], matrix[with_q]
            matrix[with_p] = cosine * first - sine * second
            matrix[with_q] = sine * first + cosine * second
    for i in range(count):
        first, second = vectors[p, i], vectors[q, i]
        vectors[p, i], vectors[q, i] = (
            cosine * first - sine * second,
            sine * first + cosine * second,
        )
