"""In real kernels, the solutions earn every automatic mark and the blank versions none."""

import marking
import problem_sets
import pytest
from coursework.mocks import SETS, blank, hand_in, solved
from timed_kernel import Limits

each_set = pytest.mark.parametrize("name", SETS)


def marked(folder, name, notebook):
    path = hand_in(folder, "Ada", notebook, name)
    return marking.mark("Ada", problem_sets.load(name), [path], Limits(seconds=120))


@each_set
def test_the_solutions_earn_every_automatic_mark(name, tmp_path):
    result = marked(tmp_path, name, solved(name))
    assert (result.automatic, result.status, result.summary) == (20, "ok", "every test passed")


@each_set
def test_the_blank_version_earns_nothing(name, tmp_path):
    result = marked(tmp_path, name, blank(name))
    assert (result.automatic, result.status, result.notes, result.work.proof) == (0, "ok", [], [])
    assert set(result.failed.values()) == {marking.UNANSWERED}
