"""The spectrum of sound, with its peaks named."""

from typing import Any

import numpy as np

from .form import Form
from .gases import open_gas
from .page import Json, Page, axis, curve, label, own_label, row, typeset_process
from .script import spaced

_FREQUENCY = own_label("f", "", "Hz", "frequency")
_POINTS = 401
_WEAKEST = 1e-7  # of a_inf^2, for a mode to be listed
_LOWEST_PEAK = 1e-3  # of the highest, for a peak to be named


def sound_view(form: Form, page: Page) -> None:
    gas, script = open_gas(form, page.script).value, page.script
    pair = {"p": form.number("p", "Pa"), "T": form.number("T", "K")}
    unreacted = {"frozen": True} if form.flag("frozen") else {}
    frequency = script.assign("frequency", spaced(*form.span("Hz"), _POINTS, True))
    with form.blaming("T", frequency="to"):
        sound = script.call("sound", "gas.spectrum", gas.spectrum, frequency, **pair | unreacted)
    script.write("print(sound.absorption, sound.a_phase, sound.modes)")
    f, status = frequency.value, sound.state.status
    limit = float(sound.figures.get("continuum_limit", np.inf))  # it needs transport
    absorption = [curve("by relaxation", f, sound.absorption, status)]
    if sound.figures:
        absorption.append(curve("total", f, sound.absorption_total, status, dashed=True))
    x = axis(_FREQUENCY, True, doubtful_from=limit if limit < f[-1] else None, doubt="no continuum")
    peak = float(sound.absorption.max())
    y = axis(label("absorption"), True, floor=1e-4 * peak, ceiling=6 * peak)
    page.chart("Absorption, in nepers per wavelength", x, y, absorption, marks=_peaks(sound))
    page.chart(
        "Phase speed", x, axis(label("a_phase")), [curve("phase speed", f, sound.a_phase, status)]
    )
    shares = sound.strength / sound.state.a_inf**2
    page.table(
        "Relaxation modes",
        ["τ [s]", "1/2πτ [Hz]", "share of a²"],
        (
            row({"text": typeset_process(name)}, [tau, 1 / (2 * np.pi * tau), share])
            for name, tau, share in zip(sound.modes, sound.tau, shares, strict=True)
            if share > _WEAKEST
        ),
        "Each is named for the process that dominates it. "
        "No hot spectrum has been compared with a measurement.",
    )
    page.result("Limits", sound)


def _peaks(sound: Any) -> list[Json]:
    """Each maximum, named for the mode that absorbs most there."""
    y, marks = sound.absorption, []
    is_peak = (y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (y[1:-1] > _LOWEST_PEAK * y.max())
    for index in np.flatnonzero(is_peak) + 1:
        lag = 2 * np.pi * sound.frequency[index] * sound.tau
        mode = sound.modes[np.argmax(sound.strength / (lag + 1 / lag))]
        marks.append({"x": sound.frequency[index], "y": y[index], "text": typeset_process(mode)})
    return marks
