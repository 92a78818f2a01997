"""Pictures of a table. Each function returns a matplotlib figure; they need the plot extra."""

from ._plots.charts import mollier, temperature_entropy
from ._plots.curves import composition, properties
from ._plots.maps import field_map
from ._plots.sound import spectra

__all__ = ["composition", "field_map", "mollier", "properties", "spectra", "temperature_entropy"]
