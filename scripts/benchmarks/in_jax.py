"""CPU time per look-up of four fields in JAX, compiled and in float64."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import airtables as at

from .lookup import AXES, FIELDS, QUERIES
from .timing import Row, best_times, faster


def jitted() -> Iterator[Row]:
    """The peers get the same work: logarithms of the queries, and exponentials of the results."""
    import interpax
    import jax
    import jax.numpy as jnp
    from jax.scipy.interpolate import RegularGridInterpolator

    with jax.enable_x64(True):
        dataset, rng = at.Gas("air11").table(**AXES, fields=FIELDS), np.random.default_rng(0)
        logs = [jnp.log(axis) for axis in AXES.values()]
        values = jnp.log(np.stack([dataset[name].values for name in FIELDS], axis=-1))
        rho, e = (jnp.exp(rng.uniform(u[0], u[-1], QUERIES)) for u in logs)
        from_scipy = RegularGridInterpolator(logs, values)
        peers: dict[tuple[str, str], Callable[[Any, Any], Any]] = {
            ("linear", "jax.scipy"): lambda u, v: from_scipy(jnp.stack([u, v], axis=-1)),
            ("linear", "interpax"): interpax.Interpolator2D(*logs, values, "linear"),
            ("cubic", "interpax"): interpax.Interpolator2D(*logs, values, "cubic2"),
        }

        def run(function: Callable[[Any, Any], Any]) -> None:
            jax.block_until_ready(function(rho, e))

        for (method, name), peer in peers.items():
            functions = (
                at.open_table(dataset).as_function(FIELDS, jnp, method),
                lambda rho, e, peer=peer: jnp.exp(peer(jnp.log(rho), jnp.log(e))),
            )
            ours, theirs = best_times(*(functools.partial(run, jax.jit(one)) for one in functions))
            yield faster(f"`as_function` in JAX, {method}", ours / QUERIES, name, theirs / QUERIES)
