"""The exceptions the package raises, and the wording they share."""

import contextlib
import difflib
import shlex
import sys
from collections.abc import Iterable, Iterator

_LONGEST_LISTING = 16


class AirtablesError(Exception):
    """Base class of every refusal and failure that airtables reports."""


class InputError(AirtablesError, ValueError):
    """An argument, configuration or data file that cannot be used."""


class StateError(InputError):
    """A refusal of one of many flat states. `Frame.locating` says where that state is."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


class UnreachableError(InputError):
    """A state pair that no state has. A flow gives `reason`, and not its own unknowns."""

    def __init__(
        self, message: str, reason: str = "", index: int = 0, is_cold: bool = False
    ) -> None:
        super().__init__(message)
        self.reason = reason
        self.index = index
        self.is_cold = is_cold


class ConvergenceError(AirtablesError, RuntimeError):
    """A state for which the solver found no answer."""


class StorageError(AirtablesError, OSError):
    """A file that could not be written."""


@contextlib.contextmanager
def blaming(place: str) -> Iterator[None]:
    """Put the argument, key or column in front of any refusal raised within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def unknown_name(kind: str, name: object, known: Iterable[str], hint: bool = True) -> InputError:
    """Build the refusal of a name, offering the nearest known one unless `hint` is false."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(
        shorten(name).strip("'").casefold(), by_folded, n=1, cutoff=0.5
    )
    message = f"unknown {kind} {shorten(name)}"
    if nearest and hint:
        return InputError(f"{message}; did you mean {by_folded[nearest[0]]!r}?")
    if 0 < len(by_folded) <= 2 * _LONGEST_LISTING:
        return InputError(f"{message}; choose from {', '.join(by_folded.values())}")
    return InputError(message)


def match_name(kind: str, name: object, known: Iterable[str], hint: bool = True) -> str:
    """Return the known name meant: the exact one, else the only one that differs in case."""
    known = list(known)
    if isinstance(name, str):
        name = name.strip()
        if name in known:
            return name
        alike = [candidate for candidate in known if candidate.casefold() == name.casefold()]
        if len(alike) == 1:
            return alike[0]
        if alike:
            raise InputError(f"{kind} {name!r} could be {' or '.join(alike)}; match its case")
    raise unknown_name(kind, name, known, hint)


def missing_extra(purpose: str, extra: str, *packages: str) -> AirtablesError:
    """Name the libraries themselves: that command works wherever airtables came from."""
    command = f"{shlex.quote(sys.executable or 'python')} -m pip install {' '.join(packages)}"
    return AirtablesError(f"{purpose} needs the extra `{extra}`. Add it with: {command}")


def listing(names: Iterable[str]) -> str:
    """Join names for a message, cutting a long list short."""
    names = list(names)
    rest = len(names) - _LONGEST_LISTING
    return ", ".join(names[:_LONGEST_LISTING]) + (f" and {rest} more" if rest > 0 else "")


def shorten(value: object) -> str:
    """Quote a user's value in at most one short line."""
    try:
        text = repr(value[:100] if isinstance(value, str) else value)
    except (ValueError, RecursionError):  # an integer of thousands of digits, or endless lists
        text = f"an enormous {type(value).__name__}"
    return text if len(text) <= 60 else text[:57] + "..."
