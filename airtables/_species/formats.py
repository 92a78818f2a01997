"""Read a user's data file in whichever format it has."""

from pathlib import Path

from .._errors import InputError
from .._input.text import read_text
from .chemkin_files import read_chemkin
from .chemkin_rates import declares_species
from .datafile import read_toml_data
from .nasa_text import is_nasa_text, read_nasa_data
from .search_path import find_data_file
from .source import Source

_CONVERTERS = {".cti": "cti2yaml", ".xml": "ctml2yaml"}


def read_data(path: Path, phase: str | None = None) -> Source:
    """Read a data file of any format.

    TOML and YAML are known by their endings, the two text formats by their content.
    """
    suffix = path.suffix.lower()
    if suffix == ".toml":
        return read_toml_data(path)
    if suffix in (".yaml", ".yml"):
        from .cantera_yaml import read_cantera_data

        return read_cantera_data(find_data_file(path, Path()), phase)
    text = read_text(path)
    if is_nasa_text(text) and not declares_species(text):
        return read_nasa_data(path, text)
    if source := read_chemkin(path, text):
        return source
    advice = f". Cantera's {_CONVERTERS[suffix]} converts its own" if suffix in _CONVERTERS else ""
    raise InputError(
        f"{path}: holds no species in a format that is read: NASA's thermo.inp, Chemkin thermo "
        f"data, Cantera YAML (.yaml) or airtables TOML (.toml){advice}"
    )
