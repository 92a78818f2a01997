"""The one wave, a shock or a fan, that takes gas of a given state to another pressure.

All is written for a wave that runs to the right. The gas behind it has gained the velocity `push`.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import AirtablesError
from .._input.labels import Frame
from .._input.limits import T_LOWEST
from .._variables import Fields, Floats
from .roots import find_root
from .trail import Trail

_FIELDS = ("p", "T", "rho", "h", "s", "a_eq", "gamma_s", "dp_drho_e", "dp_de_rho")
_WEAKEST_SHOCK = 1e-6  # p/p0 - 1; below it a shock is an isentropic wave to round-off
_DEEPEST_FAN = 1e-40  # p/p0
_FAN_TOLERANCE = 1e-10  # of the sound speed, for each unit of ln rho
_MOST_HALVINGS = 30
# Lobatto's rule, which sees a jump in the sound speed at an end too.
_NODES = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180

Cases = NDArray[np.int64]


class Wave(NamedTuple):
    """A shock or a fan, with the gas behind it."""

    rho: Floats
    s: Floats
    push: Floats
    by_ln_p: Floats  # the slope of that
    head: Floats  # speeds, against the gas ahead
    tail: Floats
    escape: Floats  # the push that a perfect gas has left to lose, down to a vacuum


class Side:
    """The gas ahead of the wave, as flat cases."""

    def __init__(self, trail: Trail, pair: dict[str, Floats]) -> None:
        self.trail = trail
        self.every = np.arange(trail.frame.size)
        self.ahead = self.solve(self.every, _FIELDS, **pair)
        # The last point reached on the isentrope, from which the next is found.
        self._ln_rho = np.log(self.ahead["rho"])
        self._push = np.zeros(len(self.every))

    def solve(self, cases: Cases, fields: tuple[str, ...], **pair: Floats) -> Fields:
        feed = self.trail.feed and self.trail.feed.of_states(cases)
        with Frame(()).explaining("in a wave", "check the speeds and their unit"):
            return self.trail.engine.compute(pair, fields, feed=feed) | pair

    def least_pressure(self) -> Floats:
        """That at which a fan has cooled as far as the solver goes."""
        thinnest = _DEEPEST_FAN * self.ahead["p"]
        T = np.full(len(self.every), 1.001 * T_LOWEST)
        try:
            s = np.minimum(self.ahead["s"], self.solve(self.every, ("s",), p=thinnest, T=T)["s"])
            return np.minimum(self.solve(self.every, ("p",), T=T, s=s)["p"], self.ahead["p"])
        except AirtablesError:  # as when all of it would have condensed
            return thinnest

    def wave_to(self, p: Floats) -> Wave:
        is_shock = p > (1 + _WEAKEST_SHOCK) * self.ahead["p"]
        columns = np.empty((len(Wave._fields), len(p)))
        for chosen, solve in (is_shock, self._shock), (~is_shock, self._fan):
            if chosen.any():
                columns[:, chosen] = solve(self.every[chosen], p[chosen])
        return Wave(*columns)

    def _shock(self, cases: Cases, p: Floats) -> Wave:
        """The shock that raises the gas to a pressure.

        On the Hugoniot curve, h - h0 = (p - p0)(v0 + v)/2. The unknown is v/v0.
        """
        p0, rho0, h0, gamma = (self.ahead[name][cases] for name in ("p", "rho", "h", "gamma_s"))
        heating = (p - p0) / (2 * rho0)
        gas = Fields()

        def residual(ratio: Floats) -> tuple[Floats, Floats]:
            gas.update(self.solve(cases, _FIELDS, p=p, h=h0 + heating * (1 + ratio)))
            dh_dv = gas["rho"] ** 2 * gas["dp_drho_e"] / gas["dp_de_rho"] + p
            return ratio - rho0 / gas["rho"], 1 - rho0 * heating / dh_dv

        start = ((gamma - 1) * p + (gamma + 1) * p0) / ((gamma + 1) * p + (gamma - 1) * p0)
        find_root(residual, np.clip(start, 0.05, 1), 0.0, 1.0, 1e-13)
        rho = gas["rho"]
        by_e = gas["dp_de_rho"]
        squeeze = 1 / rho0 - 1 / rho
        flux = np.sqrt((p - p0) / squeeze)
        softness = (1 - by_e * squeeze / 2) / (gas["dp_drho_e"] * rho**2 + by_e * (p + p0) / 2)
        slope = p * (1 / flux + flux * softness) / 2
        speed = flux / rho0
        return Wave(rho, gas["s"], flux * squeeze, slope, speed, speed, _escape(gas))

    def _fan(self, cases: Cases, p: Floats) -> Wave:
        gas = self.solve(cases, _FIELDS, p=p, s=self.ahead["s"][cases])
        ln_rho = np.log(gas["rho"])
        a = gas["a_eq"]
        head = self.ahead["a_eq"][cases]
        self._push[cases] += self.push_between(cases, self._ln_rho[cases], ln_rho)
        self._ln_rho[cases] = ln_rho
        push = self._push[cases]
        is_weak_shock = p > self.ahead["p"][cases]
        mean = (head + push + a) / 2
        head, tail = np.where(is_weak_shock, mean, [head, push + a])
        return Wave(gas["rho"], gas["s"], push, p / (gas["rho"] * a), head, tail, _escape(gas))

    def in_fan(self, cases: Cases, ln_rho: Floats) -> Fields:
        return self.solve(cases, ("a_eq", "gamma_s"), rho=np.exp(ln_rho), s=self.ahead["s"][cases])

    def push_between(self, cases: Cases, start: Floats, end: Floats) -> Floats:
        """The integral of a d(ln rho) along the isentrope. Stretches are halved until exact."""
        total = np.zeros(len(cases))
        owners: Cases = np.arange(len(cases))
        whole = self._lobatto(cases, start, end)
        for halvings in range(1, _MOST_HALVINGS + 1):
            middle = (start + end) / 2
            twice = np.tile(owners, 2)
            allowed = _FAN_TOLERANCE * self.ahead["a_eq"][cases[owners]] * (abs(end - start) + 0.1)
            start = np.append(start, middle)
            end = np.append(middle, end)
            halves = self._lobatto(cases[twice], start, end)
            is_exact = abs(sum(np.split(halves, 2)) - whole) <= allowed
            is_done = np.tile(is_exact | (halvings == _MOST_HALVINGS), 2)
            np.add.at(total, twice[is_done], halves[is_done])
            owners = twice[~is_done]
            whole = halves[~is_done]
            start = start[~is_done]
            end = end[~is_done]
            if not len(owners):
                break
        return total

    def _lobatto(self, cases: Cases, start: Floats, end: Floats) -> Floats:
        ln_rho = start[:, None] + np.outer(end - start, _NODES)
        a = self.in_fan(cases.repeat(len(_NODES)), ln_rho.ravel())["a_eq"]
        return np.asarray((end - start) * (a.reshape(ln_rho.shape) @ _WEIGHTS))

    def fan_at(self, cases: Cases, wave: Wave, speed: Floats) -> tuple[Floats, Floats]:
        """rho and the push where a fan's waves have this speed. `wave` is of all the cases."""
        densest = np.log(self.ahead["rho"][cases])
        thinnest = np.log(wave.rho[cases])
        reached = densest.copy()
        push = np.zeros(len(cases))

        def residual(ln_rho: Floats) -> tuple[Floats, Floats]:
            moved = ln_rho != reached
            if moved.any():
                push[moved] += self.push_between(cases[moved], reached[moved], ln_rho[moved])
            reached[:] = ln_rho
            gas = self.in_fan(cases, ln_rho)
            return push + gas["a_eq"] - speed, gas["a_eq"] * (gas["gamma_s"] + 1) / 2

        way = (speed - wave.tail[cases]) / (wave.head[cases] - wave.tail[cases])
        start = thinnest + way * (densest - thinnest)
        find_root(residual, start, thinnest, densest, 1e-10, slope_is_exact=False)
        return np.exp(reached), push

    def survey_fan(self, wave: Wave) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The flags within each fan, and whether later waves in it would overtake earlier ones."""
        densest = np.log(self.ahead["rho"])
        ln_rho = np.linspace(densest, np.minimum(np.log(wave.rho), densest), 129, axis=1)
        gas = self.in_fan(self.every.repeat(ln_rho.shape[1]), ln_rho.ravel())
        a, status = (gas[name].reshape(ln_rho.shape) for name in ("a_eq", "status"))
        gains = np.diff(a) + np.diff(ln_rho) * np.minimum(a[:, 1:], a[:, :-1])
        return np.bitwise_or.reduce(status, axis=1), (gains / a[:, 1:]).max(axis=1) > 1e-3


def _escape(gas: Fields) -> Floats:
    return np.asarray(2 * gas["a_eq"] / np.maximum(gas["gamma_s"] - 1, 1e-3))
