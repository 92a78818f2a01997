"""Pictures of tables and flows. Each returns a matplotlib figure; they need the plot extra."""

from ._plots.ablation import ablation
from ._plots.charts import mollier, temperature_entropy
from ._plots.cone import cone
from ._plots.curves import composition, properties
from ._plots.maps import field_map
from ._plots.relaxation import kinetic_nozzle, relaxation
from ._plots.rocket import rocket
from ._plots.sound import spectra

__all__ = [
    "ablation",
    "composition",
    "cone",
    "field_map",
    "kinetic_nozzle",
    "mollier",
    "properties",
    "relaxation",
    "rocket",
    "spectra",
    "temperature_entropy",
]
