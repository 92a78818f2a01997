"""Write out the sources that let a compiled solver read tables."""

import logging
import re
from pathlib import Path

from .._errors import listing, match_name
from .._format.staging import staging_area

_NATIVE = Path(__file__).parents[1] / "_lookup" / "native"
_OPENFOAM = Path(__file__).parent / "openfoam"
_TUTORIALS = ("shock", "couette")
_log = logging.getLogger("airtables")


def write_readers(directory: Path, solver: str | None = None) -> list[Path]:
    if solver is None:
        texts = {
            Path(name): _in_one_piece(name)
            for name in ("airtables.h", "airtables.c", "airtables_module.f90")
        }
    else:
        match_name("solver", solver, ["openfoam"])
        texts = _for_openfoam()
        if edited := [path for path, text in texts.items() if _is_users(directory, path, text)]:
            _log.warning("Keeping your own %s.", listing(str(directory / one) for one in edited))
            texts = {path: text for path, text in texts.items() if path not in edited}
    for parent in dict.fromkeys(path.parent for path in texts):
        with staging_area(directory / parent) as folder:
            for path, text in texts.items():
                if path.parent == parent:
                    (folder / path.name).write_bytes(text.encode())
    return [directory / path for path in texts]


def _is_users(directory: Path, path: Path, text: str) -> bool:
    """The library is ours to renew. Cases and configurations are there to be edited."""
    try:
        return path.parts[0] != "library" and (directory / path).read_bytes() != text.encode()
    except OSError:
        return False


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
