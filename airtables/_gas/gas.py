"""The `Gas` class."""

import functools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._acoustics.sound import MODE_FIELDS
from .._caveat import Caveat
from .._constants import ATMOSPHERE
from .._engine.definition import GasDefinition
from .._engine.engine import Engine
from .._engine.reaction import log_kp, reaction_enthalpy, reaction_status
from .._engine.recipe import Recipe, define_gas
from .._engine.species_table import species_tables
from .._engine.thermodynamics import Mode
from .._errors import InputError, listing, shorten
from .._input.arguments import (
    checked_frequency,
    checked_values,
)
from .._rates.coefficients import RateTables
from .._variables import Floats, default_fields, field_names
from .caveats import caveats_of
from .composition import one_mixture, take_composition
from .origin import Origin
from .result import announce
from .single import solve_single
from .solving import flat_states, shaped_state, solve_state
from .spectrum import Spectrum
from .state import State, obtainable, origin_of, own_caveats

if TYPE_CHECKING:
    import xarray

_Data = str | os.PathLike[str] | Mapping[str, Any]
_Mixture = str | Mapping[str, float | str]
_Names = str | Iterable[str]


class Gas:
    """A gas mixture and the species it can turn into.

    A gas never changes, can be shared between threads, and pickles with all its data.

    Parameters
    ----------
    preset : str, optional
        A ready gas, such as ``"air"``. The other arguments replace its parts.
    mixture, mixture_by_mass : mapping or str, optional
        The unreacted mixture by mole or by mass, as ``{"N2": 0.79, "O2": 0.21}`` or
        ``"N2:0.79, O2:0.21"``. It is normalised. Its species need not be among `species`.
    species : sequence of str, optional
        The species allowed in equilibrium. By default, all those of the mixture's elements.
    data : path, dict or list of them, optional
        Your own data: NASA's thermo.inp, Chemkin thermo, Cantera YAML or airtables TOML.
        A dict has the keys of the TOML file.
    thermo : {"nasa9", "rrho", "plasma"}, optional
        The bundled data to use. NASA-9 unless the preset says otherwise.
    ions : bool, optional
        True adds charged species to a set that has none; False takes them out of any set.
    energy_zero : {"0K", "298K"}
        Whether e is zero for the unreacted mixture at 0 K, or h is the formation enthalpy at
        298.15 K as in CEA and Cantera.
    electronic : {"equilibrium", "frozen"}
        Whether electronic excitation follows a sound wave.
    phase : str, optional
        The gas phase to read from Cantera YAML that has several.
    eos : {"ideal", "real"}, optional
        "real" adds the forces between molecules and between charges. Ideal unless the preset
        says otherwise.
    condensed : bool or list of str, optional
        True adds solids and liquids to a set that has none; False takes them out of any set.
        A list adds those that it names.
    fuel, oxidizer, fuel_by_mass, oxidizer_by_mass : mapping or str, optional
        In place of `mixture`: each a species, or a mixture by mole or by mass.
    admixture, admixture_by_mass : mapping or str, optional
        A second mixture, to be blended with the first. The species of both take part.
    phi, of_ratio, mixture_fraction : float, optional
        The blend: the equivalence ratio, the mass of oxidiser over that of fuel, or the mass
        fraction of the fuel or admixture. That fraction is 0 unless given, here or in a call.

    Examples
    --------
    >>> air = Gas("air11")
    >>> round(float(air.equilibrate(p="1 atm", T=300).a_eq))
    348
    """

    def __init__(
        self,
        preset: str | None = None,
        *,
        mixture: _Mixture | None = None,
        mixture_by_mass: _Mixture | None = None,
        species: Sequence[str] | None = None,
        data: _Data | Sequence[_Data] | None = None,
        thermo: str | None = None,
        ions: bool | None = None,
        energy_zero: str = "0K",
        electronic: str = "equilibrium",
        phase: str | None = None,
        eos: str | None = None,
        condensed: bool | Sequence[str] | None = None,
        fuel: _Mixture | None = None,
        oxidizer: _Mixture | None = None,
        phi: float | None = None,
        of_ratio: float | None = None,
        fuel_by_mass: _Mixture | None = None,
        oxidizer_by_mass: _Mixture | None = None,
        admixture: _Mixture | None = None,
        admixture_by_mass: _Mixture | None = None,
        mixture_fraction: float | None = None,
    ) -> None:
        arguments = locals()
        self._adopt(define_gas(Recipe(*(arguments[name] for name in Recipe._fields))))

    def _adopt(self, definition: GasDefinition) -> None:
        self._definition = definition
        self._reacting = Engine(definition)

    def _engine(self, mode: Mode, ingredients: tuple[str, ...] | None = None) -> Engine:
        is_own = mode is Mode.REACTING and not ingredients
        return self._reacting if is_own else self._reacting.relative(mode, ingredients)

    @property
    def name(self) -> str:
        """The preset's name, "modified" and that name, or "custom"."""
        return self._definition.name

    @property
    def species(self) -> tuple[str, ...]:
        """The names along the last axis of `X` and `Y`."""
        return tuple(self._definition.species)

    @property
    def mixture(self) -> dict[str, float]:
        """Mole fractions of the unreacted mixture."""
        return {name: ingredient.fraction for name, ingredient in self._definition.mixture.items()}

    @property
    def molar_masses(self) -> Floats:
        """The molar mass of each of `species`, kg/mol."""
        return np.array([record.kg_per_mol for record in self._definition.species.values()])

    @property
    def energy_zero(self) -> str:
        """The scale of e and h: "0K" or "298K"."""
        return self._definition.energy_zero

    @property
    def eos(self) -> str:
        """The equation of state: "ideal" or "real"."""
        return self._definition.eos

    @property
    def estimates(self) -> dict[str, tuple[str, ...]]:
        """What is estimated: species under "virial", "transport" and "relaxation"; and "rates"."""
        return self._definition.estimates

    @property
    def energy_offset(self) -> float | None:
        """e on the "0K" scale less e on the "298K" scale, J/kg; None if the data do not tell."""
        return self._definition.energy_offset

    @property
    def stoichiometric_mixture_fraction(self) -> float | None:
        """The mixture fraction of complete combustion; None if the streams cannot burn."""
        streams = self._definition.streams
        return streams.stoichiometric("mixture_fraction") if streams else None

    def equilibrate(
        self, *, fields: _Names | None = None, frequency: ArrayLike | None = None, **state: object
    ) -> State:
        """Solve for chemical equilibrium at scattered states.

        Parameters
        ----------
        **state : array_like
            One pair of (p,T), (rho,T), (rho,e), (p,h), (p,s), (rho,s), (rho,p), (h,s), (rho,h),
            (p,e) and (T,s), in Pa, K, kg/m3, J/kg and J/(kg K). The two broadcast. Text such as
            ``"1 atm"`` and DataArrays work too.

            Each state may also have a composition of its own, which broadcasts likewise: one of
            `phi`, `of_ratio` and `mixture_fraction`, or amounts of any of the gas's species as
            `mixture` or `mixture_by_mass`, such as ``{"N2": x, "O": 1 - x}``.
        fields : list of str, optional
            The variables wanted. By default all, with transport and the rarer ones computed
            on first use.
        frequency : array_like, optional
            Frequencies in Hz, for the spectra.

        Returns
        -------
        State

        Raises
        ------
        AirtablesError
            For bad input, an unreachable target, or a state that does not converge.
        """
        return _solve(self, False, state, fields, frequency)

    def frozen(
        self, *, fields: _Names | None = None, frequency: ArrayLike | None = None, **state: object
    ) -> State:
        """Like `equilibrate`, but the mixture does not react; `X` and `Y` run over its species."""
        return _solve(self, True, state, fields, frequency)

    def table(
        self, *, fields: _Names | None = None, frequency: ArrayLike | None = None, **axes: object
    ) -> "xarray.Dataset":
        """Solve on a grid, each node warm-started from its neighbours.

        Parameters
        ----------
        **axes : array_like
            One state pair, as in `equilibrate`; each a rising list of values. A list of
            `mixture_fraction`, `phi` or `of_ratio` is a third axis, and the first dimension.
        fields : list of str, optional
            The variables wanted. By default the usual ones. `status` is always there.
        frequency : array_like, optional
            A rising list of frequencies in Hz, for the spectra.

        Returns
        -------
        xarray.Dataset
            With the gas in its attributes, so that `open_table` accepts it.
        """
        from .tabulating import tabulate  # it loads xarray

        return tabulate(self._reacting, axes, fields, frequency)

    def spectrum(self, frequency: ArrayLike, *, frozen: bool = False, **state: object) -> Spectrum:
        """Dispersion and absorption of plane sound waves, by default in the gas at equilibrium.

        Parameters
        ----------
        frequency : array_like
            Hz; it becomes the last axis.
        frozen : bool
            True takes the mixture as it is given, unreacted.
        **state : array_like
            One state pair, as in `equilibrate`.

        Returns
        -------
        Spectrum
        """
        frequencies = checked_frequency(frequency)
        if frequencies is None:
            raise InputError("frequency must be real numbers, not None")
        composition, pair = take_composition(self._definition, state)
        engine = engine_of(self, frozen, composition.ingredients)
        flat, frame, feed = flat_states(engine, pair, composition)
        with frame.locating():
            solved = engine.compute(
                flat, default_fields(True), frequencies.ravel(), with_modes=True, feed=feed
            )
        tau, strength, modes = (frame.shaped(solved.pop(name), "mode") for name in MODE_FIELDS)
        gas = shaped_state(Origin(engine, feed, every_mode=True), flat, solved, frame, frequencies)
        sound = Spectrum(frequencies, gas.a_phase, gas.absorption, tau, strength, gas, modes)
        announce(sound, self._reacting, "spectrum")
        return sound

    def vibrational_times(self, *, frozen: bool = False, **state: object) -> dict[str, Floats]:
        """The Landau-Teller relaxation time of each molecule, in s.

        Parameters
        ----------
        frozen : bool
            True takes the mixture as it is given. By default it is in equilibrium.
        **state : array_like
            One state pair, as in `equilibrate`.
        """
        composition, pair = take_composition(self._definition, state)
        engine = engine_of(self, frozen, composition.ingredients)
        flat, frame, feed = flat_states(engine, pair, composition)
        return {
            name: frame.shaped(values)
            for name, values in engine.vibrational_times(flat, feed).items()
        }

    def rate_coefficients(
        self, T: ArrayLike, p: float | str = ATMOSPHERE, mixture: object = None
    ) -> "xarray.Dataset":
        """Rate coefficients `forward` and `reverse`, over `T` and `reaction`, in mol, m3 and s.

        The reverse ones follow from the ideal gas's equilibrium constants, and are zero for a
        one-way reaction. `efficiency` is that of each species as the third body M.

        Parameters
        ----------
        T : float or list of float
            K.
        p : float
            Pa, for the reactions whose coefficient depends on it.
        mixture : str, dict or array_like, optional
            Mole fractions, for falloff reactions. By default the gas's own mixture, unreacted.
        """
        return _over_T(functools.partial(self._rates.coefficients, *self._bath(p, mixture)), T)

    def production_rates(
        self, T: ArrayLike, p: float | str = ATMOSPHERE, mixture: object = None
    ) -> "xarray.Dataset":
        """The net `production` of each species and `progress` of each reaction, in mol/(m3 s).

        Parameters
        ----------
        T, p, mixture
            The state of the ideal gas, as in `rate_coefficients`.
        """
        return _over_T(functools.partial(self._rates.production, *self._bath(p, mixture, True)), T)

    @property
    def _rates(self) -> RateTables:
        return self._reacting.estimates.rates

    def _bath(self, p: object, mixture: object, is_whole: bool = False) -> tuple[float, Floats]:
        pressure = checked_values("p", p)
        if pressure.ndim:
            raise InputError("p: expected one pressure")
        needs_mixture = is_whole or any(reaction.low for reaction in self._rates.reactions)
        X = one_mixture(self._definition, mixture, list(self._rates.species), needs_mixture)
        return float(pressure), X

    def species_properties(self, T: ArrayLike, p: ArrayLike = 1e5) -> "xarray.Dataset":
        """`cp`, `h`, `s` and `g` of each species, per mole and on the formation scale.

        Gases are ideal, and pure at `p`. RRHO species also have the partition function `Q`, per
        particle at `p`, and `Q_by_mode`, `e_by_mode`, `s_by_mode` and `cv_by_mode`.

        Parameters
        ----------
        T : float or list of float
            K.
        p : float or list of float
            Pa. A list adds the dimension `p`.
        """
        species = self._definition.species
        pressures = checked_values("p", p)
        if pressures.ndim > 1 or not pressures.size:
            raise InputError("p: expected one pressure or a list of them")
        return _over_T(functools.partial(species_tables, species, pressures), T)

    def reaction_enthalpy(self, reaction: str, T: ArrayLike) -> Floats:
        """The enthalpy of a reaction's products less that of its reactants, J/mol.

        Parameters
        ----------
        reaction : str
            A balanced equation, as in `log_kp`.
        T : array_like
            K.
        """
        return reaction_enthalpy(self._definition, reaction, T)

    def log_kp(self, reaction: str, T: ArrayLike, p_ref: ArrayLike = 1e5) -> Floats:
        """The natural logarithm of a reaction's equilibrium constant.

        Parameters
        ----------
        reaction : str
            A balanced equation such as ``"H2 <=> 2 H"``. Species that the gas lacks come from
            the bundled data.
        T : array_like
            K.
        p_ref : array_like
            The unit of the partial pressures in Kp, Pa.

        Returns
        -------
        ndarray or float
        """
        return log_kp(self._definition, reaction, T, p_ref)

    def reaction_status(self, reaction: str, T: ArrayLike) -> Floats:
        """The status of `log_kp` and `reaction_enthalpy`: 1 where species data are extrapolated.

        Those two also log a warning then.

        Parameters
        ----------
        reaction : str
            A balanced equation, as in `log_kp`.
        T : array_like
            K.
        """
        return reaction_status(self._definition, reaction, T)

    def warnings(
        self, states: State | Mapping[str, State], fields: _Names | None = None
    ) -> list[Caveat]:
        """List the reasons to doubt several states of this gas, or only some of their variables.

        One state has its own `warnings`, and so has every flow.

        Parameters
        ----------
        states : State, or a mapping from names to them
        fields : list of str, optional
            The variables that you use; estimates behind others are left out. By default, all
            that the states hold or can compute.

        Returns
        -------
        list of Caveat
            Empty if all is well. The model error is the largest, with its cause and remedy.
        """
        named = dict(states) if isinstance(states, Mapping) else {"": states}
        if not named or not all(isinstance(state, State) for state in named.values()):
            raise InputError(f"states: expected a State, or a dict of them, not {shorten(states)}")
        if fields is None:
            fields = [name for state in named.values() for name in obtainable(state)]
        else:
            fields = field_names(fields)
        own = [caveat for state in named.values() for caveat in own_caveats(state)]
        return list(caveats_of(named, fields, own, self._origin_of))

    def _origin_of(self, state: State) -> Origin:
        origin = origin_of(state)
        if origin and origin.engine.ingredients:
            if not _is_part_of(origin.engine.definition, self._definition):
                raise InputError("states: these belong to another gas")
            return origin
        if state.species not in (self.species, tuple(self.mixture)):
            raise InputError("states: these belong to another gas")
        if origin and origin.engine.mode is Mode.HELD:
            return origin
        return Origin(
            self._engine(Mode.REACTING if state.species == self.species else Mode.UNREACTED)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return gas_from, (self._definition,)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Gas)
            and self._definition == other._definition
            and self.species == other.species
        )

    def __hash__(self) -> int:
        return hash((self.name, self.species))

    def __repr__(self) -> str:
        mixture = ", ".join(f"{name}:{fraction:.6g}" for name, fraction in self.mixture.items())
        return f"<Gas {self.name}: {len(self.species)} species from {mixture}>"


