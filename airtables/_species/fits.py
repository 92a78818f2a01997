"""Make a species from the polynomials that other codes' files hold."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import pydantic

from .._constants import GAS_CONSTANT, ROOM_TEMPERATURE
from .._errors import InputError
from .._input.numbers import parse_quantity
from .._input.toml import Positive, Record, describe_problem, first_problem
from .bundled import read_bundled
from .records import ELECTRON, Nasa9Species

REACTANT_SPAN = 10.0  # K either side of its data at which a reactant is still taken, as in CEA


def atomic_masses() -> dict[str, float]:
    """NASA's atomic masses, g/mol."""
    return {name: element["molar_mass"] for name, element in read_bundled("elements").items()}


def molar_mass(composition: Mapping[str, float], masses: Mapping[str, float]) -> float:
    return sum(
        (masses.get(element) or _unlisted_mass(element)) * count
        for element, count in composition.items()
    )


def _unlisted_mass(element: str) -> float:
    raise InputError(f"the mass of the element {element!r} is not known; use YAML that defines it")


def fitted_species(
    composition: Mapping[str, float],
    edges: Sequence[float],
    rows: Sequence[Sequence[float]],
    **fields: object,
) -> Nasa9Species:
    """A species from its polynomial fits.

    `rows` have seven coefficients or nine. A range of no width is left out.
    """
    edges = list(edges)
    if len(edges) == len(rows) + 1 and len(set(edges)) > 1:
        kept = [index for index in range(len(rows)) if edges[index] != edges[index + 1]]
        edges = [*(edges[index] for index in kept), edges[-1]]
        rows = [rows[i] for i in kept]
    if rows and len(rows[0]) == 7:
        # These are the nine without the two negative powers, but at a join the lower fit holds.
        rows = [[0.0, 0.0, *row] for row in rows]
        edges[1:-1] = [math.nextafter(edge, math.inf) for edge in edges[1:-1]]
    record = {
        "model": "nasa9",
        "elements": {element: n for element, n in composition.items() if element != ELECTRON},
        "charge": -composition.get(ELECTRON, 0),
        "temperatures": edges,
        "coefficients": rows,
    }
    try:
        return Nasa9Species.model_validate(record | fields)
    except pydantic.ValidationError as error:
        raise InputError(describe_problem(*first_problem(error))) from None


def reactant(
    elements: Mapping[str, float], enthalpy: float, T: float, **fields: object
) -> Nasa9Species:
    """A solid or a liquid that is known only by its enthalpy, in J/mol, at one temperature."""
    row = [0.0] * 7 + [enthalpy / GAS_CONSTANT, 0.0]
    edges = [max(T - REACTANT_SPAN, T / 2), T + REACTANT_SPAN]
    return fitted_species(elements, edges, [row], condensed=True, enthalpy_only=True, **fields)


def _in(unit: str) -> Any:
    return pydantic.BeforeValidator(lambda given: parse_quantity(given, unit))


class Reactant(Record):
    """A reactant that is known at one temperature, as a TOML data file gives it."""

    model: Literal["reactant"]
    elements: dict[str, Positive] = pydantic.Field(min_length=1)
    enthalpy: Annotated[float, _in("J/mol")]
    temperature: Annotated[Positive, _in("K")] = ROOM_TEMPERATURE
    molar_mass: Annotated[Positive, _in("g/mol")] | None = None
    source: str = ""

    def as_species(self) -> Nasa9Species:
        elements = {symbol.capitalize(): count for symbol, count in self.elements.items()}
        mass = self.molar_mass or molar_mass(elements, atomic_masses())
        return reactant(
            elements, self.enthalpy, self.temperature, molar_mass=mass, source=self.source
        )
