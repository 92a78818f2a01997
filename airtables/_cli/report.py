"""Print a result as text, as rows or as JSON."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .options import ChosenGas, Output
from .output import in_options, print_columns
from .rows import print_rows

if TYPE_CHECKING:
    from .._caveat import Caveat
    from .._gas.result import Figures, Result
    from .._gas.state import State
    from .._relaxation.nozzle import KineticNozzle
    from .._relaxation.profile import Relaxation

FLOW_FIELDS = ("p", "T", "rho", "e", "h", "s", "Z", "gamma_s", "a_eq")

_CHIEF_FIELDS = ("p", "T", "rho", "h", "s", "gamma_s", "a_eq")
_CHIEF_SPECIES = 6
_TRANSPORT_FIELDS = ("mu", "k_eq", "sigma")
_LEAST_SHOWN = 1e-12  # fraction
_ROUND_OFF = 1e-8  # of a value's natural size; NASA's fits close no better
_FROZEN_TWINS = {
    "cp_eq": "cp_frozen",
    "cv_eq": "cv_frozen",
    "gamma_eq": "gamma_frozen",
    "a_eq": "a_frozen",
    "k_eq": "k_frozen",
    "Pr_eq": "Pr_frozen",
}
POINTS_TO_A_ROW = 10
_PROFILE = {"x": "m", "t": "s", "T": "K", "Tv": "K", "rho": "kg/m3", "p": "Pa", "u": "m/s"}
_PROFILED_SPECIES = 5


class Report(NamedTuple):
    """A result's states, figures and warnings, ready to print as text, CSV or JSON.

    A state whose name is empty is the only one, and its values stand at the top of the JSON.
    """

    title: str
    states: Mapping[str, "State"]
    figures: "Figures"
    warnings: Sequence["Caveat"]
    fields: Sequence[str] = FLOW_FIELDS
    frozen: bool = False
    ratio: tuple[str, str] | None = None  # the names of the two states to divide
    extra: Mapping[str, Any] = {}  # for JSON alone
    tables: Sequence[Sequence[Sequence[str]]] = ()  # further tables of text
    by_frequency: Mapping[str, Any] = {}  # for rows alone, which then run over frequency too

    @classmethod
    def of(cls, title: str, result: "Result", **layout: Any) -> "Report":
        """The report of a flow's result.

        `layout` holds the fields that have defaults.
        """
        return cls(title, result.states, result.figures, result.warnings, **layout)

    def warn(self) -> None:
        sys.stderr.write("".join(f"{in_options(line)}\n" for line in self.warnings))

    def show(self, chosen: ChosenGas, output: Output) -> None:
        if output.as_json or output.is_rows:
            if output.is_rows:
                print_rows(self._columns(chosen.fraction, output), output.as_csv)
            else:
                swept = {name: values.tolist() for name, values in output.swept.items()}
                print(json.dumps(swept | self._as_json(), indent=2))
            self.warn()
            return
        gas = chosen.gas
        name = gas.name if gas.name != "custom" else _describe_mixture(gas.mixture)
        print(f"{name}, {self.title}; energy zero {gas.energy_zero}\n")
        if self.figures:
            print_columns(list(self._figure_rows()), right=[1])
            print()
        header = ["", *(name or "value" for name in self.states), *["ratio"] * bool(self.ratio)]
        rows = [
            [*header, "unit", ""],
            *self._field_rows(),
            [],
            *self._species_rows(chosen.fraction),
        ]
        width = len(rows[0])
        print_columns([row + [""] * (width - len(row)) for row in rows], range(1, len(header)))
        for table in self.tables:
            print()
            print_columns(table)
        for line in self.warnings:
            print(f"\n{in_options(line)}")

    def _figure_rows(self) -> Iterator[list[str]]:
        from .._notation import FLOW_RESULTS

        for name, value in self.figures.items():
            _, _, unit, meaning = FLOW_RESULTS[name]
            yield [name, f"{value:.6g}", unit, meaning]

    def _columns(self, fraction: str, output: Output) -> dict[str, Any]:
        """The columns of a report that has several rows.

        CSV has every state and species. Text has the main state, and its chief species.
        """
        import numpy as np

        from .._variables import VARIABLES

        columns = output.swept | self.figures
        main = self.ratio[0] if self.ratio else next(iter(self.states))
        for label in self.states if output.as_csv else [main]:
            state = self.states[label]
            prefix = f"{label}." * (len(self.states) > 1)
            shown = self.fields if output.as_csv else (*_CHIEF_FIELDS, *_TRANSPORT_FIELDS)
            names = [name for name in shown if name in self.fields and hasattr(state, name)]
            names = [name for name in [*names, "status"] if not VARIABLES[name].dimension]
            peaks = np.reshape(state[fraction], (-1, len(state.species))).max(axis=0)
            chief = [j for j in np.argsort(-peaks)[:_CHIEF_SPECIES] if peaks[j] >= _LEAST_SHOWN]
            order = [] if self.by_frequency else range(len(peaks)) if output.as_csv else chief
            columns |= {prefix + name: state[name] for name in names}
            columns |= {
                f"{prefix}{fraction}:{state.species[j]}": state[fraction][..., j] for j in order
            }
        if self.by_frequency:
            return {name: np.asarray(values)[..., None] for name, values in columns.items()} | dict(
                self.by_frequency
            )
        return columns

    def _as_json(self) -> dict[str, Any]:
        document = {name: _json_numbers(value) for name, value in self.figures.items()}
        document |= self.extra
        if ratios := self._ratios():
            document["ratios"] = ratios
        for name, state in self.states.items():
            document |= {name: state_as_json(state)} if name else state_as_json(state)
        document["warning_kinds"] = [caveat.kind for caveat in self.warnings]
        return document

    def _ratios(self) -> dict[str, Any]:
        if not self.ratio:
            return {}
        over, under = (self.states[name] for name in self.ratio)
        return {name: _json_numbers(over[name] / under[name]) for name in ("p", "T", "rho")}

    def _field_rows(self) -> Iterator[list[str]]:
        from .._variables import VARIABLES

        ratios = self._ratios()
        names = (_FROZEN_TWINS.get(name, name) if self.frozen else name for name in self.fields)
        for variable in (VARIABLES[name] for name in dict.fromkeys(names)):
            if variable.dimension or variable.name == "status":
                continue
            values = [_shown_value(state, variable.name) for state in self.states.values()]
            if variable.sign == "or zero" and not any(values):
                continue
            cells = ["" if value is None else f"{value:.6g}" for value in values]
            if self.ratio:
                cells.append(f"{ratios[variable.name]:.6g}" if ratios.get(variable.name) else "")
            meaning = variable.meaning.replace("a_eq", "a_frozen" if self.frozen else "a_eq")
            yield [variable.name, *cells, variable.unit, meaning]

    def _species_rows(self, fraction: str) -> Iterator[list[str]]:
        columns = [
            dict(zip(state.species, state[fraction], strict=True)) for state in self.states.values()
        ]
        rows = {
            name: [shares.get(name, 0.0) for shares in columns] for each in columns for name in each
        }
        for name in sorted(rows, key=lambda name: -max(rows[name])):
            if max(rows[name]) >= _LEAST_SHOWN:
                cells = (f"{x:.6g}" if x >= _LEAST_SHOWN else "0" for x in rows[name])
                yield [f"{fraction} {name}", *cells]


def conditions(frozen: bool) -> str:
    return "frozen" if frozen else "in equilibrium"


def state_as_json(state: "State") -> dict[str, Any]:
    from .._variables import VARIABLES

    values = {name: state[name].tolist() for name in state.fields}
    by_species = [name for name in values if VARIABLES[name].dimension == "species"]
    return values | {
        name: dict(zip(state.species, state[name].T.tolist(), strict=True)) for name in by_species
    }


def _json_numbers(values: Any) -> Any:
    """Numbers for JSON, which has no infinity and no NaN."""
    import numpy as np

    return np.where(np.isfinite(values), values, np.array(None)).tolist()


def _describe_mixture(mixture: Mapping[str, float]) -> str:
    return " ".join(f"{name}:{share:.4g}" for name, share in mixture.items())


def _shown_value(state: "State", name: str) -> float | None:
    """A variable's value, with round-off shown as zero.

    Some are differences, and what is left of two equal terms is no result.
    """
    if not hasattr(state, name):
        return None
    energy = getattr(state, "cp_frozen", 0.0) * state.T
    sizes = {"e": energy, "h": energy, "g": energy, "dT_drho_e": state.T / state.rho}
    return 0.0 if abs(state[name]) < _ROUND_OFF * sizes.get(name, 0.0) else float(state[name])


def show_profile(
    report: Report,
    result: "Relaxation | KineticNozzle",
    step: int,
    chosen: ChosenGas,
    output: Output,
) -> None:
    is_nozzle = hasattr(result, "area_ratio")
    units = {"x": "m", "area_ratio": "1"} | _PROFILE if is_nozzle else _PROFILE
    columns = {name: getattr(result, name) for name in units}
    shares = result.X
    if chosen.fraction == "Y":
        shares = shares * chosen.gas.molar_masses / (shares @ chosen.gas.molar_masses)[:, None]
    by_species = dict(zip(result.species, shares.T, strict=True))
    if output.as_csv:
        print_rows(
            columns | {f"{chosen.fraction}:{k}": values for k, values in by_species.items()}, True
        )
        report.warn()
        return
    extra: dict[str, Any] = {name: values.tolist() for name, values in columns.items()}
    extra[chosen.fraction] = {name: values.tolist() for name, values in by_species.items()}
    chief = sorted(by_species, key=lambda name: -by_species[name].max())[:_PROFILED_SPECIES]
    shown = {f"{name} [{unit}]": columns[name] for name, unit in units.items()}
    shown |= {f"{chosen.fraction} {name}": by_species[name] for name in chief}
    rows = sorted({*range(0, len(result.x), step), len(result.x) - 1})
    table = [list(shown), *([f"{values[row]:.5g}" for values in shown.values()] for row in rows)]
    # At the top, a nozzle has the figures of its exit under the same names.
    report._replace(extra={"profile": extra} if is_nozzle else extra, tables=[table]).show(
        chosen, output
    )
