"""The gas at an ablating wall, which is saturated with the surface.

With y an element's mass fraction, and Bg and Bc the mass fluxes of pyrolysis gas and of char over
the boundary layer's mass transfer coefficient,

    (1 + Bg + Bc) y_wall = y_edge + Bg y_pyrolysis + Bc y_char

So one solve of edge gas and pyrolysis gas with a vast excess of char gives Bc: the char that went
into the gas.
"""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat, Setting
from .._engine.definition import GasDefinition
from .._engine.engine import Engine
from .._engine.neutrality import make_neutral
from .._engine.thermodynamics import Mode
from .._equilibrium.feed import Feed
from .._errors import AirtablesError, InputError, listing, shorten
from .._species.catalogue import Catalogue
from .._species.identity import counterparts, formula_key
from .._species.names import are_spelled_alike
from .._species.records import Species
from .._thermo.standard_states import molar_properties
from .._variables import OUTSIDE_MODEL, Floats

# kg of char for each kg of the two gases. It is used up within 0.002 K of the sublimation point.
_EXCESS = 1e5
_SECTIONS, _ROUNDS = 15, 6  # of the search for that point
_LEAST_OTHER_PHASE = 1e-6  # mass fraction
_NOTABLE = 0.02  # of |Bc| + _SMALL_BC
_SMALL_BC = 0.1


class Saturated(NamedTuple):
    """The wall gas in equilibrium with the surface, by case.

    Where the surface cannot exist, `Bc` and `h` are NaN.
    """

    Bc: Floats
    h: Floats
    Y: Floats  # of the wall's gas, over `Wall.gases`
    energy_shift: Floats
    status: NDArray[np.uint8]
    other_phases: list[str]  # those that would form, which the balance lacks


