"""What it takes to solve states again, when more of their variables are asked for."""

import functools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._engine.definition import GasDefinition
from .._engine.engine import Engine
from .._engine.thermodynamics import Mode
from .._equilibrium.feed import Feed
from .._input.labels import flattened
from .._variables import Floats
from .composition import Composition, take_composition


class Origin(NamedTuple):
    engine: Engine
    feed: Feed | None = None  # of the flat states; by default the engine's own
    memory: Floats | None = None  # their last answers, to start from
    composition: Composition = Composition()  # in place of `feed`, since its arrays may be lazy
    every_mode: bool = False  # whether spectra keep the modes of traces, as those of a Spectrum do
    is_saturated: bool = False  # as the gas at an ablating wall is

    def flat_feed(self) -> Feed:
        if not self.composition.key:
            return self.feed or self.engine.feed
        feed = self.composition.feed(self.engine, flattened(self.composition.checked(), 0)[0])
        assert feed
        return feed

    def for_state(self, _values: Mapping[str, object]) -> "Origin":
        return self


class StoredGas:
    """The origin of a table's look-ups. It makes an engine only if one of them is judged."""

    def __init__(self, definition: GasDefinition, ratio: str | None) -> None:
        """`ratio` is the table's mixture axis."""
        self._definition = definition
        self._ratio = ratio

    @functools.cached_property
    def _engine(self) -> Engine:
        streams = self._definition.streams if self._ratio else None
        ingredients = tuple(streams.ingredients) if streams else None
        return Engine(self._definition, Mode.REACTING, ingredients)

    def for_state(self, values: Mapping[str, object]) -> Origin:
        if not self._ratio:
            return Origin(self._engine)
        # A look-up takes any number for a mixture, and then uses the nearest.
        most = 1.0 if self._ratio == "mixture_fraction" else 1e100
        blend = np.nan_to_num(np.asarray(values[self._ratio])).clip(0.0, most)
        composition, _ = take_composition(self._definition, {self._ratio: blend})
        return Origin(self._engine, composition=composition)
