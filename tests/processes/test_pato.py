"""PATO's table, read as PATO's source reads it."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import preset, run_cli

import airtables as at

GRID = {"p": [1e3, 1e5], "Bg": [0.4, 0.5, 0.6], "T": np.arange(1500, 4001, 20)}


def charring():
    return preset("air5", admixture="C:0.206, H:0.679, O:0.115", condensed=("C(gr)",))


def written(folder, **given):
    table = at.ablation_table(charring(), **GRID | given, output=folder / "Bprime", format="pato")
    return table, np.loadtxt(folder / "Bprime", comments="//", ndmin=2)


def blocks_of(rows):
    starts = np.flatnonzero(np.diff(rows[:, :2], axis=0).any(axis=1)) + 1
    return np.split(rows, starts)


def read(blocks, p, Bg, T):
    """Along T in every block, then along Bg, then along ln p."""
    at_T = np.array([[*block[0, :2], np.interp(T, block[:, 3], block[:, 2])] for block in blocks])
    sheets = np.split(at_T[::-1], len(np.unique(at_T[:, 0])))
    at_Bg = [np.interp(Bg, sheet[:, 1], sheet[:, 2]) for sheet in sheets]
    return np.interp(np.log(p), np.log([sheet[0, 0] for sheet in sheets]), at_Bg)


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return written(tmp_path_factory.mktemp("pato"))


def test_the_rows_are_in_pato_s_order_and_solve_the_balance(default):
    p, Bg, Bc, T, h = default[1].T
    assert_array_equal(np.lexsort([T, -Bg, -p]), np.arange(len(p)))
    gas = preset(
        "air5", admixture="C:0.206, H:0.679, O:0.115", condensed=("C(gr)",), energy_zero="298K"
    )
    exact = at.ablation(gas, p=p[::37], Bg=Bg[::37], T=T[::37])
    assert_allclose(Bc[::37], exact.Bc.clip(min=0), rtol=1e-5, atol=1e-8)
    assert_allclose(h[::37], exact.h, rtol=1e-6, atol=1)


def test_the_returned_table_keeps_the_given_grid(default):
    assert default[0]["Bc"].shape == (2, 3, len(GRID["T"]))
    assert not default[0].warnings


def test_the_stated_errors_hold_at_random_states(default):
    table, rows = default
    share, _, shift = map(float, re.findall(r"([\d.]+)(?:%| MJ| K)", table.pato_error))
    rng, blocks = np.random.default_rng(1), blocks_of(rows)
    p, Bg = 10 ** rng.uniform(3, 5, 400), rng.uniform(0.4, 0.6, 400)
    ends = np.array([block[-1, [0, 3]] for block in blocks[::-3]])
    T = np.interp(np.log(p), np.log(ends[:, 0]), ends[:, 1]) - np.geomspace(8, 1500, 400)
    exact = at.ablation(charring(), p=p, Bg=Bg, T=T).Bc.clip(min=0)
    found = np.array([read(blocks, *state) for state in zip(p, Bg, T, strict=True)])
    worst = (abs(found - exact) / (exact + Bg + 0.1))[exact <= 1].max()
    assert 0.5 * share < 100 * worst < 1.2 * share < 2.5
    for i in np.flatnonzero((exact > 1) & (exact < 30)):
        assert read(blocks, p[i], Bg[i], T[i] - 1.2 * shift) < exact[i]
        assert read(blocks, p[i], Bg[i], T[i] + 1.2 * shift) > exact[i]


@pytest.mark.parametrize("hottest", [2000, 4500])
def test_every_block_runs_on_to_a_blowing_rate_of_100(tmp_path, hottest):
    _, rows = written(tmp_path, p=[5e4, 1e5], T=np.arange(1500, hottest, 20))
    for block in blocks_of(rows):
        assert_allclose(block[-1, 2], 100, rtol=1e-3)
        assert np.diff(block[:, 3]).max() <= 20


def test_given_pressures_alone_are_kept_on_request_with_a_warning(tmp_path):
    table, rows = written(tmp_path, p=[1e2, 1e5], tolerance=None)
    assert set(rows[:, 0]) == {1e2, 1e5}
    assert read(blocks_of(rows), 1e4, 0.5, 3000) > 5 * 0.187
    assert "more values of `p`" in table.warnings
    assert "more values of `p`" in (tmp_path / "Bprime").read_text()


@pytest.mark.parametrize(("name", "values"), [("Bg", [0, 1]), ("T", [500, 1500, 2500, 3500])])
def test_a_coarse_axis_is_named(tmp_path, name, values):
    table, _ = written(tmp_path, **{"p": 1e5, name: values})
    assert re.findall(r"more values of `(\w+)`", table.warnings) == [name]


def test_a_tolerance_that_cannot_be_met_or_used_is_told(tmp_path):
    with pytest.raises(at.InputError, match="greater `tolerance`"):
        written(tmp_path, tolerance=1e-12)
    assert not list(tmp_path.iterdir())
    assert "not used" in at.ablation_table(charring(), **GRID, tolerance=0.1).warnings


def test_the_command_prints_the_error(tmp_path):
    words = ["ablation", "air5", "--admixture", "CH4", "--condensed", "--p", 9e4, "--p", 1e5]
    words += ["--T", "500:3000:3", "--format", "pato", "--output", tmp_path / "Bprime"]
    done = run_cli(*words, "--tolerance", "none")
    assert "PATO will read Bc within" in done.stderr
    assert "more values of --T" in done.stderr


def test_the_stated_error_of_h_is_that_midway_between_blocks(tmp_path):
    """With one temperature and one pressure, PATO's h there is the mean of two rows."""
    table, rows = written(tmp_path, p=[1e5], Bg=[0.1, 3.0], T=[2500.0], tolerance=None)
    formation = preset(
        "air5", admixture="C:0.206, H:0.679, O:0.115", condensed=("C(gr)",), energy_zero="298K"
    )
    exact = at.ablation(formation, p=1e5, Bg=1.55, T=2500).h
    stated = float(re.search(r"([\d.]+) MJ/kg", table.pato_error)[1])
    assert stated == pytest.approx(abs(rows[:, -1].mean() - exact) / 1e6, rel=0.02)
