"""The facts about exp and log are true and say something, and so is the test on a box."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from meaning import World, claim, grid, numeric

from ccdproof.encoding.bernstein import holds_on_its_box
from ccdproof.encoding.exponentials import Point, convexity, relation, taylor_bound
from ccdproof.encoding.normal_form import normal

VALUES = [Fraction(text) for text in ("-7", "-1", "-1/3", "0", "1/10", "1", "5")]
EXP, LOG = Point(numeric("x"), numeric("exp(x)")), Point(numeric("log(y)"), numeric("y"), claim("y > 0"), True)


@pytest.mark.parametrize(("order", "mirrored"), itertools.product(range(6), (False, True)))
def test_a_taylor_bound_is_true_and_rules_out_one_side(order, mirrored):
    for point in (EXP, LOG):
        assert all(world(taylor_bound(point, order, mirrored=mirrored)) for world in grid(VALUES))
    guessed = taylor_bound(Point(numeric("x"), numeric("y")), order, mirrored=mirrored)
    assert {World({"x": Fraction(1, 2), "y": y})(guessed) for y in (0, 100)} == {True, False}


def test_relations_between_points_are_true():
    facts = [convexity(EXP, LOG), convexity(LOG, EXP)]
    facts += [relation({EXP: m, LOG: n}, with_order=order) for m in (1, -2) for n in (-1, 3) for order in (True, False)]
    assert all(world(fact) for world in grid(VALUES) for fact in facts)


@given(st.lists(st.integers(-3, 3), min_size=6, max_size=6), st.sampled_from(["<", "<="]), st.integers(0, 2))
def test_what_holds_by_its_coefficients_holds_on_a_grid(coefficients, sign, raised_by):
    polynomial = "{} + {} * x + {} * y + {} * x * y + {} * x**2 * y + {} * y**3".format(*coefficients)
    inequality, box = claim(f"0 * x {sign} {polynomial}"), [claim(f"-1 <= {x}") for x in "xy"]
    worlds = grid([Fraction(n, 2) for n in range(-2, 3)])
    assert all(world(normal(numeric(polynomial))) == world(numeric(polynomial)) for world in worlds)
    if holds_on_its_box(box + [claim(f"{x} <= 1") for x in "xy"], inequality, raised_by):
        assert all(world(inequality) for world in worlds)


@pytest.mark.parametrize(
    ("text", "holds"),
    [("x * x <= x", True), ("x * x < x", False), ("x * x < x + 1", True), ("x <= x * x", False), ("0 <= x * y", False)],
)
def test_the_coefficients_settle_only_what_has_a_box(text, holds):
    assert holds_on_its_box([claim("0 <= x"), claim("x <= 1"), claim("0 <= y")], claim(text), 0) is holds
