"""The `Table` that users look up in."""

import functools
import logging
import threading
from collections.abc import Callable, Iterable
from types import ModuleType, NoneType
from typing import Any

import numpy as np
import xarray
from numpy.typing import ArrayLike

from .._engine.grids import ratio_among
from .._errors import InputError, listing, match_name
from .._format.changes import ERROR_ATTRIBUTES, MODEL_ERROR_ATTRIBUTES, Changes
from .._format.layout import axis_names
from .._format.reading import TableSource, label_of, opened, stored_fields
from .._format.version import stored_definition
from .._gas.gas import Gas, gas_from
from .._gas.origin import StoredGas
from .._gas.pointwise import pointwise
from .._gas.single import Row
from .._gas.state import State, with_origin
from .._input.arguments import (
    checked_frequency,
    given_axes,
    is_plain_value,
    mention_unused_frequency,
)
from .._input.quantities import as_floats, is_single_precision
from .._variables import QUANTITIES, VARIABLES, Floats, slope_named, variable_named
from .array_api import PureLookup
from .layouts import Layouts
from .names import available, named_pair, sources_of
from .plan import Request
from .query import Query
from .single import SingleLookup

METHODS = ("linear", "cubic")
_POLICIES = ("raise", "clip", "nan", "extrapolate", "solve")
_log = logging.getLogger("airtables")
_MOST_PREPARED = 4  # each holds on to its copy of the fields
ScalarLookup = Callable[..., tuple[float, ...]]


def open_table(source: TableSource, fields: str | Iterable[str] | None = None) -> "Table":
    """Load a table for look-ups. A file is read into memory and closed again.

    Parameters
    ----------
    source : path or xarray.Dataset
        A built file or the result of `Gas.table`, also after xarray has cut or saved it again.
    fields : list of str, optional
        Load only these, to save memory.

    Returns
    -------
    Table

    Raises
    ------
    AirtablesError
        If the file is missing, truncated, not a table, or of a newer format.
    """
    with opened(source) as dataset:
        stored = stored_fields(dataset)
        wanted = stored
        if fields is not None:
            wanted = sources_of(available(fields, stored, axis_names(dataset)))
        kept = dataset.drop_vars(
            [name for name in dataset.data_vars if name not in (*wanted, "status", "phase_set")]
        )
        loaded = kept.compute()
    loaded.set_close(None)
    _withhold_stale_errors(loaded, label_of(source))
    return Table(loaded, label_of(source))


def _withhold_stale_errors(table: xarray.Dataset, label: str) -> None:
    changes = Changes(table)
    changes.require_true_axes(label)
    stale = [name for name in stored_fields(table) if not changes.owns_error(name)]
    for name in stale:
        for key in ERROR_ATTRIBUTES:
            table.variables[name].attrs.pop(key, None)
    if not changes.owns_model_error():
        table.attrs = {
            k: value for k, value in table.attrs.items() if k not in MODEL_ERROR_ATTRIBUTES
        }
    altered = [
        name for name in stale if not VARIABLES[name].dimension and changes.was_altered(name)
    ]
    if altered and all(map(changes.is_intact, axis_names(table))):
        _log.warning(
            "%s: the values of %s are not those that were built; `verify` checks them",
            label,
            listing(altered),
        )


