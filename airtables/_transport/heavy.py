"""Transport by atoms, molecules and ions, in Chapman and Enskog's first approximation.

The linear systems are those of Hirschfelder, Curtiss and Bird (1954), chapter 8, with rows and
columns divided by sqrt(x) so that a trace species leaves them well conditioned. They are
assembled without the common factor sqrt(2 pi k T), which the results take back.
"""

import math

from .._compiled import (
    Pack,
    PackArray,
    count_of,
    eliminate_large,
    inline,
    kernel,
    member,
    reciprocal,
    splat,
    sqrt,
    through_inverse,
)
from .._constants import BOLTZMANN
from .present import Mixture
from .tabulate import PARKER, Q11, Q12, Q13, Q22, Collisions


@kernel
def viscosity(collisions: Collisions, gas: Mixture, root_2_pi_kT: Pack) -> Pack:
    """The mixture's viscosity, by equation (T1) of docs/theory.md."""
    heavy = gas.heavy
    Q = gas.Q
    matrix = gas.matrix
    for a in range(count_of(heavy)):
        i = member(heavy, a)
        own = 2.4 * collisions.viscous_drag[i, i]
        diagonal = own * gas.x[i] * Q[collisions.first_row[i, i] + Q22]
        for b in range(a):
            j = member(heavy, b)
            row = collisions.first_row[i, j]
            scale = collisions.viscous_drag[i, j]
            diffusive = 2.0 * scale * Q[row + Q11]
            viscous = 1.2 * scale * Q[row + Q22]
            matrix[a, b] = gas.root_x[i] * gas.root_x[j] * (viscous - diffusive)
            diagonal += gas.x[j] * (diffusive + collisions.mass_ratio[j, i] * viscous)
            matrix[b, b] += gas.x[i] * (diffusive + collisions.mass_ratio[i, j] * viscous)
        matrix[a, a] = diagonal
    return root_2_pi_kT * _respond_to_fractions(gas)


@kernel
def translational_conductivity(collisions: Collisions, gas: Mixture, root_2_pi_kT: Pack) -> Pack:
    """The heavy species' conductivity by translation, equation (T2)."""
    assemble_conduction(collisions, gas)
    return 25.0 * BOLTZMANN * root_2_pi_kT * _respond_to_fractions(gas)


@inline
def assemble_conduction(collisions: Collisions, gas: Mixture) -> None:
    heavy = gas.heavy
    Q = gas.Q
    matrix = gas.matrix
    for a in range(count_of(heavy)):
        i = member(heavy, a)
        diagonal = 8.0 * collisions.drag[i, i] * gas.x[i] * Q[collisions.first_row[i, i] + Q22]
        for b in range(a):
            j = member(heavy, b)
            row = collisions.first_row[i, j]
            y_i = collisions.mass_share[i, j]
            y_j = collisions.mass_share[j, i]
            drag = collisions.drag[i, j]
            diffusive = 30.0 * drag * Q[row + Q11]
            thermal = drag * (25.0 * Q[row + Q11] - 60.0 * Q[row + Q12] + 48.0 * Q[row + Q13])
            viscous = 16.0 * drag * y_i * y_j * Q[row + Q22]
            coupling = viscous - y_i * y_j * (diffusive + thermal)
            matrix[a, b] = gas.root_x[i] * gas.root_x[j] * coupling
            diagonal += gas.x[j] * (y_i * y_i * diffusive + y_j * y_j * thermal + viscous)
            matrix[b, b] += gas.x[i] * (y_j * y_j * diffusive + y_i * y_i * thermal + viscous)
        matrix[a, a] = diagonal


@kernel
def _respond_to_fractions(gas: Mixture) -> Pack:
    size = count_of(gas.heavy)
    for a in range(size):
        gas.matrix[size, a] = gas.root_x[member(gas.heavy, a)]
    eliminate_large(gas.matrix, gas.inverse_pivots, size, 1)
    return through_inverse(gas.matrix, gas.inverse_pivots, size, 0, 0)


@kernel
def internal_conductivity(
    collisions: Collisions, gas: Mixture, heat_capacity: PackArray, T: Pack, root_2_pi_kT: Pack
) -> Pack:
    """The conductivity of internal energy, which diffuses with its species: equation (T3)."""
    total = splat(0.0)
    for a in range(count_of(gas.heavy)):
        i = member(gas.heavy, a)
        resistance = splat(0.0)
        for b in range(count_of(gas.heavy)):
            j = member(gas.heavy, b)
            resistance += collisions.drag[i, j] * gas.x[j] * gas.Q[collisions.first_row[i, j] + Q11]
        carried = heat_capacity[i] - 1.5
        if collisions.rotation[i, 1]:
            carried -= _inelastic_loss(collisions, gas.Q, i, T)
        if collisions.resonance[i]:
            # Like dipoles swap rotational energy at long range, which slows its diffusion.
            coldness = collisions.resonance[i] / T
            row = collisions.first_row[i, i]
            swaps = collisions.drag[i, i] * gas.x[i] * gas.Q[row + Q11] * coldness * sqrt(coldness)
            carried -= collisions.rotation[i, 0] * swaps / (resistance + swaps)
        total += gas.x[i] * carried * reciprocal(resistance)
    return BOLTZMANN * root_2_pi_kT * total


@inline
def _inelastic_loss(collisions: Collisions, Q: PackArray, i: int, T: Pack) -> Pack:
    """What exchange with rotation takes off, as a heat capacity (Mason and Monchick, 1962)."""
    rotation = collisions.rotation[i, 0]
    row = collisions.first_row[i, i]
    root = sqrt(collisions.rotation[i, 2] / T)
    Z = collisions.rotation[i, 1] / (
        ((PARKER[0] * root + PARKER[1]) * root + PARKER[2]) * root + 1.0
    )
    diffusion = 1.2 * Q[row + Q22] / Q[row + Q11]  # rho D / mu
    gap = 2.5 - diffusion
    return rotation * gap * gap / (diffusion * (math.pi / 2 * Z + 5 / 3 * rotation + diffusion))
