"""Reaction equations, and the records of the rates at which a gas relaxes."""

import functools
import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple, Self, TypeVar

import pydantic

from .._errors import InputError, shorten
from .._input.toml import NonNegative, Number, Positive, Record
from .records import ELECTRON, Species
from .relaxation import PairTime, RelaxationTime, millikan_white

THIRD_BODY = "M"

_Value = TypeVar("_Value")

_ARROW = re.compile("<=>|<->|=>|->|=|⇌")
# A plus joins terms unless another plus or the end follows, as after an ion.
_JOIN = re.compile(r"\+(?=\s*[^\s+])")
_QUOTED = re.compile('"([^"]*)"')
_STAND_IN = "\0"
_PLAIN_NAME = re.compile(r"[^\s0-9.+=>⇌][^\s+=>⇌]*\+*")
_TERM = re.compile(
    r"(?:([0-9]{1,6}(?:\.[0-9]+)?|\.[0-9]+)(?:/([1-9][0-9]{0,5}))?)?\s*([^\s0-9.]\S*)"
)


class Equation(NamedTuple):
    """Moles of each species on the two sides, the third body left out."""

    reactants: dict[str, float]
    products: dict[str, float]
    third_body: bool

    @property
    def species(self) -> list[str]:
        return list(self.reactants | self.products)

    def change(self, name: str) -> float:
        """Moles of a species made, net."""
        return self.products.get(name, 0.0) - self.reactants.get(name, 0.0)

    @property
    def changes(self) -> dict[str, float]:
        return {name: self.change(name) for name in self.species}

    def written(self, names: Mapping[str, str]) -> str:
        """As text, with each species under its entry in `names`."""

        def term(name: str, moles: float) -> str:
            shown = name if _PLAIN_NAME.fullmatch(name) else f'"{name}"'
            return shown if moles == 1 else f"{moles:.15f}".rstrip("0").rstrip(".") + f" {shown}"

        return " <=> ".join(
            " + ".join(
                [*(term(names[one], n) for one, n in side.items()), *[THIRD_BODY] * self.third_body]
            )
            for side in (self.reactants, self.products)
        )


def parse_equation(text: str) -> Equation:
    """Read an equation such as "N2 + M <=> 2 N + M". Quotes protect a name such as "O=O"."""
    quoted = _QUOTED.findall(text) if isinstance(text, str) else []
    sides = _ARROW.split(_QUOTED.sub(_STAND_IN, text)) if isinstance(text, str) else []
    if len(sides) != 2:
        raise InputError(f"reaction {shorten(text)} needs one arrow, as in 'H2 <=> 2 H'")
    reactants, products = (_parse_side(side, text, quoted) for side in sides)
    third_bodies = reactants.pop(THIRD_BODY, 0), products.pop(THIRD_BODY, 0)
    if third_bodies not in ((0, 0), (1, 1)):
        raise InputError(f"reaction {shorten(text)} needs one M on each side, or none")
    return Equation(reactants, products, any(third_bodies))


_parsed = functools.lru_cache(4096)(parse_equation)


def _parse_side(side: str, equation: str, quoted: list[str]) -> dict[str, float]:
    """Takes from `quoted` the names that stand in this side."""
    moles: dict[str, float] = {}
    for term in _JOIN.split(side):
        match = _TERM.fullmatch(term.strip())
        if not match:
            raise InputError(f"reaction {shorten(equation)}: cannot read {shorten(term.strip())}")
        count, divisor, name = match.groups()
        name = quoted.pop(0) if name == _STAND_IN and quoted else name
        moles[name] = moles.get(name, 0.0) + float(count or 1) / float(divisor or 1)
    return moles


