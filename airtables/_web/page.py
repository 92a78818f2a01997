"""What a view sends to the browser: its conclusion, its doubts, its blocks and its Python."""

import contextlib
import dataclasses
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

import airtables as at

from .blocks import Block, Table, row, species_caption
from .form import FieldError
from .script import Script
from .words import Doubt, doubt_of, in_page_words

ROUND_OFF = 1e-8  # of cp T
_LEAST_FRACTION = 1e-12
_STATE_ROWS = {name: at.describe(name) for name in ("p", "T", "rho", "h", "s", "Z", "gamma_s")}
_STATE_ROWS["a_eq"] = at.Description("a", "", "m/s", "sound speed, in equilibrium unless frozen")


@dataclasses.dataclass
class Choices:
    """The entries of a list in the form that depends on the other fields."""

    chosen: str
    captions: list[tuple[str, str]]  # each value, with the words for it


@dataclasses.dataclass
class Page:
    script: Script = dataclasses.field(default_factory=Script)
    conclusions: list[str] = dataclasses.field(default_factory=list)
    doubts: list[Doubt] = dataclasses.field(default_factory=list)
    blocks: list[Block] = dataclasses.field(default_factory=list)
    products: Sequence[str] = ()  # to start from, where a remedy is to leave one out
    lists: dict[str, Choices] = dataclasses.field(default_factory=dict)

    def conclude(self, sentence: str) -> None:
        self.conclusions.append(sentence)

    def show(self, block: Block) -> None:
        self.blocks.append(block)

    def warn(self, *warnings: str, about: str = "") -> None:
        """`about` names a result beside the main one. It repeats no kind that is on show."""
        for warning in warnings:
            doubt = doubt_of(warning, about)
            kinds = {earlier.kind for earlier in self.doubts}
            if doubt not in self.doubts and not (about and doubt.kind and doubt.kind in kinds):
                self.doubts.append(doubt)

    @contextlib.contextmanager
    def optional(self, part: str) -> Iterator[None]:
        """If the library refuses this part, the page says why, and goes on without it."""
        written = len(self.script.lines)
        try:
            yield
        except (at.AirtablesError, FieldError) as refusal:
            del self.script.lines[written:]
            self.doubts.append(Doubt(f"left out, since {in_page_words(str(refusal))}", part))

    def figures(self, title: str, results: Mapping[str, at.Result]) -> None:
        """The figures of the first result, with those of any others beside them."""
        columns = [result.figures for result in results.values()]
        rows = [
            row(at.describe(name), [float(column.get(name, np.nan)) for column in columns], name)
            for name in columns[0]
        ]
        self.show(Table(title, list(results), rows))

    def states(self, states: Mapping[str, at.State]) -> None:
        rows = [
            row(label, [value_of(state, name) for state in states.values()])
            for name, label in _STATE_ROWS.items()
        ]
        self.show(Table("States", list(states), rows))

    def composition(self, states: Mapping[str, at.State], with_mass: bool = False) -> None:
        kinds = {"X": "mole", "Y": "mass"} if with_mass else {"X": ""}
        columns = {
            f"{name} {word}".strip(): dict(zip(state.species, state[kind], strict=True))
            for name, state in states.items()
            for kind, word in kinds.items()
        }
        shares = {
            species: np.array([column.get(species, 0.0) for column in columns.values()])
            for state in states.values()
            for species in state.species
        }
        rows = [
            row(species_caption(species), np.where(values >= _LEAST_FRACTION, values, 0.0))
            for species, values in sorted(shares.items(), key=lambda entry: -entry[1].max())
            if values.max() >= _LEAST_FRACTION
        ]
        self.show(Table("Fractions" if with_mass else "Mole fractions", list(columns), rows))

    def as_json(self) -> dict[str, object]:
        return {
            "conclusion": " ".join(self.conclusions),
            "doubts": self.doubts,
            "blocks": self.blocks,
            "python": str(self.script),
            "products": " ".join(self.products),
            "lists": self.lists,
        }


def value_of(state: at.State, name: str) -> float:
    """What is left of two equal energies is round-off, and is shown as zero."""
    value = float(state[name])
    is_noise = name in ("e", "h", "g") and abs(value) < ROUND_OFF * state.cp_frozen * state.T
    return 0.0 if is_noise else value
