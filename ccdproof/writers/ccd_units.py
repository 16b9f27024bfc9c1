"""Expressions written so that they read back with their units.

The reader computes with constants, which loses the `hour` and `year` in them. An hour is 1, so putting some back
changes no value.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core.terms import ZERO, Op, Term
from ccdproof.core.units import HOURS, UNITS_OF_ROLES, power_of
from ccdproof.core.walk import fold, is_comparison
from ccdproof.notation.term_text import PRODUCT, Notation, Text
from ccdproof.reals.numerals import literal_text

_NONE, _TIME, _RATE = Fraction(0), Fraction(1), Fraction(-1)
_ALIKE = (Op.ADD, Op.MIN, Op.MAX, Op.NEG, Op.ABS)


class NotationWithUnits(Notation):
    """`powers` has the power of the hour of each name that has one. If units are `in_doubt`, none is made up."""

    def __init__(self, powers: dict[Term, Fraction], *, in_doubt: bool) -> None:
        self._in_doubt = in_doubt
        super().__init__({})
        self._powers = powers
        self._is_used = any(powers.values())

    def set_power(self, term: Term, power: Fraction | None) -> None:
        """Of a term that is from now on written as a name, or as a call of `frequency`."""
        self._powers[term] = power or _NONE
        self._is_used |= bool(power)

    def text_in(self, term: Term, power: Fraction) -> str:
        return self._padded(term, fold(term, self._visit, {}, self.children), power)[0]

    def _power(self, term: Term) -> Fraction:
        """As the reader will infer it."""
        return fold(term, self._inferred, self._powers, self._operands) if self._is_used else _NONE

    def _operands(self, term: Term) -> Sequence[Term]:
        return self.calls[term].args if term in self.calls else term.args

    def _inferred(self, term: Term, parts: list[Fraction]) -> Fraction:
        if term in self.calls:
            return _NONE
        if term.op is Op.SUMMARY:
            return parts[0]
        if term.op is Op.MUL:
            return sum(parts, _NONE)
        if term.op is Op.DIV:
            return parts[0] - parts[1]
        if term.op is Op.POW and term.args[1].op is Op.CONST:
            return Fraction(parts[0] * term.args[1].value)
        return _common(parts) if term.op in (*_ALIKE, Op.IF) else _NONE

    def _visit(self, term: Term, parts: list[Text]) -> Text:
        if self._is_used and parts and not self._in_doubt:
            children = self.children(term)
            wanted = self._wanted(term, [self._power(child) for child in children])
            parts = [self._padded(*each) for each in zip(children, parts, wanted, strict=True)]
        return super()._visit(term, parts)

    def _wanted(self, term: Term, powers: list[Fraction]) -> list[Fraction]:
        if term.op is Op.SUMMARY:
            return [powers[0], *[powers[1]] * 3]
        if term.op is Op.LAW:
            return [power_of(UNITS_OF_ROLES[role]) for role in term.value.roles] if any(powers) else powers
        if term.op is Op.IF:
            return [_NONE, *[_common(powers)] * 2]
        return [_common(powers)] * len(powers) if term.op in _ALIKE or is_comparison(term) else powers

    def _padded(self, term: Term, written: Text, wanted: Fraction) -> Text:
        missing, (text, level) = wanted - self._power(term), written
        if not missing or term is ZERO or (self._in_doubt and not wanted):
            return written
        if term.op is Op.CONST and missing == _RATE:
            per_year = literal_text(term.value * HOURS["year"])
            if len(per_year) < len(text):
                return f"{per_year} / year", PRODUCT
        factor = {_TIME: "* hour", _RATE: "/ hour"}.get(missing, f"* hour**({literal_text(missing)})")
        return f"{text if level >= PRODUCT else f'({text})'} {factor}", PRODUCT


def _common(powers: list[Fraction]) -> Fraction:
    return next(filter(None, powers), _NONE)
