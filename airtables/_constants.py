"""Physical constants in SI units. All but the permittivity are exact."""

AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-23
ELEMENTARY_CHARGE = 1.602176634e-19
LIGHT_SPEED = 299792458.0
PLANCK = 6.62607015e-34
VACUUM_PERMITTIVITY = 8.8541878188e-12  # CODATA 2022
GAS_CONSTANT = AVOGADRO * BOLTZMANN

ATMOSPHERE = 101325.0
BAR = 1e5
ROOM_TEMPERATURE = 298.15  # where formation enthalpies are defined
STANDARD_GRAVITY = 9.80665  # m/s2

EXPORT_TOLERANCE = 5e-4  # relative; the default of every export
PATO_TOLERANCE = 0.01  # of Bc + Bg + 0.1: the error that the pressures of PATO's table may add
