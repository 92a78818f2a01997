"""Remake the computed reference files of tests/data, as after correcting a rate.

    python scripts/make_references.py [FILE ...]

The solvers read the package's data files, but use none of its code. To add a case to a file whose
solver holds no list of them, add a line with its inputs.
"""

import sys
from collections.abc import Callable

from references import ablation, flows, heating, partition, relaxation, shock_tube, sound
from references.files import Row, write

# Each file's solver, and the digits that are written.
SOLVERS: dict[str, tuple[Callable[[], list[Row]], int]] = {
    "ablation.csv": (ablation.tacot, 9),
    "air8.csv": (partition.air8, 12),
    "cones.csv": (lambda: list(flows.cones()), 8),
    "heating.csv": (heating.stagnation_points, 7),
    "kinetic-nozzle.csv": (lambda: list(flows.nozzles()), 8),
    "mechanism-shocks.csv": (lambda: list(flows.shocks()), 8),
    "model-sound.csv": (sound.absorptions, 4),
    "relaxation-1T.csv": (relaxation.one_temperature, 8),
    "relaxation-2T.csv": (relaxation.two_temperatures, 8),
    "shock-tube.csv": (shock_tube.shock_tubes, 7),
    "spectra.csv": (partition.spectra, 12),
}


def main() -> None:
    if unknown := set(sys.argv[1:]) - SOLVERS.keys():
        sys.exit(f"no solver makes {', '.join(unknown)}; choose from {', '.join(SOLVERS)}")
    for name in sys.argv[1:] or SOLVERS:
        solve, digits = SOLVERS[name]
        write(name, solve(), digits)
        print(name)


if __name__ == "__main__":
    main()
