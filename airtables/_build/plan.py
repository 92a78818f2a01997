"""Check everything that can be checked before a build writes anything."""

import os
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from .._engine.cover import covering_ranges
from .._engine.engine import Engine
from .._engine.grids import engine_for, stoichiometric_on
from .._errors import StorageError
from .._format.staging import destination, free_bytes
from .._gas.gas import Gas, engine_of
from .._input.arguments import mention_unused_frequency
from .._input.sizes import describe_size
from .._input.toml import Document, read_toml
from .._lookup.axis import spread
from .._species.search_path import find_data_file
from .config import Config, GasConfig
from .job import Job
from .mixture_nodes import crowded
from .refine import refine
from .table_config import Table, TableConfig, WindowTable
from .warming import warm_up_build


class Plan(NamedTuple):
    directory: Path
    jobs: dict[str, Job]  # by file name
    compression: int

    @property
    def stored_bytes(self) -> int:
        return sum(job.stored_bytes for job in self.jobs.values())


def plan_build(path: Path, output: Path | None, max_size: float | None) -> Plan:
    document = read_toml(path)
    config = document.validated(Config)
    limit = max_size or config.output.max_size
    engine = engine_of(configured_gas(document, config.gas))
    jobs = {}
    tables = {}
    for name, given in config.tables.items():
        with document.blaming("tables", name):
            tables[name], jobs[name] = _job(engine, given, config.output.precision)
    directory = output or _portable(config.output.directory)
    _require_room(document, jobs.values(), directory, limit)

    for blends in {job.engine for job in jobs.values()}:
        warm_up_build(blends, {name for job in jobs.values() for name in job.fields})
    for name, job in jobs.items():
        with document.blaming("tables", name):
            # The corners show an unreachable target or missing data at once.
            job.solve_at({key: spread(axis, 2) for key, axis in job.axes.items()})
            if tables[name].tolerance is not None:
                jobs[name] = refine(job, tables[name], limit)
    _require_room(document, jobs.values(), directory, limit)
    files = {f"{path.stem}_{name}.nc": job for name, job in jobs.items()}
    for name in files:
        destination(directory / name)
    return Plan(directory, files, config.output.compression)


def _require_room(document: Document, jobs: Iterable[Job], directory: Path, limit: float) -> None:
    size = sum(job.stored_bytes for job in jobs)
    need = f"the tables would take {describe_size(size)}"
    if size > limit:
        raise document.refusal(
            ["output", "max_size"],
            f"{need}, over the limit of {describe_size(limit)}; raise it there or with --max-size",
        )
    if size > (free := free_bytes(directory)):
        raise StorageError(f"{need}, but {directory} has {describe_size(free)} free")


def configured_gas(document: Document, config: GasConfig) -> Gas:
    files = [config.data] if isinstance(config.data, str) else config.data
    arguments: dict[str, Any] = dict(config)
    if not isinstance(files, dict):
        paths = [find_data_file(_portable(file), document.path.parent) for file in files]
        arguments["data"] = paths or None
    with document.blaming("gas"):
        return Gas(**arguments)


def _job(engine: Engine, table: Table, precision: str) -> tuple[TableConfig, Job]:
    """Turn one table's configuration into its job.

    An axis whose points a tolerance will decide has only its ends.
    """
    kink = stoichiometric_on(engine, table.axis_names)
    engine = engine_for(engine, table.axis_names)
    if isinstance(table, WindowTable):
        mixtures = {name: crowded(table.nodes(name, 2), kink) for name in table.axis_names[:-2]}
        table = table.between(covering_ranges(engine, dict(table.window), mixtures))
    axes = table.grid(dict.fromkeys(table.free_axes, 2), kink)
    fields = engine.table_fields(table.field_list)
    mention_unused_frequency(table.frequency, fields)
    return table, Job(engine, axes, table.frequencies(), fields, precision, table.lookup_method)


def _portable(text: str) -> Path:
    """Accept Windows separators anywhere, so that a configuration can move to a cluster."""
    path = PureWindowsPath(text).as_posix() if "\\" in text else text
    return Path(os.path.expanduser(path))
