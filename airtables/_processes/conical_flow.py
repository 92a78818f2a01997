"""Taylor and Maccoll's flow between a conical shock and its cone, in Busemann's hodograph.

docs/theory.md has the equations. w and v are the speeds along the axis and away from it, over the
oncoming one, and c is the cotangent of a ray's angle. On the cone q = ln(v c/w) is zero.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    Pack,
    PackArray,
    entry_point,
    exp,
    inline,
    load_rows,
    log,
    splat,
    store_all,
    store_rows,
)
from .._variables import Floats

NODES = 6  # on the isentrope, through which a^2 is a polynomial in the square of the speed
_STEPS = 64  # of Runge and Kutta's method; they crowd toward both ends


class Ray(NamedTuple):
    w: Pack
    ln_v: Pack
    c: Pack


class _Work(NamedTuple):
    columns: NDArray[np.uint64]
    given: PackArray  # w, v and c behind the shock; the nodes' squared speeds; their a^2
    found: PackArray


class ConicalFlows:
    """Integrates Taylor and Maccoll's equation, (K1) in docs/theory.md.

    Fill `behind`, `speeds_squared` and `sound_squared`, and call `solve`.
    """

    def __init__(self, cases: int) -> None:
        given = np.empty((cases, 3 + 2 * NODES))
        width = 3 + 2 * NODES
        self.behind = given[:, :3].T
        self.speeds_squared = given[:, 3 : 3 + NODES].T
        self.sound_squared = given[:, 3 + NODES :].T
        self._found = np.empty((cases, 3))
        work = _Work(np.arange(width, dtype=np.uint64), PackArray(width), PackArray(3))
        self._call = _follow_to_cone.prepare(given, work, self._found, is_few=cases == 1)

    def solve(self) -> Floats:
        """Rows of the cone's c, and on it the square of the speed and the interpolated a^2."""
        self._call()
        return self._found.T.copy()


@entry_point("the flow over a cone", seconds=2)
def _follow_to_cone(given: Floats, work: _Work, surface: Floats) -> None:
    nodes = work.given
    for first in range(0, len(given), LANES):
        load_rows(given, first, work.columns, nodes)
        # Newton's divided differences, in place.
        for order in range(1, NODES):
            for k in range(NODES - 1, order - 1, -1):
                rise = nodes[3 + NODES + k] - nodes[2 + NODES + k]
                nodes[3 + NODES + k] = rise / (nodes[3 + k] - nodes[3 + k - order])
        ray = Ray(nodes[0], log(nodes[1]), nodes[2])
        span = -ray.ln_v - log(ray.c / ray.w)
        covered = 0.0
        for step in range(1, _STEPS + 1):
            share = step / _STEPS
            reached = share * share * (6.0 - share * (8.0 - 3.0 * share))
            ray = _runge_kutta_step(ray, span * (reached - covered), nodes)
            covered = reached
        speed_squared = ray.w * ray.w + exp(2.0 * ray.ln_v)
        store_all(work.found, (ray.c, speed_squared, _sound_squared(speed_squared, nodes)))
        store_rows(surface, first, work.found)


@inline
def _runge_kutta_step(ray: Ray, dq: Pack, nodes: PackArray) -> Ray:
    slope = Ray(splat(0.0), splat(0.0), splat(0.0))
    mean = Ray(splat(0.0), splat(0.0), splat(0.0))
    for stage in range(4):
        is_inner = 0 < stage < 3
        slope = _slopes(_moved(ray, slope, dq * (0.5 if is_inner else 1.0)), nodes)
        mean = _moved(mean, slope, splat(1 / 3 if is_inner else 1 / 6))
    return _moved(ray, mean, dq)


@inline
def _moved(ray: Ray, slope: Ray, dq: Pack) -> Ray:
    return Ray(ray.w + dq * slope.w, ray.ln_v + dq * slope.ln_v, ray.c + dq * slope.c)


@inline
def _slopes(ray: Ray, nodes: PackArray) -> Ray:
    """The slopes of equation (K1), against q."""
    v = exp(ray.ln_v)
    across = ray.w - v * ray.c
    sound_squared = _sound_squared(ray.w * ray.w + v * v, nodes)
    dc = (1.0 + ray.c * ray.c - across * across / sound_squared) / ray.c
    dw = -v / ray.c
    per_q = 1.0 / (1.0 + dc / ray.c - dw / ray.w)
    return Ray(dw * per_q, per_q, dc * per_q)


@inline
def _sound_squared(speed_squared: Pack, nodes: PackArray) -> Pack:
    value = splat(0.0)
    for k in range(NODES - 1, -1, -1):
        value = value * (speed_squared - nodes[3 + k]) + nodes[3 + NODES + k]
    return value
