"""Self-checks for the chapter on Algorithm VM."""

import numpy as np

from oiolib import Tuning, VariableMetric
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors


def _used_learner(rng: np.random.Generator) -> VariableMetric:
    """A learner whose metric is tilted, and whose factor is not symmetric."""
    dim = int(rng.integers(2, 5))
    learner = VariableMetric(dim, Tuning(*rng.uniform(0.2, 1.0, 2).tolist()))
    for v in unit_vectors(4, dim, rng=rng):
        learner.update(v)
    return learner


@exercise(hint="Scale v to unit length, measure s in the old metric, and step in the new one.")
def vm_round(rng: np.random.Generator) -> Trial:
    learner = _used_learner(rng)
    v, tuning = rng.standard_normal(learner.dim), learner.tuning
    before = {"p": learner.query(), "H": learner.metric.matrix()}
    learner.update(v)
    inputs = {**before, "v": v, "alpha": tuning.alpha, "tau": tuning.tau}
    return Trial(inputs, near((learner.query(), learner.metric.matrix())))


@exercise(hint="The square-root update also takes a negative weight, as long as k² stays positive.")
def undo_stretch(rng: np.random.Generator) -> Trial:
    metric = _used_learner(rng).metric
    v, gamma = unit_vectors(metric.dim, rng=rng), float(rng.uniform(0.5, 5.0))
    matches = near(np.linalg.inv(metric.matrix()))
    metric.stretch(metric.whiten(v)[1], gamma)
    return Trial({"S": metric.factor(), "v": v, "gamma": gamma}, lambda S: matches(S @ S.T))
