import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support.suites import GuaranteeSuite, ProtocolSuite, seeds

import oiolib as oio
from oiolib.learners.min_norm import MinNorm
from oiolib.teaching import unit_vectors


class TestProtocol(ProtocolSuite):
    def make(self, dim):
        return MinNorm(dim)


class TestGuarantee(GuaranteeSuite):
    def build(self, dim, radius):
        return MinNorm(dim)

    def bound(self, dim, radius):
        return np.sqrt(dim) * radius


class Scripted(oio.oracles.Greedy):
    """Gives these directions with the legal sign, and then collects what is left."""

    def __init__(self, hidden, directions):
        super().__init__(hidden)
        self.directions = iter(directions)

    def respond(self, query, learner):
        v = next(self.directions, None)
        return super().respond(query, learner) if v is None else self.honest(v, query)


def rotation(dim, seed):
    return np.linalg.qr(np.random.default_rng(seed).standard_normal((dim, dim)))[0]


@given(dim=st.integers(1, 12), seed=seeds)
def test_the_query_is_the_shortest_solution(dim, seed):
    oracle = oio.oracles.Random(unit_vectors(dim, rng=seed), rng=seed + 1)
    trace = oio.play(MinNorm(dim), oracle, dim + 3, vectors=True)
    for t in range(1, len(trace)):
        V = trace.responses[:t]
        assert_allclose(trace.queries[t], np.linalg.pinv(V) @ V @ trace.hidden, atol=1e-10)


@pytest.mark.parametrize("dim", [1, 2, 7, 40, 300])
def test_it_meets_the_floor_exactly_and_loses_no_more(dim):
    oracle = oio.oracles.SignFlip.ball(dim, 3.0, basis=rotation(dim, 0))
    trace = oio.play(MinNorm(dim), oracle, dim + 50)
    assert_allclose(trace.cumulative_regret[dim - 1 :], 3 * np.sqrt(dim), rtol=1e-12)


@pytest.mark.parametrize("tilt", [1e-1, 1e-3, 1e-5, 1e-6])
def test_a_slight_tilt_reveals_a_coordinate(tilt):
    U, learner = rotation(3, 0), MinNorm(3)
    oio.play(learner, Scripted(U.sum(axis=0) / 2, [U[0], U[0] + tilt * U[1]]), 2)
    # The ridge costs a share 2(η/tilt)² of the coordinate, and rounding about 1e-16/tilt.
    assert_allclose(U @ learner.query(), [0.5, 0.5, 0], atol=2e-18 / tilt**2 + 1e-14 / tilt)


@pytest.mark.parametrize("tilt", 10.0 ** -np.arange(18))
@pytest.mark.parametrize("dim", [2, 3, 20])
@pytest.mark.parametrize("shape", ["chain", "fan"])
def test_nearly_dependent_responses_do_no_harm(shape, dim, tilt):
    U = rotation(dim, dim)
    directions = [U[0], *((U[:-1] if shape == "chain" else U[0]) + tilt * U[1:])]
    oracle = Scripted(U.sum(axis=0) / np.sqrt(dim), 5 * directions)
    trace = oio.play(MinNorm(dim), oracle, 7 * dim + 10, vectors=True)
    assert trace.regret <= np.sqrt(dim) * (1 + 1e-12)  # the smallest tilts meet the bound
    assert np.diff(np.linalg.norm(trace.queries - trace.hidden, axis=1)).max() < 1e-6
    residuals = (trace.queries - trace.hidden) @ trace.responses.T
    assert np.abs(np.tril(residuals, -1)).max() <= 1e-9  # every earlier equation holds to η


def test_repeats_within_a_tilted_plane_do_not_push_the_query_out_of_it():
    U, learner = rotation(6, 1), MinNorm(6)
    hidden = unit_vectors(6, rng=2)
    oio.play(learner, Scripted(hidden, unit_vectors(5000, 2, rng=3) @ U[:2]), 5000)
    assert_allclose(learner.query(), U[:2].T @ U[:2] @ hidden, atol=1e-10)


def test_a_revealed_loss_makes_a_lie_harmless():
    oracle = oio.oracles.RandomLiar(unit_vectors(5, rng=0), lies=100, rate=1, rng=1)
    trace = oio.play(MinNorm(5), oracle, 100)
    assert trace.corruption > 0.5
    assert np.abs(trace.losses).sum() <= np.sqrt(5)


@pytest.mark.parametrize("loss", [np.nan, np.inf, -1e300, "1", None, True, 1j, [0.1]])
def test_a_bad_loss_is_named_and_changes_nothing(loss):
    learner = MinNorm(2)
    twin = copy.deepcopy(learner)
    with pytest.raises((TypeError, ValueError), match="^loss "):
        learner.update([1, 0], loss)
    for each in (learner, twin):
        each.update([1, 1], 0.5)
    assert_array_equal(learner.query(), twin.query())


def test_an_expert_cannot_teach_it():
    with pytest.raises(TypeError, match="needs each round's loss"):
        oio.InverseLearner(MinNorm(2))
