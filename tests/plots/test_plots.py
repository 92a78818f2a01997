import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import PAIRS, R, pick, preset

import airtables as at
from airtables import plots

AXES = {
    "p": np.geomspace(1e4, 1e6, 7),
    "rho": np.geomspace(0.1, 0.2, 7),
    "T": np.linspace(150, 9000, 30),
    "e": np.geomspace(3e5, 2e7, 30),
    "h": np.geomspace(1e6, 2e7, 30),
    "s": np.linspace(8e3, 1.1e4, 30),
}


@pytest.fixture(scope="module")
def table():
    return preset("air11").table(**pick(AXES, "p T"), frequency=[1e3, 1e6])


def line(panel, name):
    return next(one for one in panel.lines if one.get_label() == name).get_data()


@pytest.mark.parametrize("pair", PAIRS)
def test_any_table_gives_labelled_curves(pair):
    table = at.open_table(preset("air8").table(**pick(AXES, pair), fields="Z"))
    for draw in plots.composition, plots.properties, plots.mollier, plots.spectra:
        figure = draw(table)
        assert figure.legends
        for panel in figure.axes:
            assert panel.get_xlabel()
            assert panel.get_ylabel()
            assert any(np.isfinite(one.get_ydata()).sum() > 10 for one in panel.lines)
    assert plots.field_map(table, "Z").axes[0].get_ylabel().startswith(pair.split()[0])


def test_curves_hold_the_solver_s_values(table):
    T, X = line(plots.composition(table, p="2 bar").axes[0], "NO")
    assert_allclose(X, preset("air11").equilibrate(p=2e5, T=T).X[:, 2], rtol=1e-8)
    T, scaled = line(plots.properties(table, dimensionless=True).axes[1], "$10^{5}$")
    assert_allclose(
        scaled, preset("air11").equilibrate(p=1e5, T=T).h * 0.028850334 / (R * T), rtol=1e-7
    )
    frequency, absorption = line(plots.spectra(table, T=[4000]).axes[0], "4000")
    assert_allclose(absorption, preset("air11").spectrum(frequency, p=1e5, T=4000).absorption)


def test_map_marks_flagged_regions(table):
    assert plots.field_map(table, "X", species="no").legends
    assert not plots.field_map(
        table.sel(T=slice(300, None)), "absorption", frequency="1 MHz"
    ).legends
    with pytest.raises(at.InputError, match="needs a species"):
        plots.field_map(table, "X")
