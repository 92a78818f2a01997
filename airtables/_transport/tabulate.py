"""Collision integrals, resampled on even grids so that the kernel needs no search."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import AVOGADRO
from .._errors import InputError, listing
from .._input.limits import T_HIGHEST, T_LOWEST
from .._species.bundled import read_bundled
from .._species.collisions import Collision
from .._species.records import Species
from .._variables import Floats

# A pair's mean cross-sections Q(l,s), in m2. Pairs with a neutral have only the first four.
Q11, Q22, Q12, Q13, Q14, Q15, Q23, Q24 = range(8)
NEUTRAL_WIDTH, COULOMB_WIDTH = 4, 8
# Z_rot at infinite T over Z_rot, as a cubic in sqrt(well depth / T); highest power first.
PARKER = (math.pi**1.5, math.pi**2 / 4 + 2, math.pi**1.5 / 2, 1.0)

_NODES = 1500
_LN_T = np.linspace(math.log(T_LOWEST), math.log(T_HIGHEST), _NODES)
_LN_REDUCED_T = np.linspace(math.log(0.1), math.log(1e12), _NODES)


class Grid(NamedTuple):
    start: float
    inverse_step: float
    values: NDArray[np.float64]  # node by column

    @classmethod
    def of(cls, axis: Floats, columns: Sequence[Floats]) -> "Grid":
        values = np.ascontiguousarray(np.reshape(columns, (-1, len(axis))).T)
        return cls(float(axis[0]), float(1 / (axis[1] - axis[0])), values)


class Collisions(NamedTuple):
    neutral: Grid  # against ln T
    attractive: Grid  # against ln T*, in units of pi times the Coulomb distance squared
    repulsive: Grid
    charge_products: NDArray[np.float64]  # of each kind of charged pair
    first_row: NDArray[np.int64]  # species by species: where the kernel keeps the pair's Q11
    rotation: NDArray[np.float64]  # rows of cv/R of rotation, Parker's Z at infinite T, well depth
    masses: NDArray[np.float64]  # kg
    charges: NDArray[np.float64]
    heavy: NDArray[np.int64]
    electron: int  # its index, or -1


def tabulate_collisions(species: Mapping[str, Species], listed: Sequence[Collision]) -> Collisions:
    known = {frozenset(collision.pair): collision for collision in listed}
    names, charges = list(species), [one.charge for one in species.values()]
    pairs = list(itertools.combinations_with_replacement(range(len(names)), 2))
    with_neutral = [(i, j) for i, j in pairs if not charges[i] * charges[j]]
    missing = [
        f"{names[i]} with {names[j]}"
        for i, j in with_neutral
        if frozenset((names[i], names[j])) not in known
    ]
    if missing:
        raise InputError(
            f"transport needs the collision integrals of {listing(missing)}; "
            "give them as `collisions` in a TOML data file"
        )
    products = sorted({charges[i] * charges[j] for i, j in pairs} - {0})
    first_row = np.empty((len(names), len(names)), np.int64)
    for index, (i, j) in enumerate(with_neutral):
        first_row[i, j] = first_row[j, i] = NEUTRAL_WIDTH * index
    for i, j in set(pairs) - set(with_neutral):
        kind = products.index(charges[i] * charges[j])
        first_row[i, j] = first_row[j, i] = NEUTRAL_WIDTH * len(with_neutral) + COULOMB_WIDTH * kind
    collisions = [known[frozenset((names[i], names[j]))] for i, j in with_neutral]
    is_heavy = [bool(one.elements) for one in species.values()]
    return Collisions(
        neutral=Grid.of(_LN_T, [column for one in collisions for column in _with_neutral(one)]),
        attractive=Grid.of(_LN_REDUCED_T, _coulomb("attractive")),
        repulsive=Grid.of(_LN_REDUCED_T, _coulomb("repulsive")),
        charge_products=np.array(products, float),
        first_row=first_row,
        rotation=np.array(
            [_rotation(one, known.get(frozenset([name]))) for name, one in species.items()]
        ),
        masses=np.array([one.kg_per_mol / AVOGADRO for one in species.values()]),
        charges=np.array(charges, float),
        heavy=np.flatnonzero(is_heavy),
        electron=-1 if all(is_heavy) else is_heavy.index(False),
    )


def _rotation(species: Species, with_itself: Collision | None) -> list[float]:
    if with_itself is None or with_itself.rotation is None:
        return [0.0, 0.0, 0.0]
    depth = with_itself.rotation.well_depth
    slowing = float(np.polyval(PARKER, math.sqrt(depth / 298)))
    return [species.rotational_freedom / 2, with_itself.rotation.collisions * slowing, depth]


def _with_neutral(collision: Collision) -> list[Floats]:
    """Past its table a cross-section goes on as a falling power of T, or stays level."""
    ln_T = np.log(collision.T)
    diffusion, viscosity = (
        math.pi * 1e-20 * np.exp(_resample(ln_T, np.log(omega), _LN_T, slopes=(-0.5, 0.0)))
        for omega in (collision.omega11, collision.omega22)
    )
    B, C = (_resample(ln_T, np.array(one), _LN_T, (0.0, 0.0)) for one in (collision.B, collision.C))
    return _first_four(diffusion, viscosity, B, C)


def _coulomb(kind: str) -> list[Floats]:
    """Past the table each integral goes on growing with the Coulomb logarithm."""
    reduced_T, q11, q22, q14, q15, q24, B, C, E = np.array(read_bundled("coulomb")[kind]).T
    columns = [*_first_four(q11, q22, B, C), q14, q15, E * q22, q24]
    return [_resample(np.log(reduced_T), one, _LN_REDUCED_T, (0.0, math.inf)) for one in columns]


def _first_four(q11: Floats, q22: Floats, B: Floats, C: Floats) -> list[Floats]:
    """By the definitions C* = Q12/Q11 and B* = (5 Q12 - 4 Q13)/Q11."""
    return [q11, q22, C * q11, (1.25 * C - 0.25 * B) * q11]


def _resample(x: Floats, y: Floats, grid: Floats, slopes: tuple[float, float]) -> Floats:
    """A smooth monotone curve within the table; outside, the end slope held within `slopes`."""
    from scipy.interpolate import PchipInterpolator  # slow to load, and often not needed

    if len(y) == 1:
        return np.full(len(grid), y[0])
    before, after = np.clip((np.diff(y) / np.diff(x))[[0, -1]], *slopes)
    within = np.clip(grid, x[0], x[-1])
    return PchipInterpolator(x, y)(within) + (grid - within) * np.where(grid < x[0], before, after)
