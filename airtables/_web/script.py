"""Make calls, and write down the Python that makes them again."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

import numpy as np

import airtables as at

from .blocks import Floats

_Value = TypeVar("_Value")
_WIDTH = 88
_MOST_RETREATS = 6


@dataclasses.dataclass(frozen=True)
class Written(Generic[_Value]):
    """A value, and the expression that gives it."""

    value: _Value
    code: str


def spaced(low: float, high: float, count: int, logarithmic: bool = False) -> Written[Floats]:
    if low == high:
        return Written(np.array([low]), f"np.array([{_code(low)}])")
    space = np.geomspace if logarithmic else np.linspace
    code = f"np.{space.__name__}({_code(low)}, {_code(high)}, {count})"
    return Written(space(low, high, count), code)


def varying(
    flow: Callable[..., _Value], gas: at.Gas, given: Mapping[str, object], name: str
) -> Callable[[float], _Value]:
    """A flow as a function of its argument `name` alone."""
    return lambda value: flow(gas, **given, **{name: value})


def reachable(solve: Callable[[float], object], known: float, wanted: float) -> float:
    """The end of a plot: `wanted`, or if `solve` refuses that, a value nearer to `known`."""
    for _ in range(_MOST_RETREATS):
        end = float(f"{wanted:.4g}")
        try:
            solve(end)
        except at.AirtablesError:
            wanted = float(np.sqrt(known * wanted))
        else:
            return end
    return known


class Script:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def write(self, line: str) -> None:
        self.lines.append(line)

    def assign(self, name: str, given: Written[_Value]) -> Written[_Value]:
        self.write(f"{name} = {given.code}")
        return Written(given.value, name)

    def call(
        self,
        name: str,
        callee: str,
        function: Callable[..., _Value],
        /,
        *arguments: object,
        **keywords: object,
    ) -> _Value:
        """Call `function`, and write `name = callee(...)`."""
        self.write(f"{name} = {_expression(callee, arguments, keywords)}")
        values = {key: _value(given) for key, given in keywords.items()}
        return function(*map(_value, arguments), **values)

    def solve(
        self, name: str, flow: Callable[..., _Value], gas: Written[at.Gas], /, **keywords: object
    ) -> _Value:
        """Call one of the package's flows."""
        return self.call(name, f"at.{flow.__name__}", flow, gas, **keywords)

    def __str__(self) -> str:
        body = "\n".join(self.lines)
        numpy = "import numpy as np\n\n" if "np." in body else ""
        return f"{numpy}import airtables as at\n\n{body}\n"


def _expression(callee: str, arguments: tuple[object, ...], keywords: dict[str, object]) -> str:
    parts = [*map(_code, arguments), *(f"{key}={_code(given)}" for key, given in keywords.items())]
    line = f"{callee}({', '.join(parts)})"
    return line if len(line) < _WIDTH else f"{callee}(\n    " + ",\n    ".join(parts) + ",\n)"


def _value(given: object) -> object:
    return given.value if isinstance(given, Written) else given


def _code(given: object) -> str:
    if isinstance(given, Written):
        return given.code
    if isinstance(given, float):
        short = f"{given:g}"
        return short if float(short) == given else repr(float(given))
    return repr(given)
