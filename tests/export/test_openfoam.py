"""What can be checked without OpenFOAM. `make openfoam` builds and runs the library."""

import re

from support import run_cli

import airtables as at


def test_the_written_files_fit_together(tmp_path):
    assert run_cli("readers", "--solver", "OpenFOAM", "--output", tmp_path).returncode == 0
    library = tmp_path / "library"
    sources, target = (library / "Make" / "files").read_text().split("LIB = ")
    assert all((library / name).is_file() for name in sources.split())
    assert '#include "parts' not in (library / "airtables.c").read_text()

    (path,) = at.build(tmp_path / "air.toml", tmp_path)
    needed = re.search(r'viscous \? "(.*?)"', (library / "equilibriumTable.C").read_text())[1]
    assert set(at.open_table(path).fields) == {*needed.split(), "status"}
    for case in tmp_path / "shock", tmp_path / "couette":
        assert path.name in (case / "constant" / "thermophysicalProperties").read_text()
        assert target.split("/")[1].strip() in (case / "system" / "controlDict").read_text()
        assert {file.name for file in (case / "0").iterdir()} == {"p", "T", "U"}


def test_an_unknown_solver_is_refused(tmp_path):
    result = run_cli("readers", "--solver", "fluent", "--output", tmp_path)
    assert result.returncode == 2
    assert "openfoam" in result.stderr
    assert not list(tmp_path.iterdir())


def test_writing_again_renews_the_library_and_keeps_what_the_user_edited(tmp_path):
    run_cli("readers", "--solver", "openfoam", cwd=tmp_path)
    for name in "README.md", "shock/0/U", "library/airtables.c":
        (tmp_path / name).write_text("mine")
    result = run_cli("readers", "--solver", "openfoam", cwd=tmp_path)
    assert result.stderr == "Keeping your own README.md, shock/0/U.\n"
    assert (tmp_path / "shock/0/U").read_text() == (tmp_path / "README.md").read_text() == "mine"
    assert "airtables_open" in (tmp_path / "library/airtables.c").read_text()
