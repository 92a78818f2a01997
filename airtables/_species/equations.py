"""Reaction equations, as text and as the moles on each side."""

import functools
import re
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from .._errors import InputError, shorten
from .records import ELECTRON, Species

THIRD_BODY = "M"

_ARROW = re.compile("(<=>|<->|=>|->|=|⇌)")
_ONE_WAY = "=>", "->"
FALLOFF = re.compile(r"\(\s*\+\s*([^\s+]\S*?)\s*\)\s*$")  # as in H + O2 (+M)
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
    third_body: bool  # written as a term, M
    collider: str = ""  # of a falloff reaction: M or a species
    is_one_way: bool = False

    @property
    def species(self) -> list[str]:
        named = [] if self.collider in ("", THIRD_BODY) else [self.collider]
        return list(dict.fromkeys([*self.reactants, *self.products, *named]))

    @property
    def sides(self) -> tuple[Hashable, Hashable]:
        """Equal for duplicates, and swapped for a reaction's reverse."""
        partner = self.third_body, self.collider
        left, right = (frozenset(side.items()) for side in (self.reactants, self.products))
        return (left, partner), (right, partner)

    def change(self, name: str) -> float:
        """Moles of a species made, net."""
        return self.products.get(name, 0.0) - self.reactants.get(name, 0.0)

    @property
    def changes(self) -> dict[str, float]:
        return {name: self.change(name) for name in self.species}

    def written(self, names: Mapping[str, str] | None = None) -> str:
        """As text, with each species under its entry in `names`."""

        def shown(name: str) -> str:
            name = names.get(name, name) if names else name
            return name if _PLAIN_NAME.fullmatch(name) else f'"{name}"'

        def side(moles: dict[str, float]) -> str:
            terms = [_count(n) + shown(name) for name, n in moles.items()]
            falloff = f" (+{shown(self.collider)})" if self.collider else ""
            return " + ".join(terms + [THIRD_BODY] * self.third_body) + falloff

        return f"{side(self.reactants)} {'=>' if self.is_one_way else '<=>'} {side(self.products)}"


def _count(moles: float) -> str:
    return "" if moles == 1 else np.format_float_positional(moles, trim="-") + " "


def parse_equation(text: str) -> Equation:
    """Read an equation such as "N2 + M <=> 2 N + M". Quotes protect a name such as "O=O"."""
    quoted = _QUOTED.findall(text) if isinstance(text, str) else []
    parts = _ARROW.split(_QUOTED.sub(_STAND_IN, text)) if isinstance(text, str) else []
    if len(parts) != 3:
        raise InputError(f"reaction {shorten(text)} needs one arrow, as in 'H2 <=> 2 H'")
    sides = []
    colliders = []
    for side in parts[::2]:
        falloff = FALLOFF.search(side)
        sides.append(_parse_side(side[: falloff.start()] if falloff else side, text, quoted))
        collider = falloff[1] if falloff else ""
        colliders.append(quoted.pop(0) if collider == _STAND_IN and quoted else collider)
    return equation_of(text, sides, colliders, parts[1] in _ONE_WAY)


def equation_of(
    text: str, sides: list[dict[str, float]], colliders: list[str], is_one_way: bool
) -> Equation:
    """An equation from its two sides as they were read, with any M among their terms."""
    reactants, products = sides
    third_bodies = reactants.pop(THIRD_BODY, 0), products.pop(THIRD_BODY, 0)
    if third_bodies not in ((0, 0), (1, 1)):
        raise InputError(f"reaction {shorten(text)} needs one M on each side, or none")
    if colliders[0] != colliders[1] or (colliders[0] and any(third_bodies)):
        raise InputError(
            f"reaction {shorten(text)} needs the same (+M) on each side, and no other M"
        )
    return Equation(reactants, products, any(third_bodies), colliders[0], is_one_way)


parsed_equation = functools.lru_cache(2**16)(parse_equation)


def _parse_side(side: str, equation: str, quoted: list[str]) -> dict[str, float]:
    """Read one side of an equation.

    Takes from `quoted` the names that stand in this side.
    """
    moles: dict[str, float] = {}
    for term in _JOIN.split(side):
        match = _TERM.fullmatch(term.strip())
        if not match:
            raise InputError(f"reaction {shorten(equation)}: cannot read {shorten(term.strip())}")
        count, divisor, name = match.groups()
        name = quoted.pop(0) if name == _STAND_IN and quoted else name
        moles[name] = moles.get(name, 0.0) + float(count or 1) / float(divisor or 1)
    return moles


def require_balance(text: str, changes: list[tuple[Species, float]], slack: float = 1e-9) -> None:
    """Refuse a reaction that makes or destroys an element or charge."""
    surplus: Counter[str] = Counter()
    for species, moles in changes:
        surplus.update({element: moles * count for element, count in species.composition.items()})
    off = ["charge" if name == ELECTRON else name for name, n in surplus.items() if abs(n) > slack]
    if off:
        raise InputError(f"reaction {shorten(text)} is not balanced in {' and '.join(off)}")
