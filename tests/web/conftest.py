import subprocess
import sys

import numpy as np
import pytest
from support import preset

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Where `airtables serve` listens, with a table whose name must stay text."""
    folder = tmp_path_factory.mktemp("serve")
    grid = {"p": np.geomspace(1e2, 1e6, 9), "T": np.linspace(100, 12000, 35)}
    preset("air5").table(**grid, frequency=[10, 1000]).to_netcdf(folder / f"{MARKUP}.nc")
    command = [
        sys.executable,
        "-m",
        "airtables",
        "serve",
        f"{MARKUP}.nc",
        "--port=0",
        "--no-browser",
    ]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.terminate()
    assert server.returncode == 0
