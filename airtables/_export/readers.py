"""Write out the sources that let a compiled solver read tables."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from .._errors import listing, match_name
from .._format.staging import staging_area

_NATIVE = Path(__file__).parents[1] / "_lookup" / "native"
_OPENFOAM = Path(__file__).parent / "openfoam"
# A tutorial is made of these folders of `layers`, and a later one's files replace an earlier one's.
_TUTORIALS = {
    "shock": ["shock"],
    "couette": ["couette"],
    "sphere": ["body"],
    "sphere-cold-wall": ["body", "cold-wall"],
    "sphere-wake": ["body", "wake"],
}
_LINES = {"openfoam": "com", "openfoam.com": "com", "openfoam.org": "org"}
_NAMES_IN_ORG = {
    "thermophysicalProperties": "physicalProperties",
    "turbulenceProperties": "momentumTransport",
}
_log = logging.getLogger("airtables")


def write_readers(directory: Path, solver: str | None = None) -> list[Path]:
    if solver is None:
        texts = {
            Path(name): in_one_piece(name)
            for name in ("airtables.h", "airtables.c", "airtables_module.f90")
        }
    else:
        texts = _for_openfoam(_LINES[match_name("solver", solver, _LINES)])
        if edited := [path for path, text in texts.items() if _is_users(directory, path, text)]:
            _log.warning("Keeping your own %s.", listing(str(directory / file) for file in edited))
            texts = {path: text for path, text in texts.items() if path not in edited}
    for parent in dict.fromkeys(path.parent for path in texts):
        with staging_area(directory / parent) as folder:
            for path, text in texts.items():
                if path.parent == parent:
                    (folder / path.name).write_bytes(text.encode())
    return [directory / path for path in texts]


def _is_users(directory: Path, path: Path, text: str) -> bool:
    """Whether a file is the user's own, and so is kept.

    The library is ours to renew. Cases and configurations are there to be edited.
    """
    try:
        return path.parts[0] != "library" and (directory / path).read_bytes() != text.encode()
    except OSError:
        return False


def in_one_piece(name: str) -> str:
    """The C reader's parts, joined.

    Users get a single C file, which drops into any build.
    """
    text = (_NATIVE / name).read_text(encoding="utf-8")
    return re.sub(r'#include "([\w/]+\.c)"\n', lambda match: in_one_piece(match[1]), text)


def _for_openfoam(line: str) -> dict[Path, str]:
    texts = {Path("library", name): in_one_piece(name) for name in ("airtables.h", "airtables.c")}
    texts |= {path: text for path, text in _files_in(_OPENFOAM) if path.parts[0] != "layers"}
    for case, layers in _TUTORIALS.items():
        for layer in "common", line, *layers:
            for path, text in _files_in(_OPENFOAM / "layers" / layer):
                name = _NAMES_IN_ORG.get(path.name, path.name) if line == "org" else path.name
                texts[case / path.with_name(name)] = text.replace(
                    f"object {path.name};", f"object {name};"
                )
    return dict(sorted(texts.items()))


def _files_in(folder: Path) -> Iterator[tuple[Path, str]]:
    for file in filter(Path.is_file, folder.rglob("*")):
        yield file.relative_to(folder), file.read_text(encoding="utf-8")
