"""A case of every flow, as Python, the commands and the explorer take it."""

from typing import NamedTuple


def preset_form(name):
    return {"gas.kind": "preset", "gas.preset": name}


def flight_form(u="", p="", T="", altitude=""):
    given = {"speed": "u", "u": u, "p": p, "T": T, "altitude": altitude}
    given["ahead"] = "altitude" if altitude else "state"
    return {f"flight.{name}": text for name, text in given.items() if text}


HOT = preset_form("air5") | flight_form("11000", "20", "250")
HOT_OPTIONS = "air5 --u 11000 --p 20 --T 250"
HOT_ARGUMENTS = {"u": 11000, "p": 20, "T": 250}


class Listed(NamedTuple):
    """A case that has something to warn of. A new flow joins the test with one of these."""

    flow: str
    gas: dict
    arguments: dict
    command: str
    view: str | None
    form: dict
    kinds: set


FLOWS = [
    Listed(
        "normal_shock",
        {"preset": "air5"},
        HOT_ARGUMENTS,
        f"shock {HOT_OPTIONS}",
        "shock",
        HOT | {"wave": "normal"},
        {"model_error"},
    ),
    Listed(
        "reflected_shock",
        {"preset": "mars"},
        {"u": 3000, "altitude": 43000},
        "shock mars --u 3000 --altitude 43000 --reflected",
        "shock",
        preset_form("mars") | flight_form("3000", altitude="43 km") | {"wave": "reflected"},
        {"earth_atmosphere"},
    ),
    Listed(
        "oblique_shock",
        {"preset": "air5"},
        HOT_ARGUMENTS | {"deflection": 55},
        f"shock {HOT_OPTIONS} --deflection 55",
        "shock",
        HOT | {"wave": "oblique", "deflection": "55"},
        {"model_error"},
    ),
    Listed(
        "detonation",
        {"mixture": "H2:2, O2:1", "species": "H2 O2 H2O"},
        {"p": 1e5, "T": 300},
        "detonation H2:2,O2:1 --species H2 O2 H2O --p 1e5 --T 300",
        "shock",
        {"gas.kind": "mixture", "gas.mixture": "H2:2, O2:1", "gas.species": "H2 O2 H2O"}
        | flight_form(p="1e5", T="300")
        | {"wave": "detonation"},
        {"model_error"},
    ),
    Listed(
        "relaxation",
        {"preset": "air5"},
        HOT_ARGUMENTS,
        f"relaxation {HOT_OPTIONS}",
        "relaxation",
        HOT | {"temperatures": "2"},
        {"outside_data", "model_error"},
    ),
    Listed(
        "stagnation_point",
        {"preset": "air"},
        {"u": 5500, "p": 79.8, "T": 270.6, "radius": 0.1, "T_wall": 1000},
        "stagnation air --u 5500 --p 79.8 --T 270.6 --radius 0.1 --T-wall 1000",
        "stagnation",
        preset_form("air")
        | flight_form("5500", "79.8", "270.6")
        | {"radius": "0.1", "T_wall": "1000", "shape": "sphere"},
        {"not_in_equilibrium"},
    ),
    Listed(
        "nozzle",
        {"preset": "air5"},
        {"p": 5e7, "T": 6000, "area_ratio": 50, "freeze": "throat"},
        "nozzle air5 --p 5e7 --T 6000 --area-ratio 50 --freeze throat",
        "nozzle",
        preset_form("air5") | {"p": "5e7", "T": "6000", "area_ratio": "50", "freeze": "throat"},
        {"model_error"},
    ),
    Listed(
        "rocket",
        {"fuel": "AL(cr)", "oxidizer": "H2O2(L)"},
        {"p": 7e6, "of_ratio": 4, "area_ratio": 10, "contraction_ratio": 3, "p_ambient": 1e6},
        "rocket AL(cr) --oxidizer H2O2(L) --of-ratio 4 --p 7e6 --area-ratio 10 "
        "--contraction-ratio 3 --p-ambient 1e6",
        "rocket",
        {"fuel": "AL(cr)", "oxidizer": "H2O2(L)", "of_ratio": "4", "p": "7e6"}
        | {"area_ratio": "10", "contraction_ratio": "3", "p_ambient": "10 bar"},
        {"model_error", "separation"},
    ),
    Listed(
        "cone",
        {"preset": "air5"},
        HOT_ARGUMENTS | {"half_angle": 65},
        f"cone {HOT_OPTIONS} --half-angle 65",
        "shock",
        HOT | {"wave": "cone", "half_angle": "65"},
        {"model_error"},
    ),
    Listed(
        "kinetic_nozzle",
        {"preset": "air5"},
        {"p": 5e5, "T": 6400, "throat_radius": 0.005, "half_angle": 10, "area_ratio": 100},
        "kinetic-nozzle air5 --p 5e5 --T 6400 --throat-radius 0.005 --half-angle 10 "
        "--area-ratio 100",
        "nozzle",
        preset_form("air5")
        | {"p": "5e5", "T": "6400", "area_ratio": "100", "freeze": "kinetic"}
        | {"throat_radius": "5 mm", "half_angle": "10", "temperatures": "1"},
        {"not_in_equilibrium", "frozen_vibration"},
    ),
    Listed(
        "burn",
        {"fuel": "CH4", "oxidizer": "air", "phi": 5},
        {},
        "burn CH4 --phi 5",
        None,
        {},
        {"model_error"},
    ),
    Listed(
        "compress",
        {"preset": "air5"},
        {"p": 1e5, "T": 300, "p_out": 1e8, "stages": 3},
        "compress air5 --p 1e5 --T 300 --p-out 1e8 --stages 3",
        None,
        {},
        {"model_error"},
    ),
    Listed(
        "riemann",
        {"preset": "air5"},
        {"left": {"p": 1e6, "T": 12000}, "right": {"p": 100, "T": 300}},
        "riemann air5 --left p=1e6 --left T=12000 --right p=100 --right T=300",
        "shock",
        preset_form("air5")
        | flight_form(p="100", T="300")
        | {"wave": "tube", "p_driver": "1e6", "T_driver": "12000"},
        {"model_error"},
    ),
    Listed(
        "ablation",
        {"preset": "co2", "condensed": True},
        {"p": 101325, "T": 3900},
        "ablation co2 --condensed --p 101325 --T 3900",
        None,
        {},
        {"model_error"},
    ),
]
