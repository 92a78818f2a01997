"""Find the record that a name means when no record has that name: "Al(s)", "RP1", "isobutane"."""

from collections.abc import Mapping

from .._constants import ROOM_TEMPERATURE
from .bundled import read_bundled
from .names import spelled_formula, squeezed, stem_and_tag
from .records import Species

_GAS = "gas"
_LIQUID = "liquid"
_SOLID = "solid"
_ROUNDING = 2.0  # K: many fits start at 300 K and mean room temperature
_PHASES = (
    dict.fromkeys(("g", "gas", "v", "vap"), _GAS)
    | dict.fromkeys(("l", "liq", "liquid"), _LIQUID)
    | dict.fromkeys(("s", "c", "cr", "solid"), _SOLID)
)


def candidates(wanted: str, species: Mapping[str, Species]) -> list[str]:
    """The names that fit. Of several phases, only those that hold at room temperature count."""
    if isinstance(several := read_bundled("everyday-names").get(squeezed(wanted)), list):
        return [name for name in several if name in species]
    stem, tag = stem_and_tag(wanted)
    phase = _PHASES.get(tag.casefold())
    meant = spelled_formula(wanted)
    if not stem or (tag and not phase) or "," in wanted:
        return []
    fitting = {
        name: record
        for name, record in species.items()
        if squeezed(stem) in map(squeezed, (stem_and_tag(name)[0], _description(name)))
        if phase in (None, _phase_of(name, record)) and (not meant or record.composition == meant)
    }
    exact = {name: record for name, record in fitting.items() if stem_and_tag(name)[0] == stem}
    fitting = exact or fitting
    if not phase and (gases := [name for name in fitting if not stem_and_tag(name)[1]]):
        # A bare formula that isomers share has always been refused, with their full names.
        return [] if "," in gases[0] and not _is_described(stem, gases) else gases
    return [name for name, record in fitting.items() if _holds_in_a_room(record)] or list(fitting)


def _description(name: str) -> str:
    """As "UDMH" in "C2H8N2(L),UDMH". A number, such as a concentration, names nothing."""
    words = name.rpartition(",")[2] if "," in name and not name.endswith(")") else ""
    return words if sum(map(str.isalpha, words)) > 3 else ""


def _is_described(stem: str, names: list[str]) -> bool:
    return any(squeezed(_description(name)) == squeezed(stem) for name in names)


def _phase_of(name: str, species: Species) -> str:
    if not species.condensed:
        return _GAS
    return _LIQUID if _PHASES.get(stem_and_tag(name)[1].casefold()) == _LIQUID else _SOLID


def _holds_in_a_room(species: Species) -> bool:
    coldest, *_, hottest = species.temperatures
    return coldest - _ROUNDING <= ROOM_TEMPERATURE <= hottest
