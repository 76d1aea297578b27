"""Self-checks for the chapter on the sharp tuning, the certificate and the guard."""

import numpy as np

from oiolib.certificate import certify
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors


@exercise(hint="Solve for the best weights, and follow the proof of Proposition D(ii).")
def worst_objective(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 5))
    log = rng.standard_normal((int(rng.integers(3, 10)), dim))
    log *= np.sign(log @ unit_vectors(dim, rng=rng))[:, None]

    def accepts(w: np.ndarray) -> bool:
        fits = (log @ w).min() >= -1e-7
        return fits and near((1.0, certify(log)), atol=1e-6)((np.linalg.norm(w), (log @ w).sum()))

    return Trial({"log": log}, accepts)


@exercise(hint="Project w* on a half-space. What if it lies in that half-space already?")
def costliest_menu(rng: np.random.Generator) -> Trial:
    hidden, p = unit_vectors(2, int(rng.integers(2, 6)), rng=rng)
    most = np.sqrt(1 - max(hidden @ p, 0) ** 2)

    def accepts(v: np.ndarray) -> bool:
        return p @ v <= 1e-7 and near((1.0, most), atol=1e-7)((np.linalg.norm(v), hidden @ v))

    return Trial({"hidden": hidden, "p": p * rng.uniform(0.2, 3)}, accepts)
