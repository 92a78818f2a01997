"""The C reader and the Fortran module give what Python gives."""

import re
import shutil
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import DATA, states_within, write

import airtables as at
from airtables._variables import VARIABLES

CONFIG = """
[gas]
preset = "air11"
energy_zero = "298K"
[output]
precision = "{}"
compression = {}
[tables.log]
rho = {{ min = 1e-5, max = 1, points = 30, spacing = "log" }}
e = {{ min = -2e5, max = 3e7, points = 200 }}
frequency = [1e3, 1e6]
[tables.listed]
p = [1e3, 2e3, 1e5]
T = [150, 300, 350, 2000, 2100, 4000, 9000]
frequency = [1e3]
[tables.two]
rho = [0.1, 0.2]
T = {{ min = 300, max = 900, points = 4 }}
frequency = [1e3]
"""


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder, paths = tmp_path_factory.mktemp("tables"), [DATA / "format1_rhoe.nc"]
    for precision, compression in ("float64", "false"), ("float32", "true"):
        paths += at.build(
            write(folder, CONFIG.format(precision, compression), f"{precision}.toml"), folder
        )
    return [(path, at.open_table(path)) for path in paths]


@pytest.fixture(params=["singly", "in arrays"])
def either_way(request, monkeypatch):
    if request.param == "in arrays":
        monkeypatch.setenv("IN_ARRAYS", "1")


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize(
    ("options", "method", "outside"),
    [(0, "linear", "nan"), (1, "cubic", "nan"), (3, "cubic", "clip")],
)
def test_matches_python(driver, tables, options, method, outside):
    rng, fields = np.random.default_rng(0), ["a_eq", "X", "s", "h", "absorption", "cp_eq"]
    for path, table in tables:
        given = {
            name: np.concatenate(
                [
                    rng.uniform(axis[0], axis[-1], 300),
                    axis[[0, -1]],
                    [np.nextafter(axis[-1], np.inf), 2 * axis[-1]],
                ]
            )
            for name, axis in table.axes.items()
        }
        queries = "".join(f"{x:.17g} {y:.17g}\n" for x, y in zip(*given.values(), strict=True))
        header, *lines = driver(
            path, " ".join(fields), options, queries=queries
        ).stdout.splitlines()
        name, low, high, species = header.split()
        assert (float(low), float(high), species) == (*table.axes[name][[0, -1]], "NO")
        found, state = (
            np.loadtxt(lines),
            table(**given, fields=fields, method=method, outside=outside),
        )
        assert_array_equal(found[:, 0], state.status)
        expected = np.column_stack([state[name] for name in fields])
        # The logarithm of a deep trace is in the hundreds, and has only so many digits.
        assert_allclose(found[:, 1:], expected, rtol=1e-12, atol=1e-50, err_msg=path.name)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize(
    ("link", "pair"),
    [
        *(("c", pair) for pair in ("p T", "T p", "rho p", "rho T", "e rho", "p s", "h s")),
        *((other, pair) for other in ("c++", "fast-math", "fortran") for pair in ("T p", "h s")),
    ],
    indirect=["link"],
)
@pytest.mark.parametrize(
    ("options", "method", "outside"), [(0, "linear", "nan"), (3, "cubic", "clip")]
)
def test_inverses_match_python(driver, tables, pair, options, method, outside):
    for path, table in tables[0], tables[1], tables[3], tables[4]:
        given = states_within(table, pair, method)
        fields = [name for name in ("rho", "e", "T", "a_eq", "X") if name not in given]
        queries = "".join(f"{x:.17g} {y:.17g}\n" for x, y in zip(*given.values(), strict=True))
        printed = driver(path, " ".join(fields), options, pair, queries=queries).stdout
        found = np.loadtxt(printed.splitlines()[1:])
        state = table(**given, fields=fields, method=method, outside=outside)
        assert_array_equal(found[:, 0], state.status)
        assert state.status[-1] & 2
        assert np.mean(state.status & 2 == 0) > 0.9
        expected = np.column_stack([state[name] for name in fields])
        assert_allclose(found[:, 1:], expected, rtol=1e-10, atol=1e-30, err_msg=path.name)


