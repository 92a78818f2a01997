"""Arithmetic on a value together with its slopes along a table's three axes."""

from .._compiled import inline

Dual = tuple[float, float, float, float]


@inline
def variable(value: float, axis: int) -> Dual:
    """The value on an axis itself."""
    return value, 1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)
