"""Give kernels another meaning for the words of their language."""

import types
from collections.abc import Callable, Mapping
from typing import Any

from . import language

_Function = Callable[..., Any]


class Binding:
    """Makes copies of kernels that see `words`, and each other's copies after `finish`."""

    def __init__(self, words: Mapping[str, Any], finish: Callable[[_Function, bool], Any]) -> None:
        self._words = words
        self._finish = finish
        self._scopes: dict[str, dict[str, Any]] = {}
        self._bound: dict[_Function, Any] = {}

    def copy(self, function: _Function) -> _Function:
        module = function.__module__
        if module not in self._scopes:
            scope = self._scopes[module] = dict(function.__globals__)
            scope |= {
                name: self._meaning(name, value) for name, value in function.__globals__.items()
            }
        copied = types.FunctionType(
            function.__code__, self._scopes[module], None, None, function.__closure__
        )
        copied.__qualname__ = function.__qualname__
        return copied

    def _meaning(self, name: str, value: Any) -> Any:
        if name in self._words and value is getattr(language, name):
            value = self._words[name]
        if not isinstance(value, types.FunctionType) or "is_inlined" not in vars(value):
            return value
        if value not in self._bound:
            finished = self._finish(self.copy(value), vars(value)["is_inlined"])
            self._bound.setdefault(value, finished)
        return self._bound[value]
