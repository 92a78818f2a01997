"""Pictures of a table. Each function returns a matplotlib figure; they need the plot extra."""

from ._plots.curves import composition, mollier, properties, spectra
from ._plots.maps import field_map

__all__ = ["composition", "field_map", "mollier", "properties", "spectra"]
