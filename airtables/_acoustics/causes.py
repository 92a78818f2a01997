"""Which process dominates each mode: the one that makes most of the mode's entropy."""

from .._compiled import Pack, PackArray, kernel, splat, where
from .._rates.kinetics import Kinetics
from .factor import FactorWork


@kernel
def dominant_process(
    kinetics: Kinetics, factor: FactorWork, of_pools: PackArray, vectors: PackArray, k: int
) -> Pack:
    """A reaction's index, or the number of reactions plus an entry of `of_pools`.

    `vectors[k, 1:]` is the mode, and is overwritten. Its amplitudes by reaction are Y R^-T times
    its chemical part.
    """
    reactions = len(kinetics.changes)
    rank = kinetics.independent
    for i in range(rank - 1, -1, -1):
        total = vectors[k, 1 + i]
        for later in range(i + 1, rank):
            total -= factor.cholesky[later, i] * vectors[k, 1 + later]
        vectors[k, 1 + i] = total / factor.cholesky[i, i]
    most = splat(-1.0)
    dominant = splat(0.0)
    for process in range(reactions + len(kinetics.times.species)):
        amplitude = splat(0.0)
        cause = splat(1.0 * process)
        if process < reactions:
            for i in range(rank):
                amplitude += factor.Y[i, process] * vectors[k, 1 + i]
        else:
            amplitude = vectors[k, 1 + rank + process - reactions]
            cause = reactions + of_pools[process - reactions]
        larger = abs(amplitude) > most
        most = where(larger, abs(amplitude), most)
        dominant = where(larger, cause, dominant)
    return dominant
