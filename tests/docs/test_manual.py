"""The manual's examples run, and its lists agree with the code."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import validate
from support import ROOT

import airtables as at
from airtables._build import config, table_config
from airtables._species.source import DataFile
from airtables._variables import VARIABLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- needs SLURM -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
SAVED_AS = {"toml": "my.toml", "c": "example.c", "fortran": "example.f90"}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return at.build(ROOT / "configs" / "air8.toml", tmp_path_factory.mktemp("tables_out"))[0].parent


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(python|sh|toml)", text_of(page))],
    ids=lambda page: page.name,
)
def test_examples_run(page, tables, tmp_path, monkeypatch):
    """Each page runs from the top in a folder that holds the air8 tables."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    shutil.copytree(tables, "tables_out", copy_function=os.link)
    names, ran = {}, 0
    for needs_slurm, language, code in BLOCK.findall(text_of(page)):
        if language in SAVED_AS:
            Path(SAVED_AS[language]).write_text(code, encoding="utf-8")
        if language == "toml" and "[gas]" in code:
            ran += len(at.build("my.toml"))
        elif language == "python":
            compiled = compile(code, page.name, "exec")
            if not needs_slurm:
                exec(compiled, names)
            ran += 1
        elif language == "sh" and not code.startswith("make"):
            if "gfortran" in code and not (shutil.which("gfortran") and shutil.which("nc-config")):
                pytest.skip("needs gfortran and netCDF-C")
            result = subprocess.run(
                ["sh", "-ec", code], capture_output=True, text=True, check=False
            )
            assert result.returncode == 0, result.stderr
            assert "gfortran" not in code or result.stdout.count(" K, status 0") == 2
            ran += 1
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]
    assert page == PAGES[0] or f"docs/{page.name}" in text_of("README.md")


def test_every_variable_and_key_is_documented():
    for variable in VARIABLES.values():
        assert f"| `{variable.name}` | {variable.unit} | {variable.meaning} |" in text_of(
            "docs/variables.md"
        )
    for model in (
        config.GasConfig,
        config.OutputConfig,
        table_config.TableConfig,
        table_config.WindowTable,
    ):
        for key in model.model_fields:
            assert f"`{key}`" in text_of("docs/configuration.md")
    for key in DataFile.model_fields:
        assert key in text_of("docs/data.md")
    assert list(config.GasConfig.model_fields) == list(inspect.signature(at.Gas).parameters)


def test_the_public_interface_is_documented():
    for name in set(at.__all__) - {"__version__"}:
        public = getattr(at, name)
        assert f"`{name}`" in text_of("docs/python.md")
        own = vars(public) if inspect.isclass(public) else {}
        members = [getattr(public, key) for key in own if not key.startswith("_") and own[key]]
        assert all(inspect.getdoc(one) for one in [public, *members]), name
    (example,) = doctest.DocTestFinder(recurse=False).find(at.Gas)
    assert doctest.DocTestRunner().run(example) == (0, 2)


def test_validation_page_is_what_its_script_writes(tmp_path):
    validate.write_page(tmp_path)

    def without_round_off(page):
        return re.sub(r"\de-(0[7-9]|1\d)|[-+]0\.00?0?%", "", text_of(page))

    assert without_round_off(tmp_path / "validation.md") == without_round_off("docs/validation.md")
