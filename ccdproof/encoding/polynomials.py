"""Brings real arithmetic down to polynomials, with true facts about whatever is not one."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, fresh_variable, number
from ccdproof.core.walk import fold, with_args
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import Interval

_LARGEST_POWER = 10_000
_LARGEST_ROOT = 8
_MOST_RELATED = 6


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
        self.exponentials: dict[Term, Term] = {}  # by argument
        self.approximated: list[Term] = []
        self._memo: dict[Term, Term] = {}
        self._constants = Encloser()

    def purify(self, claims: Sequence[Term]) -> list[Term]:
        pure = [fold(claim, self._visit, self._memo) for claim in claims]
        return [*pure, *self.facts, *self._relations()]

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
        elif term.op is Op.POW:
            self.facts += _power_facts(value, *args)
        elif term.value == "exp":
            self.facts += [build.lt(ZERO, value), *exponential_facts(value, args[0], Fraction(0))]
        elif term.value == "log":
            below = build.le(value, build.sub(args[0], ONE))
            above = build.le(build.sub(args[0], ONE), build.mul(args[0], value))
            self.facts.append(build.implies(build.lt(ZERO, args[0]), build.all_of((below, above))))
        elif term.value == "floor":
            self.facts += [build.le(value, args[0]), build.lt(args[0], build.add(value, ONE))]
        if term.value == "exp":
            self.exponentials[args[0]] = value

    def _relations(self) -> list[Term]:
        """exp is strictly increasing, and turns sums into products."""
        pairs = list(self.exponentials.items())
        if len(pairs) > _MOST_RELATED:
            return []
        facts = [
            build.eq(compare(a, b), compare(exp_a, exp_b))
            for (a, exp_a), (b, exp_b) in combinations(pairs, 2)
            for compare in (build.lt, build.le)
        ]
        for (a, exp_a), (b, exp_b) in combinations_with_replacement(pairs, 2):
            for c, exp_c in [(ZERO, ONE), *pairs]:
                if c is not a and c is not b:
                    facts.append(build.implies(build.eq(build.add(a, b), c), build.eq(build.mul(exp_a, exp_b), exp_c)))
        return facts


def exponential_facts(value: Term, argument: Term, point: Fraction) -> list[Term]:
    """Bounds on value = exp(argument) that are tight at a rational point, from 1 + d <= exp(d) <= 1/(1 - d)."""
    low, high = map(number, Interval.point(point).function("exp", 64))
    offset = build.sub(argument, number(point))
    away = build.negate(build.eq(offset, ZERO))
    tangent, inverse = build.mul(low, build.add(ONE, offset)), build.mul(value, build.sub(ONE, offset))
    return [
        build.le(tangent, value),
        build.le(inverse, high),
        build.implies(away, build.all_of((build.lt(tangent, value), build.lt(inverse, high)))),
    ]


def _power_facts(value: Term, base: Term, exponent: Term) -> list[Term]:
    positive, rising = build.lt(ZERO, base), build.lt(ZERO, exponent)
    small = build.between(ZERO, base, ONE)
    facts = (
        (positive, build.lt(ZERO, value)),
        (build.all_of((build.eq(base, ZERO), rising)), build.eq(value, ZERO)),
        (build.any_of((build.eq(base, ONE), build.eq(exponent, ZERO))), build.eq(value, ONE)),
        (build.eq(exponent, ONE), build.eq(value, base)),
        (build.all_of((small, rising)), build.le(value, ONE)),
        (build.all_of((small, build.le(ONE, exponent))), build.le(value, base)),
        (build.all_of((build.le(ONE, base), rising)), build.le(ONE, value)),
    )
    return [build.implies(premise, conclusion) for premise, conclusion in facts]
