"""Pictures of a table. `airtables.plots` is their public face."""

from .._errors import missing_extra

try:
    import matplotlib  # noqa: F401
except ImportError:
    raise missing_extra("plotting", "plot", "matplotlib") from None
