"""A YAML file as a tree of text, in which every node knows its line.

The tree is built here from the parser's events. That leaves the species NO a name, where YAML
1.1 would make it false, and bounds nesting and aliases before they cost anything.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import pydantic
import yaml

from .._errors import InputError
from .numbers import parse_number
from .text import read_text, require_decoded
from .toml import describe_problem, first_problem

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DEEPEST = 32
_ALIAS_ALLOWANCE = 100_000  # nodes that aliases may add, beyond one per character of the file


class Node:
    """A value in a YAML file, which knows its line."""

    __slots__ = ("line", "path", "size", "value")

    def __init__(self, value: "str | list[Node] | dict[str, Node]", path: Path, line: int) -> None:
        self.value = value
        self.path = path
        self.line = line
        self.size = 1  # nodes, with aliases written out

    @property
    def place(self) -> str:
        return f"{self.path}:{self.line}"

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.refusal("expected a single value")
        require_decoded(self.value, self.place)
        return self.value.strip()

    def number(self) -> float:
        text = self.text()
        with self.blamed():
            return parse_number(text)

    def items(self) -> list["Node"]:
        if not isinstance(self.value, list):
            raise self.refusal("expected a list")
        return self.value

    def fields(self) -> dict[str, "Node"]:
        if not isinstance(self.value, dict):
            raise self.refusal("expected keys and values")
        if _REPEATED in self.value:
            raise self.value[_REPEATED].refusal("this key is given twice; remove one")
        return self.value

    def get(self, key: str) -> "Node | None":
        return self.fields().get(key)

    def __getitem__(self, key: str) -> "Node":
        if (entry := self.get(key)) is None:
            raise self.refusal(f"`{key}` is missing")
        return entry

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.place}: {reason}")

    @contextlib.contextmanager
    def blamed(self, prefix: str = "") -> Iterator[None]:
        try:
            yield
        except pydantic.ValidationError as error:
            raise self.refusal(prefix + describe_problem(*first_problem(error))) from None
        except InputError as error:
            raise self.refusal(prefix + str(error)) from None


_REPEATED = "\0"  # a key that no text file has; the fault counts only if the mapping is read


def read_yaml(path: Path) -> Node | None:
    """The file's one document, or None if it is empty."""
    text = read_text(path).replace("\xa0", " ")
    problems = []
    # YAML forbids tabs as indentation; take the first usual width at which it lines up.
    for width in (2, 4, 8) if "\t" in text else (2,):
        try:
            return _build(text.expandtabs(width), path)
        except InputError:
            raise
        except (yaml.YAMLError, ValueError, OverflowError) as error:
            problems.append(error)
    mark = getattr(problems[0], "problem_mark", None)
    reason = getattr(problems[0], "problem", None) or str(problems[0]).partition("\n")[0]
    hint = "; indent with spaces, not tabs" * (len(problems) > 1)
    raise InputError(f"{path}:{mark.line + 1 if mark else 1}: not valid YAML: {reason}{hint}")


def _build(text: str, path: Path) -> Node | None:
    documents: list[Node] = []
    unfinished: list[tuple[Node, list[Node], str | None]] = []  # with its children and anchor
    anchors: dict[str | None, Node] = {}
    allowance = _ALIAS_ALLOWANCE + len(text)
    for event in yaml.parse(text, _PARSER):
        line = getattr(event.start_mark, "line", 0) + 1
        anchor = getattr(event, "anchor", None)
        if isinstance(event, yaml.CollectionStartEvent):
            node = Node({} if isinstance(event, yaml.MappingStartEvent) else [], path, line)
            unfinished.append((node, [], anchor))
            if len(unfinished) > _DEEPEST:
                raise node.refusal(f"nested too deeply; keep to {_DEEPEST} levels")
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            node, children, anchor = unfinished.pop()
            _fill(node, children)
        elif isinstance(event, yaml.ScalarEvent):
            node = Node(event.value, path, line)
            node.size += len(event.value) // 16
        elif isinstance(event, yaml.AliasEvent):
            if anchor not in anchors:
                raise InputError(f"{path}:{line}: not valid YAML: *{anchor} is not defined above")
            node = anchors[anchor]
            if (allowance := allowance - node.size) < 0:
                raise InputError(f"{path}:{line}: aliases repeat too much; write the data out")
        else:
            continue
        anchors[anchor] = node
        (unfinished[-1][1] if unfinished else documents).append(node)
    if len(documents) > 1:
        raise documents[1].refusal("a second YAML document starts here; keep one to a file")
    return documents[0] if documents else None


def _fill(node: Node, children: list[Node]) -> None:
    node.size += sum(child.size for child in children)
    if not isinstance(node.value, dict):
        node.value = children
        return
    for key, value in zip(children[::2], children[1::2], strict=True):
        name = key.value.strip() if isinstance(key.value, str) else repr(key)
        node.value[_REPEATED if name in node.value else name] = key if name in node.value else value
