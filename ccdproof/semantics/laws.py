"""The table of lifetime laws: the formula of each, and what it asks of its arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.arithmetic import ceil, compare, minus, plus, times
from ccdproof.core.build import choose, complement, div, failed_by, function, neg
from ccdproof.core.lifetimes import Law
from ccdproof.core.terms import ONE, ZERO, Op, Term
from ccdproof.semantics.imperfect_tests import imperfect_test


def _survives(rate: Term, time: Term) -> Term:
    return function("exp", neg(times(rate, time)))


def _glm(on_demand: Term, rate: Term, repair: Term, time: Term) -> Term:
    """The unavailability of a component that is repaired at a constant rate."""
    total = plus(rate, repair)
    general = div(minus(rate, times(minus(rate, times(on_demand, total)), _survives(total, time))), total)
    return choose(compare(Op.EQ, total, ZERO), on_demand, general)


def _periodic_test(rate: Term, *others: Term) -> Term:
    """Instant, perfect tests. With five arguments a repair takes time; with four it does not.

    At the very instant of a test, it has not yet been made.
    """
    *repair, period, first, time = others
    cycles = minus(ceil(div(minus(time, first), period)), ONE)
    since_test = minus(time, first, times(cycles, period))
    later = failed_by(times(rate, since_test))
    if repair:
        (mu,) = repair

        def handicap(span: Term) -> Term:
            """How much likelier it is to be down `span` after a test, if that test found it failed."""
            apart = div(times(mu, minus(_survives(rate, span), _survives(mu, span))), minus(mu, rate))
            back_up = choose(compare(Op.EQ, mu, rate), times(mu, span, _survives(rate, span)), apart)
            return minus(_survives(rate, span), back_up)

        # From test to test, the chance q of being found down becomes a + b q.
        a, b = failed_by(times(rate, period)), handicap(period)
        carried = build.power(b, cycles)
        settled = choose(compare(Op.EQ, rate, ZERO), ZERO, div(times(a, complement(carried)), complement(b)))
        later = plus(later, times(plus(settled, times(carried, failed_by(times(rate, first)))), handicap(since_test)))
    return choose(compare(Op.LE, time, first), failed_by(times(rate, time)), later)


def _tested(rate: Term, interval: Term, time: Term) -> Term:
    return _periodic_test(rate, interval, interval, time)


def _repairable(rate: Term, mean_time_to_repair: Term, time: Term) -> Term:
    return _glm(ZERO, rate, div(ONE, mean_time_to_repair), time)


def _weibull(scale: Term, shape: Term, time: Term) -> Term:
    return failed_by(build.power(div(time, scale), shape))


def _shifted_weibull(scale: Term, shape: Term, shift: Term, time: Term) -> Term:
    if shift is ZERO:
        return _weibull(scale, shape, time)
    return choose(compare(Op.LE, time, shift), ZERO, _weibull(scale, shape, minus(time, shift)))


FORMULAS: dict[Law, Callable[..., Term]] = {
    Law.EXPONENTIAL: lambda rate, time: failed_by(times(rate, time)),
    Law.WEIBULL: _weibull,
    Law.TESTED: _tested,
    Law.REPAIRABLE: _repairable,
    Law.GLM: _glm,
    Law.SHIFTED_WEIBULL: _shifted_weibull,
    Law.PERIODIC_TEST: _periodic_test,
    Law.TEST_AND_REPAIR: _periodic_test,
    Law.IMPERFECT_TEST: imperfect_test,
}
_PROBABILITIES = {Law.GLM: (0,), Law.IMPERFECT_TEST: (5, 8, 9)}  # by position


class ArgumentMargin(NamedTuple):
    """If the term is negative, the argument at this position has this problem."""

    term: Term
    position: int
    problem: str


def margins(law: Law, args: Sequence[Term]) -> list[ArgumentMargin]:
    found = [ArgumentMargin(args[at], at, f"{law.word} has a negative {role}") for at, role in enumerate(law.roles)]
    for at in _PROBABILITIES.get(law, ()):
        found.append(ArgumentMargin(complement(args[at]), at, f"{law.word} has a {law.roles[at]} above 1"))
    if law is Law.IMPERFECT_TEST:
        interval, duration = args[3], args[6]
        found.append(ArgumentMargin(minus(interval, duration), 6, f"{law.word} has a test longer than its interval"))
    return found
