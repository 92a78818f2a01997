"""The equilibrium constant and the enthalpy of a reaction that a user writes down."""

from .._errors import InputError
from .._input.arguments import labelled_positive, labelled_values
from .._input.labels import flattened
from .._species.catalogue import Catalogue
from .._species.equations import parse_equation, require_balance
from .._species.records import Species
from .._species.source import DataFile, Source
from .._species.widening import HOTTEST
from .._thermo.equilibrium_constant import ln_pressure_constant
from .._thermo.standard_states import molar_properties
from .._variables import Floats
from .definition import GasDefinition


def log_kp(definition: GasDefinition, reaction: str, T: object, p_ref: object) -> Floats:
    changes = _changes(definition, reaction)
    given, frame = flattened(
        {"T": labelled_values("T", T), "p_ref": labelled_positive("p_ref", p_ref, "Pa")}
    )
    if bare := [one for one, _ in changes if getattr(one, "enthalpy_only", False)]:
        raise InputError(f"Kp needs entropies, which the data of {len(bare)} of the species lack")
    return frame.shaped(ln_pressure_constant(changes, given["T"], given["p_ref"]))


def reaction_enthalpy(definition: GasDefinition, reaction: str, T: object) -> Floats:
    species, moles = zip(*_changes(definition, reaction), strict=True)
    given, frame = flattened({"T": labelled_values("T", T)})
    return frame.shaped(molar_properties(species, given["T"]).h @ moles)


def _changes(definition: GasDefinition, reaction: str) -> list[tuple[Species, float]]:
    """Species are the gas's own where it has them, else bundled ones of the same model."""
    equation = parse_equation(reaction)
    own = definition.everything
    model: str = next(iter(definition.species.values())).model
    if any(one.temperatures[-1] == HOTTEST for one in own.values()):
        model = "plasma"
    catalogue = Catalogue(model, [Source("the gas", DataFile(species=own))])
    changes = [(catalogue.find(name)[1], equation.change(name)) for name in equation.species]
    require_balance(reaction, changes)
    return changes
