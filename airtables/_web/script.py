"""Make calls, and write down the Python that makes them again."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

_WIDTH = 88


class Written(NamedTuple):
    """A value, and the expression that gives it."""

    value: Any
    code: str


def spaced(low: float, high: float, count: int, logarithmic: bool) -> Written:
    space = np.geomspace if logarithmic else np.linspace
    return Written(
        space(low, high, count), f"np.{space.__name__}({_code(low)}, {_code(high)}, {count})"
    )


class Script:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def write(self, line: str) -> None:
        self.lines.append(line)

    def extend(self, other: "Script") -> None:
        self.lines.extend(other.lines)

    def assign(self, name: str, given: Written) -> Written:
        self.write(f"{name} = {given.code}")
        return Written(given.value, name)

    def call(
        self, name: str, callee: str, run: Callable[..., Any], /, *args: Any, **kw: Any
    ) -> Any:
        """`run` is what `callee` means."""
        self.write(f"{name} = {expression(callee, *args, **kw)}")
        return run(*map(_value, args), **{key: _value(one) for key, one in kw.items()})

    def __str__(self) -> str:
        body = "\n".join(self.lines)
        return "import numpy as np\n\n" * ("np." in body) + f"import airtables as at\n\n{body}\n"


def expression(callee: str, /, *args: Any, **keywords: Any) -> str:
    parts = [*map(_code, args), *(f"{key}={_code(one)}" for key, one in keywords.items())]
    line = f"{callee}({', '.join(parts)})"
    return line if len(line) < _WIDTH else f"{callee}(\n    " + ",\n    ".join(parts) + ",\n)"


def _value(given: Any) -> Any:
    return given.value if isinstance(given, Written) else given


def _code(given: Any) -> str:
    if isinstance(given, Written):
        return given.code
    if isinstance(given, float):
        short = f"{given:g}"
        return short if float(short) == given else repr(float(given))
    return repr(given)
