"""Options that are given more than once. Click would keep the last value, and drop the rest."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from typer.core import TyperCommand

from .._errors import InputError
from .ranges import SEPARATOR, makes_rows


class _Use(NamedTuple):
    flag: str
    values: tuple[str, ...]


class NoValueDropped(TyperCommand):
    """A command that never keeps just the last of a repeated option.

    In a command that prints rows, a repeated number adds some. Any other repeat is refused.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        has_rows = any(option.name == "as_csv" for option in self.params)
        last_words: list[str] = []
        for name, uses in self._uses(args).items():
            values = [use.values or (use.flag,) for use in uses]
            if len(set(values)) == 1:
                continue
            if not (has_rows and makes_rows(name)):
                given = " and ".join(" ".join((use.flag, *use.values)) for use in uses)
                raise InputError(f"{given}: give only one of them")
            last_words += [uses[0].flag, SEPARATOR.join(use.values[0] for use in uses)]
        end = args.index("--") if "--" in args else len(args)
        return super().parse_args(ctx, [*args[:end], *last_words, *args[end:]])

    def _uses(self, args: Sequence[str]) -> dict[str, list[_Use]]:
        """How often each option that keeps one value was given."""
        options: dict[str, Any] = {
            flag: option
            for option in self.params
            for flag in (*option.opts, *option.secondary_opts)
            if flag.startswith("-")
        }
        uses: dict[str, list[_Use]] = {}
        words = iter(args)
        for word in words:
            if word == "--":
                break
            flag, has_value, value = word.partition("=")
            if option := options.get(flag):
                count = 0 if option.is_flag else option.nargs
                values = tuple(_values(words, count, [value] if has_value else []))
                if not option.multiple and len(values) == count:
                    uses.setdefault(option.name, []).append(_Use(flag, values))
        return uses


def _values(words: Iterator[str], count: int, attached: list[str]) -> list[str]:
    return [*attached, *itertools.islice(words, max(count - len(attached), 0))]
