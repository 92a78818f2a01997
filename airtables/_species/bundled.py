"""The data files inside the package."""

import functools
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError

DATA_DIRECTORY = Path(__file__).parent / "data"
RRHO_TEMPERATURES = 50.0, 20000.0  # where that model counts as valid, unless a species says


class Preset(NamedTuple):
    summary: str
    species: list[str]
    mixture: dict[str, float]
    T_max: float  # the reach of a starter configuration
    energies: list[float]  # likewise, in MJ/kg
    holds: Sequence[float] = ()
    thermo: str = "nasa9"
    rates: Sequence[str] = ("rates-park", "rates-more", "rates-transfer")
    eos: str = "ideal"


@functools.cache
def read_bundled(name: str) -> dict[str, Any]:
    """A file's content, shared between callers: do not modify it."""
    return tomllib.loads((DATA_DIRECTORY / f"{name}.toml").read_text(encoding="utf-8"))


def presets() -> dict[str, Preset]:
    return {name: Preset(**entry) for name, entry in read_bundled("presets").items()}


def element_enthalpy(element: str) -> float:
    """H(298.15 K) - H(0) of the reference form, J per mole of atoms: the gap between scales."""
    try:
        return float(read_bundled("elements")[element]["enthalpy_above_0K"])
    except KeyError:
        raise InputError(
            f"NASA's data have no element {element!r}, so the 0 K energy of its species cannot "
            'be placed on their scale; describe them with model = "nasa9"'
        ) from None
