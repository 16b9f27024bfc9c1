"""What can be told of a number without asking for any probability."""

from __future__ import annotations

from collections.abc import Container, Mapping
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.terms import NUMBER, Op, Term, truth
from ccdproof.core.walk import above_events, comparisons, fold
from ccdproof.reals.enclose import Encloser, Value
from ccdproof.reals.signs import Undecided, exact_sign

NO_VALUE = (UndefinedError, LimitError, OpenCondition)
_LEFT_OPEN = (Op.VAR, Op.P, Op.EMPTY, Op.INDEPENDENT)


class Values:
    """For terms without laws and summaries. `ranges` may grow, and so may `unknown`: numbers that count as open."""

    def __init__(self, ranges: Mapping[Term, tuple[Term, Term]], unknown: Container[Term] = ()) -> None:
        self._unknown = unknown
        self._ranges = ranges
        self._ground = Grounder().ground
        self._encloser = Encloser(self._range_of)
        self._is_open: dict[Term, bool] = {}

    def _range_of(self, leaf: Term) -> Value:
        if leaf not in self._ranges:
            return None
        low, high = map(self.enclosure, self._ranges[leaf])
        return low.hull(high) if low and high else None

    def enclosure(self, term: Term) -> Value:
        """Over all the ranges. Raises one of `NO_VALUE` if the term surely has none, or cannot be written out."""
        return None if term.free else self._encloser.number(self._ground(term))

    def known(self, term: Term) -> Value:
        """The same, but None where it has no value."""
        try:
            return self.enclosure(term)
        except NO_VALUE:
            return None

    def is_fixed(self, term: Term) -> bool:
        """Whether it depends on no open number, no given and no event. Raises one of `NO_VALUE`."""

        def visit(part: Term, inner: list[bool]) -> bool:
            return part.op in _LEFT_OPEN or part in self._unknown or any(inner)

        return not term.free and not fold(self._ground(term), visit, self._is_open, above_events)

    def sign(self, term: Term) -> int:
        """Of a fixed number. Raises `Undecided` if it is too close to 0 to tell, and one of `NO_VALUE`."""
        value = self.enclosure(term)
        if value and (value.exact or not value.holds(0)):
            return (value.low > 0) - (value.low < 0)
        return exact_sign(self._ground(term))

    def fraction(self, term: Term) -> Fraction | None:
        """The value of a fixed number, if it is plainly a fraction."""
        try:
            value = self.enclosure(term) if term.type == NUMBER and self.is_fixed(term) else None
        except NO_VALUE:
            return None
        return value.low if value and value.exact else None

    def truth(self, claim: Term) -> bool | None:
        """Of a claim that its comparisons of fixed numbers settle."""
        known = {part: truth(holds) for part in comparisons(claim) if (holds := self._compared(part)) is not None}
        settled = fold(claim, build.simplify, known, lambda part: () if part.type == NUMBER else part.args)
        return bool(settled.value) if settled.op is Op.CONST else None

    def _compared(self, comparison: Term) -> bool | None:
        difference = build.sub(*comparison.args)
        try:
            if not self.is_fixed(difference):
                return None
            sign = self.sign(difference)
        except (*NO_VALUE, Undecided):
            return None
        return sign == 0 if comparison.op is Op.EQ else sign < 0 if comparison.op is Op.LT else sign <= 0
