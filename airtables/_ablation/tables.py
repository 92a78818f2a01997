"""`ablation_table`: a B' table over p, Bg and T."""

import itertools
import logging
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import xarray
from numpy.typing import ArrayLike

from .._caveat import Caveat, one_of_each_kind, unused
from .._compiled import LANES
from .._constants import PATO_TOLERANCE
from .._errors import InputError
from .._format.layout import attributes
from .._format.staging import staging_area
from .._gas.caveats import flag_caveats
from .._gas.gas import Gas
from .._input.arguments import checked_axis, checked_number, checked_path, checked_values
from .._variables import OUTSIDE_DATA, STORED_FLAGS, Fields, Floats
from .._version import __version__
from .files import AXES, format_of, write_csv, write_netcdf, write_pato
from .pato import coarse_axes, measure, notes_on, pato_table
from .points import wall_of
from .wall import Wall, missing_gases, other_phases

_STATES_AT_ONCE = 200_000
_MOST_STATES = 100_000_000
_SAMPLE = {"p": 2, "Bg": 2, "T": 24}  # the nodes at which missing gases are sought
_log = logging.getLogger("airtables")
_DESCRIBED = {
    "Bg": {"long_name": "pyrolysis gas flux over the mass transfer coefficient", "units": "1"},
    "Bc": {"long_name": "char flux over the mass transfer coefficient", "units": "1"},
    "h": {"long_name": "enthalpy of the gas at the wall", "units": "J kg-1"},
}


def ablation_table(
    gas: Gas,
    *,
    p: ArrayLike,
    T: ArrayLike,
    Bg: ArrayLike = 0.0,
    surface: str = "C(gr)",
    output: str | os.PathLike[str] | None = None,
    format: str | None = None,  # noqa: A002 (the command line's word)
    tolerance: float | None = PATO_TOLERANCE,
) -> xarray.Dataset:
    """Solve `ablation` on a grid, and perhaps write it to a file.

    Parameters
    ----------
    gas, surface
        As in `ablation`.
    p, T, Bg : array_like
        Each a list of values, with p in Pa and T in K. A file has them in its own order.
    output : path, optional
        A file to write the table to.
    format : {"netcdf", "csv", "pato"}, optional
        By default the first two, for a name that ends in .nc or .csv. The last two hold
        enthalpies of formation, whatever the gas's `energy_zero`.
    tolerance : float or None
        For PATO, which interpolates linearly in ln p: its file gets more pressures, until their
        error in Bc is within this share of Bc + Bg + 0.1. With None it has the given ones alone.

    Returns
    -------
    xarray.Dataset
        `Bc`, `h` and `status` over p, Bg and T. Above the sublimation point `Bc` and `h` are NaN;
        CSV has no rows there. The attribute "warnings" has a line for each reason to doubt it, and
        each is logged. After writing for PATO, the attribute "pato_error" states that file's error.
    """
    axes = {"p": p, "Bg": Bg, "T": T}
    table, caveats = table_and_caveats(gas, axes, surface, output, format, tolerance)
    for caveat in caveats:
        _log.warning("%s", caveat)
    return table


def table_and_caveats(
    gas: Gas,
    given: Mapping[str, ArrayLike],
    surface: str,
    output: str | os.PathLike[str] | None,
    kind: str | None,
    tolerance: float | str | None,
) -> tuple[xarray.Dataset, list[Caveat]]:
    as_given = {name: np.atleast_1d(checked_values(name, given[name])) for name in AXES}
    axes = {name: checked_axis(name, np.sort(values)) for name, values in as_given.items()}
    wall = wall_of(gas, surface, axes["Bg"])
    shape = tuple(map(len, axes.values()))
    if kind and output is None:
        raise InputError("format: name the file too, as `output`")
    path = None if output is None else checked_path("output", output)
    kind = None if path is None else format_of(path, kind)
    limit = None if tolerance is None else checked_number("tolerance", tolerance, "")
    if (states := int(np.prod(shape, dtype=float))) > _MOST_STATES:
        raise InputError(f"the table would have {states:,} states, over {_MOST_STATES:,}")
    solved, others = _solve(wall, axes)
    fields = {name: (AXES, values, _describe(name)) for name, values in solved.items()}
    coordinates = {name: (name, axis, _describe(name)) for name, axis in axes.items()}
    table = xarray.Dataset(fields, coordinates, _attributes(wall))
    if (is_empty := np.isnan(solved["Bc"][..., 0]).any(axis=1)).any():
        reason = wall.describe_limit(axes["p"][is_empty][0])
        raise InputError(f"T: no surface is left even at {axes['T'][0]:.6g} K: {reason}")
    caveats = [*other_phases(wall, others), *_of_sample(wall, table)]
    flagged = table["status"].values & (OUTSIDE_DATA if others else STORED_FLAGS)
    caveats += flag_caveats({"": flagged})
    if kind != "pato" and limit != PATO_TOLERANCE:
        caveats.append(unused("tolerance", "only PATO's table gets more pressures"))
    table.attrs["warnings"] = "\n".join(caveats)
    if path is not None:
        with staging_area(path.parent) as folder:
            if kind == "pato":
                caveats += _write_for_pato(table, wall, limit, folder / path.name)
            elif kind == "csv":
                write_csv(table, wall, folder / path.name)
            else:
                write_netcdf(table, folder / path.name)
        table.attrs["warnings"] = "\n".join(caveats)
    unsorted = {name: values for name, values in as_given.items() if (values != axes[name]).any()}
    return table.sel(unsorted), caveats


