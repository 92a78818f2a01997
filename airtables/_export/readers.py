"""Write out the sources that let a compiled solver read tables."""

import re
from pathlib import Path

from .._errors import match_name
from .._format.staging import staging_area

_NATIVE = Path(__file__).parents[1] / "_lookup" / "native"
_OPENFOAM = Path(__file__).parent / "openfoam"
_TUTORIALS = ("shock", "couette")


def write_readers(directory: Path, solver: str | None = None) -> list[Path]:
    if solver is None:
        texts = {
            Path(name): _in_one_piece(name)
            for name in ("airtables.h", "airtables.c", "airtables_module.f90")
        }
    else:
        match_name("solver", solver, ["openfoam"])
        texts = _for_openfoam()
    for parent in dict.fromkeys(path.parent for path in texts):
        with staging_area(directory / parent) as folder:
            for path, text in texts.items():
                if path.parent == parent:
                    (folder / path.name).write_bytes(text.encode())
    return [directory / path for path in texts]


def _in_one_piece(name: str) -> str:
    """Users get a single C file, which drops into any build."""
    text = (_NATIVE / name).read_text(encoding="utf-8")
    return re.sub(r'#include "(parts/\w+\.c)"\n', lambda found: _in_one_piece(found[1]), text)


def _for_openfoam() -> dict[Path, str]:
    texts = {Path("library", name): _in_one_piece(name) for name in ("airtables.h", "airtables.c")}
    for file in filter(Path.is_file, _OPENFOAM.rglob("*")):
        top, *rest = file.relative_to(_OPENFOAM).parts
        for home in _TUTORIALS if top == "common" else [top]:
            texts[Path(home, *rest)] = file.read_text(encoding="utf-8")
    return dict(sorted(texts.items()))
