"""Self-checks for the chapter on Theorem 3.1 and Proposition 3.3."""

import numpy as np

from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors


@exercise(hint="Write c = a·y entry by entry, with y in the unit ball. Which y maximizes ⟨a, y⟩?")
def ellipsoid_sizes(rng: np.random.Generator) -> Trial:
    axes = rng.uniform(0.2, 3.0, int(rng.integers(2, 7)))

    def accepts(sizes: np.ndarray) -> bool:
        on_the_boundary_with_the_best_sum = near((1.0, np.linalg.norm(axes)))
        return np.shape(sizes) == axes.shape and on_the_boundary_with_the_best_sum(
            (np.linalg.norm(sizes / axes), np.sum(sizes))
        )

    return Trial({"axes": axes}, accepts)


@exercise(hint="Each round gives ⟨w*, v⟩ = r + ⟨p, v⟩. A response may repeat an earlier one.")
def shortest_fit(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(3, 7))
    rank = int(rng.integers(1, dim))
    basis = np.linalg.qr(rng.standard_normal((dim, rank)))[0].T
    responses = basis + 0.3 * unit_vectors(rank, rank, rng=rng) @ basis / rank
    responses /= np.linalg.norm(responses, axis=1, keepdims=True)
    responses = np.vstack([responses, responses[: rng.integers(2)]])
    hidden, queries = unit_vectors(dim, rng=rng), rng.standard_normal(responses.shape)
    losses = np.sum((hidden - queries) * responses, axis=1)
    inputs = {"queries": queries, "responses": responses, "losses": losses}
    return Trial(inputs, near(basis.T @ basis @ hidden))
