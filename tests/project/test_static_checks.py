"""The static checks cover what they are meant to."""

from pathlib import Path

from support import ROOT, run_python


def test_ruff_sees_every_python_file():
    listed = run_python("-m", "ruff", "check", "--show-files", ".", cwd=ROOT).stdout.splitlines()
    folders = (ROOT / name for name in ("airtables", "scripts", "tests"))
    written = {path.resolve() for folder in folders for path in folder.rglob("*.py")}
    assert ROOT.resolve() / "airtables" / "_build" / "run.py" in written
    assert written <= set(map(Path, listed))