@pytest.mark.parametrize(
    ("pair", "message"),
    [("p", "none of the pairs"), ("p T e", "none of the"), ("e h", r"(rho,e)"), ("p h", "field h")],
)
def test_inverses_refuse_a_pair_that_cannot_be_found(driver, tmp_path, pair, message):
    at.open_table(DATA / "format1_rhoe.nc", ["p", "T"]).dataset.to_netcdf(tmp_path / "few.nc")
    result = driver(tmp_path / "few.nc", "rho", 0, pair)
    assert result.returncode == 1
    assert message in result.stderr


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("pair", ["rho e", "p T"])
def test_nan_is_outside_even_when_clipping(driver, pair):
    result = driver(
        DATA / "format1_rhoe.nc", "a_eq rho", 2, pair, queries="nan 1e3\n1 1e3\n1 nan\n"
    )
    assert result.returncode == 0
    status, speed, rho = np.loadtxt(result.stdout.splitlines()[1:]).T
    assert list(np.isnan(speed)) == [True, False, True]
    assert_allclose(rho[1], 1 if pair == "rho e" else 0.1, rtol=1e-14)
    assert status[0] == status[2] == 2


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("pair", ["rho e", "p T"])
def test_a_look_up_raises_no_floating_point_exception(driver, monkeypatch, pair):
    monkeypatch.setenv("TRAPPING", "1")
    given = states_within(at.open_table(DATA / "format1_rhoe.nc"), pair, "cubic")
    queries = "".join(f"{x} {y}\n" for x, y in zip(*given.values(), strict=True))
    assert driver(DATA / "format1_rhoe.nc", "a_eq X", 1, pair, queries=queries).returncode == 0


def test_refusals(driver, tmp_path):
    good = DATA / "format1_rhoe.nc"
    (tmp_path / "cut.nc").write_bytes(good.read_bytes()[:9000])
    with netCDF4.Dataset(shutil.copy(good, tmp_path / "newer.nc"), "a") as file:
        file.format_version = 99
    netCDF4.Dataset(tmp_path / "other.nc", "w").close()
    at.open_table(good).dataset.sel(species=["NO"]).to_netcdf(tmp_path / "part.nc")
    for path, fields, message in [
        (tmp_path / "part.nc", "X", "does not add up"),
        (good, "p viscosity", "no field viscosity"),
        (good, " ", "no fields"),
        (tmp_path / "absent.nc", "p", "No such file"),
        (tmp_path / "cut.nc", "p", "truncated"),
        (tmp_path / "newer.nc", "p", "newer"),
        (tmp_path / "other.nc", "p", "not an airtables table"),
    ]:
        result = driver(path, fields, 0)
        assert result.returncode == 1
        assert message in result.stderr


def test_the_reader_knows_every_variable(sources):
    listed = re.findall(
        r'\{"(\w+)", "(.*)", (\w+), "?(\w+)"?\}', (sources / "airtables.c").read_text()
    )
    scales = {"any": "LINEAR", "mostly positive": "IF_POSITIVE", "or zero": "AMOUNT"}
    assert listed == [
        (one.name, one.cf_unit, scales.get(one.sign, "LOGARITHMIC"), one.dimension or "NULL")
        for one in VARIABLES.values()
        if one.name != "status"
    ]


@pytest.mark.parametrize("pair", ["p T", "p h"])
def test_a_second_target_beyond_the_table_is_outside(driver, tables, pair):
    """The pressure can still be met, on the table's hot edge."""
    query = {"p T": "1e4 90000", "p h": "1e4 1e9"}[pair]
    found = np.loadtxt(
        driver(tables[1][0], "rho e", 0, pair, queries=query).stdout.splitlines()[1:]
    )
    assert found[0] == 2
    assert np.isnan(found[1:]).all()


def test_newton_s_method_takes_few_steps(sources, tmp_path):
    """With a wrong sign or slope, bracketing would still find every answer."""
    rho, e = np.geomspace(1e-4, 1, 21), np.geomspace(0.1e6, 30e6, 201)
    at.Gas("air11").table(rho=rho, e=e, fields=["p", "T"]).to_netcdf(tmp_path / "air.nc")
    source, program = Path(__file__).with_name("steps.c"), tmp_path / "steps"
    subprocess.run(["cc", f"-I{sources}", source, "-lnetcdf", "-lm", "-o", program], check=True)
    near, far = map(float, subprocess.check_output([program, tmp_path / "air.nc"]).split())
    assert 1 <= near <= 3 < far <= 14
