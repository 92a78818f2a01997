"""Run the manual's examples, and write their output and pictures into it.

    python scripts/manual.py [PAGE ...]

Each page runs from the top, in a folder that holds the tables of configs/air8.toml. A block of
the language `output` shows what the example before it prints. A TOML, C or Fortran block is saved
under the name in its opening comment; an unnamed configuration is my.toml, and is built.
"""

import contextlib
import io
import itertools
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from typer.testing import CliRunner

import airtables as at
from airtables._cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"(<!-- needs SLURM -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
_FILES = {"toml": "my.toml", "c": "example.c", "fortran": "example.f90"}
_NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.(\d*))?(?:e([-+]?\d+))?")


def has_examples(page: Path) -> bool:
    return bool(re.search("```(python|sh|toml)", page.read_text(encoding="utf-8")))


def with_fresh_output(page: Path, tables: Path, folder: Path) -> str:
    """The page's text after running its examples in `folder`."""
    shutil.copytree(tables, folder / "tables_out", copy_function=os.link)
    names: dict[str, object] = {}
    printed = ""

    def run(block: re.Match[str]) -> str:
        nonlocal printed
        needs_slurm, language, code = block.groups()
        if language == "output":
            return f"```output\n{printed}```"
        if needs_slurm:
            compile(code, page.name, "exec")
        elif language in _FILES:
            _save(language, code)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as stream:
                exec(compile(code, page.name, "exec"), names)
            printed = stream.getvalue()
        elif language == "sh" and not code.startswith("make"):
            printed = "".join(map(_command, code.replace("\\\n", "").splitlines()))
        return block[0]

    with contextlib.chdir(folder):
        return _BLOCK.sub(run, page.read_text(encoding="utf-8"))


def _save(language: str, code: str) -> None:
    named = re.match(r"(?:#|/\*|!) (\w+\.\w+)", code)
    Path(named[1] if named else _FILES[language]).write_text(code, encoding="utf-8")
    if "[gas]" in code and not named:
        at.build(_FILES[language])


def _command(line: str) -> str:
    """A plain call of airtables runs in this process, which spares it seconds of imports."""
    words = shlex.split(line, comments=True)
    if words[0] == "airtables" and not {"|", ">", "&&"} & set(words):
        result = CliRunner().invoke(app, words[1:], catch_exceptions=False)
        code, out, error = result.exit_code, result.stdout, result.stderr
    else:
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(
            line, shell=True, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        code, out, error = done.returncode, done.stdout, done.stderr
    if code:
        raise RuntimeError(f"{line} failed: {error}")
    return out


def differences(written: str, fresh: str) -> list[tuple[str, str]]:
    """The lines that differ by more than another CPU's rounding, or than a time in seconds."""
    pairs = itertools.zip_longest(written.splitlines(), fresh.splitlines(), fillvalue="")
    return [(old, new) for old, new in pairs if old != new and not _agree(old, new)]


def _agree(old: str, new: str) -> bool:
    old, new = (re.sub(r"in [\d.]+ s\b", "", one) for one in (old, new))
    if _NUMBER.sub("#", old).split() != _NUMBER.sub("#", new).split():
        return False
    for one, other in zip(_NUMBER.finditer(old), _NUMBER.finditer(new), strict=True):
        last_digit = 10.0 ** (int(one[2] or 0) - len(one[1] or ""))
        if abs(float(one[0]) - float(other[0])) > 1.01 * last_digit + 1e-5 * abs(float(one[0])):
            return False
    return True


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        tables = at.build(ROOT / "configs" / "air8.toml", Path(scratch, "tables"))[0].parent
        for page in filter(has_examples, [Path(one).resolve() for one in sys.argv[1:]] or PAGES):
            text = with_fresh_output(page, tables, folder := Path(scratch, page.stem))
            page.write_text(text, encoding="utf-8")
            for picture in folder.glob("*.png"):
                if f"images/{picture.name}" in text:
                    shutil.copy(picture, ROOT / "docs" / "images")


if __name__ == "__main__":
    main()
