"""A wheel's kernels are loaded where they match, and nowhere else."""

import os
import platform
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support import run_python

import airtables as at
from airtables._compiled.machine import host_cpu

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        (sys.platform, platform.machine()) != ("linux", "x86_64")
        or "+avx2" not in host_cpu().features,
        reason="kernels are shipped for Linux on x86-64",
    ),
]

ROOT = Path(at.__file__).parents[1]
# Every kernel is shipped by the same code, so the quickest to compile stands for all.
SHIP = """
import airtables as at
from airtables._compiled import cache, entry, shipped
at.Gas("air5").log_kp("O2 = 2 O", 4000)
(point,) = [one for one in entry.ENTRY_POINTS if one.layouts]
name, code = point.for_wheel(point.layouts[0], shipped.LEVELS[1])
for level in shipped.LEVELS[:2]:
    (shipped.FOLDER / level.name).mkdir(parents=True)
    (shipped.FOLDER / level.name / name).write_bytes(cache.with_checksum(code))
"""
USE = """
import logging, airtables as at
logging.basicConfig(level="INFO")
print(at.Gas("air5").log_kp("O2 = 2 O", 4000))
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    home = tmp_path_factory.mktemp("wheel")
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "airtables", home / "airtables", ignore=ignored)
    done = run_python("-c", SHIP, cwd=home, env={"NUMBA_CACHE_DIR": str(home / "cache")})
    assert done.returncode == 0, done.stderr
    return home / "airtables"


@pytest.fixture
def package(installed, tmp_path):
    return shutil.copytree(installed, tmp_path / "airtables")


def compiles(package, before="", **environment):
    """Whether a first call has to compile. Its answer must be right either way."""
    environment["NUMBA_CACHE_DIR"] = str(package.with_name("empty"))
    done = run_python("-c", before + USE, cwd=package.parent, env=environment)
    assert float(done.stdout) == pytest.approx(at.Gas("air5").log_kp("O2 = 2 O", 4000), 1e-13)
    return "Compiling" in done.stderr


def test_a_matching_kernel_is_loaded_without_numba(package):
    assert not compiles(package, "import sys; sys.modules['numba'] = None")


@pytest.mark.parametrize("file", ["_thermo/evaluate.py", "_compiled/backend/packs.py"])
def test_not_after_an_edit_of_its_source_or_the_compiler(package, file):
    with (package / file).open("a") as source:
        source.write("# edited\n")
    assert compiles(package)


def test_not_on_a_cpu_that_lacks_one_of_its_instructions(package):
    assert compiles(package, NUMBA_CPU_FEATURES=host_cpu().features.replace("+bmi2", "-bmi2"))


@pytest.mark.parametrize(
    "pretence",
    [
        "import llvmlite.binding as llvm; llvm.llvm_version_info = (99, 0, 0)",
        "import llvmlite, llvmlite.binding; llvmlite.__version__ = '0.99.0'",
    ],
)
def test_not_with_another_llvm(package, pretence):
    assert compiles(package, pretence)


def test_not_when_it_is_damaged(package):
    for file in package.rglob("objects/*/*.o"):
        file.write_bytes(file.read_bytes()[:-8] + bytes(range(8)))
    assert compiles(package)


@pytest.mark.parametrize("has_kernels", [True, False])
def test_a_wheel_is_tagged_for_what_it_holds(tmp_path, has_kernels):
    kernels = tmp_path / "kernels"
    (kernels / "x86-64-v3").mkdir(parents=True)
    (kernels / "x86-64-v3" / "kernel.o").write_bytes(b"code")
    (kernels / "requires.txt").write_text("llvmlite==0.50.*\n")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        env=os.environ | {"AIRTABLES_WHEEL_KERNELS": str(kernels) * has_kernels},
        check=True,
        capture_output=True,
    )
    (path,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(path) as wheel:
        names = wheel.namelist()
        metadata = wheel.read(next(name for name in names if name.endswith("METADATA"))).decode()
    assert path.stem.endswith("manylinux_2_17_x86_64" if has_kernels else "none-any")
    assert ("airtables/_compiled/objects/x86-64-v3/kernel.o" in names) == has_kernels
    assert ("llvmlite==0.50.*" in metadata) == has_kernels
