"""The guarantees of `tuning.sharp`: Propositions B and C."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.suites import GuaranteeSuite, seeds

import oiolib as oio
from oiolib.teaching import unit_vectors

LIARS = {
    "early": lambda hidden, budget, seed: oio.oracles.EarlyLiar(hidden, budget),
    "random": lambda hidden, budget, seed: oio.oracles.RandomLiar(hidden, budget, rng=seed),
    "decoy": lambda hidden, budget, seed: oio.oracles.Decoy(hidden, -hidden, budget),
}


class TestSharp(GuaranteeSuite):
    def build(self, dim, radius):
        return oio.VariableMetric(dim, oio.tuning.sharp(dim, radius))

    def bound(self, dim, radius):
        return 3 * math.sqrt(3) * dim * radius


@pytest.mark.parametrize("liar", LIARS)
@given(
    dim=st.integers(1, 6),
    radius=st.sampled_from(GuaranteeSuite.radii),
    lies=st.sampled_from([1e-3, 1.5, 8, 40]),
    seed=seeds,
)
def test_regret_stays_under_the_corrupted_bound(liar, dim, radius, lies, seed):
    budget, hidden = lies * radius, radius * unit_vectors(dim, rng=seed)
    learner = oio.VariableMetric(dim, oio.tuning.sharp(dim, radius, corruption=budget))
    trace = oio.play(learner, LIARS[liar](hidden, budget, seed), 1000)
    assert trace.regret <= 4 * math.sqrt(3) * dim * radius + 6 * budget


def test_the_bound_cannot_be_halved_again():
    tuning, oracle = oio.tuning.sharp(4), oio.oracles.Spender(unit_vectors(4, rng=0), rng=1)
    assert 0.5 < oio.play(oio.VariableMetric(4, tuning), oracle, 2000).regret / tuning.bound <= 1
