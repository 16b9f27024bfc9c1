"""Interval arithmetic and the enclosure of terms, judged by exact fractions and by mpmath."""

import itertools
import math
import operator
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccdproof.core import build
from ccdproof.core.enclosures import enclosed
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.terms import CLAIM, NO, NUMBER, ONE, YES, ZERO, Op, make, number, variable
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import _TINY, ELEMENTARY, UNIT, Interval, Unbounded


def span(low, high=None):
    return Interval(Fraction(low), Fraction(low if high is None else high))


def around(values):
    values = list(values)
    return span(min(values), max(values))


def points(interval):
    """The ends, a point between them, and 0 if it is inside: wherever an operation here can be extreme."""
    low, high = interval
    return {low, high, (2 * low + high) / 3, *([Fraction(0)] if low < 0 < high else [])}


def numbers(smallest, largest):
    """Long fractions of either sign, between about 2**smallest and 2**largest."""

    def draw(rng):
        mantissa = Fraction(rng.getrandbits(200) | 1 << 200, rng.getrandbits(200) | 1 << 200)
        return rng.choice([1, -1]) * mantissa * Fraction(2) ** rng.randint(smallest, largest)

    return st.randoms(use_true_random=True).map(draw)


def intervals(ends):
    return st.one_of(st.tuples(ends, ends).map(around), ends.map(span))


MODERATE = numbers(-6, 3)
ANY = st.one_of(MODERATE, numbers(-900, 900))
PRECISIONS = st.sampled_from([8, 20, 53, 160])
# Every way for two intervals to lie against each other and against 0.
GRID = [span(*ends) for ends in itertools.combinations_with_replacement([-3, "-1/2", 0, "1/3", 2], 2)]
few = settings(max_examples=25)

UNARY = {"negated": operator.neg, "complement": lambda x: 1 - x, "absolute": abs}
BINARY = {"plus": operator.add, "minus": operator.sub, "times": operator.mul}


def check_exact_operations(a, b):
    for name, meaning in UNARY.items():
        assert getattr(a, name)() == around(map(meaning, points(a))), name
    for name, meaning in BINARY.items():
        assert getattr(a, name)(b) == around(meaning(x, y) for x in a for y in b), name
    assert a.hull(b) == around([*a, *b])
    assert a.clipped() == around(sorted([0, x, 1])[1] for x in a)
    assert (a.middle - a.width / 2, a.middle + a.width / 2) == a
    assert a.magnitude == max(map(abs, a))
    assert a.exact == (len(set(a)) == 1)
    assert a.holds(b.low) == (around([*a, b.low]) == a)
    if 0 not in points(a):
        assert a.inverse() == around(1 / x for x in a)


def test_exact_operations_give_the_range_in_every_position():
    for a, b in itertools.product(GRID, GRID):
        check_exact_operations(a, b)


@few
@given(intervals(ANY), intervals(ANY))
def test_exact_operations_give_the_range_of_long_fractions(a, b):
    check_exact_operations(a, b)


def test_digits_are_counted_from_the_end_nearer_to_zero():
    for interval in (span(1000, 1001), span(-1001, -1000)):
        assert interval.has_digits(3) and not interval.has_digits(4)
    for interval in (span(999, 1000), span(-1000, -999)):
        assert interval.has_digits(2) and not interval.has_digits(3)
    assert span(0).has_digits(99)
    assert not span(0, "1e-99").has_digits(0) and not span("-1e-99", "1e-99").has_digits(0)


@few
@given(intervals(ANY), st.sampled_from([4, 8, 20, 40]))
def test_rounding_is_outwards_and_slight(interval, precision):
    low, high = interval.rounded(precision)
    assert 0 <= interval.low - low <= abs(interval.low) / 2 ** (precision - 1)
    assert 0 <= high - interval.high <= abs(interval.high) / 2 ** (precision - 1)
    assert all(end.denominator.bit_count() == 1 for end in (low, high))


def test_only_long_fractions_are_rounded():
    short, long = Fraction(1, 2**32 - 1), Fraction(1, 2**32 + 1)
    assert span(short).rounded(8) == span(short)
    assert span(long, 1).rounded(8).low < long < span(0, long).rounded(8).high


def test_what_is_too_small_to_keep_is_rounded_outwards():
    assert span(_TINY / 3).rounded() == span(0, _TINY)
    assert span(-_TINY / 3).rounded() == span(-_TINY, 0)
    assert span(0, _TINY).rounded() == span(0, _TINY)
    assert span(_TINY).rounded() == span(_TINY)


def test_short_integer_powers_give_the_range():
    for base, exponent in itertools.product(GRID, range(-3, 6)):
        if exponent >= 0 or 0 not in points(base):
            assert base.power(span(exponent)) == around(x**exponent for x in points(base))


@few
@given(intervals(ANY), st.integers(-7, 7), PRECISIONS)
def test_rounded_integer_powers_hold_the_truth(base, exponent, precision):
    if exponent >= 0 or 0 not in points(base):
        low, high = base.power(span(exponent), precision)
        assert all(low <= x**exponent <= high for x in points(base))


