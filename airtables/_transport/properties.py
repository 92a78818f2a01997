"""Call the transport kernels from Python."""

import dataclasses
import functools
import itertools
import logging
import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._compiled import PackArray, chosen_where, whole_turn
from .._errors import ConvergenceError
from .._species.collisions import Collision
from .._species.potentials import Collider, Virial
from .._species.records import Species
from .._thermo.prepared import Job, SampleCalls
from .._thermo.samples import Samples, SampleWork, visiting_order
from .._thermo.splines import MOST_SHARED_ROWS
from .._thermo.tabulate import ThermoData, tabulate
from .._variables import Fields, Floats
from . import present
from .cross_sections import Known
from .dense import weights_of
from .diffusion import diffusivities
from .guesses import PLENTIFUL, guessed_sizes, guessed_species
from .kernel import Results, Work, transport
from .present import Mixture
from .reactive import Reactions, conserved_sums
from .rotation import rotational_absorption, rotors_of
from .separation import SeparationWork, separation_diffusivities
from .tabulate import Collisions, require_collisions, rows_of, tabulate_collisions

# What each field needs of the kernel, and of the equilibrium solver besides the samples.
_ABSORPTION = ("mu", "k_frozen"), ("cp_frozen", "gamma_frozen", "a_frozen")
_NEEDS = {
    "mu": (("mu",), ()),
    "k_frozen": (("k_frozen",), ()),
    "k_eq": (("k_frozen", "k_eq"), ()),
    "sigma": (("sigma",), ()),
    "Pr_frozen": (("mu", "k_frozen"), ("cp_frozen",)),
    "Pr_eq": (("mu", "k_frozen", "k_eq"), ("cp_eq",)),
    "absorption_classical": _ABSORPTION,
    "absorption_total": _ABSORPTION,
}
_FEW_SPECIES = 50  # up to this many are tabulated at once
_log = logging.getLogger("airtables")


def transport_inputs(fields: Collection[str]) -> set[str]:
    return {name for field in fields if field in _NEEDS for name in _NEEDS[field][1]}


@functools.lru_cache(64)
def _results_for(fields: tuple[str, ...]) -> tuple[str, ...]:
    """The kernel's results that the fields need."""
    needed = {name for field in fields if field in _NEEDS for name in _NEEDS[field][0]}
    return tuple(name for name in Results._fields if name in needed)


@dataclasses.dataclass(frozen=True, eq=False)
class _Tables:
    """The data of some of the species."""

    included: NDArray[np.bool_]
    is_whole: bool  # whether all are included
    species: dict[str, Species]
    thermo: ThermoData
    collisions: Collisions
    formulas: Floats
    dense: Floats


class Transport:
    """Transport in a set of species. Pairs are tabulated once their species have been seen."""

    def __init__(
        self,
        species: Mapping[str, Species],
        listed: Sequence[Collision],
        colliders: Mapping[str, Collider],
        virials: Mapping[str, Virial],
        rotation: Mapping[str, float],
        reacts: bool,
    ) -> None:
        """Without `virials` the gas is dilute."""
        require_collisions(species, listed, colliders)
        self._species = species
        self._listed = listed
        self._colliders = colliders
        self._virials = virials
        self._reacts = reacts
        self._rotation = rotation
        self._unannounced = guessed_species(list(species), listed, colliders)
        self._tables: _Tables | None = None
        self._calls = SampleCalls()

    def compute(
        self, samples: Samples, solved: Fields, fields: Collection[str], frequency: Floats | None
    ) -> Fields:
        """Compute the transport fields.

        One row per sample. `solved` holds the `transport_inputs`, and what a total adds to.
        """
        tables = self._tables_for(samples)
        if not tables.is_whole:
            samples = samples._replace(position=samples.position[tables.included])
        properties = self._run(tables, samples, _results_for(tuple(fields)))
        if "Pr_frozen" in fields:
            properties["Pr_frozen"] = (
                properties["mu"] * solved["cp_frozen"].ravel() / properties["k_frozen"]
            )
        if "Pr_eq" in fields:
            properties["Pr_eq"] = properties["mu"] * solved["cp_eq"].ravel() / properties["k_eq"]
        if "absorption_classical" in fields or "absorption_total" in fields:
            assert frequency is not None
            mu = properties["mu"]
            cp, gamma, a = (solved[name].ravel() for name in _ABSORPTION[1])
            # Stokes and Kirchhoff.
            time = (4 / 3 * mu + (gamma - 1) * properties["k_frozen"] / cp) / (samples.rho * a**2)
            per_second = 2 * math.pi**2 * frequency
            if "absorption_classical" in fields:
                properties["absorption_classical"] = time[:, None] * per_second
            if "absorption_total" in fields:
                gamma_inf = gamma * (solved["a_inf"].ravel() / a) ** 2
                pressure = samples.rho * a**2 / gamma
                time += self._separation(tables, samples, gamma) * samples.rho / pressure
                rotors = rotors_of(
                    tables.species, tables.collisions.rotation, self._rotation, samples
                )
                collision_time = math.pi / 4 * mu / pressure
                total = rotational_absorption(list(rotors), gamma_inf, collision_time, frequency)
                total += solved["absorption"]
                total += time[:, None] * per_second
                properties["absorption_total"] = total
        return properties

    def warm_up_total(self, samples: Samples) -> None:
        tables = self._tables_for(samples)
        self._separation(
            tables, samples._replace(position=samples.position[tables.included]), samples.T
        )
        rotational_absorption([(samples.T, samples.T)], samples.T, samples.T, samples.T)

    def _separation(self, tables: _Tables, samples: Samples, gamma: Floats) -> Floats:
        make_job = functools.partial(_separation_job, tables)
        done = self._calls.run(separation_diffusivities, make_job, samples, gamma, key=tables)
        return done.results[0]

    def diffusivity(self, samples: Samples) -> Floats:
        """Each species' diffusivity in the mixture.

        A column for each of `samples.X`; those that `samples.position` leaves out are zero.
        """
        tables = self._tables_for(samples, everything=True)
        make_job = functools.partial(_diffusion_job, tables)
        done = self._calls.run(diffusivities, make_job, samples, key=tables)
        everything = np.zeros(samples.X.shape)
        everything[:, samples.position] = done.results[0]
        return everything

    def _run(self, tables: _Tables, samples: Samples, wanted: tuple[str, ...]) -> Fields:
        make_job = functools.partial(_transport_job, tables, wanted)
        (rows,) = self._calls.run(transport, make_job, samples, key=(tables, wanted)).results
        if not (rows.min(initial=0) >= 0 and rows.max(initial=0) < math.inf):
            at = ((rows >= 0) & (rows < math.inf)).all(axis=0).argmin()
            raise ConvergenceError(
                f"the collision integrals give no valid transport at p = {samples.p[at]:.9g} "
                f"Pa, T = {samples.T[at]:.9g} K"
            )
        return {name: rows[k] for k, name in enumerate(wanted)}

    def _tables_for(self, samples: Samples, everything: bool = False) -> _Tables:
        tables = self._tables
        if tables and tables.is_whole and not self._unannounced:
            return tables
        needed = np.ones(len(self._species), bool)
        peaks = _peaks(samples.X)[samples.position]
        for j, name in list(self._unannounced.items()):
            if peaks[j] > PLENTIFUL and self._unannounced.pop(j, ""):
                _log.warning("%s", guessed_sizes([name]))
        if len(needed) > _FEW_SPECIES and not everything:
            # With a margin, so that the next call seldom needs more. Every ion screens.
            is_charged = np.array([bool(record.charge) for record in self._species.values()])
            if tables and tables.included[peaks > present.FADED].all():
                return tables
            needed = (
                (peaks > 0.1 * present.FADED) | is_charged | (tables.included if tables else False)
            )
            needed[is_charged.argmin()] = True  # the terms for density need a neutral
        if not tables or (needed != tables.included).any():
            tables = self._tables = self._tabulate(needed)
        return tables

    def _tabulate(self, included: NDArray[np.bool_]) -> _Tables:
        named = dict(itertools.compress(self._species.items(), included))
        species = list(named.values())
        return _Tables(
            included,
            bool(included.all()),
            named,
            tabulate(species),
            tabulate_collisions(named, self._listed, self._colliders),
            conserved_sums(species, self._reacts),
            weights_of(named, self._virials) if self._virials else np.empty((0, 0)),
        )


