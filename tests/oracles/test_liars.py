import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support.suites import seeds

import oiolib as oio
from oiolib.oracles import Decoy, EarlyLiar, RandomLiar
from oiolib.teaching import unit_vectors

LIARS = {
    "random": lambda hidden, **limits: RandomLiar(hidden, rng=0, **limits),
    "early": EarlyLiar,
    "decoy": lambda hidden, **limits: Decoy(hidden, -np.asarray(hidden), **limits),
}
each_liar = pytest.mark.parametrize("make", LIARS.values(), ids=LIARS)


@each_liar
@pytest.mark.parametrize("tune", [oio.tuning.corrupted, oio.tuning.sharp])
@given(
    dim=st.integers(1, 5),
    radius=st.sampled_from([1e-200, 0.01, 1.0, 1e200]),
    share=st.sampled_from([0, 0.5, 3, 40]),
    seed=seeds,
)
def test_the_budget_and_the_bound_hold(make, tune, dim, radius, share, seed):
    budget = share * radius
    tuning = tune(dim, corruption=budget, radius=radius)
    oracle = make(radius * unit_vectors(dim, rng=seed), budget=budget)
    trace = oio.play(oio.VariableMetric(dim, tuning), oracle, 400)
    assert trace.corruption <= budget + 1e-12 * radius
    assert_allclose(oracle.spent, trace.corruption, atol=1e-12 * radius)
    assert trace.regret <= tuning.bound


@each_liar
def test_the_budget_is_nearly_all_spent(make):
    trace = oio.play(oio.VariableMetric(3), make([0.6, 0.8, 0], budget=4), 2000)
    assert 2 < trace.corruption <= 4


@each_liar
@pytest.mark.parametrize("lies", [0, 1, 17])
def test_the_count_model_tells_that_many_lies_of_any_size(make, lies):
    trace = oio.play(oio.VariableMetric(2), make([600.0, 800.0], lies=lies), 500)
    assert (trace.losses < 0).sum() == lies
    assert trace.corruption >= 100 * lies


@each_liar
def test_the_stricter_of_two_limits_binds(make):
    few = oio.play(oio.VariableMetric(2), make([0.6, 0.8], budget=100, lies=2), 300)
    small = oio.play(oio.VariableMetric(2), make([0.6, 0.8], budget=1.5, lies=100), 300)
    assert (few.losses < 0).sum() == 2 and 0 < small.corruption <= 1.5


@each_liar
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_carries_on_the_same_attack(make, clone):
    players = oio.VariableMetric(2), make([0.6, 0.8], budget=20)
    oio.play(*players, 5)
    copies = clone(players)
    assert_array_equal(oio.play(*players, 100).losses, oio.play(*copies, 100).losses)


@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_the_random_liar_lies_at_its_rate(rate):
    oracle = RandomLiar([0.6, 0.8], lies=2000, rate=rate, rng=0)
    trace = oio.play(oio.VariableMetric(2), oracle, 2000)
    assert np.mean(trace.losses < 0) == pytest.approx(rate, abs=0.04)


def test_the_early_liar_tells_the_largest_lies_first():
    trace = oio.play(oio.VariableMetric(2), EarlyLiar([0.6, 0.8], lies=4), 50, vectors=True)
    distances = np.linalg.norm(trace.queries - trace.hidden, axis=1)
    assert_allclose(trace.losses, np.where(np.arange(50) < 4, -distances, distances))


def test_the_decoy_is_greedy_for_one_point_and_then_for_the_other():
    hidden, decoy, learner = [0.5, 0.0], np.array([-0.5, 0.0]), oio.VariableMetric(2)
    attack = Decoy(hidden, decoy, budget=100)
    pretence = oio.play(oio.VariableMetric(2), oio.oracles.Greedy(decoy), 198, vectors=True)
    decoy[:] = np.nan  # the oracle has its own copy
    assert_array_equal(oio.play(learner, attack, 198, vectors=True).queries, pretence.queries)
    honest = oio.play(copy.deepcopy(learner), oio.oracles.Greedy(hidden), 300)
    assert_array_equal(oio.play(learner, attack, 300).losses, honest.losses)


@each_liar
@pytest.mark.parametrize(
    "limits, error, cause",
    [
        ({}, TypeError, "budget.*or lies"),
        ({"budget": -1}, ValueError, "^budget"),
        ({"budget": np.nan}, ValueError, "^budget"),
        ({"lies": -1}, ValueError, "^lies"),
        ({"lies": 2.5}, TypeError, "^lies"),
    ],
)
def test_a_bad_limit_is_named(make, limits, error, cause):
    with pytest.raises(error, match=cause):
        make([1.0, 0.0], **limits)


@pytest.mark.parametrize("rate", [-0.1, 1.1, np.nan])
def test_a_bad_rate_is_named(rate):
    with pytest.raises(ValueError, match="^rate"):
        RandomLiar([1.0], 1, rate=rate)


def test_a_decoy_of_the_wrong_shape_is_named():
    with pytest.raises(ValueError, match="^decoy .*shape"):
        Decoy([1.0, 0.0], [1.0], 1)
