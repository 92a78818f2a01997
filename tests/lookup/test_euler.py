"""The example solver, on a table with the range of the ready one."""

import euler
import numpy as np
import pytest
from support import preset

import airtables as at

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def results():
    rho, e = np.geomspace(1e-7, 300, 81), np.geomspace(36e3, 1e9, 701)
    dataset = preset("air").table(rho=rho, e=e, fields=["p", "T", "a_eq"])
    return euler.solve_all(at.open_table(dataset.assign_attrs(lookup_method="cubic")), (200, 1600))


@pytest.mark.parametrize("case", euler.CASES)
def test_the_error_falls_as_the_mesh_is_refined(results, case):
    exact, (coarse, fine) = results[case]
    assert euler.error_of(fine, exact) < 0.7 * euler.error_of(coarse, exact)


def test_a_double_rarefaction_runs_off_the_table_to_its_exact_pressure(results, tmp_path):
    exact, (_, fine) = next(iter(results.values()))
    in_perfect_gas = 100 * (1 - 0.2 * 400 / np.sqrt(1.4 * 287.05 * 70)) ** 7
    assert exact.p == pytest.approx(in_perfect_gas, rel=0.01)
    assert fine.gas.p.min() == pytest.approx(exact.p, rel=0.03)
    assert fine.gas.status[len(fine.u) // 2] & 2
    euler.plot(results, tmp_path / "euler.png")
    assert (tmp_path / "euler.png").read_bytes().startswith(b"\x89PNG")
