"""Build the OpenFOAM library, run its tutorials, and hold them to their known solutions.

It uses the openfoam.com release whose environment is in force, or else Debian's, with the folder
that openfoam/install.sh filled. `make openfoam` sees to both.
"""

import argparse
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from openfoam import cold_wall, one_dimension, running, spheres
from openfoam.cases import Case, prepare

_DEBIAN_FILES = "/usr/share/openfoam"
_SIDE_BY_SIDE = [
    cold_wall.check_cold_wall,
    spheres.check_sphere,
    spheres.check_cylinder,
    spheres.check_wake,
    one_dimension.check_shock,
    one_dimension.check_couette,
    one_dimension.check_turbulent_heat,
]
_ALONE = [running.check_messages, running.check_restart_and_ranks, running.check_speed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path, help="the cases are run in its folder `work`")
    parser.add_argument("--picture", type=Path, help="draw the flow around the sphere to this file")
    parser.add_argument("--build-only", action="store_true", help="compile the library, and stop")
    parser.add_argument("--meshes", action="store_true", help="also run the cold wall on three")
    options = parser.parse_args()
    work, is_debian = options.home.resolve() / "work", "WM_PROJECT_DIR" not in os.environ
    os.environ.setdefault("WM_PROJECT_DIR", _DEBIAN_FILES)
    prepare(work, work.with_name("environment") if is_debian else None)
    print("OpenFOAM", *re.findall(r"Build +: +(.*)", Case(work / "shock").run("blockMesh")))
    if options.build_only:
        return
    checks = [cold_wall.study_meshes] * options.meshes + _SIDE_BY_SIDE
    with ThreadPoolExecutor() as pool:
        groups = list(pool.map(lambda check: list(check(work)), checks))
    is_met = True
    for group in [*groups, *(check(work) for check in _ALONE)]:
        for what, value, allowed in group:
            print(
                f"{what}: {value:.3g}" + ("" if allowed is None else f", allowed {allowed:g}"),
                flush=True,
            )
            is_met &= allowed is None or abs(value) <= allowed
    if options.picture:
        from openfoam.picture import draw

        draw(Case(work / "sphere-wake"), options.picture)
    if not is_met:
        sys.exit("a result is beyond its limit")


if __name__ == "__main__":
    main()
