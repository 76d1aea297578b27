"""Self-checks for the chapter on Lemma 2.1."""

import numpy as np

from oiolib import Tuning, VariableMetric, oracles
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import audit, unit_vectors


@exercise(hint="Three terms join D². The last needs vᵀH₊⁻¹v, which is smaller than s².")
def next_distance(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 6))
    alpha, tau = rng.uniform(0.2, 1.0, 2).tolist()
    oracle = oracles.Random(unit_vectors(dim, rng=rng), rng=rng)
    run = audit(VariableMetric(dim, Tuning(alpha, tau)), oracle, 4)
    inputs = {"D": run.D[-2], "r": run.r[-1], "s": run.s[-1], "alpha": alpha, "tau": tau}
    return Trial({name: float(value) for name, value in inputs.items()}, near(run.D[-1]))


@exercise(hint="Cauchy–Schwarz is tight for parallel vectors: here H^(1/2)(w* - p) and H^(-1/2)v.")
def tight_response(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 5))
    root, p, hidden = rng.standard_normal((dim, dim)), *rng.standard_normal((2, dim))
    H = np.eye(dim) + root @ root.T
    D = np.sqrt((hidden - p) @ H @ (hidden - p))

    def accepts(v: np.ndarray) -> bool:
        s = np.sqrt(v @ np.linalg.solve(H, v))
        return near((1.0, D * s))((np.linalg.norm(v), (hidden - p) @ v))

    return Trial({"H": H, "p": p, "hidden": hidden}, accepts)
