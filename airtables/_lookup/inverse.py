"""Find where in a table two quantities take given values, by solving the interpolant itself.

From a guess, Newton's method runs on both at once. Without one, or if that fails, two searches
nest: the inner one meets its target by heating, and the outer one by changing the volume. Each
keeps its root bracketed, so neither can be led astray.
"""

import math
from typing import NamedTuple

from .._compiled import inline, kernel, log
from .axis import Axis, Stencil, clipped, u_at, x_at
from .continuation import PerfectGas, continued, depart, reach, zero_energy_at
from .duals import Dual, logarithm, variable
from .interpolant import Interpolant
from .outputs import FIRST, MIXTURE, SECOND
from .point import Point, blended_at, place_at, stretch

_MOST_STEPS = 200
_MOST_FREE_STEPS = 8

Pair = tuple[float, float]


class Target(NamedTuple):
    """One of the two given values."""

    argument: int  # 0 or 1
    quantity: int
    logarithmic: bool
    origin: float
    axis: int  # along which it is met
    sign: float  # 1 if it rises along that axis, and -1 if it falls
    stride: float  # a large step in u along that axis


class Search(NamedTuple):
    outer: Target
    inner: Target
    nearly_met: float  # the relative miss from which a step of Newton's leaves only round-off
    accepted: float  # that at an edge, up to which a target counts as met


class Spot(NamedTuple):
    """Where a query lies on the first two axes. `u` is that of the nearest point of the table."""

    x: Pair
    u: Pair
    is_inside: bool


class _Hunt(NamedTuple):
    """What stays fixed during a search. Pairs of u and of goals are the outer's and the inner's."""

    blend: Stencil
    goals: Pair
    outer_ends: Pair
    inner_ends: Pair


class _Miss(NamedTuple):
    """A quantity less its target, and its slopes in u. Both carry the target's sign."""

    value: float
    by_outer: float
    by_inner: float
    scale: float  # against which the value is small or large


class _Bracket(NamedTuple):
    """The next point to try, between two ends that may not have been tried themselves."""

    u: float
    low: float
    high: float
    is_low_tried: bool
    is_high_tried: bool
    last_step: float


@inline
def find_spot(table: Interpolant, search: Search, blend: Stencil, given: Pair, guess: Pair) -> Spot:
    """Find where on the table two given values are met.

    A guess off the table is none. Targets that cannot be met give the nearest edge.
    """
    outer = search.outer
    inner = search.inner
    hunt = _Hunt(blend, _goals(search, given), _ends(table, outer), _ends(table, inner))
    u = (0.0, 0.0)
    is_met = False
    if _is_within(table.first, guess[FIRST]) and _is_within(table.second, guess[SECOND]):
        start = _guessed(table, outer, guess), _guessed(table, inner, guess)
        u, is_met = _follow(table, search, hunt, _start(search, hunt, start))
    if not is_met:
        middle = 0.5 * sum(hunt.outer_ends), 0.5 * sum(hunt.inner_ends)
        u, is_met = _bracket(table, None, search, hunt, _start(search, hunt, middle))
    x = _answer(table, search, given, u)
    x = clipped(table.first, x[FIRST]), clipped(table.second, x[SECOND])
    return Spot(x, _in_order(search, u), is_met)


@kernel
def find_beyond(
    table: Interpolant, gas: PerfectGas, search: Search, blend: Stencil, given: Pair, edge: Pair
) -> Spot:
    """Search on in the continued gas, from the u of an edge. Without a root, x is NaN."""
    outer = search.outer
    inner = search.inner
    zero = zero_energy_at(table, gas, blend)[0]
    outer_ends = reach(gas, _axis_of(table, outer), outer.axis, zero)
    inner_ends = reach(gas, _axis_of(table, inner), inner.axis, zero)
    hunt = _Hunt(blend, _goals(search, given), outer_ends, inner_ends)
    u, is_met = _bracket(table, gas, search, hunt, _start(search, hunt, _in_order(search, edge)))
    x = _answer(table, search, given, u) if is_met else (math.nan, math.nan)
    return Spot(x, _in_order(search, _onto_table(table, search, u)), False)


@inline
def _goals(search: Search, given: Pair) -> Pair:
    outer = search.outer
    inner = search.inner
    return _goal(outer, given[outer.argument]), _goal(inner, given[inner.argument])


@inline
def _goal(target: Target, value: float) -> float:
    value = min(max(value, -1e300), 1e300)
    return log(max(value - target.origin, 1e-300)) if target.logarithmic else value


@inline
def _is_within(axis: Axis, x: float) -> bool:
    return axis.low <= x <= axis.high


