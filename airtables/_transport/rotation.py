"""The absorption of sound by the lag of molecules' rotation."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from .._constants import GAS_CONSTANT, ROOM_TEMPERATURE
from .._species.records import Species
from .._thermo.samples import Samples
from .._thermo.standard_states import molar_properties
from .._variables import Floats
from .tabulate import PARKER

_UNHEARD = 1e-9  # mole fraction


def _from_ultrasound(element: str, T: Floats | float) -> Floats:
    """The collision numbers of O2 and N2 (Sutherland and Bass, JASA 115, 2004)."""
    limit, coldness = (54.1, 17.3) if element == "O" else (63.3, 16.7)
    return np.asarray(limit * np.exp(-coldness / np.cbrt(T)))


def rotors_of(
    species: Mapping[str, Species], parker: Floats, listed: Mapping[str, float], samples: Samples
) -> Iterator[tuple[Floats, Floats]]:
    """For each set of molecules that relax alike: cv/R in a mole of gas, and the collision number.

    `parker` is `Collisions.rotation`, and `listed` numbers at room temperature that stand over it.
    A molecule with neither takes nitrogen's.
    """
    T, like_nitrogen = samples.T, np.zeros(len(samples.T))
    for (name, one), (_, limit, depth), column in zip(
        species.items(), parker, samples.position, strict=True
    ):
        x = samples.X[:, column]
        if not one.rotational_freedom or x.max(initial=0) < _UNHEARD:
            continue
        capacity = np.full_like(T, one.rotational_freedom / 2)
        if one.elements.keys() <= {"H", "D"}:  # their rotation is not fully excited
            internal = molar_properties([one], T).cp[:, 0] / GAS_CONSTANT - 2.5
            capacity = internal.clip(0, capacity)
        if (
            name not in listed
            and (not limit or one.elements == {"N": 2})
            and one.elements != {"O": 2}
        ):
            like_nitrogen += x * capacity
            continue
        Z = _collision_number(one, limit, depth, np.append(T, ROOM_TEMPERATURE))
        yield x * capacity, Z[:-1] * (listed[name] / Z[-1] if name in listed else 1.0)
    yield like_nitrogen, _from_ultrasound("N", T)


def _collision_number(molecule: Species, limit: float, depth: float, T: Floats) -> Floats:
    if molecule.elements == {"O": 2}:
        return _from_ultrasound("O", T)
    if limit and molecule.elements != {"N": 2}:
        return np.asarray(limit / np.polyval(PARKER, np.sqrt(depth / T)))
    return _from_ultrasound("N", T)


def rotational_absorption(
    rotors: list[tuple[Floats, Floats]], gamma: Floats, collision_time: Floats, frequency: Floats
) -> Floats:
    """Nepers per wavelength, by state and frequency. `gamma` is that with vibration frozen."""
    following = np.maximum(1 / (gamma - 1), 1.5 + sum(capacity for capacity, _ in rotors))
    left = np.ones((len(gamma), len(frequency)), complex)
    for capacity, Z in rotors:
        lag = 2j * math.pi * (Z * collision_time)[:, None] * frequency
        left -= (capacity / following)[:, None] * (lag / (1 + lag))
    squared = 1 + (gamma - 1)[:, None] / left
    return np.asarray(2 * math.pi * abs(squared.imag) / (abs(squared) + squared.real))
