"""Python, the commands and the explorer show the same figures and the same kinds of warning."""

import inspect
import json
import shlex
import typing

import pytest
from listed_flows import FLOWS
from numpy.testing import assert_allclose
from support import output_of

import airtables as at
from airtables._web.app import create_app


def test_every_public_flow_is_listed():
    functions = (getattr(at, name) for name in at.__all__)
    returned = {
        one.__name__: typing.get_type_hints(one).get("return")
        for one in filter(inspect.isfunction, functions)
    }
    flows = {
        name
        for name, kind in returned.items()
        if inspect.isclass(kind) and issubclass(kind, (at.Result, at.State))
    }
    assert flows == {case.flow for case in FLOWS}


@pytest.mark.parametrize("case", FLOWS, ids=lambda case: case.flow)
def test_a_flow_says_the_same_everywhere(case, caplog):
    result = getattr(at, case.flow)(at.Gas(**case.gas), **case.arguments)
    figures = result.figures if isinstance(result, at.Result) else {"T": result.T}
    kinds = [warning.kind for warning in result.warnings]
    assert sorted(kinds) == sorted(case.kinds)
    assert caplog.messages == list(result.warnings)
    assert all(warning in str(result) for warning in result.warnings)
    assert all(at.describe(name).meaning for name in figures)

    printed = json.loads(output_of(*shlex.split(case.command), "--json"))
    assert printed["warning_kinds"] == kinds
    assert_allclose([printed[name] for name in figures], list(figures.values()), rtol=1e-7)

    if case.view:
        client = create_app({}).test_client()
        page = client.post(f"/api/{case.view}", json=case.form).get_json()
        rows = (row for block in page["blocks"] for row in block.get("rows", ()))
        shown = {row["name"]: row["values"][0] for row in rows if row["name"]}
        assert [doubt["kind"] for doubt in page["doubts"] if not doubt["about"]] == kinds
        assert list(shown) == list(figures)
        assert_allclose(list(shown.values()), list(figures.values()), rtol=1e-7)
