"""The absorption of sound by the lag of molecules' rotation."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from .._compiled import entry_point
from .._constants import GAS_CONSTANT, ROOM_TEMPERATURE
from .._species.records import Species
from .._thermo.samples import Samples
from .._thermo.standard_states import molar_properties
from .._variables import Floats
from .tabulate import PARKER

_UNHEARD = 1e-9  # mole fraction
_FROZEN_PHASE = 1e150  # omega tau, whose square is still a number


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
    T = samples.T
    like_nitrogen = np.zeros(len(samples.T))
    for (name, record), (_, limit, depth), column in zip(
        species.items(), parker, samples.position, strict=True
    ):
        x = samples.X[:, column]
        if not record.rotational_freedom or x.max(initial=0) < _UNHEARD:
            continue
        capacity = np.full_like(T, record.rotational_freedom / 2)
        if record.elements.keys() <= {"H", "D"}:  # their rotation is not fully excited
            internal = molar_properties([record], T).cp[:, 0] / GAS_CONSTANT - 2.5
            capacity = internal.clip(0, capacity)
        if (
            name not in listed
            and (not limit or record.elements == {"N": 2})
            and record.elements != {"O": 2}
        ):
            like_nitrogen += x * capacity
            continue
        Z = _collision_number(record, limit, depth, np.append(T, ROOM_TEMPERATURE))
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
    capacities = np.column_stack([capacity for capacity, _ in rotors])
    times = np.column_stack([Z for _, Z in rotors]) * collision_time[:, None]
    following = np.maximum(1 / (gamma - 1), 1.5 + capacities.sum(axis=1))
    out = np.empty((len(gamma), len(frequency)))
    scratch = np.empty((2, len(frequency)))
    _relax(capacities / following[:, None], times, gamma - 1, 2 * math.pi * frequency, scratch, out)
    return out


@entry_point("the absorption by rotation", seconds=1)
def _relax(
    shares: Floats, times: Floats, excess: Floats, omega: Floats, cv: Floats, out: Floats
) -> None:
    """a^2 goes as 1 + excess/cv, where cv = 1 - sum of share i omega tau/(1 + i omega tau).

    `shares` and `times` are by state and rotor. `cv` is scratch: its real part, and its lag.
    """
    for state in range(len(out)):
        for f in range(len(omega)):
            cv[0, f] = 1.0
            cv[1, f] = 0.0
        for rotor in range(shares.shape[1]):
            share = shares[state, rotor]
            time = times[state, rotor]
            for f in range(len(omega)):
                phase = min(omega[f] * time, _FROZEN_PHASE)
                lag = share * phase / (1.0 + phase * phase)
                cv[0, f] -= lag * phase
                cv[1, f] += lag
        for f in range(len(omega)):
            scale = excess[state] / (cv[0, f] * cv[0, f] + cv[1, f] * cv[1, f])
            real = 1.0 + scale * cv[0, f]
            imaginary = scale * cv[1, f]
            modulus = math.sqrt(real * real + imaginary * imaginary)
            out[state, f] = 2.0 * math.pi * imaginary / (modulus + real)
