"""The flow behind a shock, where m = rho u, p + m u and h + u^2/2 are constant."""

from .._compiled import LANES, entry_point, load_rows, splat
from .._rates.chemistry import Parcel
from .._rates.sources import Model, find_sources
from .._transport.tabulate import Collisions
from .._variables import Floats
from .stream import Results, Work, find_slopes, settle, store_results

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
    impulse = splat(fluxes[MOMENTUM] / fluxes[MASS])
    for first in range(0, len(unknowns), LANES):
        load_rows(unknowns, first, work.columns, work.sources.reacting.n)
        sums, T, u = settle(model, two_temperatures, impulse, fluxes[ENTHALPY], False, work)
        gas = Parcel(fluxes[MASS] / u, T, sums.Tv, sums.total, sums.electrons)
        gain = find_sources(model, collisions, two_temperatures, gas, work.sources)
        find_slopes(model, two_temperatures, sums, gas, u, splat(0.0), gain, work)
        store_results(work, first, out)
