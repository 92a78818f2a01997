"""A reflected shock tunnel, from its fill and shock speed to the flow in its test section.

    python scripts/shock_tunnel.py

The gas behind the reflected shock is the nozzle's reservoir. It is dense enough for real and ideal
air to differ.
"""

import airtables as at

FILL = {"p": "400 kPa", "T": 295}
SHOCK_SPEED = "2.8 km/s"
AREA_RATIO = 400


def run_tunnel(gas: at.Gas) -> dict[str, float]:
    reservoir = at.reflected_shock(gas, u=SHOCK_SPEED, **FILL).state
    flow = at.nozzle(gas, p=reservoir.p, T=reservoir.T, area_ratio=AREA_RATIO)
    probe = at.normal_shock(gas, u=flow.u, p=flow.exit.p, T=flow.exit.T, upstream="equilibrium")
    return {
        "reservoir p, MPa": reservoir.p / 1e6,
        "reservoir T, K": reservoir.T,
        "reservoir rho, kg/m3": reservoir.rho,
        "test section u, m/s": flow.u,
        "test section Mach": flow.mach,
        "test section p, Pa": flow.exit.p,
        "test section T, K": flow.exit.T,
        "pitot pressure, kPa": probe.stagnation.p / 1e3,
    }


def report() -> str:
    real, ideal = run_tunnel(at.Gas("air")), run_tunnel(at.Gas("air", eos="ideal"))
    lines = [f"{'':22}{'real air':>10}{'ideal air':>11}"]
    lines += [f"{name:22}{real[name]:10.5g}{ideal[name]:11.5g}" for name in real]
    return "\n".join(lines)


if __name__ == "__main__":
    print(report())
