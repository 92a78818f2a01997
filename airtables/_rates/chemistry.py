"""The chemical source term: each species' net production, at one temperature or two."""

from typing import NamedTuple

from .._compiled import Pack, PackArray, exp, inline, kernel, log, splat, sqrt, where
from .._constants import GAS_CONSTANT
from .._thermo.evaluate import SpeciesState
from .law import ln_coefficient, ln_equilibrium_constant, ln_third_body, temperature
from .scheme import AT_MEAN, AT_T, Scheme


class Parcel(NamedTuple):
    """A piece of gas, less its composition."""

    rho: Pack
    T: Pack
    Tv: Pack
    total: Pack  # mol/kg of all species
    electrons: Pack  # mol/kg


class Reacting(NamedTuple):
    n: PackArray  # the amounts in mol/kg, which the caller gives
    ln_c: PackArray
    rates: PackArray  # net, of each reaction, in mol/(m3 s)
    production: PackArray  # of each species, likewise

    @classmethod
    def allocate(cls, scheme: Scheme, species: int, spare: int = 0) -> "Reacting":
        """Make the scratch for a scheme.

        `spare` packs follow the amounts, for a flow's other unknowns.
        """
        return cls(
            n=PackArray(species + spare),
            ln_c=PackArray(species),
            rates=PackArray(len(scheme.arrhenius)),
            production=PackArray(species),
        )


@kernel
def react(
    scheme: Scheme,
    gas: Parcel,
    at_T: SpeciesState,
    at_mean: SpeciesState,
    at_Tv: SpeciesState,
    work: Reacting,
) -> None:
    """Fill the rates and the production, by (F1). The species come at T, sqrt(T Tv) and Tv."""
    of_T = temperature(gas.T)
    of_Tv = temperature(gas.Tv)
    of_mean = temperature(sqrt(gas.T * gas.Tv))
    changes = scheme.changes
    heavy = gas.total - gas.electrons
    ln_p = log(GAS_CONSTANT * gas.rho * (heavy * gas.T + gas.electrons * gas.Tv))
    for j in range(scheme.species):
        work.ln_c[j] = log(gas.rho * abs(work.n[j]))
        work.production[j] = splat(0.0)
    for r in range(len(scheme.arrhenius)):
        ln_M = ln_third_body(scheme, r, work.n, heavy, gas.rho)
        forward = scheme.governed_by[2 * r]
        backward = scheme.governed_by[2 * r + 1]
        at = of_T if forward == AT_T else of_mean if forward == AT_MEAN else of_Tv
        ln_k = ln_coefficient(scheme, r, at, ln_p, ln_M)
        rate = step_rate(scheme, 2 * r, ln_k, work)
        if scheme.is_reversible[r]:
            if backward != forward:
                at = of_T if backward == AT_T else of_mean if backward == AT_MEAN else of_Tv
                ln_k = ln_coefficient(scheme, r, at, ln_p, ln_M)
            species = at_T if backward == AT_T else at_mean if backward == AT_MEAN else at_Tv
            ln_K = ln_equilibrium_constant(scheme, r, species)
            rate -= step_rate(scheme, 2 * r + 1, ln_k - ln_K, work)
        rate = work.rates[r] = rate * scheme.arrhenius[r, 3]
        for entry in range(changes.first[r], changes.first[r + 1]):
            work.production[changes.column[entry]] += rate * changes.value[entry]


@inline
def step_rate(scheme: Scheme, step: int, ln_k: Pack, work: Reacting) -> Pack:
    """The rate of one step of a reaction, by mass action.

    A step runs backward while an integrator has overdrawn a reactant, which refills it.
    """
    orders = scheme.orders
    ln_rate = ln_k
    sign = splat(1.0)
    for entry in range(orders.first[step], orders.first[step + 1]):
        j = orders.column[entry]
        ln_rate += orders.value[entry] * work.ln_c[j]
        sign = where(work.n[j] < 0.0, splat(-1.0), sign)
    return sign * exp(ln_rate)
