"""The one rate law, for sound, for flows and for `Gas.rate_coefficients`."""

import math
from typing import NamedTuple

from .._compiled import Pack, PackArray, any_lane, exp, inline, kernel, log, maximum, minimum, splat
from .._thermo.evaluate import SpeciesState
from .._variables import Floats
from .scheme import BY_PRESSURE, PLAIN, SRI, TROE, Levels, Scheme

_PER_LN_10 = 1 / math.log(10)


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
    extra = scheme.extra_efficiencies
    weighted = scheme.usual_efficiency[r] * heavy
    for entry in range(extra.first[r], extra.first[r + 1]):
        weighted += extra.value[entry] * x[extra.column[entry]]
    return log(maximum(weighted * scale, 0.0))


@inline
def ln_coefficient(scheme: Scheme, r: int, at: Temperature, ln_p: Pack, ln_M: Pack) -> Pack:
    """ln of the size of the forward rate coefficient, with the third body's concentration in it."""
    if scheme.form[r] == PLAIN:
        return _ln_arrhenius(scheme.arrhenius, r, at) + ln_M
    if scheme.form[r] == BY_PRESSURE:
        return _ln_by_pressure(scheme.levels, r, at, ln_p) + ln_M
    return _ln_falloff(scheme, r, at, ln_M)


@inline
def _ln_arrhenius(laws: Floats, row: int, at: Temperature) -> Pack:
    return laws[row, 0] + laws[row, 1] * at.ln - laws[row, 2] * at.inverse


@kernel
def _ln_falloff(scheme: Scheme, r: int, at: Temperature, ln_M: Pack) -> Pack:
    """k = k_high F Pr/(1 + Pr), with the reduced pressure Pr = k_low [M]/k_high."""
    ln_high = _ln_arrhenius(scheme.arrhenius, r, at)
    ln_Pr = _ln_arrhenius(scheme.low, r, at) + ln_M - ln_high
    ln_k = ln_high + minimum(ln_Pr, 0.0) - log(1.0 + exp(-abs(ln_Pr)))
    log_Pr = ln_Pr * _PER_LN_10
    given = scheme.broadening
    if scheme.form[r] == TROE:  # Gilbert, Luther and Troe, Ber. Bunsenges. Phys. Chem. 87, 1983
        centre = (1.0 - given[r, 0]) * exp(-at.T * given[r, 1])
        centre += given[r, 0] * exp(-at.T * given[r, 2]) + exp(-given[r, 3] * at.inverse)
        ln_centre = log(maximum(centre, 1e-300))
        shifted = log_Pr - 0.4 - 0.67 * _PER_LN_10 * ln_centre
        ratio = shifted / (0.75 - 1.27 * _PER_LN_10 * ln_centre - 0.14 * shifted)
        ln_k += ln_centre / (1.0 + ratio * ratio)
    elif scheme.form[r] == SRI:  # Stewart, Larson and Golden, Combust. Flame 75, 1989
        centre = given[r, 0] * exp(-given[r, 1] * at.inverse) + exp(-at.T * given[r, 2])
        ln_k += log(maximum(centre, 1e-300)) / (1.0 + log_Pr * log_Pr)
        ln_k += given[r, 3] + given[r, 4] * at.ln
    return ln_k


@kernel
def _ln_by_pressure(levels: Levels, r: int, at: Temperature, ln_p: Pack) -> Pack:
    """ln k is linear in ln p between the levels."""
    ln_k = splat(0.0)
    for level in range(levels.first[r], levels.first[r + 1]):
        below = levels.ln_p[level, 0]
        own = levels.ln_p[level, 1]
        above = levels.ln_p[level, 2]
        away = maximum((ln_p - own) * (1.0 / (above - own)), (own - ln_p) * (1.0 / (own - below)))
        if any_lane(away < 1.0):
            ln_k += maximum(1.0 - away, 0.0) * _ln_sum(levels, level, at)
    return ln_k


@inline
def _ln_sum(levels: Levels, level: int, at: Temperature) -> Pack:
    """ln of a sum of Arrhenius terms.

    A sum that is not positive counts as none.
    """
    first = levels.first_term[level]
    end = levels.first_term[level + 1]
    ln_largest = splat(-math.inf)
    for term in range(first, end):
        ln_largest = maximum(_ln_arrhenius(levels.terms, term, at), ln_largest)
    total = splat(0.0)
    for term in range(first, end):
        total += levels.terms[term, 3] * exp(_ln_arrhenius(levels.terms, term, at) - ln_largest)
    return ln_largest + log(maximum(total, 0.0))


@inline
def ln_equilibrium_constant(scheme: Scheme, r: int, species: SpeciesState) -> Pack:
    """ln of a reaction's equilibrium constant, in concentrations."""
    changes = scheme.changes
    ln_K = splat(0.0)
    for entry in range(changes.first[r], changes.first[r + 1]):
        ln_K -= changes.value[entry] * species.potential[changes.column[entry]]
    return ln_K
