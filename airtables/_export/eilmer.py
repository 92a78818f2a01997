"""Eilmer's uniform look-up table: a Lua file, linear in e and in log10 rho."""

from pathlib import Path
from typing import Any

import numpy as np

from .._constants import BAR
from .._errors import InputError
from .._gas.gas import Gas
from .._variables import Fields, Floats
from .format import Notes, Options, SolverTable, Window, bilinear, open_text, write_rows

_FIELDS = ["p", "T", "s", "cv_eq", "gamma_s"]
# By default Eilmer stops beyond these.
_LEAST_P = 0.1  # Pa
_MOST_T = 50_000.0  # K


class EilmerTable(SolverTable):
    """The uniform look-up table of Eilmer."""

    takes = ("inviscid",)

    @classmethod
    def keywords(cls, _gas: Gas, window: Window, _path: Path, options: Options) -> dict[str, Any]:
        try:
            window.engine.require_data_for([] if options.inviscid else ["mu"])
        except InputError as error:
            raise InputError(f"{error}, or export with --inviscid") from None
        return {"viscous": not options.inviscid}

    def __init__(self, window: Window, points: tuple[int, int], viscous: bool = True) -> None:
        self.rho = np.geomspace(*window.rho, points[0])
        self.e = np.linspace(*window.e, points[1])
        self._viscous = viscous
        gas = window.solve(self.rho, self.e, _FIELDS + ["mu", "k_eq"] * viscous)
        self.status = gas["status"]
        p = gas["p"]
        T = gas["T"]
        zeros = np.zeros(points)
        self._least_p = float(p.min())
        self._most_T = float(T.max())
        R = p / (self.rho[:, None] * T)
        # The entropy's encoding has a pole at T1, so that goes well below the coldest node.
        # s1 continues that node as a perfect gas, which keeps the column smooth.
        cold = np.unravel_index(T.argmin(), T.shape)
        self._T1 = float(T[cold] / 2)
        cp = gas["cv_eq"][cold] + R[cold]
        self._s1 = float(gas["s"][cold] - cp * np.log(2) + R[cold] * np.log(p[cold] / BAR))
        entropy = (gas["s"] - self._s1 + R * np.log(p / BAR)) / np.log(T / self._T1)
        transport = gas.get("mu", zeros), gas.get("k_eq", zeros)
        self._columns = [self.e / T, gas["cv_eq"], R, entropy, gas["gamma_s"], *transport]

    def read(self, rho: Floats, e: Floats) -> Fields:
        at = bilinear(np.log(self.rho), self.e, np.log(rho)[:, None], e)
        energy, _, R, entropy, gamma, mu, k = self._columns
        T = e / at(energy)
        R = at(R)
        p = rho[:, None] * R * T
        s = self._s1 + at(entropy) * np.log(T / self._T1) - R * np.log(p / BAR)
        values = {"p": p, "T": T, "a_eq": np.sqrt(at(gamma) * R * T), "s": s}
        return values | ({"mu": at(mu), "k_eq": at(k)} if self._viscous else {})

    def write(self, path: Path, notes: Notes) -> None:
        log_rho = np.log10(self.rho)
        numbers = {
            "with_entropy": 1,
            "p1": BAR,
            "T1": self._T1,
            "s1": self._s1,
            "iesteps": len(self.e) - 1,
            "emin": float(self.e[0]),
            "de": float((self.e[-1] - self.e[0]) / (len(self.e) - 1)),
            "irsteps": len(self.rho) - 1,
            "lrmin": float(log_rho[0]),
            "dlr": float((log_rho[-1] - log_rho[0]) / (len(self.rho) - 1)),
        }
        with open_text(path) as file:
            file.write("-- A uniform look-up table for Eilmer, written by airtables.\n")
            file.write(f"title = {_lua_string(notes.title)}\n")
            file.write(f"species = {{{', '.join(map(_lua_string, notes.species))}}}\n")
            file.write(f"energy_zero = {_lua_string(notes.energy_zero)}\n")
            file.write('model = "look-up table"\n')
            file.writelines(f"{name} = {value!r}\n" for name, value in numbers.items())
            file.write("-- e/T, equilibrium cv, R, entropy encoding, gamma_s, mu, k_eq\ndata = {\n")
            for densities in np.stack(self._columns).T:
                file.write("{\n")
                write_rows(file, "{" + ", ".join(["%.8g"] * 7) + "},\n", densities)
                file.write("},\n")
            file.write("}\n")

    def settings(self, path: Path) -> str:
        """The lines for Eilmer's input script.

        The limits are widened to the table, where Eilmer's own lie inside it.
        """
        lines = [
            f"setGasModel({_lua_string(str(path))})",
            'config.thermo_interpolator = "rhou"  -- any other pair needs a search at each face',
            f"config.flowstate_limits_min_pressure = {min(self._least_p, _LEAST_P):.3g}",
            f"config.flowstate_limits_max_temp = {max(self._most_T, _MOST_T):.0f}",
            "-- Off the table Eilmer holds the edge's coefficients, and gives no error above 10 K.",
        ]
        if not self._viscous:
            lines.append(
                "config.viscous = false  -- the table's viscosity and conductivity are zero"
            )
        return "\n".join(lines)


def _lua_string(text: str) -> str:
    """Quote text for Lua.

    Every byte that could end or alter a string literal is written as a number.
    """
    encoded = text.encode("utf-8", "replace")
    plain = (
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:03d}"
        for byte in encoded
    )
    return f'"{"".join(plain)}"'
