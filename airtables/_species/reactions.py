"""The record of one reaction and its rate."""

from typing import Annotated, Self

import pydantic

from .._constants import GAS_CONSTANT
from .._errors import InputError
from .._input.numbers import parse_quantity
from .._input.toml import NonNegative, Number, Positive, Record
from .equations import THIRD_BODY, Equation, parsed_equation

# A stored reaction has these keys always, and others only where it uses them.
PLAIN_KEYS = frozenset({"equation", "C", "eta", "theta", "efficiencies", "estimated"})
_Troe = Annotated[tuple[Number, ...], pydantic.Field(min_length=3, max_length=4)]
_Sri = Annotated[tuple[Number, ...], pydantic.Field(min_length=3, max_length=5)]


class _WithActivation(Record):
    eta: Number = 0.0
    theta: Number = 0.0  # K

    @pydantic.model_validator(mode="wrap")
    @classmethod
    def _take_energy(cls, given: object, handler: pydantic.ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(given, dict) and "Ea" in given:
            if "theta" in given:
                raise InputError("give `Ea` or `theta`, not both")
            given = dict(given)
            given["theta"] = parse_quantity(given.pop("Ea"), "J/mol") / GAS_CONSTANT
        return handler(given)


class Arrhenius(_WithActivation):
    """C T^eta exp(-theta/T), in mol, m3 and s."""

    C: Number


class AtPressure(Arrhenius):
    p: Annotated[Positive, pydantic.BeforeValidator(lambda given: parse_quantity(given, "Pa"))]


class Reaction(_WithActivation):
    """A reaction with the forward rate coefficient C T^eta exp(-theta/T).

    In a falloff reaction that is the limit at high pressure. The third body M stands for every
    species but the electron, each with `default_efficiency` unless listed.
    """

    equation: str
    duplicate: pydantic.StrictBool = False  # one term of a sum, whose C may be zero or negative
    C: Number | None = None  # in mol, m3 and s
    efficiencies: dict[str, NonNegative] = {}
    default_efficiency: NonNegative = 1.0
    low: Arrhenius | None = None  # a falloff reaction's limit at low pressure
    troe: _Troe | None = None  # A, T3, T1 and perhaps T2
    sri: _Sri | None = None  # a, b, c and perhaps d, e
    by_pressure: tuple[AtPressure, ...] = ()  # in place of C, eta and theta
    orders: dict[str, Number] = {}  # where they are not the moles on the left
    estimated: pydantic.StrictBool = False

    @pydantic.field_validator("C")
    @classmethod
    def _is_positive(cls, C: float | None, info: pydantic.ValidationInfo) -> float | None:
        if C is not None and C <= 0 and not info.data.get("duplicate"):
            raise InputError("must be positive, unless the reaction is a `duplicate`")
        return C

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        terms = self.terms
        has_M = terms.third_body or terms.collider == THIRD_BODY
        faults = {
            "needs `C`, or else `by_pressure`": self.C is None and not self.by_pressure,
            "`by_pressure` takes the place of `C`, `eta`, `theta` and `low`": bool(self.by_pressure)
            and (self.C is not None or any((self.eta, self.theta, self.low))),
            "`efficiencies` need a third body M in the equation": not has_M
            and (bool(self.efficiencies) or self.default_efficiency != 1),
            "a falloff reaction has both (+M) in its equation and `low`": bool(terms.collider)
            != bool(self.low),
            "`troe` and `sri` are for a falloff reaction": bool(self.troe or self.sri)
            and not self.low,
            "give `troe` or `sri`, not both": bool(self.troe and self.sri),
            "the limits of a falloff reaction need one sign": self.low is not None
            and self.low.C * (self.C or 0) < 0,
            "`orders` need a one-way reaction, with =>": bool(self.orders) and not terms.is_one_way,
        }
        for fault, applies in faults.items():
            if applies:
                raise InputError(fault)
        return self

    @pydantic.model_serializer(mode="wrap")
    def _without_unused(self, dump: pydantic.SerializerFunctionWrapHandler) -> dict[str, object]:
        fields = type(self).model_fields
        return {
            key: value
            for key, value in dump(self).items()
            if key in PLAIN_KEYS or getattr(self, key) != fields[key].default
        }

    @property
    def terms(self) -> Equation:
        """The parsed equation. It is shared between callers: do not modify it."""
        return parsed_equation(self.equation)

    @property
    def species(self) -> list[str]:
        """The species without which it cannot run."""
        return [*self.terms.species, *self.orders]


class UnreadReaction(Record):
    """One whose rate cannot be read. It is an error only where the rates are needed."""

    reason: str
    species: tuple[str, ...] = ()  # none, if even its equation cannot be read
