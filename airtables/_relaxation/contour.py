"""The shape of a nozzle, from its throat on."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._errors import InputError, blaming, listing, shorten
from .._input.arguments import checked_positive, require
from .._input.numbers import NUMBER, parse_number, parse_quantity
from .._input.quantities import as_floats
from .._input.text import read_text
from .._variables import Floats

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #DIV/0!
_HEADING = re.compile(r"(\w+)\s*(?:[\[(](.+)[\])])?")


class Contour(NamedTuple):
    throat: float  # its x, as the user counts it
    x: Floats  # m from the throat
    radius: Floats  # the root of the area ratio, which is linear between the points

    def area_ratio_at(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.x, self.radius) ** 2)

    def first_reaching(self, area_ratio: float) -> float:
        """The x of that area ratio, or the exit's if there is none."""
        radius = area_ratio**0.5
        if not (is_wider := self.radius > radius).any():
            return float(self.x[-1])
        segment = slice(is_wider.argmax() - 1, is_wider.argmax() + 1)
        return float(np.interp(radius, self.radius[segment], self.x[segment]))


def checked_contour(
    throat_radius: object, half_angle: object, area_ratio: object, contour: object
) -> Contour:
    conical = {"throat_radius": throat_radius, "half_angle": half_angle, "area_ratio": area_ratio}
    given = [f"`{name}`" for name, value in conical.items() if value is not None]
    if contour is not None:
        if given:
            raise InputError(f"the `contour` gives the whole shape, so leave out {listing(given)}")
        return _by_points(contour)
    if len(given) < len(conical):
        raise InputError("give `throat_radius`, `half_angle` and `area_ratio`, or a `contour`")
    radius = checked_positive("throat_radius", throat_radius, "m")
    angle = as_floats("half_angle", half_angle, "degree")
    ratio = checked_positive("area_ratio", area_ratio, "")
    if radius.ndim or angle.ndim or ratio.ndim:
        raise InputError("kinetic_nozzle follows one nozzle, so its shape takes single numbers")
    require("half_angle", angle, (angle > 0) & (angle < 90), "between 0 and 90 degrees")
    require("area_ratio", ratio, ratio > 1, "over 1, the throat's")
    length = radius * (ratio**0.5 - 1) / np.tan(np.radians(angle))
    return Contour(0.0, np.array([0.0, length]), np.array([1.0, ratio**0.5]))


def _by_points(contour: object) -> Contour:
    if not isinstance(contour, (tuple, list, np.ndarray)) or len(contour) != 2:
        raise InputError(f"contour: expected two lists, (x, area), not {shorten(contour)}")
    x = as_floats("contour: x", contour[0], "m")
    area = checked_positive("contour: area", contour[1], "m2")
    if x.ndim != 1 or x.shape != area.shape or len(x) < 2:
        raise InputError(
            "contour: x and area need one length, of at least 2; "
            f"got shapes {x.shape} and {area.shape}"
        )
    require(
        "contour: x", x, np.isfinite(x) & (np.diff(x, prepend=-np.inf) > 0), "finite and rising"
    )
    throat = len(area) - 1 - area[::-1].argmin()
    if throat == len(area) - 1:
        raise InputError("contour: the area must grow again after the throat, its smallest")
    return Contour(float(x[throat]), x[throat:] - x[throat], np.sqrt(area[throat:] / area[throat]))


def read_contour(path: Path) -> tuple[list[float], list[float]]:
    """Two columns, x and area. A first line may name them, and may give their units in brackets."""
    rows = [
        (number, re.split(r"\s*[,;\t]\s*|\s+(?![\[(])", text))
        for number, line in enumerate(read_text(path).splitlines(), start=1)
        if (text := _COMMENT.sub("", line).replace('"', "").strip().strip(",;"))
    ]
    units = ["m", "m2"]
    if rows and not re.match(NUMBER, rows[0][1][0]):
        number, names = rows.pop(0)
        heads = [_HEADING.fullmatch(name) for name in names]
        if [head and head[1].casefold() for head in heads] not in (["x", "area"], ["x", "a"]):
            raise InputError(
                f"{path}:{number}: the columns should be x and area; got {listing(names)}"
            )
        units = [(head and head[2]) or unit for head, unit in zip(heads, units, strict=True)]
    x = []
    area = []
    for number, cells in rows:
        with blaming(f"{path}:{number}"):
            if len(cells) != 2:
                raise InputError("expected two numbers with decimal points, x and the area")
            x.append(parse_quantity(f"{parse_number(cells[0])} {units[0]}", "m"))
            area.append(parse_quantity(f"{parse_number(cells[1])} {units[1]}", "m2"))
    return x, area
