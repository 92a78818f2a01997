"""A solver built with an earlier release's C reader, on what the shipped configurations write.

tests/data/released holds each reader as it was released. Never edit them; add the next one.
"""

import re
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import DATA, ROOT, write

import airtables as at

RELEASED = DATA / "released"


@pytest.fixture(scope="module")
def readers(sources, tmp_path_factory):
    """By the newest format that each knows. `sources` skips this where there is no compiler."""
    folder, programs = tmp_path_factory.mktemp("released"), {}
    for release in filter(lambda path: path.is_dir(), RELEASED.iterdir()):
        programs[int(release.name)] = program = folder / release.name
        files = [RELEASED / "driver.c", release / "airtables.c"]
        options = [f"-I{release}", f"-DRELEASE={release.name}", "-lnetcdf", "-lm"]
        subprocess.run(["cc", *files, *options, "-o", program], check=True)
    return programs


@pytest.mark.parametrize("config", sorted((ROOT / "configs").glob("*.toml")), ids=lambda p: p.stem)
def test_a_released_reader_reads_rightly_or_refuses(readers, config, tmp_path):
    coarse = re.sub(r"points = \d+", "points = 9", config.read_text())
    coarse = re.sub(r"tolerance = .*", "tolerance = 0.5", coarse)
    for path in at.build(write(tmp_path, coarse), tmp_path):
        table, rng = at.open_table(path), np.random.default_rng(0)
        given = {name: rng.uniform(axis[0], axis[-1], 50) for name, axis in table.axes.items()}
        is_mixed, columns = len(given) > 2, list(given.values())
        rows = np.column_stack(columns[-2:] + columns[:-2])
        queries = "".join(" ".join(f"{x:.17g}" for x in row) + "\n" for row in rows)
        fields = [name for name in table.fields if table.dataset[name].ndim == len(given)][:3]
        for newest, program in readers.items():
            for option, method in enumerate(["linear", "cubic"]):
                command = [program, path, " ".join(fields), str(option)]
                ran = subprocess.run(command, input=queries, capture_output=True, text=True)
                # The first knows no status 4, and only the third knows a third axis.
                if (is_mixed and newest < 3) or (table.gas.eos == "real" and newest < 2):
                    assert "newer" in ran.stderr
                    continue
                found, state = (
                    np.loadtxt(ran.stdout.splitlines()[1:]),
                    table(**given, method=method),
                )
                assert_array_equal(found[:, 0], state.status)
                assert_allclose(found[:, 1:].T, [state[name] for name in fields], rtol=1e-12)
