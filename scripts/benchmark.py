"""Measure airtables against its peers, all in one run, and print a Markdown table.

    python scripts/benchmark.py [PART ...] [--chart FILE]

The whole run takes about five minutes, and `scaling` writes 3 GB to the temporary folder.
`release`, which compares with the last release, and `wheel` run only when they are named.
"""

import argparse
import importlib.metadata
import os
import platform
import re

import llvmlite.binding
from benchmarks import (
    builds,
    entry,
    flows,
    in_jax,
    lookup,
    mixing,
    mixtures,
    releases,
    single,
    solver,
    wheel,
)
from benchmarks.timing import Row

PARTS = {
    "grids": solver.grids,
    "real": solver.real_air,
    "graphite": solver.graphite,
    "scattered": solver.scattered,
    "flames": mixtures.flames,
    "mixtures": mixtures.scattered,
    "shocks": flows.shocks,
    "flows": flows.hydrogen_flows,
    "rockets": flows.rockets,
    "relaxation": entry.relaxation,
    "mechanisms": entry.mechanisms,
    "heating": entry.heating,
    "transport": solver.transport,
    "flame-transport": mixtures.flame_transport,
    "whole": solver.whole_tables,
    "spectra": solver.spectra,
    "assembly": solver.vector_instructions,
    "lookups": lookup.lookups,
    "jax": in_jax.jitted,
    "mixing": mixing.tables,
    "ablation": mixing.tacot,
    "workers": builds.two_workers,
    "calls": single.calls,
    "one-transport": single.transport,
    "first-state": single.first_state,
    "start-up": builds.start_up,
    "scaling": builds.scaling,
}
ON_REQUEST = {"release": releases.against_last_release, "wheel": wheel.from_the_wheel}


def describe_machine() -> str:
    target = os.environ.get("NUMBA_CPU_NAME") or llvmlite.binding.get_host_cpu_name()
    packages = ("numba", "numpy", "cea", "cantera", "interpn")
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in packages)
    python = platform.python_version()
    return f"{os.cpu_count()} cores, CPU target {target}, Python {python}, {versions}"


def three_digits(ratio: float) -> str:
    return f"{float(f'{ratio:.3g}'):g}"


def draw_chart(rows: list[Row], path: str) -> None:
    from matplotlib.figure import Figure

    peers = ("CEA", "Cantera", "numpy", "interpn", "SciPy")
    shown = [
        row for row in reversed(rows) if row.peer.startswith(peers) and row.sense.endswith("fast")
    ]
    figure = Figure(figsize=(9, 0.9 + 0.26 * len(shown)), dpi=110, layout="constrained")
    panel, ratios = figure.subplots(), [row.ratio for row in shown]
    labels = [
        f"{row.work.replace('`', '')} / {re.sub(r' [0-9.]+ .?s$', '', row.peer)}" for row in shown
    ]
    bars = panel.barh(labels, [ratio - 1 for ratio in ratios], left=1, log=True)
    panel.bar_label(bars, list(map(three_digits, ratios)), padding=3)
    panel.set(
        xlabel="times as fast as the peer, in CPU time",
        xlim=(1 if min(ratios) > 1 else min(ratios) / 5, 6 * max(ratios)),
    )
    panel.xaxis.set_major_formatter("{x:g}")
    panel.tick_params(axis="y", labelsize=9, length=0)
    panel.margins(y=0.01)
    panel.spines[["top", "right"]].set_visible(False)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure airtables against its peers.")
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS | ON_REQUEST)}"
    )
    parser.add_argument("--chart", metavar="FILE", help="also draw the ratios")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - (PARTS | ON_REQUEST).keys():
        parser.error(f"unknown part {unknown.pop()}")
    print(
        f"{describe_machine()}\n\n| Work | airtables | Compared with | Ratio |\n|---|---|---|---|"
    )
    rows = []
    for name in arguments.parts or PARTS:
        for row in (PARTS | ON_REQUEST)[name]():
            ratio = "" if row.ratio is None else f"{three_digits(row.ratio)} {row.sense}"
            work, ours = ("", "") if rows and rows[-1][:2] == row[:2] else row[:2]
            print(f"| {work} | {ours} | {row.peer} | {ratio} |", flush=True)
            rows.append(row)
    if arguments.chart:
        draw_chart(rows, arguments.chart)


if __name__ == "__main__":
    main()
