"""Read a TOML file into a pydantic model, with errors that give file, line and key."""

import contextlib
import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import pydantic

from .._errors import InputError, shorten, unknown_name
from .numbers import DECIMAL_COMMA, parse_number
from .text import read_text, require_decoded

_Model = TypeVar("_Model", bound=pydantic.BaseModel)

_LONGEST_KEY = 100  # as far as messages go
_DEEPEST = 32  # parts of a key, or brackets within brackets; tomllib's cost grows with the square

# A string that never ends still matches, or the search would start again at each of its quotes.
_TOKEN = re.compile(
    r"""(?P<comment>\#.*)
      | (?P<string>"{3}(?:\\.?|[^"\\]|"(?!""))*+"{0,5} | '{3}[\s\S]*?(?:'{3,5}|\Z)
          | "(?:\\.|[^"\\\n])*+"? | '[^'\n]*+'?)
      | (?<![\w.])(?P<mantissa>[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD](?P<exponent>[-+]?[0-9]++))?
        (?=\s*+(?:[,\]}\#]|$)|[ \t]*+$)
      | (?P<space>[\xa0\u2000-\u200b\u202f\ufeff\f])""",
    re.VERBOSE | re.MULTILINE,
)


def _as_number(value: object) -> Any:
    if isinstance(value, bool):
        raise InputError("expected a number, not true or false")
    return parse_number(value) if isinstance(value, str) else value


Number = Annotated[float, pydantic.BeforeValidator(_as_number), pydantic.AllowInfNan(False)]
Positive = Annotated[Number, pydantic.Field(gt=0)]
NonNegative = Annotated[Number, pydantic.Field(ge=0)]


class Record(pydantic.BaseModel):
    """An immutable model that refuses an unknown key and offers the nearest."""

    model_config = pydantic.ConfigDict(
        frozen=True, extra="forbid", str_strip_whitespace=True, defer_build=True
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> Any:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    raise _UnknownKey(key, cls.model_fields)
        return given


class _UnknownKey(InputError):
    def __init__(self, key: str, known: Iterable[str]) -> None:
        super().__init__(str(unknown_name("key", key, known)))
        self.key = key


class Document(NamedTuple):
    """A parsed file that can still say where each of its keys stands."""

    path: Path
    lines: list[str]
    content: dict[str, Any]

    def validated(self, model: type[_Model], content: object = None) -> _Model:
        try:
            return model.model_validate(self.content if content is None else content)
        except pydantic.ValidationError as error:
            raise self.refusal(*first_problem(error)) from None

    def place(self, keys: Sequence[str | int]) -> str:
        line_number = _line_of(keys, self.lines)
        return f"{self.path}:{line_number}" if line_number else str(self.path)

    def refusal(self, keys: Sequence[str | int], reason: str) -> InputError:
        return InputError(f"{self.place(keys)}: {describe_problem(keys, reason)}")

    @contextlib.contextmanager
    def blaming(self, *keys: str) -> Iterator[None]:
        """Place a refusal from within at these keys, or at the one below them that it names."""
        try:
            yield
        except InputError as error:
            named = re.match(r"(?:unknown )?(\w*)", str(error))
            place = self.place([*keys, named[1]] if named and named[1] else keys)
            raise InputError(f"{place}: {describe_problem(keys, str(error))}") from None


def read_toml(path: Path) -> Document:
    text = _TOKEN.sub(_standard_spelling, read_text(path))
    lines = text.split("\n")
    if "\ufffd" in text:
        for number, line in enumerate(lines, start=1):
            require_decoded(line, f"{path}:{number}")
    _require_shallow(path, text)
    try:
        return Document(path, lines, tomllib.loads(text))
    except ValueError as error:
        raise _syntax_error(path, lines, str(error)) from None


def _require_shallow(path: Path, text: str) -> None:
    bare = _TOKEN.sub(lambda token: "\n" * token[0].count("\n"), text)
    depth = dots = 0
    for mark in re.finditer(r"[][{}.=,\n]", bare):
        depth = max(0, depth + (mark[0] in "[{") - (mark[0] in "]}"))
        dots = dots + 1 if mark[0] == "." else 0
        if max(depth, dots) > _DEEPEST:
            line = bare.count("\n", 0, mark.start()) + 1
            raise InputError(f"{path}:{line}: nested too deeply; keep to {_DEEPEST} levels")


def first_problem(error: pydantic.ValidationError) -> tuple[list[str | int], str]:
    """The keys leading to pydantic's first complaint, and the complaint in plain words."""
    problem = error.errors()[0]
    # Tags in angle brackets only say which member of a union was tried.
    keys = [key for key in problem["loc"] if not str(key).startswith("<")]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, _UnknownKey):
        return [*keys, cause.key], str(cause)
    if cause is not None:
        return keys, str(cause)
    if problem["type"] == "missing":
        return keys, "is required"
    if problem["type"] in ("model_type", "dict_type"):
        return keys, f"should be a table of keys, not {shorten(problem['input'])}"
    wanted = problem["msg"].removeprefix("Input ").replace("valid tuple", "list")
    return keys, f"{wanted} (got {shorten(problem['input'])})"


