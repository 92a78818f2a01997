"""Compare the rates of mechanisms with Cantera's, at random states.

    python scripts/mechanisms.py FILE.yaml [...]
    python scripts/mechanisms.py chem.inp,therm.dat[,tran.dat] [...]

Cantera reads Chemkin's files through its own converter.
"""

import logging
import sys
import tempfile
import time
import warnings
from collections.abc import Sequence
from pathlib import Path

import cantera
import numpy as np
from cantera import ck2yaml

import airtables as at


def cantera_gas(files: Sequence[Path], phase: str | None = None) -> cantera.Solution:
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore")
        path = files[0]
        if path.suffix != ".yaml":
            path = Path(folder, "converted.yaml")
            ck2yaml.convert(*files[:2], out_name=path, quiet=True, permissive=True)
        return cantera.Solution(path, phase or "", transport_model=None)


def our_gas(files: Sequence[Path], peer: cantera.Solution, phase: str | None = None) -> at.Gas:
    neutral = next(one.name for one in peer.species() if not one.charge)
    names = peer.species_names
    return at.Gas(mixture={neutral: 1}, species=names, data=files, phase=phase, energy_zero="298K")


def largest_difference(gas: at.Gas, peer: cantera.Solution, states: int = 8) -> float:
    """Relative, in the coefficients; and in production, relative to a species' turnover."""
    rng, worst = np.random.default_rng(0), 0.0
    charges = peer.charges
    for _ in range(states):
        T = rng.uniform(max(peer.min_temp, 500), min(peer.max_temp, 3000))
        p, X = 10 ** rng.uniform(2, 8), 10 ** rng.uniform(-5, 0, peer.n_species)
        X[charges < 0] *= (X @ charges.clip(0)) / (X @ -charges.clip(None, 0) or 1)
        peer.TPX = T, p, X
        ours, made = gas.rate_coefficients(T, p, peer.X), gas.production_rates(T, p, peer.X)
        forward, reverse = peer.forward_rate_constants, peer.reverse_rate_constants
        orders = np.array([_orders(one) for one in peer.reactions()])
        for found, kmol, order in (
            (ours.forward, forward, orders[:, 0]),
            (ours.reverse, reverse, orders[:, 1]),
        ):
            expected = kmol / 1000 ** (order - 1)
            worst = max(worst, np.max(abs(found.values - expected) / (abs(expected) + 1e-200)))
        turnover = abs(peer.creation_rates) + abs(peer.destruction_rates) + 1e-200
        missed = abs(made.production.values / 1000 - peer.net_production_rates) / turnover
        worst = max(worst, missed.max())
    return float(worst)


def _orders(reaction: cantera.Reaction) -> tuple[float, float]:
    """Of its coefficients, which in a three-body reaction stand apart from [M]."""
    extra = reaction.reaction_type.startswith("three-body")
    forward = sum((reaction.reactants | reaction.orders).values())
    return forward + extra, sum(reaction.products.values()) + extra


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for argument in sys.argv[1:]:
        paths = [Path(name) for name in argument.split(",")]
        try:
            theirs = cantera_gas(paths)
        except (cantera.CanteraError, ck2yaml.InputError, SystemExit):
            print(f"{paths[0]}: Cantera does not read it")
            continue
        try:
            started = time.perf_counter()
            own = our_gas(paths, theirs)
            loading = time.perf_counter() - started
            size = f"{theirs.n_species} species, {theirs.n_reactions} reactions in {loading:.1f} s"
            difference = largest_difference(own, theirs) if theirs.n_reactions else 0.0
            print(f"{paths[0]}: {size}: {difference:.1e}")
        except at.InputError as error:
            print(f"{paths[0]}: refused: {error}")
