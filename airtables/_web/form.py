"""Read the fields of a request, and tie each refusal to the field that caused it."""

import contextlib
import math
from collections.abc import Collection, Iterator, Mapping

import airtables as at

_LONGEST_TEXT = 2000


class FieldError(Exception):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class Form:
    """The fields on show. Those that views share are named as "gas.preset" and "flight.u"."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise FieldError("", "expected a group of fields")
        self._values: Mapping[str, object] = values

    def groups(self, name: str, most: int) -> list["Form"]:
        listed = self._values.get(name)
        if not isinstance(listed, list) or len(listed) > most:
            raise FieldError(name, f"at most {most} can be compared")
        return [Form(values) for values in listed]

    def optional_text(self, name: str, longest: int = _LONGEST_TEXT) -> str:
        given = self._values.get(name, "")
        if not isinstance(given, str) or len(given) > longest:
            raise FieldError(name, f"expected at most {longest} characters of text")
        return given.strip()

    def text(self, name: str) -> str:
        if not (given := self.optional_text(name)):
            raise FieldError(name, "this is needed")
        return given

    def flag(self, name: str) -> bool:
        return self._values.get(name) is True

    def choice(self, name: str, choices: Collection[str]) -> str:
        if (given := self.optional_text(name)) not in choices:
            raise FieldError(name, f"choose from {', '.join(filter(None, choices))}")
        return given

    def number(self, name: str, unit: str, positive: bool = True) -> float:
        """In SI, from text that may carry a unit."""
        with self.blaming(name):
            value = float(at.to_si(self.text(name), unit))
        if not math.isfinite(value) or (positive and value <= 0):
            raise FieldError(name, "must be positive" if positive else "must be finite")
        return value

    def optional_number(self, name: str, unit: str, positive: bool = True) -> dict[str, float]:
        """As a keyword argument, or as none if the field is empty."""
        return {name: self.number(name, unit, positive)} if self.optional_text(name) else {}

    def span(self, unit: str, positive: bool = True) -> tuple[float, float]:
        low = self.number("from", unit, positive)
        high = self.number("to", unit, positive)
        if high < low:
            raise FieldError("to", "must not be below the start")
        return low, high

    @contextlib.contextmanager
    def blaming(self, usual: str, **by_argument: str) -> Iterator[None]:
        """The library's refusals start with the argument at fault, where there is one."""
        try:
            yield
        except at.AirtablesError as error:
            message = str(error).removeprefix("value: ")
            start = message.partition(" must ")[0].split(": ")
            for argument in ": ".join(start[:2]), start[0]:  # the first is such as "left: T"
                if field := by_argument.get(argument) or self._field_for(argument):
                    raise FieldError(field, message.removeprefix(f"{argument}: ")) from None
            raise FieldError(usual, message) from None

    def _field_for(self, argument: str) -> str | None:
        names = argument, f"flight.{argument}", f"gas.{argument}"
        return next((name for name in names if name in self._values), None)
