"""Heat and current carried by electrons, in the third approximation (Devoto, 1967)."""

import math

from .._compiled import Pack, any_lane, kernel, maximum, splat
from .._constants import BOLTZMANN, ELEMENTARY_CHARGE
from .._thermo.samples import LEAST_FRACTION
from .present import Mixture
from .tabulate import Q11, Q12, Q13, Q14, Q15, Q22, Q23, Q24, Collisions


@kernel
def electron_conductivities(
    collisions: Collisions, gas: Mixture, T: Pack, root_2_pi_kT: Pack
) -> tuple[Pack, Pack]:
    """The electrons' thermal and electrical conductivity, over three Sonine terms."""
    electron = collisions.electron
    Q = gas.Q
    s1 = splat(0.0)
    s2 = splat(0.0)
    s3 = splat(0.0)
    s4 = splat(0.0)
    s5 = splat(0.0)
    for j in range(len(collisions.masses)):
        # The scarcest ion counts, since its cross-section can be a million times a neutral's.
        x = gas.whole[j] if collisions.charges[j] else gas.x[j]
        if j == electron or not any_lane(x > LEAST_FRACTION):
            continue
        row = collisions.first_row[electron, j]
        s1 += x * Q[row + Q11]
        s2 += x * Q[row + Q12]
        s3 += x * Q[row + Q13]
        if collisions.charges[j]:
            s4 += x * Q[row + Q14]
            s5 += x * Q[row + Q15]
        else:
            # None are published for neutrals. The usual Q15 = Q14 = Q13 makes the matrix
            # indefinite where the cross-section falls, so there it falls on as a power of speed.
            fall = maximum(4.0 - 4.0 * Q[row + Q13] / Q[row + Q12], 0.0)
            fourth = x * Q[row + Q13] * (1.0 - 0.2 * fall)
            s4 += fourth
            s5 += fourth * (1.0 - fall * (1 / 6))
    row = collisions.first_row[electron, electron]
    own = math.sqrt(2.0) * gas.whole[electron]

    q00 = s1
    q01 = 2.5 * s1 - 3.0 * s2
    q02 = 35 / 8 * s1 - 10.5 * s2 + 6.0 * s3
    q11 = 25 / 4 * s1 - 15.0 * s2 + 12.0 * s3 + own * Q[row + Q22]
    q12 = 175 / 16 * s1 - 315 / 8 * s2 + 57.0 * s3 - 30.0 * s4
    q12 += own * (1.75 * Q[row + Q22] - 2.0 * Q[row + Q23])
    q22 = 1225 / 64 * s1 - 735 / 8 * s2 + 399 / 2 * s3 - 210.0 * s4 + 90.0 * s5
    q22 += own * (77 / 16 * Q[row + Q22] - 7.0 * Q[row + Q23] + 5.0 * Q[row + Q24])

    # Eliminate the third term, then the second.
    q00 = q00 - q02 * q02 / q22
    q01 = q01 - q02 * q12 / q22
    q11 = q11 - q12 * q12 / q22
    flow = gas.whole[electron] * (root_2_pi_kT * (1.0 / math.sqrt(collisions.masses[electron])))
    thermal = 75 / 64 * BOLTZMANN / q11
    electrical = 3 / 16 * ELEMENTARY_CHARGE**2 / BOLTZMANN / (T * (q00 - q01 * q01 / q11))
    return flow * thermal, flow * electrical
