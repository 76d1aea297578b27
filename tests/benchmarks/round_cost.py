"""The cost of a round of VM, beside the textbook update and one matrix-vector product.

python tests/benchmarks/round_cost.py [--default-threads]
"""

import tracemalloc

import numpy as np
from _common import best_times, machine, report, table

import oiolib as oio
from oiolib.teaching import unit_vectors


def measure(dim):
    """Seconds a round for the library, the textbook and a product, and the library's peak bytes."""
    responses = unit_vectors(1024 if dim <= 100 else 64, dim, rng=0)  # whole batches of updates
    learner, inverse, p = oio.VariableMetric(dim), np.eye(dim), np.zeros(dim)
    alpha, tau = learner.tuning.alpha, learner.tuning.tau

    def library():
        for v in responses:
            learner.query()
            learner.update(v)

    def textbook():
        nonlocal inverse, p
        for v in responses:
            z = inverse @ v
            s = np.sqrt(v @ z)
            inverse -= tau / (s + tau * s * s) * np.outer(z, z)
            p += alpha / (1 + tau * s) * z

    def product():
        for v in responses:
            inverse @ v

    times = best_times(library, textbook, product, repeats=9 if dim <= 1000 else 3)
    np.testing.assert_allclose(learner.query(), p, atol=1e-9)  # both did the same work
    tracemalloc.start()
    library()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return *(time / len(responses) for time in times), peak


if __name__ == "__main__":
    print(machine(), end="\n\n")
    results = {dim: measure(dim) for dim in (10, 100, 300, 1000, 2000, 4000)}
    table(
        ["d", "Round (µs)", "Textbook (µs)", "Speed-up", "In products", "Peak allocation (kB)"],
        [
            [d, f"{a * 1e6:,.1f}", f"{b * 1e6:,.1f}", f"{b / a:.1f}", f"{a / c:.1f}", peak // 1000]
            for d, (a, b, c, peak) in results.items()
        ],
    )
    ours, textbook, product, peak = results[1000]
    report(
        {
            "d = 1000: at least 8 times faster than the textbook": textbook >= 8 * ours,
            "d = 1000: at most 4 matrix-vector products": ours <= 4 * product,
            "d = 1000: no d-by-d temporary": peak < 1000**2,
            "d = 10: at most twice the textbook's time": results[10][0] <= 2 * results[10][1],
        }
    )
