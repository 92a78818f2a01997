"""The manual's picture of the flow around the whole sphere."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.tri import Triangulation

from .cases import AIR, Case
from .spheres import RADIUS


def draw(case: Case, path: Path) -> None:
    x, y = (one / RADIUS for one in case.centres())
    atoms = AIR.equilibrate(p=case["p"].clip(0.1), T=case["T"]).X[:, AIR.species.index("O")]
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    for side, values, label, style in [
        (1, case["T"], "above: temperature, K", {"cmap": "inferno"}),
        (-1, atoms, "below: mole fraction of O", {"cmap": "viridis"}),
    ]:
        mesh = Triangulation(x, side * y)
        mesh.set_mask(np.hypot(x[mesh.triangles].mean(1), y[mesh.triangles].mean(1)) < 0.98)
        figure.colorbar(axes.tripcolor(mesh, values, shading="gouraud", **style), label=label)
    axes.add_patch(Circle((0, 0), 1, color="0.8"))
    axes.set(aspect=1, xlabel="x/R", ylabel="r/R", title="A sphere at 5.5 km/s and 38 km")
    figure.savefig(path, dpi=100)
