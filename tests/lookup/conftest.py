"""The C reader and the Fortran module, compiled from what `airtables readers` writes."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support import run_cli

HERE = Path(__file__).parent
STRICT = ["-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"]


@pytest.fixture(scope="session")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("native")
    assert run_cli("readers", "--output", folder).returncode == 0
    probe = ["cc", "-E", "-x", "c", "-"]
    if (
        not shutil.which("cc")
        or subprocess.run(
            probe, input=b"#include <netcdf.h>", capture_output=True, check=False
        ).returncode
    ):
        pytest.skip("needs a C compiler and netCDF-C (Debian: gcc, libnetcdf-dev)")
    subprocess.run(["cc", "-std=c99", *STRICT, "-c", "airtables.c"], cwd=folder, check=True)
    return folder


@pytest.fixture(scope="session", params=["c", "fortran"])
def driver(request, sources):
    command = ["cc", "-std=c99", "-I.", HERE / "driver.c"]
    if request.param == "fortran":
        if not shutil.which("gfortran"):
            pytest.skip("needs gfortran")
        command = [
            "gfortran",
            "-std=f2008",
            "-fcheck=all",
            "airtables_module.f90",
            HERE / "driver.f90",
        ]
    subprocess.run(
        [*command, *STRICT, "airtables.o", "-lnetcdf", "-lm", "-o", request.param],
        cwd=sources,
        check=True,
    )

    def run(*arguments, queries=""):
        command = [sources / request.param, *map(str, arguments)]
        return subprocess.run(command, input=queries, capture_output=True, text=True, check=False)

    return run
