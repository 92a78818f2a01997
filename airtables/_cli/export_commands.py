"""Commands that turn a table into other files."""

import logging
import os
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from .._errors import InputError
from .options import option, quantity
from .output import print_columns
from .repeats import NoValueDropped
from .table_commands import TablePath

_log = logging.getLogger("airtables")


def _window(flag: str, meaning: str) -> Any:
    return option(flag, "LOW HIGH", meaning)


Ends = tuple[str, str] | None
MixtureFraction = Annotated[
    str | None, quantity("--mixture-fraction", "One mixture, of a table with that third axis.")
]
Phi = Annotated[str | None, quantity("--phi", "Likewise.")]
OfRatio = Annotated[str | None, quantity("--of-ratio", "Likewise.")]


class ExportCommand(NoValueDropped):
    """Lets --p take one value, although an option of Click's has a fixed number of them."""

    def parse_args(self, ctx: object, args: list[str]) -> list[str]:
        args = [
            part for word in args for part in (word.split("=", 1) if word[:4] == "--p=" else [word])
        ]
        for index in reversed([index for index, word in enumerate(args[:-1]) if word == "--p"]):
            following = "".join(args[index + 2 : index + 3])
            if not re.match(r"\s*[-+]?\.?\d", following) or os.path.exists(following):
                args.insert(index + 1, args[index + 1])
        return super().parse_args(ctx, args)


def export(
    table: TablePath,
    kind: Annotated[
        str,
        typer.Option(
            "--format",
            metavar="eilmer|athena|su2|rgp|csv|header",
            help="The code that will read it.",
        ),
    ],
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="For Athena++, .tab is text and .data binary.")
    ],
    T: Annotated[Ends, _window("--T", "Temperatures to cover; by default the table's.")] = None,
    p: Annotated[Ends, _window("--p", "Pressures to cover; for CSV, also just one.")] = None,
    rho: Annotated[Ends, _window("--rho", "Densities, in place of --p.")] = None,
    e: Annotated[Ends, _window("--e", "Energies on the table's scale, in place of --T.")] = None,
    h: Annotated[Ends, _window("--h", "For CSV, where this is an axis.")] = None,
    s: Annotated[Ends, _window("--s", "Likewise.")] = None,
    points: Annotated[
        tuple[int, int] | None,
        typer.Option(metavar="N M", help="Nodes along the two axes, in place of a tolerance."),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(help="Refine until the solver's error is below this.")
    ] = 5e-4,
    inviscid: Annotated[
        bool, typer.Option("--inviscid", help="For Eilmer: write zero viscosity and conductivity.")
    ] = False,
    title: Annotated[str | None, typer.Option(help="Recorded in the file.")] = None,
    free_stream: Annotated[
        Ends, typer.Option(metavar="P T", help="For SU2: print the settings of this free stream.")
    ] = None,
    altitude: Annotated[
        str | None, typer.Option(metavar="HEIGHT", help="Or the one at this geometric altitude.")
    ] = None,
    u: Annotated[str | None, typer.Option("--u", metavar="SPEED", help="Its speed.")] = None,
    mach: Annotated[float | None, typer.Option(help="Or its Mach number.")] = None,
    field: Annotated[
        list[str] | None,
        option("--field", "NAME", "For CSV or a header: a field, such as mu; repeatable."),
    ] = None,
    comment: Annotated[
        str | None, option("--comment", "MARK", "For CSV: start the header with this, such as %.")
    ] = None,
    mixture_fraction: MixtureFraction = None,
    phi: Phi = None,
    of_ratio: OfRatio = None,
) -> None:
    """Write a table for Eilmer, Athena++, SU2 or ANSYS, as CSV, or as one C header.

    \b
    Example:
      airtables export air11_rhoe.nc --format eilmer --output air.lua
      airtables export air11_rhoe.nc --format su2 --output air.drg --T 200 6000 --p 50 5e4
      airtables export air_rhoe.nc --format header --output air.h
      airtables export air_pT.nc --format csv --output arc.csv --p "1 atm" --field rho --field k_eq
    """
    from .._export.export import export as write
    from .._variables import QUANTITIES

    window: dict[str, Any] = {"rho": rho, "e": e, "T": T, "h": h, "s": s}
    window["p"] = p[0] if p and p[0] == p[1] else p
    window |= {"mixture_fraction": mixture_fraction, "phi": phi, "of_ratio": of_ratio}
    stream = dict(zip(("p", "T"), free_stream or (), strict=False))
    others = {"altitude": altitude, "u": u, "mach": mach}
    done = write(
        table,
        kind,
        output,
        points=points,
        tolerance=tolerance,
        inviscid=inviscid,
        title=title,
        free_stream=stream | {k: value for k, value in others.items() if value is not None} or None,
        fields=field,
        comment=comment,
        **window,
    )
    rows = [["wrote", str(done.path)]]
    for name, (low, high) in done.ranges.items():
        ends = f"{low:.6g} to {high:.6g} {QUANTITIES[name].unit}".rstrip()
        rows.append([name, f"{ends}, {done.points[name]} points"])
    rows.append(["energy zero", done.energy_zero])
    rows.append(
        ["largest error", ", ".join(f"{name} {error:.1e}" for name, error in done.errors.items())]
    )
    if done.flagged:
        flagged = f"{done.flagged:,} nodes lie outside the data or the model"
        if done.flagged_in_window < done.flagged:
            flagged += f", {done.flagged_in_window or 'none'} of them in the window of T and p"
        rows.append(["flagged", flagged])
    print_columns(rows)
    print(f"\nTo load it:\n{done.settings}")


