"""The operators, distributions and random deviates of MEF's stochastic layer."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from ccdproof.core import build
from ccdproof.core.arithmetic import ceil, compare, minus, plus, times
from ccdproof.core.build import choose, div, function, le, neg
from ccdproof.core.lifetimes import MEF_LAWS
from ccdproof.core.model import Call
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.reals.interval import ELEMENTARY

Rule = tuple[int, int, Callable[..., Term]]  # fewest and most arguments (0: any number), and the meaning


_PI = times(number(4), function("atan", ONE))


def as_number(term: Term) -> Term:
    return choose(term, ONE, ZERO) if term.type == CLAIM else term


def as_claim(term: Term) -> Term:
    return build.negate(build.apply(Op.EQ, CLAIM, (term, ZERO))) if term.type == NUMBER else term


def _mean(*args: Term) -> Term:
    return div(plus(*args), number(len(args)))


def _mod(a: Term, b: Term) -> Term:
    quotient = div(a, b)
    return minus(a, times(b, choose(le(ZERO, quotient), function("floor", quotient), ceil(quotient))))


def _applying(op: Op) -> Callable[..., Term]:
    return lambda *args: build.apply(op, NUMBER, args)


def _law(tag: str) -> Rule:
    by_count = {len(law.roles): law for law in MEF_LAWS if law.word == tag}
    return min(by_count), max(by_count), lambda *args: by_count[len(args)](*args)


def deviate(tag: str, args: list[Term]) -> Call | None:
    kind = "exp_normal" if (tag, len(args)) == ("lognormal-deviate", 2) else tag.removesuffix("-deviate")
    return Call(kind, tuple(args)) if tag in DEVIATES else None


def histogram_as_specified(start: Term, *bins: Term) -> Term:
    """The specification takes a bin's second number for its value, and its width for its weight."""
    ends, values = bins[::2], bins[1::2]
    return div(plus(*map(times, map(minus, ends, (start, *ends)), values)), minus(ends[-1], start))


def switch(*args: Term) -> Term:
    result = as_number(args[-1])
    for condition, value in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        result = choose(as_claim(condition), as_number(value), result)
    return result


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
OF_NUMBERS: dict[str, Rule] = {
    **{law.word: _law(law.word) for law in MEF_LAWS},
    **{name: _elementary(name) for name in ELEMENTARY},
    "pi": (0, 0, lambda: _PI),
    "neg": (1, 1, neg),
    "add": (1, 0, plus),
    "sub": (1, 0, minus),
    "mul": (1, 0, times),
    "div": (1, 0, lambda *args: reduce(div, args)),
    "abs": (1, 1, _applying(Op.ABS)),
    "min": (1, 0, _applying(Op.MIN)),
    "max": (1, 0, _applying(Op.MAX)),
    "mean": (1, 0, _mean),
    "mod": (2, 2, _mod),
    "pow": (2, 2, build.power),
    "sqrt": (1, 1, lambda x: build.power(x, div(ONE, number(2)))),
    "ceil": (1, 1, ceil),
    "log10": (1, 1, _log10),
    "acos": (1, 1, lambda x: minus(div(_PI, number(2)), function("asin", x))),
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
