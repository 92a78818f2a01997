import numpy as np
import shock_tube
from numpy.testing import assert_allclose
from support import preset

import airtables as at


def test_post_shock_state_meets_the_jump_conditions(tmp_path):
    flow = shock_tube.run()
    jump = at.normal_shock(preset("air11"), u=flow.shock_speed, **shock_tube.DRIVEN)
    behind = (flow.x > flow.shock_x - 0.025) & (flow.x < flow.shock_x - 0.01)
    assert jump.downstream.Z > 1.5
    for name in "p", "T", "rho":
        assert_allclose(flow.gas[name][behind], jump.downstream[name], rtol=0.01, err_msg=name)
    assert_allclose(flow.u[behind], jump.u1 - jump.u2, rtol=0.01)
    assert np.count_nonzero(behind) > 20

    shock_tube.plot(flow, tmp_path / "tube.png")
    assert (tmp_path / "tube.png").read_bytes().startswith(b"\x89PNG")
