"""Write docs/reference.md from the docstrings, which Griffe finds and parses.

python scripts/reference.py
"""

import itertools
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import griffe

import airtables as at
from airtables import _constants

ROOT = Path(__file__).parents[1]
GROUPS = {
    "Gases and states": "Gas State Spectrum burn humid_air presets",
    "Tables": "build verify open_table Table export Export",
    "Flows": "Result normal_shock Shock reflected_shock ReflectedShock oblique_shock ObliqueShock "
    "cone Cone riemann Riemann detonation nozzle Nozzle rocket Rocket compress Compression",
    "Finite rates and heating": "relaxation Relaxation kinetic_nozzle KineticNozzle "
    "stagnation_point StagnationPoint",
    "Ablation": "ablation Ablation ablation_table",
    "Plots": " ".join(f"plots.{name}" for name in at.plots.__all__),
    "Units and labels": "to_si describe Description",
    "Warnings and errors": "Caveat AirtablesError InputError ConvergenceError StorageError",
}
_INTRODUCTION = """\
<!-- Written by scripts/reference.py from the docstrings. -->
# Reference

Every public function and class, after `import airtables as at`. Numbers are SI, and may
[carry units](python.md#numbers-arrays-and-units). [Variables](variables.md) lists what a `State`
holds."""
_HEADS = {"parameters": "Argument", "attributes": "Attribute"}


def page() -> str:
    package = griffe.load("airtables", search_paths=[ROOT], resolve_aliases=True)
    index = (
        f"| {title} | {', '.join(f'[`{name}`](#{_anchor(name)})' for name in names.split())} |"
        for title, names in GROUPS.items()
    )
    blocks = [_INTRODUCTION, "\n".join(["| Topic | Names |", "|---|---|", *index])]
    for title, names in GROUPS.items():
        blocks.append(f"## {title}")
        for name in names.split():
            blocks += _entry(name, package[name].final_target, "###")
    return "\n\n".join(blocks) + "\n"


def _anchor(name: str) -> str:
    """A class and its function can differ only in case, and Markdown's anchors have none."""
    return name.replace(".", "").lower() + "-class" * name[0].isupper()


def _entry(name: str, item: Any, level: str) -> Iterator[str]:
    yield f"{level} `{name}`" + " class" * item.is_class
    sections = griffe.parse_numpy(item.docstring, warnings=False)
    if item.is_function or (item.is_class and any(one.kind == "parameters" for one in sections)):
        call = f"{name.replace('Table.__call__', 'table')}({', '.join(_signature(item))})"
        yield f"```text\n{textwrap.fill(call, 96, subsequent_indent=' ' * 4)}\n```"
    public = {k: one for k, one in item.members.items() if k[0] != "_" or k == "__call__"}
    properties = [(k, "", one.docstring.value) for k, one in public.items() if _is_property(one)]
    for section in sections:
        if section.kind == "text":
            yield section.value.replace("``", "`")
        elif section.kind in _HEADS:
            rows = [(one.name, one.annotation or "", one.description) for one in section.value]
            if section.kind == "attributes":
                rows, properties = rows + properties, []
            yield _table(_HEADS[section.kind.value], rows)
        elif section.kind in ("returns", "raises"):
            said = (f"`{one.annotation}`. {_flat(one.description)}" for one in section.value)
            yield f"{section.kind.value.capitalize()} {' '.join(said)}".strip()
    if properties:
        yield _table("Attribute", properties)
    for key, member in public.items():
        if member.is_function:
            yield from _entry(f"{name}.{key}", member, "####")


def _is_property(member: Any) -> bool:
    return member.is_attribute and member.docstring is not None


def _signature(item: Any) -> Iterator[str]:
    is_starred = False
    for one in item.parameters:
        if one.kind == griffe.ParameterKind.keyword_only and not is_starred:
            is_starred = True
            yield "*"
        if one.kind == griffe.ParameterKind.var_keyword:
            yield f"**{one.name}"
        elif one.name != "self":
            yield one.name if one.default is None else f"{one.name}={_default(one.default)}"


def _default(expression: Any) -> object:
    """A constant's name would mean nothing to the reader."""
    name = str(expression)
    return getattr(_constants, name) if name.isupper() and name.isidentifier() else name


def _table(head: str, rows: list[tuple[str, Any, str]]) -> str:
    """Names that share a description share a row."""
    lines = [f"| {head} | Type | Meaning |", "|---|---|---|"]
    for (kind, meaning), same in itertools.groupby(rows, lambda row: (str(row[1]), row[2])):
        names = ", ".join(f"`{name}`" for row in same for name in row[0].split(", "))
        kind = "" if meaning.startswith("As in") else kind  # Griffe gives all the first one's type
        lines.append(f"| {names} | {_type(kind)} | {_flat(meaning)} |")
    return "\n".join(lines)


def _type(annotation: str) -> str:
    """Griffe prints a set of choices, and any type with a comma, as a tuple."""
    if not annotation.startswith("("):
        return _flat(annotation)
    inner = annotation[1:-1]
    choices = (f'`"{one}"`' for one in inner.replace("'", "").split(", "))
    return inner if " or " in inner else ", ".join(choices)


def _flat(text: str) -> str:
    return re.sub(r"\s+", " ", text).replace("``", "`").replace("|", r"\|").strip()


if __name__ == "__main__":
    (ROOT / "docs" / "reference.md").write_text(page(), encoding="utf-8")
