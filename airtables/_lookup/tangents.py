"""Arrays that carry a slope along, for namespaces that cannot differentiate by themselves."""

import dataclasses
from typing import Any, TypeAlias

Array: TypeAlias = Any  # of any namespace that follows the Array API


@dataclasses.dataclass(frozen=True)
class Tangent:
    """An array with its slope, for differentiating forward.

    In arithmetic it must stand on the left of a plain array, which does not know it.
    """

    value: Array
    slope: Array

    def __add__(self, other: Array) -> "Tangent":
        return Tangent(self.value + value_of(other), self.slope + slope_of(other))

    def __sub__(self, other: Array) -> "Tangent":
        return Tangent(self.value - value_of(other), self.slope - slope_of(other))

    def __mul__(self, other: Array) -> "Tangent":
        slope = self.slope * value_of(other) + self.value * slope_of(other)
        return Tangent(self.value * value_of(other), slope)

    def __truediv__(self, other: Array) -> "Tangent":
        quotient = self.value / value_of(other)
        return Tangent(quotient, (self.slope - quotient * slope_of(other)) / value_of(other))


def value_of(x: Array) -> Array:
    return x.value if isinstance(x, Tangent) else x


def slope_of(x: Array) -> Array:
    return x.slope if isinstance(x, Tangent) else 0.0


class Words:
    """The functions of a namespace that the look-up uses, for tangents too."""

    def __init__(self, xp: Any) -> None:
        self.xp = xp

    def cast(self, x: Array, dtype: Any) -> Array:
        """Change an array's type. PyTorch has no `astype`."""
        return self.xp.astype(x, dtype) if hasattr(self.xp, "astype") else x.to(dtype)

    def log(self, x: Array) -> Array:
        value = self.xp.log(value_of(x))
        return Tangent(value, x.slope / x.value) if isinstance(x, Tangent) else value

    def exp(self, x: Array) -> Array:
        value = self.xp.exp(value_of(x))
        return Tangent(value, x.slope * value) if isinstance(x, Tangent) else value

    def where(self, condition: Array, chosen: Array, otherwise: Array) -> Array:
        value = self.xp.where(condition, value_of(chosen), value_of(otherwise))
        if not isinstance(chosen, Tangent):
            return value
        return Tangent(value, self.xp.where(condition, chosen.slope, slope_of(otherwise)))

    def clip(self, x: Array, low: float, high: float) -> Array:
        """Clip to a range.

        On a bound it keeps the whole slope, which the namespace's own may halve.
        """
        return self.where(value_of(x) >= low, self.where(value_of(x) <= high, x, high), low)
