"""The static checks cover what they are meant to."""

import re
from pathlib import Path

from support import ROOT, run_python


def test_ruff_sees_every_python_file():
    listed = run_python("-m", "ruff", "check", "--show-files", ".", cwd=ROOT).stdout.splitlines()
    folders = (ROOT / name for name in ("airtables", "scripts", "tests"))
    written = {path.resolve() for folder in folders for path in folder.rglob("*.py")}
    assert ROOT.resolve() / "airtables" / "_build" / "run.py" in written
    assert written <= set(map(Path, listed))


def test_the_code_cites_each_equation_of_the_theory_and_no_other():
    label = r"\(([ABCEFKRT]\d)\)"
    theory = (ROOT / "docs" / "theory.md").read_text(encoding="utf-8")
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("airtables/**/*.py"))
    cited = set(re.findall(r"(?<!\w)" + label, source))
    for letter, first, last in re.findall(r"\((\w)(\d)\) to \(\1(\d)\)", source):
        cited |= {f"{letter}{number}" for number in range(int(first), int(last))}
    assert cited == set(re.findall(label + "$", theory, re.MULTILINE))


def test_every_kernel_can_be_imported_by_the_compiler_s_own_process():
    """That process goes without SciPy, and the wheel's kernels can be compiled nowhere else."""
    paths = (
        path
        for path in ROOT.glob("airtables/**/*.py")
        if "\n@entry_point(" in path.read_text("utf-8")
    )
    modules = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths]
    assert "airtables._equilibrium.march" in modules
    done = run_python("-c", f"import sys; sys.modules['scipy'] = None; import {', '.join(modules)}")
    assert done.returncode == 0, done.stderr
