"""Whether a nozzle's model of vibration holds, judged by letting each molecule relax by itself."""

from collections.abc import Iterator

import numpy as np

from .._caveat import Caveat, Setting
from .._rates.vibration import relaxation_rates
from .._thermo.samples import Samples
from .._variables import Floats
from .integration import Path
from .reactor import Reactor

_NOTABLE = 0.02  # of the exit's T


def of_own_vibration(reactor: Reactor, path: Path, two_temperatures: bool) -> Iterator[Caveat]:
    model = reactor.model
    gas = path.points
    vibrating = model.times.species[: model.times.molecules]
    molecules = [list(reactor.species.items())[j] for j in vibrating]
    if not molecules:
        return
    modes = [np.array(species.vibration) for _, species in molecules]
    own = _relaxed_alone(reactor, path, np.column_stack([_energy(theta, gas.T) for theta in modes]))
    Tv = gas.Tv[-1:] if two_temperatures else gas.T[-1:]
    modelled = np.concatenate([_energy(theta, Tv) for theta in modes])
    X = path.X[-1]
    excess = X[vibrating] * (own - modelled)
    cooling = excess.sum() / (X @ model.rigid * gas.T[-1])
    if abs(cooling) < _NOTABLE:
        return
    chief = int(np.argmax(excess * np.sign(cooling)))
    scale = np.geomspace(gas.T.min(), gas.T.max(), 400)
    finding = (
        f"relaxing by itself, {molecules[chief][0]} would leave with Tv = "
        f"{np.interp(own[chief], _energy(modes[chief], scale), scale):.0f} K, not {Tv[0]:.0f} K, "
        f"which can move T by up to {abs(cooling):.0%}"
    )
    if two_temperatures:
        yield Caveat(
            "shared_vibration",
            f"all molecules share one Tv, so the fastest drains the rest: {finding}. The truth "
            "lies between; for that limit, give all molecules like times under `relaxation` in "
            "a TOML data file",
        )
    else:
        yield Caveat(
            "frozen_vibration", f"vibration lags: {finding}; use ", Setting("temperatures", 2)
        )


def _energy(modes: Floats, T: Floats) -> Floats:
    """The harmonic energy of some modes, over R."""
    return np.asarray((modes / np.expm1(np.minimum(modes / T[:, None], 600))).sum(axis=1))


def _relaxed_alone(reactor: Reactor, path: Path, at_T: Floats) -> Floats:
    """Landau and Teller's de/dt = (e(T) - e)/tau along the path, with e(T) linear in each step."""
    gas = path.points
    model = reactor.model
    columns = np.arange(path.species, dtype=np.uint64)
    p, T, rho = (np.array(values) for values in (gas.p, gas.T, gas.rho))
    samples = Samples(p, T, rho, path.X, columns, reactor.ideal.feed.reach)
    rates = relaxation_rates(model.thermo, model.times, samples)
    spans = np.maximum(np.sqrt(rates[1:] * rates[:-1]) * np.diff(path.t)[:, None], 1e-300)
    lag = np.zeros(at_T.shape[1])
    for span, fall in zip(spans, -np.diff(at_T, axis=0), strict=True):
        lag = lag * np.exp(-span) - fall * np.expm1(-span) / span
    return np.asarray(at_T[-1] + lag)
