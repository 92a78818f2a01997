import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import preset, random_states, run_cli, run_python

from airtables._compiled import PackArray
from airtables._compiled.interpreter import interpret
from airtables._equilibrium.march import march
from airtables._gas.gas import engine_of


@pytest.mark.parametrize("count", [1, 3, 40])
@pytest.mark.parametrize("name", ["air8", "mars"])
def test_interpreted_kernels_agree_with_compiled_ones(name, count, monkeypatch):
    gas, fields = preset(name), ["p", "T", "X", "a_eq"]
    solved = gas.equilibrate(**random_states(5, count))
    state = {"rho": solved.rho, "e": solved.e}
    interpreted = lambda *arguments, **_: [interpret(march.function, count, arguments)]  # noqa: E731
    monkeypatch.setattr(march, "in_turns", interpreted)
    found = engine_of(gas).solver.solve(state, engine_of(gas).feed, fields, False)
    for field in fields:
        assert_allclose(found.fields[field], solved[field], rtol=1e-8, atol=1e-250)
    assert np.array_equal(found.fields["status"], solved.status)


def test_a_first_state_compiles_nothing_and_gives_the_same(tmp_path):
    arguments = "state", "air", "--p", "1e5", "--T", "7000", "--transport", "--json"
    first, second = (run_cli(*arguments, env={"NUMBA_CACHE_DIR": str(tmp_path)}) for _ in range(2))
    assert "need no compiling" in first.stderr
    assert not second.stderr
    assert not list(tmp_path.rglob("*.o"))
    found, expected = json.loads(first.stdout), preset("air").equilibrate(p=1e5, T=7000)
    for name in "rho", "a_inf", "mu", "k_eq", "sigma":
        assert_allclose(found[name], expected[name], rtol=1e-9, err_msg=name)


def test_a_cached_kernel_runs_without_numba():
    preset("air5").equilibrate(p=1e5, T=300)
    script = (
        "import sys, airtables as at; at.Gas('air5').equilibrate(p=1e5, T=300); print(*sys.modules)"
    )
    assert not {"numba", "xarray", "scipy"} & set(run_python("-c", script).stdout.split())


def test_a_first_spectrum_is_interpreted_and_gives_the_same(tmp_path):
    arguments = "spectrum", "air", "--p", "1e5", "--T", "4000", "--frequency", "1e4", "--json"
    found = json.loads(run_cli(*arguments, env={"NUMBA_CACHE_DIR": str(tmp_path)}).stdout)
    expected = preset("air").spectrum([1e4], p=1e5, T=4000)
    assert_allclose(found["absorption"], expected.absorption, rtol=1e-7)


def test_a_switch_interprets_every_kernel_and_needs_no_compiler(tmp_path):
    script = (
        "import sys; sys.modules['numba'] = None\n"
        "import airtables as at\n"
        "print(at.Gas('air5').equilibrate(p=1e5, T=5000).mu)"
    )
    environment = {"AIRTABLES_INTERPRET": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = run_python("-c", script, env=environment)
    assert float(done.stdout) == pytest.approx(preset("air5").equilibrate(p=1e5, T=5000).mu, 1e-9)
    assert not list(tmp_path.rglob("*.o"))


@pytest.mark.parametrize("index", [-1, 9, (3, 0)])
def test_the_interpreter_checks_bounds(index):
    with pytest.raises(IndexError, match="outside"):
        interpret(lambda packs: packs[index], 1, (PackArray(2, 3),))
