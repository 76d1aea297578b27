"""Numerical checks. Each raises `CheckFailed`, and none can pass on NaN or on no data."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from oiolib._inputs import Array


class CheckFailed(AssertionError):
    """A claim did not hold. The claim's name is kept as ``claim``."""

    def __init__(self, claim: str, detail: str = "") -> None:
        super().__init__(f"{claim}: {detail}")
        self.claim = claim


def at_most(left: ArrayLike, right: ArrayLike, claim: str, *, tol: float = 1e-12) -> None:
    """Check ``left <= right + tol`` entry by entry. The tolerance is for rounding alone.

    Examples
    --------
    >>> at_most([1, 2, 5], 3, "under three")
    Traceback (most recent call last):
    oiolib.teaching.checks.CheckFailed: under three: 5 > 3 at index 2 (1 of 3 entries fail)
    """
    a, b = _sides(left, right, claim)
    _require(a - b <= tol, a, ">", b, claim)


def close(left: ArrayLike, right: ArrayLike, claim: str, *, tol: float = 1e-12) -> None:
    """Check ``|left - right| <= tol`` entry by entry. For a relative check, pass a ratio and 1."""
    a, b = _sides(left, right, claim)
    _require(np.abs(a - b) <= tol, a, "differs from", b, claim)


@contextmanager
def must_fail() -> Iterator[None]:
    """Run a check that ought to fail. If it passes, that is the error.

    Examples
    --------
    >>> with must_fail():
    ...     at_most(2, 1, "two is at most one")
    Fails, as it should: two is at most one
    """
    try:
        yield
    except CheckFailed as failure:
        print(f"Fails, as it should: {failure.claim}")
    else:
        raise AssertionError("this check was expected to fail, but it passed")


def _sides(left: ArrayLike, right: ArrayLike, claim: str) -> tuple[Array, Array]:
    """Both sides as flat arrays. Faults here are not `CheckFailed`, so `must_fail` reports them."""
    a, b = np.broadcast_arrays(np.asarray(left, dtype=float), np.asarray(right, dtype=float))
    if a.size == 0:
        raise AssertionError(f"{claim}: there is nothing to check")
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise AssertionError(f"{claim}: a side is NaN or infinite")
    return a.ravel(), b.ravel()


def _require(holds: ArrayLike, a: Array, relation: str, b: Array, claim: str) -> None:
    bad = np.flatnonzero(np.logical_not(holds))
    if bad.size:
        i = bad[0]
        raise CheckFailed(
            claim,
            f"{a[i]:.12g} {relation} {b[i]:.12g} at index {i} "
            f"({bad.size} of {a.size} entries fail)",
        )
