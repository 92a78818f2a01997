"""Write out the sources that let a compiled solver read tables."""

import re
from pathlib import Path

from .._format.staging import staging_area

_NATIVE = Path(__file__).parents[1] / "_lookup" / "native"


def write_readers(directory: Path) -> list[Path]:
    sources = {
        name: _in_one_piece(name) for name in ("airtables.h", "airtables.c", "airtables_module.f90")
    }
    with staging_area(directory) as folder:
        for name, text in sources.items():
            (folder / name).write_bytes(text.encode())
    return [directory / name for name in sources]


def _in_one_piece(name: str) -> str:
    """Users get a single C file, which drops into any build."""
    text = (_NATIVE / name).read_text(encoding="utf-8")
    return re.sub(r'#include "(parts/\w+\.c)"\n', lambda found: _in_one_piece(found[1]), text)
