"""Carry a molecule's fits on to the ends of the plasma data, with a smooth heat capacity.

Above its fits a molecule is a trace. Its bound levels fill up there, so its heat capacity falls
toward that of translation; the rate of that fall is an estimate.
"""

from collections.abc import Sequence

from .records import Nasa9Species
from .standard import fit_at

COLDEST = 50.0
HOTTEST = 100000.0
# Only these are known to rotate classically, in one electronic level, down to the coldest.
_RIGID_WHEN_COLD = {"N2": 3.5, "O2": 3.5, "CO": 3.5, "CO2": 3.5, "e-": 2.5}


def widened(name: str, species: Nasa9Species) -> Nasa9Species:
    edges = species.temperatures
    rows = species.coefficients
    edges, rows = (*edges, HOTTEST), (*rows, _fading(rows[-1], edges[-1], 2.5, (-1, -2)))
    if name in _RIGID_WHEN_COLD:
        cold = _fading(rows[0], edges[0], _RIGID_WHEN_COLD[name], (3, 4))
        edges = (COLDEST, *edges)
        rows = (cold, *rows)
    source = f"{species.source}, continued by an estimate"
    return species.model_copy(
        update={"temperatures": edges, "coefficients": rows, "source": source}
    )


def _fading(
    row: Sequence[float], T: float, limit: float, powers: tuple[int, int]
) -> tuple[float, ...]:
    """The fit that continues another above T.

    `limit` plus two powers of T, which meet cp and its slope at T, and so h and s.
    """
    cp, h, s = fit_at(row, T)
    slope = sum(power * row[power + 2] * T**power for power in range(-2, 5))
    first, second = powers
    if first < 0 and slope < -2 * (cp - limit):  # falling too fast to stay above the limit
        limit = cp + slope / 2
    share = (slope - first * (cp - limit)) / (second - first)
    a = [0.0, 0.0, limit, 0.0, 0.0, 0.0, 0.0]
    a[first + 2] = (cp - limit - share) / T**first
    a[second + 2] = share / T**second
    _, h_bare, s_bare = fit_at([*a, 0.0, 0.0], T)
    return (*a, h - h_bare, s - s_bare)
