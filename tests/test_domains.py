import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support.suites import seeds

import oiolib as oio
from oiolib.domains import Ball, Box
from oiolib.teaching import unit_vectors

scales = st.sampled_from([1e-200, 1.0, 1e200])


def stretched(dim, rng):
    learner = oio.VariableMetric(dim, oio.Tuning(1, 30))
    for v in unit_vectors(2, dim, rng=rng)[rng.integers(2, size=20)]:
        learner.update(v)
    return learner.metric


@settings(max_examples=200)
@given(dim=st.integers(1, 8), seed=seeds, scale=scales)
def test_box_projection_meets_the_optimality_conditions(dim, seed, scale):
    rng = np.random.default_rng(seed)
    metric, y = stretched(dim, rng), 2 * rng.standard_normal(dim)
    lower = rng.choice([-np.inf, -1.0, 0.0, 0.5], dim)
    upper = rng.choice([0.5, 1.0, np.inf], dim)
    x = Box(scale * lower, scale * upper).project(scale * y, metric) / scale
    H = metric.matrix()
    gradient = H @ (x - y) / np.linalg.norm(H)
    assert np.all(lower <= x) and np.all(x <= upper)
    assert np.all(gradient[x > lower] <= 1e-10) and np.all(gradient[x < upper] >= -1e-10)


@settings(max_examples=100)
@given(dim=st.integers(1, 8), seed=seeds, scale=scales)
def test_ball_projection_meets_the_optimality_conditions(dim, seed, scale):
    rng = np.random.default_rng(seed)
    metric, center = stretched(dim, rng), rng.standard_normal(dim)
    y = center + rng.uniform(1.1, 9) * unit_vectors(dim, rng=rng)
    x = Ball(scale, scale * center).project(scale * y, metric) / scale
    pull = metric.apply(y - x)
    assert_allclose(x - center, pull / np.linalg.norm(pull), atol=1e-7)


@pytest.mark.parametrize("domain", [Box(-1, 1), Ball()])
def test_a_point_inside_or_a_hair_outside_stays_put(domain):
    metric = stretched(2, np.random.default_rng(0))
    assert_array_equal(domain.project([0.1, 0.2], metric), [0.1, 0.2])
    assert_allclose(domain.project([1 + 3e-16, 0], metric), [1, 0], atol=1e-12)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: Box(1, 0), "empty"),
        (lambda: Box(np.inf), "empty"),
        (lambda: Box([0, 0], [1, 1, 1]), "2 entries"),
        (lambda: Box(np.nan), "lower contains NaN"),
        (lambda: Box(np.zeros((2, 2))), "shape"),
        (lambda: Ball(0), "radius"),
        (lambda: Ball(1, [np.inf, 0]), "center"),
        (lambda: Box(0, 0).nonzero_point(2), "no objective"),
    ],
)
def test_a_bad_domain_is_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