class Wall:
    """Solves the mass balance at the surface of one condensed substance."""

    def __init__(self, gas: GasDefinition, surface: str) -> None:
        self.definition = gas
        self.surface = surface
        substance = formula_key(gas.species[surface])
        self.gases = {name: record for name, record in gas.species.items() if not record.condensed}
        self._phases = {
            name: record
            for name, record in gas.species.items()
            if record.condensed and formula_key(record) == substance
        }
        self._others = {
            name: record
            for name, record in gas.species.items()
            if name not in self.gases | self._phases
        }
        held = {element for record in self.gases.values() for element in record.elements}
        if lacking := gas.species[surface].elements.keys() - held:
            raise InputError(f"surface: no gas among the species holds {listing(sorted(lacking))}")
        self._engine = Engine(
            gas.model_copy(update={"species": self.gases | self._phases}),
            Mode.REACTING,
            tuple(dict.fromkeys([*gas.ingredients, surface])),
        )

    @functools.cached_property
    def gas_engine(self) -> Engine:
        """The engine for the wall's gas alone, given by its own species."""
        return self._of_products(self.gases)

    @functools.cached_property
    def with_every_gas(self) -> "Wall | None":
        """The same wall with all the neutral gases of its elements. None if it has them already."""
        gas = self.definition
        every = Catalogue("nasa9", []).products(gas.ingredients | self._phases, ions=False)
        present = counterparts(every, self.gases)
        lacking = {
            name: record for name, record in every.items() if name not in (*present, *gas.species)
        }
        if not lacking:
            return None
        species = self.gases | lacking | self._phases
        return Wall(gas.model_copy(update={"species": species}), self.surface)

    def gas_feed(self, Y: Floats, energy_shift: Floats) -> Feed:
        """The feed of the gas at the wall.

        Energies count from the zeros of edge gas, pyrolysis gas and char, in their shares.
        """
        moles = (Y / self.gas_engine.feedstock.masses).T.copy()
        make_neutral(moles, np.array([record.charge for record in self.gases.values()], float))
        return self.gas_engine.feedstock.feed(moles)._replace(energy_shift=energy_shift)

    def saturate(self, p: Floats, T: Floats, Bg: Floats, on_grid: bool = False) -> Saturated:
        """Bring the gases at the wall to equilibrium with an excess of the surface.

        `p` and `Bg` have one length. So has `T`, unless it is the last axis of a grid.
        """
        feed, of_gases, of_char = self._feed(Bg)
        solved = self._engine.compute({"p": p, "T": T}, ["Y", "h"], on_grid=on_grid, feed=feed)
        Bg, of_gases = (array[:, None] if on_grid else array for array in (Bg, of_gases))
        Y = solved["Y"][..., : len(self.gases)]
        char = solved["Y"][..., len(self.gases) :]
        share = np.einsum("...j->...", Y)
        gas = (1 + _EXCESS) * share
        char = (1 + _EXCESS) * char
        char_h = molar_properties(list(self._phases.values()), T).h / self._phase_masses
        shift = _shift_at_wall(of_gases, of_char, gas)
        h = (solved["h"] - np.einsum("...j,...j->...", char, char_h)) / gas + shift
        is_gone = np.where(char.any(axis=-1), 0.0, np.nan)
        Y /= share[..., None]
        flags, others = self._other_phases(p[:, None] if on_grid else p, T, Y)
        Bc = (1 + Bg) * (gas - 1) + is_gone
        return Saturated(Bc, h + is_gone, Y, shift, solved["status"] | flags, others)

    def energy_shift(self, Bg: Floats, Bc: Floats) -> Floats:
        """What the gas's own energy zero adds to the wall gas's enthalpy of formation."""
        _, of_gases, of_char = self._feed(Bg)
        return _shift_at_wall(of_gases, of_char, 1 + Bc / (1 + Bg))

    def describe_limit(self, p: float) -> str:
        """Why the surface ends at this pressure: it sublimes, or its data end."""
        if (hottest := self._hottest(p)) < self.end_of_data:
            return f"at p = {p:.6g} Pa, {self.surface} turns to vapour at {hottest:.1f} K"
        return f"the data of {listing(self._phases)} end at {hottest:.6g} K"

    def _hottest(self, p: float) -> float:
        feed = self._feed(np.zeros(1))[0]
        low = 10.0
        high = self.end_of_data
        for _ in range(_ROUNDS):
            T = np.linspace(low, high, _SECTIONS + 2)
            state = {"p": np.full(_SECTIONS, p), "T": T[1:-1]}
            Y = self._engine.compute(state, ["Y"], feed=feed)["Y"][:, len(self.gases) :]
            below = Y.any(axis=1).sum()
            low = T[below]
            high = T[below + 1]
        return high

    @property
    def end_of_data(self) -> float:
        return max(record.temperatures[-1] for record in self._phases.values())

    @property
    def _phase_masses(self) -> Floats:
        return np.array([record.kg_per_mol for record in self._phases.values()])

    def _feed(self, Bg: Floats) -> tuple[Feed, Floats, float]:
        """A kilogram of the two gases and the excess beside it, on the "298K" scale.

        With it come the energy shifts of those gases and of the char.
        """
        gas = self.definition
        stock = self._engine.feedstock
        if gas.streams:
            blend = gas.streams.blend("mixture_fraction", Bg / (1 + Bg))[0]
        else:
            blend = np.outer(
                [ingredient.fraction for ingredient in gas.mixture.values()], np.ones_like(Bg)
            )
        moles = np.zeros((len(stock.species), len(Bg)))
        char = np.zeros((len(stock.species), 1))
        moles[: len(blend)] = blend
        char[list(stock.species).index(self.surface)] = 1.0
        gases = stock.feed(moles)
        solid = stock.feed(char)
        amounts = gases.amounts + _EXCESS * solid.amounts
        feed = gases._replace(
            amounts=amounts, starting_mass=1 / amounts.sum(axis=0), energy_shift=np.zeros(1)
        )
        return feed, gases.energy_shift, solid.energy_shift.item()

    def _of_products(self, species: dict[str, Species]) -> Engine:
        gas = self.definition.model_copy(update={"species": species, "energy_zero": "298K"})
        return Engine(gas, Mode.REACTING, tuple(self.gases))

    @functools.cached_property
    def _with_others(self) -> Engine:
        return self._of_products(self.gases | self._others)

    def _other_phases(self, p: Floats, T: Floats, Y: Floats) -> tuple[NDArray[np.uint8], list[str]]:
        """Flag where another of the gas's condensed phases would form, and name those."""
        names: list[str] = []
        flags = np.zeros(Y.shape[:-1], np.uint8)
        p, T = (np.broadcast_to(array, flags.shape) for array in (p, T))
        may_form = (
            max((record.temperatures[-1] for record in self._others.values()), default=0) >= T
        )
        if may_form.any():
            feed = self.gas_feed(Y[may_form], np.zeros(1))
            state = {"p": p[may_form], "T": T[may_form]}
            others = self._with_others.compute(state, ["Y"], feed=feed)["Y"][:, len(self.gases) :]
            forms = others > _LEAST_OTHER_PHASE
            flags[may_form] = OUTSIDE_MODEL * forms.any(axis=1)
            names = [
                name
                for name, where_formed in zip(self._others, forms.T, strict=True)
                if where_formed.any()
            ]
        return flags, names


