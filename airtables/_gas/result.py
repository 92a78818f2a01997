"""What the result of every flow has in common: its states, its figures and its warnings."""

import abc
import logging
from collections.abc import Collection, Iterable
from typing import TypeAlias, TypeVar

from .._caveat import Caveat, one_of_each_kind, with_warnings
from .._compiled import without_compiling
from .._engine.engine import Engine
from .._variables import Floats
from .caveats import caveats_of
from .state import State, own_caveats

Figures: TypeAlias = dict[str, Floats | float]
_Result = TypeVar("_Result", bound="Result")
_log = logging.getLogger("airtables")


class Result(abc.ABC):
    """What every flow returns, and a `Spectrum` too. Printing one shows its warnings."""

    # The subclasses are frozen dataclasses, which is why this class writes through `vars`.

    @property
    @abc.abstractmethod
    def states(self) -> dict[str, State]:
        """The states that the gas passes through, in order and by name."""

    @property
    @abc.abstractmethod
    def figures(self) -> Figures:
        """The numbers that belong to no one state, by the names that `describe` knows."""

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        """The reasons to doubt it, each with a remedy. They are found on first use."""
        if "_warnings" not in vars(self):
            with without_compiling():
                own = [*self._early_caveats(), *self._late_caveats()]
                vars(self)["_warnings"] = caveats_of(self._judged(), self._used_fields(), own)
        caveats: tuple[Caveat, ...] = vars(self)["_warnings"]
        return caveats

    @warnings.setter
    def warnings(self, own: tuple[Caveat, ...]) -> None:
        """For the constructor of `Relaxation`, which takes its own."""
        noted(self, own)

    def _early_caveats(self) -> tuple[Caveat, ...]:
        """The warnings that came to light while the flow was solved."""
        caveats: tuple[Caveat, ...] = vars(self).get("_noted", ())
        return caveats

    def _late_caveats(self) -> Iterable[Caveat]:
        """The flow's own limits that take work to check."""
        return ()

    def _judged(self) -> dict[str, State]:
        """`states`, and any others that the gas passes through."""
        return self.states

    def _used_fields(self) -> Collection[str]:
        """The variables that the result rests on, whose estimates are worth a warning."""
        return ("rho",)

    @abc.abstractmethod
    def _summary(self) -> str:
        """The first line that printing the result shows."""

    def _figures_named(self, *names: str) -> Figures:
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return with_warnings(self._summary(), self.warnings)


def noted(result: _Result, caveats: Iterable[Caveat]) -> _Result:
    """Give a new result the doubts that came to light while it was solved."""
    vars(result)["_noted"] = tuple(caveats)
    return result


def early_caveats(result: Result | State) -> tuple[Caveat, ...]:
    return own_caveats(result) if isinstance(result, State) else result._early_caveats()


def announce(result: Result | State, engine: Engine, flow: str) -> None:
    """Log all warnings on a flow's first call with a gas, and later those that cost nothing."""
    if flow in engine.announced_flows:
        caveats = one_of_each_kind(early_caveats(result))
    elif _log.isEnabledFor(logging.WARNING):
        engine.announced_flows.add(flow)
        if isinstance(result, State):  # as in any flow, transport and sound are not yet in use
            caveats = caveats_of({"": result}, ["rho"], own_caveats(result))
        else:
            caveats = result.warnings
    else:
        caveats = ()
    for caveat in caveats:
        _log.warning("%s", caveat)
