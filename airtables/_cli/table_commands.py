"""Commands that make and read table files."""

import math
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import AirtablesError, listing
from .output import in_options, print_columns, progress_bars

if TYPE_CHECKING:
    from .._build.run import Built
    from .._gas.gas import Gas
    from .._lookup.outline import Outline

_VALUES_AT_ONCE = 4_000_000
_FLOW_FIELDS = "p", "T", "rho", "a_eq"  # what every flow solver reads
_METHODS = "linear", "cubic"

TablePath = Annotated[Path, typer.Argument(help="A table that `build` wrote.")]


def build(
    config: Annotated[
        Path, typer.Argument(help="A TOML configuration, or a preset for its ready one.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write here, not where the configuration says."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Threads; by default one per core, up to 8.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this dask cluster instead.")
    ] = None,
    max_size: Annotated[
        str | None, typer.Option(metavar="SIZE", help='Allow tables up to this, such as "50 GB".')
    ] = None,
) -> None:
    """Build the tables of a configuration.

    \b
    Example:
      airtables build air
      airtables build my.toml --output tables_out
    """
    started = time.perf_counter()
    if scheduler is None:
        _import_xarray_alone()
    from .._build.run import run_build

    with progress_bars() as report:
        tables = run_build(config, output, None, workers, scheduler, max_size, report)
    for table in tables:
        _summarise(table)
    print(f"Built in {time.perf_counter() - started:.1f} s.")


def _import_xarray_alone() -> None:
    """On first use xarray imports dask and pint, to know their arrays. A build gives it none."""
    hidden = "dask", "pint"
    if sys.modules.keys() & {"xarray", *hidden}:
        return
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import xarray

        xarray.Dataset({"value": ("x", [0.0])}, {"x": [0.0]})["x"].to_numpy()
    finally:
        for name in hidden:
            del sys.modules[name]


def _summarise(table: "Built") -> None:
    from .._input.sizes import describe_size
    from .._variables import flag_words

    job = table.job
    shape = " x ".join(f"{len(axis)} {name}" for name, axis in job.axes.items())
    size = describe_size(table.path.stat().st_size)
    print(f"{table.path}: {shape}, {len(job.fields)} fields, {size}")
    if of_flow := [name for name in _FLOW_FIELDS if name in table.errors.fields]:
        largest = (
            f"{max(table.errors.worst(method, field=name).error for name in of_flow):.1e} {method}"
            for method in _METHODS
        )
        print(f"  interpolation error in {', '.join(of_flow)}: {', '.join(largest)}")
    if set(table.errors.fields) - set(of_flow):
        worst = {method: table.errors.worst(method) for method in _METHODS}
        largest = (
            f"{largest.error:.1e} {method} ({largest.field})" for method, largest in worst.items()
        )
        print(f"  largest interpolation error: {', '.join(largest)}")
    print(f"  model error: {table.model_error}")
    nodes = math.prod(job.shape)
    limits = [
        f"{count:,} nodes lie {flag_words(flag)} ({count / nodes:.1%})"
        for flag, count in table.flagged.items()
        if count
    ]
    if limits := limits + [in_options(line) for line in table.estimates]:
        print("  where its models end; a look-up reports these in `status` or `warnings`:")
        print("\n".join(f"    {line}" for line in limits))


def info(table: TablePath) -> None:
    """Show a table's gas, axes, fields, ranges and errors.

    \b
    Example:
      airtables info tables_out/air8_pT.nc
    """
    from .._build.completeness import ModelError
    from .._format.changes import MODEL_ERROR_ATTRIBUTES, Changes
    from .._format.reading import opened
    from .._lookup.outline import outline_of
    from .._lookup.planes import node_at
    from .._variables import OUTSIDE_DATA, QUANTITIES, VARIABLES, flag_counts, flag_words

    outline = outline_of(table)
    with opened(table) as dataset:
        attributes = dataset.attrs
        flags = dataset["status"].values
        changes = Changes(dataset)
        changes.require_true_axes(str(table))
        fields = [name for name in outline.fields if name != "status"]
        stated = {name: dataset[name].attrs if changes.owns_error(name) else {} for name in fields}
        withheld = any(
            not stated[name] and "error_linear" in dataset[name].attrs for name in fields
        )
        ranges = {name: _extremes(dataset[name], len(outline.axes)) for name in fields}
        is_judged = changes.owns_model_error()
    gas = outline.gas
    rows = [
        ["gas", gas.name],
        *_mixture_rows(outline),
        ["species", " ".join(gas.species)],
        ["equation of state", gas.eos],
        *([f"estimated {kind}", listing(names)] for kind, names in gas.estimates.items()),
        ["data", attributes.get("references", "")],
        ["energy zero", _describe_zero(outline)],
    ]
    for name, axis in outline.axes.items():
        spacing = ", log" if outline.is_log_spaced(name) else ""
        rows.append([f"axis {name}", _describe_axis(axis, QUANTITIES[name].unit) + spacing])
    if (kink := attributes.get("stoichiometric_mixture")) is not None:
        is_node = node_at(next(iter(outline.axes.values())), kink) is not None
        rows.append(["stoichiometric", f"{kink:.9g}, which is {'a' if is_node else 'no'} node"])
    if outline.frequency is not None:
        rows.append(["frequency", _describe_axis(outline.frequency, "Hz")])
    for flag, count in flag_counts(flags).items():
        if count or flag == OUTSIDE_DATA:
            rows.append(["flagged", f"{count:,} of {flags.size:,} nodes {flag_words(flag)}"])
    if is_judged:
        stated_error = ModelError(*(attributes.get(key, 0.0) for key in MODEL_ERROR_ATTRIBUTES))
        rows.append(["model error", str(stated_error)])
    rows.append(
        ["written by", f"{attributes.get('source')}, format {attributes['format_version']}"]
    )
    print_columns(rows)

    print("\nFields, with the largest interpolation error measured by the build, and their ranges:")
    lines = [["field", "unit", "linear", "cubic", "relative to", "lowest", "highest"]]
    for name, notes in stated.items():
        errors = (
            f"{notes[key]:.1e}" if key in notes else "-" for key in ("error_linear", "error_cubic")
        )
        ends = (f"{value:.4g}" for value in ranges[name])
        lines.append(
            [name, VARIABLES[name].unit, *errors, notes.get("error_relative_to", ""), *ends]
        )
    print_columns(lines, right=[2, 3, 5, 6], indent="  ")
    if withheld:
        print("\nThe table was cut or changed since, so errors no longer its own are left out.")


def _pure_gases(outline: "Outline") -> list["Gas"]:
    """The two streams of a table with a mixture axis, or the one gas of any other."""
    if not outline.ratio:
        return [outline.gas]
    from .._gas.gas import gas_from

    return [gas_from(outline.engine.definition.fixed_at("mixture_fraction", end)) for end in (0, 1)]


def _mixture_rows(outline: "Outline") -> list[list[str]]:
    streams = outline.engine.definition.streams
    names = (
        ("oxidizer", "fuel")
        if streams and streams.is_fuel and outline.ratio
        else ("mixture", "admixture")
    )
    return [
        [name, ", ".join(f"{species}:{x:.6g}" for species, x in gas.mixture.items())]
        for name, gas in zip(names, _pure_gases(outline), strict=False)
    ]


def _describe_zero(outline: "Outline") -> str:
    offsets = (gas.energy_offset for gas in _pure_gases(outline))
    offset = " and ".join(
        "unknown" if offset is None else f"{offset:.9g} J/kg" for offset in offsets
    )
    return f"{outline.gas.energy_zero} (e on the 0K scale less e on the 298K scale: {offset})"


def _extremes(field: Any, dimensions: int) -> tuple[float, float]:
    """The least and the greatest value of a stored field.

    Read in slabs, since a table may be larger than memory.
    """
    import numpy as np

    from .._format.blocks import blocks_of

    shape = field.shape[:dimensions]
    height = max(1, _VALUES_AT_ONCE * math.prod(shape[:-1]) // field.size)
    slabs = (field[block].values for block in blocks_of(shape, height))
    lows, highs = np.transpose(
        [(np.fmin.reduce(slab, None), np.fmax.reduce(slab, None)) for slab in slabs]
    )
    return float(np.fmin.reduce(lows)), float(np.fmax.reduce(highs))


def _describe_axis(axis: Any, unit: str) -> str:
    return f"{axis[0]:.6g} to {axis[-1]:.6g} {unit}".rstrip() + f", {len(axis)} points"


def verify(table: TablePath) -> None:
    """Look for damage: check the checksums and solve a sample again.

    \b
    Example:
      airtables verify tables_out/air8_pT.nc
    """
    from .._build.verify import examine

    findings = examine(table)
    if findings.problems:
        print("\n".join(f"{table}: {problem}" for problem in findings.problems))
        verdict = "no longer holds its gas's values" if findings.was_changed else "is damaged"
        raise AirtablesError(f"{table} {verdict}; build it again")
    print(f"{table}: ok; {findings.basis}")
    if findings.outdated:
        print(f"{table}: {findings.outdated}")
