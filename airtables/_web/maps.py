"""A field of a table that was named at the start, with its flags and model error."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import xarray
from numpy.typing import NDArray

import airtables as at

from .blocks import Axis, Floats, Map, known_model_error, numbers, spans_decades
from .form import Form
from .page import Choices, Page
from .script import Written
from .words import rounded

_MOST_NODES = 100, 160
_DECADES_SHOWN = 12
_LINEAR_UP_TO = 20  # the ratio of the largest value to the least
_NOTABLE_ERROR = 0.01


class _Shown(NamedTuple):
    """One value at each node."""

    label: at.Description
    values: Floats
    frequency: float | None = None


def map_view(tables: Mapping[str, at.Table], form: Form, page: Page) -> None:
    path = form.choice("table", tables)
    table = tables[path]
    fields = dict.fromkeys([*(name for name in table.fields if name != "status"), "model_error"])
    name = _chosen(form, page, "field", {name: at.describe(name).meaning for name in fields})
    strides = _strides(table)
    mixture = _chosen_mixture(table, form, page)
    page.script.write(f"table = at.open_table({path!r})")
    selection = f".sel({mixture})" if mixture else ""
    thinned = table.dataset.sel(mixture).thin(strides).transpose(*strides, ...)
    nodes = page.script.assign(
        "nodes", Written(thinned, f"table.dataset{selection}.thin({strides})")
    )
    error = known_model_error(_model_error(table, **mixture))
    page.lists["part"] = Choices("", [])
    if name == "model_error":
        grid = ", ".join(f"{axis}=nodes[{axis!r}].values" for axis in (*mixture, *strides))
        page.script.write(f"values = table.gas.table({grid}, fields='model_error').model_error")
        shown = _Shown(at.describe(name), error)
    else:
        shown = _part_of(nodes.value[name], form, page)
    page.script.write("print(values)")

    fixed = list(mixture.items())
    if shown.frequency is not None:
        fixed.append(("frequency [Hz]", shown.frequency))
    conditions = "".join(f", {what} = {value:.4g}" for what, value in fixed)
    up, along = (Axis(at.describe(axis), _is_log_spaced(table.axes[axis])) for axis in strides)
    up_nodes, along_nodes = (numbers(thinned[axis].values) for axis in strides)
    finite = shown.values[np.isfinite(shown.values)]
    floor = float(finite.max(initial=0)) / 10**_DECADES_SHOWN
    status = thinned["status"].values
    page.show(
        Map(
            title=f"{table.gas.name}: {shown.label.meaning}{conditions}",
            x=along,
            y=up,
            z=Axis(shown.label, spans_decades(finite, _LINEAR_UP_TO), floor),
            x_nodes=along_nodes,
            y_nodes=up_nodes,
            values=list(map(numbers, shown.values)),
            status=status.tolist(),
            model_error=list(map(numbers, error)),
            fixed=fixed,
            note=_describe(strides, table.errors.get(name)),
        )
    )
    if finite.size:
        span = f"{rounded(finite.min())} to {rounded(finite.max())} {shown.label.unit}".strip()
        page.conclude(f"It runs from {span}.")
    _judge(page, status > 0, error)


def _judge(page: Page, is_flagged: NDArray[np.bool_], error: Floats) -> None:
    is_inexact = error > _NOTABLE_ERROR
    is_unknown = np.isnan(error)
    if is_flagged.any():
        page.warn(f"{is_flagged.mean():.1%} of the nodes are flagged; they are paled")
    if is_inexact.any():
        page.warn(
            f"beyond the red line, at {is_inexact.mean():.1%} of the nodes, "
            f"the model error passes {_NOTABLE_ERROR:.0%}"
        )
    if is_unknown.any():
        page.warn(
            f"beyond the dashed line, at {is_unknown.mean():.1%} of the nodes, the model error is "
            "unknown, since no bundled model is valid there"
        )
    if not (is_flagged | is_inexact | is_unknown).any():
        page.conclude(f"No node is flagged, and the model error is under {_NOTABLE_ERROR:.0%}.")


def _chosen(form: Form, page: Page, name: str, captions: Mapping[str, str], usual: str = "") -> str:
    """Fill a list of the form. Another table may lack the entry that was last chosen."""
    given = form.optional_text(name)
    chosen = given if given in captions else usual or next(iter(captions))
    page.lists[name] = Choices(chosen, list(captions.items()))
    return chosen


def _chosen_mixture(table: at.Table, form: Form, page: Page) -> dict[str, float]:
    """A node of the third axis, if the table has one."""
    if len(table.axes) < 3:
        page.lists["blend"] = Choices("", [])
        return {}
    name, nodes = next(iter(table.axes.items()))
    captions = {repr(float(node)): f"{at.describe(name).symbol} = {node:.6g}" for node in nodes}
    middle = table.dataset.attrs.get("stoichiometric_mixture", nodes[[0, -1]].mean())
    usual = list(captions)[abs(nodes - middle).argmin()]
    return {name: float(_chosen(form, page, "blend", captions, usual))}


def _part_of(field: xarray.DataArray, form: Form, page: Page) -> _Shown:
    """The field, or the species or the frequency of it that is chosen."""
    name = str(field.name)
    if field.ndim == 2:
        page.script.write(f"values = nodes[{name!r}]")
        return _Shown(at.describe(name), field.values)
    across = field.dims[2]
    is_species = across == "species"
    captions = {
        str(part): at.describe(f"X:{part}").subscript if is_species else f"{part:.4g} Hz"
        for part in field[across].values.tolist()
    }
    part = _chosen(form, page, "part", captions)
    index = list(captions).index(part)
    page.script.write(f"values = nodes[{name!r}].isel({across}={index})")
    if is_species:
        return _Shown(at.describe(f"{name}:{part}"), field.values[..., index])
    return _Shown(at.describe(name), field.values[..., index], float(part))


def _strides(table: at.Table) -> dict[str, int]:
    sizes = zip(list(table.axes.items())[-2:], _MOST_NODES, strict=True)
    return {name: math.ceil(len(nodes) / most) for (name, nodes), most in sizes}


@functools.lru_cache(64)
def _model_error(table: at.Table, **mixture: float) -> Floats:
    tabulate: Callable[..., xarray.Dataset] = table.gas.table
    grid = {name: table.axes[name][::step] for name, step in _strides(table).items()}
    return tabulate(**grid, **mixture, fields="model_error")["model_error"].values


def _is_log_spaced(nodes: Floats) -> bool:
    return bool(nodes[0] > 0 and np.median(nodes) < 0.3 * nodes[-1] and nodes[-1] > 10 * nodes[0])


def _describe(strides: Mapping[str, int], errors: Mapping[str, float] | None) -> str:
    thinned = [f"1 in {step} along {name}" for name, step in strides.items() if step > 1]
    note = f"Nodes shown: {' and '.join(thinned)}. " if thinned else ""
    if errors:
        note += f"Interpolation error: {errors['linear']:.1e} linear, {errors['cubic']:.1e} cubic."
    return note
