"""Carry out a build."""

import collections
import contextlib
import logging
import math
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from .._caveat import Caveat
from .._format.blocks import rows_in
from .._format.layout import lowest_of
from .._format.staging import staging_area
from .._format.writing import TableWriter
from .._input.arguments import checked_number, checked_path
from .._input.sizes import describe_size
from .._variables import Fields, flag_counts
from .accuracy import Measurement, measure, probe_tasks
from .completeness import ModelError, judge_model
from .config import find_configuration
from .job import Job
from .plan import Plan, plan_build
from .workers import start_workers

Progress = Callable[[str, int, int], None]  # file name, rows written, rows in all

_log = logging.getLogger("airtables")


class Built(NamedTuple):
    path: Path
    job: Job
    flagged: Mapping[int, int]  # nodes with each flag
    errors: Measurement
    model_error: ModelError
    estimates: list[Caveat]


def build(
    config: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    client: object = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    max_size: float | str | None = None,
) -> list[Path]:
    """Build the tables of a configuration.

    Files take their final names only when all are complete, so a failure leaves earlier tables
    as they were.

    Parameters
    ----------
    config : path or str
        A TOML file (see docs/configuration.md), or a preset's name for its ready one.
    output : path, optional
        The directory to write to, in place of the configuration's.
    client : dask.distributed.Client, optional
        A cluster to solve on. Its workers need the package, but no shared disk.
    workers : int, optional
        Threads to use on this machine. By default one per core, up to 8.
    scheduler : str, optional
        The address of a dask scheduler, in place of `client`.
    max_size : float or str, optional
        The largest build allowed, in bytes or as "50 GB", in place of the configuration's.

    Returns
    -------
    list of pathlib.Path
        The files written, in the configuration's order.
    """
    built = run_build(config, output, client, workers, scheduler, max_size, lambda *_: None)
    return [table.path for table in built]


def run_build(
    config: object,
    output: object,
    client: object,
    threads: int | None,
    scheduler: str | None,
    max_size: object,
    progress: Progress,
) -> list[Built]:
    directory = None if output is None else checked_path("output", output)
    limit = None if max_size is None else checked_number("max_size", max_size, "B")
    with start_workers(threads, client, scheduler) as workers:
        plan = plan_build(find_configuration(checked_path("config", config)), directory, limit)
        nodes = sum(math.prod(job.shape) for job in plan.jobs.values())
        size = describe_size(plan.stored_bytes) + (" before compression" * bool(plan.compression))
        _log.info("Building %s nodes, %s, in %s.", f"{nodes:,}", size, plan.directory)
        solved = workers.solve(
            task for job in plan.jobs.values() for task in (*job.block_tasks(), *probe_tasks(job))
        )
        with staging_area(plan.directory) as folder, contextlib.closing(solved):
            return [
                _build_table(plan, name, folder, solved, progress, workers.threads())
                for name in plan.jobs
            ]


def _build_table(
    plan: Plan, name: str, folder: Path, solved: Iterator[Fields], progress: Progress, threads: int
) -> Built:
    job = plan.jobs[name]
    lowest: dict[str, float] = {}
    flagged: collections.Counter[int] = collections.Counter()
    writer = TableWriter(folder / name, job.layout(lowest), job.precision, plan.compression)
    try:
        progress(name, written := 0, job.rows)
        for block, values in zip(job.blocks(), solved, strict=False):
            writer.append(block, values)
            lowest = {key: min(low, lowest.get(key, low)) for key, low in lowest_of(values).items()}
            flagged.update(flag_counts(values["status"]))
            progress(name, written := written + rows_in(block), job.rows)
        errors = measure(job, solved, writer.read, lowest, threads)
        errors.probe_suspects(writer.read, lowest, threads)
        layout = job.layout(lowest)
        model_error, estimates = judge_model(job)
        layout.attrs |= model_error.as_attributes()
        writer.finish(layout, errors.as_attributes())
    finally:
        writer.abandon()
    return Built(plan.directory / name, job, flagged, errors, model_error, estimates)
