"""The range of states that can be asked for. The solver searches within the same limits."""

T_LOWEST = 10.0
T_HIGHEST = 1e6
THINNEST, DENSEST = 1e-100, 1e100  # of p and of rho, in SI units
