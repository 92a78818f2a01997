"""The exact Riemann problem: two uniform gases that meet at x = 0 and t = 0."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._caveat import Caveat
from .._errors import InputError, blaming, shorten
from .._gas.composition import Composition
from .._gas.flow import flow
from .._gas.gas import Gas, engine_of
from .._gas.result import Figures, Result, noted
from .._gas.state import State, chosen_by_case
from .._input.arguments import require
from .._input.labels import Frame, flattened, labelled_like
from .._input.limits import T_LOWEST
from .._input.quantities import as_floats
from .._variables import Floats
from .inputs import atmosphere_caveats, composition_in, starting_pair
from .roots import find_root, first_of
from .trail import Trail
from .waves import Cases, Side, Wave

_DIRECTIONS = {"left": -1.0, "right": 1.0}  # in which each side's wave runs through its gas
_SPEEDS = "left_head", "left_tail", "contact", "right_tail", "right_head"


class _Half(NamedTuple):
    """The flow on one side of the contact."""

    side: Side
    direction: float
    u: Floats  # of the undisturbed gas
    wave: Wave

    def sample(self, frame: Frame, cases: Cases, speed: Floats) -> tuple[State, Floats]:
        """The gas on this side at given x/t.

        Beyond the contact, it goes on as it is there.
        """
        side = self.side
        wave = self.wave
        against_gas = self.direction * (speed - self.u[cases])
        is_ahead = against_gas >= wave.head[cases]
        rho, s = (
            np.where(is_ahead, side.ahead[name][cases], getattr(wave, name)[cases])
            for name in ("rho", "s")
        )
        push = np.where(is_ahead, 0.0, wave.push[cases])
        if (in_fan := ~is_ahead & (against_gas > wave.tail[cases])).any():
            rho[in_fan], push[in_fan] = side.fan_at(cases[in_fan], wave, against_gas[in_fan])
        trail = Trail(
            side.trail.engine, frame, side.trail.feed and side.trail.feed.of_states(cases)
        )
        is_behind = ~is_ahead & ~in_fan
        flags = np.where(is_behind, np.ravel(side.trail.flags)[cases], side.ahead["status"][cases])
        trail.flags = frame.shaped(flags)
        return _state(trail, rho=rho, s=s), self.u[cases] + self.direction * push


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Riemann(Result):
    """The result of `riemann`.

    Attributes
    ----------
    p, u : ndarray or float
        The pressure, Pa, and the velocity, m/s, at the contact.
    left, right : State
        The gas on its two sides.
    speeds : ndarray
        Five along the first axis, in m/s, from left to right: the head and the tail of the left
        wave, the contact, and the tail and the head of the right wave. A shock's two are equal.
    """

    p: Floats
    u: Floats
    left: State
    right: State
    speeds: Floats
    _halves: tuple[_Half, _Half]
    _undisturbed: dict[str, State]

    @property
    def states(self) -> dict[str, State]:
        return {"left": self.left, "right": self.right}

    @property
    def figures(self) -> Figures:
        return dict(zip(_SPEEDS, self.speeds, strict=True))

    def _judged(self) -> dict[str, State]:
        return self._undisturbed | self.states

    def sample(self, speed: ArrayLike) -> tuple[State, Floats]:
        """The gas and its velocity where x/t has the given values, in m/s.

        They broadcast with the problem's own cases.
        """
        given = as_floats("x/t", speed, "m/s")
        require("x/t", given, ~np.isnan(given), "a number")
        places = self._halves[0].side.every.reshape(np.shape(self.p))
        flat, frame = flattened(
            {"x/t": labelled_like(speed, given), "the cases": labelled_like(self.p, places)}
        )
        speeds = flat["x/t"]
        cases = flat["the cases"].astype(np.int64)
        (left, u_left), (right, u_right) = (
            half.sample(frame, cases, speeds) for half in self._halves
        )
        is_left = speeds < np.ravel(self.u)[cases]
        state = chosen_by_case(is_left.reshape(frame.shape), left, right)
        return state, frame.shaped(np.where(is_left, u_left, u_right))

    def _summary(self) -> str:
        if np.ndim(self.p):
            return f"<Riemann of shape {np.shape(self.p)}>"
        kinds = ["shock" if half.wave.head == half.wave.tail else "fan" for half in self._halves]
        return f"<Riemann: {kinds[0]} and {kinds[1]}, {self.p:.5g} Pa and {self.u:.5g} m/s between>"


@flow
def riemann(gas: Gas, *, left: Mapping[str, object], right: Mapping[str, object]) -> Riemann:
    """Solve a shock tube, or any Riemann problem, exactly. All numbers broadcast together.

    The gas is in equilibrium throughout, before the waves too, as it is in a solver with a table.

    Parameters
    ----------
    gas : Gas
        It needs the species of both sides.
    left, right : dict
        Each holds a state pair or an `altitude`, and perhaps a velocity `u` in m/s and a
        composition, such as `mixture`; see `Gas.equilibrate`.

    Returns
    -------
    Riemann

    Raises
    ------
    AirtablesError
        If the two sides part so fast that they leave a vacuum.
    """
    given = {"left": _given(gas, "left", left), "right": _given(gas, "right", right)}
    flat, frame = flattened(
        {
            f"{name} {key}": values
            for name, side in given.items()
            for key, values in side.arrays.items()
        }
    )
    sides = {}
    speeds = {}
    undisturbed = {}
    caveats: list[Caveat] = []
    for name, (composition, pair, arrays, altitude) in given.items():
        own = {key: flat[f"{name} {key}"] for key in arrays}
        engine = engine_of(gas, False, composition.ingredients)
        with blaming(name), frame.locating():
            trail = Trail(engine, frame, composition.feed(engine, own))
            undisturbed[f"far {name}"] = _state(trail, **{key: own[key] for key in pair})
            sides[name] = Side(trail, {key: own[key].copy() for key in pair})
        speeds[name] = own["u"]
        caveats += atmosphere_caveats(trail, altitude)

    p, waves = _meet(sides["left"], sides["right"], speeds["right"] - speeds["left"])
    first, second = (
        _Half(sides[name], direction, speeds[name], wave)
        for (name, direction), wave in zip(_DIRECTIONS.items(), waves, strict=True)
    )
    u = (first.u - first.wave.push + second.u + second.wave.push) / 2
    fronts = [first.u - first.wave.head, first.u - first.wave.tail, u]
    fronts += second.u + second.wave.tail, second.u + second.wave.head
    five = frame.shaped(np.column_stack(fronts), "wave")
    five = five.transpose("wave", ...) if frame.model is not None else np.moveaxis(five, -1, 0)
    states = _at_contact(first, "left", p, caveats), _at_contact(second, "right", p, caveats)
    solution = Riemann(
        frame.shaped(p), frame.shaped(u), *states, five, (first, second), undisturbed
    )
    return noted(solution, caveats)


class _Given(NamedTuple):
    composition: Composition
    pair: list[str]
    arrays: dict[str, Any]  # of that pair, the velocity and the composition
    altitude: ArrayLike | None


def _given(gas: Gas, name: str, side: Mapping[str, object]) -> _Given:
    composition_in(gas, {})
    with blaming(name):
        if not isinstance(side, Mapping):
            raise InputError(
                f"expected a dict, such as dict(p=1e5, T=300, u=0), not {shorten(side)}"
            )
        composition, rest = composition_in(gas, side)
        speed = rest.pop("u", 0.0)
        altitude = rest.pop("altitude", None)
        u = as_floats("u", speed, "m/s")
        pair = starting_pair(rest, altitude)
        require("u", u, abs(u) < 3e8, "finite, and below the speed of light")
        arrays = {**pair, "u": labelled_like(speed, u), **composition.checked()}
    return _Given(composition, list(pair), arrays, altitude)


def _meet(left: Side, right: Side, parting: Floats) -> tuple[Floats, list[Wave]]:
    """The pressure at which the two waves leave the gases with one velocity, and those waves."""
    waves: list[Wave] = []

    def residual(ln_p: Floats) -> tuple[Floats, Floats]:
        waves[:] = left.wave_to(np.exp(ln_p)), right.wave_to(np.exp(ln_p))
        return parting + waves[0].push + waves[1].push, waves[0].by_ln_p + waves[1].by_ln_p

    least = np.log(np.maximum(left.least_pressure(), right.least_pressure()))
    start = np.maximum(np.log(left.ahead["p"] * right.ahead["p"]) / 2, least)
    ln_p = find_root(residual, start, least, np.inf, 1e-11)
    gap = parting + waves[0].push + waves[1].push
    allowed = 1e-6 * (left.ahead["a_eq"] + right.ahead["a_eq"])
    frame = left.trail.frame
    is_at_least = ln_p < least + 1e-9
    if (is_missed := ~is_at_least & (abs(gap) > 100 * allowed)).any():
        raise frame.refusal(
            is_missed,
            "no pair of waves joins the two sides: the state jumps where the data of a condensed "
            "phase end; change the conditions",
        )
    if (is_open := is_at_least & (gap > allowed)).any():
        speed, most, escape = first_of(
            is_open, parting, parting - gap, waves[0].escape + waves[1].escape
        )
        if speed > most + escape:
            raise frame.refusal(
                is_open,
                f"the two sides part at {speed:.6g} m/s and leave a vacuum between them; the gas "
                f"can follow only up to about {most + escape:.4g} m/s",
            )
        raise frame.refusal(
            is_open,
            f"a fan would come close to a vacuum, and cool below {T_LOWEST:g} K, where the solver "
            f"ends; the two sides part at {speed:.6g} m/s, and may at up to {most:.6g} m/s",
        )
    return np.exp(ln_p), waves


def _at_contact(half: _Half, name: str, p: Floats, caveats: list[Caveat]) -> State:
    """The state on one side of the contact. It adds to `caveats`."""
    trail = half.side.trail
    flags, is_steepening = half.side.survey_fan(half.wave)
    if is_steepening.any():
        caveats.append(
            Caveat(
                "split_wave",
                f"the sound speed rises steeply within the {name} fan, as it can where a phase "
                "changes, and the true wave would hold a shock there; verify a solver on a case "
                "without that change",
            )
        )
    trail.flags = trail.frame.shaped(np.ravel(trail.flags) | flags)
    return _state(trail, p=p, s=half.wave.s)


def _state(trail: Trail, **pair: Floats) -> State:
    """A trail takes a single case as numbers."""
    return trail.state(**{name: x[0] if trail.frame.is_single else x for name, x in pair.items()})
