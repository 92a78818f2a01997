"""What one source of data holds, and the project's own TOML format for it."""

import dataclasses
import functools
from collections.abc import Iterator
from pathlib import Path

import pydantic

from .._errors import InputError
from .._input.toml import Record, read_toml
from .bundled import read_bundled
from .collisions import Collision
from .reactions import Reaction, RelaxationTime
from .records import Species


class DataFile(Record):
    """The keys of a TOML data file."""

    source: str = ""  # credit for every species that gives none
    species: dict[str, Species] = {}
    reactions: tuple[Reaction, ...] = ()
    keep_bundled_reactions: pydantic.StrictBool = False
    relaxation: dict[str, RelaxationTime] = {}
    collision_limit: pydantic.StrictBool | None = None
    collisions: tuple[Collision, ...] = ()

    def names_used(self) -> Iterator[str]:
        """The species that the file's rates and collisions mention."""
        for reaction in self.reactions:
            yield from reaction.terms.species
            yield from reaction.efficiencies
        yield from self.relaxation
        for collision in self.collisions:
            yield from collision.pair


@dataclasses.dataclass(frozen=True)
class Source:
    """The content of a data file in any format."""

    label: str
    content: DataFile
    reactants_only: frozenset[str] = frozenset()  # never picked as products automatically
    condensed: frozenset[str] = frozenset()
    # Gases that cannot be used: their elements, and what to say if one is needed.
    unusable: dict[str, tuple[set[str], str]] = dataclasses.field(default_factory=dict)


def read_toml_data(path: Path) -> Source:
    content = read_toml(path).validated(DataFile)
    if not content.model_fields_set:
        raise InputError(f"{path}: holds no data")
    return Source(str(path), _credited(content, content.source or path.name))


@functools.cache
def bundled_source(name: str) -> Source:
    content = DataFile.model_validate(read_bundled(name))
    return Source(f"the bundled {name} data", _credited(content, content.source))


def _credited(content: DataFile, source: str) -> DataFile:
    species = {
        name: one.model_copy(update={"source": one.source or source})
        for name, one in content.species.items()
    }
    return content.model_copy(update={"species": species})
