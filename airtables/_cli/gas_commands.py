"""Commands that solve one state of a gas: as it is, burnt, or carrying sound."""

from typing import Annotated

import typer

from .options import (
    ChosenGas,
    Frozen,
    Keywords,
    Output,
    Value,
    quantity,
    reactant_temperatures,
    solving_command,
)
from .ranges import listed_values
from .report import FLOW_FIELDS, Report, conditions

_WEAKEST_MODE = 1e-7  # of a_inf^2


@solving_command
def state(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    frozen: Frozen = False,
    transport: Annotated[
        bool, typer.Option("--transport", help="Add viscosity and conductivities.")
    ] = False,
) -> None:
    """Solve one state, given any state pair.

    \b
    Example:
      airtables state air --p "1 atm" --T 6000
      airtables state "CH4:1, air:9.52" --p 1e5 --h "-256.6 kJ/kg" --energy-zero 298K
    """
    from .._variables import VARIABLES

    fields = [
        name
        for name, variable in VARIABLES.items()
        if variable.dimension != "frequency"
        and variable.stage != "comparison"
        and name not in ("phase_set", "mixture_fraction")
        and (transport or variable.stage not in ("transport", "diffusion"))
    ]
    solve = chosen.gas.frozen if frozen else chosen.gas.equilibrate
    state = solve(**pair, fields=fields)
    report = Report(conditions(frozen), {"": state}, {}, state.warnings, fields, frozen=frozen)
    report.show(chosen, output)


@solving_command
def burn(
    chosen: ChosenGas,
    output: Output,
    p: Annotated[Value, quantity("--p", "The reactants' pressure; by default 1 bar.")] = None,
    T: Annotated[
        list[str] | None,
        quantity("--T", 'Their temperature, by default 298.15 K; or one\'s, as in "air=600".'),
    ] = None,
    constant: Annotated[
        str, typer.Option(metavar="p|v", help="What stays as it is: pressure or volume.")
    ] = "p",
    rho: Annotated[Value, quantity("--rho", "At constant volume, in place of --p.")] = None,
) -> None:
    """Find the adiabatic flame of a mixture.

    \b
    Example:
      airtables burn CH4 --phi 1 --p "1 atm"
      airtables burn "H2:2, O2:1" --constant v
    """
    from .._processes.burning import burn as ignite

    own = reactant_temperatures(T)
    state = ignite(chosen.gas, p=p, T=own, constant=constant, rho=rho, **chosen.composition)
    title = f"burnt at constant {'volume' if constant.lower() == 'v' else 'pressure'}"
    fields = [*FLOW_FIELDS, "molar_mass", "cp_eq"]
    Report(title, {"": state}, {}, chosen.gas.warnings(state, fields), fields).show(chosen, output)


@solving_command
def spectrum(
    chosen: ChosenGas,
    output: Output,
    pair: Keywords,
    frequency: Annotated[
        list[str] | None,
        quantity("--frequency", "Hz; repeatable. By default each decade from 10 Hz to 1 GHz."),
    ] = None,
    frozen: Frozen = False,
) -> None:
    """Find the dispersion and absorption of sound, and their causes.

    \b
    Example:
      airtables spectrum air --p "1 atm" --T 4000
      airtables spectrum "air:0.99, H2O:0.01" --p "1 atm" --T "20 degC" --frequency "4 kHz"
    """
    import numpy as np

    listed = listed_values("frequency", frequency or [])
    sound = chosen.gas.spectrum(listed or np.logspace(1, 9, 9), frozen=frozen, **pair)
    names = ["frequency", "a_phase", "absorption"]
    limit = sound.figures.get("continuum_limit")  # it needs transport, which users' data may lack
    columns = {name: getattr(sound, name) for name in names}
    if limit is not None:
        columns["absorption_total"] = sound.absorption_total
        columns["decibels_per_km"] = 1000 * sound.attenuation
    if output.is_rows or output.swept:
        arrays = {name: values.tolist() for name, values in columns.items()}
        report = Report.of("sound", sound, fields=["p", "T"], extra=arrays, by_frequency=columns)
        report.show(chosen, output)
        return
    remarks = ["beyond the continuum" if limit and f > limit else "" for f in sound.frequency]
    units = ["Hz", "m/s", "Np/wavelength", "Np/wavelength", "dB/km"][: len(columns)]
    waves = [[*columns, ""], [*units, ""]] + [
        [*(f"{value:.6g}" for value in values), remark]
        for *values, remark in zip(*columns.values(), remarks, strict=True)
    ]
    shares = sound.strength / sound.state.a_inf**2
    modes = [["mode", "tau [s]", "1/(2 pi tau) [Hz]", "share of a_inf^2"]] + [
        [str(name), f"{tau:.4g}", f"{1 / (2 * np.pi * tau):.4g}", f"{share:.3g}"]
        for name, tau, share in zip(sound.modes, sound.tau, shares, strict=True)
        if share > _WEAKEST_MODE
    ]
    arrays = columns | {name: getattr(sound, name) for name in ("tau", "strength", "modes")}
    Report.of(
        "sound in the mixture as given" if frozen else "sound in the gas at equilibrium",
        sound,
        fields=["p", "T", "rho", "a_eq", "a_frozen", "a_inf"],
        extra={name: values.tolist() for name, values in arrays.items()},
        tables=[waves, modes],
    ).show(chosen, output)
