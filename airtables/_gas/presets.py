"""The list of ready gases."""

from .._species import bundled


def presets() -> dict[str, str]:
    """The names that `Gas` takes, each with a few words on what it is."""
    return {name: preset.summary for name, preset in bundled.presets().items()}
