"""A reason to doubt a result: a line of text that also knows its kind and its remedy."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

# docs/warnings.md explains each.
Kind: TypeAlias = Literal[
    "outside_data",
    "outside_table",
    "outside_model",
    "phase_edge",
    "data_jump",
    "model_error",
    "metastable",
    "estimated_density",
    "estimated_transport",
    "dilute_transport",
    "incomplete_plasma",
    "estimated_relaxation",
    "estimated_rates",
    "one_way_reactions",
    "outdated_data",
    "unused_input",
    "earth_atmosphere",
    "no_fuel",
    "vapour",
    "reacted",
    "no_continuum",
    "supercooled",
    "separation",
    "split_wave",
    "not_in_equilibrium",
    "equilibrium_unknown",
    "rarefied",
    "radiation",
    "weak_shock",
    "condensation",
    "other_phase",
    "coarse_table",
    "no_result",
    "ideal_gas",
    "ignition",
    "doubtful_peak",
    "frozen_vibration",
    "shared_vibration",
]
Spelling: TypeAlias = Callable[[str, str | int | None], str]


class Setting(NamedTuple):
    """An argument that a warning names, perhaps with the value to give it."""

    argument: str
    value: str | int | None = None


def _in_python(argument: str, value: str | int | None) -> str:
    if value is None:
        return f"`{argument}`"
    if argument == "preset":
        return f"`{value}`"
    return f'{argument}="{value}"' if isinstance(value, str) else f"{argument}={value}"


class Caveat(str):
    """One of a result's `warnings`. It is text, which says what is doubtful and what to do.

    Attributes
    ----------
    kind : str
        A short name, such as "model_error", that stays the same when the wording changes.
    """

    kind: Kind
    _parts: tuple[str | Setting, ...]

    def __new__(cls, kind: Kind, *parts: str | Setting) -> Self:
        caveat = super().__new__(cls, _joined(parts, _in_python))
        caveat.kind = kind
        caveat._parts = parts
        return caveat

    def spelled(self, spell: Spelling) -> str:
        """The text for a program with inputs of its own, such as options or a form.

        Parameters
        ----------
        spell : callable
            It gets each argument that the text names, and the value to give it or None. It returns
            the words for that, as "--eos real" for ``("eos", "real")``.
        """
        return _joined(self._parts, spell)

    def __reduce__(self) -> tuple[object, ...]:
        return Caveat, (self.kind, *self._parts)


def _joined(parts: Iterable[str | Setting], spell: Spelling) -> str:
    return "".join(_text_of(part, spell) for part in parts)


def _text_of(part: str | Setting, spell: Spelling) -> str:
    if isinstance(part, Setting):
        return spell(part.argument, part.value)
    return part.spelled(spell) if isinstance(part, Caveat) else part


def one_of_each_kind(caveats: Iterable[Caveat]) -> tuple[Caveat, ...]:
    """Drop repeats, and join different ones of a kind into one."""
    by_kind: dict[str, Caveat] = {}
    for caveat in dict.fromkeys(caveats):
        kind = getattr(caveat, "kind", caveat)  # a user may have made a result with plain text
        earlier = by_kind.get(kind)
        by_kind[kind] = Caveat(caveat.kind, earlier, ". Also, ", caveat) if earlier else caveat
    return tuple(by_kind.values())


def in_cases(applies: ArrayLike) -> str:
    """Words for how many of several cases a warning concerns. One case needs none."""
    count = np.count_nonzero(applies)
    total = np.size(applies)
    return f" in {count:,} of {total:,} cases" if total > 1 else ""


def unused(argument: str, reason: str) -> Caveat:
    return Caveat("unused_input", Setting(argument), f" is not used, since {reason}; leave it out")


def with_warnings(summary: str, warnings: Iterable[str]) -> str:
    """What printing a result shows."""
    return "\n".join([summary, *(f"  warning: {line}" for line in warnings)])
