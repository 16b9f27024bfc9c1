"""Multiplies comparisons through by their denominators.

Every rewrite in ccdproof must hold whatever a quotient is worth where its divisor is 0, since other
rewrites move terms about. Multiplying through would not, so it is done only where the divisor is
known not to be 0, and does not count on a guard standing around it.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.guards import nonzero
from ccdproof.core.terms import CLAIM, ONE, TRUE, ZERO, Op, Term, fresh_variable, number
from ccdproof.core.walk import fold, with_args
from ccdproof.encoding.polynomials import integer_exponent
from ccdproof.reals.enclose import Encloser


class Nonzero:
    """The terms that some hypotheses plainly keep away from 0."""

    def __init__(self, hypotheses: Iterable[Term]) -> None:
        self._hypotheses = set(hypotheses)
        self._constants = Encloser()

    def __contains__(self, term: Term) -> bool:
        if nonzero(term) in self._hypotheses:
            return True
        if term.op is Op.MUL:
            return all(factor in self for factor in term.args)
        if integer_exponent(term) is not None:
            return term.args[0] in self
        try:
            return self._constants.truth(nonzero(term)) is True
        except UndefinedError:
            return False


class _Ratio(NamedTuple):
    """Wherever `valid` holds, `bottom` is not 0 and the term is `top / bottom`. A claim is its `top` everywhere."""

    top: Term
    bottom: Term = ONE
    valid: Term = TRUE


def clear_denominators(claims: Sequence[Term], hypotheses: Iterable[Term], nonnegative: Container[Term]) -> list[Term]:
    """Claims that are the same wherever the hypotheses hold, for some values of the new variables in them."""
    clearer = _Clearer(Nonzero(hypotheses), nonnegative)
    ratios: dict[Term, _Ratio] = {}
    return [fold(claim, clearer.ratio, ratios).top for claim in claims]


class _Clearer:
    def __init__(self, known_nonzero: Nonzero, nonnegative: Container[Term]) -> None:
        self._known_nonzero = known_nonzero
        self._nonnegative = nonnegative

    def ratio(self, term: Term, parts: list[_Ratio]) -> _Ratio:
        if term.op is Op.DIV:
            return _product([parts[0], self._inverse(term.args[1], parts[1])])
        if (exponent := integer_exponent(term)) is not None:
            top, bottom, valid = parts[0] if exponent >= 0 else self._inverse(term.args[0], parts[0])
            return _Ratio(build.power(top, abs(exponent)), build.power(bottom, abs(exponent)), valid)
        if all(part.bottom is ONE and part.valid is TRUE for part in parts):
            return _Ratio(with_args(term, [part.top for part in parts]))
        if term.op in (Op.EQ, Op.LT, Op.LE):
            return _Ratio(self._comparison(term, parts))
        if term.op is Op.MUL:
            return _product(parts)
        if term.op is Op.NEG:
            return parts[0]._replace(top=build.neg(parts[0].top))
        if term.op is Op.ADD:
            tops, bottoms = _over_common_denominator(parts)
            return _Ratio(build.add(*tops), build.mul(*bottoms), _all_valid(parts))
        if term.op is Op.IF:
            condition, then, otherwise = parts
            return _Ratio(*(build.choose(condition.top, a, b) for a, b in zip(then, otherwise, strict=True)))
        quotients = [part.top if part.bottom is ONE else build.div(part.top, part.bottom) for part in parts]
        return _Ratio(with_args(term, quotients), ONE, _all_valid(parts))

    def _inverse(self, divisor: Term, ratio: _Ratio) -> _Ratio:
        if ratio.top.op is Op.CONST and ratio.top is not ZERO:
            return _Ratio(build.mul(number(1 / ratio.top.value), ratio.bottom), ONE, ratio.valid)
        needed = TRUE if divisor in self._known_nonzero else nonzero(ratio.top)
        return _Ratio(ratio.bottom, ratio.top, build.all_of((ratio.valid, needed)))

    def _comparison(self, term: Term, sides: list[_Ratio]) -> Term:
        """Where a divisor is 0 the comparison may go either way, so there it is a new variable."""
        tops, bottoms = _over_common_denominator(sides)
        signs = [] if term.op is Op.EQ else [self._with_sign_of(bottom) for bottom in bottoms]
        cleared = with_args(term, [build.mul(top, *signs) for top in tops])
        return build.choose(_all_valid(sides), cleared, fresh_variable("undefined", CLAIM))

    def _with_sign_of(self, denominator: Term) -> Term:
        if denominator in self._nonnegative or (denominator.op is Op.CONST and denominator.value > 0):
            return ONE
        return build.mul(*map(self._with_sign_of, denominator.args)) if denominator.op is Op.MUL else denominator


def _all_valid(parts: Sequence[_Ratio]) -> Term:
    return build.all_of(part.valid for part in parts)


def _product(factors: Sequence[_Ratio]) -> _Ratio:
    tops, bottoms = [factor.top for factor in factors], [factor.bottom for factor in factors]
    return _Ratio(build.mul(*tops), build.mul(*bottoms), _all_valid(factors))


def _over_common_denominator(parts: Sequence[_Ratio]) -> tuple[list[Term], list[Term]]:
    """Each part's numerator, and the factors of the denominator that they then share."""
    bottoms = list(dict.fromkeys(part.bottom for part in parts))
    tops = [build.mul(part.top, *(other for other in bottoms if other is not part.bottom)) for part in parts]
    return tops, bottoms
