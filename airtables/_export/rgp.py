"""The real-gas property file of ANSYS CFX and Fluent: nine tables, bilinear in T and p."""

import re
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from .._constants import GAS_CONSTANT
from .._gas.gas import Gas
from .._variables import Fields, Floats
from .format import Notes, Options, SolverTable, Window, bilinear, open_text, write_rows

_FIELDS = ["h", "a_eq", "rho", "cv_eq", "cp_eq", "gamma_s", "s", "mu", "k_eq", "molar_mass"]
_NUMBER = "\t%.8E"
_PER_LINE = 5
_DRY_VAPOUR = 3
_SI = 1


class RgpTable(SolverTable):
    """The real-gas property file of ANSYS CFX and Fluent."""

    axes = "p", "T"

    @classmethod
    def keywords(cls, gas: Gas, window: Window, _path: Path, _options: Options) -> dict[str, Any]:
        window.engine.require_data_for(["mu"])
        return {"name": re.sub(r"\W", "", gas.name.split()[-1], flags=re.ASCII)[:8].upper()}

    def __init__(self, window: Window, points: tuple[int, int], name: str = "GAS") -> None:
        self.p, self.T = map(np.geomspace, *zip(*window.ranges.values(), strict=True), points)
        gas = window.solve(self.p, self.T, _FIELDS)
        self.status = gas["status"]
        self._name = name
        self._gas_constant = GAS_CONSTANT / gas["molar_mass"][-1, 0]
        isothermal_exponent = gas["gamma_s"] * gas["cv_eq"] / gas["cp_eq"]
        gas |= {"v": 1 / gas["rho"], "dp_dv": -isothermal_exponent * gas["p"] * gas["rho"]}
        in_order = "h", "a_eq", "v", "cv_eq", "cp_eq", "dp_dv", "s", "mu", "k_eq"
        self._tables = {key: gas[key] for key in in_order}

    def read(self, p: Floats, T: Floats) -> Fields:
        at = bilinear(self.p, self.T, p[:, None], T)
        names = "h", "a_eq", "s", "cp_eq", "mu", "k_eq"
        return {"rho": 1 / at(self._tables["v"])} | {
            field: at(self._tables[field]) for field in names
        }

    def write(self, path: Path, notes: Notes) -> None:
        parameters = self._parameters(notes.title)
        size = f"\t{len(self.T)}\t{len(self.p)}\n"
        parameters |= {f"TABLE_{number}": size for number in range(1, len(self._tables) + 1)}
        block = f"$$${self._name}\n\t1\n$$PARAM\n\t{len(parameters)}\n"
        block += "".join(f"{key}\n{value}" for key, value in parameters.items())
        with open_text(path) as file:
            file.write(
                f"$$$$HEADER\n{block}$$$$DATA\n{block}$$SUPER_TABLE\n\t{len(self._tables)}\n"
            )
            for number, values in enumerate(self._tables.values(), 1):
                file.write(f"$TABLE_{number}\n{size}")
                # Above the critical pressure, the saturation line is the table's cold edge.
                for part in self.T, self.p, values, np.full(len(self.p), self.T[0]), values[:, 0]:
                    _write_numbers(file, part.ravel())
        notes.write_beside(path)

    def settings(self, path: Path) -> str:
        return (
            "CFX: a pure substance with the option Table, in the format TASCflow RGP\n"
            "Fluent: a material whose properties are rgp-table\n"
            f"  file: {path}\n  component: {self._name}\n"
            "Fluent limits T to 5000 K unless told otherwise. In its solution limits, set\n"
            f"  static temperature: {self.T[0]:.6g} to {self.T[-1]:.6g} K\n"
            f"  absolute pressure: {self.p[0]:.6g} to {self.p[-1]:.6g} Pa\n"
            "Off the table Fluent then clips to those limits; what CFX does is untested.\n"
            "No ANSYS program has been run on this export; compare a state with `airtables state`."
        )

    def _parameters(self, title: str) -> dict[str, str]:
        """The entries of the file's header.

        The critical point is nominal. It lies below the table, which is then all one phase.
        """
        description = re.sub(r"[^\w ,.=()+-]", "_", title, flags=re.ASCII)[:50].strip()
        words = {"DESCRIPTION": description or self._name, "NAME": self._name, "INDEX": self._name}
        p = self.p[0]
        T = self.T[0]
        numbers = {
            "PMIN_SUPERHEAT": p,
            "PMAX_SUPERHEAT": self.p[-1],
            "TMIN_SUPERHEAT": T,
            "TMAX_SUPERHEAT": self.T[-1],
            "TMIN_SATURATION": T / 4,
            "TMAX_SATURATION": T / 2,
            "SUPERCOOLING": 0.0,
            "P_CRITICAL": p / 2,
            "P_TRIPLE": p / 4,
            "T_CRITICAL": T / 2,
            "T_TRIPLE": T / 4,
            "GAS_CONSTANT": self._gas_constant,
        }
        lines = words | {"MODEL": f"\t{_DRY_VAPOUR}", "UNITS": f"\t{_SI}"}
        lines |= {key: _NUMBER % value for key, value in numbers.items()}
        return {key: f"{line}\n" for key, line in lines.items()}


def _write_numbers(file: TextIO, values: Floats) -> None:
    whole = len(values) - len(values) % _PER_LINE
    write_rows(file, _NUMBER * _PER_LINE + "\n", values[:whole].reshape(-1, _PER_LINE))
    if whole < len(values):
        write_rows(file, _NUMBER * (len(values) - whole) + "\n", values[None, whole:])