def plot(
    table: TablePath,
    output: Annotated[Path, typer.Option(metavar="DIR", help="Where to put the pictures.")] = Path(
        "plots"
    ),
    field: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help='A field to map, such as a_eq, X:NO or "absorption:1 MHz"; repeatable.',
        ),
    ] = None,
    p: Annotated[
        list[str] | None, quantity("--p", 'An isobar, such as "0.1 atm"; repeatable.')
    ] = None,
    rho: Annotated[list[str] | None, quantity("--rho", "Or a density to hold; repeatable.")] = None,
    unit: Annotated[
        str | None, typer.Option(help="Of pressure or density, such as atm, for the curves' names.")
    ] = None,
    mixture_fraction: MixtureFraction = None,
    phi: Phi = None,
    of_ratio: OfRatio = None,
) -> None:
    """Draw a table as PNG files. This needs the plot extra.

    \b
    Example:
      airtables plot tables_out/air8_pT.nc --output plots --field X:NO
      airtables plot tables_out/air8_pT.nc --p "0.01 atm" --p "1 atm"
    """
    from .. import plots
    from .._format.staging import staging_area
    from .._input.arguments import checked_values, given_ratio
    from .._lookup.outline import outline_of

    outline = outline_of(table)
    stored = outline.fields
    mixture = given_ratio({"mixture_fraction": mixture_fraction, "phi": phi, "of_ratio": of_ratio})
    held: dict[str, Any] = {
        name: sorted(given, key=lambda value: float(checked_values(name, value)))
        for name, given in (("p", p), ("rho", rho))
        if given
    }
    middle = {name: values[len(values) // 2] for name, values in held.items()} | mixture
    held |= mixture
    figures = {}
    for request in (
        field or [name for name in ("Z", "a_eq") if name in stored] or _first_map(stored)
    ):
        name, _, which = request.partition(":")
        choice: dict[str, Any] = {
            "species" if name.upper() in ("X", "Y") else "frequency": which or None
        }
        stem = re.sub(r"[^\w+.-]", "_", request)
        figures[f"map_{stem}"] = plots.field_map(table, name, **choice, **mixture)
        if outline.ratio:
            first, nodes = list(outline.axes.items())[1]
            choice[first] = middle.get(first, nodes[len(nodes) // 2])
            figures[f"mixing_{stem}"] = plots.field_map(table, name, **choice)
    figures["composition"] = plots.composition(table, **middle)
    figures["properties"] = plots.properties(table, unit=unit, **held)
    figures["hansen"] = plots.properties(table, dimensionless=True, unit=unit, **held)
    figures["mollier"] = plots.mollier(table, unit=unit, **held)
    figures["ts"] = plots.temperature_entropy(table, unit=unit, **held)
    try:
        figures["spectra"] = plots.spectra(table, **middle)
    except InputError as error:
        _log.info("No spectra are drawn: %s.", error)
    names = [f"{table.stem}_{name}.png" for name in figures]
    with staging_area(output) as folder:
        for name, figure in zip(names, figures.values(), strict=True):
            figure.savefig(folder / name)
    print("\n".join(str(output / name) for name in names))


def _first_map(stored: list[str]) -> list[str]:
    return [name for name in stored if name not in ("X", "Y")][:1]
