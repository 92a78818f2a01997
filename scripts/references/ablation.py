"""ablation.csv: graphite in air, with TACOT's pyrolysis gas.

The graphite fixes the potential of carbon. Those of the other elements are found so that the
partial pressures add up to p, and those elements come in the ratios supplied.
"""

import cantera
import numpy as np
import pandas as pd
from scipy.optimize import brentq, least_squares
from scipy.special import logsumexp

from .files import Row, each_solved, nasa_records, nasa_species
from .flows import Array

_LISTED = (
    "C H O N CH4 CN CO CO2 C2 C2H C2H2,acetylene C3 C4 C4H2,butadiyne C5 HCN H2 H2O N2 CH2OH CNN "
    "CNC CNCOCN C6H6 HNC"
)
_GASES = _LISTED.split()
_ELEMENTS = "C", "H", "N", "O"
_EDGE = 0, 0, 0.79, 0.21  # by mole
_PYROLYSIS = 0.206, 0.679, 0, 0.115
_R = cantera.gas_constant


class _Wall:
    def __init__(self) -> None:
        records = nasa_records()
        self._fits = [nasa_species(name).thermo for name in (*_GASES, "C(gr)")]
        self._atoms = np.array(
            [[records[j]["elements"].get(i, 0) for i in _ELEMENTS] for j in _GASES]
        )
        self._masses = np.array([records[name]["molar_mass"] for name in _ELEMENTS])

    def _ln_pressures_alone(self, T: float) -> Array:
        """ln of p/bar of each gas over graphite, while the other potentials are zero."""
        *gases, graphite = (fit.h(T) / (_R * T) - fit.s(T) / _R for fit in self._fits)
        return self._atoms[:, 0] * graphite - np.array(gases)

    def sublimation_point(self, p: float) -> float:
        is_carbon = ~self._atoms[:, 1:].any(axis=1)

        def excess(T: float) -> float:
            return logsumexp(self._ln_pressures_alone(T)[is_carbon]) - np.log(p / 1e5)

        return brentq(excess, 2000, 6000, xtol=1e-9)

    def solve(self, case: pd.Series) -> dict[str, float]:
        edge, pyrolysis = (np.array(x) / (x @ self._masses) for x in (_EDGE, _PYROLYSIS))
        supplied = edge + case.Bg * pyrolysis  # moles of each element, per unit mass of air
        x = self._fractions(case.p, case["T"], supplied[1:])
        moles = x @ self._atoms
        mass = moles @ self._masses
        leaving = supplied[2] * mass / moles[2]  # 1 + Bg + Bc, since char holds no nitrogen
        return {
            "Bc_signed": leaving - 1 - case.Bg,
            "h_w": x @ [fit.h(case["T"]) for fit in self._fits[:-1]] / mass,
            "yC_w": moles[0] * self._masses[0] / mass,
            "T_sublimation": self.sublimation_point(case.p),
        }

    def _fractions(self, p: float, T: float, supplied: Array) -> Array:
        is_supplied = supplied > 0
        can_form = ~self._atoms[:, 1:][:, ~is_supplied].any(axis=1)
        atoms = self._atoms[can_form, 1:][:, is_supplied]
        alone = self._ln_pressures_alone(T)[can_form] - np.log(p / 1e5)

        def misses(potentials: Array) -> Array:
            ln_x = alone + atoms @ potentials
            shares = logsumexp(ln_x[:, None], b=atoms, axis=0) - np.log(supplied[is_supplied])
            return np.r_[logsumexp(ln_x), np.diff(shares)]

        # No gas starts above a mole fraction of 1.
        start = [np.min(-alone[count > 0] / count[count > 0]) for count in atoms.T]
        root = least_squares(misses, start, xtol=1e-15, ftol=1e-15, gtol=1e-15)
        if abs(root.fun).max() > 1e-10:
            raise ArithmeticError(f"no solution at {p} Pa and {T} K")
        x = np.zeros(len(_GASES))
        x[can_form] = np.exp(alone + atoms @ root.x)
        return x


def tacot() -> list[Row]:
    return each_solved("ablation.csv", _Wall().solve)
