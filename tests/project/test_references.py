"""Each computed reference can be made again, by a solver that is independent of the package."""

import pandas as pd
import pytest
from make_references import SOLVERS
from support import DATA, ROOT, reference, run_python


def test_the_solvers_load_nothing_of_the_package():
    script = "import sys, make_references; sys.exit('airtables' in sys.modules)"
    assert run_python("-c", script, cwd=ROOT / "scripts").returncode == 0


def test_the_files_that_name_the_script_are_those_that_it_makes():
    naming = {path.name for path in DATA.glob("*.csv") if "make_references.py" in path.read_text()}
    assert naming == SOLVERS.keys()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["ablation.csv", "air8.csv", "model-sound.csv", "relaxation-2T.csv", "spectra.csv"]
)
def test_a_reference_follows_from_the_bundled_data(name):
    """After a change to the data, run the script. These are the files that take only seconds."""
    solve, digits = SOLVERS[name]
    tolerance = max(10.0 ** (1 - digits), 1e-5)
    pd.testing.assert_frame_equal(
        pd.DataFrame(solve()), reference(name), check_dtype=False, rtol=tolerance, atol=1e-13
    )
