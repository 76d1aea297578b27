"""Self-checks for the chapter on the reader's own data."""

from itertools import combinations

import numpy as np

from oiolib.teaching.exercises._runner import Trial, exercise, near


@exercise(hint="The score is ⟨estimate, x / scales⟩. What multiplies x? Then take a ratio.")
def prices(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 6))
    money, scales = int(rng.integers(dim)), rng.uniform(0.5, 50, dim)
    worth = rng.uniform(-5, 5, dim)
    worth[money] = 1.0
    estimate = -rng.uniform(0.01, 1) * worth * scales
    return Trial({"estimate": estimate, "scales": scales, "money": money}, near(worth))


@exercise(
    hint="Return a feature vector. An item that scores below zero is better left out.",
    trials=60,  # enough to meet full, part-full and empty baskets
)
def best_basket(rng: np.random.Generator) -> Trial:
    size, dim = rng.integers(2, 7), rng.integers(2, 4)
    k = int(rng.integers(1, size + 1))
    features, w = rng.standard_normal((size, dim)), rng.standard_normal(dim)
    baskets = [list(items) for n in range(k + 1) for items in combinations(range(size), n)]
    best = max((features[items].sum(axis=0) for items in baskets), key=w.dot)
    return Trial({"features": features, "k": k, "w": w}, near(best))
