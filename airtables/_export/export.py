"""The `export` function."""

import functools
import logging
import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from .._caveat import Caveat, unused
from .._constants import EXPORT_TOLERANCE
from .._errors import InputError, StorageError, listing, match_name, shorten
from .._format.reading import TableSource, label_of
from .._format.staging import destination, staging_area
from .._input.arguments import checked_number, checked_path, given_ratio
from .._lookup.outline import outline_of
from .._lookup.table import Table, as_source
from .._variables import RATIOS
from . import athena
from .csv_export import CSV_OPTIONS, export_csv
from .eilmer import EilmerTable
from .format import Notes, Options, SolverTable
from .header import export_header
from .judge import MOST_NODES, judge, meet_tolerance
from .result import Export, describe_zero
from .rgp import RgpTable
from .su2 import Su2Table
from .window import checked_ends, find_window

_log = logging.getLogger("airtables")
_SOLVER_FORMATS: dict[str, type[SolverTable]] = {
    "eilmer": EilmerTable,
    "athena": athena.AthenaTable,
    "su2": Su2Table,
    "rgp": RgpTable,
}


def export(
    table: TableSource | Table,
    format: str,  # noqa: A002 (the command line's word)
    output: str | os.PathLike[str],
    *,
    points: Sequence[int] | None = None,
    tolerance: float = EXPORT_TOLERANCE,
    inviscid: bool = False,
    title: str | None = None,
    free_stream: Mapping[str, object] | None = None,
    fields: str | Iterable[str] | None = None,
    comment: str | None = None,
    **window: object,
) -> Export:
    """Write a table in another code's format, solved afresh from the gas stored in it.

    Parameters
    ----------
    table : path, xarray.Dataset or Table
    format : {"eilmer", "athena", "su2", "rgp", "csv", "header"}
    output : path
        A header's names begin with the stem of this.
        For Athena++, the ending picks text (.tab) or binary (.data).
    **window : pairs of numbers
        Ranges to cover in place of the table's: `T` or `e`, and `p` or `rho`. Energies are on
        the table's scale. For RGP, only `T` and `p`. For CSV, the table's own axes; or one
        pressure `p`, and perhaps a range of `T`.

        Of a table with a third axis, one `mixture_fraction`, `phi` or `of_ratio` chooses the
        mixture. It need not be a node. Without it, CSV and a header have every
        mixture.
    points : pair of int, optional
        Nodes along the two axes, density or pressure first, in place of `tolerance`.
    tolerance : float
        The relative error in the state, sound speed and entropy at which the grid stops being
        refined. CSV keeps the table's grid instead.
    inviscid : bool
        For Eilmer: write zero viscosity and conductivity, as for a gas without collision data.
    title : str, optional
        Recorded in the file, except in CSV.
    free_stream : dict, optional
        For SU2: `p` and `T`, or `altitude`, and perhaps `u` or `mach`, to fill in its settings.
    fields : list of str, optional
        For CSV: the columns after the axes, such as ``["rho", "X:NO"]``. By default the table's.
        For a header: what its look-up returns, such as ``["p", "dp/de"]``. By default p, T,
        a_eq, mu and k_eq, those that the gas has.
    comment : str, optional
        For CSV: the mark that starts a comment, such as "%". The header is then a comment.

    Returns
    -------
    Export
    """
    kind = match_name("format", format, [*_SOLVER_FORMATS, "csv", "header"])
    path = checked_path("output", output)
    source = as_source(table)
    outline = outline_of(source)
    if os.path.isdir(path) or (
        os.path.exists(path)
        and os.path.exists(label_of(source))
        and path.samefile(label_of(source))
    ):
        raise InputError(f"output: {path} is a directory or the table itself")
    try:
        destination(path)
    except StorageError as error:
        raise InputError(f"output: {error}") from None
    options = Options(inviscid, free_stream, fields, comment)
    writer = _SOLVER_FORMATS.get(kind)
    _require_taken(options, kind)
    limit = checked_number("tolerance", tolerance, "")
    for caveat in _unused_arguments(kind, points, limit, title):
        _log.warning("%s", caveat)
    if writer or given_ratio(window):
        outline = outline.at_mixture(window)
    window = {name: ends for name, ends in window.items() if name not in RATIOS}
    if kind == "header":
        return export_header(
            outline, path, window, _checked_points(points, 2), limit, fields, title
        )
    if writer is None:
        return export_csv(outline, path, window, _checked_points(points, 1), options)

    allowed = ["T", "p", "rho", "e"] if "e" in writer.axes else ["T", "p"]
    counts = _checked_points(points, 2)
    covered = find_window(outline, checked_ends(window, allowed), writer.axes)
    make: Callable[..., SolverTable] = functools.partial(
        writer, covered, **writer.keywords(outline.gas, covered, path, options)
    )
    if counts:
        solved = make(counts)
        verdict = judge(solved, covered)
    else:
        solved, verdict = meet_tolerance(make, covered, limit)
    zero = describe_zero(outline.engine, covered.shift)
    notes = Notes(
        str(title or f"{outline.gas.name} in chemical equilibrium{outline.at_which}"),
        outline.gas.species,
        zero,
    )
    with staging_area(path.parent) as folder:
        solved.write(folder / path.name, notes)
    return Export(
        path=path,
        points=dict(zip(solved.axes, map(len, solved.nodes), strict=True)),
        ranges=covered.ranges,
        energy_shift=covered.shift,
        energy_zero=zero,
        errors=verdict.errors,
        flagged=int(np.count_nonzero(solved.status)),
        flagged_in_window=covered.count_flagged(*solved.nodes),
        settings=solved.settings(path),
    )


def _require_taken(options: Options, kind: str) -> None:
    takes = {name: kind.takes for name, kind in _SOLVER_FORMATS.items()}
    takes |= {"csv": CSV_OPTIONS, "header": ("fields",)}
    for name, value in options._asdict().items():
        if value is not None and value is not False and name not in takes[kind]:
            takers = [key for key in takes if name in takes[key]]
            raise InputError(f"{name}: only the format {listing(takers)} takes it")


def _unused_arguments(
    kind: str, points: object, tolerance: float, title: str | None
) -> Iterator[Caveat]:
    if tolerance != EXPORT_TOLERANCE and points is not None:
        yield unused("tolerance", "the points set the grid")
    elif tolerance != EXPORT_TOLERANCE and kind == "csv":
        yield unused("tolerance", "CSV keeps the table's grid")
    if title is not None and kind == "csv":
        yield unused("title", "CSV records none")


def _checked_points(points: object, least: int) -> tuple[int, int] | None:
    if points is None:
        return None
    counts = list(points) if np.iterable(points) else []
    if len(counts) != 2 or not all(
        isinstance(n, numbers.Integral) and int(n) >= least for n in counts
    ):
        raise InputError(
            f"points: expected two whole numbers from {least} up, not {shorten(points)}"
        )
    if int(counts[0]) * int(counts[1]) > MOST_NODES:
        raise InputError(f"points: an export holds at most {MOST_NODES:,} nodes")
    return int(counts[0]), int(counts[1])
