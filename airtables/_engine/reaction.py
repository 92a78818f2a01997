"""The equilibrium constant and the enthalpy of a reaction that a user writes down."""

import logging
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat, in_cases
from .._errors import InputError, listing
from .._input.arguments import labelled_positive, labelled_values
from .._input.labels import flattened
from .._species.catalogue import Catalogue
from .._species.equations import parse_equation, require_balance
from .._species.records import Species
from .._species.source import DataFile, Source
from .._species.widening import HOTTEST
from .._thermo.standard_states import is_outside_data, ln_pressure_constant, molar_properties
from .._variables import OUTSIDE_DATA, Floats
from .definition import GasDefinition

_Changes: TypeAlias = dict[str, tuple[Species, float]]  # by name: the record, and its moles
_log = logging.getLogger("airtables")


def log_kp(definition: GasDefinition, reaction: str, T: object, p_ref: object) -> Floats:
    changes = _changes(definition, reaction)
    given, frame = flattened(
        {"T": labelled_values("T", T), "p_ref": labelled_positive("p_ref", p_ref, "Pa")}
    )
    if bare := [
        record for record, _ in changes.values() if getattr(record, "enthalpy_only", False)
    ]:
        raise InputError(f"Kp needs entropies, which the data of {len(bare)} of the species lack")
    _mention_extrapolation(changes, given["T"])
    return frame.shaped(ln_pressure_constant([*changes.values()], given["T"], given["p_ref"]))


def reaction_enthalpy(definition: GasDefinition, reaction: str, T: object) -> Floats:
    changes = _changes(definition, reaction)
    species, moles = zip(*changes.values(), strict=True)
    given, frame = flattened({"T": labelled_values("T", T)})
    _mention_extrapolation(changes, given["T"])
    return frame.shaped(molar_properties(species, given["T"]).h @ moles)


def reaction_status(definition: GasDefinition, reaction: str, T: object) -> Floats:
    given, frame = flattened({"T": labelled_values("T", T)})
    outside = _outside_data(_changes(definition, reaction), given["T"])
    is_outside = np.any([*outside.values()], axis=0)
    return frame.shaped((OUTSIDE_DATA * is_outside).astype(np.uint8))


def _outside_data(changes: _Changes, T: Floats) -> dict[str, NDArray[np.bool_]]:
    return {name: is_outside_data(species, T) for name, (species, _) in changes.items()}


def _mention_extrapolation(changes: _Changes, T: Floats) -> None:
    outside = _outside_data(changes, T)
    if names := [name for name, is_outside in outside.items() if is_outside.any()]:
        cases = in_cases(np.any([*outside.values()], axis=0))
        words = f"the data of {listing(names)} are extrapolated{cases}; keep T within their range"
        _log.warning("%s", Caveat("outside_data", words))


def _changes(definition: GasDefinition, reaction: str) -> _Changes:
    """The species of a reaction, each with the moles made.

    Species are the gas's own where it has them, else bundled ones of the same model.
    """
    equation = parse_equation(reaction)
    own = definition.everything
    model: str = next(iter(definition.species.values())).model
    if any(record.temperatures[-1] == HOTTEST for record in own.values()):
        model = "plasma"
    catalogue = Catalogue(model, [Source("the gas", DataFile(species=own))])
    changes = {name: (catalogue.find(name)[1], equation.change(name)) for name in equation.species}
    require_balance(reaction, [*changes.values()])
    return changes
