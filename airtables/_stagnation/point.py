"""The stagnation point, as users receive it, with the limits of its model."""

import contextlib
import dataclasses
import functools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._caveat import Caveat, Setting, in_cases
from .._errors import AirtablesError, InputError, blaming, match_name
from .._gas.flow import flow
from .._gas.gas import Gas
from .._gas.result import Figures, Result, early_caveats, noted
from .._gas.state import State, blank_by_case
from .._input.arguments import labelled_positive, labelled_values
from .._input.labels import labelled_like
from .._processes.inputs import Inflow, any_inflow, require_supersonic
from .._processes.outflow import Expansion
from .._processes.roots import anywhere, where
from .._processes.shock import Shock, solve_normal
from .._variables import OUTSIDE_DATA, Floats, flag_counts, flag_words
from .equilibrium import ShockLayers
from .heating import Heating, heating_of, is_wall_too_hot

_SHAPES = {"cylinder": 0, "sphere": 1}  # the j of the boundary layer's equations
_THICKEST = 0.5  # the share of the shock layer up to which a boundary layer is distinct
_RADIANT = 8000.0  # K; air gets there near 9 km/s
# By the j of the shape: the rho1/rho2 at which the stand-off is 5% under Billig's in cold air, and
# the Mach number there.
_WEAKEST = {0: (0.27, 2.9), 1: (0.33, 2.3)}


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class StagnationPoint(Result):
    """The result of `stagnation_point`.

    Attributes
    ----------
    heat_flux : ndarray or float
        By conduction and diffusion into a fully catalytic wall, W/m2.
    standoff : ndarray or float
        The distance from the shock to the nose, m.
    thickness : ndarray or float
        Of the boundary layer, to 99% of the enthalpy's rise, m.
    shock : Shock
        The equilibrium shock. Its `stagnation` is the edge of the boundary layer.
    """

    heat_flux: Floats
    standoff: Floats
    thickness: Floats
    shock: Shock
    _layers: ShockLayers
    _checks_equilibrium: bool

    @functools.cached_property
    def relaxation_length(self) -> Floats:
        """The `length` of the two-temperature `relaxation`, m. It is computed on first use."""
        return self._layers.frame.shaped(self._layers.lengths.values)

    @property
    def damkohler(self) -> Floats:
        """`standoff` over `relaxation_length`. Below about 10, the gas is not in equilibrium."""
        with np.errstate(divide="ignore"):
            ratio = np.asarray(self.standoff) / np.asarray(self.relaxation_length)
        return labelled_like(self.standoff, ratio)

    @property
    def states(self) -> dict[str, State]:
        return self.shock.states

    @property
    def figures(self) -> Figures:
        figures = self._figures_named("heat_flux", "standoff", "thickness")
        if self._checks_equilibrium:
            with contextlib.suppress(AirtablesError):  # a warning says why there are none
                figures |= self._figures_named("relaxation_length", "damkohler")
        return figures

    def _late_caveats(self) -> Iterable[Caveat]:
        return self._layers.caveats() if self._checks_equilibrium else ()

    def _used_fields(self) -> tuple[str, ...]:
        return "mu", "Pr_eq"

    def _summary(self) -> str:
        if np.ndim(self.heat_flux):
            return f"<StagnationPoint of shape {np.shape(self.heat_flux)}>"
        return f"<StagnationPoint: {self.heat_flux:.4g} W/m2, stand-off {self.standoff:.3g} m>"


