"""The chapter's checks catch faults planted in the library, and its self-checks wrong answers."""

import numpy as np
import pytest
from support.faults import FLIPPED_SIGN, NO_DIVISION_BY_S, STEP_IN_OLD_METRIC, assert_catches

from oiolib.teaching import self_check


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


@pytest.mark.parametrize(
    "name, answer",
    [
        (
            "next_distance",
            lambda D, r, s, a, t: (D**2 + t / s * r**2 - 2 * a * r + (a * s) ** 2) ** 0.5,
        ),
        ("tight_response", lambda H, p, hidden: (hidden - p) / np.linalg.norm(hidden - p)),
        ("tight_response", lambda H, p, hidden: H @ (hidden - p)),
    ],
)
def test_a_plausible_wrong_answer_fails(name, answer):
    with pytest.raises(AssertionError, match="your answer returned"):
        self_check(f"contraction.{name}", answer, rng=0)
