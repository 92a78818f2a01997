"""Solve on a table's axes: a state pair, perhaps with one of the RATIOS before it."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from .._equilibrium.feed import Feed
from .._variables import RATIOS, VOLUME_FIRST, Fields, Floats
from .engine import Engine
from .thermodynamics import Mode


def ratio_among(axes: Iterable[str]) -> str | None:
    return next((name for name in axes if name in RATIOS), None)


def engine_for(engine: Engine, axes: Iterable[str]) -> Engine:
    """With a mixture axis, the gas's engine for any blend of its streams."""
    if engine.ingredients or not (ratio := ratio_among(axes)):
        return engine
    return engine.relative(Mode.REACTING, tuple(engine.definition.streams_for(ratio).ingredients))


def stoichiometric_on(engine: Engine, axes: Iterable[str]) -> float | None:
    """Where cool burnt gas has a kink, on the scale of the mixture axis."""
    ratio = ratio_among(axes)
    return engine.definition.streams_for(ratio).stoichiometric(ratio) if ratio else None


def feed_at(engine: Engine, ratio: str, values: Floats) -> Feed:
    return engine.feedstock.feed(*engine.definition.streams_for(ratio).blend(ratio, values))


def solve_grid(
    engine: Engine,
    axes: Mapping[str, Floats],
    fields: Collection[str],
    frequency: Floats | None = None,
) -> Fields:
    """Solve a grid, for the `fields` other than the axes, and `status`."""
    if not (ratio := ratio_among(axes)):
        return engine.compute(dict(axes), fields, frequency, on_grid=True)
    # The rows of all mixtures make one grid, and each row has its own feed.
    engine = engine_for(engine, axes)
    _, *pair = axes
    mixtures = axes[ratio]
    across, along = sorted(pair, key=VOLUME_FIRST.index)
    rows = {across: np.tile(axes[across], len(mixtures)), along: axes[along]}
    feed = feed_at(engine, ratio, mixtures.repeat(len(axes[across])))
    wanted = [name for name in fields if name != ratio]
    solved = engine.compute(rows, wanted, frequency, on_grid=True, feed=feed)
    solved = {
        name: values.reshape(len(mixtures), -1, *values.shape[1:])
        for name, values in solved.items()
    }
    if across == pair[0]:
        return solved
    return {name: np.ascontiguousarray(values.swapaxes(1, 2)) for name, values in solved.items()}


def solve_points(
    engine: Engine,
    points: Mapping[str, Floats],
    fields: Collection[str],
    frequency: Floats | None = None,
) -> Fields:
    """Like `solve_grid`, where the values on the axes belong together one by one."""
    ratio = ratio_among(points)
    engine = engine_for(engine, points)
    pair = {name: values for name, values in points.items() if name != ratio}
    feed = feed_at(engine, ratio, points[ratio]) if ratio else None
    return engine.compute(pair, [name for name in fields if name != ratio], frequency, feed=feed)


def at_nodes(axes: Mapping[str, Floats]) -> Fields:
    """The value of each axis at every node, as a read-only view."""
    sparse = np.meshgrid(*axes.values(), indexing="ij", sparse=True)
    shape = tuple(map(len, axes.values()))
    return {name: np.broadcast_to(values, shape) for name, values in zip(axes, sparse, strict=True)}
