"""Set up the continuation of a table's fields beyond its edges."""

import math
from collections.abc import Collection, Mapping

import numpy as np
import xarray

from .._errors import InputError, listing
from .._format.layout import axis_names, energy_at_0K
from .._variables import Floats
from .continuation import SCALING, PerfectGas
from .outputs import AXES

_TRANSPORT = 0.75  # the power of T, between those of hard spheres and of Maxwell's molecules
# The powers of rho and of T. What is not listed keeps its value at the edge.
_POWERS = {
    "p": (1, 1),
    "dT_drho_e": (-1, 1),
    "sigma": (0, 1.5),  # Spitzer's
    "diffusivity": (-1, _TRANSPORT),
    "absorption_classical": (-1, _TRANSPORT - 1),
    **dict.fromkeys(["rho", "concentration", "electron_density", "dp_de_rho"], (1, 0)),
    **dict.fromkeys(["T", "e", "h", "g", "dp_drho_e"], (0, 1)),
    **dict.fromkeys(["a_eq", "a_frozen", "a_inf", "a_phase"], (0, 0.5)),
    **dict.fromkeys(["mu", "k_frozen", "k_eq"], (0, _TRANSPORT)),
}
_ENERGIES = "e", "h", "g"
_WITH_ENTROPY = "s", "g"

NO_GAS = PerfectGas(np.empty(0, SCALING), np.empty(0), False, 0, 0, 0, 0, False)


def needed_besides(table: xarray.Dataset, names: Collection[str]) -> list[str]:
    """The fields that it takes to continue those named, with the axes among them."""
    if not any(name in names for name in _WITH_ENTROPY):
        return []
    needed = ["p", "rho", "T", _energy_in(table)]
    _require(table, needed, "the entropy")
    return needed


def plan_continuation(table: xarray.Dataset, quantities: Mapping[str, range]) -> PerfectGas:
    scalings = np.zeros(max(AXES, *(span.stop for span in quantities.values())), SCALING)
    for name, span in quantities.items():
        gains = name in _ENERGIES, name == "s", -1 * (name == "g")
        scalings[span.start : span.stop] = (*_POWERS.get(name, (0, 0)), *gains)
    planes = math.prod(table.sizes[name] for name in axis_names(table)[:-2])
    has_energy = any(name in quantities for name in _ENERGIES)
    zero_energy = _zero_energy(table) if has_energy else np.zeros(planes)
    needed = needed_besides(table, quantities)
    pressure, density, temperature, energy = [quantities[field].start for field in needed] or [
        0
    ] * 4
    return PerfectGas(
        scalings, zero_energy, bool(needed), pressure, density, temperature, energy, "h" in needed
    )


def _energy_in(table: xarray.Dataset) -> str:
    return "h" if "h" in table.variables and "e" not in table.variables else "e"


def _require(table: xarray.Dataset, names: list[str], purpose: str) -> None:
    if lacking := [name for name in names if name not in table.variables]:
        raise InputError(f"extrapolating {purpose} needs {listing(lacking)} in the table")


def _zero_energy(table: xarray.Dataset) -> Floats:
    """The energy at 0 K: the unreacted mixture's, unless the gas lies below that, as if burnt."""
    energy = _on_nodes(table, _energy_in(table))
    zero = energy_at_0K(table.attrs)
    if energy.min() > zero:
        return np.full(len(energy), zero)
    _require(table, ["T"], "the energy of this gas")
    return np.array(list(map(_from_coldest, energy, _on_nodes(table, "T"))))


def _on_nodes(table: xarray.Dataset, name: str) -> Floats:
    sizes = {axis: table.sizes[axis] for axis in axis_names(table)}
    values = table.variables[name].set_dims(sizes).values.astype(np.float64)
    return values.reshape(-1, *values.shape[-2:])


def _from_coldest(energy: Floats, T: Floats) -> float:
    """Follow the line through the node of least energy and its warmest neighbour down to 0 K."""
    rows, nodes = energy.shape
    i, j = coldest = divmod(int(energy.argmin()), nodes)
    around = (i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)
    warmest = max(((k, m) for k, m in around if 0 <= k < rows and 0 <= m < nodes), key=T.item)
    rise = energy[warmest] - energy[coldest]
    warming = T[warmest] - T[coldest]
    if not (rise > 0 and warming > 0):
        raise InputError(
            "cannot extrapolate: at the table's lowest energy, T does not rise with it"
        )
    return float(energy[coldest] - T[coldest] * rise / warming)
