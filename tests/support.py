"""What several test modules share."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import forked_cli
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import airtables as at
from airtables._cli.main import app

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
R = 8.31446261815324
ATM = 101325.0
PAIRS = ["p T", "rho T", "rho e", "p h", "p s", "rho s", "rho p", "h s", "rho h", "p e", "T s"]

SMALL_CONFIG = """\
[gas]
preset = "air8"

[tables.pT]
p = { min = "1e-2 atm", max = "10 atm", points = 40, spacing = "log" }
T = { min = 300, max = 9000, points = 30 }
"""

# Root may write anywhere until it gives up that power.
UNPRIVILEGED = (
    ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
)
needs_permissions = pytest.mark.skipif(
    bool(UNPRIVILEGED)
    and (
        not shutil.which("setpriv")
        or subprocess.run([*UNPRIVILEGED, "true"], check=False).returncode != 0
    ),
    reason="as root, needs a working setpriv for file permissions to apply",
)

preset = functools.cache(at.Gas)


def reference(name):
    return pd.read_csv(DATA / name, comment="#")


def log_uniform(rng, low, high, count):
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def random_states(seed, count=300, T=(200, 20000), p=(1e-2, 1e8)):
    rng = np.random.default_rng(seed)
    return {"p": log_uniform(rng, *p, count), "T": log_uniform(rng, *T, count)}


def pick(state, pair):
    return {name: state[name] for name in pair.split()}


def element_counts(gas, element):
    return np.array([one.composition.get(element, 0.0) for one in gas._definition.species.values()])


def write(folder, text, name="gas.toml"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def run_python(*arguments, cwd=None, env=None, timeout=400, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
        **options,
    )


def run_cli(*arguments, cwd=None, **options):
    """Unless `options` set the process up, it is forked from one that has done the imports."""
    if options or os.name != "posix":
        return run_python("-m", "airtables", *arguments, cwd=cwd, **options)
    return forked_cli.run([str(one) for one in arguments], cwd or Path.cwd())


def states_within(table, pair, method, count=100):
    """Values of a pair at random places in a table, and last one far outside."""
    rng = np.random.default_rng(0)
    places = {name: rng.uniform(axis[0], axis[-1], count) for name, axis in table.axes.items()}
    given = pick(table(**places, method=method), pair)
    return {name: np.append(values, 5 * values.max()) for name, values in given.items()}


def around(table, rng, count):
    """Places on all sides of a table, up to a third of its width away."""
    places = {}
    for name, axis in table.axes.items():
        origin = table.dataset[name].attrs.get("log_origin")
        ends = axis[[0, -1]] if origin is None else np.log(axis[[0, -1]] - origin)
        u = ends[0] + np.ptp(ends) * rng.uniform(-0.33, 1.33, count)
        places[name] = u if origin is None else origin + np.exp(u)
    return places


def natively(driver, given, *arguments):
    """What a compiled driver finds at the columns `given`: a row of status and values for each."""
    rows = np.column_stack(list(given.values()))
    queries = "".join(" ".join(f"{x:.17g}" for x in row) + "\n" for row in rows)
    ran = driver(*arguments, queries=queries)
    assert ran.returncode == 0, ran.stderr
    return np.loadtxt(ran.stdout.splitlines()[1:], ndmin=2)


def output_of(*arguments):
    """Run a command in this process, which spares it the imports."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    assert "\x1b" not in result.stdout
    return result.stdout


@functools.cache
def perfect_gas():
    """With gamma = 1.4, and the molar mass of N2."""
    fit = {"temperatures": [10, 1e5], "coefficients": [[0, 0, 3.5, 0, 0, 0, 0, 0, 3]]}
    record = {"model": "nasa9", "elements": {"N": 2}, "molar_mass": 28.014} | fit
    data = {"species": {"N2": record}}
    return at.Gas(mixture="N2", species=["N2"], data=data, energy_zero="298K")
