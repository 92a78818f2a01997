"""What can be checked without OpenFOAM. `make openfoam` builds and runs the library."""

import re

import pytest
from support import output_of, run_cli

import airtables as at


def test_the_written_files_fit_together(tmp_path):
    assert run_cli("readers", "--solver", "OpenFOAM", "--output", tmp_path).returncode == 0
    library = tmp_path / "library"
    sources, target = (library / "Make" / "files").read_text().split("LIB = ")
    assert all((library / name).is_file() for name in sources.split())
    assert '#include "parts' not in (library / "airtables.c").read_text()

    (path,) = at.build(tmp_path / "air.toml", tmp_path)
    needed = re.findall(r'{"(\w+)", &Fields::\1,', (library / "equilibriumTable.C").read_text())
    assert set(at.open_table(path).fields) == {*needed, "molar_mass", "status"}
    for case in cases_in(tmp_path):
        assert path.name in (case / "constant" / "thermophysicalProperties").read_text()
        assert target.split("/")[1].strip() in (case / "system" / "controlDict").read_text()
        assert {file.name for file in (case / "0").iterdir()} == {"p", "T", "U"}


def cases_in(folder):
    cases = [one.parent for one in folder.glob("*/system")]
    assert len(cases) == 5
    return cases


@pytest.mark.parametrize(
    ("solver", "gas", "program"),
    [
        ("openfoam.com", "thermophysicalProperties", "rhoCentralFoam"),
        ("openfoam.org", "physicalProperties", "shockFluid"),
    ],
)
def test_each_line_gets_tutorials_in_its_own_form(tmp_path, solver, gas, program):
    output_of("readers", "--solver", solver, "--output", tmp_path)
    for case in cases_in(tmp_path):
        assert f"object {gas};" in (case / "constant" / gas).read_text()
        assert program in (case / "system" / "solver").read_text()
        for file in case.glob("*/*"):
            included = re.findall(r'#include +"(.*)"', file.read_text())
            assert all(file.with_name(name).is_file() for name in included)


def test_the_spheres_fly_where_equilibrium_holds(tmp_path):
    output_of("readers", "--solver", "openfoam", "--output", tmp_path)
    for case in tmp_path.glob("sphere*"):
        p, T, u = (
            float(
                re.search(r"internalField uniform \(?([\d.]+)", (case / "0" / name).read_text())[1]
            )
            for name in "pTU"
        )
        (radius,) = re.findall(
            r"(?:scale|convertToMeters) (\S+);", (case / "system/blockMeshDict").read_text()
        )
        point = at.stagnation_point(at.Gas("air"), u=u, p=p, T=T, radius=float(radius), T_wall=1000)
        assert point.damkohler > 10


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
