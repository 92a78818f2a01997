"""Symmetric Gaussian elimination with a border of right-hand sides."""

from .language import Pack, PackArray, inline, kernel, reciprocal, splat


@inline
def eliminate(matrix: PackArray, inverse_pivots: PackArray, size: int, border: int) -> None:
    """Factor a positive definite lower triangle as L D L^T in place, leaving L D.

    The `border` rows below it are vectors b, and become L^-1 b.
    """
    for k in range(size):
        inverse = inverse_pivots[k] = 1.0 / matrix[k, k]
        for column in range(k + 1, size):
            factor = matrix[column, k] * inverse
            for row in range(column, size + border):
                matrix[row, column] -= factor * matrix[row, k]


@inline
def through_inverse(
    matrix: PackArray, inverse_pivots: PackArray, size: int, a: int, b: int
) -> Pack:
    """a^T A^-1 b for two rows of the border, after `eliminate`."""
    total = splat(0.0)
    for k in range(size):
        total += matrix[size + a, k] * inverse_pivots[k] * matrix[size + b, k]
    return total


@kernel
def eliminate_large(matrix: PackArray, inverse_pivots: PackArray, size: int, border: int) -> None:
    """`eliminate` with far fewer stores, for many rows. It fills the upper triangle."""
    for column in range(size):
        for k in range(column):
            matrix[k, column] = matrix[column, k] * inverse_pivots[k]
        last = size + border - 1
        for row in range(column, last + 1, 4):  # four at once; the last may be done several times
            second = min(row + 1, last)
            third = min(row + 2, last)
            fourth = min(row + 3, last)
            a = matrix[row, column]
            b = matrix[second, column]
            c = matrix[third, column]
            d = matrix[fourth, column]
            for k in range(column):
                factor = matrix[k, column]
                a = a - matrix[row, k] * factor
                b = b - matrix[second, k] * factor
                c = c - matrix[third, k] * factor
                d = d - matrix[fourth, k] * factor
            matrix[row, column] = a
            matrix[second, column] = b
            matrix[third, column] = c
            matrix[fourth, column] = d
        inverse_pivots[column] = reciprocal(matrix[column, column])