def require_balance(text: str, changes: list[tuple[Species, float]]) -> None:
    """Refuse a reaction that makes or destroys an element or charge."""
    surplus: Counter[str] = Counter()
    for species, moles in changes:
        surplus.update({element: moles * count for element, count in species.composition.items()})
    off = ["charge" if name == ELECTRON else name for name, n in surplus.items() if abs(n) > 1e-9]
    if off:
        raise InputError(f"reaction {shorten(text)} is not balanced in {' and '.join(off)}")


class Reaction(Record):
    """A reversible reaction with forward rate coefficient C T^eta exp(-theta/T).

    The third body M stands for every species but the electron, each with efficiency 1
    unless listed.
    """

    equation: str
    C: Positive  # in mol, m3 and s
    eta: Number = 0.0
    theta: Number = 0.0  # K
    efficiencies: dict[str, NonNegative] = {}
    estimated: pydantic.StrictBool = False

    @pydantic.model_validator(mode="after")
    def _is_readable(self) -> Self:
        if not self.terms.third_body and self.efficiencies:
            raise InputError("`efficiencies` need a third body M in the equation")
        return self

    @property
    def terms(self) -> Equation:
        """Shared between callers: do not modify it."""
        return _parsed(self.equation)


class Mechanism(Record):
    """How fast chemistry and vibration relax. Unlisted molecules follow Millikan and White."""

    reactions: tuple[Reaction, ...] = ()
    relaxation: dict[str, RelaxationTime] = {}  # whatever the partner
    pair_relaxation: dict[str, dict[str, PairTime]] = {}  # by molecule, then partner or M
    cold_air: tuple[str, ...] = ()  # the molecules that follow ISO 9613-1 when cold
    collision_limit: bool = True  # Park's floor under the vibrational relaxation time

    def time_of(self, molecule: str, partner: str, species: Mapping[str, Species]) -> PairTime:
        by_partner = self.pair_relaxation.get(molecule, {})
        listed = (
            by_partner.get(partner) or by_partner.get(THIRD_BODY) or self.relaxation.get(molecule)
        )
        return listed or millikan_white(species[molecule], species[partner])

    def renamed(self, names: Mapping[str, str]) -> "Mechanism":
        """The part that concerns only the keys of `names`, under their values."""
        reactions = []
        for reaction in self.reactions:
            terms = reaction.terms
            if all(name in names for name in terms.species):
                same = all(names[name] == name for name in terms.species)
                changes = {
                    "equation": reaction.equation if same else terms.written(names),
                    "efficiencies": _rekeyed(reaction.efficiencies, names),
                }
                reactions.append(reaction.model_copy(update=changes))
        pairs = {
            molecule: kept
            for molecule, times in _rekeyed(self.pair_relaxation, names).items()
            if (kept := _rekeyed(times, {**names, THIRD_BODY: THIRD_BODY}))
        }
        relaxation = _rekeyed(self.relaxation, names)
        return self.model_copy(
            update={
                "reactions": tuple(reactions),
                "relaxation": relaxation,
                "pair_relaxation": pairs,
            }
        )

    def with_times_of(self, other: "Mechanism") -> "Mechanism":
        """With another's relaxation times over its own. One for any partner ousts those by pair."""
        pairs = {
            name: one for name, one in self.pair_relaxation.items() if name not in other.relaxation
        }
        for name, times in other.pair_relaxation.items():
            pairs[name] = times if THIRD_BODY in times else pairs.get(name, {}) | times
        return self.model_copy(
            update={"relaxation": self.relaxation | other.relaxation, "pair_relaxation": pairs}
        )

    def among(self, species: Mapping[str, Species]) -> "Mechanism":
        """The part that concerns only the given species."""
        part = self.renamed({name: name for name in species})
        for reaction in part.reactions:
            terms = reaction.terms
            changes = [(species[name], terms.change(name)) for name in terms.species]
            require_balance(reaction.equation, changes)
        return part


def _rekeyed(by_name: Mapping[str, _Value], names: Mapping[str, str]) -> dict[str, _Value]:
    return {names[name]: value for name, value in by_name.items() if name in names}