def _shift_at_wall(of_gases: Floats, of_char: float, gas: Floats) -> Floats:
    """The energy shift of the wall gas, J/kg.

    `gas` is the wall gas's mass, for each kg of edge gas and pyrolysis gas.
    """
    return (of_gases + (gas - 1) * of_char) / gas


def surface_named(gas: GasDefinition, given: object) -> str:
    condensed = [name for name, record in gas.species.items() if record.condensed]
    alike = [
        name for name in condensed if isinstance(given, str) and are_spelled_alike(name, given)
    ]
    if given in condensed or len(alike) == 1:
        return str(given) if given in condensed else alike[0]
    with contextlib.suppress(InputError):  # it may be another name, such as C(s) or graphite
        _, meant = Catalogue("nasa9", []).find(given)
        if own := counterparts({"": meant}, {name: gas.species[name] for name in condensed}):
            return own[""]
    has = f"it has {listing(condensed)}" if condensed else "it has none"
    raise InputError(
        f"surface: {shorten(given)} is not among the gas's condensed species; {has}. Make the gas "
        "with condensed=True, and with the surface's elements in its `admixture`"
    )


def other_phases(wall: Wall, names: Sequence[str]) -> Iterator[Caveat]:
    if names:
        yield Caveat(
            "other_phase",
            f"{listing(names)} would condense from the wall's gas, but only {wall.surface} is "
            "considered; those states have status 4. Leave them out, or try that phase as the ",
            Setting("surface"),
        )


def missing_gases(wall: Wall, p: Floats, T: Floats, Bg: Floats, Bc: Floats) -> Iterator[Caveat]:
    """Warn if gases that the wall lacks would change Bc.

    Solve flat states again with every gas of the wall's elements.

    The model error of the wall's gas would not do: a missing vapour changes how much char it holds.
    """
    if not (fuller := wall.with_every_gas) or not len(p):
        return
    try:
        better = fuller.saturate(p, T, Bg)
    except AirtablesError:  # the model error then says that it is unknown
        return
    errors = abs(better.Bc - Bc) / (abs(better.Bc) + _SMALL_BC)
    errors = np.where(np.isnan(better.Bc) & ~np.isnan(Bc), 2 * _NOTABLE, np.nan_to_num(errors))
    worst = errors.argmax()
    if errors[worst] <= _NOTABLE:
        return
    shares = dict(zip(fuller.gases, better.Y[worst], strict=True))
    lacking = sorted(shares.keys() - wall.gases.keys(), key=lambda name: -shares[name])
    chief = [name for name in lacking[:3] if shares[name] > 0.05 * shares[lacking[0]]]
    outcome = "no surface would be left"
    if not np.isnan(better.Bc[worst]):
        outcome = f"Bc would be {better.Bc[worst]:.3g}, not {Bc[worst]:.3g}"
    yield Caveat(
        "model_error",
        f"the gas lacks {listing(chief)}: with every species, at {p[worst]:.3g} Pa and "
        f"{T[worst]:.0f} K {outcome}; add them to ",
        Setting("species"),
        ", or give the gas as a mixture in place of a preset",
    )
