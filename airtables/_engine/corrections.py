"""Which results of a stored gas rest on a model that has since been corrected."""

from collections.abc import Iterable

from .._species.jumps import latent_heats
from .._variables import VARIABLES, Floats
from .definition import GasDefinition

# Raise this in a release that corrects a model or bundled data, and say below what it changed.
REVISION = 2

_CROSS_TERMS = 2e-3  # m3/mol; times the concentration, more than they change any state by
# The first release interpolated collision integrals linearly: up to 1e-3 apart, in k_frozen.
_OF_FIRST_TRANSPORT = 2e-3


def fields_with_stale_data(gas: GasDefinition, fields: Iterable[str]) -> list[str]:
    """The fields that a gas defined today would give differently."""
    stages = set[str]()
    if gas.revision < 1:
        stages |= {"transport"}
        if gas.mechanism.collision_limit:  # the GALCIT rates go without it, and are as published
            stages |= {"spectrum", "vibration"}
        if gas.eos == "real" and len(gas.virial) > 1:  # in argon they change under 1e-5
            stages |= {"equilibrium", "vibration", "spectrum"}
        if gas.everything.keys() & {"FeCL3", "Urea", "Bitumen"}:
            stages |= {"equilibrium"}
    if gas.revision < 2 and gas.mechanism.collision_limit:  # pools, and Park's corrected data
        stages |= {"spectrum"}
    return [name for name in fields if VARIABLES[name].stages & stages and name != "status"]


def solves_differently(gas: GasDefinition, name: str) -> bool:
    """Whether the equations for a field have changed, so that even the stored data give another."""
    stages = VARIABLES[name].stages
    if gas.revision < 1 and (
        name in ("k_eq", "Pr_eq")
        or (gas.eos == "real" and ("transport" in stages or name == "status"))
        or ("spectrum" in stages and bool(gas.mechanism.cold_air or gas.eos == "real"))
    ):
        return True
    return gas.revision < 2 and (
        name in ("diffusivity", "absorption_total")
        or ("spectrum" in stages and bool(gas.mechanism.cold_air))
        or any(latent_heats(record) for record in gas.species.values())
    )


def slight_change(gas: GasDefinition, name: str, concentration: Floats) -> Floats:
    """A bound on the relative change in any other field, at concentrations in mol/m3."""
    is_first = gas.revision < 1
    of_transport = _OF_FIRST_TRANSPORT * (is_first and "transport" in VARIABLES[name].stages)
    return of_transport + concentration * (_CROSS_TERMS * (is_first and gas.eos == "real"))
