"""Say where an ablating wall lacks species that matter."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._caveat import Caveat, Setting
from .._errors import AirtablesError, listing
from .._variables import Floats
from .wall import Wall

_NOTABLE = 0.02  # of |Bc| + _SMALL_BC
_SMALL_BC = 0.1


def other_phases(wall: Wall, names: Sequence[str]) -> Iterator[Caveat]:
    if names:
        yield Caveat(
            "other_phase",
            f"{listing(names)} would condense from the wall's gas, but only {wall.surface} is "
            "considered; those states have status 4. Leave them out, or try that phase as the ",
            Setting("surface"),
        )


def missing_gases(wall: Wall, p: Floats, T: Floats, Bg: Floats, Bc: Floats) -> Iterator[Caveat]:
    """Warn if gases that the wall lacks would change Bc.

    Solve flat states again with every gas of the wall's elements.

    The model error of the wall's gas would not do: a missing vapour changes how much char it holds.
    """
    if not (fuller := wall.with_every_gas) or not len(p):
        return
    try:
        better = fuller.saturate(p, T, Bg)
    except AirtablesError:  # the model error then says that it is unknown
        return
    errors = abs(better.Bc - Bc) / (abs(better.Bc) + _SMALL_BC)
    errors = np.where(np.isnan(better.Bc) & ~np.isnan(Bc), 2 * _NOTABLE, np.nan_to_num(errors))
    worst = errors.argmax()
    if errors[worst] <= _NOTABLE:
        return
    shares = dict(zip(fuller.gases, better.Y[worst], strict=True))
    lacking = sorted(shares.keys() - wall.gases.keys(), key=lambda name: -shares[name])
    chief = [name for name in lacking[:3] if shares[name] > 0.05 * shares[lacking[0]]]
    outcome = "no surface would be left"
    if not np.isnan(better.Bc[worst]):
        outcome = f"Bc would be {better.Bc[worst]:.3g}, not {Bc[worst]:.3g}"
    yield Caveat(
        "model_error",
        f"the gas lacks {listing(chief)}: with every species, at {p[worst]:.3g} Pa and "
        f"{T[worst]:.0f} K {outcome}; add them to ",
        Setting("species"),
        ", or give the gas as a mixture in place of a preset",
    )
