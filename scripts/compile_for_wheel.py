"""Compile every kernel for each level of x86-64, into the folder that `make wheel` packs."""

import argparse
import os
import platform
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import llvmlite

from airtables._build.warming import compile_everything
from airtables._compiled.block import Layout
from airtables._compiled.cache import with_checksum
from airtables._compiled.entry import ENTRY_POINTS, EntryPoint
from airtables._compiled.machine import Cpu
from airtables._compiled.shipped import LEVELS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="it is emptied first")
    folder = parser.parse_args().folder
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        sys.exit(
            "the wheel with kernels is built on Linux for x86-64; elsewhere, install from source"
        )
    compile_everything()  # this shows which variants there are
    shutil.rmtree(folder, ignore_errors=True)
    jobs = [
        (entry, layout, level, folder / level.name)
        for level in LEVELS
        for entry in ENTRY_POINTS
        for layout in entry.layouts
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda job: _write(*job), jobs))
    major, minor = llvmlite.__version__.split(".")[:2]
    (folder / "requires.txt").write_text(f"llvmlite=={major}.{minor}.*\n")
    print(f"{len(jobs) // len(LEVELS)} kernels for {', '.join(level.name for level in LEVELS)}")


def _write(entry: EntryPoint, layout: Layout, level: Cpu, folder: Path) -> None:
    name, code = entry.for_wheel(layout, level)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(with_checksum(code))


if __name__ == "__main__":
    main()
