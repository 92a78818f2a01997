"""Athena++'s general equation-of-state table, as text or binary."""

from pathlib import Path
from typing import Any

import numpy as np

from .._errors import InputError
from .._gas.gas import Gas
from .._input.labels import flattened
from .._variables import Fields, Floats
from .format import Notes, Options, SolverTable, Window, bilinear, open_text, write_rows

_FILE_TYPES = {
    ".tab": "ascii",
    ".txt": "ascii",
    ".ascii": "ascii",
    ".data": "binary",
    ".bin": "binary",
}


def file_type(path: Path) -> str:
    if path.suffix not in _FILE_TYPES:
        raise InputError(
            f"output: Athena++ tells the format of {path.name} by its ending: "
            ".tab, .txt or .ascii for text, .data or .bin for binary"
        )
    return _FILE_TYPES[path.suffix]


class AthenaTable(SolverTable):
    """The general equation-of-state table of Athena++.

    One axis x serves as e for the first array, and as ratio times p/rho for the other two.
    """

    @classmethod
    def keywords(cls, _gas: Gas, _window: Window, path: Path, _options: Options) -> dict[str, Any]:
        file_type(path)
        return {}

    def __init__(self, window: Window, points: tuple[int, int]) -> None:
        self._window = window
        self.rho = np.geomspace(*window.rho, points[0])
        pv = window.solve(self.rho, np.array(window.e), ["p"])["p"] / self.rho[:, None]
        self._ratio = float(window.e[0] / pv.min())  # the two kinds of array start together
        self._x = np.geomspace(window.e[0], max(window.e[1], pv.max() * self._ratio), points[1])
        self.e = np.append(self._x[self._x < window.e[1] * (1 - 1e-9)], window.e[1])

        rho = self.rho[:, None]
        pv = self._x / self._ratio
        by_energy = window.solve(self.rho, self._x, ["p"])
        states, frame = flattened({"rho": rho, "p": rho * pv})
        by_pressure = window.engine.compute(states, ["e", "gamma_s"])
        self.status = by_energy["status"]
        self._least_p = float(by_energy["p"][0, 0])
        self._arrays = np.log10(
            [
                by_energy["p"] / (rho * self._x),
                (frame.shaped(by_pressure["e"]) + window.shift) / pv,
                frame.shaped(by_pressure["gamma_s"]),
            ]
        )

    def read(self, rho: Floats, e: Floats) -> Fields:
        p = self._window.solve(rho, e, ["p"])["p"]  # two of the arrays are read at the true p
        rho = rho[:, None]
        pv = p / rho
        by_energy, by_pressure = (
            bilinear(np.log(self.rho), np.log(self._x), np.log(rho), np.log(x))
            for x in (e, pv * self._ratio)
        )
        return {
            "p": rho * e * 10 ** by_energy(self._arrays[0]),
            "e": pv * 10 ** by_pressure(self._arrays[1]),
            "a_eq": np.sqrt(pv * 10 ** by_pressure(self._arrays[2])),
        }

    def write(self, path: Path, notes: Notes) -> None:
        arrays = self._arrays.transpose(0, 2, 1)
        limits: list[list[float]] = [
            np.log10(axis[[0, -1]]).tolist() for axis in (self._x, self.rho)
        ]
        limits.append([1.0, self._ratio, self._ratio])
        if file_type(path) == "binary":
            numbers = np.concatenate([*limits, arrays.ravel()])
            path.write_bytes(np.array(arrays.shape, np.int32).tobytes() + numbers.tobytes())
            notes.write_beside(path)
            return
        with open_text(path) as file:
            file.write(notes.as_comments())
            for line in [arrays.shape, *limits]:
                file.write(" ".join(map(repr, line)) + "\n")
            line_format = " ".join(["%.9g"] * len(self.rho)) + "\n"
            write_rows(file, line_format, arrays.reshape(-1, len(self.rho)))

    def settings(self, path: Path) -> str:
        """The lines for Athena++'s input file.

        The floors are the thin, cold corner of the table, so that they clip nothing in it.
        """
        least_rho = self.rho[0]
        lines = [
            "python configure.py --eos general/eos_table --flux hlle",
            "# HLLC and LLF can let a hypersonic stream through a wall.",
            "<time>",
            "integrator = rk2  # with vl2, the floors heat the gas in a strong shock",
            "<hydro>",
            f"eos_file_name = {path}",
            f"eos_file_type = {file_type(path)}",
            "eos_rho_unit = 1.0   # kg/m3 per code unit",
            "eos_egas_unit = 1.0  # J/m3 per code unit",
            "# The default floors are so low that one bad cell fills the flow with NaN.",
            f"dfloor = {least_rho:.6g}",
            f"pfloor = {self._least_p:.6g}",
            f"efloor = {least_rho * self.e[0]:.6g}",
            "# Off the table Athena++ extrapolates without limit, and gives no error.",
        ]
        return "\n".join(lines)
