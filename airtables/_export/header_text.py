"""The text of a header: the C reader's evaluator, a table's numbers, and the calls on them."""

import dataclasses
import io
import itertools
import json
import math
import re
import string
import textwrap
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TextIO

import numpy as np
import xarray
from numpy.typing import ArrayLike, NDArray

from .._compiled import QUAD
from .._lookup.axis import Axis
from .._lookup.interpolant import build_interpolant, into_spline
from .._lookup.outputs import argument_names
from .._lookup.plan import Plan, Request
from .._lookup.planes import node_at
from .._variables import QUANTITIES, STATE_PAIRS
from .._version import __version__
from .format import Notes
from .readers import in_one_piece

_TEMPLATE = Path(__file__).with_name("header.h.in")
_NUMBERS_A_LINE = 10
_MOST_BINS = 8192
_LEAST_DECIMALS = 6  # of a logarithm; with fewer, the floor of an amount would not read as zero
_ROUNDING = 0.01  # of the least error of interpolation
# What the evaluator defines at the top level, and so what two headers could both define.
_DEFINITIONS = re.compile(
    r"^(?:#define (\w+)|\} (\w+);|typedef [\w ]+ (\w+)(?:\[\d\])?;|enum \{ (.*) \};"
    r"|(?:WIDE )?(?:INLINE|APART) [\w ]+[ *](\w+)\()",
    re.MULTILINE,
)


