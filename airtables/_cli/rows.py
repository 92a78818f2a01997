"""Print many results as rows: aligned text, or CSV."""

import csv
import sys
from collections.abc import Mapping
from typing import Any

from .output import print_columns


def print_rows(columns: Mapping[str, Any], as_csv: bool) -> None:
    """Print columns as text or as CSV.

    The columns broadcast together. CSV has every digit.
    """
    import numpy as np

    flat = [values.ravel().tolist() for values in np.broadcast_arrays(*columns.values())]
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows([columns, *zip(*flat, strict=True)])
    else:
        cells = ([f"{value:.6g}" for value in row] for row in zip(*flat, strict=True))
        print_columns([list(columns), *cells], range(len(columns)))
