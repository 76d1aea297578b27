"""Self-checks for the chapter on the rivals of Table 1."""

import numpy as np

from oiolib.baselines import SecondOrderPerceptron
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors


@exercise(hint="Sum the outer products of the rows, add the ridge, and solve. Do not normalize.")
def perceptron(rng: np.random.Generator) -> Trial:
    dim, ridge = int(rng.integers(2, 5)), float(rng.uniform(0.5, 8))
    responses = rng.standard_normal((int(rng.integers(1, 7)), dim))
    learner = SecondOrderPerceptron(dim, ridge)
    for v in responses:
        learner.update(v)
    return Trial({"responses": responses, "ridge": ridge}, near(learner.query()))


@exercise(
    hint="If ⟨p, w*⟩ > 0, remove the part of w* along p. If not, is any change needed?", trials=40
)
def costliest_menu(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 6))
    hidden, p = unit_vectors(dim, rng=rng), rng.standard_normal(dim)
    most = np.sqrt(1 - max(float(hidden @ p), 0.0) ** 2 / (p @ p))

    def accepts(v: np.ndarray) -> bool:
        return bool(p @ v <= 1e-9) and near((1.0, most))((np.linalg.norm(v), hidden @ v))

    return Trial({"p": p, "hidden": hidden}, accepts)
