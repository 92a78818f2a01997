"""The cache of machine code: shared, damaged, read-only, and never stale."""

import compileall
import os
import platform
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import UNPRIVILEGED, needs_permissions, run_python

import airtables as at

pytestmark = pytest.mark.slow

SMALL_KERNEL = """
import logging, airtables as at
logging.basicConfig(level="INFO")
print(at.__file__, at.Gas("air5").log_kp("O2 = 2 O", 4000))
"""


def small_kernel_result():
    return str(at.Gas("air5").log_kp("O2 = 2 O", 4000))


def test_four_processes_on_an_empty_cache_and_then_a_damaged_one(tmp_path):
    """Every kernel is cached by the same code, so the quickest to compile stands for all."""

    def run(_):
        return run_python("-c", SMALL_KERNEL, env={"NUMBA_CACHE_DIR": str(tmp_path)})

    with ThreadPoolExecutor(4) as pool:
        first = list(pool.map(run, range(4)))
    assert [result.stdout.split()[-1:] for result in first] == [[small_kernel_result()]] * 4
    assert any("Compiling the equilibrium constants" in result.stderr for result in first)
    assert run(0).stderr == ""
    (file,) = tmp_path.rglob("*.o")
    file.write_bytes(file.read_bytes()[:100])
    assert run(0).stdout.split()[-1] == small_kernel_result()
    assert run(0).stderr == ""  # and the damage is mended


