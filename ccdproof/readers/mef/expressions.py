"""The operators, distributions and random deviates of MEF's stochastic layer."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from ccdproof.core import build
from ccdproof.core.build import choose, complement, div, failed_by, function, le, neg
from ccdproof.core.model import Call
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.readers import deviates
from ccdproof.readers.imperfect_tests import imperfect_test
from ccdproof.readers.lifetimes import add, applying, ceil, compare, glm, mul, periodic_test, sub
from ccdproof.reals.interval import ELEMENTARY

Rule = tuple[int, int, Callable[..., Term]]  # fewest and most arguments (0: any number), and the meaning


_PI = mul(number(4), function("atan", ONE))


def as_number(term: Term) -> Term:
    return choose(term, ONE, ZERO) if term.type == CLAIM else term


def as_claim(term: Term) -> Term:
    return build.negate(build.apply(Op.EQ, CLAIM, (term, ZERO))) if term.type == NUMBER else term


def _mean(*args: Term) -> Term:
    return div(add(*args), number(len(args)))


def _mod(a: Term, b: Term) -> Term:
    quotient = div(a, b)
    return sub(a, mul(b, choose(le(ZERO, quotient), function("floor", quotient), ceil(quotient))))


def _weibull(scale: Term, shape: Term, shift: Term, time: Term) -> Term:
    if shift is ZERO:
        return failed_by(build.power(div(time, scale), shape))
    return choose(compare(Op.LE, time, shift), ZERO, failed_by(build.power(div(sub(time, shift), scale), shape)))


def deviate(tag: str, args: list[Term]) -> Call | None:
    kind = "exp_normal" if (tag, len(args)) == ("lognormal-deviate", 2) else tag.removesuffix("-deviate")
    return Call(kind, tuple(args)) if tag in DEVIATES else None


def histogram_as_specified(start: Term, *bins: Term) -> Term:
    """The specification takes a bin's second number for its value, and its width for its weight."""
    ends, values = bins[::2], bins[1::2]
    return div(add(*map(mul, map(sub, ends, (start, *ends)), values)), sub(ends[-1], start))


def switch(*args: Term) -> Term:
    result = as_number(args[-1])
    for condition, value in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        result = choose(as_claim(condition), as_number(value), result)
    return result


def not_negative(tag: str, args: list[Term]) -> list[tuple[str, Term]]:
    """What must be 0 or more for a distribution or a deviate to make sense."""
    if call := deviate(tag, args):
        return deviates.not_negative(*call)
    limits = [(f"argument {number}", arg) for number, arg in enumerate(args, 1) if tag in DISTRIBUTIONS]
    if tag == "periodic-test" and len(args) == 11:
        limits += [(f"1 less argument {number}", complement(args[number - 1])) for number in (6, 9, 10)]
        limits.append(("the period less the test's duration", sub(args[3], args[6])))
    return [*limits, ("1 less the probability on demand", complement(args[0]))] if tag == "GLM" else limits


def as_a_built_in(tag: str, args: list[Term]) -> Call | None:
    """The call in `.ccd` that means the same, for the writers."""
    if tag == "periodic-test" and len(args) == 4 and args[1] is args[2]:
        return Call("tested", (args[0], args[1], args[3]))
    if tag == "GLM" and args[0] is ZERO and args[2].op is Op.DIV and args[2].args[0] is ONE:
        return Call("repairable", (args[1], args[2].args[1], args[3]))
    if tag == "GLM" and args[0] is ZERO and args[2].op is Op.CONST and args[2].value:
        return Call("repairable", (args[1], div(ONE, args[2]), args[3]))
    return None


def _log10(x: Term) -> Term:
    """Exact for a power of ten, which `floor` or a comparison could not otherwise settle."""
    if x.op is Op.CONST and x.value > 0:
        power = round(math.log10(x.value.numerator) - math.log10(x.value.denominator))
        if x.value == Fraction(10) ** power:
            return number(power)
    return div(function("log", x), function("log", number(10)))


def _elementary(name: str) -> Rule:
    return 1, 1, lambda x: function(name, x)


DEVIATES = ("histogram", *(f"{kind}-deviate" for kind in ("uniform", "normal", "lognormal", "gamma", "beta")))
DISTRIBUTIONS: dict[str, Rule] = {
    "exponential": (2, 2, lambda rate, time: failed_by(mul(rate, time))),
    "GLM": (4, 4, glm),
    "Weibull": (4, 4, _weibull),
    "periodic-test": (4, 11, lambda *args: (imperfect_test if len(args) == 11 else periodic_test)(*args)),
}
OF_NUMBERS: dict[str, Rule] = {
    **DISTRIBUTIONS,
    **{name: _elementary(name) for name in ELEMENTARY},
    "pi": (0, 0, lambda: _PI),
    "neg": (1, 1, neg),
    "add": (1, 0, add),
    "sub": (1, 0, sub),
    "mul": (1, 0, mul),
    "div": (1, 0, lambda *args: reduce(div, args)),
    "abs": (1, 1, applying(Op.ABS)),
    "min": (1, 0, applying(Op.MIN)),
    "max": (1, 0, applying(Op.MAX)),
    "mean": (1, 0, _mean),
    "mod": (2, 2, _mod),
    "pow": (2, 2, build.power),
    "sqrt": (1, 1, lambda x: build.power(x, div(ONE, number(2)))),
    "ceil": (1, 1, ceil),
    "log10": (1, 1, _log10),
    "acos": (1, 1, lambda x: sub(div(_PI, number(2)), function("asin", x))),
    "eq": (2, 2, lambda a, b: compare(Op.EQ, a, b)),
    "df": (2, 2, lambda a, b: build.negate(compare(Op.EQ, a, b))),
    "lt": (2, 2, lambda a, b: compare(Op.LT, a, b)),
    "gt": (2, 2, lambda a, b: compare(Op.LT, b, a)),
    "leq": (2, 2, lambda a, b: compare(Op.LE, a, b)),
    "geq": (2, 2, lambda a, b: compare(Op.LE, b, a)),
}
OF_CLAIMS: dict[str, Rule] = {
    "not": (1, 1, build.negate),
    "and": (1, 0, lambda *args: build.apply(Op.AND, CLAIM, args)),
    "or": (1, 0, lambda *args: build.apply(Op.OR, CLAIM, args)),
}
