"""What the parts share."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import airtables as at

ROOT = Path(__file__).parents[2]
ATM = 101325.0
PRESSURES = [1e-4 * ATM, 1e-2 * ATM, ATM, 100 * ATM]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def worst(found: object, expected: object) -> float:
    return float(np.max(abs(np.asarray(found) / np.asarray(expected) - 1)))


def reference(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "tests" / "data" / name, comment="#")


def symbol(name: str) -> str:
    shown = at.describe(name)
    return (
        rf"${shown.symbol}_\mathrm{{{shown.subscript}}}$"
        if shown.subscript
        else f"${shown.symbol}$"
    )


def label(name: str) -> str:
    return f"{symbol(name)} [{at.describe(name).unit}]"
