"""Make a species from the polynomials that other codes' files hold."""

import math
from collections.abc import Mapping, Sequence

import pydantic

from .._errors import InputError
from .._input.toml import describe_problem, first_problem
from .bundled import read_bundled
from .records import ELECTRON, Nasa9Species


def atomic_masses() -> dict[str, float]:
    """NASA's, g/mol."""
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
    """`rows` have seven coefficients or nine. A range of no width is left out."""
    edges = list(edges)
    if len(edges) == len(rows) + 1 and len(set(edges)) > 1:
        kept = [index for index in range(len(rows)) if edges[index] != edges[index + 1]]
        edges, rows = [*(edges[index] for index in kept), edges[-1]], [rows[i] for i in kept]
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
