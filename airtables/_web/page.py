"""What a view sends to the page: tables, charts, warnings and Python. All text in it is plain."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

import airtables as at

from .script import Script

Json = dict[str, Any]

LEAST_FRACTION = 1e-12
_LEAST_DRAWN, _MOST_CURVES = 1e-6, 24
# What the forms call each argument that a warning may name.
_CONTROLS = {
    "ions": "“add ions”",
    "condensed": "“add solids and liquids”",
    "frozen": "“unreacted”",
    "species": "Products",
    "altitude": "the standard atmosphere",
    "freeze": "the freezing",
    "T_wall": "the wall temperature",
    "p_ambient": "the ambient pressure",
    "area_ratio": "the area ratio",
}
ROUND_OFF = 1e-8  # of cp T


@dataclasses.dataclass
class Page:
    script: Script = dataclasses.field(default_factory=Script)
    blocks: list[Json] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)
    options: Json = dataclasses.field(default_factory=dict)  # for the form's own lists

    def table(self, title: str, head: Sequence[str], rows: Iterable[Json], note: str = "") -> None:
        self.blocks.append(
            {"kind": "table", "title": title, "head": list(head), "rows": list(rows), "note": note}
        )

    def chart(self, title: str, x: Json, y: Json, curves: Iterable[Json], **more: Any) -> None:
        self.blocks.append(
            {"kind": "chart", "title": title, "x": x, "y": y, "curves": list(curves)} | more
        )

    def states(
        self, title: str, states: Mapping[str, at.State], fields: Iterable[str], note: str = ""
    ) -> None:
        rows = (
            row(label(name), [value_of(one, name) for one in states.values()]) for name in fields
        )
        self.table(title, list(states), rows, note)

    def result(self, title: str, result: at.Result) -> None:
        """The figures and the warnings of a flow."""
        rows = (
            row(label(name), [value]) | {"name": name} for name, value in result.figures.items()
        )
        self.table(title, [""], rows)
        self.warnings += result.warnings

    def composition(self, states: Mapping[str, at.State], with_mass: bool = False) -> None:
        kinds = {"X": "mole", "Y": "mass"} if with_mass else {"X": ""}
        columns = {
            f"{name} {word}".strip(): dict(zip(one.species, one[kind], strict=True))
            for name, one in states.items()
            for kind, word in kinds.items()
        }
        names = dict.fromkeys(name for column in columns.values() for name in column)
        shares = {name: [one.get(name, 0.0) for one in columns.values()] for name in names}
        rows = (
            row(species_label(name), [x * (x >= LEAST_FRACTION) for x in shares[name]])
            for name in sorted(names, key=lambda name: -max(shares[name]))
            if max(shares[name]) >= LEAST_FRACTION
        )
        self.table("Fractions" if with_mass else "Mole fractions", list(columns), rows)

    def as_json(self) -> Json:
        warnings = list(dict.fromkeys(self.warnings))
        return {
            "blocks": self.blocks,
            "warnings": [in_the_form_s_words(one) for one in warnings],
            "kinds": [one.kind for one in warnings if isinstance(one, at.Caveat)],
            "python": str(self.script),
            "options": self.options,
        }


def in_the_form_s_words(warning: str) -> str:
    return warning.spelled(_as_control) if isinstance(warning, at.Caveat) else warning


def _as_control(argument: str, value: str | int | None) -> str:
    if argument == "preset":
        return f"the preset {value}"
    if argument == "eos":
        return f"the {value} equation of state"
    return _CONTROLS.get(argument, f"{argument} “{value}”" if value else argument)


def value_of(state: at.State, name: str) -> float:
    """What is left of two equal energies is round-off, and is shown as zero."""
    value = float(state[name])
    is_noise = name in ("e", "h", "g") and abs(value) < ROUND_OFF * state.cp_frozen * state.T
    return 0.0 if is_noise else value


def label(name: str) -> Json:
    return dataclasses.asdict(at.describe(name))


def own_label(symbol: str, subscript: str, unit: str, meaning: str) -> Json:
    return dataclasses.asdict(at.Description(symbol, subscript, unit, meaning))


def species_label(name: str) -> Json:
    shown = at.describe(f"X:{name}")
    return {"text": shown.subscript, "colour": shown.colour}


def typeset_process(text: str) -> str:
    """A reaction, or words such as "O2 vibration"."""
    signs = {"<=>": "⇌", "=>": "→", "=": "⇌", "+": "+"}
    return " ".join(signs.get(word) or species_label(word)["text"] for word in text.split())


def row(name: Json, values: Any) -> Json:
    return {"label": name, "values": numbers(values)}


def axis(name: Json, logarithmic: bool = False, **more: Any) -> Json:
    return {"label": name, "log": bool(logarithmic)} | more


def curve(name: str, x: Any, y: Any, status: Any = 0, **style: Any) -> Json:
    flags = np.broadcast_to(status, np.shape(x)).tolist()
    return {"name": name, "x": numbers(x), "y": numbers(y), "status": flags} | style


def species_curves(
    x: Any, values: Any, X: Any, names: Sequence[str], status: Any = 0
) -> list[Json]:
    """A curve for each species whose mole fraction X is somewhere plentiful."""
    peaks = X.max(axis=0)
    labels = {j: species_label(names[j]) for j in np.argsort(-peaks)[:_MOST_CURVES]}
    return [
        curve(shown["text"], x, values[:, j], status, colour=shown["colour"])
        for j, shown in labels.items()
        if peaks[j] > _LEAST_DRAWN
    ]


def spans_decades(values: Any, ratio: float = 300) -> bool:
    values = np.asarray(values)
    return bool(values.min() >= 0 and values.max() > ratio * values.min())


def numbers(values: Any) -> Any:
    """JSON has no NaN."""
    values = np.asarray(values, float)
    return np.where(np.isfinite(values), values, np.array(None)).tolist()
