"""Adiabatic combustion."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from .._caveat import unused
from .._constants import BAR
from .._errors import InputError, match_name, unknown_name
from .._gas.composition import KEYS
from .._gas.flow import flow
from .._gas.gas import Gas
from .._gas.state import State, with_caveats, with_flags
from .._input.arguments import labelled_values
from .inputs import composition_in
from .reactants import AFTER_BURNING, reactants_of


@flow
def burn(
    gas: Gas,
    *,
    p: ArrayLike | None = None,
    T: ArrayLike | Mapping[str, ArrayLike] | None = None,
    constant: str = "p",
    rho: ArrayLike | None = None,
    **composition: object,
) -> State:
    """Let a gas's mixture react to equilibrium with no loss of heat. Numbers broadcast.

    Parameters
    ----------
    gas : Gas
    p : array_like, optional
        The reactants' pressure, Pa. By default 1 bar.
    T : array_like, or a mapping from ingredients to array_like, optional
        The reactants' temperature in K, by default 298.15 K. A reactant known at one temperature
        only, such as ``H2(L)``, is at that one.
    constant : {"p", "v"}
        Whether the pressure or the volume stays as it is.
    rho : array_like, optional
        At constant volume: all the mass over the vessel's volume, kg/m3, in place of `p`.
    **composition : array_like
        One of `phi`, `of_ratio`, `mixture_fraction`, `mixture` and `mixture_by_mass`, as in
        `Gas.equilibrate`.

    Returns
    -------
    State
    """
    mixed, others = composition_in(gas, composition)
    for name in others:
        raise unknown_name("argument", name, ["p", "T", "constant", "rho", *KEYS])
    in_vessel = match_name("constant", constant, ["p", "v"]) == "v"
    if rho is not None and not in_vessel:
        raise InputError('rho: a density can only be given with constant="v"')
    if rho is None:
        fixed = {"p": labelled_values("p", BAR if p is None else p)}
    else:
        fixed = {"rho": labelled_values("rho", rho)}
    cases, h, pv, flags, caveats = reactants_of(gas, mixed, T, fixed)
    if rho is not None and p is not None:
        caveats.append(unused("p", "the density sets the volume"))
    start = cases.given
    if not in_vessel:
        pair = {"p": start["p"], "h": h}
    elif rho is None and not pv.all():
        raise InputError("no reactant is a gas, so `p` does not set the volume; give `rho`")
    else:
        pair = {"rho": start["p"] / pv if rho is None else start["rho"], "e": h - pv}
    with cases.frame.explaining(*AFTER_BURNING):
        flame = with_flags(cases.shown(None, **pair), cases.frame.shaped(flags))
    return with_caveats(flame, caveats)
