"""Set up the search for a state pair that is not a table's axes."""

from collections.abc import Collection
from typing import NamedTuple

from .._errors import InputError, listing
from .._variables import VOLUME_FIRST
from .axis import SINGLE_SLACK
from .interpolant import Interpolant
from .inverse import FIRST_AXIS, SECOND_AXIS, Inversion
from .layouts import Layouts

_ACCEPTED_MISS = 1e-12


class Search(NamedTuple):
    outer: str
    inner: str
    table: Interpolant  # of those two, unless they are axes
    problem: Inversion


def plan_search(layouts: Layouts, pair: Collection[str], cubic: bool, is_rounded: bool) -> Search:
    first, second = layouts.pair
    outer, inner = sorted(
        pair, key=lambda name: {first: -1, second: 99}.get(name, VOLUME_FIRST.index(name))
    )
    stored = [name for name in (outer, inner) if name not in layouts.pair]
    if lacking := [name for name in stored if name not in layouts.fields]:
        raise InputError(
            f"a look-up from ({', '.join(pair)}) needs {listing(lacking)} in the table"
        )
    columns = {first: FIRST_AXIS, second: SECOND_AXIS} | {n: i for i, n in enumerate(stored)}
    accepted = SINGLE_SLACK if is_rounded else _ACCEPTED_MISS
    problem = Inversion(columns[outer], columns[inner], accepted)
    return Search(outer, inner, layouts.get(stored, cubic)[0], problem)
