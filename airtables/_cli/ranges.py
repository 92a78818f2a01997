"""Options given as ranges, such as `--phi 0.5:2:31`, or repeated. Several make a grid of rows."""

import math
import re
from collections.abc import Mapping
from typing import Any

from .._errors import InputError, blaming, shorten

_UNITS = {
    "Pa": "p p_exit p_out p_ambient",
    "K": "T T_out T_wall",
    "kg/m3": "rho",
    "J/kg": "e h",
    "J/(kg K)": "s",
    "m/s": "u",
    "kg/(m2 s)": "mass_flux",
    "m": "altitude radius throat_radius x",
    "degree": "deflection angle half_angle",
    "Hz": "frequency",
    "": "mach area_ratio contraction_ratio freeze efficiency phi of_ratio mixture_fraction Bg",
}
_UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names.split()}
_RANGE = re.compile(r"([^:]+):([^:]+):\s*(\d{1,9})\s*(:\s*log\s*)?")
_MOST_ROWS = 1_000_000
SEPARATOR = "\0"  # between the values of a repeated option; no argument can hold it


def makes_rows(name: str) -> bool:
    """Whether an option can take a range, and so make rows.

    `name` is an option's, perhaps followed by an ingredient.
    """
    return name.split()[0] in _UNIT_OF


def expand_ranges(options: Mapping[str, object]) -> dict[str, Any]:
    """The SI values in each row, for the options that hold a range."""
    axes = {
        name: _all_values(name, text.split(SEPARATOR))
        for name, text in options.items()
        if makes_rows(name) and isinstance(text, str) and (":" in text or SEPARATOR in text)
    }
    if not axes:
        return {}
    import numpy as np

    if (rows := math.prod(map(len, axes.values()))) > _MOST_ROWS:
        raise InputError(f"the ranges make {rows:,} rows; over {_MOST_ROWS:,}, build a table")
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}


def _all_values(name: str, given: list[str]) -> list[float]:
    from .._input.numbers import parse_quantity

    values = listed_values(name, given)
    with blaming(_flag_of(name)):
        unit = _UNIT_OF[name.split()[0]]
        return [
            parse_quantity(value, unit) if isinstance(value, str) else value for value in values
        ]


def _flag_of(name: str) -> str:
    return "--" + name.split()[0].replace("_", "-")


def listed_values(name: str, given: list[str]) -> list[Any]:
    """The values of a repeated option, each of which may be a range."""
    return [
        value
        for written in given
        for value in (values_of(name, written) if ":" in written else [written])
    ]


def values_of(name: str, text: str) -> Any:
    import numpy as np

    from .._input.numbers import NUMBER, parse_quantity, require_plain_spelling

    option = name.split()[0]
    with blaming(_flag_of(name)):
        if not _UNIT_OF[option] and text.replace(" ", "").endswith(":1"):
            require_plain_spelling(text)
        match = _RANGE.fullmatch(text)
        if not match or not 2 <= int(match[3]) <= _MOST_ROWS:
            raise InputError(
                f"{shorten(text)} is no range; write FROM:TO:POINTS with 2 to {_MOST_ROWS:,} "
                "points, and add :log for log spacing"
            )
        ends = [parse_quantity(written, _UNIT_OF[option]) for written in match.group(1, 2)]
        if len({bool(re.fullmatch(NUMBER, written.strip())) for written in match.group(1, 2)}) > 1:
            raise InputError(f"{shorten(text)}: give both ends a unit, or neither")
        if match[4] and min(ends) <= 0:
            raise InputError("a :log range must be positive")
    return (np.geomspace if match[4] else np.linspace)(ends[0], ends[1], int(match[3]))
