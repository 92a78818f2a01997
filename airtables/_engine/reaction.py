"""The equilibrium constant of a reaction that a user writes down."""

from .._input.arguments import labelled_positive, labelled_values
from .._input.labels import flattened
from .._species.catalogue import Catalogue
from .._species.reactions import parse_equation, require_balance
from .._species.source import DataFile, Source
from .._species.widening import HOTTEST
from .._thermo.equilibrium_constant import ln_pressure_constant
from .._variables import Floats
from .definition import GasDefinition


def log_kp(definition: GasDefinition, reaction: str, T: object, p_ref: object) -> Floats:
    """Species are the gas's own where it has them, else bundled ones of the same model."""
    equation = parse_equation(reaction)
    own = {name: one.species for name, one in definition.mixture.items()} | definition.species
    model: str = next(iter(definition.species.values())).model
    if any(one.temperatures[-1] == HOTTEST for one in own.values()):
        model = "plasma"
    catalogue = Catalogue(model, [Source("the gas", DataFile(species=own))])
    changes = [(catalogue.find(name)[1], equation.change(name)) for name in equation.species]
    require_balance(reaction, changes)
    given, frame = flattened(
        {"T": labelled_values("T", T), "p_ref": labelled_positive("p_ref", p_ref, "Pa")}
    )
    return frame.shaped(ln_pressure_constant(changes, given["T"], given["p_ref"]))
