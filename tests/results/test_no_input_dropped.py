"""Every argument changes the result, is refused, or is said to be unused."""

import inspect

import numpy as np
import pytest
from listed_flows import FLOWS
from support import SMALL_CONFIG, preset, write

import airtables as at
from airtables import plots

# For each argument, a value that no listed case has.
OTHER_VALUES = {
    "Bg": 0.3,
    "T": 410.0,
    "T_out": 900.0,
    "T_wall": 700.0,
    "altitude": 2e4,
    "angle": 80.0,
    "area_ratio": 7.0,
    "constant": "v",
    "contraction_ratio": 2.0,
    "contour": ([0, 1], [1, 9]),
    "half_angle": 12.0,
    "throat_radius": 0.1,
    "damkohler": False,
    "deflection": 20.0,
    "efficiency": 0.8,
    "freeze": 2.0,
    "frozen": True,
    "left": {"p": 1e5, "T": 900},
    "mach": 4.0,
    "mass_flux": 900.0,
    "p": 3e6,
    "p_ambient": 1e3,
    "p_exit": 1e4,
    "p_out": 1e6,
    "radius": 0.4,
    "rho": 2.0,
    "right": {"p": 1e3, "T": 900},
    "shape": "cylinder",
    "stages": 2,
    "strong": True,
    "subsonic": True,
    "surface": "H2O(cr)",
    "temperatures": 1,
    "u": 4321.0,
    "x": [1e-3],
}
# These choose what to do in a case that the listed ones are not, so they must refuse nonsense.
CHOICES = {"upstream": "nonsense", "impossible": "nonsense"}


def outcome(flow, gas, arguments):
    result = flow(gas, **arguments)
    if not isinstance(result, at.Result):
        return [result.T], result.warnings
    numbers = [*result.figures.values(), *(state.T for state in result.states.values())]
    return [*numbers, getattr(result, "x", 0)], result.warnings


@pytest.mark.parametrize("case", FLOWS, ids=lambda case: case.flow)
def test_every_argument_of_a_flow_counts(case):
    flow, gas = getattr(at, case.flow), at.Gas(**case.gas)
    usual, _ = outcome(flow, gas, case.arguments)
    parameters = inspect.signature(flow).parameters.values()
    names = [one.name for one in parameters if one.kind is one.KEYWORD_ONLY]
    with pytest.raises((at.InputError, TypeError), match="misspelt"):
        flow(gas, **case.arguments, misspelt=1.0)
    for name in names:
        arguments = case.arguments | {name: (OTHER_VALUES | CHOICES)[name]}
        if name == "temperatures":
            arguments[name] = 3 - inspect.signature(flow).parameters[name].default
        try:
            numbers, warnings = outcome(flow, gas, arguments)
        except at.InputError:
            continue
        is_same = len(numbers) == len(usual) and all(map(np.array_equal, numbers, usual))
        assert not is_same or any(one.kind == "unused_input" for one in warnings), name


def test_a_frequency_without_a_spectrum_is_said_to_be_unused(tmp_path, caplog):
    air, axes = preset("air8"), {"p": [1e4, 1e5], "T": [2000, 3000]}
    table = at.open_table(air.table(frequency=[1e3, 1e4], **axes))
    config = write(tmp_path, SMALL_CONFIG + 'frequency = [1e3]\nfields = ["rho"]')
    for call in (
        lambda: air.equilibrate(frequency=1e3, fields=["rho"], **axes),
        lambda: air.table(frequency=[1e3], fields=["rho"], **axes),
        lambda: table(frequency=1e3, fields=["rho"], **axes),
        lambda: at.build(config, tmp_path),
    ):
        caplog.clear()
        call()
        assert caplog.text.count("`frequency` is not used") == 1


def test_an_export_says_what_it_does_not_use(tmp_path, caplog):
    table = preset("air5").table(p=[1e4, 1e5], T=[2000, 3000])
    at.export(table, "csv", tmp_path / "air.csv", tolerance=1e-3, title="air")
    assert "`tolerance` is not used" in caplog.text
    assert "`title` is not used" in caplog.text


def test_a_map_says_what_it_does_not_use(caplog):
    plots.field_map(preset("air5").table(p=[1e4, 1e5], T=[2000, 3000]), "rho", "N2", 1e3)
    assert "`species` is not used" in caplog.text
    assert "`frequency` is not used" in caplog.text
