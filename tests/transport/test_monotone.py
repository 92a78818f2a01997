import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from airtables._transport.tabulate import monotone_cubic


@pytest.mark.parametrize("nodes", [2, 3, 4, 12])
def test_the_monotone_cubic_is_scipys(nodes):
    random = np.random.default_rng(nodes)
    for _ in range(50):
        x = np.cumsum(random.uniform(0.1, 3, nodes))
        y = random.normal(size=nodes).round(1)  # rounded, so that some neighbours are level
        at = np.linspace(x[0], x[-1], 101)
        assert monotone_cubic(x, y, at) == pytest.approx(PchipInterpolator(x, y)(at), abs=1e-13)
