"""The time and memory of RankAdaptive, for responses of rank 20 in up to a million dimensions.

python tests/benchmarks/low_rank.py [--default-threads]
"""

import multiprocessing
import resource
import sys
import time

import numpy as np
from _common import machine, report, table

import oiolib as oio

RANK, ROUNDS, TIMED = 20, 120, 40
# A basis that fits in the processor's cache is read faster. From 40 MB it fits in few, so the
# growth is fitted on the large dimensions.
SMALL, LARGE = (10**4, 10**5), (250_000, 500_000, 10**6)
DIMS = SMALL + LARGE


class Tilted(oio.oracles.Oracle):
    """Random honest responses, from a dense random subspace that holds the hidden point."""

    def __init__(self, dim):
        self.rng = np.random.default_rng(0)
        self.rows = self.rng.standard_normal((RANK, dim))
        super().__init__(self.rows[0] / np.linalg.norm(self.rows[0]))

    def respond(self, query, learner):
        return self.honest(self.rng.standard_normal(RANK) @ self.rows, query)


def measure(dim):
    """The learner's seconds a round, those of a product with the subspace, and the peak bytes."""
    learner, oracle = oio.RankAdaptive(dim), Tilted(dim)
    oio.play(learner, oracle, ROUNDS - TIMED)  # through every restart, until the basis is whole
    rounds, products = [], []
    for _ in range(TIMED):
        v = oracle.respond(learner.query(), learner)
        start = time.perf_counter()
        learner.query()
        learner.update(v)
        middle = time.perf_counter()
        oracle.rows @ v
        rounds.append(middle - start)
        products.append(time.perf_counter() - middle)
    assert (learner.guess, learner.rank) == (32, RANK)
    unit = 1 if sys.platform == "darwin" else 1024
    return min(rounds), min(products), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


if __name__ == "__main__":
    print(machine(), end="\n\n")
    # Each dimension gets a new process, and so a peak of its own.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        results = dict(zip(DIMS, pool.map(measure, DIMS, chunksize=1), strict=True))
    table(
        ["d", "Round (ms)", "Per dimension (ns)", "In products", "Peak of the process (MB)"],
        [
            [f"{d:,}", f"{a * 1e3:.2f}", f"{a / d * 1e9:.0f}", f"{a / b:.1f}", peak // 10**6]
            for d, (a, b, peak) in results.items()
        ],
    )
    slope = np.polyfit(np.log(LARGE), np.log([results[d][0] for d in LARGE]), 1)[0]
    print(f"From d = 250,000 up, the time grows like d^{slope:.2f}.", end="\n\n")
    report(
        {
            "d = 1,000,000: the whole process stays under 1 GB": results[10**6][2] < 10**9,
            "time is linear in d: the fitted exponent is under 1.25": slope < 1.25,
        }
    )