class Header:
    """Writes a table and its evaluator as the text of one C header."""

    def __init__(
        self, table: xarray.Dataset, outputs: list[str], stem: str, errors: Mapping[str, float]
    ) -> None:
        """`errors` are those of interpolation. The attribute adds those of rounding."""
        self._table = table
        self._outputs = outputs
        self._name = _as_c_name(stem)
        self._arguments = argument_names(table)
        held = [name for name in errors if name not in outputs]
        request = Request(
            tuple(outputs), self._arguments[:2], True, "extrapolate", also=tuple(held)
        )
        linear = build_interpolant(table, request.stored_fields(table))
        self._plan = Plan(table, request, into_spline(linear, table))
        self._inverses = {
            pair: Plan(
                table, dataclasses.replace(request, given=pair), self._plan.lookup.record.table
            )
            for pair in STATE_PAIRS
            if pair != request.given and set(pair) <= set(map(str, table.variables))
        }
        least = max(min(errors.values()), 1e-12)
        self._decimals = max(_LEAST_DECIMALS, math.ceil(-math.log10(2 * _ROUNDING * least)))
        self.errors = {name: error + 10.0**-self._decimals for name, error in errors.items()}

    def usage(self, file_name: str) -> str:
        name = self._name
        arguments = ", ".join(self._arguments)
        return (
            f"#include {json.dumps(file_name)}\n"
            f"double values[{name}_count]; /* {', '.join(self._outputs)} */\n"
            f"int status = {name}_lookup({name}_data, {arguments}, values);\n"
            "/* Off the table it extrapolates, and adds 2 to the status. */"
        )

    def write(self, file: TextIO, notes: Notes) -> None:
        numbers = io.StringIO()
        settings = []
        size = 0
        for member, kind, texts in self._arrays():
            settings.append(f"table.{member} = (const {kind} *)(data + {size});")
            for start in range(0, len(texts), _NUMBERS_A_LINE):
                numbers.write(",".join(texts[start : start + _NUMBERS_A_LINE]) + ",\n")
            size += len(texts)
        settings += (f"table.{member} = {_literal(value)};" for member, value in self._members())
        evaluator = in_one_piece("evaluator.c")
        preface, calls, inverse = _template_parts()
        first, second, *mixture = self._arguments
        words = {
            "name": self._name,
            "version": __version__,
            "description": self._description(notes),
            # With the content in the guard, two headers of one name clash instead of hiding.
            "guard": f"{self._name.upper()}_H_{zlib.crc32(numbers.getvalue().encode()):08X}",
            "constants": ",\n".join(
                f"    {self._name}_{k} = {n}" for k, n in self._constants(size)
            ),
            "settings": textwrap.indent("\n".join(settings), "    "),
            "first": first,
            "second": second,
            "mixture": mixture[0] if mixture else "0",
            "mixture_parameter": "".join(f"double {name}, " for name in mixture),
            "is_mixed": str(len(mixture)),
        }
        inverses = "".join(
            inverse.substitute(words, first=first, second=second, search=_search_text(plan))
            for (first, second), plan in self._inverses.items()
        )
        code = (
            "typedef double Whole;\ntypedef double Flags;\n\n"
            + evaluator
            + calls.substitute(words)
            + inverses
        )
        file.write(preface.substitute(words) + _with_prefix(code, f"{self._name}_own_"))
        name = self._name
        file.write(f"\n{name}_own_UNUSED static const double {name}_data[{name}_size] = {{\n")
        file.write(numbers.getvalue() + "};\n\n#endif\n")

    def _description(self, notes: Notes) -> str:
        lines = [f"{key}: {json.dumps(value)}" for key, value in notes._asdict().items()]
        for name in self._arguments:
            axis = self._table[name].values
            lines.append(
                f"{name}: {axis[0]:.9g} to {axis[-1]:.9g} {QUANTITIES[name].unit}".rstrip()
            )
        lines.append("largest error: " + ", ".join(f"{k} {x:.1e}" for k, x in self.errors.items()))
        # Users' text can then end no comment, open none, and form no trigraph.
        return "\n * ".join(line.replace("*", r"\x2a").replace("?", r"\x3f") for line in lines)

    def _constants(self, size: int) -> Iterator[tuple[str, int]]:
        yield "size", size
        yield "count", self._plan.row_count
        for field, rows in self._plan.rows.items():
            yield field.replace("/", "_by_"), rows.start

    def _axes(self) -> list[Axis]:
        table = self._plan.lookup.record.table
        return [table.first, table.second, table.planes.axis]

    def _arrays(self) -> Iterator[tuple[str, str, list[str]]]:
        """The member that points at each, its type in C, and its numbers."""
        table, outputs, _, gas = self._plan.lookup.record
        yield "values", "double", [*self._rounded_values(), "0", "0", "0"]
        for index, axis in enumerate(self._axes()):
            yield f"axes[{index}].cells", "Cell", _exact(axis.cells)
            yield f"axes[{index}].guide", "Whole", _exact(_guide(axis))
            yield f"axes[{index}].bases", "Basis", _exact(axis.by_power[: None if index < 2 else 1])
        rules = np.zeros((-(-len(table.columns) // QUAD) * QUAD, len(table.columns[0])))
        rules[: len(table.columns)] = table.columns.tolist()
        yield "rules", "Rules", _exact(rules.reshape(-1, QUAD, rules.shape[1]).swapaxes(1, 2))
        sets = {stop - 1: stop - start for start, stop in outputs.shares.tolist()}
        shares = [sets.get(row, 0) for row in outputs.rows.tolist()]
        listed = outputs.rows, outputs.quantities, outputs.parts, shares
        yield "outputs", "Output", _exact(np.column_stack(listed))
        yield "gas.scalings", "Scaling", _exact(gas.scalings.tolist())
        yield "gas.zero_energy", "double", _exact(gas.zero_energy)
        yield "status", "Flags", _exact(table.status)

    def _rounded_values(self) -> list[str]:
        table = self._plan.lookup.record.table
        values = table.values.reshape(-1, len(table.columns))
        is_logarithm = table.columns["blends_logarithms"] | table.columns["blends_values"]
        largest = np.where(is_logarithm, 1.0, np.maximum(abs(values).max(axis=0), 1e-100))
        decimals = self._decimals - np.floor(np.log10(largest)).astype(int)
        columns = (
            [_literal(round(x, places)) for x in column]
            for column, places in zip(values.T.tolist(), decimals.tolist(), strict=True)
        )
        return list(itertools.chain.from_iterable(zip(*columns, strict=True)))

    def _members(self) -> Iterator[tuple[str, float]]:
        table, outputs, outside, gas = self._plan.lookup.record
        *_, mixture = self._arguments
        kink = node_at(self._table[mixture].values, self._table.attrs.get("stoichiometric_mixture"))
        yield from {
            "cubic": table.cubic,
            "outside": outside,
            "kink": kink or 0,
            "columns": len(table.columns),
            "row_step": table.row_length,
            "plane_step": table.plane_length,
            "count": len(outputs.rows),
            "plain": outputs.plain,
            "has_shares": len(outputs.shares) > 0,
            "is_inverse": False,
        }.items()
        for index, axis in enumerate(self._axes()):
            yield f"axes[{index}].nodes", len(axis.cells) + 1 if index < len(self._arguments) else 1
            bins = len(_guide(axis))
            first, last = axis.cells[[0, -1], [0, 1]]
            guided = axis._replace(
                even_in_u=True, guess_from=first, guess_scale=bins / (last - first)
            )
            yield f"axes[{index}].bins", bins
            yield from _numbers_of(f"axes[{index}]", guided._asdict(), but=["uniform"])
        yield from _numbers_of("gas", gas._asdict())


def _guide(axis: Axis) -> NDArray[np.int64]:
    """The cell of each of many equal bins in u, which spares an uneven axis a bisection."""
    lefts, rights, per_widths = axis.cells.T
    bins = min(round((rights[-1] - lefts[0]) * per_widths.max()), _MOST_BINS)
    middles = lefts[0] + (rights[-1] - lefts[0]) * (np.arange(bins) + 0.5) / bins
    return np.searchsorted(lefts, middles) - 1


def _search_text(plan: Plan) -> str:
    assert plan.search
    search = plan.search.record
    members = [
        *_numbers_of("targets[OUTER]", search.outer._asdict()),
        *_numbers_of("targets[INNER]", search.inner._asdict()),
        ("nearly_met", search.nearly_met),
        ("accepted", search.accepted),
    ]
    return "\n".join(f"    search.{member} = {_literal(value)};" for member, value in members)


def _numbers_of(
    owner: str, members: Mapping[str, object], but: Iterable[str] = ()
) -> Iterator[tuple[str, float]]:
    for name, value in members.items():
        if isinstance(value, (int, float, np.bool_)) and name not in but:
            yield f"{owner}.{name}", float(value)


def _literal(value: float) -> str:
    """A number as C writes it.

    The shortest that reads back exactly. C99 has no literal for infinity.
    """
    return repr(min(max(float(value), -1e308), 1e308)).removesuffix(".0")


def _exact(values: ArrayLike) -> list[str]:
    return list(map(_literal, np.ravel(values).tolist()))


def _template_parts() -> list[string.Template]:
    return list(map(string.Template, _TEMPLATE.read_text(encoding="utf-8").split("/* cut */\n")))


def _as_c_name(stem: str) -> str:
    name = re.sub(r"[^A-Za-z0-9]+", "_", stem).strip("_")
    return name if name[:1].isalpha() else f"table_{name}".rstrip("_")


def _with_prefix(code: str, prefix: str) -> str:
    """Rename all that the code defines, outside its comments."""
    defined = (name for groups in _DEFINITIONS.findall(code) for name in groups if name)
    names = {name.split()[0] for listed in defined for name in listed.split(", ")}
    return re.sub(
        r"/\*.*?\*/|(?<![\w.>])[A-Za-z_]\w*",
        lambda word: prefix + word[0] if word[0] in names else word[0],
        code,
        flags=re.DOTALL,
    )
