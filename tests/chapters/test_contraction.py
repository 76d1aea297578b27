"""The chapter's checks catch faults planted in the library."""

import pytest
from support.faults import FLIPPED_SIGN, NO_DIVISION_BY_S, STEP_IN_OLD_METRIC, assert_catches


@pytest.mark.parametrize(
    "label, fault, claim",
    [
        ("check-lemma-2-1", STEP_IN_OLD_METRIC, "Lemma 2.1"),
        ("check-lemma-2-1", FLIPPED_SIGN, "Lemma 2.1"),
        ("check-equation-6", NO_DIVISION_BY_S, "the exact account"),
    ],
)
def test_a_planted_fault_is_caught(label, fault, claim):
    assert_catches(label, fault, claim)
