"""Tables of high-temperature air, and other ideal gases, in chemical equilibrium.

The names in `__all__` are the public interface; everything else is private. They load on
first use, so importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._errors import AirtablesError, ConvergenceError, InputError, StorageError
from ._version import __version__

if TYPE_CHECKING:
    from ._build.run import build
    from ._build.verify import verify
    from ._gas.gas import Gas
    from ._gas.state import Spectrum, State
    from ._lookup.table import Table, open_table

__all__ = [
    "AirtablesError",
    "ConvergenceError",
    "Gas",
    "InputError",
    "Spectrum",
    "State",
    "StorageError",
    "Table",
    "__version__",
    "build",
    "open_table",
    "verify",
]

_HOMES = {
    "Gas": "_gas.gas",
    "Spectrum": "_gas.state",
    "State": "_gas.state",
    "Table": "_lookup.table",
    "build": "_build.run",
    "open_table": "_lookup.table",
    "verify": "_build.verify",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'airtables' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
