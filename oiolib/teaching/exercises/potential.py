"""Self-checks for the chapter on Lemmas 2.2 and 2.3."""

import numpy as np

from oiolib import Tuning, VariableMetric
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors

__all__ = ["overlaps", "potential_drop"]


@exercise(hint="Raise the eigenvalues to the power -β, not the entries. The weight is τ/s.")
def potential_drop(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 6))
    tau, beta = rng.uniform(0.2, 1.0, 2).tolist()
    learner = VariableMetric(dim, Tuning(1, tau))
    *earlier, v = unit_vectors(6, dim, rng=rng)
    for response in earlier:
        learner.update(response)
    H, before = learner.metric.matrix(), learner.metric.eigenvalues()
    learner.update(v)
    drop = np.sum(before**-beta - learner.metric.eigenvalues() ** -beta)
    return Trial({"H": H, "v": v, "tau": tau, "beta": beta}, near(drop))


@exercise(hint="np.linalg.eigh puts the eigenvectors in columns. Rows of the answer belong to X.")
def overlaps(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(3, 6))
    A, B = np.linalg.qr(rng.standard_normal((2, dim, dim)))[0]
    x, y = rng.uniform(0.5, 1.5, (2, dim)).cumsum(axis=1)  # increasing, and well apart
    return Trial({"X": (A * x) @ A.T, "Y": (B * y) @ B.T}, near((A.T @ B) ** 2))
