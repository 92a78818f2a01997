import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import preset, random_states

from airtables._compiled.interpreter import interpret
from airtables._equilibrium.march import march
from airtables._gas.gas import engine_of


@pytest.mark.parametrize("count", [1, 3, 40])
@pytest.mark.parametrize("name", ["air8", "mars"])
def test_interpreted_kernels_agree_with_compiled_ones(name, count):
    gas, fields = preset(name), ["p", "T", "X", "a_eq"]
    solved = gas.equilibrate(**random_states(5, count))
    state = {"rho": solved.rho, "e": solved.e}
    found = engine_of(gas).solver._run(
        state, fields, False, lambda *arguments: interpret(march._function, count, arguments)
    )
    for field in fields:
        assert_allclose(found.fields[field], solved[field], rtol=1e-8, atol=1e-250)
    assert np.array_equal(found.fields["status"], solved.status)
