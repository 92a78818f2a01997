"""What density adds to viscosity and conductivity.

These are the residual terms of air (Lemmon and Jacobsen, Int. J. Thermophys. 25, 2004), without the
peak at the critical point. Any other gas is scaled to air by corresponding states, and by
the two factors that its data may give.
"""

import functools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._compiled import Pack, PackArray, exp, inline, kernel, log, maximum, minimum, splat, sqrt
from .._species.bundled import presets
from .._species.datafile import bundled_source
from .._species.potentials import Virial
from .._species.records import Species
from .._variables import Floats

_T_REDUCING = 132.6312  # K
_C_REDUCING = 10447.7  # mol/m3
_COLDEST_TAU, _DENSEST_DELTA = 2.3, 3.2  # air's triple point; the terms are not followed beyond
_NO_NEUTRALS = 1e-100
_FIRST_ORDER = 0.65  # the excess over the dilute conductivity is about this times delta tau^0.9

# A species' weights, each in units of air's mean: 1, b, sqrt(b eps), sqrt(m), and its factors.
_NEUTRAL, _VOLUME, _ROOT_ATTRACTION, _ROOT_MASS, _VISCOUS, _THERMAL = range(6)


class Excess(NamedTuple):
    mu: Pack  # Pa s
    k: Pack  # W/(m K)


def weights_of(species: Mapping[str, Species], virials: Mapping[str, Virial]) -> Floats:
    """Each species' weights in the scaling to dense air.

    Species by weight. One without a potential, such as an ion, adds nothing.
    """
    return _weights(species, virials) / _air()


def rough_share(weights: Floats, X: Floats, T: Floats, concentration: Floats) -> Floats:
    """About what density adds to the conductivity, as a part of the dilute gas's."""
    neutral, volume, root_attraction, *_ = np.maximum(X @ weights, _NO_NEUTRALS).T
    tau = _T_REDUCING * root_attraction**2 / (volume * neutral * T)
    return _FIRST_ORDER * concentration * volume / _C_REDUCING * tau**0.9


def _weights(species: Mapping[str, Species], virials: Mapping[str, Virial]) -> Floats:
    weights = np.zeros((len(species), _THERMAL + 1))
    for row, (name, record) in zip(weights, species.items(), strict=True):
        if virial := virials.get(name):
            b = virial.volume
            row[:] = (
                1.0,
                b,
                (b * virial.well_depth) ** 0.5,
                record.molar_mass**0.5,
                *virial.dense_transport,
            )
    return weights


@functools.cache
def _air() -> Floats:
    mixture = presets()["air"].mixture
    species = bundled_source("nasa9").species
    parts = {name: species[name] for name in mixture}
    return list(mixture.values()) @ _weights(parts, bundled_source("virial").content.virial)


@kernel
def dense_excess(weights: Floats, x: PackArray, T: Pack, concentration: Pack) -> Excess:
    neutral = volume = root_attraction = root_mass = viscous = thermal = splat(0.0)
    for j in range(len(weights)):
        if weights[j, _NEUTRAL]:
            share = maximum(x[j], _NO_NEUTRALS)
            neutral += share
            volume += share * weights[j, _VOLUME]
            root_attraction += share * weights[j, _ROOT_ATTRACTION]
            root_mass += share * weights[j, _ROOT_MASS]
            viscous += share * weights[j, _VISCOUS]
            thermal += share * weights[j, _THERMAL]
    # The one fluid that stands for the neutrals, beside air.
    depth = root_attraction * root_attraction / (volume * neutral)
    root_mass = root_mass / neutral
    tau = minimum(_T_REDUCING * depth / T, _COLDEST_TAU)
    air = _in_air(log(tau), minimum(concentration * volume * (1 / _C_REDUCING), _DENSEST_DELTA))
    # Viscosity goes as sqrt(m eps)/r^2, and conductivity as sqrt(eps/m)/r^2.
    scale = sqrt(depth) * exp(-2 / 3 * log(volume / neutral)) / neutral
    return Excess(air.mu * viscous * scale * root_mass, air.k * thermal * scale / root_mass)


@inline
def _in_air(ln_tau: Pack, delta: Pack) -> Excess:
    square = delta * delta
    cube = square * delta
    fourth = square * square
    t = exp(0.05 * ln_tau)  # the powers of tau are all whole powers of this
    t2 = t * t
    t6 = t2 * t2 * t2
    t12 = t6 * t6
    t24 = t12 * t12
    mu = 10.72 * t2 * t2 + 1.122 * t * cube + 0.002019 * t24 * t24 * fourth * fourth
    mu -= (8.876 * t12 + 0.02916 * t24 * t24 * t24 * fourth * cube) * exp(-delta)
    damped = (3.793 * t24 * t24 * t6 - 6.142 * t6 - 0.3778 * t24 * t2 * fourth) * fourth
    damped -= 16.62 * t6 * t2 * t2
    k = 8.743 * t2 * delta + 14.76 * square + damped * cube * exp(-square)
    return Excess(1e-6 * mu * delta, 1e-3 * maximum(k, 0.0))