@pytest.fixture
def package(tmp_path):
    """A copy that a script run in `tmp_path` imports, and that keeps its own cache."""
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(at.__file__).parent, tmp_path / "airtables", ignore=ignored)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def key_in(package, **environment):
    script = (
        "from airtables._compiled import cache, entry\n"
        "from airtables._equilibrium.march import march\n"
        "print(cache._homes()[-1].name, entry.fingerprint(march.function, None, entry._COMPILER))"
    )
    result = run_python("-B", "-c", script, cwd=package.parent, env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_only_what_goes_into_a_kernel_renews_it(package):
    keys = [key_in(package, PYTHONHASHSEED="1")]
    edit(package / "_transport/heavy.py", "2.4 *", "2.5 *")
    assert key_in(package, PYTHONHASHSEED="2") == keys[0]
    for name, old, new in [
        ("_equilibrium/bracket.py", "0.7 *", "0.8 *"),  # a step, three calls down
        ("_input/limits.py", "T_LOWEST = 10.0", "T_LOWEST = 7.0"),
        ("_equilibrium/balance.py", "    cv_eq: Pack", "    spare: Pack\n    cv_eq: Pack"),
        ("_compiled/backend/packs.py", "import math", "import math as math"),
        ("_version.py", '= "', '= "1'),
    ]:
        edit(package / name, old, new)
        keys.append(key_in(package))
    assert len(set(keys)) == len(keys)


def test_an_install_without_source_files_is_told_apart_by_its_code(package):
    keys = []
    source = (package / "_equilibrium/bracket.py").read_text()
    for factor in "0.7 *", "0.8 *":
        (package / "_equilibrium/bracket.py").write_text(source.replace("0.7 *", factor))
        assert compileall.compile_dir(package, quiet=1, legacy=True, force=True)
        for path in package.rglob("*.py"):
            path.unlink()
        keys.append(key_in(package))
    assert keys[0] != keys[1]


def test_a_file_edited_after_the_import_leaves_no_stale_code(package):
    script = (
        "import pathlib, airtables as at, airtables._thermo.evaluate as step\n"
        "gas, path = at.Gas('air5'), pathlib.Path(step.__file__)\n"
        "source = path.read_text()\n"
        "path.write_text(source.replace('e + 1.0 - s', 'e + 2.0 - s'))\n"
        "print(gas.log_kp('O2 = 2 O', 4000))\n"
        "path.write_text(source)"
    )
    for text in script, SMALL_KERNEL:
        found = run_python("-B", "-c", text, cwd=package.parent, env={"NUMBA_CACHE_DIR": ""})
        assert float(found.stdout.split()[-1]) == pytest.approx(float(small_kernel_result()), 1e-14)
    assert "Compiling" not in found.stderr


def test_another_system_or_instruction_set_has_a_cache_of_its_own():
    script = (
        "import sys, llvmlite.binding as llvm\n"
        "if sys.argv[1:]: llvm.get_process_triple = lambda: sys.argv[1]\n"
        "from airtables._compiled import cache; print(cache._homes()[-1])"
    )
    generic = {"NUMBA_CPU_NAME": "generic"}
    triples = [], ["aarch64-apple-darwin"], ["riscv64-unknown-linux-gnu"]
    assert len({run_python("-c", script, *one, env=generic).stdout for one in triples}) == 3


@pytest.mark.skipif(platform.machine() != "x86_64", reason="AVX is an x86 extension")
def test_avx_can_be_switched_off():
    script = (
        "import numpy as np, airtables._lookup.spline as spline\n"
        "from airtables._compiled import entry\n"
        "from airtables._lookup.axis import Axis\n"
        "entry.EntryPoint.__call__ = lambda self, *given: print(self.assembly(*given))\n"
        "spline.fit_along(np.zeros((4, 4, 1)), 0, Axis.of(np.arange(4.0), None).cubic)"
    )
    assembly = run_python("-c", script, env={"NUMBA_ENABLE_AVX": "0"}).stdout
    assert re.search(r"\tmul[sp]d", assembly)
    assert not re.search(r"\tv[a-z]+[sp]d|%[yz]mm", assembly)


def test_a_path_object_in_sys_path(tmp_path):
    script = "import sys, pathlib; sys.path.append(pathlib.Path('.'))" + SMALL_KERNEL
    found = run_python("-c", script, env={"NUMBA_CACHE_DIR": str(tmp_path)})
    assert found.stdout.split()[-1:] == [small_kernel_result()]


@pytest.mark.skipif(sys.platform != "linux", reason="PR_SET_MDWE is Linux's")
def test_no_executable_memory_is_an_error_and_not_a_crash():
    small_kernel_result()
    forbid = "import ctypes, sys; ctypes.CDLL(None).prctl(65, 1, 0, 0, 0) and sys.exit(77)"
    found = run_python("-c", forbid + SMALL_KERNEL)
    if found.returncode == 77:
        pytest.skip("this kernel has no PR_SET_MDWE")
    assert found.returncode == 1
    assert "may not make memory executable" in found.stderr


@needs_permissions
def test_a_second_user_of_a_shared_cache_keeps_code_elsewhere(tmp_path):
    script = "from airtables._compiled.cache import cache_directory as d; print(d())"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}

    def directory():
        command = [*UNPRIVILEGED, sys.executable, "-c", script]
        return subprocess.check_output(command, env=environment, text=True).strip()

    first = Path(directory())
    assert first.parent == tmp_path
    first.chmod(0o555)
    second = Path(directory())
    assert second.is_dir()
    assert second.parent != tmp_path


@needs_permissions
def test_read_only_install_with_no_writable_home(tmp_path):
    site = tmp_path / "site"
    shutil.copytree(
        Path(at.__file__).parent, site / "airtables", ignore=shutil.ignore_patterns("__pycache__")
    )
    folders = [site, *(path for path in site.rglob("*") if path.is_dir())]
    for folder in folders:
        folder.chmod(0o555)
    kept = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    command = [*UNPRIVILEGED, sys.executable, "-c", SMALL_KERNEL]
    result = subprocess.run(
        command,
        cwd=site,
        env=kept | {"HOME": str(site)},
        capture_output=True,
        text=True,
        check=False,
    )
    for folder in folders:
        folder.chmod(0o755)
    assert result.stdout.split() == [str(site / "airtables" / "__init__.py"), small_kernel_result()]
    assert "set NUMBA_CACHE_DIR to keep it" in result.stderr
