"""The chapter's checks catch faults planted in the library, and its self-checks wrong answers."""

import numpy as np
import pytest
from support.faults import Fault, assert_catches

import oiolib as oio
from oiolib.actions import Polytope, Routes, TopK
from oiolib.teaching import self_check

LOOSE_TOLERANCE = Fault(oio.InverseLearner.observe, "> SAME_ACTION *", "> 0.01 *")
ONE_COST_FOR_ALL = Fault(Routes.solve, "cheapest(costs,", "cheapest(np.ones_like(costs),")
UNDERSTATED = Fault(oio.certify, "(proof.bound, scale)", "(proof.bound, scale - 1)")
LAST_FEATURE_IGNORED = Fault(
    Polytope.solve, "self._features @ rescaled", "self._features * [1, 1, 1, 0] @ rescaled"
)
WORST_ITEMS = Fault(TopK.solve, "-scores", "scores")
CHOICES_MISALIGNED = Fault(oio.read_menus, "]] = marked", "]] = marked[::-1]")


@pytest.mark.parametrize(
    "label, fault, claim",
    [
        ("check-any-scale", LOOSE_TOLERANCE, "common scale and shift"),
        ("check-route-closes-in", ONE_COST_FOR_ALL, "the commute improves"),
        ("check-driver-certificate", UNDERSTATED, "the certificate bounds"),
        ("check-knapsack", LAST_FEATURE_IGNORED, "the best load"),
        ("check-other-solvers", WORST_ITEMS, "best three items"),
        ("check-travellers", CHOICES_MISALIGNED, "each beats"),
    ],
)
def test_a_planted_fault_is_caught(label, fault, claim):
    assert_catches(label, fault, claim)


@pytest.mark.parametrize(
    "name, answer",
    [
        ("prices", lambda w, scales, money: w / w[money]),
        ("prices", lambda w, scales, money: w * scales / (w * scales)[money]),
        ("prices", lambda w, scales, money: w / scales / abs(w / scales)[money]),
        ("best_basket", lambda features, k, w: TopK(features, k).argmax(w)),
        ("best_basket", lambda features, k, w: features[features @ w > 0].sum(axis=0)),
        ("best_basket", lambda features, k, w: np.sum(features[features @ w > 0][:k], axis=0)),
    ],
)
def test_a_wrong_answer_is_refused(name, answer):
    with pytest.raises(AssertionError, match="Not yet"):
        self_check(f"your_data.{name}", answer, rng=0)
