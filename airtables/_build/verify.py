"""Check a stored table against its checksums and against fresh solves."""

import logging
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray

from .._engine.corrections import fields_with_stale_data, slight_change, solves_differently
from .._engine.engine import Engine
from .._engine.grids import at_nodes, solve_grid
from .._errors import AirtablesError, listing
from .._format.blocks import blocks_of
from .._format.changes import Changes
from .._format.layout import axis_names
from .._format.reading import (
    TableSource,
    label_of,
    opened,
    stored_axes,
    stored_fields,
    stored_frequency,
)
from .._format.tidy import SELECTED
from .._format.version import stored_definition
from .._lookup.axis import spread
from .._variables import VARIABLES, describe_place
from .accuracy import magnitude

_SAMPLE_SIDE = 24  # nodes along each axis that are solved again
_NODES_AT_ONCE = 100_000
# Above the jumps between NASA's fits, on either side of which a node may fall.
_AGREEMENT = 2e-6
_OF_ABSORPTION = 1e-4  # which species count as traces depends on a node's neighbours
_log = logging.getLogger("airtables")


class Findings(NamedTuple):
    problems: list[str]
    basis: str  # what was checked, in words
    was_changed: bool  # on purpose, since the build
    outdated: str = ""  # which fields rest on a model that has since been corrected, in words


def verify(source: TableSource) -> list[str]:
    """Look for damage in a table.

    Every value is read and compared with the build's checksums, and a spread of nodes is solved
    again from the gas stored in the file. A table that was cut or rounded since has no checksums
    to go by, so all its nodes are solved again, and a warning says so. Another names the
    fields of an older table that were computed with a model that has since been corrected.

    Parameters
    ----------
    source : path or xarray.Dataset

    Returns
    -------
    list of str
        One line per problem; empty if the table is sound.

    Raises
    ------
    AirtablesError
        If the file cannot be opened as a table at all.
    """
    findings = examine(source)
    if findings.was_changed:
        _log.warning("%s: %s", label_of(source), findings.basis)
    if findings.outdated:
        _log.warning("%s: %s", label_of(source), findings.outdated)
    return findings.problems


def examine(source: TableSource) -> Findings:
    with opened(source) as table:
        changes = Changes(table)
        problems = []
        for name in [*changes.axes, *stored_fields(table)]:
            try:
                changes.is_intact(name)
            except (OSError, RuntimeError) as error:
                problems.append(f"{name} cannot be read: {error}")
        if problems:
            return Findings(problems, "", False)
        history = ""
        basis = "it has no checksums"
        outdated = ""
        try:
            engine = Engine(stored_definition(table.attrs, "the table"))
            outdated = _outdated(table, engine, changes.has_checksums)
            if changes.has_checksums:
                history, altered = _history(table, changes, engine)
                problems += [f"{name} does not match its checksum" for name in altered]
                basis = "the checksums match"
            problems += _solve_problems(table, engine, whole=bool(history))
        except (AirtablesError, OSError, RuntimeError) as error:
            problems.append(f"the sample cannot be solved again: {error}")
    if history:
        basis = f"it was {history}, so every node was solved again in place of the checksums"
        return Findings(problems, basis, True, outdated)
    return Findings(problems, f"{basis}, and a sample solved again agrees", False, outdated)


def _outdated(table: xarray.Dataset, engine: Engine, has_checksums: bool) -> str:
    gas = engine.definition
    fields = [name for name in stored_fields(table) if name != "status"]
    stale = fields_with_stale_data(gas, fields)
    if not (
        corrected := [name for name in fields if name in stale or solves_differently(gas, name)]
    ):
        return ""
    text = (
        f"{', '.join(corrected)} {'were' if corrected[1:] else 'was'} computed with a model that "
        "has since been corrected; build the table again from its configuration"
    )
    if unsolved := [name for name in corrected if solves_differently(gas, name)]:
        means = "only by their checksums" if has_checksums else "not at all"
        text += f". Checked {means}: {', '.join(unsolved)}"
    return text


def _history(table: xarray.Dataset, changes: Changes, engine: Engine) -> tuple[str, list[str]]:
    """What was done to a built table, in words, and the variables which that does not explain."""
    if SELECTED in table.attrs:  # its fields have no checksums of their own
        return f"cut to one {table.attrs[SELECTED]}", []
    cut = {axis for axis in changes.axes if changes.was_cut_along(axis)}
    if "species" in table.indexes and list(table.indexes["species"]) != list(engine.species):
        cut.add("species")
    names = [*changes.axes, *stored_fields(table)]
    others = [name for name in names if cut.isdisjoint(table[name].dims)]
    altered = [name for name in others if changes.was_altered(name)]
    converted = [name for name in others if name not in altered and not changes.is_intact(name)]
    words = [f"cut or rearranged along {listing(sorted(map(str, cut)))}"] * bool(cut)
    words += [f"saved again with changes to {listing(converted)}"] * bool(converted)
    return " and ".join(words), altered


def _solve_problems(table: xarray.Dataset, engine: Engine, whole: bool) -> Iterator[str]:
    """Solve a sample again, and report at most one problem for each field."""
    names = axis_names(table)
    if not whole:
        table = table.isel(
            {name: spread(np.arange(table.sizes[name]), _SAMPLE_SIDE) for name in names}
        )
    gas = engine.definition
    shape = tuple(table.sizes[name] for name in names)
    fields = [name for name in stored_fields(table) if not solves_differently(gas, name)]
    if "status" in fields and whole:  # it may have been dropped or averaged
        fields.remove("status")
    if "model_error" in fields:  # the complete gas is that of the release that wrote the table
        fields.remove("model_error")
    species = list(engine.species)
    if unknown := set(table.indexes.get("species", ())) - set(species):
        raise AirtablesError(f"the stored gas has no species {listing(map(str, unknown))}")
    order = [species.index(name) for name in table.indexes.get("species", ())]
    for block in blocks_of(shape, max(1, _NODES_AT_ONCE // shape[-1])):
        part = table.isel(dict(zip(names, block, strict=False)))
        axes = stored_axes(part)
        wanted = [*fields, "rho", "molar_mass"]
        fresh = solve_grid(engine, axes, wanted, stored_frequency(table)) | at_nodes(axes)
        concentration = fresh["rho"] / fresh["molar_mass"]
        for name in list(fields):
            agreement = _AGREEMENT + slight_change(gas, name, concentration)
            stored = part[name].values
            solved = fresh[name].astype(np.float64)
            is_positive = VARIABLES[name].sign == "positive"
            scale = solved if is_positive else magnitude(name, solved, engine, axes)
            if VARIABLES[name].dimension == "species":
                solved = solved[..., order]
            step = abs(part[name].encoding.get("scale_factor", 0.0))
            allowed = (
                agreement[..., None] if stored.ndim > len(names) else agreement
            ) * scale + step
            allowed = allowed + _OF_ABSORPTION * scale * name.startswith("absorption")
            wrong = ~(abs(stored - solved) <= allowed)
            if wrong.any():
                at = tuple(np.argwhere(wrong)[0])
                place = describe_place({axis: fresh[axis][at[: len(names)]] for axis in names})
                again = f"solving again gives {solved[at]:.9g}"
                yield f"{name} is {stored[at]:.9g} at {place}, but {again}"
                fields.remove(name)
