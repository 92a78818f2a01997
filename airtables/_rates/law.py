"""The one rate law, for sound, for flows and for `Gas.rate_coefficients`."""

from typing import NamedTuple

from .._compiled import Pack, PackArray, inline, log, maximum, splat
from .._thermo.evaluate import SpeciesState
from .scheme import Scheme


class Temperature(NamedTuple):
    T: Pack
    ln: Pack
    inverse: Pack


@inline
def temperature(T: Pack) -> Temperature:
    return Temperature(T, log(T), 1.0 / T)


@inline
def ln_third_body(scheme: Scheme, r: int, x: PackArray, heavy: Pack, scale: Pack) -> Pack:
    """ln [M], or 0 without one. `heavy` sums x but for the electron; `scale` makes x mol/m3."""
    if not scheme.has_third_body[r]:
        return splat(0.0)
    extra, weighted = scheme.extra_efficiencies, heavy
    for entry in range(extra.first[r], extra.first[r + 1]):
        weighted += extra.value[entry] * x[extra.column[entry]]
    return log(maximum(weighted * scale, 0.0))


@inline
def ln_coefficient(scheme: Scheme, r: int, at: Temperature, ln_M: Pack) -> Pack:
    """ln of the forward rate coefficient, with the third body's concentration in it."""
    law = scheme.arrhenius
    return law[r, 0] + law[r, 1] * at.ln - law[r, 2] * at.inverse + ln_M


@inline
def ln_equilibrium_constant(scheme: Scheme, r: int, species: SpeciesState) -> Pack:
    """In concentrations."""
    changes, ln_K = scheme.changes, splat(0.0)
    for entry in range(changes.first[r], changes.first[r + 1]):
        ln_K -= changes.value[entry] * species.potential[changes.column[entry]]
    return ln_K
