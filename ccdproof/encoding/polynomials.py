"""Brings real arithmetic down to polynomials, with true facts about whatever is not one."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, fresh_variable, number
from ccdproof.core.walk import fold, with_args
from ccdproof.encoding.exponentials import Point, logarithm_facts, order_facts, power_facts, tangent_facts
from ccdproof.reals.enclose import Encloser

_LARGEST_POWER = 10_000
_LARGEST_ROOT = 8


def integer_exponent(term: Term) -> int | None:
    """Of a power that can be multiplied out."""
    if term.op is not Op.POW or term.args[1].op is not Op.CONST:
        return None
    exponent = term.args[1].value
    return int(exponent) if exponent.denominator == 1 and abs(exponent) <= _LARGEST_POWER else None


class Purifier:
    """Replaces what is not polynomial by variables, and gathers true `facts` about them.

    The facts pin down quotients and roots. They do not pin down `exp` and the like, so a model found
    with one of those in it need not be a real one.
    """

    def __init__(self) -> None:
        self.facts: list[Term] = []
        self.points: list[Point] = []
        self.approximated: list[Term] = []
        self._memo: dict[Term, Term] = {}
        self._constants = Encloser()

    def purify(self, claims: Sequence[Term]) -> list[Term]:
        pure = [fold(claim, self._visit, self._memo) for claim in claims]
        return [*pure, *self.facts, *order_facts(self.points)]

    def _visit(self, term: Term, args: list[Term]) -> Term:
        op, exponent = term.op, integer_exponent(term)
        if op is Op.ABS:
            return build.choose(build.le(ZERO, args[0]), args[0], build.neg(args[0]))
        if op is Op.MIN or op is Op.MAX:
            best = args[0]
            for arg in args[1:]:
                best = build.choose(build.le(best, arg) if op is Op.MIN else build.le(arg, best), best, arg)
            return best
        if op not in (Op.DIV, Op.POW, Op.FUNCTION, Op.ENCLOSED) or (exponent is not None and exponent >= 0):
            return with_args(term, args)
        value = fresh_variable("value", NUMBER)
        if op is Op.DIV or exponent is not None:
            top, bottom = args if exponent is None else (ONE, build.power(args[0], -exponent))
            self.facts.append(build.any_of((build.eq(bottom, ZERO), build.eq(build.mul(value, bottom), top))))
        elif not (op is Op.POW and self._is_root(value, *args)):
            self._approximate(term, value, args)
        return value

    def _is_root(self, value: Term, base: Term, exponent: Term) -> bool:
        if exponent.op is not Op.CONST or not 1 < exponent.value.denominator <= _LARGEST_ROOT:
            return False
        top, degree = exponent.value.as_integer_ratio()
        if abs(top) > _LARGEST_POWER:
            return False
        raised, target = build.power(value, degree), build.power(base, abs(top))
        equation = build.eq(raised, target) if top > 0 else build.eq(build.mul(raised, target), ONE)
        defined = build.le(ZERO, base) if top > 0 else build.lt(ZERO, base)
        self.facts.append(build.implies(defined, build.all_of((build.le(ZERO, value), equation))))
        return True

    def _approximate(self, term: Term, value: Term, args: list[Term]) -> None:
        self.approximated.append(term)
        try:
            known = self._constants.number(term)
        except UndefinedError:
            known = None
        if known:
            self.facts.append(build.between(number(known.low), value, number(known.high)))
        if term.op is Op.POW:
            base, exponent = args
            self.facts += [] if known else power_facts(value, base, exponent)
            self.points.append(Point(build.mul(exponent, self._logarithm(base)), value, build.lt(ZERO, base)))
        elif term.value == "exp":
            self.facts += [] if known else [build.lt(ZERO, value), *tangent_facts(value, args[0], Fraction(0))]
            self.points.append(Point(args[0], value))
        elif term.value == "log":
            self.facts += [] if known else logarithm_facts(value, args[0])
            self.points.append(Point(value, args[0], build.lt(ZERO, args[0]), is_logarithm=True))
        elif term.value == "floor" and not known:
            self.facts += [build.le(value, args[0]), build.lt(args[0], build.add(value, ONE))]

    def _logarithm(self, polynomial: Term) -> Term:
        return fold(build.function("log", polynomial), self._visit, self._memo)
