"""The chapter's checks catch faults planted in the library."""

import pytest
from support.faults import NO_DIVISION_BY_S, Fault, assert_catches

from oiolib import baselines

NEWTON_IGNORES_LENGTH = Fault(baselines.OnlineNewtonStep.update, "self.eta * size /", "self.eta /")
DESCENT_IGNORES_LENGTH = Fault(baselines.GradientDescent.update, "eta * size * unit", "eta * unit")
MEAN_OF_EDGES = Fault(baselines.Circumcenter.update, "narrowest_cone(edges)[0]", "edges.mean(0)")
WRONG_HALF = Fault(baselines.EllipsoidalCones._cut, "a = b / (n + 1)", "a = -b / (n + 1)")
COARSE_NETS = Fault(baselines.MultiscaleVote.__init__, "self._side(j)", "self._side(1)")


@pytest.mark.parametrize(
    "label, fault, claim",
    [
        ("check-published-table", NEWTON_IGNORES_LENGTH, "online Newton step"),
        ("check-published-table", DESCENT_IGNORES_LENGTH, "gradient descent"),
        ("check-growth-rates", NO_DIVISION_BY_S, "the growth of VM"),
        ("check-greedy-circumcenter", MEAN_OF_EDGES, "the greedy rule"),
        ("check-greedy-circumcenter", WRONG_HALF, "the others escape"),
        ("check-vote", COARSE_NETS, "the count of costly rounds"),
    ],
)
def test_a_planted_fault_is_caught(label, fault, claim):
    assert_catches(label, fault, claim)
