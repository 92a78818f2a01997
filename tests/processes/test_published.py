import published
import pytest


@pytest.mark.parametrize("case", published.CASES)
def test_published_values_are_reproduced(case):
    figures = list(case())
    assert figures
    for figure in figures:
        low, high = figure.bounds
        assert low <= figure.found <= high, figure