@inline
def _axis_of(table: Interpolant, target: Target) -> Axis:
    return table.first if target.axis == FIRST else table.second


@inline
def _ends(table: Interpolant, target: Target) -> Pair:
    cells = _axis_of(table, target).cells
    return cells[0, 0], cells[-1, 1]


@inline
def _between(u: float, ends: Pair) -> float:
    return min(max(u, ends[0]), ends[1])


@inline
def _in_order(search: Search, pair: Pair) -> Pair:
    """From outer and inner to first and second, or back."""
    return pair if search.outer.axis == FIRST else (pair[1], pair[0])


@inline
def _onto_table(table: Interpolant, search: Search, u: Pair) -> Pair:
    return _between(u[0], _ends(table, search.outer)), _between(u[1], _ends(table, search.inner))


@inline
def _guessed(table: Interpolant, target: Target, guess: Pair) -> float:
    is_given = target.quantity == target.axis
    return 0.0 if is_given else u_at(_axis_of(table, target), guess[target.axis])


@inline
def _start(search: Search, hunt: _Hunt, u: Pair) -> Pair:
    """The u from which a search starts.

    An axis that is given starts at its goal.
    """
    outer = hunt.goals[0] if search.outer.quantity == search.outer.axis else u[0]
    inner = hunt.goals[1] if search.inner.quantity == search.inner.axis else u[1]
    return _between(outer, hunt.outer_ends), _between(inner, hunt.inner_ends)


@inline
def _answer(table: Interpolant, search: Search, given: Pair, u: Pair) -> Pair:
    """x on the first and the second axis."""
    outer = _x_of(table, search.outer, given, u[0])
    inner = _x_of(table, search.inner, given, u[1])
    return _in_order(search, (outer, inner))


@inline
def _x_of(table: Interpolant, target: Target, given: Pair, u: float) -> float:
    """The value on an axis, from its u.

    An axis that is given keeps its value to the last digit.
    """
    is_given = target.quantity == target.axis
    return given[target.argument] if is_given else x_at(_axis_of(table, target), u)


@inline
def _for_locating(axis: Axis, u: float) -> float:
    return u if axis.even_in_u else x_at(axis, u)


@inline
def _misses(
    table: Interpolant, gas: PerfectGas | None, search: Search, hunt: _Hunt, at: Pair
) -> tuple[_Miss, _Miss]:
    if gas is None:
        u = _in_order(search, at)
        x = _for_locating(table.first, u[FIRST]), _for_locating(table.second, u[SECOND]), 0.0
        place = place_at(table, x, u, hunt.blend)
        outer = blended_at(table, place, search.outer.quantity)
        inner = blended_at(table, place, search.inner.quantity)
    else:
        outer, inner = _continued_targets(table, gas, search, hunt.blend, at)
    return (
        _miss(search, search.outer, outer, hunt.goals[0]),
        _miss(search, search.inner, inner, hunt.goals[1]),
    )


@kernel
def _continued_targets(
    table: Interpolant, gas: PerfectGas, search: Search, blend: Stencil, at: Pair
) -> tuple[Dual, Dual]:
    u = _in_order(search, at)
    nearest = _in_order(search, _onto_table(table, search, at))
    x = x_at(table.first, u[FIRST]), x_at(table.second, u[SECOND]), table.planes.axis.low
    on_edge = clipped(table.first, x[FIRST]), clipped(table.second, x[SECOND]), x[MIXTURE]
    edge = place_at(table, on_edge, nearest, blend)
    departure = depart(table, gas, edge, x)
    outer = continued(table, gas, edge, departure, search.outer.quantity)
    inner = continued(table, gas, edge, departure, search.inner.quantity)
    return _as_blended(table, search.outer, outer, x, u), _as_blended(
        table, search.inner, inner, x, u
    )


@inline
def _as_blended(table: Interpolant, target: Target, value: Dual, x: Point, u: Pair) -> Dual:
    """A quantity on the target's scale, with slopes in u."""
    if target.quantity == target.axis:
        return variable(u[target.axis], target.axis)
    by_first = value[1 + FIRST] * stretch(table.first, x[FIRST])
    by_second = value[1 + SECOND] * stretch(table.second, x[SECOND])
    shifted = value[0] - target.origin, by_first, by_second, 0.0
    return logarithm(shifted) if target.logarithmic else shifted


