"""Open-PSA's periodic test with 11 arguments: a test takes time, may miss a failure, and may cause one.

A component is available, failed unnoticed, or under repair. The steps between these are those that SCRAM takes.
"""

from __future__ import annotations

from collections.abc import Callable

from ccdproof.core.arithmetic import compare, minus, plus, times
from ccdproof.core.build import choose, complement, div, failed_by, function
from ccdproof.core.terms import ONE, ZERO, Op, Term, number

_BITS = 20  # of the number of tests; with more tests there is no value
_Down = tuple[Term, Term]  # the probabilities of being failed unnoticed, and of being under repair
_Step = Callable[[_Down], _Down]


def imperfect_test(*arguments: Term) -> Term:
    rate, rate_in_test, mu, period, first, on_start, duration, is_available, detected, on_restart, time = arguments

    def failed_again(span: Term) -> Term:
        """Repaired and down once more, within the span."""
        fails, is_repaired = failed_by(times(rate, span)), failed_by(times(mu, span))
        apart = div(minus(times(rate, is_repaired), times(mu, fails)), minus(rate, mu))
        both = choose(compare(Op.EQ, rate, mu), minus(fails, times(complement(fails), rate, span)), apart)
        return plus(times(is_repaired, on_restart), times(complement(on_restart), both))

    def passes(span: Term) -> Term:
        return times(complement(on_start), complement(failed_by(times(rate_in_test, span))))

    def in_test(down: _Down, span: Term) -> _Down:
        found = plus(down[0], times(minus(ONE, *down), complement(passes(span))))
        unrepaired = times(down[1], complement(failed_by(times(mu, span))))
        return plus(times(down[1], failed_again(span)), times(complement(detected), found)), plus(
            unrepaired, times(detected, found)
        )

    def in_service(down: _Down, span: Term) -> _Down:
        failed = plus(
            down[0], times(minus(ONE, *down), failed_by(times(rate, span))), times(down[1], failed_again(span))
        )
        return failed, times(down[1], complement(failed_by(times(mu, span))))

    cycles = function("floor", div(minus(time, first), period))
    since = minus(time, first, times(cycles, period))
    start = failed_by(times(rate, first)), ZERO
    down = _repeated(lambda down: in_service(in_test(down, duration), minus(period, duration)), cycles, start)
    out_for_the_test = choose(compare(Op.EQ, is_available, ZERO), times(minus(ONE, *down), passes(since)), ZERO)
    during = plus(*in_test(down, since), out_for_the_test)
    after = plus(*in_service(in_test(down, duration), minus(since, duration)))
    later = div(
        choose(compare(Op.LE, since, duration), during, after),
        choose(compare(Op.LT, cycles, number(2**_BITS)), ONE, ZERO),
    )
    return choose(compare(Op.LE, time, first), failed_by(times(rate, time)), later)


def _repeated(step: _Step, count: Term, down: _Down) -> _Down:
    """An affine step, so many times: it is doubled for each binary digit of the count, which may depend on the time."""
    for _ in range(_BITS):
        half = function("floor", div(count, number(2)))
        is_even, moved = compare(Op.EQ, count, times(number(2), half)), step(down)
        down = choose(is_even, down[0], moved[0]), choose(is_even, down[1], moved[1])
        step, count = _doubled(step), half
    return down


def _doubled(step: _Step) -> _Step:
    """Twice the step, by its values at three points, so that applying it takes no longer than applying one."""
    origin, first, second = (step(step(point)) for point in ((ZERO, ZERO), (ONE, ZERO), (ZERO, ONE)))

    def part(index: int, down: _Down) -> Term:
        return plus(
            times(origin[index], minus(ONE, *down)), times(first[index], down[0]), times(second[index], down[1])
        )

    return lambda down: (part(0, down), part(1, down))
