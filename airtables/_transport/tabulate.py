"""Collision integrals, resampled on even grids so that the kernel needs no search."""

import functools
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import AVOGADRO
from .._errors import InputError, listing
from .._species.bundled import read_bundled
from .._species.collisions import Collision
from .._species.potentials import Collider
from .._species.records import Species
from .._thermo.splines import LN_T, STEP, Grid, log_axis
from .._variables import Floats
from .models import langevin, lennard_jones, with_electron

# A pair's mean cross-sections Q(l,s), in m2. Pairs with a neutral have only the first four.
Q11, Q22, Q12, Q13, Q14, Q15, Q23, Q24 = range(8)
NEUTRAL_WIDTH = 4
COULOMB_WIDTH = 8
# Z_rot at infinite T over Z_rot, as a cubic in sqrt(well depth / T); highest power first.
PARKER = (math.pi**1.5, math.pi**2 / 4 + 2, math.pi**1.5 / 2, 1.0)

_LN_REDUCED_T = log_axis(0.1, 1e12)


class Collisions(NamedTuple):
    neutral: Grid  # against ln T
    attractive: Grid  # against ln T*, in units of pi times the Coulomb distance squared
    repulsive: Grid
    charge_products: NDArray[np.float64]  # of each kind of charged pair
    first_row: NDArray[np.int64]  # species by species: where the kernel keeps the pair's Q11
    rotation: NDArray[np.float64]  # rows of cv/R of rotation, Parker's Z at infinite T, well depth
    resonance: NDArray[np.float64]  # see `Collider`
    masses: NDArray[np.float64]  # kg
    drag: NDArray[np.float64]  # species by species: times Q11, it is sqrt(2 pi k T)/(n D)
    viscous_drag: NDArray[np.float64]  # that over the two masses
    mass_ratio: NDArray[np.float64]
    mass_share: NDArray[np.float64]  # of the first in a pair
    charges: NDArray[np.float64]
    electron: int  # its index, or -1


def rows_of(collisions: Collisions) -> int:
    """The number of rows of the kernel's cross-sections."""
    return int(collisions.neutral.values.shape[1]) + COULOMB_WIDTH * len(collisions.charge_products)


def require_collisions(
    species: Mapping[str, Species], listed: Sequence[Collision], colliders: Mapping[str, Collider]
) -> None:
    """Refuse a gas in which a pair has neither collision integrals nor a model.

    Only a gas stored before there were models can lack any.
    """
    known = {frozenset(collision.pair) for collision in listed}
    lacking = {
        name for name, record in species.items() if not record.charge and name not in colliders
    }
    if lacking and (
        missing := [
            " with ".join(pair)
            for pair in itertools.combinations_with_replacement(species, 2)
            if lacking.intersection(pair) and frozenset(pair) not in known
        ]
    ):
        raise InputError(
            f"transport needs the collision integrals of {listing(missing)}; "
            "this stored gas has no models for them, so define the gas afresh"
        )


def tabulate_collisions(
    species: Mapping[str, Species], listed: Sequence[Collision], colliders: Mapping[str, Collider]
) -> Collisions:
    known = {frozenset(collision.pair): collision for collision in listed}
    names = list(species)
    charges = [record.charge for record in species.values()]
    pairs = list(itertools.combinations_with_replacement(range(len(names)), 2))
    with_neutral = [(i, j) for i, j in pairs if not charges[i] * charges[j]]
    products = sorted({charges[i] * charges[j] for i, j in pairs} - {0})
    first_row = np.empty((len(names), len(names)), np.int64)
    for index, (i, j) in enumerate(with_neutral):
        first_row[i, j] = first_row[j, i] = NEUTRAL_WIDTH * index
    for i, j in set(pairs) - set(with_neutral):
        kind = products.index(charges[i] * charges[j])
        first_row[i, j] = first_row[j, i] = NEUTRAL_WIDTH * len(with_neutral) + COULOMB_WIDTH * kind
    neutral = np.empty((len(LN_T) - 2, NEUTRAL_WIDTH * len(with_neutral)))
    for i, j in with_neutral:
        if collision := known.get(frozenset((names[i], names[j]))):
            columns = _with_neutral(collision, LN_T)
        else:
            columns = _modelled({names[k]: species[names[k]] for k in (i, j)}, colliders, LN_T)
        neutral[:, first_row[i, j] :][:, :NEUTRAL_WIDTH] = Grid.of(LN_T, columns).values
    is_heavy = [bool(record.elements) for record in species.values()]
    masses = np.array([record.kg_per_mol / AVOGADRO for record in species.values()])
    share = masses[:, None] / (masses[:, None] + masses)
    drag = 16 / 3 * np.sqrt(share * masses)
    return Collisions(
        neutral=Grid(float(LN_T[1]), 1 / STEP, neutral),
        attractive=Grid.of(_LN_REDUCED_T, _coulomb("attractive")),
        repulsive=Grid.of(_LN_REDUCED_T, _coulomb("repulsive")),
        charge_products=np.array(products, float),
        first_row=first_row,
        rotation=np.array(
            [
                _rotation(record, known.get(frozenset([name])), colliders.get(name))
                for name, record in species.items()
            ]
        ),
        resonance=np.array(
            [colliders[name].resonance if name in colliders else 0.0 for name in names]
        ),
        masses=masses,
        drag=drag,
        viscous_drag=drag / (masses[:, None] + masses),
        mass_ratio=masses[:, None] / masses,
        mass_share=share,
        charges=np.array(charges, float),
        electron=-1 if all(is_heavy) else is_heavy.index(False),
    )


