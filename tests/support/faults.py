"""Faults to plant in the library, to see that the chapters' checks catch them."""

import functools
import inspect
import sys
import textwrap
from collections.abc import Callable
from typing import NamedTuple

import pytest

import oiolib as oio
from oiolib.teaching.checks import CheckFailed
from support.cells import run_check


class Fault(NamedTuple):
    """An edit to the source of a function or method: the text `old` becomes `new`."""

    function: Callable
    old: str
    new: str


NO_DIVISION_BY_S = Fault(oio.VariableMetric.update, "stretch(u, tau / s)", "stretch(u, tau)")
STEP_IN_OLD_METRIC = Fault(oio.VariableMetric.update, "* step", "* (1 + tau * s) * step")
FLIPPED_SIGN = Fault(oio.VariableMetric.update, "self._p += ", "self._p -= ")

_passes_without_a_fault = functools.cache(run_check)


def assert_catches(label, fault, claim):
    """Assert that a check passes, and with the fault fails on a claim that matches `claim`."""
    _passes_without_a_fault(label)
    function, old, new = fault
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(old) == 1, f"{old!r} must occur exactly once in {function.__name__}"
    namespace = dict(vars(sys.modules[function.__module__]))
    exec(source.replace(old, new), namespace)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(CheckFailed, match=claim):
        # The code is swapped in place, so every module that imported the function sees the fault.
        patch.setattr(function, "__code__", namespace[function.__name__].__code__)
        run_check(label)
