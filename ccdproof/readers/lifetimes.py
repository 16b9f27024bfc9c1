"""The probabilities of components that are tested or repaired, for `.ccd` and Open-PSA alike."""

from __future__ import annotations

from collections.abc import Callable

from ccdproof.core import build
from ccdproof.core.build import choose, complement, div, failed_by, function, neg
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, Term


def applying(op: Op) -> Callable[..., Term]:
    return lambda *args: build.apply(op, NUMBER, args)


add, mul = applying(Op.ADD), applying(Op.MUL)


def compare(op: Op, a: Term, b: Term) -> Term:
    return build.apply(op, CLAIM, (a, b))


def sub(first: Term, *others: Term) -> Term:
    return add(first, *map(neg, others))


def ceil(x: Term) -> Term:
    return neg(function("floor", neg(x)))


def _survives(rate: Term, time: Term) -> Term:
    return function("exp", neg(mul(rate, time)))


def glm(on_demand: Term, rate: Term, repair: Term, time: Term) -> Term:
    """The unavailability of a component that is repaired at a constant rate."""
    total = add(rate, repair)
    general = div(sub(rate, mul(sub(rate, mul(on_demand, total)), _survives(total, time))), total)
    return choose(compare(Op.EQ, total, ZERO), on_demand, general)


def periodic_test(rate: Term, *others: Term) -> Term:
    """Instant, perfect tests. With five arguments a repair takes time; with four it does not.

    At the very instant of a test, it has not yet been made.
    """
    *repair, period, first, time = others
    cycles = sub(ceil(div(sub(time, first), period)), ONE)
    since_test = sub(time, first, mul(cycles, period))
    later = failed_by(mul(rate, since_test))
    if repair:
        (mu,) = repair

        def handicap(span: Term) -> Term:
            """How much likelier it is to be down `span` after a test, if that test found it failed."""
            apart = div(mul(mu, sub(_survives(rate, span), _survives(mu, span))), sub(mu, rate))
            back_up = choose(compare(Op.EQ, mu, rate), mul(mu, span, _survives(rate, span)), apart)
            return sub(_survives(rate, span), back_up)

        # From test to test, the chance q of being found down becomes a + b q.
        a, b = failed_by(mul(rate, period)), handicap(period)
        carried = build.power(b, cycles)
        settled = choose(compare(Op.EQ, rate, ZERO), ZERO, div(mul(a, complement(carried)), complement(b)))
        later = add(later, mul(add(settled, mul(carried, failed_by(mul(rate, first)))), handicap(since_test)))
    return choose(compare(Op.LE, time, first), failed_by(mul(rate, time)), later)


def tested(rate: Term, interval: Term, time: Term) -> Term:
    return periodic_test(rate, interval, interval, time)


def repairable(rate: Term, mean_time_to_repair: Term, time: Term) -> Term:
    return glm(ZERO, rate, div(ONE, mean_time_to_repair), time)
