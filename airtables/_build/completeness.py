"""Measure a table's `model_error` on a sample of its nodes."""

from typing import NamedTuple

import numpy as np

from .._engine.model_error import NOTABLE
from .._format.changes import MODEL_ERROR_ATTRIBUTES
from .._lookup.axis import spread
from .._variables import VARIABLES
from .job import Job

_SAMPLE_SIDE = 24
_NEGLIGIBLE = 1e-3


class ModelError(NamedTuple):
    largest: float
    place: str
    cause: str
    share: float  # of the sample, over NOTABLE

    def as_attributes(self) -> dict[str, float | str]:
        return dict(zip(MODEL_ERROR_ATTRIBUTES, self, strict=True))

    def __str__(self) -> str:
        if self.largest < _NEGLIGIBLE:
            return f"under {_NEGLIGIBLE:.1%}"
        text = f"up to {self.largest:.1%}, at {self.place}"
        if self.share:
            text += f", and over {NOTABLE:.0%} at {self.share:.0%} of the nodes"
        return f"{text}; {self.cause}" if self.cause else text


def measure_model_error(job: Job) -> ModelError:
    """Nodes that `status` flags count only if there are no others: they are announced already."""
    axes = {name: spread(axis, _SAMPLE_SIDE) for name, axis in job.axes.items()}
    found = job.engine.compute(axes, ["p", "T", "model_error"], on_grid=True)
    found |= dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    counted = (found["status"] == 0) | found["status"].all()
    # Rounded, since the last digits depend on whether the complete gas ran compiled.
    errors = np.where(counted, found["model_error"].round(5), -1.0)
    at = np.unravel_index(errors.argmax(), errors.shape)
    place = ", ".join(VARIABLES[name].describe(found[name][at], 4) for name in axes)
    cause = job.engine.comparison.verdict(found["p"][at], found["T"][at], _NEGLIGIBLE).cause
    return ModelError(float(errors[at]), place, cause, float((errors[counted] > NOTABLE).mean()))
