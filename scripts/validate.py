"""Write docs/validation.md and its figures.

    python scripts/validate.py [DIRECTORY]

The words are in validation.md.in; every number in the tables is computed here.
"""

import string
import sys
from pathlib import Path

import numpy as np
import published
import rp1311
import rp1311_states
from matplotlib.figure import Figure
from peers import Cea, cantera_air
from validation import entry, real_gas, sound, transport, tunnel
from validation.common import ATM, PRESSURES, ROOT, label, reference, symbol, table, worst

import airtables as at


def against_peers() -> str:
    rows = []
    p, T = (axis.ravel() for axis in np.meshgrid(PRESSURES, np.arange(2250.0, 20000, 500)))
    for name in "air5", "air11":
        gas = at.Gas(name, energy_zero="298K")
        ours, cantera, cea = (
            gas.equilibrate(p=p, T=T),
            cantera_air(gas.species),
            Cea(gas.species, gas.mixture),
        )
        from_cantera, from_cea = [], []
        for pressure, temperature in zip(p, T, strict=True):
            cantera.TPX = temperature, pressure, gas.mixture
            cantera.equilibrate("TP", rtol=1e-12)
            from_cantera.append(
                [cantera.density, cantera.h, cantera.s, cantera.sound_speed, *cantera.X]
            )
            cea.restart()
            one = cea.solve(p=pressure, T=temperature)
            from_cea.append(
                [one.density, 1e3 * one.enthalpy, 1e3 * one.entropy, 1e3 * one.cp_eq, one.gamma_s]
            )
        for peer, values, fields in [
            ("Cantera", np.array(from_cantera), ["rho", "h", "s", "a_frozen"]),
            ("CEA", np.array(from_cea), ["rho", "h", "s", "cp_eq", "gamma_s"]),
        ]:
            cells = [
                f"`{field}` {worst(ours[field], values[:, k]):.0e}"
                for k, field in enumerate(fields)
            ]
            if peer == "Cantera":
                cells.append(f"`X` {abs(ours.X - values[:, 4:]).max():.0e} (absolute)")
            rows.append([f"`{name}`", peer, ", ".join(cells)])
    return table(["Gas", "Peer", "Largest relative difference"], rows)


def cea_examples() -> str:
    cases = [
        *("hydrogen and air on (p,T)", "the same on (rho,T)"),
        *("liquid fuels in hot air on (p,h)", "the same on (rho,e)"),
        *("a solid propellant with aluminium", "a detonation of H2 and O2"),
        *("incident and reflected shocks in H2, O2 and Ar", "a hydrogen rocket"),
        *("the same with a contraction ratio", "the same with a mass flux"),
        *("a lithium rocket, with ions", "a rocket that freezes at the throat"),
        *("a beryllium rocket, whose oxide solidifies", "water that condenses"),
    ]
    found = {number: example() for number, example in rp1311.EXAMPLES.items()}
    found |= {k: max(one.state for one in states()) for k, states in rp1311_states.EXAMPLES.items()}
    rows = [[number, case, f"{found[number]:.0e}"] for number, case in enumerate(cases, 1)]
    return table(["Example", "Case", "Largest relative difference in the state"], rows)


def against_exact() -> str:
    states, gas = reference("air8.csv"), at.Gas("air8")
    ours = gas.equilibrate(p=states["p"].to_numpy(), T=states["T"].to_numpy())
    scalars = max(worst(ours[name], states[name]) for name in states if not name.startswith("X_"))
    fractions = worst(ours.X, states[[f"X_{name}" for name in gas.species]])
    rows = [
        ["`air8`: state, heat capacities, sound speeds", f"{scalars:.0e}"],
        ["`air8`: mole fractions, down to 1e-189", f"{fractions:.0e}"],
    ]
    for name, lines in reference("spectra.csv").groupby("gas"):
        errors = []
        for (electronic, rho, T), part in lines.groupby(["electronic", "rho", "T"]):
            spectrum = at.Gas(name, electronic=electronic).spectrum(
                part.frequency.to_numpy(), rho=rho, T=T
            )
            errors += [
                worst(spectrum.a_phase, part.a_phase),
                worst(spectrum.absorption, part.absorption),
            ]
        rows.append([f"`{name}`: phase speed and absorption", f"{max(errors):.0e}"])
    return table(["Quantity", "Largest relative difference"], rows)


