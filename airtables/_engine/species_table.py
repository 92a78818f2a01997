"""The table of a gas's species, each by itself."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._species.records import RrhoSpecies, Species
from .._thermo.standard_states import MODES, by_mode, is_outside_data, molar_properties
from .._variables import OUTSIDE_DATA, Floats

if TYPE_CHECKING:
    import xarray

_ENERGY = {"units": "J mol-1"}
_HEAT = {"units": "J mol-1 K-1"}


def species_tables(species: Mapping[str, Species], p: Floats, T: Floats) -> "xarray.Dataset":
    """Each species' own properties, as a dataset over T.

    `p` is one pressure, or a list that becomes the first dimension.
    """
    import xarray

    if not p.ndim:
        return _at_one_pressure(species, T, float(p))
    tables = [_at_one_pressure(species, T, pressure) for pressure in p.tolist()]
    joined = xarray.concat(tables, "p", data_vars="all")
    del joined.attrs["p"]
    return joined.assign_coords(p=("p", p, {"units": "Pa"}))


def _at_one_pressure(species: Mapping[str, Species], T: Floats, p: float) -> "xarray.Dataset":
    import xarray

    dims = ("T", "species")
    records = list(species.values())
    cp, h, s = molar_properties(records, T, p)
    outside = np.column_stack([is_outside_data(record, T) for record in records])
    variables: dict[str, Any] = {
        "cp": (dims, cp, _HEAT),
        "h": (dims, h, _ENERGY),
        "s": (dims, s, _HEAT),
        "g": (dims, h - T[:, None] * s, _ENERGY),
        "status": (dims, (OUTSIDE_DATA * outside).astype(np.uint8)),
    }
    coordinates: dict[str, Any] = {"T": ("T", T, {"units": "K"}), "species": list(species)}
    if any(isinstance(record, RrhoSpecies) for record in records):
        unknown = np.full((4, len(T), len(MODES)), np.nan)
        parts = [
            by_mode(record, T, p) if isinstance(record, RrhoSpecies) else unknown
            for record in records
        ]
        ln_Q, e, s, cv = np.moveaxis(np.array(parts), 0, 2)
        coordinates["mode"] = list(MODES)
        variables |= {
            "Q": (dims, np.exp(ln_Q.sum(axis=2))),
            "Q_by_mode": ((*dims, "mode"), np.exp(ln_Q)),
            "e_by_mode": ((*dims, "mode"), e, _ENERGY),
            "s_by_mode": ((*dims, "mode"), s, _HEAT),
            "cv_by_mode": ((*dims, "mode"), cv, _HEAT),
        }
    return xarray.Dataset(variables, coordinates, {"p": p})
