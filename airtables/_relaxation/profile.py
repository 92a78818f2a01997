"""The profile behind one normal shock, as users receive it."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat
from .._errors import InputError, shorten
from .._gas.flow import flow
from .._gas.gas import Gas
from .._gas.result import Figures, Result
from .._gas.state import State
from .._input.arguments import require
from .._input.quantities import as_floats
from .._processes.inputs import inflow
from .._processes.outflow import Expansion
from .._processes.shock import Shock, solve_normal
from .._variables import Floats
from .doubts import doubts_of
from .fronts import fronts_of
from .zones import FARTHEST, zone_behind

if TYPE_CHECKING:
    import xarray

    from .nozzle import KineticNozzle

_UNITS = {"t": "s", "T": "K", "Tv": "K", "rho": "kg/m3", "p": "Pa", "u": "m/s"}


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Relaxation(Result):
    """The result of `relaxation`: the gas behind a shock, in the shock's frame.

    Attributes
    ----------
    x, t : ndarray
        The distance behind the shock in m, and the time that the gas takes to get there in s.
    T, Tv : ndarray
        The temperature of translation and rotation, and that of vibration, electronic excitation
        and free electrons, K. With one temperature they are equal.
    rho, p, u : ndarray
        In kg/m3, Pa and m/s.
    X : ndarray
        Mole fractions, with a last axis over `species`.
    species : tuple of str
    length : float
        The distance beyond which T stays within 5% of its equilibrium value, m.
    shock : Shock
        The equilibrium shock, at whose downstream state the profile ends.
    """

    x: Floats
    t: Floats
    T: Floats
    Tv: Floats
    rho: Floats
    p: Floats
    u: Floats
    X: Floats
    species: tuple[str, ...]
    length: float
    shock: Shock
    warnings: tuple[Caveat, ...]  # it is given the profile's own, and `Result` adds the rest

    @property
    def states(self) -> dict[str, State]:
        return {"upstream": self.shock.upstream, "equilibrium": self.shock.downstream}

    @property
    def figures(self) -> Figures:
        return {"length": self.length}

    def to_xarray(self) -> "xarray.Dataset":
        """Return the profile as a Dataset over `x` and `species`, with `length` as a variable."""
        return profile_dataset(self).assign(length=((), self.length, {"units": "m"}))

    def _summary(self) -> str:
        return (
            f"<Relaxation over {self.length:.3g} m: {self.T[0]:.5g} to {self.T[-1]:.5g} K, "
            f"{len(self.x)} points>"
        )


def profile_dataset(profile: "Relaxation | KineticNozzle") -> "xarray.Dataset":
    import xarray

    along = {name: ("x", getattr(profile, name), {"units": unit}) for name, unit in _UNITS.items()}
    return xarray.Dataset(
        {**along, "X": (("x", "species"), profile.X)},
        {"x": ("x", profile.x, {"units": "m"}), "species": list(profile.species)},
        {"warnings": "\n".join(profile.warnings)},
    )


@flow
def relaxation(
    gas: Gas,
    *,
    u: float | str | None = None,
    mach: float | None = None,
    altitude: float | str | None = None,
    upstream: str | Expansion = "frozen",
    x: ArrayLike | None = None,
    temperatures: int = 2,
    **state: Any,
) -> Relaxation:
    """Follow the gas behind one normal shock, from frozen to equilibrium, at finite rates.

    The flow is steady and one-dimensional, without diffusion or radiation, and the gas is ideal.

    Parameters
    ----------
    gas : Gas
        It needs rates for the species that form. The presets for air have them.
    u, mach, altitude, upstream, **state
        The oncoming flow, as in `normal_shock`; single values only.
    x : array_like, optional
        Rising distances behind the shock, m. By default 0, and then 40 points a decade until the
        gas is in equilibrium.
    temperatures : {2, 1}
        With 2, vibration, electronic levels and free electrons lag at a temperature of their own.

    Returns
    -------
    Relaxation

    Raises
    ------
    AirtablesError
        For a subsonic flow, a gas without the rates, or an integration that fails.
    """
    two = has_two_temperatures(temperatures)
    wanted = _checked_distances(x)
    oncoming = inflow(gas, u, mach, altitude, False, upstream, state, {})
    if oncoming.frame.shape:
        raise InputError(
            f"relaxation follows one shock, but the arguments have shape {oncoming.frame.shape}"
        )
    shock, jump = solve_normal(oncoming)
    (front,) = fronts_of(oncoming, jump)
    zone = zone_behind(front, two, wanted)
    path = zone.path
    rows = np.arange(len(path.x)) if x is None else np.searchsorted(path.x, wanted)
    X = np.zeros((len(rows), len(gas.species)))
    X[:, front.reactor.position] = path.X[rows]
    return Relaxation(
        x=path.x[rows],
        t=path.t[rows],
        T=path.points.T[rows],
        Tv=(path.points.Tv if zone.two_temperatures else path.points.T)[rows],
        rho=path.points.rho[rows],
        p=path.points.p[rows],
        u=path.points.u[rows],
        X=X,
        species=gas.species,
        length=zone.length,
        shock=shock,
        warnings=(*doubts_of(zone), *oncoming.caveats),
    )


def has_two_temperatures(temperatures: object) -> bool:
    if (
        temperatures is True
        or not isinstance(temperatures, (int, np.integer))
        or temperatures not in (1, 2)
    ):
        raise InputError(f"temperatures must be 1 or 2; got {shorten(temperatures)}")
    return bool(temperatures == 2)


def _checked_distances(x: object) -> Floats:
    if x is None:
        return np.empty(0)
    wanted = np.array(as_floats("x", x, "m"), ndmin=1)
    if wanted.ndim > 1 or not wanted.size:
        raise InputError(f"x: expected a list of distances, not shape {wanted.shape}")
    require("x", wanted, (wanted >= 0) & (wanted <= FARTHEST), f"from 0 to {FARTHEST:g} m")
    require("x", wanted, np.diff(wanted, prepend=-1.0) > 0, "rising")
    return wanted
