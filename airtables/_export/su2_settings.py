"""Settings with which SU2 8.0 to 8.5 run a table at the state that the user means."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._errors import InputError, blaming, shorten
from .._gas.gas import Gas
from .._input.arguments import checked_number
from .._processes.inputs import starting_pair
from .format import Window

_HEAVY = 100_000  # points; SU2 takes over 1 kB for each
_SEPARATOR = re.compile(r"[\s(){}:,;%=]")  # SU2's parser has no quoting
# As comments, since SU2 refuses an option that a case gives twice.
_FOR_A_BODY = [
    "% Use no far-field, inlet or outlet marker. For an outflow, add to MARKER_RIEMANN:",
    "%   outflow, STATIC_PRESSURE, p, 0.0, 0.0, 0.0, 0.0",
    "% The schemes are ROE, JST and, if explicit, HLLC. A fast start can spoil the inflow.",
    "% These run a blunt body:",
    "%   CONV_NUM_METHOD_FLOW= ROE",
    "%   ENTROPY_FIX_COEFF= 0.3",
    "%   MUSCL_FLOW= NO",
    "%   TIME_DISCRE_FLOW= EULER_IMPLICIT",
    "%   CFL_NUMBER= 0.5",
    "%   CFL_ADAPT= YES",
    "%   CFL_ADAPT_PARAM= (0.5, 1.002, 0.5, 10)",
]


class FreeStream(NamedTuple):
    p: float
    T: float
    rho: float
    mach: float | None


def solve_free_stream(gas: Gas, given: object, window: Window) -> FreeStream:
    with blaming("free_stream"):
        if not isinstance(given, Mapping):
            raise InputError(f'expected a dict, as in {{"p": 80, "T": 270}}, not {shorten(given)}')
        pair = dict(given)
        u, mach, altitude = (pair.pop(name, None) for name in ("u", "mach", "altitude"))
        state = gas.equilibrate(**starting_pair(pair, altitude))
        if np.ndim(state.p):
            raise InputError("expected one state, not an array")
        if u is not None and mach is not None:
            raise InputError("give the speed as `u` or as `mach`")
        if u is not None:
            mach = checked_number("u", u, "m/s") / state.a_eq
        rho = float(state.rho)
        e = float(state.e) + window.shift
        if not (window.rho[0] <= rho <= window.rho[1] and window.e[0] <= e <= window.e[1]):
            raise InputError(
                f"{state.p:.6g} Pa and {state.T:.6g} K lie outside the export, and SU2 would clip "
                "them with no warning; widen the window"
            )
        mach = None if mach is None else checked_number("mach", mach, "")
    return FreeStream(float(state.p), float(state.T), rho, mach)


def su2_settings(path: Path, points: int, stream: FreeStream | None) -> str:
    name, advice = _loadable(path)
    lines = [
        "FLUID_MODEL= DATADRIVEN_FLUID",
        "INTERPOLATION_METHOD= LUT",
        *advice,
        f"FILENAMES_INTERPOLATOR= ({name})",
        "DATADRIVEN_NEWTON_RELAXATION= 1.0",
        "REF_DIMENSIONALIZATION= DIMENSIONAL",
        "% Give every state by p and density: from p and T, SU2 can miss it with no warning.",
        "INIT_OPTION= TD_CONDITIONS",
        "FREESTREAM_OPTION= DENSITY_FS",
        *_describe(stream),
        *_FOR_A_BODY,
        "% Off the table SU2 clips, and gives no error.",
    ]
    if points > _HEAVY:
        lines.append("% SU2 may need a gigabyte for so many points; a narrower window needs fewer.")
    return "\n".join(lines)


def _loadable(path: Path) -> tuple[str, list[str]]:
    if not _SEPARATOR.search(str(path)):
        return str(path), []
    name = _SEPARATOR.sub("_", path.name)
    return name, [f"% SU2 would split this path. Copy the file to where SU2 runs, as {name}"]


def _describe(stream: FreeStream | None) -> list[str]:
    inflow = "MARKER_RIEMANN= (inflow, STATIC_SUPERSONIC_INFLOW_PD, {}, {}, {}, 0.0, 0.0)"
    if stream is None:
        return [
            "% Fill these in, or export with --free-stream P T --mach M:",
            "% FREESTREAM_PRESSURE= p",
            "% FREESTREAM_DENSITY= rho",
            "% " + inflow.format("p", "rho", "Mach"),
        ]
    p = f"{stream.p:.9g}"
    rho = f"{stream.rho:.9g}"
    lines = [f"% The free stream at {stream.T:.6g} K:", f"FREESTREAM_PRESSURE= {p}"]
    lines.append(f"FREESTREAM_DENSITY= {rho}")
    if stream.mach is None:
        return [*lines, "% " + inflow.format(p, rho, "Mach")]
    mach = f"{stream.mach:.9g}"
    supersonic = [inflow.format(p, rho, mach)] if stream.mach > 1 else []
    return [*lines, f"MACH_NUMBER= {mach}", *supersonic]
