"""Self-checks for the chapter on responses of low rank."""

import numpy as np

from oiolib import RankAdaptive
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors


@exercise(hint="AᵀA and AAᵀ share their nonzero eigenvalues. An eigenvalue 1 of H adds nothing.")
def soft_rank_of(rng: np.random.Generator) -> Trial:
    rounds, dim = int(rng.integers(1, 6)), int(rng.integers(2, 9))
    responses, weights = unit_vectors(rounds, dim, rng=rng), rng.uniform(0.1, 5.0, rounds)
    H = np.eye(dim) + (responses.T * weights) @ responses
    expected = dim - (np.linalg.eigvalsh(H) ** -0.5).sum()
    return Trial({"responses": responses, "weights": weights}, near(expected))


@exercise(
    hint="A phase counts only its own responses, and ends on reaching its guess, unless that is d.",
    trials=40,
)
def restart_rounds(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 7))
    pool = rng.integers(-2, 3, (int(rng.integers(2, 8)), dim))
    pool[~pool.any(axis=1), 0] = 1
    responses = rng.choice(pool, 20) * rng.choice([-1, 1, 2], (20, 1))
    learner, expected = RankAdaptive(dim), []
    for t, v in enumerate(responses, 1):
        guess = learner.guess
        learner.update(v)
        if learner.guess != guess:
            expected.append(t)
    return Trial({"responses": responses}, near(expected))
