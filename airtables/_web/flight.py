"""The flight condition, which the views of shocks, relaxation and heating share."""

from typing import NamedTuple

from .form import Form


class Speed(NamedTuple):
    name: str  # "u" or "mach"
    value: float

    @property
    def field(self) -> str:
        return f"flight.{self.name}"

    @property
    def argument(self) -> dict[str, float]:
        return {self.name: self.value}


def speed_of(form: Form) -> Speed:
    name = form.choice("flight.speed", ["u", "mach"])
    return Speed(name, form.number(f"flight.{name}", "m/s" if name == "u" else ""))


def upstream_of(form: Form) -> dict[str, float]:
    if form.choice("flight.ahead", ["state", "altitude"]) == "altitude":
        return {"altitude": form.number("flight.altitude", "m", positive=False)}
    return {"p": form.number("flight.p", "Pa"), "T": form.number("flight.T", "K")}
