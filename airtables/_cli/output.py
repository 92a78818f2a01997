"""Text for the terminal. Results go to standard output, progress to standard error."""

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import InputError

if TYPE_CHECKING:
    from .._caveat import Caveat


def print_columns(
    rows: Sequence[Sequence[str]], right: Sequence[int] = (), indent: str = ""
) -> None:
    """Print aligned plain text, with the `right` columns flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(width) if index in right else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print(indent + "  ".join(cells).rstrip())


@contextlib.contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Yield `report(name, done, total)`. It draws only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:

        def report(name: str, done: int, total: int) -> None:
            if name not in tasks:
                tasks[name] = bars.add_task(escape(name), total=total)
            bars.update(tasks[name], completed=done)

        yield report


def in_options(caveat: "Caveat") -> str:
    """A warning that names the command's options in place of Python's arguments."""
    return caveat.spelled(_as_option)


def _as_option(argument: str, value: str | int | None) -> str:
    if argument == "preset":
        return f"`{value}`"
    flag = argument.replace("_", "-")
    if isinstance(value, str):
        return f"--{flag} {value}"
    return f"--no-{flag}" if value is False else f"--{flag}"


def save_figure(figure: Any, path: Path) -> None:
    from .._format.staging import staging_area

    if path.suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise InputError(f"--plot: {path.name} needs the ending of a picture, such as .png")
    with staging_area(path.parent) as folder:
        figure.savefig(folder / path.name)
