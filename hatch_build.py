"""Put compiled kernels into the wheel, if `make wheel` has named their folder."""

import os
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelsHook(BuildHookInterface):
    def initialize(self, _version: str, build_data: dict[str, Any]) -> None:
        if not (folder := os.environ.get("AIRTABLES_WHEEL_KERNELS")):
            return
        build_data["force_include"][folder] = "airtables/_compiled/objects"
        # With another LLVM the kernels would not be loaded.
        build_data["dependencies"] += Path(folder, "requires.txt").read_text().split()
        # The code calls no Python, and no versioned symbol of the C library.
        build_data["tag"] = "py3-none-manylinux_2_17_x86_64"
        build_data["pure_python"] = False
