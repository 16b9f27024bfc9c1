"""How much work the evaluator may spend. Counted in steps, so that a busy machine changes nothing."""

from __future__ import annotations

from fractions import Fraction

from ccdproof.core.errors import LimitError
from ccdproof.evaluator.irrationals import Real
from ccdproof.reals.signs import exact_sign, sign_by_intervals

_QUICK_PRECISION = 128


class TooCostly(LimitError):
    """The steps allowed are used up."""


class Effort:
    """Without `steps` there is no limit. With them, algebra and OxiDD are out of reach, as neither can be counted."""

    def __init__(self, steps: int | None = None) -> None:
        self.steps = steps
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.steps is not None and self.spent > self.steps:
            raise TooCostly

    def sign(self, value: Real) -> int:
        """Raises `Undecided` if it is too close to call."""
        if isinstance(value, Fraction):
            return (value.numerator > 0) - (value.numerator < 0)
        if self.steps is None:
            return exact_sign(value.term)
        self.spend(20 * value.size())
        return sign_by_intervals(value.term, (_QUICK_PRECISION,))
