"""The stages that run on solved states: what each needs, and what it computes."""

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._acoustics.gaps import GAP_INPUTS
from .._acoustics.sound import REAL_INPUTS
from .._equilibrium.feed import Feed
from .._thermo.samples import Samples
from .._transport.properties import transport_inputs
from .._variables import Fields, Floats, Stage, stages_of
from .model_error import COMPARED

if TYPE_CHECKING:
    from .engine import Engine


class StageJob(NamedTuple):
    samples: Samples  # of the gases alone
    solved: Fields  # of those too, with the results of the earlier stages
    fields: Collection[str]
    frequency: Floats | None
    with_modes: bool
    feed: Feed
    whole: Fields = {}  # the solver's results, condensed phases included


class StageRule(NamedTuple):
    inputs: Callable[["Engine", Collection[str]], Collection[str]]  # from the solver, by the fields
    run: Callable[["Engine", StageJob], Fields]  # a row for each sample
    warm_up: Callable[["Engine", StageJob], object] | None  # compiles its kernel, on no samples


def _high_frequency_speed(engine: "Engine", job: StageJob) -> Fields:
    return {"a_inf": engine.acoustics.a_inf(job.samples, job.solved)}


def _spectra(engine: "Engine", job: StageJob) -> Fields:
    assert job.frequency is not None
    return engine.acoustics.spectra(job.samples, job.solved, job.frequency, job.with_modes)


def _transport(engine: "Engine", job: StageJob) -> Fields:
    return engine.transport.compute(job.samples, job.solved, job.fields, job.frequency)


def _inputs_of_transport(engine: "Engine", fields: Collection[str]) -> Collection[str]:
    of_own_cp_eq = ["X_slope"] if engine.gas_phase else []
    return [*transport_inputs(fields), *of_own_cp_eq]


def _diffusivity(engine: "Engine", job: StageJob) -> Fields:
    transport, position = engine.diffusion
    return {"diffusivity": transport.diffusivity(job.samples._replace(position=position))}


def _model_error(engine: "Engine", job: StageJob) -> Fields:
    shape = job.whole["status"].shape
    own = {name: np.broadcast_to(job.whole[name], shape).ravel() for name in COMPARED}
    return {"model_error": engine.comparison.error(job.samples.p, job.samples.T, own, job.feed)}


# In the order in which they run.
_STAGES: dict[Stage, StageRule] = {
    "spectrum": StageRule(
        inputs=lambda engine, _: GAP_INPUTS if engine.acoustics.gaps else (),
        run=_spectra,
        warm_up=lambda engine, job: engine.acoustics.run(job.samples, np.empty(0), False),
    ),
    "vibration": StageRule(
        inputs=lambda engine, _: () if engine.solver.residual is None else REAL_INPUTS,
        run=_high_frequency_speed,
        warm_up=_high_frequency_speed,
    ),
    "transport": StageRule(_inputs_of_transport, _transport, warm_up=_transport),
    # The stage before adds the total up, since it has the collisions at hand.
    "total": StageRule(
        inputs=lambda *_: (),
        run=lambda *_: {},
        warm_up=lambda engine, job: engine.transport.warm_up_total(job.samples),
    ),
    "diffusion": StageRule(lambda *_: (), _diffusivity, warm_up=_diffusivity),
    "comparison": StageRule(lambda *_: COMPARED, _model_error, warm_up=None),
}


def stages_for(fields: Collection[str]) -> list[StageRule]:
    wanted = stages_of(fields)
    return [rule for stage, rule in _STAGES.items() if stage in wanted]
