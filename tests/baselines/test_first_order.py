"""Gradient descent and multiplicative weights."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.suites import GuaranteeSuite, ProtocolSuite

import oiolib as oio
from oiolib.baselines import GradientDescent, MultiplicativeWeights
from oiolib.teaching import opponents, unit_vectors


class TestGradientDescent(ProtocolSuite, GuaranteeSuite):
    uses_length = True

    def make(self, dim):
        return GradientDescent(dim)

    def build(self, dim, radius):
        return GradientDescent(dim, radius / self.horizon**0.5, domain=oio.domains.Ball(radius))

    def bound(self, dim, radius):
        return radius * self.horizon**0.5  # R²/(2η) + ηT/2


class TestSignedWeights(ProtocolSuite):
    def make(self, dim):
        return MultiplicativeWeights(dim, 100)


class TestSimplexWeights(ProtocolSuite):
    def make(self, dim):
        return MultiplicativeWeights(dim, 100, signed=False)


@pytest.mark.parametrize(
    "step, total", [(0.5, 1.5), (None, 1 + 2**-0.5 + 3**-0.5), (lambda t: 1 / t, 11 / 6)]
)
def test_each_kind_of_step_scales_the_response_at_its_true_length(step, total):
    learner = GradientDescent(2, step, domain=oio.domains.Box())
    for _ in range(3):
        learner.update([3, 4])
    assert_allclose(learner.query(), [3 * total, 4 * total])


def test_gradient_descent_projects_on_the_unit_ball():
    learner = GradientDescent(2, step=1)
    learner.update([3, 4])
    assert_allclose(learner.query(), [0.6, 0.8])


@pytest.mark.parametrize("step, cause", [(lambda t: -1, "^step"), (1e10, "^v is too long")])
def test_a_step_that_cannot_be_taken_changes_nothing(step, cause):
    learner = GradientDescent(2, step)
    with pytest.raises(ValueError, match=cause):
        learner.update([1e300, 0])
    assert not learner.query().any()


def test_signed_weights_follow_the_product_formula():
    learner, u = MultiplicativeWeights(3, step=0.3), np.ones(6)
    for v in unit_vectors(30, 3, rng=0):
        learner.update(v)
        u *= 1 + 0.3 * np.r_[v, -v] / np.abs(v).max()
    assert_allclose(learner.query(), (u[:3] - u[3:]) / u.sum())


@pytest.mark.parametrize("signed", [True, False])
@pytest.mark.parametrize("name", ["random", "greedy", "spender"])
def test_weights_meet_their_bound(name, signed):
    hidden = np.array([0.7, -0.2 if signed else 0.2, 0.1, 0.0])
    learner = MultiplicativeWeights(4, 2000, signed=signed)
    trace = oio.play(learner, opponents(hidden, 2000, rng=0)[name], 2000)
    assert trace.regret <= 2 * np.sqrt(2000 * np.log(8 if signed else 4))


def test_a_weight_comes_back_from_far_below_the_smallest_float():
    learner = MultiplicativeWeights(2, step=0.9, signed=False)
    for v in [[1, -1]] * 500 + [[-1, 1]] * 500:
        learner.update(v)
    assert_allclose(learner.query(), [0.5, 0.5])


@pytest.mark.parametrize(
    "method, name, value",
    [
        (GradientDescent, "step", 0),
        (GradientDescent, "step", "fast"),
        (GradientDescent, "domain", 1.0),
        (MultiplicativeWeights, "step", 1),
        (MultiplicativeWeights, "horizon", 0),
        (MultiplicativeWeights, "signed", "no"),
    ],
)
def test_a_bad_setting_is_named(method, name, value):
    with pytest.raises((TypeError, ValueError), match=f"^{name}"):
        method(2, **{name: value})
