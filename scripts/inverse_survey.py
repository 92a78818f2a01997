"""Look up random states in tables, and find each again from every other state pair.

    python scripts/inverse_survey.py [--states 1000000] TABLE ...

Some states lie exactly on the edges. Where e or h passes through zero, some lie at and near that.
"""

import argparse
import sys
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import airtables as at

Array = NDArray[np.float64]

PAIRS = "p T, rho T, rho e, p h, p s, rho s, rho p, h s, rho h, p e, T s"
VARIABLES = "p", "T", "rho", "e", "h", "s"
NEAR_ZERO = 0.0, 1e-12, -1e-9, 1e-6, -1e-3, 1.0
MOST_MISS = 1e-9  # of the place found, against the size of its axis's values


def random_places(table: at.Table, count: int) -> dict[str, Array]:
    rng, places = np.random.default_rng(0), {}
    for name, axis in table.axes.items():
        position = (len(axis) - 1) * rng.uniform(-0.002, 1.002, count)
        places[name] = np.interp(position, np.arange(len(axis)), axis)
    return places


def near_zero(table: at.Table, places: dict[str, Array], method: str) -> Iterator[dict[str, Array]]:
    """Move places along the last axis to where an energy is nearly zero, by plain bisection."""
    last = list(places)[-1]
    for name in {"e", "h"} & set(table.fields):
        goal = np.resize(NEAR_ZERO, len(places[last]))
        low, high = (np.full(len(goal), end) for end in table.axes[last][[0, -1]])

        def is_above(x: Array, name: str = name, goal: Array = goal) -> NDArray[np.bool_]:
            return table(**places | {last: x}, fields=name, method=method)[name] > goal

        crosses = ~is_above(low) & is_above(high)
        for _ in range(60 * crosses.any()):
            middle = (low + high) / 2
            above = is_above(middle)
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        yield {axis: x[crosses] for axis, x in (places | {last: low, name: goal}).items()}


def lost_among(table: at.Table, places: dict[str, Array], method: str) -> Iterator[tuple[int, int]]:
    """For each pair, how many states are tried and lost. An energy in `places` is kept."""
    *mixture, first, second = table.axes
    known = [name for name in VARIABLES if name in (*table.fields, *table.axes)]
    state = table(**{name: places[name] for name in table.axes}, fields=known, method=method)
    values = {name: state[name] for name in known} | places
    for pair in map(str.split, PAIRS.split(", ")):
        if set(pair) <= set(known) and pair != [first, second]:
            given = {name: values[name] for name in (*pair, *mixture)}
            back = table(**given, fields=[first, second], method=method, outside="nan")
            misses = [abs(back[name] / places[name] - 1) for name in (first, second)]
            yield len(values[first]), np.count_nonzero(~(np.max(misses, axis=0) < MOST_MISS))


def survey(table: at.Table, count: int) -> tuple[int, int]:
    """How many inverse look-ups were made, and how many did not return to their state."""
    places, counts = random_places(table, count), []
    some = {name: values[: count // 10] for name, values in places.items()}
    for method in "linear", "cubic":
        for chosen in places, *near_zero(table, some, method):
            counts += lost_among(table, chosen, method)
    tried, lost = np.sum(counts, axis=0)
    return int(tried), int(lost)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Count the states that inverse look-ups lose.")
    parser.add_argument("tables", nargs="+")
    parser.add_argument("--states", type=int, default=1_000_000)
    arguments, all_lost = parser.parse_args(), 0
    for path in arguments.tables:
        tried, lost = survey(at.open_table(path), arguments.states)
        print(f"{path}: {lost:,} of {tried:,} lost", flush=True)
        all_lost += lost
    sys.exit(all_lost > 0)
