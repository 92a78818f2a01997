"""The printed settings hold what the real codes were found to need."""

import re

import pytest
from numpy.testing import assert_allclose
from support import preset

import airtables as at

WINDOW = {"rho": (1e-7, 1.0), "e": (2e5, 9e8)}


@pytest.fixture(scope="module")
def table():
    return preset("air").table(rho=[1e-7, 1e-4, 1e-2, 1], e=[2e5, 1e6, 1e8, 9e8], fields=["p", "T"])


def settings(table, folder, kind, name, **window):
    return at.export(table, kind, folder / name, points=(5, 9), **window).settings


def number(text, name):
    return float(re.search(rf"{name} = (\S+)", text)[1])


def test_athena_s_floors_are_the_thin_cold_corner(table, tmp_path):
    text = settings(table, tmp_path, "athena", "air.tab")
    corner = preset("air").equilibrate(rho=1e-7, e=2e5)
    floors = [number(text, name) for name in ("dfloor", "pfloor", "efloor")]
    assert_allclose(floors, [1e-7, corner.p, 1e-7 * 2e5], rtol=1e-5)
    assert text.index("integrator = rk2") < text.index("<hydro>") < text.index("dfloor")
    assert "--flux hlle" in text


def test_eilmer_s_limits_take_in_the_table_and_are_never_narrowed(table, tmp_path):
    text = settings(table, tmp_path, "eilmer", "air.lua")
    corners = preset("air").equilibrate(**WINDOW)
    assert_allclose(number(text, "min_pressure"), corners.p[0], rtol=1e-2)
    assert_allclose(number(text, "max_temp"), corners.T[1], rtol=1e-4)
    narrow = settings(table, tmp_path, "eilmer", "air.lua", rho=(0.1, 1), e=(2e5, 1e6))
    assert (number(narrow, "min_pressure"), number(narrow, "max_temp")) == (0.1, 50_000)


def test_fluent_is_told_to_raise_its_limit(table, tmp_path):
    text = settings(table, tmp_path, "rgp", "air.rgp", T=(300, 9000), p=(1e3, 1e4))
    assert "5000 K" in text
    assert "300 to 9000 K" in text


def test_su2_finds_its_column_under_either_name(table, tmp_path):
    settings(table, tmp_path, "su2", "air.drg")
    text = (tmp_path / "air.drg").read_text()
    names = re.findall(r"^\d+:(\w+)$", text, re.MULTILINE)
    row = dict(zip(names, text.split("<Data>\n")[1].split(), strict=False))
    assert row["dsde"] == row["dsde_rho"]


@pytest.mark.parametrize("kind", ["athena", "eilmer", "su2", "rgp", "csv", "header"])
def test_each_says_what_happens_off_the_table(table, tmp_path, kind):
    window = {"T": (300, 900), "p": (1e3, 1e4)} if kind == "rgp" else {}
    assert "Off the table" in settings(table, tmp_path, kind, "air.tab", **window)
