"""Self-checks for the chapter on the problem and its reduction to the game."""

import numpy as np

from oiolib.inverse import best_action
from oiolib.teaching.exercises._runner import Trial, exercise, near
from oiolib.teaching.runs import unit_vectors


@exercise(
    hint="The loss uses the unit vector along δ, and the shortfall δ itself. What if δ = 0?",
    trials=60,  # enough to meet both agreement and disagreement
)
def score_round(rng: np.random.Generator) -> Trial:
    dim, size = rng.integers(2, 5, 2).tolist()
    menu = unit_vectors(size, dim, rng=rng)
    p, hidden = unit_vectors(2, dim, rng=rng) * rng.uniform(0.3, 1.0, (2, 1))
    delta = best_action(menu, hidden) - best_action(menu, p)
    loss = (hidden - p) @ delta / np.linalg.norm(delta) if delta.any() else 0.0
    return Trial({"menu": menu, "p": p, "hidden": hidden}, near((hidden @ delta, loss)))
