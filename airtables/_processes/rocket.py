"""A rocket's performance, from its propellants."""

import contextlib
import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, unknown_name
from .._gas.composition import KEYS
from .._gas.flow import flow
from .._gas.gas import Gas
from .._gas.result import Figures, noted
from .._gas.state import State
from .._input.arguments import labelled_positive, labelled_values
from .._input.labels import labelled_like
from .._variables import Floats
from .combustor import Combustor
from .expansion import (
    Exit,
    checked_ambient,
    checked_exit,
    checked_freeze,
    expand,
    require_reachable,
)
from .inputs import composition_in
from .nozzle import Nozzle
from .reactants import AFTER_BURNING, reactants_of
from .trail import Trail

_UNITS = {"contraction_ratio": "", "mass_flux": "kg/(m2 s)"}
_COLDEST_FLAME = 600.0  # K
_ARGUMENTS = ["p", "T", "area_ratio", "p_exit", "mach", *_UNITS, "freeze", "p_ambient", *KEYS]


@dataclasses.dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Rocket(Nozzle):
    """The result of `rocket`. It has all the attributes of a `Nozzle`, and these.

    Attributes
    ----------
    chamber : State
        The flame at the injector's pressure.
    combustor_end : State
        Where the nozzle starts. This gas brought to rest is the `reservoir`, to which `c_star`
        refers. In a combustor of infinite area, all three are the same.
    contraction_ratio : ndarray or float
        The combustor's area over the throat's.
    """

    chamber: State
    combustor_end: State
    contraction_ratio: Floats

    @property
    def thrust_coefficient(self) -> Floats:
        """`isp` over `c_star`."""
        return labelled_like(self.u, np.asarray(self.isp) / np.asarray(self.c_star))

    @property
    def states(self) -> dict[str, State]:
        combustor = {"combustor_end": self.combustor_end} if self._has_finite_area else {}
        return {"chamber": self.chamber, **combustor, "throat": self.throat, "exit": self.exit}

    @property
    def figures(self) -> Figures:
        size = self._figures_named("contraction_ratio") if self._has_finite_area else {}
        return super().figures | self._figures_named("thrust_coefficient") | size

    @property
    def _has_finite_area(self) -> bool:
        return bool(np.isfinite(self.contraction_ratio).any())


@flow
def rocket(
    gas: Gas,
    *,
    p: ArrayLike,
    T: ArrayLike | Mapping[str, ArrayLike] | None = None,
    area_ratio: ArrayLike | None = None,
    p_exit: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    contraction_ratio: ArrayLike | None = None,
    mass_flux: ArrayLike | None = None,
    freeze: ArrayLike | None = None,
    p_ambient: ArrayLike | None = None,
    **composition: object,
) -> Rocket:
    """Burn propellants, and expand the products through a nozzle. All numbers broadcast together.

    Parameters
    ----------
    gas : Gas
    p : array_like
        The pressure at the injector, Pa.
    T : array_like, or a mapping from ingredients to array_like, optional
        The propellants' temperatures in K, as in `burn`. By default 298.15 K, and a cryogenic
        liquid's boiling point.
    area_ratio, p_exit, mach : array_like
        The exit: its area over the throat's, its pressure in Pa, or its Mach number; give one.
    contraction_ratio, mass_flux : array_like, optional
        A combustor of finite area: its area over the throat's, or the mass flow through a unit of
        its area, kg/(m2 s). By default the area is infinite.
    freeze : {"chamber", "throat"} or array_like, optional
        Where the composition freezes: at the combustor's end, at the throat, or at an area ratio
        after the throat. By default the flow stays in equilibrium.
    p_ambient : array_like, optional
        The pressure around the nozzle in Pa, for `isp` and `thrust_coefficient`.
    **composition : array_like
        One of `of_ratio`, `phi`, `mixture_fraction`, `mixture` and `mixture_by_mass`, as in
        `Gas.equilibrate`.

    Returns
    -------
    Rocket
    """
    mixed, others = composition_in(gas, composition)
    for name in others:
        raise unknown_name("argument", name, _ARGUMENTS)
    wanted = checked_exit(area_ratio=area_ratio, p_exit=p_exit, mach=mach)
    (name,) = wanted
    is_frozen_in_chamber, freezing = checked_freeze(freeze)
    size = _checked_size(contraction_ratio=contraction_ratio, mass_flux=mass_flux)
    arrays = {"p": labelled_values("p", p)} | wanted | freezing | size | checked_ambient(p_ambient)
    cases, h, _, status, caveats = reactants_of(gas, mixed, T, arrays)
    frame = cases.frame
    given = {
        key: values[0] if frame.is_single else values
        for key, values in (cases.given | {"h": h}).items()
    }

    trail = Trail(cases.engine, frame, cases.feed)
    flame = {"p": given["p"], "h": given["h"]}
    trail.flags = frame.shaped(status)
    trail.whereabouts = AFTER_BURNING
    chamber = trail.state(**flame)
    injector = trail.solve(("rho", "s", "a_eq"), **flame)
    trail.whereabouts = "in the nozzle", "end it sooner"
    combustor = Combustor(trail, injector, is_frozen_in_chamber)
    if size:
        if "mass_flux" in size:
            combustor.meet_flux(given["mass_flux"])
        else:
            combustor.meet_contraction(given["contraction_ratio"])
        last = combustor.gas
        at_rest = {"h": injector.h, "s": combustor.gas.s}
        combustor_end = trail.state(rho=last.rho, e=last.e)
        reservoir = trail.state(**at_rest)
        p_reservoir = trail.solve(("p",), **at_rest).p
    else:
        last = injector
        combustor_end = chamber
        reservoir = chamber
        p_reservoir = injector.p
    require_reachable(frame, end := Exit(name, given[name]), last.p, "combustor")
    with _blaming_a_cold_chamber(chamber):
        result = expand(
            combustor.isentrope(), p_reservoir, end, given.get("freeze"), given.get("p_ambient")
        )
    throat_flux = p_reservoir / np.reshape(np.asarray(result["c_star"]), np.shape(p_reservoir))
    contraction = throat_flux / (last.rho * combustor.u) if size else throat_flux * np.inf
    engine = Rocket(
        reservoir,
        **result,
        chamber=chamber,
        combustor_end=combustor_end,
        contraction_ratio=frame.shaped(contraction),
    )
    return noted(engine, caveats)


@contextlib.contextmanager
def _blaming_a_cold_chamber(chamber: State) -> Iterator[None]:
    """Add to any refusal from within that the chamber is cold, if it is.

    It is the likely cause of whatever goes wrong in the nozzle.
    """
    try:
        yield
    except InputError as error:
        if (coldest := np.min(np.asarray(chamber.T))) > _COLDEST_FLAME:
            raise
        advice = AFTER_BURNING[1]
        raise InputError(f"{error}. The chamber is at only {coldest:.0f} K; {advice}") from None


def _checked_size(**sizes: object) -> dict[str, Any]:
    given = {name: value for name, value in sizes.items() if value is not None}
    if len(given) > 1:
        raise InputError("give `contraction_ratio` or `mass_flux`, not both")
    return {name: labelled_positive(name, value, _UNITS[name]) for name, value in given.items()}
