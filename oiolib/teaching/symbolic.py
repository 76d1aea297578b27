"""Symbolic checks. Each passes only on a proof by SymPy, under its symbols' assumptions."""

from typing import Any

import sympy as sp

from oiolib.teaching.checks import CheckFailed


def identity(left: Any, right: Any, claim: str) -> None:
    """Prove that two expressions, or two matrices, are equal.

    Examples
    --------
    >>> x = sp.Symbol("x")
    >>> identity((x + 1) ** 2, x**2 + 2 * x + 1, "a square expands")
    Proved: a square expands
    """
    difference = _exact(left, claim) - _exact(right, claim)
    for entry in difference if isinstance(difference, sp.MatrixBase) else [difference]:
        if sp.expand(sp.numer(sp.together(entry))) != 0 and sp.simplify(entry) != 0:
            raise CheckFailed(claim, f"the two sides differ by {sp.simplify(entry)}")
    print(f"Proved: {claim}")


def nonnegative(expression: Any, claim: str) -> None:
    """Prove that an expression is at least 0, from the signs of its factors or of its terms.

    State a hypothesis by substitution: for :math:`0 < s \\le 1`, write :math:`s = 1/(1 + a)` with
    a nonnegative symbol :math:`a`. A failure means that no proof was found.

    Examples
    --------
    >>> x = sp.Symbol("x", positive=True)
    >>> nonnegative(x + 1 / x - 2, "x + 1/x is at least 2")
    Proved: x + 1/x is at least 2
    """
    expression = _exact(expression, claim)
    forms = (sp.sympify, sp.factor, sp.expand, sp.simplify)
    if not any(form(expression).is_nonnegative for form in forms):
        raise CheckFailed(claim, f"cannot show that {sp.factor(expression)} is at least 0")
    print(f"Proved: {claim}")


def _exact(expression: Any, claim: str) -> Any:
    expression = sp.sympify(expression)
    if expression.has(sp.Float):
        raise TypeError(f"{claim}: a proof needs exact numbers, such as sympy.Rational(1, 2)")
    return expression
