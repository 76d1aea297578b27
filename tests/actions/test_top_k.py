"""TopK against the list of all subsets."""

from itertools import combinations

import numpy as np
import pytest

from oiolib.actions import TopK


@pytest.mark.parametrize("k", range(1, 7))
@pytest.mark.parametrize("scale", [1e-300, 1.0, 1e307])
def test_it_finds_the_best_subset(k, scale):
    rng = np.random.default_rng(k)
    features, w = 30 * rng.standard_normal((6, 3)), rng.standard_normal(3)
    best = max(combinations(range(6), k), key=lambda s: features[list(s)].sum(axis=0) @ w)
    shelf = TopK(features, k)
    assert shelf.solve(scale * w).tolist() == list(best)
    np.testing.assert_allclose(shelf.argmax(scale * w), features[list(best)].sum(axis=0))


def test_the_first_of_tied_items_wins():
    assert TopK(np.ones((40, 1)), 3).solve([-1]).tolist() == [0, 1, 2]


def test_the_order_of_items_does_not_change_a_bit():
    shelf = TopK([[0.1], [0.2], [-0.3], [-9.0]], 3)  # the sum is rounding alone
    for items in ([2, 1, 0], {0, 1, 2}, np.array([1, 2, 0], dtype=np.uint8), range(3)):
        assert shelf.features_of(items) == shelf.argmax([1])


def test_it_keeps_a_copy_of_the_features():
    features = np.eye(2)
    shelf = TopK(features, 1)
    features[:] = 0
    assert shelf.argmax([0, 1]).tolist() == [0, 1]


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: TopK(np.eye(3), 4), ValueError, "k=4 is more than the 3 rows"),
        (lambda: TopK(np.eye(3), 0), ValueError, "k must be at least 1"),
        (lambda: TopK(np.eye(3), 1.5), TypeError, "k must be an integer"),
        (lambda: TopK([[np.nan]], 1), ValueError, "features must be finite"),
        (lambda: TopK(np.eye(3), 2).solve([1, 2]), ValueError, "w must have shape"),
        (lambda: TopK(np.eye(3), 2).features_of([1, 1]), ValueError, "2 different"),
        (lambda: TopK(np.eye(3), 2).features_of([1, 0, 1]), ValueError, "2 different"),
        (lambda: TopK(np.eye(3), 2).features_of([0, -1]), ValueError, "items holds -1"),
        (lambda: TopK(np.eye(3), 2).features_of([0, 3]), ValueError, "items holds 3"),
        (lambda: TopK(np.eye(2), 2).features_of([True, False]), TypeError, "must be integers"),
        (lambda: TopK(np.eye(3), 1).features_of(2), TypeError, "must be integers"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
