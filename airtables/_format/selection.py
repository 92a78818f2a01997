"""One mixture that was selected from a table with three axes, as a table with two."""

import xarray

from .._errors import blaming
from .layers import GAS_ATTRIBUTES
from .layout import MIXTURE_ATTRIBUTES, axis_names, table_attributes
from .version import stored_definition

SELECTED = "selected_mixture"
_OF_THE_WHOLE = (*GAS_ATTRIBUTES, *MIXTURE_ATTRIBUTES, "model_error_")
_OF_THE_WRITER = "source", "airtables_version"


def as_two_axes(table: xarray.Dataset, label: str) -> xarray.Dataset:
    """One mixture of a table with three axes, as a table of its own.

    The mixture is a scalar coordinate. What the build measured is of the whole, and goes.
    """
    (ratio, *pair) = axis_names(table)
    whole = stored_definition(table.attrs, label)
    with blaming(label):
        gas = whole.fixed_at(ratio, table[ratio].values)
    table = table.copy()
    kept = {key: value for key, value in table.attrs.items() if not key.startswith(_OF_THE_WHOLE)}
    writer = {key: kept[key] for key in _OF_THE_WRITER if key in kept}
    table.attrs = kept | table_attributes(gas, pair) | writer | {SELECTED: ratio}
    for name in [ratio, *table.data_vars]:
        field = table.variables[name]
        field.attrs = {
            k: value for k, value in field.attrs.items() if not k.startswith(("crc32", "error_"))
        }
    return table
