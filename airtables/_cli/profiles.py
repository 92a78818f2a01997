"""Print a profile along a flow at finite rates."""

from typing import TYPE_CHECKING, Any

from .options import ChosenGas, Output
from .report import Report
from .rows import print_rows

if TYPE_CHECKING:
    from .._relaxation.nozzle import KineticNozzle
    from .._relaxation.profile import Relaxation

POINTS_TO_A_ROW = 10
_PROFILE = {"x": "m", "t": "s", "T": "K", "Tv": "K", "rho": "kg/m3", "p": "Pa", "u": "m/s"}
_CHIEF_SPECIES = 5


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
    chief = sorted(by_species, key=lambda name: -by_species[name].max())[:_CHIEF_SPECIES]
    shown = {f"{name} [{unit}]": columns[name] for name, unit in units.items()}
    shown |= {f"{chosen.fraction} {name}": by_species[name] for name in chief}
    rows = sorted({*range(0, len(result.x), step), len(result.x) - 1})
    table = [list(shown), *([f"{values[row]:.5g}" for values in shown.values()] for row in rows)]
    # At the top, a nozzle has the figures of its exit under the same names.
    report._replace(extra={"profile": extra} if is_nozzle else extra, tables=[table]).show(
        chosen, output
    )
