"""Build the library, and copy, run and read the tutorials."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import airtables as at

Array = NDArray[np.float64]
Edits = Mapping[str, tuple[str, str]]  # by file: a pattern, and what replaces it

AIR = at.Gas("air")
THERMO = "constant/thermophysicalProperties"
OPTIONS = "constant/gasOptions"
DURATION = "system/duration"


class Finding(NamedTuple):
    what: str
    value: float
    allowed: float | None = None  # for its size; None if it is only reported


class Case:
    """A folder beside the library and the table."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def copy(self, name: str, edits: Edits) -> "Case":
        """Without its results."""
        folder = self.folder.with_name(name)
        shutil.rmtree(folder, ignore_errors=True)
        for part in "0", "constant", "system":
            shutil.copytree(self.folder / part, folder / part)
        return Case(folder).edit(edits)

    def edit(self, edits: Edits) -> "Case":
        for file, (old, new) in edits.items():
            path = self.folder / file
            text, count = re.subn(old, new, path.read_text(), count=1, flags=re.DOTALL)
            if not count:
                sys.exit(f"{path} does not hold {old!r}")
            path.write_text(text)
        return self

    def attempt(self, *command: str) -> subprocess.CompletedProcess[str]:
        libraries = f"{self.folder.parent}:{os.environ.get('LD_LIBRARY_PATH', '')}"
        return subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ
            | {"LD_LIBRARY_PATH": libraries, "FOAM_SIGFPE": "true", "PWD": str(self.folder)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )

    def run(self, *command: str) -> str:
        done = self.attempt(*command)
        if done.returncode:
            sys.exit(f"{command} failed in {self.folder}:\n{done.stdout[-3000:]}")
        return done.stdout

    def solve(self) -> str:
        self.run("blockMesh")
        return self.run("rhoCentralFoam")

    @property
    def times(self) -> list[Path]:
        return sorted(self.folder.glob("[0-9]*"), key=lambda folder: float(folder.name))

    def __getitem__(self, name: str) -> Array:
        """The cells' values at the last time; of a vector, the x components."""
        return self.values(name, "internalField")

    def values(self, name: str, part: str, time: Path | None = None) -> Array:
        """`part` is a patch, or the internalField. The time is by default the last."""
        text = ((time or self.times[-1]) / name).read_text()
        listed = re.search(
            rf"\n\s*{part}\b.*?uniform (?:List<\w+>\s*\d+\s*)?(.*?)\s*;", text, re.DOTALL
        )
        assert listed, f"{name} has no values for {part}"
        vectors = re.findall(r"\((\S+) \S+ \S+\)", listed[1]) if "vector" in listed[0] else None
        return np.array(vectors or listed[1].strip("()").split(), float)

    def centres(self) -> tuple[Array, Array]:
        self.run("postProcess", "-func", "writeCellCentres", "-latestTime")
        return self["Cx"], self["Cy"]


def prepare(work: Path, environment: Path | None) -> None:
    """`environment` sets up wmake, where OpenFOAM's own environment is not in force."""
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    top = Case(work)
    top.run(sys.executable, "-m", "airtables", "readers", "--solver", "openfoam")
    at.build(work / "air.toml", work)
    build = "FOAM_USER_LIBBIN=$PWD wmake libso library"
    top.run(
        "bash",
        "-c",
        f'. "$0" && FOAM_LIBBIN=$PWD {build}' if environment else build,
        str(environment),
    )
