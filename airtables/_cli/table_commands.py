"""Commands that make and read table files."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .output import progress_bars

if TYPE_CHECKING:
    from .._build.run import Built


def build(
    config: Annotated[Path, typer.Argument(help="A TOML configuration.")],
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
      airtables build configs/air8.toml --output tables_out
    """
    started = time.perf_counter()
    from .._build.run import run_build

    with progress_bars() as report:
        tables = run_build(config, output, None, workers, scheduler, max_size, report)
    for table in tables:
        _summarise(table)
    print(f"Built in {time.perf_counter() - started:.1f} s.")


def _summarise(table: "Built") -> None:
    from .._build.sizes import describe_size

    job = table.job
    shape = " x ".join(f"{len(axis)} {name}" for name, axis in job.axes.items())
    size = describe_size(table.path.stat().st_size)
    print(f"{table.path}: {shape}, {len(job.fields)} fields, {size}")
    if table.errors:
        worst = []
        for method in "linear", "cubic":
            error, name = max((found[method].error, name) for name, found in table.errors.items())
            worst.append(f"{error:.1e} {method} ({name})")
        print(f"  largest interpolation error: {', '.join(worst)}")
    if table.flagged:
        print(
            f"  {table.flagged:,} nodes lie outside the temperature range of the data; see status"
        )
