"""The source terms of any flow at finite rates, from rho, T, Tv and the amounts.

Vibration, electronic levels and free electrons share Tv. Their energy, over R, gains by collisions
with molecules and with electrons, and loses what electrons spend on reactions.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._compiled import Pack, PackArray, inline, kernel, log, maximum, splat, sqrt
from .._constants import AVOGADRO, BOLTZMANN, GAS_CONSTANT
from .._species.mechanism import Mechanism
from .._species.records import Species
from .._thermo.evaluate import SpeciesState, evaluate_species, oscillator
from .._thermo.modes import Vibration
from .._thermo.samples import LEAST_FRACTION, Conditions
from .._thermo.splines import MOST_SHARED_ROWS
from .._thermo.tabulate import ThermoData, tabulate
from .._transport.cross_sections import find_electron_cross_sections
from .._transport.tabulate import Q11, Collisions, rows_of
from .._variables import Floats
from .chemistry import Parcel, Reacting, react
from .scheme import Scheme, tabulate_scheme
from .vibration import TimesWork, VibrationTimes, tabulate_times, vibration_rates


class Model(NamedTuple):
    thermo: ThermoData
    scheme: Scheme
    times: VibrationTimes
    vibration: Vibration
    rigid: Floats  # each species' cp/R that follows T; none for the electron


def tabulate_model(species: Mapping[str, Species], mechanism: Mechanism) -> Model:
    listed = list(species.values())
    vibration = Vibration.of(listed, False)
    return Model(
        thermo=tabulate(listed),
        scheme=tabulate_scheme(mechanism.usable_reactions(species), species),
        times=tabulate_times(species, mechanism),
        vibration=vibration,
        rigid=(vibration.rigid + 1) * np.array([bool(record.elements) for record in listed]),
    )


class SourceWork(NamedTuple):
    reacting: Reacting
    at_T: SpeciesState
    at_mean: SpeciesState
    at_Tv: SpeciesState  # the caller evaluates this one, since it needs it to find T
    x: PackArray
    ln_x: PackArray
    times: TimesWork
    weights: PackArray
    Q: PackArray

    @classmethod
    def allocate(cls, model: Model, collisions: Collisions | None, spare: int) -> "SourceWork":
        count = model.scheme.species
        return cls(
            reacting=Reacting.allocate(model.scheme, count, spare),
            at_T=SpeciesState.allocate(count),
            at_mean=SpeciesState.allocate(count),
            at_Tv=SpeciesState.allocate(count),
            x=PackArray(count),
            ln_x=PackArray(count),
            times=TimesWork.allocate(model.times),
            weights=PackArray(MOST_SHARED_ROWS),
            Q=PackArray(rows_of(collisions) if collisions else 0),
        )


@inline
def find_sources(
    model: Model,
    collisions: Collisions | None,
    two_temperatures: bool,
    gas: Parcel,
    work: SourceWork,
) -> Pack:
    """Fill `work.reacting`, and return what the energy at Tv gains, in K mol/(m3 s)."""
    if not two_temperatures:
        react(model.scheme, gas, work.at_Tv, work.at_Tv, work.at_Tv, work.reacting)
        return splat(0.0)
    mean = sqrt(gas.T * gas.Tv)
    evaluate_species(model.thermo, gas.T, log(gas.T), work.at_T)
    evaluate_species(model.thermo, mean, log(mean), work.at_mean)
    react(model.scheme, gas, work.at_T, work.at_mean, work.at_Tv, work.reacting)
    gain = _vibrational_gain(model, gas, work) - _impact_loss(model.scheme, gas, work)
    if collisions is not None:
        gain += _elastic_gain(collisions, gas, work)
    return gain


@kernel
def _vibrational_gain(model: Model, gas: Parcel, work: SourceWork) -> Pack:
    """Landau and Teller's term in equation (F2): the sum of c (ev(T) - ev(Tv))/tau."""
    for j in range(model.scheme.species):
        work.x[j] = maximum(work.reacting.n[j] / gas.total, LEAST_FRACTION)
        work.ln_x[j] = log(work.x[j])
    at_T = _conditions(gas, gas.T)
    vibration_rates(model.times, at_T, work.x, work.ln_x, -math.inf, work.times)
    gain = splat(0.0)
    vibration = model.vibration
    for m in range(model.times.molecules):
        j = model.times.species[m]
        lag = splat(0.0)
        for mode in range(vibration.first_mode[j], vibration.first_mode[j + 1]):
            theta = vibration.modes[mode]
            lag += gas.T * oscillator(theta / gas.T)[1] - gas.Tv * oscillator(theta / gas.Tv)[1]
        gain += work.x[j] * lag * work.times.rates[m]
    return gain * at_T.concentration


@inline
def _impact_loss(scheme: Scheme, gas: Parcel, work: SourceWork) -> Pack:
    """The impact loss in (F2): rate times heat, over the reactions that electrons drive."""
    loss = splat(0.0)
    changes = scheme.changes
    for r in range(len(scheme.is_impact)):
        if scheme.is_impact[r]:
            for entry in range(changes.first[r], changes.first[r + 1]):
                energy = work.at_Tv.energy[changes.column[entry]]
                loss += work.reacting.rates[r] * changes.value[entry] * energy
    return loss * gas.Tv


@kernel
def _elastic_gain(collisions: Collisions, gas: Parcel, work: SourceWork) -> Pack:
    """The electrons' gain by elastic collisions, equation (F5) of docs/theory.md."""
    at_Tv = _conditions(gas, gas.Tv)
    electron = collisions.electron
    find_electron_cross_sections(collisions, at_Tv, work.x, work.weights, work.Q)
    mass = collisions.masses[electron]
    exchange = splat(0.0)
    for j in range(len(collisions.masses)):
        if j != electron:
            Q = work.Q[collisions.first_row[electron, j] + Q11]
            exchange += work.x[j] * Q * (mass / collisions.masses[j])
    speed = sqrt(gas.Tv * (8.0 * BOLTZMANN / (math.pi * mass)))
    frequency = (8 / 3 * AVOGADRO) * at_Tv.concentration * speed * exchange
    return 1.5 * work.x[electron] * at_Tv.concentration * (gas.T - gas.Tv) * frequency


@inline
def _conditions(gas: Parcel, T: Pack) -> Conditions:
    concentration = gas.rho * gas.total
    return Conditions(concentration * GAS_CONSTANT * T, T, log(T), gas.rho, concentration)
