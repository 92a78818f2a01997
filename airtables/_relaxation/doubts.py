"""Say where a relaxation zone rests on estimates, or on a model out of its range."""

from collections.abc import Iterator

import numpy as np
from scipy.integrate import trapezoid

from .._caveat import Caveat, Setting
from .._errors import listing
from .._transport.guesses import PLENTIFUL
from .integration import Path
from .reactor import Reactor
from .zones import Zone

_NOTABLE = 0.01
_BEYOND_FLAMES = 6000.0  # K


def doubts_of(zone: Zone) -> Iterator[Caveat]:
    if zone.front.real_gas_error > _NOTABLE:
        yield Caveat(
            "ideal_gas",
            "the relaxation zone treats the gas as ideal, which moves its equilibrium end by "
            f"{zone.front.real_gas_error:.1%}; take that end from the equilibrium shock",
        )
    if zone.distance > 1e-3 + zone.front.goal.lasting_gap:
        yield Caveat(
            "not_in_equilibrium",
            f"the gas is still not in equilibrium {zone.path.x[-1]:.0e} m behind the shock; "
            "treat its chemistry as frozen",
        )
    is_bundled = not zone.front.reactor.ideal.definition.mechanism.is_users
    if is_bundled and 1.05 * zone.path.points.T[0] < zone.front.goal.T:
        yield Caveat(
            "ignition",
            "the mixture burns behind the shock. The bundled rates are not a complete ignition "
            "mechanism, so the length is only a rough estimate unless you give one as ",
            Setting("data"),
        )
    yield from _of_data_ranges(zone)
    yield from of_estimated_rates(zone.front.reactor, zone.path)
    yield from _of_fragile_species(zone)
    if zone.two_temperatures:
        yield from of_estimated_times(zone.front.reactor, zone.path)


def _of_data_ranges(zone: Zone) -> Iterator[Caveat]:
    T = zone.path.points.T
    limits = zone.front.reactor.model.thermo.species["T_max"]
    is_beyond = ((T[:, None] > limits) & (zone.path.X > _NOTABLE)).any(axis=0)
    if is_beyond.any():
        names = np.array(list(zone.front.reactor.species))[is_beyond].tolist()
        yield Caveat(
            "outside_data",
            f"the gas reaches {T.max():.0f} K behind the shock, but the data of {listing(names)} "
            f"end at {limits[is_beyond].min():.0f} K; they and the rates are extrapolated, so "
            "trust only the cooler part of the profile",
        )


def of_estimated_rates(reactor: Reactor, path: Path) -> Iterator[Caveat]:
    """Warn if estimated rates do a notable part of the work.

    A reaction counts by the amount that it converts, of all that is converted.
    """
    reactions = reactor.reactions
    gas = path.points
    if any(reaction.estimated for reaction in reactions):
        extents = trapezoid(abs(gas.rates) / (gas.rho * gas.u)[:, None], path.x, axis=0)
        least = max(_NOTABLE * extents.sum(), 1e-4 * path.amounts[0].sum())
        shares = zip(reactions, extents, strict=True)
        if used := [
            reaction.equation
            for reaction, extent in shares
            if reaction.estimated and extent > least
        ]:
            yield Caveat(
                "estimated_rates",
                f"the relaxation rests on estimated rates, those of {listing(used)}; a data file "
                "can give better ones",
            )


def _of_fragile_species(zone: Zone) -> Iterator[Caveat]:
    """Warn of a peak of a species whose rates were measured in much cooler gas.

    Polyatomic molecules and negative ions have rates from the atmosphere, flames or discharges.

    Extrapolated to hot gas, those can form such a species faster than they break it up.
    """
    X = zone.path.X
    species = zone.front.reactor.species
    is_hot = zone.path.points.T > _BEYOND_FLAMES
    excess = X[is_hot].max(axis=0, initial=0) - np.maximum(X[0], X[-1])
    peaks = {
        name: peak
        for (name, record), peak in zip(species.items(), excess, strict=True)
        if peak > _NOTABLE and (record.atoms > 2 or (record.atoms and record.charge < 0))
    }
    if peaks:
        yield Caveat(
            "doubtful_peak",
            f"rates measured in much cooler gas give a doubtful peak of {listing(peaks)} behind "
            f"the shock, {max(peaks.values()):.1%} by moles. It can change the relaxation length "
            "by tens of percent; compare with a gas whose ",
            Setting("species"),
            " leave it out",
        )


def of_estimated_times(reactor: Reactor, path: Path) -> Iterator[Caveat]:
    gas = reactor.ideal.definition
    species = reactor.species
    lags = abs(path.points.Tv / path.points.T - 1) > _NOTABLE
    most = path.X[lags].max(axis=0, initial=0)
    hottest = path.points.T[lags].max(initial=0)
    plentiful = {
        name: species[name] for name, x in zip(species, most, strict=True) if x > PLENTIFUL
    }
    names = [
        pool.name
        for pool, limits in gas.estimated_times(plentiful)
        if pool.name in species and max(limits.values()) > hottest
    ]
    if names:
        yield Caveat(
            "estimated_relaxation",
            f"the vibrational relaxation time of {listing(names)} is an estimate; a TOML data "
            "file can give it under `pair_relaxation`",
        )
