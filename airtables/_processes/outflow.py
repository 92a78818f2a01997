"""A nozzle's exit, as the gas that comes toward a shock."""

import abc
from typing import NamedTuple

from .._gas.result import Result
from .._gas.state import State
from .._variables import Floats


class Outflow(NamedTuple):
    reservoir: State  # it has the total enthalpy, and the elements
    exit: State
    u: Floats | float
    Tv: float | None = None  # if vibration lags


class Expansion(Result):
    """A result that another flow can take as its `upstream`."""

    @abc.abstractmethod
    def _outflow(self) -> Outflow: ...


def outflow_of(result: Expansion) -> Outflow:
    return result._outflow()
