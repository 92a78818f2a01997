"""A gas's rate coefficients and rates at given states of one temperature."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._compiled import (
    LANES,
    PackArray,
    entry_point,
    exp,
    load_lanes,
    load_rows,
    log,
    splat,
    store_rows,
)
from .._constants import GAS_CONSTANT
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._thermo.evaluate import SpeciesState, evaluate_species
from .._thermo.tabulate import ThermoData, tabulate
from .._variables import Floats
from .chemistry import Parcel, Reacting, react, step_rate
from .law import ln_coefficient, ln_equilibrium_constant, ln_third_body, temperature
from .scheme import LINDEMANN, Scheme, tabulate_scheme

if TYPE_CHECKING:
    import xarray


class Rates(NamedTuple):
    """The rate coefficients and net production at some states.

    A row for each state, in mol, m3 and s.
    """

    forward: Floats  # the coefficients, by reaction
    reverse: Floats
    one_way: Floats  # the rates of progress: forward, and net
    net: Floats
    production: Floats  # by species


class _Work(NamedTuple):
    reacting: Reacting
    species: SpeciesState
    columns: NDArray[np.uint64]
    forward: PackArray
    reverse: PackArray
    one_way: PackArray
    staging: PackArray


class RateTables:
    """Evaluates a mechanism's rates, for users to check."""

    def __init__(self, mechanism: Mechanism, species: Mapping[str, Species]) -> None:
        self.species = {name: record for name, record in species.items() if not record.condensed}
        self.reactions = mechanism.usable_reactions(self.species)
        self.scheme = tabulate_scheme(self.reactions, self.species)
        self._thermo = tabulate(list(self.species.values()))

    def at(self, T: Floats, p: float | Floats, X: Floats) -> Rates:
        """The rates at some states.

        `X` is over `species`, and has a row for each T or one for all.
        """
        count = len(self.species)
        reactions = len(self.reactions)
        concentrations = np.ascontiguousarray(X * (p / (GAS_CONSTANT * T))[:, None])
        out = Rates(*(np.empty((len(T), width)) for width in [reactions] * 4 + [count]))
        work = _Work(
            reacting=Reacting.allocate(self.scheme, count),
            species=SpeciesState.allocate(count),
            columns=np.arange(count, dtype=np.uint64),
            forward=PackArray(reactions),
            reverse=PackArray(reactions),
            one_way=PackArray(reactions),
            staging=PackArray(1),
        )
        _find_rates(self._thermo, self.scheme, np.array(T), concentrations, work, out)
        return out

    def coefficients(self, p: float, X: Floats, T: Floats) -> "xarray.Dataset":
        import xarray

        rates = self.at(T, p, X)
        scheme = self.scheme
        is_heavy = [bool(record.elements) for record in self.species.values()]
        efficiency = np.outer(scheme.usual_efficiency, is_heavy)
        efficiency += scheme.extra_efficiencies.dense(len(is_heavy))
        described = {"comment": "in mol, m3 and s; [M] is a factor apart, except in falloff"}
        return xarray.Dataset(
            {
                "forward": (("T", "reaction"), rates.forward, described),
                "reverse": (("T", "reaction"), rates.reverse, described),
                "efficiency": (("reaction", "species"), efficiency, {"comment": "0 without M"}),
            },
            {
                "T": ("T", T, {"units": "K"}),
                "reaction": [reaction.equation for reaction in self.reactions],
                "species": list(self.species),
                "estimated": ("reaction", np.array([r.estimated for r in self.reactions], bool)),
            },
        )

    def production(self, p: float, X: Floats, T: Floats) -> "xarray.Dataset":
        import xarray

        rates = self.at(T, p, X)
        unit = {"units": "mol m-3 s-1"}
        return xarray.Dataset(
            {
                "production": (("T", "species"), rates.production, unit),
                "progress": (("T", "reaction"), rates.net, unit),
            },
            {
                "T": ("T", T, {"units": "K"}),
                "reaction": [reaction.equation for reaction in self.reactions],
                "species": list(self.species),
            },
        )


@entry_point("the rate coefficients", seconds=3)
def _find_rates(
    thermo: ThermoData, scheme: Scheme, T: Floats, concentrations: Floats, work: _Work, out: Rates
) -> None:
    """Fill the rate coefficients and the net production.

    At a density of 1, the amounts are the concentrations.
    """
    c = work.reacting.n
    for first in range(0, len(T), LANES):
        at = temperature(load_lanes(T, first, work.staging))
        load_rows(concentrations, first, work.columns, c)
        total = splat(0.0)
        for j in range(scheme.species):
            total += c[j]
        electrons = c[scheme.electron] if scheme.electron >= 0 else splat(0.0)
        evaluate_species(thermo, at.T, at.ln, work.species)
        gas = Parcel(splat(1.0), at.T, at.T, total, electrons)
        react(scheme, gas, work.species, work.species, work.species, work.reacting)
        ln_p = log(GAS_CONSTANT * total * at.T)
        for r in range(len(scheme.arrhenius)):
            ln_M = ln_third_body(scheme, r, c, total - electrons, gas.rho)
            ln_k = ln_coefficient(scheme, r, at, ln_p, ln_M)
            sign = scheme.arrhenius[r, 3]
            work.one_way[r] = sign * step_rate(scheme, 2 * r, ln_k, work.reacting)
            if scheme.form[r] < LINDEMANN:
                ln_k -= ln_M
            reverse = exp(ln_k - ln_equilibrium_constant(scheme, r, work.species))
            work.forward[r] = sign * exp(ln_k)
            work.reverse[r] = sign * reverse if scheme.is_reversible[r] else splat(0.0)
        store_rows(out.forward, first, work.forward)
        store_rows(out.reverse, first, work.reverse)
        store_rows(out.one_way, first, work.one_way)
        store_rows(out.net, first, work.reacting.rates)
        store_rows(out.production, first, work.reacting.production)
