"""A (rho,e) table given by the temperatures and pressures that it must hold."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import write

import airtables as at

CONFIG = """[gas]
{gas}
[tables.flow]
window = {{ T = [200, "6000 K"], p = {{ min = 50, max = "100 bar" }} }}
rho = {{ points = 300 }}
e = {{ points = 400 }}
fields = ["p", "T"]
"""


@pytest.mark.parametrize(
    "gas", ['preset = "air"', 'preset = "air11"', 'preset = "air11"\nenergy_zero = "298K"']
)
def test_the_table_covers_its_window_and_no_more(tmp_path, gas):
    table = at.open_table(at.build(write(tmp_path, CONFIG.format(gas=gas)), tmp_path)[0])
    p, T = np.geomspace(50, 1e7, 301)[:, None], np.linspace(200, 6000, 30)
    exact = table.gas.equilibrate(p=p, T=T)
    assert_allclose(table(rho=exact.rho, e=exact.e, method="cubic").T, exact.T, rtol=2e-3)
    for name, axis in table.axes.items():
        assert_allclose(axis[[0, -1]], [exact[name].min(), exact[name].max()], rtol=1e-5)
    assert not (table.dataset.status.values[:, 0] & 1).any()


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("[200, ", "[7000, ", r":4: tables.flow.window.T: .*must rise"),
        ("[200, ", "[", "a low and a high value"),
        ("T = [", "h = [", "unknown key 'h'"),
        ("{ points = 300", "{ min = 1, points = 300", ":5: .*the `window` gives its ends"),
        ("rho = { points = 300 }", "", "rho needs `points`, or the table a `tolerance`"),
        ("rho = { points = 300 }", "T = [300, 400]", "unknown key 'T'"),
        ("window = {", "p = [1, 2]\nT = [300, 400]\n# {", "write window = "),
    ],
)
def test_refusals(tmp_path, good, bad, message):
    text = CONFIG.format(gas='preset = "air5"').replace(good, bad)
    with pytest.raises(at.InputError, match=message):
        at.build(write(tmp_path, text), tmp_path)
