"""Jacobi's eigenvalue method, which finds the small eigenvalues of a graded matrix in full."""

from .._compiled import (
    Pack,
    PackArray,
    all_lanes,
    any_lane,
    inline,
    inverse_root,
    kernel,
    minimum,
    reciprocal,
    where,
)

# An off-diagonal squared, over the product of the two diagonals, that counts as zero: at the least,
# as the weakest modes' own strengths need, and at the most.
EXACT = 1e-34
_COARSEST = 1e-3
_SLIGHT = 1e-15  # likewise, and over their difference squared
_LEAST_GAP = 1e-145  # far below any rate, but its square does not underflow
_MOST_SWEEPS = 50


@kernel
def diagonalise(
    matrix: PackArray,
    size: int,
    vectors: PackArray,
    count: int,
    error: Pack,
    least: float,
    slack: PackArray,
) -> bool:
    """Rotate a lower triangle to diagonal form, and `count` columns of `vectors` along with it.

    A mode's weight w is its first two vectors squared, over its eigenvalue. A coupling c that is
    left moves the response by c sqrt(w_p w_q) + c^2 w, and that may be as much as `error`.
    One whose square is `least` of the diagonals' product counts as none in any case.
    """
    for _ in range(_MOST_SWEEPS):
        rotated = False
        for p in range(size):
            squared = vectors[p, 0] * vectors[p, 0] + vectors[p, 1] * vectors[p, 1]
            slack[p] = minimum(error * abs(matrix[p, p]) / (squared + 1e-300), 1.0)
        for p in range(size - 1):
            for q in range(p + 1, size):
                off = matrix[q, p]
                square = off * off
                product = abs(matrix[p, p] * matrix[q, q])
                enough = minimum(slack[p] * slack[q], _COARSEST) + least
                if any_lane(square > enough * product):
                    gap = matrix[q, q] - matrix[p, p]
                    if all_lanes((square < _SLIGHT * product) & (square < _SLIGHT * gap * gap)):
                        _nudge(matrix, size, vectors, count, p, q, off * reciprocal(gap))
                    else:
                        _rotate(matrix, size, vectors, count, p, q)
                    rotated = True
        if not rotated:
            return True
    return False


@inline
def _nudge(
    matrix: PackArray, size: int, vectors: PackArray, count: int, p: int, q: int, angle: Pack
) -> None:
    """A rotation so slight that its cosine is 1, and that it leaves the diagonal as it is."""
    matrix[q, p] = 0.0
    _turn(matrix, size, vectors, count, p, q, 1.0, angle)


@inline
def _rotate(matrix: PackArray, size: int, vectors: PackArray, count: int, p: int, q: int) -> None:
    off = matrix[q, p]
    half_gap = 0.5 * (matrix[q, q] - matrix[p, p])
    distance = abs(half_gap) + _LEAST_GAP
    half_inverse = 0.5 * inverse_root(distance * distance + off * off)
    cosine_squared = 0.5 + distance * half_inverse
    secant = inverse_root(cosine_squared)
    cosine = cosine_squared * secant
    sine = where(half_gap < 0.0, -off, off) * half_inverse * secant
    tangent = sine * secant
    matrix[p, p] -= tangent * off
    matrix[q, q] += tangent * off
    matrix[q, p] = 0.0
    _turn(matrix, size, vectors, count, p, q, cosine, sine)


@inline
def _turn(
    matrix: PackArray,
    size: int,
    vectors: PackArray,
    count: int,
    p: int,
    q: int,
    cosine: Pack,
    sine: Pack,
) -> None:
    for i in range(p):
        matrix[p, i], matrix[q, i] = _mixed(matrix[p, i], matrix[q, i], cosine, sine)
    for i in range(p + 1, q):
        matrix[i, p], matrix[q, i] = _mixed(matrix[i, p], matrix[q, i], cosine, sine)
    for i in range(q + 1, size):
        matrix[i, p], matrix[i, q] = _mixed(matrix[i, p], matrix[i, q], cosine, sine)
    for i in range(count):
        vectors[p, i], vectors[q, i] = _mixed(vectors[p, i], vectors[q, i], cosine, sine)


@inline
def _mixed(first: Pack, second: Pack, cosine: Pack, sine: Pack) -> tuple[Pack, Pack]:
    return cosine * first - sine * second, sine * first + cosine * second
