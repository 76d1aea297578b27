"""The chapter's checks catch faults planted in the library."""

import pytest
from support.faults import NO_DIVISION_BY_S, STEP_IN_OLD_METRIC, Fault, assert_catches

import oiolib as oio
from oiolib import _cone
from oiolib.teaching.menus import ambush

SLOW_STRETCH = Fault(oio.tuning.sharp, "tau=1 / (3 * d)", "tau=1 / (6 * d)")
LIES_IGNORED = Fault(oio.tuning.sharp, "3 * C / R", "0")
NO_ALLOWANCE = Fault(_cone.prove, "SLACK * weights.sum() + rounding", "rounding")
NO_SOLVE = Fault(_cone.tighten, "(1e-8, SLACK)", "()")
NO_THRESHOLD = Fault(oio.Guarded._objects, "self.certified > 3 / 4 * self._budget or ", "")
LATE_TIGHTENING = Fault(oio.Guarded.update, "self.certified + 1 >", "self.certified - 1 >")
FORGOTTEN_SUM = Fault(oio.Guarded._objects, "Total(self._sum,", "Total(cuts.sum(axis=0),")
NO_CONTRADICTION = Fault(oio.Guarded._objects, " or contradictory(cuts, proof.residual)", "")
NO_FREE_MENUS = Fault(ambush, "t % 2 == 0", "False")
HAIR_TRIGGER = Fault(oio.Guarded._objects, "3 / 4", "1 / 10")


@pytest.mark.parametrize(
    "label, fault, claim",
    [
        ("check-proposition-a", NO_DIVISION_BY_S, "the potential pays"),
        ("check-proposition-a-tight", NO_DIVISION_BY_S, "the potential is nearly gone"),
        ("check-proposition-b", STEP_IN_OLD_METRIC, "the invariant"),
        ("check-proposition-b", SLOW_STRETCH, "at most 3R²"),
        ("check-proposition-c", LIES_IGNORED, "the invariant"),
        ("check-proposition-d", NO_ALLOWANCE, r"Proposition D\(i\)"),
        ("check-proposition-d", NO_SOLVE, r"Proposition D\(ii\)"),
        ("check-proposition-e", NO_THRESHOLD, "U never passes B"),
        ("check-proposition-e", LATE_TIGHTENING, "U never passes B"),
        ("check-proposition-e", FORGOTTEN_SUM, "U bounds VM's sum"),
        ("check-ambush", NO_FREE_MENUS, "unguarded"),
        ("check-guarded-benchmark", HAIR_TRIGGER, "the guard never objects"),
        ("check-guarded-errors", NO_CONTRADICTION, "the guard hands over"),
    ],
)
def test_a_planted_fault_is_caught(label, fault, claim):
    assert_catches(label, fault, claim)