def by_mpmath(name, *arguments):
    """With far more bits than any enclosure here has."""
    with mpmath.workprec(3000):
        value = getattr(mpmath, name)(*(mpmath.mpf(x.numerator) / x.denominator for x in arguments))
        return Fraction(*mpmath.libmp.to_rational(value._mpf_))


@few
@given(intervals(numbers(-40, 40).map(abs)), intervals(MODERATE), st.sampled_from([20, 53, 160]))
def test_real_powers_hold_the_truth(base, exponent, precision):
    low, high = base.power(exponent, precision)
    assert all(low <= by_mpmath("power", x, y) <= high for x in base for y in exponent)


def test_rational_roots_are_exact():
    assert span("4/9").power(span("3/2")) == span("8/27")
    assert span("8/27").power(span("-2/3")) == span("9/4")
    assert span(2**64).power(span("1/64")) == span(2)
    assert span(0).power(span("1/2")) == span(0)
    assert span(0, 4).power(span("1/2")) == span(0, 2)


@pytest.mark.parametrize(
    ("base", "exponent", "low", "high"),
    [
        (span(2), span("1/2"), math.sqrt(2), math.sqrt(2)),
        (span(4, 9), span("1/2"), 2, 3),
        (span(4), span("1/2", 2), 2, 16),
        (span(2), span(1, 3), 2, 8),
        (span(0, 4), span("1/2", 2), 0, 16),
        (span(0, "1/4"), span("1/2", 2), 0, 0.5),
    ],
)
def test_real_powers_are_tight(base, exponent, low, high):
    assert tuple(map(float, base.power(exponent))) == (low, high)


def check_refusal(base, exponent):
    def has_value(x, y):
        return x > 0 or (x == 0 and y >= 0) or (x < 0 and y.denominator == 1)

    exponents = points(exponent) if exponent.exact else {*points(exponent), exponent.low + Fraction(1, 7)}
    defined = [has_value(x, y) for x in points(base) for y in exponents]
    try:
        base.power(exponent)
    except UndefinedError:
        assert not any(defined)
    except Unbounded:
        assert not all(defined) or base.low == 0 == exponent.low  # it jumps at 0 ** 0
    else:
        assert all(defined)


def test_a_power_is_refused_just_where_it_may_have_no_value():
    for base, exponent in itertools.product(GRID, GRID):
        check_refusal(base, exponent)


def arguments_of(name):
    if name == "log":
        return intervals(ANY.map(abs))
    if name == "asin":
        return intervals(numbers(-300, -1))
    if name == "tan":  # with no pole inside
        return st.one_of(intervals(numbers(-6, -1)), numbers(-300, 6).map(span))
    return intervals(st.one_of(MODERATE, numbers(-300, 9)))


@pytest.mark.parametrize("name", ELEMENTARY)
@settings(max_examples=15)
@given(data=st.data(), precision=st.sampled_from([20, 53, 160]))
def test_functions_hold_the_truth(name, data, precision):
    argument = data.draw(arguments_of(name))
    low, high = argument.function(name, precision)
    assert all(low <= by_mpmath(name, x) <= high for x in points(argument))


@pytest.mark.parametrize("name", ELEMENTARY)
def test_functions_of_a_point_are_narrow(name):
    found = span("2/3").function(name)
    assert found.holds(by_mpmath(name, Fraction(2, 3))) and found.has_digits(40)


@pytest.mark.parametrize("name", ["exp", "log", "atan", "asin", "sinh", "tanh", "floor"])
def test_increasing_functions_are_tight(name):
    argument = span("1/3", 1)
    (low, high), (least, greatest) = argument.function(name), (by_mpmath(name, x) for x in argument)
    assert 0 <= least - low < 1e-40 and 0 <= high - greatest < 1e-40


def test_turning_points_are_inside():
    assert span(1, 2).function("sin").holds(1)
    assert span(3, 4).function("cos").holds(-1)
    assert span(-1, 2).function("cosh").holds(1)


def test_exp_far_below_zero():
    assert span(-(10**30)).function("exp") == span(0, _TINY)
    assert span(-(10**30), 0).function("exp") == span(0, 1)
    assert span(-20_000).function("exp").holds(by_mpmath("exp", Fraction(-20_000)))
    assert span(-50_000).function("sinh").high < -1


@pytest.mark.parametrize(
    ("error", "operation", "argument"),
    [
        (UndefinedError, Interval.inverse, span(0)),
        (Unbounded, Interval.inverse, span(0, 1)),
        (Unbounded, Interval.inverse, span(-1, 0)),
        (Unbounded, Interval.inverse, span(-1, 1)),
        (UndefinedError, lambda x: x.power(span("1/2")), span(-1, "-1/2")),
        (UndefinedError, lambda x: x.power(span(-1, "-1/2")), span(0)),
        (Unbounded, lambda x: x.power(span(0, 1)), span(0)),
        (Unbounded, lambda x: x.power(span("1/2", "3/2")), span(-1)),
        (UndefinedError, lambda x: x.function("log"), span(0)),
        (UndefinedError, lambda x: x.function("log"), span(-1, 0)),
        (Unbounded, lambda x: x.function("log"), span(0, 1)),
        (Unbounded, lambda x: x.function("log"), span(-1, "1/2")),
        (UndefinedError, lambda x: x.function("asin"), span(-3, -2)),
        (Unbounded, lambda x: x.function("asin"), span(1, 2)),
        (Unbounded, lambda x: x.function("tan"), span(1, 2)),
        (LimitError, lambda x: x.function("exp"), span(10**6)),
        (LimitError, lambda x: x.function("sinh"), span(-(10**6))),
        (LimitError, lambda x: x.function("cosh"), span(-(10**6), 0)),
        (LimitError, lambda x: x.power(span(10**6)), span(3)),
    ],
)
def test_errors(error, operation, argument):
    with pytest.raises(error):
        operation(argument)