def _write_for_pato(
    table: xarray.Dataset, wall: Wall, tolerance: float | None, path: Path
) -> tuple[Caveat, ...]:
    """Record the file's error in `table`, and return the reasons to doubt the file."""
    p, Bg, T = (table[name].values for name in AXES)
    for_pato = pato_table(wall, p, Bg, T, tolerance)
    errors = measure(wall, for_pato, T)
    caveats = one_of_each_kind(coarse_axes(errors, tolerance or PATO_TOLERANCE))
    described = table.attrs | {"energy_zero": "298K"}
    notes = [f"{key}: {text}" for key, text in described.items() if key != "Conventions"]
    write_pato(for_pato, [*notes, *caveats, *notes_on(for_pato, errors)], path)
    table.attrs["pato_error"] = str(errors)
    return caveats


def _solve(wall: Wall, axes: Mapping[str, Floats]) -> tuple[Fields, list[str]]:
    """Bc, h and status, a block at a time; and the other phases that would form."""
    p, Bg = (axis.ravel() for axis in np.meshgrid(axes["p"], axes["Bg"], indexing="ij"))
    T = axes["T"]
    Bc, h = np.empty((2, len(p), len(T)))
    status = np.empty(Bc.shape, np.uint8)
    height = max(LANES, _STATES_AT_ONCE // len(T))
    width = min(len(T), _STATES_AT_ONCE // LANES)
    others: dict[str, None] = {}
    for top, left in itertools.product(range(0, len(p), height), range(0, len(T), width)):
        rows = slice(top, top + height)
        columns = slice(left, left + width)
        saturated = wall.saturate(p[rows], T[columns], Bg[rows], on_grid=True)
        Bc[rows, columns] = saturated.Bc
        h[rows, columns] = saturated.h
        status[rows, columns] = saturated.status * ~np.isnan(saturated.Bc)
        others |= dict.fromkeys(saturated.other_phases)
    shape = tuple(map(len, axes.values()))
    solved: Fields = {"Bc": Bc, "h": h, "status": status}
    return {name: values.reshape(shape) for name, values in solved.items()}, list(others)


def _of_sample(wall: Wall, table: xarray.Dataset) -> Iterator[Caveat]:
    """The warnings of a sample: a spread of nodes, and the hottest of each row."""
    spreads = [
        np.unique(np.linspace(0, table.sizes[name] - 1, count).round().astype(int))
        for name, count in _SAMPLE.items()
    ]
    Bc = table["Bc"].values
    nodes = np.array(
        [
            (i, j, k)
            for i, j in itertools.product(*spreads[:2])
            for k in {*spreads[2].tolist(), np.count_nonzero(~np.isnan(Bc[i, j])) - 1}
        ]
    ).T
    p, Bg, T = (table[name].values[at] for name, at in zip(_SAMPLE, nodes, strict=True))
    return missing_gases(wall, p, T, Bg, Bc[tuple(nodes)])


def _describe(name: str) -> dict[str, object]:
    return {**(_DESCRIBED.get(name) or attributes(name))}


def _attributes(wall: Wall) -> dict[str, str]:
    gas = wall.definition
    streams = (gas.streams.base, gas.streams.added) if gas.streams else (gas.mixture, {})
    edge, pyrolysis = (
        ", ".join(f"{name}:{ingredient.fraction:.9g}" for name, ingredient in side.items())
        for side in streams
    )
    return {
        "Conventions": "CF-1.11",
        "title": f"Ablation of {wall.surface} in chemical equilibrium",
        "source": f"airtables {__version__}",
        "surface": wall.surface,
        "edge_gas": edge,
        "pyrolysis_gas": pyrolysis,
        "gas_species": " ".join(wall.gases),
        "energy_zero": gas.energy_zero,
    }
