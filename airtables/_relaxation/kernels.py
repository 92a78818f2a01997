"""The compiled slopes of the flows at finite rates: in a nozzle, and behind a shock."""

from typing import NamedTuple

from .._compiled import LANES, entry_point, load_rows, maximum, splat, where
from .._rates.chemistry import Parcel
from .._rates.sources import Model, find_sources
from .._transport.tabulate import Collisions
from .._variables import Floats
from .stream import Results, Work, find_slopes, settle, store_results

MASS, MOMENTUM, ENTHALPY = range(3)  # of `fluxes`: those three constants


class Duct(NamedTuple):
    x: Floats  # m from the throat, of the contour's points
    radius: Floats  # the root of the area ratio at each
    slope: Floats  # of that, after each but the last
    throat_flux: float
    total_h: float  # on NASA's scale


@entry_point("the flow in a nozzle", seconds=4)
def nozzle_slopes(
    model: Model,
    collisions: Collisions | None,
    two_temperatures: bool,
    duct: Duct,
    unknowns: Floats,
    work: Work,
    out: Results,
) -> None:
    """The flow in a nozzle, where rho u A and h + u^2/2 are constant.

    Its own unknowns are the impulse u + p/(rho u), and the distance from the throat over the
    nozzle's length. Unlike u, the impulse does not answer to the reactions, however fast they are.
    """
    loaded = work.sources.reacting.n
    count = model.scheme.species
    length = duct.x[len(duct.slope)]
    for first in range(0, len(unknowns), LANES):
        load_rows(unknowns, first, work.columns, loaded)
        impulse = loaded[count + 1]
        x = length * loaded[count + 2]
        radius = splat(1.0)
        slope = splat(duct.slope[0])
        for k in range(len(duct.slope)):
            radius = where(x >= duct.x[k], duct.radius[k] + duct.slope[k] * (x - duct.x[k]), radius)
            slope = where(x >= duct.x[k], duct.slope[k], slope)
        radius = maximum(radius, 0.5)  # an integrator may step beyond the exit
        sums, T, u = settle(model, two_temperatures, impulse, duct.total_h, True, work)
        rho = duct.throat_flux / (u * radius * radius)
        gas = Parcel(rho, T, sums.Tv, sums.total, sums.electrons)
        gain = find_sources(model, collisions, two_temperatures, gas, work.sources)
        widening = 2.0 * slope / radius
        find_slopes(model, two_temperatures, sums, gas, u, widening, gain, work)
        work.slopes[count + 1] = (impulse - u) * widening
        work.slopes[count + 2] = splat(1.0 / length)
        store_results(work, first, out)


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
    """The flow behind a shock, where m = rho u, p + m u and h + u^2/2 are constant."""
    impulse = splat(fluxes[MOMENTUM] / fluxes[MASS])
    for first in range(0, len(unknowns), LANES):
        load_rows(unknowns, first, work.columns, work.sources.reacting.n)
        sums, T, u = settle(model, two_temperatures, impulse, fluxes[ENTHALPY], False, work)
        gas = Parcel(fluxes[MASS] / u, T, sums.Tv, sums.total, sums.electrons)
        gain = find_sources(model, collisions, two_temperatures, gas, work.sources)
        find_slopes(model, two_temperatures, sums, gas, u, splat(0.0), gain, work)
        store_results(work, first, out)
