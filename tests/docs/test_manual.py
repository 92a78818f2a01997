"""The manual's examples run, and its lists agree with the code."""

import doctest
import inspect
import re
import shutil

import manual
import pytest
import reference
import validate
from manual import PAGES
from support import ROOT, run_python

import airtables as at
from airtables._build import config, table_config
from airtables._species.source import DataFile
from airtables._variables import VARIABLES

SLOW_PAGES = ("commands", "lookup", "exports", "mixing", "configuration", "devices")


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return at.build(ROOT / "configs" / "air8.toml", tmp_path_factory.mktemp("tables_out"))[0].parent


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem in SLOW_PAGES))
        for page in filter(manual.has_examples, PAGES)
    ],
)
def test_examples_run_and_print_what_the_page_shows(page, tables, tmp_path):
    """`python scripts/manual.py` brings the pages up to date."""
    text = text_of(page)
    if "-lnetcdf" in text and not (shutil.which("gfortran") and shutil.which("nc-config")):
        pytest.skip("needs gfortran and netCDF-C")
    assert manual.differences(text, manual.with_fresh_output(page, tables, tmp_path)) == []


def test_a_changed_result_would_be_noticed():
    assert not manual.differences("T = 6059.3 K in 2.1 s", "T =  6059.4 K in 14 s")
    assert manual.differences("T = 6059.3 K", "T = 6059.6 K")
    assert manual.differences("error 3.1e-05", "error 3.1e-04")


def test_the_reference_is_current_and_complete():
    """`python scripts/reference.py` writes it."""
    assert text_of("docs/reference.md") == reference.page()
    listed = " ".join(reference.GROUPS.values()).split()
    assert {name for name in listed if "." not in name} == set(at.__all__) - {"__version__"}


@pytest.mark.parametrize("page", ["theory", "architecture"])
def test_source_files_that_the_manual_names_exist(page):
    named = re.findall(r"`(_\w+/[\w/]+\.py)`", text_of(f"docs/{page}.md"))
    assert named
    assert [name for name in named if not (ROOT / "airtables" / name).is_file()] == []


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
        own = vars(public) if inspect.isclass(public) else {}
        members = [getattr(public, key) for key in own if not key.startswith("_") and own[key]]
        assert all(inspect.getdoc(one) for one in [public, *members]), name
    (example,) = doctest.DocTestFinder(recurse=False).find(at.Gas)
    assert doctest.DocTestRunner().run(example) == (0, 2)


@pytest.mark.slow
def test_validation_page_is_what_its_script_writes(tmp_path):
    validate.write_page(tmp_path)

    def without_round_off(page):
        return re.sub(r"\de-(0[7-9]|1\d)|[-+]0\.00?0?%", "", text_of(page))

    assert without_round_off(tmp_path / "validation.md") == without_round_off("docs/validation.md")


# Each command is to find the cache empty. Only what it would then compile comes from the real one.
ON_AN_EMPTY_CACHE = """
import sys
from pathlib import Path
import manual
from airtables._compiled.entry import EntryPoint

find = EntryPoint._find
interpreted = set()

def find_if_compiling(kernel, layout, may_compile):
    if not may_compile:
        interpreted.add(kernel.function.__name__)
        kernel._seconds_interpreted = 0.0
    return find(kernel, layout, True) if may_compile else None

EntryPoint._find = find_if_compiling
tables, scratch, *pages = map(Path, sys.argv[1:])
for page in pages:
    fresh = manual.with_fresh_output(page, tables, scratch / page.stem)
    assert manual.differences(page.read_text(encoding="utf-8"), fresh) == []
print(*interpreted)
"""


@pytest.mark.slow
def test_commands_run_on_an_empty_cache(tables, tmp_path):
    """There a few states are interpreted, which the other runs of the manual never meet."""
    pages = [page for page in PAGES if re.search("^airtables ", text_of(page), re.MULTILINE)]
    pages = [page for page in pages if "-lnetcdf" not in text_of(page) or shutil.which("gfortran")]
    done = run_python(
        "-c", ON_AN_EMPTY_CACHE, tables, tmp_path, *pages, cwd=ROOT / "scripts", timeout=900
    )
    assert done.returncode == 0, done.stderr
    assert len(done.stdout.split()) >= 3