@flow
def stagnation_point(
    gas: Gas,
    *,
    radius: ArrayLike,
    u: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    upstream: str | Expansion = "frozen",
    T_wall: ArrayLike = 300.0,
    shape: str = "sphere",
    damkohler: bool = True,
    impossible: str = "raise",
    **state: object,
) -> StagnationPoint:
    """Solve the shock and the boundary layer at a blunt nose. All numbers broadcast together.

    The boundary layer is laminar and in equilibrium, and the gas does not radiate.

    Parameters
    ----------
    gas : Gas
    radius : array_like
        Of the nose, m.
    u, mach, altitude, upstream, **state
        The oncoming flow, as in `normal_shock`.
    T_wall : array_like
        K.
    shape : {"sphere", "cylinder"}
        The cylinder lies across the flow.
    damkohler : bool
        False leaves the check for equilibrium out of `figures` and `warnings`, which saves time.
    impossible : {"raise", "nan"}
        What a point of a trajectory gets if it is subsonic, or its wall is hotter than the gas.

    Returns
    -------
    StagnationPoint

    Raises
    ------
    AirtablesError
        For a subsonic flow, or a wall that is hotter than the gas.
    """
    j = _SHAPES[match_name("shape", shape, _SHAPES)]
    with blaming("T_wall"):
        wall = labelled_values("T", T_wall)
    body = {"radius": labelled_positive("radius", radius, "m"), "T_wall": wall}
    raises = match_name("choice for impossible", impossible, ["raise", "nan"]) == "raise"
    oncoming = any_inflow(gas, u, mach, altitude, False, upstream, state, body)
    if raises:
        _require_supersonic(oncoming)
    # A subsonic case is solved at another speed, and then blanked.
    is_subsonic = oncoming.u <= oncoming.ahead.a_eq
    oncoming = oncoming._replace(u=where(is_subsonic, 2 * oncoming.ahead.a_eq, oncoming.u))
    shock, jump = solve_normal(oncoming)
    p, T, rho = (np.ravel(shock.stagnation[name]) for name in ("p", "T", "rho"))
    size = np.ravel(oncoming.others["radius"])
    ratio = np.where(is_subsonic, np.nan, np.ravel(jump.ratio))
    walls = np.where(is_subsonic, np.inf, np.ravel(oncoming.others["T_wall"]))
    is_impossible = is_wall_too_hot(T, walls)
    if raises and is_impossible.any():
        raise oncoming.frame.refusal(
            is_impossible,
            f"T_wall: {walls[is_impossible][0]:.6g} K is not below the {T[is_impossible][0]:.6g} K "
            "of the gas at the stagnation point, so no heat flows into the wall"
            + _or_nan(oncoming),
        )
    heating = heating_of(oncoming.behind, p, T, walls, j)
    root_K = (np.sqrt(2 * (p - oncoming.ahead.p) / rho) / size) ** 0.5  # from Newtonian pressures
    standoff = size * _standoff(ratio, j)
    thickness = heating.thickness / root_K
    shaped = oncoming.frame.shaped
    point = StagnationPoint(
        heat_flux=shaped(heating.heat_flux * root_K),
        standoff=shaped(standoff),
        thickness=shaped(thickness),
        shock=_blanked(shock, shaped(is_subsonic)) if anywhere(is_subsonic) else shock,
        _layers=ShockLayers(oncoming, jump, standoff),
        _checks_equilibrium=bool(damkohler),
    )
    caveats = [*limits_of(heating, thickness / standoff, T, ratio, j), *oncoming.caveats]
    if is_impossible.any():
        fault = f"the flow is subsonic, or the wall is hotter than the gas{in_cases(is_impossible)}"
        caveats.append(Caveat("no_result", f"{fault}; the heat flux is NaN there, so skip those"))
    return noted(point, caveats)


def _require_supersonic(oncoming: Inflow) -> None:
    try:
        require_supersonic(oncoming)
    except InputError as error:
        raise InputError(f"{error}{_or_nan(oncoming)}") from None


def _or_nan(oncoming: Inflow) -> str:
    return '; impossible="nan" skips such points' if oncoming.frame.shape else ""


def _blanked(shock: Shock, is_blank: NDArray[np.bool_]) -> Shock:
    """The shock, with NaN in the cases that have no result.

    Only the gas upstream is kept in those cases.
    """
    u1, u2 = (labelled_like(u, np.where(is_blank, np.nan, u)[()]) for u in (shock.u1, shock.u2))
    downstream = blank_by_case(is_blank, shock.downstream)
    stagnation = blank_by_case(is_blank, shock.stagnation)
    return noted(Shock(shock.upstream, downstream, stagnation, u1, u2), early_caveats(shock))


def _standoff(ratio: Floats, j: int) -> Floats:
    """The stand-off in radii, from rho1/rho2. docs/theory.md gives the sources."""
    return 0.78 * ratio if j else 2.14 * ratio * (1 + ratio / 2)


def limits_of(
    heating: Heating, share: Floats, T: Floats, ratio: Floats, j: int
) -> Iterator[Caveat]:
    """Warn where a stagnation point is beyond its model.

    `share` is the boundary layer's, of the shock layer. NaN marks a case with no result.
    """
    if (is_merged := share > _THICKEST).any():
        yield Caveat(
            "rarefied",
            f"the flow is too rarefied for a thin boundary layer{in_cases(is_merged)}: it would "
            f"fill {share[is_merged].max():.0%} of the shock layer, so the heat flux is only a "
            "rough estimate; use a viscous solver, or a larger ",
            Setting("radius"),
        )
    if (is_radiant := T > _RADIANT).any():
        yield Caveat(
            "radiation",
            f"radiation is left out, and may matter{in_cases(is_radiant)}: the shock layer is at "
            f"{T[is_radiant].max():.0f} K; add the radiative flux from another source",
        )
    weakest, mach = _WEAKEST[j]
    if (is_weak := ratio > weakest).any():
        yield Caveat(
            "weak_shock",
            f"the shock is weak{in_cases(is_weak)}: the stand-off and the velocity gradient are "
            f"those of hypersonic flow, and are rough below Mach {mach}; take them from a solver",
        )
    if heating.condenses.any():
        yield Caveat(
            "condensation",
            f"the gas condenses in the boundary layer{in_cases(heating.condenses)}, which the "
            "model does not describe; raise ",
            Setting("T_wall"),
        )
    for flag, count in flag_counts(heating.status).items():
        if count:
            yield Caveat(
                "outside_data" if flag == OUTSIDE_DATA else "outside_model",
                f"part of the boundary layer lies {flag_words(flag)}"
                f"{in_cases(heating.status & flag)}; if that is at the wall, raise ",
                Setting("T_wall"),
            )
