"""Which results of a stored gas rest on a model that has since been corrected."""

from collections.abc import Iterable

from .._variables import VARIABLES, Floats
from .definition import GasDefinition

# Raise this with each correction to a model or to bundled data, and say below what it changed.
REVISION = 1

_CROSS_TERMS = 2e-3  # m3/mol; times the concentration, more than they change any state by


def fields_with_stale_data(gas: GasDefinition, fields: Iterable[str]) -> list[str]:
    """Those that a gas defined today would give differently."""
    if gas.revision >= REVISION:
        return []
    stages = {"transport"}
    if gas.mechanism.collision_limit:  # the GALCIT rates go without it, and are as published
        stages |= {"spectrum", "vibration"}
    if gas.eos == "real" and len(gas.virial) > 1:  # in argon they change under 1e-5
        stages |= {"equilibrium", "vibration", "spectrum"}
    if gas.everything.keys() & {"FeCL3", "Urea", "Bitumen"}:
        stages |= {"equilibrium"}
    return [name for name in fields if VARIABLES[name].stages & stages and name != "status"]


def solves_differently(gas: GasDefinition, name: str) -> bool:
    """Whether the equations for a field have changed, so that even the stored data give another."""
    if gas.revision >= REVISION:
        return False
    stages = VARIABLES[name].stages
    return (
        name in ("k_eq", "Pr_eq")
        or (gas.eos == "real" and ("transport" in stages or name == "status"))
        or ("spectrum" in stages and bool(gas.mechanism.cold_air or gas.eos == "real"))
    )


def change_in_state(gas: GasDefinition, concentration: Floats) -> Floats:
    """A bound on the relative change in the other fields, at concentrations in mol/m3."""
    return concentration * (_CROSS_TERMS * (gas.revision < REVISION and gas.eos == "real"))
