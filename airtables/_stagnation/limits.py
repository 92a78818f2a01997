"""Say where the model of a thin, laminar boundary layer behind a strong shock does not hold."""

from collections.abc import Iterator

from .._caveat import Caveat, Setting, in_cases
from .._variables import OUTSIDE_DATA, Floats, flag_counts, flag_words
from .heating import Heating

_THICKEST = 0.5  # the share of the shock layer up to which a boundary layer is distinct
_RADIANT = 8000.0  # K; air gets there near 9 km/s
# By the j of the shape: the rho1/rho2 at which the stand-off is 5% under Billig's in cold air, and
# the Mach number there.
_WEAKEST = {0: (0.27, 2.9), 1: (0.33, 2.3)}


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