@inline
def _miss(search: Search, target: Target, value: Dual, goal: float) -> _Miss:
    by_outer, by_inner = _in_order(search, (value[1 + FIRST], value[1 + SECOND]))
    scale = 1.0 + abs(goal)
    if not target.logarithmic:  # the goal can be zero, but round-off goes with the whole field
        scale += abs(by_outer) * search.outer.stride + abs(by_inner) * search.inner.stride
    sign = target.sign
    return _Miss(sign * (value[0] - goal), sign * by_outer, sign * by_inner, scale)


@inline
def _is_small(miss: _Miss, tolerance: float) -> bool:
    return abs(miss.value) <= tolerance * miss.scale


@kernel
def _follow(table: Interpolant, search: Search, hunt: _Hunt, u: Pair) -> tuple[Pair, bool]:
    """Newton's method from `u`, and whether it settled within the table."""
    for _ in range(_MOST_FREE_STEPS):
        outer, inner = _misses(table, None, search, hunt, u)
        determinant = outer.by_outer * inner.by_inner - outer.by_inner * inner.by_outer
        if not abs(determinant) > 1e-100:
            break
        stepped = (
            u[0] - (outer.value * inner.by_inner - inner.value * outer.by_inner) / determinant,
            u[1] - (inner.value * outer.by_outer - outer.value * inner.by_outer) / determinant,
        )
        u = _between(stepped[0], hunt.outer_ends), _between(stepped[1], hunt.inner_ends)
        if _is_small(outer, search.nearly_met) and _is_small(inner, search.nearly_met):
            return u, u == stepped
    return u, False


@kernel
def _bracket(
    table: Interpolant, gas: PerfectGas | None, search: Search, hunt: _Hunt, start: Pair
) -> tuple[Pair, bool]:
    """The nested searches: in the table, or with a `gas` beyond it too."""
    span = _open(start[0], hunt.outer_ends)
    v = start[1]
    is_last = False
    for _ in range(_MOST_STEPS):
        u = span.u
        v, is_inner_met, miss, drift = _solve_inner(table, gas, search, hunt, u, v)
        if is_last:
            return (u, v), is_inner_met and _is_small(miss, search.accepted)
        slope = miss.by_outer + miss.by_inner * drift
        span, is_settled = _advance(span, miss, slope, search.nearly_met)
        v = _between(v + drift * (span.u - u), hunt.inner_ends)
        if is_settled and is_inner_met:
            return (span.u, v), True
        is_last = is_settled or _is_spent(span)  # on an edge, only the root itself can tell
    return (span.u, v), False


@inline
def _solve_inner(
    table: Interpolant, gas: PerfectGas | None, search: Search, hunt: _Hunt, u: float, v: float
) -> tuple[float, bool, _Miss, float]:
    """The root at `u`, from `v` on; whether it is one; the outer miss there; and its dv/du."""
    span = _open(v, hunt.inner_ends)
    steps = 0
    while True:
        v = span.u
        steps = steps + 1
        outer, inner = _misses(table, gas, search, hunt, (u, v))
        span, is_settled = _advance(span, inner, inner.by_inner, search.nearly_met)
        if is_settled or _is_spent(span) or steps == _MOST_STEPS:
            break
    value = outer.value + outer.by_inner * (span.u - v)
    drift = -inner.by_outer / inner.by_inner if is_settled else 0.0
    is_met = is_settled or _is_small(inner, search.accepted)
    return span.u, is_met, _Miss(value, outer.by_outer, outer.by_inner, outer.scale), drift


@inline
def _open(u: float, ends: Pair) -> _Bracket:
    return _Bracket(u, ends[0], ends[1], False, False, math.inf)


@inline
def _advance(span: _Bracket, miss: _Miss, slope: float, nearly_met: float) -> tuple[_Bracket, bool]:
    """Narrow the bracket by the miss at its point, and say whether its next point is the root.

    That is Newton's, unless it leaves the bracket or gains too slowly.
    """
    u, low, high, is_low_tried, is_high_tried, last_step = span
    if miss.value > 0.0:
        high = u
        is_high_tried = True
    else:
        low = u
        is_low_tried = True
    is_closed = is_low_tried and is_high_tried
    reach = min(high - low, 0.5 * last_step) if is_closed else high - low
    is_newton = abs(miss.value) < slope * reach
    if is_newton:
        following = u - miss.value / slope
    elif is_closed:
        following = 0.5 * (low + high)
    else:
        following = high if is_low_tried else low
    is_settled = is_newton and _is_small(miss, nearly_met)
    narrowed = _Bracket(following, low, high, is_low_tried, is_high_tried, abs(following - u))
    return narrowed, is_settled


@inline
def _is_spent(span: _Bracket) -> bool:
    return span.high - span.low <= 4e-16 * (abs(span.low) + abs(span.high))
