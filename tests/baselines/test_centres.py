"""The centroid and the John ellipsoid, on bodies whose centres are known."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.suites import ProtocolSuite

import oiolib as oio
from oiolib.baselines import Centroid, JohnEllipsoid
from oiolib.teaching import unit_vectors


class TestCentroid(ProtocolSuite):
    def make(self, dim):
        return Centroid(dim, rng=0)


class TestJohnEllipsoid(ProtocolSuite):
    dims, rounds = (1, 2, 3), 2

    def make(self, dim):
        return JohnEllipsoid(dim)


@pytest.mark.parametrize("horizon", [5, 10**6])
def test_the_centroid_agrees_with_rejection_sampling(horizon):
    rng, learner = np.random.default_rng(0), Centroid(3, horizon, samples=4000, rng=1)
    points = rng.uniform(-1.2, 1.2, (10**6, 3))
    points = points[np.linalg.norm(points, axis=1) <= 1 + 1 / horizon]
    for v in unit_vectors(8, 3, rng=rng):
        points = points[(points - learner.query()) @ v >= -1 / horizon]
        learner.update(v)
        assert_allclose(learner.query(), points.mean(axis=0), atol=0.03)


def test_the_cloud_does_not_die_out():
    hidden = 0.9 * unit_vectors(5, rng=0)
    learner = Centroid(5, horizon=10**9, rng=0)
    oio.play(learner, oio.oracles.Random(hidden, rng=1), 200)
    assert np.linalg.norm(learner.query() - hidden) < 1e-6


def test_the_john_centre_of_a_triangle_is_its_centroid():
    learner = JohnEllipsoid(2)
    learner.update([1, 1])
    assert_allclose(learner.query(), [1 / 3, 1 / 3], atol=1e-4)


def test_the_john_centre_survives_a_solver_that_stalls(monkeypatch):
    import cvxpy

    learner, twin, solve = JohnEllipsoid(3), JohnEllipsoid(3), cvxpy.Problem.solve

    def stall(problem, solver, **options):
        if solver == cvxpy.CLARABEL:
            raise cvxpy.SolverError
        return solve(problem, solver=solver, **options)

    responses = np.random.default_rng(0).standard_normal((6, 3))
    for v in responses:
        twin.update(v)
    monkeypatch.setattr(cvxpy.Problem, "solve", stall)
    for v in responses:
        learner.update(v)
    assert_allclose(learner.query(), twin.query(), atol=1e-3)


def test_the_john_ellipsoid_stays_accurate_in_a_thin_body():
    hidden, learner = np.array([0.3, -0.6]), JohnEllipsoid(2)
    for _ in range(40):
        learner.update(np.sign((hidden - learner.query()) @ [1, 2]) * np.array([1, 2]))
    oio.play(learner, oio.oracles.Random(hidden, rng=0), 60)
    assert_allclose(learner.query(), hidden, atol=1e-6)


def test_without_cvxpy_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(ImportError, match="pip install cvxpy"):
        JohnEllipsoid(2)


@pytest.mark.parametrize("method, limit", [(Centroid, 20), (JohnEllipsoid, 10)])
def test_past_its_limit_it_refuses_and_says_why(method, limit):
    learner = method(limit)
    learner.update(np.eye(limit)[0])
    assert learner.query()[0] > 0
    with pytest.raises(ValueError, match=f"^dim={limit + 1} .* limit of {limit}: ."):
        method(limit + 1)


@pytest.mark.parametrize("name, value", [("horizon", 0), ("samples", 7), ("samples", 1.5)])
def test_a_bad_setting_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=f"^{name}"):
        Centroid(2, **{name: value})
