"""The absorption of sound beside ISO 9613-1 and measurements."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import airtables as at

from .common import ATM, reference, table


def decibels_per_km(gas: at.Gas, frequency: ArrayLike, T: float) -> np.ndarray:
    sound = gas.spectrum(frequency, p=ATM, T=T)
    return 20000 / np.log(10) * sound.absorption_total * sound.frequency / sound.a_phase


def humid_air(directory: Path) -> str:
    figure, rows = Figure(figsize=(7, 4.5), dpi=100, layout="constrained"), []
    panel, frequency = figure.subplots(), np.geomspace(50, 1.5e6, 120)
    cases = reference("humid-air-sound.csv").groupby(["T_K", "RH_percent", "x_H2O"])
    for index, ((T, humidity, water), part) in enumerate(cases):
        gas = at.Gas("air", mixture={"air": 1 - water, "H2O": water})
        label = f"{T:.0f} K, {humidity}% humidity"
        panel.loglog(frequency, decibels_per_km(gas, frequency, T), f"C{index}", label=label)
        panel.loglog(part.f_Hz, part.alpha_dB_km, f"C{index}o", markersize=4)
        errors = decibels_per_km(gas, part.f_Hz.to_numpy(), T) / part.alpha_dB_km - 1
        rows.append([label, f"{errors.min():+.1%} to {errors.max():+.1%}"])
    panel.set(
        xlabel="frequency [Hz]",
        ylabel="absorption [dB/km]",
        title="Air at 1 atm: airtables (lines) and ISO 9613-1 (points)",
    )
    panel.legend()
    figure.savefig(directory / "humid-air.png")
    return table(["Air at 1 atm", "Difference, 100 Hz to 1 MHz"], rows)


def relaxation_times() -> str:
    rows = []
    for one in reference("relaxation-times.csv").itertuples():
        mixture = {"air": 0.99, "H2O": one.x_H2O, "CO2": 4e-4} if one.x_H2O else {one.molecule: 1}
        time = at.Gas(
            mixture=mixture, species=None if one.x_H2O else [one.molecule]
        ).vibrational_times(p=ATM, T=one.T)[one.molecule]
        within = f"air with {one.x_H2O:.0%} water" if one.x_H2O else "itself"
        rows.append(
            [one.molecule, within, f"{one.T:.0f}", f"{one.tau_s:.1e}", f"{time / one.tau_s:.2f}"]
        )
    return table(["Molecule", "In", "T, K", "Published, s", "Ours over that"], rows)


_SPAN = np.geomspace(0.1, 1e9, 2001)


def measured() -> str:
    rows = []
    for case in reference("measured-sound.csv").itertuples():
        ours, estimated = value_of(case)
        at_frequency = "" if np.isnan(case.frequency) else f" at {case.frequency:g} Hz"
        rows.append(
            [
                _short(case.mixture),
                f"{case.T:.0f}",
                case.quantity.replace("_", " ") + at_frequency,
                f"{case.value:.4g} {case.unit}".removesuffix(" 1"),
                f"{ours / case.value:.2f}" + "*" * estimated,
                case.grade,
                case.independent,
                case.source,
            ]
        )
    heads = [
        "Gas",
        "T, K",
        "Quantity",
        "Published",
        "Ours over that",
        "Grade",
        "Independent",
        "Source",
    ]
    return table(heads, rows)


def _short(mixture: str) -> str:
    shares = dict(entry.split(":") for entry in mixture.split())
    if len(shares) < 3:
        return mixture.removesuffix(":1")
    water = f", {float(shares['H2O']):.3%} H2O" if "H2O" in shares else ""
    return ("Mars" if mixture.startswith("CO2") else "air") + water


def value_of(case: Any) -> tuple[float, bool]:
    """Of a row of measured-sound.csv; and whether it rests on an estimated rate."""
    names = [entry.split(":")[0] for entry in case.mixture.split()]
    gas, state = at.Gas(mixture=case.mixture, species=names), {"p": case.p, "T": case.T}
    frequency = _SPAN if np.isnan(case.frequency) else np.array([case.frequency])
    sound = gas.spectrum(frequency, frozen=True, **state)
    is_estimate = any(warning.kind == "estimated_relaxation" for warning in sound.warnings)
    if case.quantity == "relaxation_time":
        return float(gas.vibrational_times(frozen=True, **state)[names[0]]), is_estimate
    return float(_QUANTITIES[case.quantity](sound)), is_estimate


def _beyond_classical(sound: at.Spectrum) -> np.ndarray:
    return sound.absorption_total - sound.absorption - sound.state.absorption_classical


def _rotational_viscosity(sound: at.Spectrum) -> float:
    state = sound.state
    return _beyond_classical(sound)[0] * state.rho * state.a_inf**2 / (2 * np.pi**2 * _SPAN[0])


def _diffusion_over_classical(sound: at.Spectrum) -> float:
    """Rotation is taken off by Sutherland and Bass's collision numbers."""
    state = sound.state
    X = dict(zip(state.species, state.X, strict=True))
    numbers = {
        "N2": 63.3 * np.exp(-16.7 / np.cbrt(state.T)),
        "O2": 54.1 * np.exp(-17.3 / np.cbrt(state.T)),
    }
    stiffness = state.rho * state.a_inf**2
    viscosity = (
        (stiffness / state.p - 1) ** 2
        * np.pi
        / 4
        * state.mu
        * sum(X[name] * Z for name, Z in numbers.items())
    )
    rotation = 2 * np.pi**2 * sound.frequency * viscosity / stiffness
    return ((_beyond_classical(sound) - rotation) / state.absorption_classical)[0]


_QUANTITIES: dict[str, Callable[[at.Spectrum], float]] = {
    "peak_absorption": lambda sound: sound.absorption.max(),
    "peak_frequency": lambda sound: _SPAN[sound.absorption.argmax()],
    "nitrogen_frequency": lambda sound: 1 / (2 * np.pi * sound.tau[0]),
    "speed_step": lambda sound: sound.a_phase[-1] / sound.a_phase[_SPAN.searchsorted(100)] - 1,
    "phase_speed": lambda sound: sound.a_phase[0],
    "attenuation": lambda sound: sound.attenuation[0] * np.log(10) / 20,
    "rotational_bulk_viscosity": _rotational_viscosity,
    "rotational_bulk_ratio": lambda sound: _rotational_viscosity(sound) / sound.state.mu,
    "rotational_peak_frequency": lambda sound: _SPAN[_beyond_classical(sound).argmax()],
    "diffusion_over_classical": _diffusion_over_classical,
}
