"""Steady isentropic flow from a reservoir at rest."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat, Setting, in_cases, unused
from .._constants import STANDARD_GRAVITY
from .._errors import listing
from .._gas.flow import flow
from .._gas.gas import Gas, engine_of
from .._gas.result import Figures, noted
from .._gas.state import State
from .._input.labels import labelled_like
from .._variables import Floats
from .expansion import (
    Exit,
    checked_ambient,
    checked_exit,
    checked_freeze,
    expand,
    require_reachable,
)
from .inputs import atmosphere_caveats, composition_in, first_trail, starting_pair
from .isentrope import Isentrope
from .outflow import Expansion, Outflow

_SEPARATION = 0.4  # of the ambient pressure; Summerfield, Foster and Swan (1954)


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Nozzle(Expansion):
    """The result of `nozzle`.

    Attributes
    ----------
    reservoir, throat, exit : State
        The throat is where the flow is sonic, whether or not it gets there.
    u, mach : ndarray or float
        At the exit, in m/s; frozen flow has its frozen Mach number.
    area_ratio : ndarray or float
        The exit's area over the throat's.
    mass_flux : ndarray or float
        rho u at the exit, kg/(m2 s). Times `area_ratio` it is the throat's.
    c_star : ndarray or float
        The reservoir's pressure over the throat's mass flux, m/s.
    isp_vacuum : ndarray or float
        u + p/(rho u) at the exit, m/s.
    supercooled : tuple of str
        Condensed products that are frozen in, and reach the exit below their melting point without
        solidifying.
    p_ambient : ndarray, float or None
        As it was given, Pa.
    """

    reservoir: State
    throat: State
    exit: State
    u: Floats
    mach: Floats
    area_ratio: Floats
    mass_flux: Floats
    c_star: Floats
    isp_vacuum: Floats
    supercooled: tuple[str, ...] = ()
    p_ambient: Floats | None = None

    @property
    def isp(self) -> Floats:
        """The specific impulse at `p_ambient`, m/s. Without that it is `u`, as in CEA."""
        if self.p_ambient is None:
            return self.u
        drag = np.asarray(self.p_ambient) / np.asarray(self.mass_flux)
        return labelled_like(self.u, np.asarray(self.isp_vacuum) - drag)

    @property
    def isp_seconds(self) -> Floats:
        """`isp` over standard gravity, s."""
        return self.isp / STANDARD_GRAVITY

    @property
    def isp_vacuum_seconds(self) -> Floats:
        """`isp_vacuum` over standard gravity, s."""
        return self.isp_vacuum / STANDARD_GRAVITY

    @property
    def states(self) -> dict[str, State]:
        return {"reservoir": self.reservoir, "throat": self.throat, "exit": self.exit}

    @property
    def figures(self) -> Figures:
        of_exit = self._figures_named("u", "mach", "area_ratio", "mass_flux", "c_star")
        in_vacuum = self._figures_named("isp_vacuum", "isp_vacuum_seconds")
        in_ambient = {} if self.p_ambient is None else self._figures_named("isp", "isp_seconds")
        return of_exit | in_vacuum | in_ambient

    def _outflow(self) -> Outflow:
        return Outflow(self.reservoir, self.exit, self.u)

    def _early_caveats(self) -> tuple[Caveat, ...]:
        return (*super()._early_caveats(), *self._of_exit())

    def _of_exit(self) -> Iterator[Caveat]:
        if self.supercooled:
            yield Caveat(
                "supercooled",
                f"{listing(self.supercooled)} is frozen in, and did not solidify or change phase "
                "as it cooled: the heat of that change is not released, so the exit is too cold "
                "and too slow. For the other limit, leave out ",
                Setting("freeze"),
            )
        if self.p_ambient is not None:
            yield from separation_caveats(self.exit, self.mach, np.asarray(self.p_ambient))

    def _summary(self) -> str:
        if np.ndim(self.u):
            return f"<{type(self).__name__} of shape {np.shape(self.u)}>"
        return (
            f"<{type(self).__name__} to Mach {self.mach:.4g} at area ratio {self.area_ratio:.5g}: "
            f"{self.u:.5g} m/s, {self.exit.p:.5g} Pa, {self.exit.T:.5g} K>"
        )


def separation_caveats(at_exit: State, mach: Floats | float, ambient: Floats) -> Iterator[Caveat]:
    p = np.asarray(at_exit.p)
    is_subsonic = np.asarray(mach) < 1 - 1e-6
    if (separates := ~is_subsonic & (p < _SEPARATION * ambient)).any():
        yield Caveat(
            "separation",
            f"the exit's pressure is under {_SEPARATION} of the ambient one"
            f"{in_cases(separates)}, so the flow would leave the wall, and give more thrust "
            "than this; lower ",
            Setting("area_ratio"),
        )
    if (is_unmatched := is_subsonic & (abs(p - ambient) > 0.01 * p)).any():
        yield Caveat(
            "separation",
            f"a subsonic jet leaves at the ambient pressure, but this exit is at another"
            f"{in_cases(is_unmatched)}; give that pressure as ",
            Setting("p_exit"),
        )


@flow
def nozzle(
    gas: Gas,
    *,
    area_ratio: ArrayLike | None = None,
    p_exit: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    subsonic: bool = False,
    freeze: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    frozen: bool = False,
    p_ambient: ArrayLike | None = None,
    **state: object,
) -> Nozzle:
    """Expand a gas isentropically from rest. All numbers broadcast together.

    Parameters
    ----------
    gas : Gas
    **state : array_like
        The reservoir's state, as any state pair, and perhaps its composition.
    altitude : array_like, optional
        In place of the pair, as in `normal_shock`.
    area_ratio, p_exit, mach : array_like
        The exit: its area over the throat's, its pressure in Pa, or its Mach number; give one.
    subsonic : bool
        True takes the area ratio before the throat.
    freeze : {"reservoir", "chamber", "throat"} or array_like, optional
        Where the composition freezes: by name, or as an area ratio after the throat. The first two
        names mean the same. By default the flow stays in equilibrium. `kinetic_nozzle` finds where
        it freezes, from the rates.
    frozen : bool
        True keeps the mixture unreacted, in the reservoir too.
    p_ambient : array_like, optional
        The pressure around the nozzle in Pa, for `isp`.

    Returns
    -------
    Nozzle
    """
    wanted = checked_exit(area_ratio=area_ratio, p_exit=p_exit, mach=mach)
    (name,) = wanted
    is_frozen_at_rest, freezing = checked_freeze(freeze)
    composition, pair = composition_in(gas, state)
    engine = engine_of(gas, frozen, composition.ingredients)
    arrays = wanted | freezing | checked_ambient(p_ambient) | starting_pair(pair, altitude)
    trail, given = first_trail(engine, composition, arrays)
    end = Exit(name, given.pop(name), subsonic)
    freezing_area = given.pop("freeze", None)
    ambient = given.pop("p_ambient", None)
    reservoir = trail.state(**given)
    rest = trail.solve(("p", "rho", "h", "s"), **given)
    trail.whereabouts = "in the nozzle", "end it sooner"
    require_reachable(trail.frame, end, rest.p, "reservoir")
    trail = trail.held(**given) if is_frozen_at_rest else trail
    isentrope = Isentrope(trail, rest.h, rest.s, np.log(rest.rho))
    caveats = atmosphere_caveats(trail, altitude)
    if frozen and freeze is not None:
        caveats.append(unused("freeze", "the mixture never reacts"))
    return noted(
        Nozzle(reservoir, **expand(isentrope, rest.p, end, freezing_area, ambient)), caveats
    )
