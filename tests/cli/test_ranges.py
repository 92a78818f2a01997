"""Any number of a solving command may be a range."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import preset
from typer.testing import CliRunner

import airtables as at
from airtables._cli.main import app


def run(line, *more):
    done = CliRunner().invoke(app, [*line.split(), *more], catch_exceptions=False)
    return done.stdout


def rows(line, *more):
    return pd.read_csv(io.StringIO(run(line, *more, "--csv")))


def test_ranges_make_a_grid_of_rows():
    found = rows("burn CH4 --phi 0.5:2:4 --T air=300:600:2")
    assert_allclose(found.phi, np.repeat([0.5, 1, 1.5, 2], 2))
    flame = at.burn(at.Gas(fuel="CH4", oxidizer="air"), phi=found.phi, T={"air": found["T air"]})
    assert_allclose([found["T"], found["X:C2H2,acetylene"]], [flame.T, flame["X:C2H2,acetylene"]])


def test_units_logarithms_and_an_admixture():
    line = "state air5 --admixture He --mixture-fraction 0:1:2 --T 4000 --p"
    found = rows(line, "1 bar:100 bar:3:log")
    assert_allclose(sorted(set(found.p)), [1e5, 1e6, 1e7])
    assert_allclose(found["X:He"], found.mixture_fraction)
    assert len(run(line, "1e5:2e5:3").splitlines()) == 7
    assert len(json.loads(run(line, "1e5", "--json"))["X"]["He"]) == 2


def test_flows_and_spectra():
    air, start = preset("air5"), "air5 --p 1e4 --T 1000"
    shocks = at.normal_shock(air, p=1e4, T=1000, mach=[2, 3]).downstream.T
    assert_allclose(rows(f"shock {start} --mach 2:3:2")["downstream.T"], shocks)
    assert_allclose(rows(f"shock {start} --mach 2")["downstream.T"], shocks[:1])
    assert_allclose(rows(f"nozzle {start} --area-ratio 2:3:2").area_ratio, [2, 3])
    work = json.loads(run(f"compress {start} --p-out 1e5:2e5:2 --stages 2 --json"))["work"]
    assert_allclose(work, at.compress(air, p=1e4, T=1000, p_out=[1e5, 2e5], stages=2).work)
    sound = rows("spectrum air5 --p 1e5 --T 2000:3000:2 --frequency 1e2:1e4:3:log")
    expected = air.spectrum([1e2, 1e3, 1e4], p=1e5, T=[2000, 3000]).a_phase
    assert_allclose(sound.a_phase, expected.ravel())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1:2", "FROM:TO:POINTS"),
        ("1:2:1", "2 to"),
        ("1:2 bar:3", "both ends a unit"),
        ("0:2:3:log", "positive"),
        ("1:2:999999", "build a table"),
    ],
)
def test_a_bad_range_is_refused(text, message):
    with pytest.raises(at.InputError, match=message):
        run("state air5 --T 300:400:2 --p", text)


def test_a_repeated_number_adds_rows():
    assert rows("state air5 --p 1e5 --T 2000 --T 3000:4000:2")["T"].tolist() == [2000, 3000, 4000]
    wall = rows("ablation air5 --admixture CH4 --condensed --p 1atm --T 2000 --T 3000")
    assert len(wall) == 2


def test_any_other_repeat_is_refused():
    with pytest.raises(at.InputError, match="--eos real and --eos ideal: give only one"):
        run("state air5 --p 1e5 --T 300 --eos real --eos ideal")
