"""The operators, distributions and random deviates of MEF's stochastic layer."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from ccdproof.core import build
from ccdproof.core.build import choose, complement, div, failed_by, function, le, neg
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.reals.interval import ELEMENTARY

Rule = tuple[int, int, Callable[..., Term]]  # fewest and most arguments (0: any number), and the meaning


def _applying(op: Op) -> Callable[..., Term]:
    return lambda *args: build.apply(op, NUMBER, args)


add, mul = _applying(Op.ADD), _applying(Op.MUL)
_PI = mul(number(4), function("atan", ONE))


def as_number(term: Term) -> Term:
    return choose(term, ONE, ZERO) if term.type == CLAIM else term


def as_claim(term: Term) -> Term:
    return build.negate(build.apply(Op.EQ, CLAIM, (term, ZERO))) if term.type == NUMBER else term


def _compare(op: Op, a: Term, b: Term) -> Term:
    return build.apply(op, CLAIM, (a, b))


def _sub(first: Term, *others: Term) -> Term:
    return add(first, *map(neg, others))


def _mean(*args: Term) -> Term:
    return div(add(*args), number(len(args)))


def _ceil(x: Term) -> Term:
    return neg(function("floor", neg(x)))


def _mod(a: Term, b: Term) -> Term:
    quotient = div(a, b)
    return _sub(a, mul(b, choose(le(ZERO, quotient), function("floor", quotient), _ceil(quotient))))


def _survives(rate: Term, time: Term) -> Term:
    return function("exp", neg(mul(rate, time)))


def _glm(on_demand: Term, rate: Term, repair: Term, time: Term) -> Term:
    total = add(rate, repair)
    general = div(_sub(rate, mul(_sub(rate, mul(on_demand, total)), _survives(total, time))), total)
    return choose(_compare(Op.EQ, total, ZERO), on_demand, general)


def _weibull(scale: Term, shape: Term, shift: Term, time: Term) -> Term:
    if shift is ZERO:
        return failed_by(build.power(div(time, scale), shape))
    return choose(_compare(Op.LE, time, shift), ZERO, failed_by(build.power(div(_sub(time, shift), scale), shape)))


def _periodic_test(rate: Term, *others: Term) -> Term:
    """Instant, perfect tests. With five arguments a repair takes time; with four it does not."""
    *repair, period, first, time = others
    cycles = _sub(_ceil(div(_sub(time, first), period)), ONE)
    since_test = _sub(time, first, mul(cycles, period))
    later = failed_by(mul(rate, since_test))
    if repair:
        (mu,) = repair

        def handicap(span: Term) -> Term:
            """How much likelier it is to be down `span` after a test, if that test found it failed."""
            apart = div(mul(mu, _sub(_survives(rate, span), _survives(mu, span))), _sub(mu, rate))
            back_up = choose(_compare(Op.EQ, mu, rate), mul(mu, span, _survives(rate, span)), apart)
            return _sub(_survives(rate, span), back_up)

        # From test to test, the chance q of being found down becomes a + b q.
        a, b = failed_by(mul(rate, period)), handicap(period)
        carried = build.power(b, cycles)
        settled = choose(_compare(Op.EQ, rate, ZERO), ZERO, div(mul(a, complement(carried)), complement(b)))
        later = add(later, mul(add(settled, mul(carried, failed_by(mul(rate, first)))), handicap(since_test)))
    return choose(_compare(Op.LE, time, first), failed_by(mul(rate, time)), later)


def _lognormal(*args: Term) -> Term:
    """Given as mean, error factor and level; or as the normal distribution's mean and deviation."""
    return args[0] if len(args) == 3 else function("exp", add(args[0], div(mul(args[1], args[1]), number(2))))


def histogram_mean(start: Term, *bins: Term) -> Term:
    ends, weights = bins[::2], bins[1::2]
    return div(add(*map(mul, map(_mean, (start, *ends), ends), weights)), add(*weights))


