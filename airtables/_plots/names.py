"""Write each curve's name on it, where it runs clear of the others."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from .._variables import Floats

HALO = [withStroke(linewidth=4, foreground="white")]
_SAMPLES = 160  # along each curve


def name_curves(
    panel: Any, names: Mapping[Line2D, str], size: float = 9, crowded: bool = False
) -> None:
    """Write each curve's name beside it.

    Call it once the limits are set. Unless `crowded`, a name may not touch another curve.
    """
    panel.autoscale_view()
    extent = panel.bbox.size * 72 / panel.figure.dpi  # in points, like all lengths here
    paths = {line: _path_of(panel, line) * extent for line in names}
    taken: list[tuple[Floats, Floats]] = []
    # The shortest have the least choice, so they choose first.
    for line in sorted(
        names, key=lambda line: np.ptp(paths[line], axis=0).sum() if len(paths[line]) else 0
    ):
        words = names[line]
        text = panel.text(0, 0, words, size=size, color=line.get_color(), ha="center", va="center")
        half = _half_size(text)
        places = paths[line][((paths[line] > half) & (paths[line] < extent - half)).all(axis=1)]
        for centre, other_half in taken:
            places = places[(abs(places - centre) > half + other_half).any(axis=1)]
        others = np.vstack(
            [[[-1e6, -1e6]], *(paths[other] for other in paths if other is not line)]
        )
        room = (abs(places[:, None] - others) / half).max(axis=2).min(axis=1, initial=np.inf)
        if not len(places) or (room.max() < 0.7 and not crowded):
            text.remove()
            continue
        best = places[np.argmax(np.minimum(room, 1.8) + 0.3 * places[:, 1] / extent[1])]
        taken.append((best, half))
        text.set_position(
            (panel.transScale + panel.transLimits).inverted().transform(best / extent)
        )
        text.set(path_effects=HALO, in_layout=False)


def _half_size(text: Any) -> Floats:
    words = text.get_text()
    is_math = words.count("$") > words.count(r"\$")
    width = text_to_path.get_text_width_height_descent(words, text.get_fontproperties(), is_math)[0]
    return np.array([width / 2 + 2, 0.7 * text.get_size()])


def _path_of(panel: Any, line: Line2D) -> Floats:
    """Evenly spaced points of the visible curve, as fractions of the panel."""
    points = (panel.transScale + panel.transLimits).transform(line.get_xydata())
    is_shown = ((points >= 0) & (points <= 1)).all(axis=1)
    if is_shown.sum() < 2:
        return points[is_shown]
    points = np.where(is_shown[:, None], points, 0.0)
    steps = np.hypot(*np.diff(points, axis=0).T) * (is_shown[1:] & is_shown[:-1])
    run = np.append(0, steps.cumsum())[is_shown]
    even = np.linspace(0, run[-1], _SAMPLES)
    return np.column_stack([np.interp(even, run, column) for column in points[is_shown].T])
