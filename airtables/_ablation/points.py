"""`ablation`: the char's mass flux and the wall's gas, at any states."""

import dataclasses
import functools
import weakref
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._caveat import Caveat
from .._errors import InputError, StateError, shorten
from .._gas.flow import flow
from .._gas.gas import Gas, engine_of
from .._gas.origin import Origin
from .._gas.result import Figures, Result
from .._gas.solving import state_from_flat
from .._gas.state import State, with_caveats, with_flags
from .._input.arguments import checked_values
from .._input.labels import Frame, flattened, labelled_like
from .._variables import Floats
from .wall import Saturated, Wall, missing_gases, other_phases, surface_named

_WALLS = weakref.WeakKeyDictionary[Gas, dict[str, Wall]]()


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Ablation(Result):
    """The result of `ablation`.

    Attributes
    ----------
    Bc : ndarray or float
        The char's mass flux over the mass transfer coefficient; negative where it is deposited.
    h : ndarray or float
        The enthalpy of the gas at the wall, J/kg.
    status : ndarray or int
        The flags of that gas. 4 is also set where another condensed phase would form.
    """

    Bc: Floats
    h: Floats
    status: NDArray[np.uint8]
    _cases: "_Cases"

    @functools.cached_property
    def state(self) -> State:
        """The gas at the wall, without the surface. It is solved on first use."""
        wall, given, saturated, frame = self._cases
        origin = Origin(
            wall.gas_engine, wall.gas_feed(saturated.Y, saturated.energy_shift), is_saturated=True
        )
        state = state_from_flat(origin, {"p": given["p"], "T": given["T"]}, frame)
        return with_caveats(
            with_flags(state, frame.shaped(saturated.status)), self._early_caveats()
        )

    @property
    def states(self) -> dict[str, State]:
        return {"wall": self.state}

    @property
    def figures(self) -> Figures:
        return {"Bc": self.Bc}

    def _early_caveats(self) -> tuple[Caveat, ...]:
        return tuple(other_phases(self._cases.wall, self._cases.found.other_phases))

    def _late_caveats(self) -> Iterable[Caveat]:
        wall, given, saturated, _ = self._cases
        return missing_gases(wall, given["p"], given["T"], given["Bg"], saturated.Bc)

    def _summary(self) -> str:
        if np.ndim(self.Bc):
            return f"<Ablation of shape {np.shape(self.Bc)}>"
        return f"<Ablation: Bc = {self.Bc:.6g}, h = {self.h:.6g} J/kg>"


class _Cases(NamedTuple):
    wall: Wall
    given: dict[str, Floats]  # p, T and Bg, flat
    found: Saturated
    frame: Frame


@flow
def ablation(
    gas: Gas, *, p: ArrayLike, T: ArrayLike, Bg: ArrayLike = 0.0, surface: str = "C(gr)"
) -> Ablation:
    """Solve the surface mass balance of an ablating wall. All numbers broadcast together.

    The wall's gas is in equilibrium with the surface, and all elements diffuse alike.

    Parameters
    ----------
    gas : Gas
        Its mixture is the gas at the boundary layer's edge, and its admixture the pyrolysis gas.
    p, T : array_like
        At the wall, Pa and K.
    Bg : array_like
        The pyrolysis gas's mass flux over the boundary layer's mass transfer coefficient.
    surface : str
        One of the gas's condensed species. Its other phases, such as the melt, count too.

    Returns
    -------
    Ablation

    Raises
    ------
    AirtablesError
        Above the surface's sublimation point, which the message gives.
    """
    given = {"p": p, "T": T, "Bg": Bg}
    flat, frame = flattened(
        {n: labelled_like(values, checked_values(n, values)) for n, values in given.items()}
    )
    wall = wall_of(gas, surface, flat["Bg"])
    with frame.locating():
        saturated = wall.saturate(flat["p"], flat["T"], flat["Bg"])
        if (is_gone := np.isnan(saturated.Bc)).any():
            at = int(is_gone.argmax())
            limit = wall.describe_limit(flat["p"][at])
            raise StateError(f"T: no surface is left at {flat['T'][at]:.6g} K: {limit}", at)
    cases = _Cases(wall, {name: values.copy() for name, values in flat.items()}, saturated, frame)
    return Ablation(
        frame.shaped(saturated.Bc), frame.shaped(saturated.h), frame.shaped(saturated.status), cases
    )


def wall_of(gas: Gas, surface: str, Bg: Floats) -> Wall:
    if not isinstance(gas, Gas):
        raise InputError(f"gas: expected a Gas, not {shorten(gas)}")
    definition = engine_of(gas).definition
    if Bg.any() and not definition.streams:
        raise InputError("Bg: give the gas its pyrolysis gas, as `admixture`")
    if definition.streams and definition.streams.mixture_fraction:
        raise InputError("gas: Bg sets the share of pyrolysis gas; leave its mixture_fraction at 0")
    walls = _WALLS.setdefault(gas, {})
    name = surface_named(definition, surface)
    if name not in walls:
        walls[name] = Wall(definition, name)
    return walls[name]
