"""Tables of high-temperature air, and other gases, in chemical equilibrium.

The names in `__all__`, and those of `airtables.plots`, are the public interface; everything
else is private. They load on first use, so importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._errors import AirtablesError, ConvergenceError, InputError, StorageError
from ._version import __version__

if TYPE_CHECKING:
    from ._ablation.points import Ablation, ablation
    from ._ablation.tables import ablation_table
    from ._build.run import build
    from ._build.verify import verify
    from ._caveat import Caveat
    from ._export.export import export
    from ._export.result import Export
    from ._gas.gas import Gas
    from ._gas.humidity import humid_air
    from ._gas.presets import presets
    from ._gas.result import Result
    from ._gas.spectrum import Spectrum
    from ._gas.state import State
    from ._input.quantities import to_si
    from ._lookup.table import Table, open_table
    from ._notation import Description, describe
    from ._processes.burning import burn
    from ._processes.compression import Compression, compress
    from ._processes.cone import Cone, cone
    from ._processes.nozzle import Nozzle, nozzle
    from ._processes.oblique import ObliqueShock, oblique_shock
    from ._processes.riemann import Riemann, riemann
    from ._processes.rocket import Rocket, rocket
    from ._processes.shock import ReflectedShock, Shock, detonation, normal_shock, reflected_shock
    from ._relaxation.nozzle import KineticNozzle, kinetic_nozzle
    from ._relaxation.profile import Relaxation, relaxation
    from ._stagnation.point import StagnationPoint, stagnation_point

__all__ = [
    "Ablation",
    "AirtablesError",
    "Caveat",
    "Compression",
    "Cone",
    "ConvergenceError",
    "Description",
    "Export",
    "Gas",
    "InputError",
    "KineticNozzle",
    "Nozzle",
    "ObliqueShock",
    "ReflectedShock",
    "Relaxation",
    "Result",
    "Riemann",
    "Rocket",
    "Shock",
    "Spectrum",
    "StagnationPoint",
    "State",
    "StorageError",
    "Table",
    "__version__",
    "ablation",
    "ablation_table",
    "build",
    "burn",
    "compress",
    "cone",
    "describe",
    "detonation",
    "export",
    "humid_air",
    "kinetic_nozzle",
    "normal_shock",
    "nozzle",
    "oblique_shock",
    "open_table",
    "presets",
    "reflected_shock",
    "relaxation",
    "riemann",
    "rocket",
    "stagnation_point",
    "to_si",
    "verify",
]

_HOMES = {
    "_ablation.points": ["Ablation", "ablation"],
    "_ablation.tables": ["ablation_table"],
    "_build.run": ["build"],
    "_build.verify": ["verify"],
    "_caveat": ["Caveat"],
    "_export.export": ["export"],
    "_export.result": ["Export"],
    "_gas.gas": ["Gas"],
    "_gas.humidity": ["humid_air"],
    "_gas.presets": ["presets"],
    "_input.quantities": ["to_si"],
    "_notation": ["Description", "describe"],
    "_gas.result": ["Result"],
    "_gas.spectrum": ["Spectrum"],
    "_gas.state": ["State"],
    "_lookup.table": ["Table", "open_table"],
    "_processes.burning": ["burn"],
    "_processes.compression": ["Compression", "compress"],
    "_processes.shock": [
        "ReflectedShock",
        "Shock",
        "detonation",
        "normal_shock",
        "reflected_shock",
    ],
    "_processes.cone": ["Cone", "cone"],
    "_relaxation.nozzle": ["KineticNozzle", "kinetic_nozzle"],
    "_processes.nozzle": ["Nozzle", "nozzle"],
    "_processes.oblique": ["ObliqueShock", "oblique_shock"],
    "_processes.riemann": ["Riemann", "riemann"],
    "_processes.rocket": ["Rocket", "rocket"],
    "_relaxation.profile": ["Relaxation", "relaxation"],
    "_stagnation.point": ["StagnationPoint", "stagnation_point"],
}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return importlib.import_module(".plots", __name__)
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f".{home}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module 'airtables' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