def _is_part_of(part: GasDefinition, whole: GasDefinition) -> bool:
    """The gas at an ablating wall has only the gaseous species."""
    return part.ingredients == whole.ingredients and all(
        whole.species.get(name) == record for name, record in part.species.items()
    )


def _solve(
    gas: Gas,
    frozen: bool,
    state: Mapping[str, object],
    fields: _Names | None,
    frequency: ArrayLike | None,
) -> State:
    frequency = checked_frequency(frequency)
    if len(state) == 2:
        single = solve_single(engine_of(gas, frozen), state, fields, frequency)
        if single is not None:
            return single
    composition, pair = take_composition(gas._definition, state)
    engine = engine_of(gas, frozen, composition.ingredients)
    return solve_state(engine, pair, fields, frequency, composition)


def _over_T(tabulate: Callable[[Floats], "xarray.Dataset"], T: ArrayLike) -> "xarray.Dataset":
    values = checked_values("T", T)
    if values.ndim > 1:
        raise InputError("T: expected one temperature or a list of them")
    table = tabulate(values.ravel())
    return table if values.ndim else table.squeeze("T")


def gas_from(definition: GasDefinition) -> Gas:
    """The public face of a stored definition."""
    gas = Gas.__new__(Gas)
    gas._adopt(definition)
    return gas


def engine_of(gas: Gas, frozen: bool = False, ingredients: tuple[str, ...] | None = None) -> Engine:
    """The engine behind a user's gas, for its own mixture or for any blend of `ingredients`."""
    if not frozen:
        return gas._engine(Mode.REACTING, ingredients) if ingredients else gas._reacting
    if bare := (engine := unreacted_engine(gas, ingredients)).enthalpy_only:
        raise InputError(
            f"the data of {listing(bare)} give only an enthalpy, so the unreacted mixture has "
            "no state; `burn` and `detonation` can take it"
        )
    return engine


def unreacted_engine(gas: Gas, ingredients: tuple[str, ...] | None) -> Engine:
    """For a caller that needs no entropy, which some reactants' data lack."""
    return gas._engine(Mode.UNREACTED, ingredients)
