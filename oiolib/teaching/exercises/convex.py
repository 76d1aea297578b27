"""Self-checks for the chapter on convex minimization."""

import numpy as np

from oiolib.teaching.exercises._runner import Trial, exercise, near


@exercise(hint="Only the row with the largest absolute residual matters, and so does its sign.")
def worst_residual_subgradient(rng: np.random.Generator) -> Trial:
    dim, n = int(rng.integers(2, 5)), int(rng.integers(5, 9))
    A, b, x = rng.standard_normal((n, dim)), rng.standard_normal(n), rng.standard_normal(dim)
    slopes = np.vstack([A, -A])
    largest = np.argmax(slopes @ x - np.concatenate([b, -b]))
    return Trial({"A": A, "b": b, "x": x}, near(slopes[largest]))


@exercise(hint="A point inside stays. One outside moves along H⁻¹a, just as far as the boundary.")
def project_on_halfspace(rng: np.random.Generator) -> Trial:
    dim = int(rng.integers(2, 5))
    root, a, x = rng.standard_normal((dim, dim)), *rng.standard_normal((2, dim))
    H = np.eye(dim) + root @ root.T
    if rng.random() < 0.4:
        y, b = x, a @ x + rng.uniform(0.1, 1)
    else:
        y, b = x + rng.uniform(0.1, 2) * np.linalg.solve(H, a), a @ x
    return Trial({"y": y, "a": a, "b": float(b), "H": H}, near(x))
