"""The residual Helmholtz energy of charges: Debye and Hueckel's -kappa^3/(12 pi).

The law runs away in a strongly coupled plasma. Past a Debye length of 1 nm, where results are
flagged, the lowering of ionisation energies levels off at twice its value there, 2.9 eV a charge.
"""

import math
from typing import NamedTuple

from .._compiled import Pack, inline, maximum, minimum, sqrt
from .._constants import AVOGADRO, BOLTZMANN, ELEMENTARY_CHARGE, VACUUM_PERMITTIVITY

_KAPPA_LIMIT = 1e9  # 1/m
# Times z^2/T and mol/m3, this gives the screening (kappa/_KAPPA_LIMIT)^2.
SCREENING = ELEMENTARY_CHARGE**2 * AVOGADRO / (VACUUM_PERMITTIVITY * BOLTZMANN * _KAPPA_LIMIT**2)
# Times kappa/_KAPPA_LIMIT over T, this is the energy of two charges a Debye length apart, over kT.
COUPLING = ELEMENTARY_CHARGE**2 * _KAPPA_LIMIT / (4 * math.pi * VACUUM_PERMITTIVITY * BOLTZMANN)
_SCALE = _KAPPA_LIMIT**3 / (4 * math.pi * AVOGADRO)  # mol/m3


class Screened(NamedTuple):
    """Debye and Hueckel's term of A/(V R T) in mol/m3, with its derivatives."""

    slope: Pack  # in the screening
    curvature: Pack
    pressure: Pack  # p/RT


@inline
def debye_energy(screening: Pack) -> Screened:
    kappa = sqrt(screening)
    within = minimum(kappa, 1.0)
    beyond = maximum(kappa, 1.0)
    return Screened(
        slope=-0.5 * _SCALE * (within + 1.0 - 1.0 / beyond),
        curvature=-0.25 * _SCALE / (kappa * beyond * beyond),
        pressure=-_SCALE * (within * within * within * (1 / 6) + 0.5 * (beyond - 1.0)),
    )
