"""Each constructor gives a term with the value that it names, however much it simplifies."""

import dataclasses
import itertools
from fractions import Fraction

import pytest
from meaning import World, claim, event, independent_world, numeric

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import (
    ALWAYS,
    CHOICES,
    CLAIM,
    EVENT,
    FALSE,
    NEVER,
    NUMBER,
    ONE,
    TRUE,
    ZERO,
    Op,
    fresh_variable,
    make,
    number,
)
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import (
    above_events,
    comparisons,
    conjuncts,
    contains,
    fold,
    postorder,
    recurse,
    substitute,
    variables,
)

A, B, C = map(event, "abc")
X, Y = map(numeric, "xy")
WORLD = independent_world(5, a=None, b=None, c=None)
NUMBERS = [X, build.neg(Y), *map(number, (-2, 0, Fraction(1, 2), 1, 3))]
EVENTS = [A, B, build.negate(C), ALWAYS, NEVER]


def test_constants_are_what_their_names_say():
    assert [term.value for term in (ZERO, ONE, TRUE, FALSE, ALWAYS, NEVER)] == [0, 1, True, False, True, False]
    assert (str(EVENT), str(EVENT.list.list), EVENT.list.element) == ("event", "[[event]]", EVENT)
    assert (repr(A), repr(event("a or b"))) == ("a", "<OR of 2: event>")


def test_what_is_ground_and_what_is_free():
    assert fresh_variable("new", NUMBER).ground and not fresh_variable("new", EVENT.list).ground
    for term, is_ground, free in [
        (numeric("if x < 1 then P(a) else y"), True, []),
        (event("if x < 1 then a else b"), False, []),
        (numeric("q", "param q = 1"), False, []),
        (event("any(F) and box(s, a) and all(f or any(G) for f in F)"), False, ["F", "s", "G"]),
    ]:
        assert (term.ground, [name.value for name in term.free]) == (is_ground, free)


def test_an_operator_on_constants_is_computed():
    cases = [(op, NUMBER, NUMBERS, 1) for op in (Op.NEG, Op.ABS, Op.ADD, Op.MUL)]
    cases += [(op, NUMBER, NUMBERS, 2) for op in (Op.ADD, Op.MUL, Op.DIV, Op.POW, Op.MIN, Op.MAX)]
    cases += [(op, CLAIM, NUMBERS, 2) for op in (Op.EQ, Op.LT, Op.LE)]
    cases += [(op, EVENT, EVENTS, count) for op in (Op.AND, Op.OR) for count in range(3)]
    cases += [(Op.NOT, EVENT, EVENTS, 1), (Op.ADD, NUMBER, [], 0), (Op.MUL, NUMBER, [], 0)]
    for op, type_, pool, count in cases:
        for args in itertools.product(pool, repeat=count):
            plain, applied = make(op, type_, args), build.apply(op, type_, args)
            assert WORLD(applied) == WORLD(plain)
            is_constant = all(arg.op is Op.CONST for arg in args)
            is_rational = WORLD(plain) != WORLD.junk and (op is not Op.POW or WORLD(args[1]) % 1 == 0)
            assert (applied.op is Op.CONST) is (is_constant and is_rational)
    assert build.apply(Op.FUNCTION, NUMBER, [number(Fraction(-1, 2))], "floor") is number(-1)
    assert build.apply(Op.FUNCTION, NUMBER, [ONE], "exp").op is Op.FUNCTION
    assert [build.apply(Op.BOX, EVENT, [way, A]) for way in CHOICES.values()] == [build.negate(A), A, ALWAYS]
    assert [build.choose(way, X, Y) for way in (TRUE, FALSE)] == [X, Y]
    assert build.choose(claim("x < 1"), X, X) is build.apply(Op.ADD, NUMBER, [X]) is X
    assert event("any(F)").op is Op.OR


def test_arithmetic():
    for a, b in itertools.product(NUMBERS, repeat=2):
        x, y = WORLD(a), WORLD(b)
        terms = [build.add(a, b), build.sub(a, b), build.mul(a, b), build.neg(a), build.power(a, 2)]
        assert list(map(WORLD, terms)) == [x + y, x - y, x * y, -x, x * x]
        claims = [build.eq(a, b), build.le(a, b), build.lt(a, b), build.between(a, ONE, b)]
        assert list(map(WORLD, claims)) == [x == y, x <= y, x < y, x <= 1 <= y]
    for term in (*NUMBERS, *map(numeric, ("1 - x", "1 + x", "2 - x", "1 * -x")), build.add(ONE, build.neg(X), Y)):
        assert WORLD(build.complement(term)) == 1 - WORLD(term)
    assert build.complement(build.complement(X)) is build.add(X, ZERO) is build.mul(ONE, X) is X
    assert (build.add(), build.mul(), build.mul(X, ZERO)) == (ZERO, ONE, ZERO)


