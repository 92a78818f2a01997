"""What the readers of Cantera's and Chemkin's reactions share: units, and the faults of one."""

from collections.abc import Mapping
from typing import NamedTuple

import pydantic

from .._constants import BOLTZMANN, ELEMENTARY_CHARGE
from .._errors import InputError, shorten
from .._input.toml import describe_problem, first_problem
from .equations import Equation
from .reactions import Reaction, UnreadReaction

KELVIN_PER_EV = ELEMENTARY_CHARGE / BOLTZMANN


class Scale(NamedTuple):
    """The units of a file's rates."""

    molar_volume: float  # in m3/mol
    time: float  # in s
    activation: float  # in K

    def factor(self, order: float) -> float:
        """The factor to SI, for the coefficient of a rate of some order."""
        return float(self.molar_volume ** (order - 1) / self.time)


def order_of(equation: Equation, orders: Mapping[str, float]) -> float:
    """The order of a reaction; of a falloff one, that at high pressure."""
    return sum({**equation.reactants, **orders}.values()) + equation.third_body


def reaction_of(equation: Equation, keys: Mapping[str, object]) -> Reaction:
    """Make a reaction from what a foreign file gives.

    `keys` are the rest of its record. A negative rate's duplicate is looked for later.
    """
    C = keys.get("C")
    is_term = isinstance(C, float) and C <= 0
    try:
        return Reaction.model_validate(
            {**keys, "equation": equation.written(), "duplicate": is_term}
        )
    except pydantic.ValidationError as error:
        raise InputError(describe_problem(*first_problem(error))) from None


def unread(place: str, text: str, equation: Equation | None, fault: object) -> UnreadReaction:
    """Record a reaction whose rate cannot be read.

    `place` is the file's bare name and the line, since a table stores it.
    """
    reason = f"{place}: reaction {shorten(text)} is not read: {fault}"
    return UnreadReaction(reason=reason, species=tuple(equation.species) if equation else ())