def switch(*args: Term) -> Term:
    result = as_number(args[-1])
    for condition, value in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        result = choose(as_claim(condition), as_number(value), result)
    return result


def not_negative(tag: str, args: list[Term]) -> list[tuple[str, Term]]:
    """What must be 0 or more for a distribution or a deviate to make sense."""
    if tag == "uniform-deviate":
        return [("the maximum less the minimum", _sub(args[1], args[0]))]
    if tag == "histogram":
        ends = [args[0], *args[1::2]]
        return [*(("a weight", w) for w in args[2::2]), *(("a bin's width", _sub(b, a)) for a, b in pairwise(ends))]
    if tag not in DISTRIBUTIONS and tag not in DEVIATES:
        return []
    has_signed_mean = tag == "normal-deviate" or (tag == "lognormal-deviate" and len(args) == 2)
    limits = [(f"argument {number}", arg) for number, arg in enumerate(args, 1)][has_signed_mean:]
    return [*limits, ("1 less the probability on demand", complement(args[0]))] if tag == "GLM" else limits


def _log10(x: Term) -> Term:
    """Exact for a power of ten, which `floor` or a comparison could not otherwise settle."""
    if x.op is Op.CONST and x.value > 0:
        power = round(math.log10(x.value.numerator) - math.log10(x.value.denominator))
        if x.value == Fraction(10) ** power:
            return number(power)
    return div(function("log", x), function("log", number(10)))


def _elementary(name: str) -> Rule:
    return 1, 1, lambda x: function(name, x)


DEVIATES: dict[str, Rule] = {
    "uniform-deviate": (2, 2, _mean),
    "normal-deviate": (2, 2, lambda mean, _: mean),
    "lognormal-deviate": (2, 3, _lognormal),
    "gamma-deviate": (2, 2, mul),
    "beta-deviate": (2, 2, lambda a, b: div(a, add(a, b))),
}
DISTRIBUTIONS: dict[str, Rule] = {
    "exponential": (2, 2, lambda rate, time: failed_by(mul(rate, time))),
    "GLM": (4, 4, _glm),
    "Weibull": (4, 4, _weibull),
    "periodic-test": (4, 5, _periodic_test),
}
OF_NUMBERS: dict[str, Rule] = {
    **DEVIATES,
    **DISTRIBUTIONS,
    **{name: _elementary(name) for name in ELEMENTARY},
    "pi": (0, 0, lambda: _PI),
    "neg": (1, 1, neg),
    "add": (1, 0, add),
    "sub": (1, 0, _sub),
    "mul": (1, 0, mul),
    "div": (1, 0, lambda *args: reduce(div, args)),
    "abs": (1, 1, _applying(Op.ABS)),
    "min": (1, 0, _applying(Op.MIN)),
    "max": (1, 0, _applying(Op.MAX)),
    "mean": (1, 0, _mean),
    "mod": (2, 2, _mod),
    "pow": (2, 2, build.power),
    "sqrt": (1, 1, lambda x: build.power(x, div(ONE, number(2)))),
    "ceil": (1, 1, _ceil),
    "log10": (1, 1, _log10),
    "acos": (1, 1, lambda x: _sub(div(_PI, number(2)), function("asin", x))),
    "eq": (2, 2, lambda a, b: _compare(Op.EQ, a, b)),
    "df": (2, 2, lambda a, b: build.negate(_compare(Op.EQ, a, b))),
    "lt": (2, 2, lambda a, b: _compare(Op.LT, a, b)),
    "gt": (2, 2, lambda a, b: _compare(Op.LT, b, a)),
    "leq": (2, 2, lambda a, b: _compare(Op.LE, a, b)),
    "geq": (2, 2, lambda a, b: _compare(Op.LE, b, a)),
}
OF_CLAIMS: dict[str, Rule] = {
    "not": (1, 1, build.negate),
    "and": (1, 0, lambda *args: build.apply(Op.AND, CLAIM, args)),
    "or": (1, 0, lambda *args: build.apply(Op.OR, CLAIM, args)),
}