def _transport_job(tables: _Tables, wanted: tuple[str, ...], samples: Samples) -> Job:
    rows = np.empty((len(wanted), len(samples.T)))
    out = dict.fromkeys(Results._fields, np.empty(0)) | dict(zip(wanted, rows, strict=True))
    loaded = SampleWork.allocate(len(tables.species))
    work = Work(
        loaded,
        Mixture.allocate(tables.collisions, loaded.fractions, tables.formulas.shape[1] + 1),
        Reactions.allocate(tables.formulas, _atoms(tables)),
        PackArray(MOST_SHARED_ROWS),
        PackArray(2),
        present.FADED,
    )
    data = tables.thermo, tables.collisions, tables.dense
    starts, visits = visiting_order(len(samples.T), samples.row_length)
    return Job(whole_turn(visits), (*data, samples, starts, work, Results(**out)), (rows,))


def _separation_job(tables: _Tables, samples: Samples, gamma: Floats) -> Job:
    count = len(tables.species)
    loaded = SampleWork.allocate(count)
    work = SeparationWork(
        samples=loaded,
        mixture=Mixture.allocate(tables.collisions, loaded.fractions, count + 2),
        atoms=_atoms(tables),
        thermal=PackArray(count),
        weights=PackArray(MOST_SHARED_ROWS),
    )
    out = np.empty(len(samples.T))
    data = tables.thermo, tables.collisions, samples, np.ascontiguousarray(gamma)
    return Job(whole_turn(len(samples.T)), (*data, work, out), (out,))


def _diffusion_job(tables: _Tables, samples: Samples) -> Job:
    count = len(tables.species)
    out = np.empty((len(samples.T), count))
    arguments = (
        tables.thermo,
        tables.collisions,
        samples,
        SampleWork.allocate(count),
        chosen_where(np.array([bool(record.elements) for record in tables.species.values()])),
        Known.allocate(tables.collisions),
        *map(PackArray, (MOST_SHARED_ROWS, rows_of(tables.collisions), count)),
        out,
    )
    return Job(whole_turn(len(samples.T)), arguments, (out,))


def _atoms(tables: _Tables) -> Floats:
    return np.array([record.atoms for record in tables.species.values()], float)


def _peaks(X: Floats) -> Floats:
    """The largest of each column. NumPy is far faster on long rows, so 64 are joined."""
    if len(X) < 64:
        return np.asarray(X.max(axis=0, initial=0.0))
    whole = len(X) // 64 * 64
    width = X.shape[1]
    folded = X[:whole].reshape(-1, 64 * width).max(axis=0, initial=0.0).reshape(64, width)
    return np.asarray(np.vstack([folded, X[whole:]]).max(axis=0))
