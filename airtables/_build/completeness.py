"""Judge a table's model on a sample of its nodes: `model_error`, and the estimates that matter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._caveat import Caveat
from .._engine.grids import at_nodes, feed_at, solve_grid
from .._engine.model_error import NOTABLE, UNKNOWN
from .._format.changes import MODEL_ERROR_ATTRIBUTES
from .._lookup.axis import spread
from .._variables import Fields, describe_place
from .job import Job

_SAMPLE_SIDE, _SAMPLE_MIXTURES = 24, 7  # few enough for the complete gas to run uncompiled
_NEGLIGIBLE = 1e-3


class ModelError(NamedTuple):
    largest: float
    place: str
    cause: str
    share: float  # of the sample, over NOTABLE or unknown
    unknown: float = 0.0  # the share of the sample where no bundled model is valid

    def as_attributes(self) -> dict[str, float | str]:
        return dict(zip(MODEL_ERROR_ATTRIBUTES, self, strict=True))

    def __str__(self) -> str:
        unknown = f"unknown at {self.unknown:.1%} of the nodes, where no bundled model is valid"
        if self.largest == UNKNOWN:
            return f"unknown at {self.place}; {self.cause}"
        return f"{self._known()}. It is {unknown}" if self.unknown else self._known()

    def _known(self) -> str:
        if self.largest < _NEGLIGIBLE:
            return f"under {_NEGLIGIBLE:.1%}"
        text = f"up to {self.largest:.1%}, at {self.place}"
        if self.share:
            text += f", and over {NOTABLE:.0%} at {self.share:.0%} of the nodes"
        return f"{text}; {self.cause}" if self.cause else text


def judge_model(job: Job) -> tuple[ModelError, list[Caveat]]:
    """Measure a table's model error, on a sample of its nodes.

    Nodes that `status` flags count only if there are no others: they are announced already.
    """
    axes = {name: spread(axis, _SAMPLE_SIDE) for name, axis in job.axes.items()}
    if job.ratio:
        axes[job.ratio] = spread(job.axes[job.ratio], _SAMPLE_MIXTURES)
    solved = solve_grid(job.engine, axes, ["p", "T", "X", "model_error"]) | at_nodes(axes)
    counted = (solved["status"] == 0) | solved["status"].all()
    shares = dict(zip(job.engine.species, solved["X"][counted].T, strict=True))
    estimates = job.engine.estimates.caveats(
        job.fields, solved["p"][counted], solved["T"][counted], shares
    )
    return _model_error(job, solved, counted), list(estimates)


def _model_error(job: Job, solved: Fields, counted: NDArray[np.bool_]) -> ModelError:
    # Rounded, since the last digits depend on whether the complete gas ran compiled.
    errors = np.where(counted, solved["model_error"].round(5), -1.0)
    is_unknown = errors == UNKNOWN
    known = errors if is_unknown[counted].all() else np.where(is_unknown, -1.0, errors)
    at = np.unravel_index(known.argmax(), errors.shape)
    place = describe_place({name: solved[name][at] for name in job.axes}, 4)
    feed = feed_at(job.engine, job.ratio, solved[job.ratio][at][None]) if job.ratio else None
    cause = job.engine.comparison.verdict(solved["p"][at], solved["T"][at], NOTABLE, feed).cause
    shares = (float(applies[counted].mean()) for applies in (errors > NOTABLE, is_unknown))
    return ModelError(float(errors[at]), place, str(cause or ""), *shares)
