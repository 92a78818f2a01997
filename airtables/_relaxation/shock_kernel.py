"""The flow behind a shock, where m = rho u, p + m u and h + u^2/2 are constant."""

from .._compiled import LANES, Pack, any_lane, entry_point, inline, load_rows, maximum, splat, sqrt
from .._constants import GAS_CONSTANT
from .._rates.chemistry import Parcel
from .._rates.sources import Model, find_sources
from .._transport.tabulate import Collisions
from .._variables import Floats
from .stream import (
    COLDEST,
    MOST_ITERATIONS,
    T_TOLERANCE,
    Results,
    Sums,
    Work,
    find_slopes,
    last_T,
    store_results,
    sums_at,
    translational_T,
)

MASS, MOMENTUM, ENTHALPY = range(3)  # of `fluxes`: those three constants


@entry_point("the relaxation behind a shock", seconds=4)
def shock_slopes(
    model: Model,
    collisions: Collisions | None,
    two_temperatures: bool,
    fluxes: Floats,
    unknowns: Floats,
    work: Work,
    out: Results,
) -> None:
    """With one temperature, Tv among the unknowns is only the first guess of T."""
    loaded = work.sources.reacting.n
    for first in range(0, len(unknowns), LANES):
        load_rows(unknowns, first, work.columns, loaded)
        Tv = maximum(loaded[model.scheme.species], COLDEST)
        T = Tv if two_temperatures else last_T(work, Tv)
        for _ in range(MOST_ITERATIONS):
            sums = sums_at(model, T, two_temperatures, work.sources)
            u = _subsonic_speed(fluxes, sums)
            T = translational_T(sums, fluxes[ENTHALPY] - 0.5 * u * u)
            if two_temperatures or not any_lane(abs(T - sums.Tv) > T_TOLERANCE * T):
                break
        gas = Parcel(fluxes[MASS] / u, T, sums.Tv, sums.total, sums.electrons)
        gain = find_sources(model, collisions, two_temperatures, gas, work.sources)
        find_slopes(model, two_temperatures, sums, gas, u, splat(0.0), gain, work)
        store_results(work, first, out)


@inline
def _subsonic_speed(fluxes: Floats, sums: Sums) -> Pack:
    """The lesser root of (1 - r/2) u^2 - b u + c = 0. If it has none, u passes Mach 1."""
    ratio = sums.following / sums.cp
    b = fluxes[MOMENTUM] / fluxes[MASS]
    c = GAS_CONSTANT * sums.total * sums.Tv + ratio * (fluxes[ENTHALPY] - sums.enthalpy)
    discriminant = b * b - (4.0 - 2.0 * ratio) * c
    return maximum(2.0 * c / (b + sqrt(maximum(discriminant, 0.0))), 1e-6 * b)