def test_a_number_may_be_as_long_as_the_limit_and_no_longer():
    two = number(2)
    assert 2**build.MAX_BITS <= 10**build.MAX_DIGITS < 2 ** (build.MAX_BITS + 1)
    assert build.power(two, build.MAX_BITS - 1).op is build.power(ONE, 10**9).op is Op.CONST
    assert build.bits(Fraction(1, 1024)) == 11
    for exponent in (build.MAX_BITS, -(10**12)):
        with pytest.raises(LimitError):
            build.power(two, exponent)


def test_gates():
    for a, b in itertools.product(EVENTS, repeat=2):
        x, y = WORLD(a), WORLD(b)
        gates = [build.all_of((a, b), EVENT), build.any_of((a, b), EVENT), build.differ(a, b), build.implies(a, b)]
        assert list(map(WORLD, gates)) == [x & y, x | y, x ^ y, WORLD.everything - (x - y)]
    assert build.all_of((A, ALWAYS, A), EVENT) is build.negate(build.negate(A)) is A


def test_votes():
    plain = build.vote(2, 2, [A, B, C])
    for events in [(), (A,), (A, B, C), (A, A, B, NEVER), (ALWAYS, A, B, C), (ALWAYS, ALWAYS, NEVER)]:
        for fewest, most in itertools.product(range(-1, 5), repeat=2):
            written = make(Op.VOTE, EVENT, events, (fewest, most))
            assert WORLD(build.vote(fewest, most, events)) == WORLD(written)
            if events and 0 <= fewest <= most <= len(events):
                assert WORLD(build.expand_vote(written)) == WORLD(build.simplify(written, events)) == WORLD(written)
        for op, k in itertools.product((Op.ATLEAST, Op.EXACTLY), (Fraction(3, 2), Fraction(2))):
            assert WORLD(build.constant_vote(op, k, events)) == WORLD(make(op, EVENT, (number(k), *events)))
    ends = [(-1, 9), (1, 3), (3, 3), (0, 0), (2, 1)]
    simple = [ALWAYS, event("any(a, b, c)"), event("all(a, b, c)"), event("not any(a, b, c)"), NEVER]
    assert [build.vote(*pair, plain.args) for pair in ends] == simple


def test_simplifying_absorbs_constants():
    assert build.simplify(event("a or b"), [A, ALWAYS]) is ALWAYS
    assert build.simplify(event("not a"), [build.negate(B)]) is B
    assert build.simplify(numeric("x + y"), [ONE, ONE]) is number(2)


def test_lists_are_flattened():
    inner = build.list_of([A, B], EVENT.list)
    assert build.flatten([C, build.list_of([inner, inner], EVENT.list.list), inner]) == [C, A, B, A, B, A, B]


def test_walks_visit_each_part_once_and_arguments_first():
    total = numeric("x + y")
    root = build.mul(total, X, total)
    assert list(postorder([root, Y])) == [X, Y, total, root]
    assert list(postorder([root], known=[total])) == [X, root]
    visited = []
    assert fold(root, lambda term, sizes: visited.append(term) or 1 + sum(sizes), {}) == 8
    assert visited == [X, Y, total, root]
    assert World({"y": 3})(substitute(root, {X: ONE})) == 16

    def fibonacci(n):
        visited.append(n)
        return n if n < 2 else (yield n - 1) + (yield n - 2)

    visited.clear()
    assert (recurse(fibonacci, 10, {}), len(visited)) == (55, 11)


def test_the_parts_of_a_claim():
    first, second, third = map(claim, ("(if x < 1 then x else y) < 2", "all(P(f) < 1 for f in F)", "x < 1 or s == no"))
    whole = make(Op.AND, CLAIM, (first, make(Op.AND, CLAIM, (second, TRUE, third)), FALSE))
    assert conjuncts([whole]) == [first, second, third, FALSE]
    assert comparisons(build.all_of((first, claim("y < 1 or s == no")))) == [first, claim("y < 1")]
    assert variables([claim("P(a) < y + x")], NUMBER) == [Y, X]
    assert contains([first], Op.P, Op.IF) and not contains([first], Op.P)
    assert (above_events(numeric("P(a)")), above_events(build.neg(X))) == ((), (X,))
    with_a_list = make(Op.AND, CLAIM, (first, *second.args))
    assert conjuncts([with_a_list]) == [with_a_list]


def test_a_theorem_cannot_be_changed():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Theorem("t", {}, (), FALSE).claim = TRUE
