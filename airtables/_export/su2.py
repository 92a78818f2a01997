"""SU2's data-driven fluid table: entropy and its derivatives on triangles in (rho, e)."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._gas.gas import Gas
from .._variables import Fields, Floats
from .format import Notes, Options, SolverTable, Window, cell_of, open_text, write_rows
from .su2_settings import FreeStream, solve_free_stream, su2_settings


class Su2Table(SolverTable):
    """The table of SU2's data-driven fluid model."""

    takes = ("free_stream",)

    @classmethod
    def keywords(cls, gas: Gas, window: Window, _path: Path, options: Options) -> dict[str, Any]:
        if options.free_stream is None:
            return {}
        return {"stream": solve_free_stream(gas, options.free_stream, window)}

    def __init__(
        self, window: Window, points: tuple[int, int], stream: FreeStream | None = None
    ) -> None:
        self._stream = stream
        self.rho = np.geomspace(*window.rho, points[0])
        self.e = np.geomspace(*window.e, points[1])
        gas = window.solve(self.rho, self.e, ["p", "T", "s", "dp_drho_e", "dT_drho_e", "dT_de_rho"])
        self.status = gas["status"]
        rho, e = np.meshgrid(self.rho, self.e, indexing="ij")
        p = gas["p"]
        T = gas["T"]
        self._columns = {
            "Density": rho,
            "Energy": e,
            "s": gas["s"],
            "dsde_rho": 1 / T,
            "dsdrho_e": -p / (rho**2 * T),
            "d2sde2": -gas["dT_de_rho"] / T**2,
            "d2sdedrho": -gas["dT_drho_e"] / T**2,
            "d2sdrho2": (2 * p / rho - gas["dp_drho_e"] + p * gas["dT_drho_e"] / T) / (rho**2 * T),
            "dsde": 1 / T,  # SU2 8.5 asks for dsde_rho by this name
        }

    def read(self, rho: Floats, e: Floats) -> Fields:
        rho = rho[:, None]
        i, x = cell_of(self.rho, rho)
        j, y = cell_of(self.e, e)
        # Each cell is cut along the diagonal from its low corner to its high one.
        less = np.minimum(x, y)
        more = np.maximum(x, y)
        corner = (i + (x > y), j + (x <= y))
        s, s_e, s_r, s_ee, s_er, s_rr = (
            (1 - more) * f[i, j] + (more - less) * f[corner] + less * f[i + 1, j + 1]
            for f in list(self._columns.values())[2:8]
        )
        T = 1 / s_e
        p = -(rho**2) * T * s_r
        dp_drho = 2 * p / rho - rho**2 * T * (s_rr - T * s_r * s_er)
        dp_de = -(rho**2) * T * (s_er - T * s_r * s_ee)
        a_squared = np.maximum(dp_drho + p * dp_de / rho**2, 0.0)
        return {"p": p, "T": T, "a_eq": np.sqrt(a_squared), "s": s}

    def write(self, path: Path, notes: Notes) -> None:
        triangles, hull = _mesh(len(self.rho), len(self.e))
        data = np.column_stack([column.ravel() for column in self._columns.values()])
        header = {
            "Version": "1.0.1",
            "Number of points": len(data),
            "Number of triangles": len(triangles),
            "Number of hull points": len(hull),
            "Number of variables": len(self._columns),
            "Variable names": "\n".join(f"{n}:{name}" for n, name in enumerate(self._columns, 1)),
        }
        sections: list[tuple[str, str, NDArray[np.generic]]] = [
            ("Data", " ".join(["%.12g"] * len(self._columns)), data),
            ("Connectivity", "%d %d %d", triangles),
            ("Hull", "%d", hull),
        ]
        with open_text(path) as file:
            file.write(notes.as_comments() + "\n<Header>\n")
            file.write("\n".join(f"[{key}]\n{value}\n" for key, value in header.items()))
            file.write("</Header>\n")
            for tag, line, rows in sections:
                file.write(f"\n<{tag}>\n")
                write_rows(file, line + "\n", rows)
                file.write(f"</{tag}>\n")

    def settings(self, path: Path) -> str:
        return su2_settings(path, self.status.size, self._stream)


def _mesh(rows: int, columns: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Triangles and the boundary, both anticlockwise, with points counted from 1."""
    point = np.arange(1, rows * columns + 1).reshape(rows, columns)
    low = point[:-1, :-1]
    high = point[1:, 1:]
    triangles = np.stack([low, point[1:, :-1], high, low, high, point[:-1, 1:]], axis=-1)
    hull = np.concatenate([point[:-1, 0], point[-1, :-1], point[:0:-1, -1], point[0, :0:-1]])
    return triangles.reshape(-1, 3), hull
