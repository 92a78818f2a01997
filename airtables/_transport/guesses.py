"""The species whose cross-sections are only guessed."""

from collections.abc import Mapping, Sequence

from .._caveat import Caveat
from .._errors import listing
from .._species.collisions import Collision
from .._species.potentials import Collider

PLENTIFUL = 0.02  # the mole fraction from which an estimate is worth a warning


def guessed_species(
    names: Sequence[str], listed: Sequence[Collision], colliders: Mapping[str, Collider]
) -> dict[int, str]:
    """Those, by position, whose collisions even with themselves rest on an estimate."""
    measured = {collision.pair[0] for collision in listed if collision.pair[0] == collision.pair[1]}
    guessed = {name for name, collider in colliders.items() if collider.estimated} - measured
    return {j: name for j, name in enumerate(names) if name in guessed}


def guessed_sizes(names: Sequence[str]) -> Caveat:
    is_are, its = ("are", "each one's") if names[1:] else ("is", "its")
    return Caveat(
        "estimated_transport",
        f"transport is an estimate where {listing(names)} {is_are} plentiful: {its} size is "
        "guessed from its mass; a TOML data file can give it under `transport`",
    )