X, Y, OPEN = (variable(name, NUMBER) for name in ("x", "y", "open"))
UNDEFINED = build.div(ONE, ZERO)
ARITHMETIC = {
    build.add(X, Y, X): lambda x, y: x + y + x,
    build.mul(X, Y, Y): lambda x, y: x * y * y,
    build.power(X, 3): lambda x, y: x**3,
    build.choose(build.lt(X, Y), build.sub(Y, X), X): lambda x, y: y - x if x < y else x,
}
# Each uses a variable once, so its enclosure is its range.
TIGHT = {
    build.sub(X, Y): operator.sub,
    build.mul(X, Y): operator.mul,
    make(Op.MIN, NUMBER, (X, Y)): min,
    make(Op.MAX, NUMBER, (X, Y)): max,
    make(Op.ABS, NUMBER, (X,)): lambda x, y: abs(x),
    make(Op.PARAM, NUMBER, (Y,), "p"): lambda x, y: y,
    build.function("floor", X): lambda x, y: math.floor(x),
    build.lt(X, Y): operator.lt,
    build.le(X, Y): operator.le,
    build.negate(build.le(X, Y)): operator.gt,
    build.all_of([build.lt(X, ZERO), build.le(ZERO, Y)]): lambda x, y: x < 0 <= y,
    build.any_of([build.lt(X, ZERO), build.le(ZERO, Y)]): lambda x, y: x < 0 or y >= 0,
    build.choose(build.lt(X, ZERO), number(5), Y): lambda x, y: 5 if x < 0 else y,
}


def values(meaning, a, b):
    return [meaning(x, y) for x in points(a) for y in points(b)]


def test_terms_and_claims_get_their_range_in_every_position():
    for a, b in itertools.product(GRID, GRID):
        encloser = Encloser({X: a, Y: b}.get)
        for term, meaning in TIGHT.items():
            assert encloser.number(term) == around(values(meaning, a, b))


def test_equality_is_settled_only_by_one_point_or_by_a_gap():
    for a, b in itertools.product(GRID, GRID):
        apart = max(a.low, b.low) > min(a.high, b.high)
        expected = True if len({*a, *b}) == 1 else False if apart else None
        assert Encloser({X: a, Y: b}.get).truth(build.eq(X, Y)) is expected


@few
@given(intervals(ANY), intervals(ANY), PRECISIONS)
def test_rounded_terms_hold_the_truth(a, b, precision):
    encloser = Encloser({X: a, Y: b}.get, precision)
    quotient = {} if 0 in points(b) else {build.div(X, Y): operator.truediv}
    for term, meaning in (ARITHMETIC | TIGHT | quotient).items():
        low, high = encloser.number(term)
        assert all(low <= meaning(x, y) <= high for x in a for y in b)


def test_constants_and_enclosed_numbers():
    assert Encloser().number(number(7)) == span(7)
    assert Encloser().number(enclosed(Fraction(1), Fraction(2))) == span(1, 2)
    assert Encloser().number(make(Op.DIV, NUMBER, (ZERO, number(2)))) == span(0)
    assert Encloser().number(make(Op.DIV, NUMBER, (number(3), ONE))) == span(3)


@pytest.mark.parametrize(
    "term",
    [
        OPEN,
        build.add(X, OPEN),
        build.div(ONE, X),
        build.function("log", X),
        make(Op.EQ, CLAIM, (YES, NO)),
        build.choose(build.lt(OPEN, ZERO), ONE, ZERO),
        build.choose(build.lt(ZERO, X), ONE, OPEN),
        build.choose(build.lt(ZERO, X), OPEN, ONE),
        build.choose(build.lt(ZERO, X), ONE, UNDEFINED),
    ],
)
def test_nothing_is_known_of_what_may_have_no_value(term):
    encloser = Encloser({X: UNIT}.get)
    assert encloser.number(term) is None
    assert encloser.truth(build.le(term, number(9))) is None


def test_only_the_branch_that_is_taken_needs_a_value():
    encloser = Encloser({X: UNIT}.get)
    assert encloser.number(build.choose(build.le(ZERO, X), X, UNDEFINED)) == UNIT
    for term in (build.choose(build.lt(X, ZERO), X, UNDEFINED), build.div(OPEN, ZERO)):
        with pytest.raises(UndefinedError):
            encloser.number(term)
