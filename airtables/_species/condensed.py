"""Tell a solid or a liquid from a gas, since not every format says which a record is."""

import contextlib
import re

from .._constants import ROOM_TEMPERATURE
from .records import Nasa9Species, Species
from .standard import standard_state, translational_entropy

_SURE_TAG = re.compile(
    r"[(\[_](l|liq|liquid|cr\d?|gr|graphite|solid|ice|aq)[)\]]?(,.*)?$", re.IGNORECASE
)
# These also mark excited gases: CH2(S), N2(A), O2(b).
_LIKELY_TAG = re.compile(
    r"\((s|[a-d]|b,c|i{1,3}|iv|v|[lh]qz|an|ru|rd|yw|cal)\)(,.*)?$", re.IGNORECASE
)
# Of s/R below that of translation alone. By Trouton's rule a liquid is ten below its vapour.
_FAR_BELOW = 6.0
_LARGEST_EXCITED = 5  # atoms


def is_named_as_condensed(name: str) -> bool:
    return bool(_SURE_TAG.search(name) or _LIKELY_TAG.search(name))


def as_condensed(species: Species) -> Species | None:
    """The record as a condensed phase. None for what cannot be a pure phase."""
    is_fit = isinstance(species, Nasa9Species) and not species.charge
    return species.model_copy(update={"condensed": True}) if is_fit else None


def with_phase(name: str, species: Species, declared: bool) -> Species | None:
    """The species, marked if it is condensed. `declared` is whether its file calls it a gas."""
    return species if _is_gas(name, species, declared) else as_condensed(species)


def _is_gas(name: str, species: Species, declared: bool) -> bool:
    if not isinstance(species, Nasa9Species) or not species.elements:
        return True
    h = 0.0
    lacking = 0.0
    with contextlib.suppress(ArithmeticError, ValueError):  # nonsense shows when it is solved
        T = min(max(ROOM_TEMPERATURE, species.temperatures[0]), species.temperatures[-1])
        h, s = standard_state(species, T)
        lacking = translational_entropy(species, T) - s
    if lacking > _FAR_BELOW or _SURE_TAG.search(name) or species.condensed:
        return False
    if _LIKELY_TAG.search(name):
        could_be_gas = lacking < 0.1
        is_excited = h > 0 and species.atoms <= _LARGEST_EXCITED
        return could_be_gas and (declared or is_excited)
    return True
