"""Make mixtures neutral whose charges cancel but for rounding."""

import numpy as np

from .._errors import StateError
from .._variables import Floats

# A net charge that rounding explains: under the first, or under the second and a small share.
_ROUNDED_CHARGE = 1e-5
_COARSE_CHARGE = 1e-3
_COARSE_SHARE = 0.05


def make_neutral(moles: Floats, charges: Floats) -> None:
    """Scale down the sign that is in excess. `moles` is species by state."""
    if not charges.any():
        return
    positive, negative = np.einsum("si,ij->sj", np.maximum([charges, -charges], 0.0), moles)
    net = positive - negative
    both = positive + negative
    total = moles.sum(axis=0)
    allowed = np.maximum(
        _ROUNDED_CHARGE * total, np.minimum(_COARSE_CHARGE * total, _COARSE_SHARE * both)
    )
    if (charged := abs(net) > allowed).any():
        at = int(charged.argmax())
        raise StateError(
            f"it must be neutral, but its net charge is {net[at] / total[at]:+.3g} per "
            "particle; add the electrons or ions that are missing",
            at,
        )
    net[abs(net) <= 1e-15 * both] = 0.0
    if net.any():
        scale = np.minimum(positive, negative) / np.maximum(np.maximum(positive, negative), 1e-300)
        for j in np.flatnonzero(charges):
            moles[j] *= np.where(charges[j] * net > 0, scale, 1.0)
