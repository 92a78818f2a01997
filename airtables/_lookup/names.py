"""Check the names of the fields and the pair that a look-up is asked for."""

from collections.abc import Collection, Iterable

from .._errors import InputError, blaming, listing, match_name
from .._variables import VARIABLES, field_names, slope_named, state_pair


def available(
    fields: str | Iterable[str], stored: Collection[str], axes: Collection[str]
) -> list[str]:
    """The names as they are spelled here, each once. Slopes are among them."""
    if isinstance(fields, str) or not isinstance(fields, Iterable):
        fields = [fields] if isinstance(fields, str) else field_names(fields)
    names = list(dict.fromkeys(_spelled(name, axes) for name in fields))
    if lacking := [name for name in sources_of(names) if name not in (*stored, *axes)]:
        raise InputError(f"the table has no field {listing(lacking)}; it holds {', '.join(stored)}")
    return names


def sources_of(names: Iterable[str]) -> list[str]:
    """The names, with each slope replaced by the field that it is taken of."""
    return list(dict.fromkeys(slope.field if (slope := slope_named(n)) else n for n in names))


def named_pair(given: str | Iterable[str]) -> tuple[str, ...]:
    with blaming("given"):
        names = field_names(given.replace(",", " ").split() if isinstance(given, str) else given)
        state_pair(names)
    return tuple(names)


def _spelled(name: str, axes: Collection[str]) -> str:
    slope = slope_named(name) if isinstance(name, str) else None
    if slope is None:
        return match_name("field", name, VARIABLES)
    with blaming(name):
        field = match_name("field", slope.field, VARIABLES)
        if VARIABLES[field].dimension or field in ("status", "phase_set"):
            raise InputError(f"only a scalar field has slopes, and {field} is none")
        if slope.axis not in axes:
            raise InputError(f"slopes are along the table's own axes, {listing(axes)}")
    return slope._replace(field=field).name