class Table:
    """A table in memory; call it to look up states. Make one with `open_table`.

    A table can be shared between threads, and pickles.
    """

    def __init__(self, dataset: xarray.Dataset, label: str) -> None:
        self._layouts = Layouts(dataset)
        self._label = label
        self._definition = stored_definition(dataset.attrs, label)
        self._origin = StoredGas(self._definition, self._layouts.ratio)
        listed = (
            dataset["species"].values if "species" in dataset.dims else self._definition.species
        )
        self._species = tuple(map(str, listed))
        if set(self._species) != set(self._definition.species) and {"X", "Y"} & set(self.fields):
            raise InputError(
                f"{label} has only some of its species, but a look-up scales X and Y to add up "
                "to 1; select species from the result instead"
            )
        self._per_thread = threading.local()
        self._functions: dict[tuple[object, ...], Callable[..., Any]] = {}
        self._layouts.plan(
            Request((), self._layouts.pair, False)
        )  # refuses axes that cannot be interpolated

    def __reduce__(self) -> tuple[object, ...]:
        return Table, (self.dataset, self._label)

    @property
    def dataset(self) -> xarray.Dataset:
        """The nodes themselves. Treat them as read-only."""
        return self._layouts.dataset

    @functools.cached_property
    def gas(self) -> Gas:
        """The gas, recreated from the table alone."""
        return gas_from(self._definition)

    @property
    def axes(self) -> dict[str, Floats]:
        """The nodes of each axis: the mixture's, if there is one, and then the state pair."""
        return {name: axis.copy() for name, axis in self._layouts.axes.items()}

    @property
    def fields(self) -> tuple[str, ...]:
        """The variables stored."""
        return self._layouts.fields

    @property
    def species(self) -> tuple[str, ...]:
        """The names along the last axis of `X` and `Y`."""
        return self._species

    @functools.cached_property
    def method(self) -> str:
        """The method of look-ups that name none: the one that the build chose, or else "linear"."""
        return str(self.dataset.attrs.get("lookup_method", "linear"))

    @property
    def errors(self) -> dict[str, dict[str, float]]:
        """The largest interpolation error that the build measured, by field and method.

        A field has none once the table is cut, thinned or rounded.
        """
        return {
            str(name): {method: float(field.attrs[f"error_{method}"]) for method in METHODS}
            for name, field in self.dataset.data_vars.items()
            if "error_linear" in field.attrs
        }

    def __call__(
        self,
        *,
        fields: str | Iterable[str] | None = None,
        frequency: ArrayLike | None = None,
        method: str | None = None,
        outside: str = "raise",
        **state: Any,
    ) -> State:
        """Interpolate at the given states.

        Parameters
        ----------
        **state : array_like or xarray.DataArray
            A state pair in SI units. A pair other than the table's axes is found by inverting
            the interpolation, with no starting guess. Dask-backed DataArrays stay lazy. A table
            with a third axis needs that too, such as `mixture_fraction`.
        fields : list of str, optional
            By default all that are stored, with spectra only if `frequency` is given.
            ``"dp/de"`` is the slope of the interpolated p along the axis e, and so on.
        frequency : array_like, optional
            Hz, for the spectra. By default the stored frequencies.
        method : {"linear", "cubic"}, optional
            The cubic is a spline, with continuous first and second derivatives. By default
            the table's `method`.
        outside : {"raise", "extrapolate", "clip", "nan", "solve"}
            What a query off the table gets: an error, a perfect gas that is matched at the nearest
            edge, that edge itself, NaN, or a direct solve. All but the first set 2 in `status`.

        Returns
        -------
        State
        """
        method = self.method if method is None else method
        if frequency is None and (row := self._look_up_single(state, fields, method, outside)):
            return with_origin(State(row, self._species), self._origin)
        given = self._given(state)
        frequencies = checked_frequency(frequency)
        policy = match_name("outside policy", outside, _POLICIES)
        if frequencies is not None and self._layouts.frequency is None:
            raise InputError(f"frequency: {self._label} holds no spectra")
        names = self._wanted(fields, with_spectra=frequencies is not None)
        mention_unused_frequency(frequency, names)
        if policy == "solve" and (slopes := list(filter(slope_named, names))):
            raise InputError(
                f'{slopes[0]} is a slope of the table, which outside="solve" cannot give; '
                "the solver's own are dp_drho_e, dp_de_rho, dT_drho_e and dT_de_rho"
            )
        query = Query(
            self._layouts,
            names,
            None if frequencies is None else frequencies.ravel(),
            match_name("method", method, METHODS) == "cubic",
            policy,
            self.gas if policy == "solve" else None,
            self._layouts.is_rounded or any(map(is_single_precision, (*given.values(), frequency))),
        )
        if frequencies is None and any(
            variable_named(name).dimension == "frequency" for name in names
        ):
            frequencies = self._layouts.frequency
        values = pointwise(_as_query, query, given, names, self._species, frequencies)
        return with_origin(State(values, self._species, frequencies), self._origin)

    def scalar(
        self,
        fields: str | Iterable[str],
        method: str | None = None,
        outside: str = "nan",
        *,
        given: str | Iterable[str] | None = None,
        near: bool = False,
    ) -> ScalarLookup:
        """Compile a look-up of one state, to call from your own `@njit` and `prange` loops.

        Parameters
        ----------
        fields : list of str
            What to return. `X`, `Y` and spectra give one number per species or stored frequency.
            Slopes are named as ``"dp/de"``.
        method : {"linear", "cubic"}, optional
            By default the table's `method`.
        outside : {"nan", "extrapolate", "clip", "raise"}
            Not "raise" by default, because Numba can lose an exception raised inside `prange`.
        given : pair of str, optional
            A state pair to start from in place of the axes, such as ``("p", "T")``.
        near : bool
            With `given`: take a guess too, such as the cell's last answer, which is faster.

        Returns
        -------
        callable
            ``lookup(first, second)`` takes values on the table's two axes, or of `given`, in
            their order, and returns a tuple of floats. The value on a mixture axis is its third
            argument. A guess comes last, as two values on the table's axes; any guess gives the
            same answer. It allocates nothing. Its copy of the fields stays in memory until the
            process ends.
        """
        from .for_numba import compile_scalar  # it loads Numba

        return self._compiled(compile_scalar, fields, method, outside, given, near)

    def arrays(
        self,
        fields: str | Iterable[str],
        method: str | None = None,
        outside: str = "nan",
        *,
        given: str | Iterable[str] | None = None,
        near: bool = False,
    ) -> Callable[..., int]:
        """Compile a look-up of whole arrays, to call from `@njit` or from Python.

        It is several times as fast as a loop over `scalar`, whose parameters it has.

        Returns
        -------
        callable
            ``fill(first, second, out)`` takes arrays where `scalar` takes numbers, and then `out`.
            It writes ``out[field, point]``, and returns the bitwise or of the statuses. Ask for
            the field "status" to have each point's. Arrays that are not contiguous, or not of
            float64, are copied.
        """
        from .for_numba import compile_arrays

        return self._compiled(compile_arrays, fields, method, outside, given, near)

    def as_function(
        self,
        fields: str | Iterable[str],
        xp: ModuleType = np,
        method: str | None = None,
        outside: str = "extrapolate",
        *,
        dtype: object = None,
        device: object = None,
    ) -> Callable[..., tuple[Any, ...]]:
        """Make a pure function for JAX, PyTorch or any library that follows the Array API.

        Parameters
        ----------
        fields : list of str
            What to return. `X`, `Y` and spectra have a further, last axis.
        xp : module
            The library's namespace, such as `jax.numpy`.
        method : {"linear", "cubic"}, optional
            By default the table's `method`. Only the cubic has continuous derivatives.
        outside : {"extrapolate", "nan", "clip"}
        dtype, device : optional
            In which and where the table is held and the work is done. By default that is in
            float64, if the library has it. Queries in float32 get results in float32.

        Returns
        -------
        callable
            It takes the values on the table's two axes, and then any mixture, and returns a tuple
            with an array for each field. It can be compiled, mapped and differentiated.
        """
        request = self._request(fields, method, outside, ("extrapolate", "nan", "clip"), None)
        return PureLookup(self._layouts.plan(request), self._layouts.arguments, xp, dtype, device)

    def _request(
        self,
        fields: str | Iterable[str],
        method: str | None,
        outside: str,
        policies: tuple[str, ...],
        given: str | Iterable[str] | None,
    ) -> Request:
        names = available(fields, self.fields, self._layouts.axes)
        if names in ([], ["status"]):
            raise InputError("fields: name at least one besides status")
        return Request(
            tuple(names),
            self._layouts.pair if given is None else named_pair(given),
            match_name("method", self.method if method is None else method, METHODS) == "cubic",
            match_name("outside policy", outside, policies),
            self._layouts.is_rounded,
        )

    def _compiled(
        self,
        compiler: Callable[[Layouts, Request, bool], Callable[..., Any]],
        fields: str | Iterable[str],
        method: str | None,
        outside: str,
        given: str | Iterable[str] | None,
        near: bool,
    ) -> Callable[..., Any]:
        layouts = self._layouts
        request = self._request(fields, method, outside, _POLICIES[:-1], given)
        if near and set(request.given) == set(layouts.pair):
            raise InputError("near: a guess serves only a `given` pair other than the table's axes")
        key = compiler, request, bool(near)
        if key not in self._functions:
            self._functions[key] = compiler(layouts, request, bool(near))
        return self._functions[key]

    def _given(self, state: dict[str, object]) -> dict[str, Any]:
        given = given_axes(state)
        own = self._layouts.ratio
        if (ratio := ratio_among(given)) == own:
            return given
        if own is None:
            raise InputError(f"{ratio} cannot be given here: {self._label} has no mixture axis")
        instead = f", not {ratio}" if ratio else ""
        raise InputError(
            f"give {own} as well as the state pair{instead}; {self._label} covers "
            f"{self._layouts.describe_range()}"
        )

    def _look_up_single(
        self, state: dict[str, object], fields: object, method: object, outside: object
    ) -> Row | None:
        """Look up one state by the short way.

        None unless all is plain and well: the long way handles the rest, and explains faults.
        """
        axes = self._layouts.arguments
        given: list[Any] = [*map(state.get, axes)]
        is_plain = len(state) == len(axes) and all(map(is_plain_value, axes, given))
        if not is_plain or not isinstance(fields, (list, tuple, str, NoneType)):
            return None
        key = repr((fields, method, outside))
        lookups = vars(self._per_thread)
        if key not in lookups:
            match_name("outside policy", outside, _POLICIES)
            names = self._wanted(fields, False)
            cubic = match_name("method", method, METHODS) == "cubic"
            has_spectra = any(variable_named(name).dimension == "frequency" for name in names)
            if len(lookups) >= _MOST_PREPARED:
                lookups.clear()
            lookups[key] = None if has_spectra else SingleLookup(self._layouts, names, cubic)
        return lookups[key] and lookups[key](given)

    def _wanted(self, fields: str | Iterable[str] | None, with_spectra: bool) -> list[str]:
        if fields is not None:
            return available(fields, self.fields, self._layouts.axes)
        everything = [*(name for name in self._layouts.axes if name in VARIABLES), *self.fields]
        return [
            name for name in everything if with_spectra or VARIABLES[name].dimension != "frequency"
        ]

    def __repr__(self) -> str:
        shape = " x ".join(f"{len(axis)} {name}" for name, axis in self._layouts.axes.items())
        return f"<Table of {self._definition.name}, {shape}: {', '.join(self.fields)}>"


def as_source(table: TableSource | Table) -> TableSource:
    return table.dataset if isinstance(table, Table) else table


def _as_query(name: str, value: object) -> Floats:
    return as_floats(name, value, QUANTITIES[name].unit)
