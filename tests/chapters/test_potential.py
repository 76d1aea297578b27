"""The chapter's checks catch faults planted in the library, and in their own cells."""

import numpy as np
import pytest
from support.cells import cells, checks, run_check
from support.faults import NO_DIVISION_BY_S, Fault, assert_catches

import oiolib as oio
from oiolib.teaching import self_check
from oiolib.teaching.checks import CheckFailed

STRONG_STRETCH = Fault(oio.VariableMetric.update, "(u, tau / s)", "(u, 1.01 * tau / s)")
WEAK_STRETCH = Fault(oio.VariableMetric.update, "(u, tau / s)", "(u, 0.7 * tau / s)")


@pytest.mark.parametrize(
    "label, fault, claim",
    [
        ("check-lemma-2-3", NO_DIVISION_BY_S, "the potential's drop"),
        ("check-lemma-2-3", WEAK_STRETCH, "the potential's drop"),
        ("check-remark-2-4", NO_DIVISION_BY_S, "stays near its line"),
        ("check-remark-2-4", STRONG_STRETCH, "stays under its line"),
    ],
)
def test_a_planted_fault_is_caught(label, fault, claim):
    assert_catches(label, fault, claim)


def test_the_long_run_catches_no_division_by_s_in_its_first_rounds(monkeypatch):
    path, index = checks()["check-trace-powers"]
    [cell] = [cell for cell in cells(path)[:index] if "10**5" in cell.source]
    monkeypatch.setitem(cell, "source", cell.source.replace("10**5", "1000"))
    assert_catches("check-trace-powers", NO_DIVISION_BY_S, "a trace power's drop")


@pytest.mark.parametrize(
    "label, old, new, claim",
    [
        ("check-lemma-2-2", "(f, df, X, Y)", "(f, lambda x: 1.01 * df(x), X, Y)", "Lemma 2.2"),
        ("check-lemma-2-2-symbolic", "B[i, j] ** 2", "B[i, j]", "weighted sum"),
        ("check-lemma-2-3-symbolic", "(gamma, tau / s)", "(gamma, tau)", "step 4"),
        ("check-lemma-2-3-symbolic", "tau: 1 / (1 + b)", "tau: 2 / (1 + b)", "step 4"),
        ("check-remark-2-4-symbolic", "2 / tau *", "4 / tau *", "telescopes"),
    ],
)
def test_a_misstatement_is_caught(label, old, new, claim, monkeypatch):
    """These checks use no learner, so the fault goes in the cell itself."""
    run_check(label)
    path, index = checks()[label]
    cell = cells(path)[index]
    assert cell.source.count(old) == 1
    monkeypatch.setitem(cell, "source", cell.source.replace(old, new))
    with pytest.raises(CheckFailed, match=claim):
        run_check(label)


def drop_without_division(H, v, tau, beta):
    before, after = np.linalg.eigvalsh([H, H + tau * np.outer(v, v)])
    return np.sum(before**-beta - after**-beta)


@pytest.mark.parametrize(
    "name, answer",
    [
        ("potential_drop", drop_without_division),
        ("potential_drop", lambda H, v, tau, beta: tau * (v @ np.linalg.solve(H, v)) / 4),
        ("overlaps", lambda X, Y: np.linalg.eigh(X)[1].T @ np.linalg.eigh(Y)[1]),
        ("overlaps", lambda X, Y: (np.linalg.eigh(X)[1] @ np.linalg.eigh(Y)[1].T) ** 2),
        ("overlaps", lambda X, Y: (np.linalg.eigh(Y)[1].T @ np.linalg.eigh(X)[1]) ** 2),
    ],
)
def test_a_plausible_wrong_answer_fails(name, answer):
    with pytest.raises(AssertionError, match="your answer returned"):
        self_check(f"potential.{name}", answer, rng=0)