def _rotation(
    species: Species, with_itself: Collision | None, collider: Collider | None
) -> list[float]:
    if with_itself and with_itself.rotation:
        number = with_itself.rotation.collisions
        depth = with_itself.rotation.well_depth
    elif not with_itself and collider and collider.rotational_collisions:
        number = collider.rotational_collisions
        depth = collider.well[0]
    else:
        return [species.rotational_freedom / 2, 0.0, 0.0]
    slowing = float(np.polyval(PARKER, math.sqrt(depth / 298)))
    return [species.rotational_freedom / 2, number * slowing, depth]


def _modelled(
    pair: Mapping[str, Species], colliders: Mapping[str, Collider], ln_T: Floats
) -> list[Floats]:
    neutrals = [colliders[name] for name, record in pair.items() if not record.charge]
    charged = next((record for record in pair.values() if record.charge), None)
    T = np.exp(ln_T)
    if charged is None:
        omegas = lennard_jones(neutrals[0], neutrals[-1], T)
    elif charged.elements:
        omegas = langevin(neutrals[0], charged.charge, T)
    else:
        omegas = with_electron(neutrals[0], T)
    return [math.pi * 1e-20 * omega for omega in omegas]


def _with_neutral(collision: Collision, grid: Floats) -> list[Floats]:
    """Tabulate the cross-sections of a pair with a neutral.

    Past its table a cross-section goes on as a falling power of T, or stays level.
    """
    ln_T = np.log(collision.T)
    diffusion, viscosity = (
        math.pi * 1e-20 * np.exp(_resample(ln_T, np.log(omega), grid, slopes=(-0.5, 0.0)))
        for omega in (collision.omega11, collision.omega22)
    )
    B, C = (
        _resample(ln_T, np.array(ratio), grid, (0.0, 0.0)) for ratio in (collision.B, collision.C)
    )
    return _first_four(diffusion, viscosity, B, C)


@functools.cache
def _coulomb(kind: str) -> list[Floats]:
    """Tabulate the integrals of charged pairs.

    Past the table each integral goes on growing with the Coulomb logarithm.
    """
    reduced_T, q11, q22, q14, q15, q24, B, C, E = np.array(read_bundled("coulomb")[kind]).T
    columns = [*_first_four(q11, q22, B, C), q14, q15, E * q22, q24]
    return [
        _resample(np.log(reduced_T), coefficient, _LN_REDUCED_T, (0.0, math.inf))
        for coefficient in columns
    ]


def _first_four(q11: Floats, q22: Floats, B: Floats, C: Floats) -> list[Floats]:
    """Q11, Q22, Q12 and Q13, from the listed ones.

    By the definitions C* = Q12/Q11 and B* = (5 Q12 - 4 Q13)/Q11.
    """
    return [q11, q22, C * q11, (1.25 * C - 0.25 * B) * q11]


def _resample(x: Floats, y: Floats, grid: Floats, slopes: tuple[float, float]) -> Floats:
    """A smooth monotone curve within the table; outside, the end slope held within `slopes`."""
    if len(y) == 1:
        return np.full(len(grid), y[0])
    before, after = np.clip((np.diff(y) / np.diff(x))[[0, -1]], *slopes)
    within = np.clip(grid, x[0], x[-1])
    return monotone_cubic(x, y, within) + (grid - within) * np.where(grid < x[0], before, after)


# The monotone cubic of Fritsch and Butland (1984), with the ends of SciPy's `PchipInterpolator`.
#
# Importing that class takes half a second, which every run with transport would pay.


def monotone_cubic(x: Floats, y: Floats, at: Floats) -> Floats:
    """Interpolate by a cubic that adds no peaks.

    `x` rises, and `at` lies within it.
    """
    slopes = _slopes(np.diff(x), np.diff(y) / np.diff(x))
    left = np.clip(np.searchsorted(x, at, "right") - 1, 0, len(x) - 2)
    width = np.diff(x)[left]
    rise = np.diff(y)[left]
    t = (at - x[left]) / width
    bulge = (1 - t) * (width * slopes[left] - rise) - t * (width * slopes[left + 1] - rise)
    return np.asarray(y[left] + t * (rise + (1 - t) * bulge))


def _slopes(widths: Floats, secants: Floats) -> Floats:
    """A weighted harmonic mean of the secants beside each node, or zero at a peak."""
    if len(secants) == 1:
        return secants[[0, 0]]
    before = 2 * widths[1:] + widths[:-1]
    after = widths[1:] + 2 * widths[:-1]
    product = secants[:-1] * secants[1:]
    inner = np.zeros(len(secants) - 1)
    weighted = before * secants[1:] + after * secants[:-1]
    np.divide((before + after) * product, weighted, out=inner, where=product > 0)
    return np.array([_end_slope(widths, secants), *inner, _end_slope(widths[::-1], secants[::-1])])


def _end_slope(widths: Floats, secants: Floats) -> float:
    """That of the parabola through three nodes, limited so that the cubic cannot overshoot."""
    slope = secants[0] + (secants[0] - secants[1]) * widths[0] / (widths[0] + widths[1])
    return float(np.median([0.0, slope, 3 * secants[0]]))