def describe_problem(keys: Sequence[str | int], reason: str) -> str:
    """Prefix a complaint with its keys, as in `tables.pT.T[2]`."""
    path = "".join(f"[{key}]" if isinstance(key, int) else f".{key[:_LONGEST_KEY]}" for key in keys)
    return f"{path[1:]}: {reason}" if keys else reason


def _standard_spelling(token: re.Match[str]) -> str:
    """Drop comments and odd spaces, and turn Fortran's 1.D5 and .5 into TOML."""
    if not token["mantissa"]:
        return token["string"] or " "
    mantissa = re.sub(r"^(?=\.)|(?<=\.)$", "0", token["mantissa"])
    return f"{mantissa}e{token['exponent']}" if token["exponent"] else mantissa


def _syntax_error(path: Path, lines: list[str], message: str) -> InputError:
    position = re.search(r" \(at line (\d+), column \d+\)", message)
    if not position:
        return InputError(f"{path}: not valid TOML: {message}")
    line = lines[int(position[1]) - 1]
    reason = message[: position.start()]
    if re.search(r"=\s*-?\d+,\d", line):
        reason = DECIMAL_COMMA
    elif re.search("[\u2018\u2019\u201c\u201d]", line):
        reason = "curly quotes are not TOML; use straight ones"
    elif re.search(r"=\s*-?[\d.]++(?:[eE][-+]?\d+)?+ *[A-Za-z%°]", line):
        reason = 'a number with a unit needs quotes, as in "1 atm"'
    return InputError(f"{path}:{position[1]}: {reason} in {shorten(line.strip())}")


def _line_of(keys: Sequence[str | int], lines: list[str]) -> int | None:
    """Follow the keys down the file as far as they can be found."""
    line_index = None
    parent = ""
    depth = 0
    headers = [re.sub(r"""[\s"']""", "", line) for line in lines]
    for length in range(1, len(keys) + 1):
        if (header := f"[{'.'.join(map(str, keys[:length]))}]") in headers:
            line_index = headers.index(header)
            depth = length
    for key in keys[depth:]:
        if isinstance(key, int):
            pattern = rf"\[\[\s*{parent}\s*\]\]"
            occurrence = key
        else:
            parent = re.escape(key[:_LONGEST_KEY])
            pattern = rf"""(?:^|[\[{{,.])\s*["']?{parent}["']?\s*[=.\]]"""
            occurrence = 0
        search = re.compile(pattern).search
        hits = [index for index in range(line_index or 0, len(lines)) if search(lines[index])]
        if occurrence < len(hits):
            line_index = hits[occurrence]
    return None if line_index is None else line_index + 1
