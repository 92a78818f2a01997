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


COMMANDS = {
    "c": ["cc", "-std=c99", HERE / "driver.c", "airtables.o"],
    "c++": [
        "c++",
        "-std=c++11",
        "-x",
        "c++",
        HERE / "driver.c",
        "airtables.c",
        "-DAIRTABLES_NO_DISPATCH",
    ],
    # -ffast-math less its flushing of float32's subnormals, which no library can undo.
    "fast-math": [
        "cc",
        "-ffinite-math-only",
        "-freciprocal-math",
        HERE / "driver.c",
        "airtables.c",
    ],
    "fortran": [
        *("gfortran", "-std=f2008", "-fcheck=all"),
        *("airtables_module.f90", HERE / "driver.f90", "airtables.o"),
    ],
}


@pytest.fixture(scope="session", params=COMMANDS)
def driver(request, sources):
    command = COMMANDS[request.param]
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    subprocess.run(
        [*command, *STRICT, "-I.", "-lnetcdf", "-lm", "-o", request.param], cwd=sources, check=True
    )

    def run(*arguments, queries=""):
        command = [sources / request.param, *map(str, arguments)]
        return subprocess.run(command, input=queries, capture_output=True, text=True, check=False)

    return run
