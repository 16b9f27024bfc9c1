"""Open-PSA's periodic test with 11 arguments: a test takes time, may miss a failure, and may cause one.

A component is available, failed unnoticed, or under repair. The steps between these are those that SCRAM takes.
"""

from __future__ import annotations

from collections.abc import Callable

from ccdproof.core.build import choose, complement, div, failed_by, function
from ccdproof.core.terms import ONE, ZERO, Op, Term, number
from ccdproof.readers.lifetimes import add, compare, mul, sub

_BITS = 20  # of the number of tests; with more tests there is no value
_Down = tuple[Term, Term]  # the probabilities of being failed unnoticed, and of being under repair
_Step = Callable[[_Down], _Down]


def imperfect_test(*arguments: Term) -> Term:
    rate, rate_in_test, mu, period, first, on_start, duration, is_available, detected, on_restart, time = arguments

    def failed_again(span: Term) -> Term:
        """Repaired and down once more, within the span."""
        fails, is_repaired = failed_by(mul(rate, span)), failed_by(mul(mu, span))
        apart = div(sub(mul(rate, is_repaired), mul(mu, fails)), sub(rate, mu))
        both = choose(compare(Op.EQ, rate, mu), sub(fails, mul(complement(fails), rate, span)), apart)
        return add(mul(is_repaired, on_restart), mul(complement(on_restart), both))

    def passes(span: Term) -> Term:
        return mul(complement(on_start), complement(failed_by(mul(rate_in_test, span))))

    def in_test(down: _Down, span: Term) -> _Down:
        found = add(down[0], mul(sub(ONE, *down), complement(passes(span))))
        unrepaired = mul(down[1], complement(failed_by(mul(mu, span))))
        return add(mul(down[1], failed_again(span)), mul(complement(detected), found)), add(
            unrepaired, mul(detected, found)
        )

    def in_service(down: _Down, span: Term) -> _Down:
        failed = add(down[0], mul(sub(ONE, *down), failed_by(mul(rate, span))), mul(down[1], failed_again(span)))
        return failed, mul(down[1], complement(failed_by(mul(mu, span))))

    cycles = function("floor", div(sub(time, first), period))
    since = sub(time, first, mul(cycles, period))
    start = failed_by(mul(rate, first)), ZERO
    down = _repeated(lambda down: in_service(in_test(down, duration), sub(period, duration)), cycles, start)
    out_for_the_test = choose(compare(Op.EQ, is_available, ZERO), mul(sub(ONE, *down), passes(since)), ZERO)
    during = add(*in_test(down, since), out_for_the_test)
    after = add(*in_service(in_test(down, duration), sub(since, duration)))
    later = div(
        choose(compare(Op.LE, since, duration), during, after),
        choose(compare(Op.LT, cycles, number(2**_BITS)), ONE, ZERO),
    )
    return choose(compare(Op.LE, time, first), failed_by(mul(rate, time)), later)


def _repeated(step: _Step, count: Term, down: _Down) -> _Down:
    """An affine step, so many times: it is doubled for each binary digit of the count, which may depend on the time."""
    for _ in range(_BITS):
        half = function("floor", div(count, number(2)))
        is_even, moved = compare(Op.EQ, count, mul(number(2), half)), step(down)
        down = choose(is_even, down[0], moved[0]), choose(is_even, down[1], moved[1])
        step, count = _doubled(step), half
    return down


def _doubled(step: _Step) -> _Step:
    """Twice the step, by its values at three points, so that applying it takes no longer than applying one."""
    origin, first, second = (step(step(point)) for point in ((ZERO, ZERO), (ONE, ZERO), (ZERO, ONE)))

    def part(index: int, down: _Down) -> Term:
        return add(mul(origin[index], sub(ONE, *down)), mul(first[index], down[0]), mul(second[index], down[1]))

    return lambda down: (part(0, down), part(1, down))
