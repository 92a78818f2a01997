"""Sound at one frequency, and its spectrum with the peaks named."""

import numpy as np

import airtables as at

from .blocks import Axis, Caption, Chart, Floats, Mark, Shade, Table, curve, row, typeset_process
from .form import FieldError, Form
from .gases import Arguments, open_gas, open_with
from .page import Page
from .script import Written, spaced
from .words import rounded, with_prefix

_FREQUENCY = at.Description("f", "", "Hz", "frequency")
_ALPHA = "\N{GREEK SMALL LETTER ALPHA}"
_BY_DISTANCE = {"dB/km": 1000.0, "dB/m": 1.0}  # metres
_POINTS = 401
_WEAKEST = 1e-7  # of a_inf^2, for a mode to be listed
_LOWEST_PEAK = 1e-3  # of the highest, for a peak to be named


def sound_view(form: Form, page: Page) -> None:
    script = page.script
    given: Arguments = {"p": form.number("p", "Pa"), "T": form.number("T", "K")}
    if form.optional_text("humidity"):
        gas = open_with(form, script, "humidity", "H2O")
        given["mixture"] = _humid_mixture(form, page, gas.value, given)
    else:
        gas = open_gas(form, script)
    if form.flag("frozen"):
        given["frozen"] = True
    unit = form.choice("unit", ["wavelength", *_BY_DISTANCE])

    low, high = form.span("Hz")
    listed = sorted({form.number("frequency", "Hz"), *([low] if low == high else [])})
    with form.blaming("T"):
        tones = script.call("tones", "gas.spectrum", gas.value.spectrum, listed, **given)
    script.write("print(tones.a_phase, tones.absorption)")
    page.warn(*tones.warnings)
    _tabulate_tones(page, tones)
    if low < high:
        frequency = script.assign("frequency", spaced(low, high, _POINTS, logarithmic=True))
        with form.blaming("T", frequency="to"):
            sound = script.call("sound", "gas.spectrum", gas.value.spectrum, frequency, **given)
        page.warn(*sound.warnings, about="the plots")
        _draw(page, sound, unit)
    _tabulate_modes(page, tones)
    if tones.figures:
        page.figures("Limits", {"": tones})


def _humid_mixture(
    form: Form, page: Page, gas: at.Gas, given: Arguments
) -> Written[dict[str, float]]:
    """The gas with water added. A bare number is in per cent, as the field says."""
    text = form.text("humidity")
    humidity = form.number("humidity", "", positive=False) / (1 if "%" in text else 100)
    if not 0 <= humidity <= 1:
        raise FieldError("humidity", "must be from 0 to 100%")
    if gas.mixture.get("H2O"):
        raise FieldError("humidity", "the gas has water already; leave this empty, or that out")
    with form.blaming("humidity"):
        air = page.script.call("air", "at.humid_air", at.humid_air, humidity, **given)
    water = page.script.assign("water", Written(float(air["H2O"]), 'air["H2O"]')).value
    page.conclude(f"The gas holds {water:.2%} of water by mole.")
    mixture = {name: x * (1 - water) for name, x in gas.mixture.items()} | {"H2O": water}
    code = '{name: x * (1 - water) for name, x in gas.mixture.items()} | {"H2O": water}'
    return page.script.assign("humid", Written(mixture, code))


def _tabulate_tones(page: Page, tones: at.Spectrum) -> None:
    head = [with_prefix(frequency, "Hz") for frequency in tones.frequency]
    rows = [row(at.describe(name), getattr(tones, name)) for name in ("a_phase", "absorption")]
    losses = [f"{rounded(loss)} nepers a wavelength by relaxation" for loss in tones.absorption]
    with page.optional("the total absorption"):
        rows.append(row(at.describe("absorption_total"), tones.absorption_total))
        for unit, metres in _BY_DISTANCE.items():
            rows.append(row(_attenuation_in(unit), metres * tones.attenuation))
        losses = [_in_decibels(loss) for loss in tones.attenuation]
        page.script.write("print(1000 * tones.attenuation)  # dB/km")
    for frequency, speed, loss in zip(head, tones.a_phase, losses, strict=True):
        page.conclude(f"At {frequency}, sound travels at {speed:.1f} m/s and loses {loss}.")
    page.show(Table("Sound", head, rows))


def _attenuation_in(unit: str) -> at.Description:
    return at.Description(_ALPHA, "", unit, "total attenuation")


def _in_decibels(per_metre: float) -> str:
    return f"{rounded(per_metre)} dB/m" if per_metre >= 1 else f"{rounded(1000 * per_metre)} dB/km"


def _draw(page: Page, sound: at.Spectrum, unit: str) -> None:
    f = sound.frequency
    status = sound.state.status
    has_total = bool(sound.figures)  # it needs transport
    label = at.describe("absorption")
    scale: Floats | float = 1.0
    if unit in _BY_DISTANCE:
        if not has_total:
            raise FieldError("unit", "this needs the total absorption, and so transport data")
        label = _attenuation_in(unit)
        scale = _BY_DISTANCE[unit] * sound.attenuation / sound.absorption_total
    relaxation = scale * sound.absorption
    curves = [curve("by relaxation", f, relaxation, status)]
    shade = None
    if has_total:
        curves.append(curve("total", f, scale * sound.absorption_total, status, dashed=True))
        if sound.continuum_limit < f[-1]:
            shade = Shade(float(sound.continuum_limit), "no continuum")
    marks = [Mark(f[i], relaxation[i], mode) for i, mode in _peaks(sound).items()]
    floor = 1e-4 * float(relaxation.max()) if unit == "wavelength" else None
    title = "Absorption, in " + ("nepers per wavelength" if unit == "wavelength" else unit)
    along = Axis(_FREQUENCY, log=True)
    page.show(Chart(title, along, Axis(label, True, floor), curves, marks, shade))
    speed = curve("phase speed", f, sound.a_phase, status)
    page.show(Chart("Phase speed", along, Axis(at.describe("a_phase")), [speed], shade=shade))


def _peaks(sound: at.Spectrum) -> dict[int, str]:
    """The place of each maximum per wavelength, with the mode that absorbs most there."""
    y = sound.absorption
    is_peak = (y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (y[1:-1] > _LOWEST_PEAK * y.max())
    peaks = {}
    for index in np.flatnonzero(is_peak) + 1:
        lag = 2 * np.pi * sound.frequency[index] * sound.tau
        peaks[int(index)] = typeset_process(
            sound.modes[np.argmax(sound.strength / (lag + 1 / lag))]
        )
    return peaks


def _tabulate_modes(page: Page, sound: at.Spectrum) -> None:
    shares = sound.strength / sound.state.a_inf**2
    rows = [
        row(Caption(typeset_process(name)), [tau, 1 / (2 * np.pi * tau), share])
        for name, tau, share in zip(sound.modes, sound.tau, shares, strict=True)
        if share > _WEAKEST
    ]
    note = "Each is named for the process that dominates it. The manual says which were measured."
    if rows:
        page.show(Table("Relaxation modes", ["τ [s]", "1/2πτ [Hz]", "share of a²"], rows, note))