def published_values() -> str:
    rows = []
    for figure in (figure for case in published.CASES for figure in case()):
        low, high = figure.bounds
        if " to " in figure.printed:
            difference = "rounds into the range" if low <= figure.found <= high else "outside"
        else:
            difference = f"{figure.found / float(figure.printed) - 1:+.3%}"
        rows.append([figure.case, figure.printed, f"{figure.found:.6g}", difference, figure.source])
    return table(["Case", "Published", "airtables", "Difference", "Source"], rows)


def two_models(directory: Path) -> str:
    T, fields = np.linspace(300, 20000, 400), ["Z", "h", "s", "cp_eq", "a_eq"]
    rrho, fitted = (
        at.Gas("air8", thermo=model).table(p=PRESSURES, T=T) for model in ("rrho", "nasa9")
    )
    difference = rrho[fields] / fitted[fields] - 1
    figure = Figure(figsize=(9, 3.4), dpi=100, layout="constrained")
    figure.suptitle("air8: how far partition functions differ from NASA's fits")
    for panel, name in zip(figure.subplots(1, 2), ["h", "a_eq"], strict=True):
        panel.plot(T, 100 * difference[name].T, label=[f"{p / ATM:g} atm" for p in PRESSURES])
        panel.set(
            xlabel=label("T"),
            ylabel=f"difference in {symbol(name)} [%]",
            xticks=range(0, 20001, 5000),
        )
    figure.axes[0].legend()
    figure.savefig(directory / "rrho-nasa9.png")
    rows = [
        [
            f"up to {limit}",
            *(f"{float(abs(difference[name].sel(T=slice(limit))).max()):.1%}" for name in fields),
        ]
        for limit in (3000, 10000, 20000)
    ]
    return table(["T, K", *(f"`{name}`" for name in fields)], rows)


def frozen_and_equilibrium(directory: Path) -> str:
    gas, u = at.Gas("air11"), np.linspace(500, 12000, 116)
    shocks = {
        name: at.normal_shock(gas, u=u, altitude=5e4, frozen=name == "frozen")
        for name in ("equilibrium", "frozen")
    }
    figure = Figure(figsize=(9, 3.4), dpi=100, layout="constrained")
    figure.suptitle("Behind a normal shock in air11 at 50 km")
    hot, dense = figure.subplots(1, 2)
    for name, shock in shocks.items():
        for panel, values in (hot, shock.downstream.T), (dense, shock.u1 / shock.u2):
            sound = np.where(shock.downstream.status, np.nan, values)
            (line,) = panel.plot(u / 1000, sound, label=name)
            panel.plot(u / 1000, values, ":", color=line.get_color())
    hot.plot([], [], "k:", label="beyond the species data")
    hot.set(xlabel="$u_1$ [km/s]", ylabel="$T_2$ [K]")
    dense.set(xlabel="$u_1$ [km/s]", ylabel=r"$\rho_2/\rho_1$")
    hot.legend()
    figure.savefig(directory / "frozen-equilibrium.png")
    rows = [
        [
            f"{u[i]:.0f}",
            *(f"{one.downstream.T[i]:.0f}" for one in shocks.values()),
            *(f"{u[i] / one.u2[i]:.2f}" for one in shocks.values()),
        ]
        for i in np.searchsorted(u, [1000, 2000, 4000, 7000])
    ]
    return table(
        [
            "u, m/s",
            "T, equilibrium",
            "T, frozen",
            "Density ratio, equilibrium",
            "Density ratio, frozen",
        ],
        rows,
    )


def write_page(directory: Path) -> None:
    images = directory / "images"
    images.mkdir(parents=True, exist_ok=True)
    template = string.Template(
        Path(__file__).with_name("validation.md.in").read_text(encoding="utf-8")
    )
    page = template.substitute(
        peers=against_peers(),
        examples=cea_examples(),
        exact=against_exact(),
        published=published_values(),
        transport=transport.beside_mutationpp(images),
        flames=transport.flames(),
        pure_transport=transport.pure_gases(),
        pure=real_gas.pure_gases(),
        mixtures=real_gas.mixtures(),
        detonations=real_gas.detonations(),
        measured_sound=sound.measured(),
        relaxation=sound.relaxation_times(),
        reach=real_gas.reach_of_presets(),
        dense=real_gas.dense(),
        hot=real_gas.hot(),
        hot_transport=transport.hot_air(),
        dense_transport=transport.dense_air(),
        humid=sound.humid_air(images),
        finite_rates=tunnel.nozzles_and_cones(),
        heating=entry.heating(images),
        vibration=entry.oxygen_vibration(images),
        models=two_models(images),
        frozen=frozen_and_equilibrium(images),
    )
    (directory / "validation.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    write_page(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "docs")
