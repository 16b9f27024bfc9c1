"""The rewrites of real arithmetic keep a claim's truth, and the facts that they state are true."""

import itertools
from fractions import Fraction

import pytest
from meaning import World, claim, grid, numeric

from ccdproof.core import build
from ccdproof.core.guards import guard
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, number, variable
from ccdproof.core.walk import contains, postorder, variables
from ccdproof.encoding.corners import at_corners, constant_bounds, not_affine_in
from ccdproof.encoding.denominators import Nonzero, clear_denominators
from ccdproof.encoding.exponentials import tangent_facts
from ccdproof.encoding.formulation import _solve_definitions
from ccdproof.encoding.polynomials import Purifier, integer_exponent

X, Y, Z = (variable(name, NUMBER) for name in "xyz")
HALF = Fraction(1, 2)
VALUES = (-2, -1, 0, HALF, 1, 2)


def claims(*texts):
    return [claim(text) for text in texts]


def each_way(world, flags):
    for ways in itertools.product((False, True), repeat=len(flags)):
        yield world.where({flag.value: way for flag, way in zip(flags, ways, strict=True)})


def is_polynomial(terms):
    powers = [term for term in postorder(terms) if term.op is Op.POW]
    return not contains(terms, Op.DIV, Op.FUNCTION, Op.ABS, Op.MIN, Op.MAX) and all(
        term.args[1].op is Op.CONST and term.args[1].value in range(10_001) for term in powers
    )


def power_facts(x, y, v):
    return (
        (x <= 0 or v > 0)
        and not (x == 0 and y > 0 and v != 0)
        and not ((x == 1 or y == 0) and v != 1)
        and (y != 1 or v == x)
        and not (0 <= x <= 1 and ((y > 0 and v > 1) or (y >= 1 and v > x)))
        and not (x >= 1 and y > 0 and v < 1)
    )


@pytest.mark.parametrize(
    ("text", "allows"),
    [
        ("x / y", lambda x, y, v: y == 0 or v * y == x),
        ("x**-1", lambda x, y, v: x == 0 or v * x == 1),
        ("x**-2", lambda x, y, v: x == 0 or v * x * x == 1),
        ("x**0.5", lambda x, y, v: x < 0 or (v >= 0 and v * v == x)),
        ("x**-1.5", lambda x, y, v: x <= 0 or (v >= 0 and v * v * x**3 == 1)),
        ("x**0.125", lambda x, y, v: x < 0 or (v >= 0 and v**8 == x)),
        ("x**(1/9)", lambda x, y, v: power_facts(x, Fraction(1, 9), v)),
        ("x**y", power_facts),
        ("exp(x)", lambda x, y, v: v == 1 if x == 0 else v > max(0, 1 + x) and v * (1 - x) < 1),
        ("log(x)", lambda x, y, v: x <= 0 or (x == 1 if v == 0 else v < x - 1 < x * v)),
        ("floor(x)", lambda x, y, v: v <= x < v + 1),
        ("sin(x)", lambda x, y, v: True),
        ("log(2)", lambda x, y, v: False),
    ],
)
def test_the_facts_about_a_term_are_true_and_say_what_they_should(text, allows):
    term = numeric(text)
    purifier = Purifier()
    value = purifier.purify([term])[0]
    facts = [fact for fact in purifier.facts if value in postorder([fact])]
    assert value.op is Op.VAR and is_polynomial(facts)
    for world in grid(VALUES, "xy" if "y" in text else "x"):
        assert all(map(world.where({value.value: world(term)}), facts))
        for v in VALUES:
            assert all(map(world.where({value.value: v}), facts)) == allows(world(X), world.values.get("y"), v)


@pytest.mark.parametrize("text", ["abs(x)", "min(x, y, 0.5)", "max(x, y, 0.5)", "x**0 + y**1 + x**3"])
def test_what_needs_no_new_variable_keeps_its_value(text):
    (pure,) = Purifier().purify([numeric(text)])
    assert is_polynomial([pure])
    assert all(world(pure) == world(numeric(text)) for world in grid(VALUES))


def test_an_irrational_constant_lies_strictly_between_its_bounds():
    value, bounds, *_ = Purifier().purify([numeric("2**(1/9)")])
    low, high = (term.value for term in postorder([bounds]) if term.op is Op.CONST)
    assert bounds is build.between(number(low), value, number(high))
    assert low**9 < 2 < high**9


def test_only_modest_powers_are_multiplied_out():
    texts = ("x**-10000", "x**10001", "x**0.5", "x**y", "x * 2")
    assert [integer_exponent(numeric(text)) for text in texts] == [-10_000, None, None, None, None]
    for text, is_exact in [("x**(10000/3)", True), ("x**(10001/3)", False), ("x**10001", False)]:
        purifier = Purifier()
        purifier.purify([numeric(text)])
        assert purifier.approximated[:1] == ([] if is_exact else [numeric(text)])


def test_exponentials_are_related_to_each_other():
    terms = [numeric(f"exp({argument})") for argument in ("x", "y", "x + y")]
    purifier = Purifier()
    purified = purifier.purify(terms)
    names, relations = [value.value for value in purified[:3]], purified[3 + len(purifier.facts) :]
    for world in grid((-1, 0, 1, 2)):
        assert all(map(world.where(dict(zip(names, map(world, terms), strict=True))), relations))

    def allowed(x, y, *values):
        return all(map(World({"x": x, "y": y, **dict(zip(names, values, strict=True))}), relations))

    assert allowed(1, 3, 2, 5, 10) and allowed(1, -1, 2, HALF, 1)
    assert not any(allowed(*case) for case in [(1, 3, 5, 2, 10), (1, 1, 3, 2, 6), (1, 3, 2, 2, 4), (3, 1, 2, 2, 4)])
    for count in (6, 7):
        purifier = Purifier()
        purified = purifier.purify([numeric(f"exp(x + {n})") for n in range(count)])
        assert (len(purified) > count + len(purifier.facts)) is (count == 6)


@pytest.mark.parametrize("point", [-1, 0, 2])
def test_the_bounds_on_exp_are_true_and_tight_at_their_point(point):
    facts = tangent_facts(Y, X, Fraction(point))
    for world in grid((*VALUES, point + Fraction(1, 10**12)), "x"):
        value = world(numeric("exp(x)"))
        assert all(map(world.where({"y": value}), facts))
        if world(X) == point:
            assert not any(all(map(world.where({"y": value * off}), facts)) for off in (0.999, 1.001))


@pytest.mark.parametrize(
    "text",
    [
        "1 / x < y",
        "x / y <= 1 / x",
        "x / y == 2",
        "1 / x + 2 / y - x / y + y < 1",
        "-(1 / x) * (x / y) < 1",
        "x**-1 + (x / y)**2 + (1 / x)**-3 + (1 / y)**0 < 2",
        "(1 / x)**1 < y",
        "x**-1 < y",
        "y / (1 / x) < x / (1 / y)",
        "1 / (x * y) < 1",
        "y / (1 / x) < 1",
        "y / (-2 / x) + x / -2 < 1",
        "y / (0 / x) < 1",
        "(if 1 / y < 1 then 1 / x else y) < 1",
        "(if x < 1 then 1 else 1 / (1 / y)) < 1",
        "max(1 / x, y) < 1",
        "x / y < 1 or not 1 / x < y",
    ],
)
def test_clearing_denominators_keeps_a_claim_whatever_a_division_by_zero_is_worth(text):
    original = claim(text)
    (cleared,) = clear_denominators([original], [], ())
    assert "max" in text or is_polynomial([cleared])
    for world in grid((-2, 0, HALF, 1, 3)):
        truths = {way(cleared) for way in each_way(world, variables([cleared], CLAIM))}
        if world(guard(original)):
            assert truths == {world(original)}
        else:
            assert truths >= {World(world.values, junk=junk)(original) for junk in (-7, 0, 2, 7)}


def test_what_is_known_of_a_divisor_keeps_a_cleared_claim_simple():
    def cleared(text, nonnegative=()):
        return clear_denominators([claim(text)], claims("x != 0", "y != 0"), nonnegative)[0]

    assert cleared("1 / x == z") is claim("1 == z * x")
    assert cleared("1 / x < z") is build.lt(X, build.mul(numeric("z * x"), X))
    assert cleared("1 / x < z", [X]) is claim("1 < z * x")
    assert cleared("1 / (x * y) < 0", [X]) is claim("y < 0")
    assert cleared("1 / (0.5 * y) < 0") is claim("y < 0")
    assert cleared("1 / (-0.5 * y) < 0") is claim("-0.5 * y < 0")
    assert cleared("z / 2 < 1") is claim("z * 0.5 < 1")
    assert cleared("1 / x == 2 / y") is claim("y == 2 * x")
    for text in ("z**0 < x", "0 * x < z", "max(1 / x, z) < 1"):
        assert cleared(text) is claim(text)
    assert cleared("(1 / z)**0 < x").op is Op.IF


def test_only_what_is_plainly_not_zero_counts_as_such():
    known = Nonzero(claims("x != 0", "z >= 0"))
    assert all(numeric(text) in known for text in ("x", "2 * x", "x**3", "x**-1", "exp(1)"))
    assert not any(numeric(text) in known for text in ("y", "z", "0", "x * y", "y**2", "x + 1", "log(1)"))
    assert build.div(ONE, ZERO) not in known


def test_constant_bounds_are_the_tightest_stated():
    stated = claims("1 <= x", "2 < x", "0 <= x", "x <= 5", "x < 4", "x <= 6", "y <= 1", "y <= z", "z == 1", "1 <= -z")
    assert constant_bounds(stated) == {X: (2, 4), Y: (None, 1)}


@pytest.mark.parametrize(
    ("text", "curved"),
    [("x * y - z + x", ""), ("x * (y + x)", "x"), ("x / y + z", "xy"), ("exp(x) * y", "x"), ("max(x, 1) + y**2", "xy")],
)
def test_the_variables_that_a_term_may_be_curved_in(text, curved):
    assert not_affine_in(numeric(text)) == {variable(name, NUMBER) for name in curved}


@pytest.mark.parametrize(
    "text",
    [
        "x * y * z <= 2",
        "(1 - x) * (y + 2) < z",
        "x + y <= z",
        "x + z <= 0",
        "(x + y) * z <= 1",
        "x * (if z < 0 then z else 1) + y * (if z < 1 then 2 else z) <= 1",
    ],
)
def test_corners_stand_for_the_ends_of_each_range(text):
    assertions = at_corners(claims("-1 <= x", "x <= 2", "0.5 <= y", "y <= 1", "z < 3"), claim(text))
    flags = variables(assertions, CLAIM)
    for world in grid(range(-3, 5), "z"):
        corners = [world.where({"x": x, "y": y}) for x in (-1, 2) for y in (HALF, 1)]
        ways = list(each_way(world, flags))
        sides = {tuple(map(way, assertions[-1].args[0].args)) for way in ways}
        assert sides == {tuple(map(corner, claim(text).args)) for corner in corners}
        fails = world(Z) < 3 and not all(corner(claim(text)) for corner in corners)
        assert any(all(map(way, assertions)) for way in ways) is fails


def test_corners_leave_no_product_of_variables():
    assertions = at_corners(claims("2 <= x", "x <= 3"), claim("(1 - x) * z <= 1"))
    assert all(term.args[0].op is Op.CONST for term in postorder(assertions) if term.op is Op.MUL)
    assert number(-2) in postorder(assertions)


@pytest.mark.parametrize(
    "texts",
    [
        ("0 <= x", "x <= 1", "x == y"),
        ("0 <= x", "x <= 1", "x * x <= y"),
        ("0 <= x", "x <= 1", "y * x <= x * x"),
        ("0 <= x", "x <= 1", "x <= y", "x <= 0.5"),
        ("0 <= x", "x <= 1", "x < 1", "x <= 0.5"),
        ("0 < x", "x <= 1", "x <= 0.5"),
        ("0 <= x", "x <= 0.5"),
        ("x <= 1", "x <= 0.5"),
    ],
)
def test_corners_need_an_affine_comparison_over_a_closed_range(texts):
    assert at_corners(claims(*texts[:-1]), claim(texts[-1])) is None


@pytest.mark.parametrize(
    ("assumed", "kept", "shown", "defined"),
    [
        (["x == y + 1", "x < 3"], ["y + 1 < 3"], "y + 1 < y", {"x": "y + 1"}),
        (["z * z == y"], [], "x < z * z", {"y": "z * z"}),
        (["x == x * y", "x <= z"], ["x == x * y", "x <= z"], "x < y", {}),
        (["x == 2 * y", "y == 3 * z"], [], "2 * (3 * z) < 3 * z", {"x": "2 * (3 * z)", "y": "3 * z"}),
        (["y == 3 * z", "x == 2 * y"], [], "2 * (3 * z) < 3 * z", {"x": "2 * (3 * z)", "y": "3 * z"}),
        (["x == 2 * z", "x == 3 * z"], ["2 * z == 3 * z"], "2 * z < y", {"x": "2 * z"}),
        (["x == 2 * y", "y == 3 * x"], ["y == 3 * (2 * y)"], "2 * y < y", {"x": "2 * y"}),
    ],
)
def test_a_definition_removes_its_variable_and_nothing_else(assumed, kept, shown, defined):
    def sampled(term):
        return [(world(term) if term.type == NUMBER else tuple(map(world, term.args))) for world in grid((2, 7), "xyz")]

    hypotheses, conclusion, definitions = _solve_definitions(claims(*assumed), claim("x < y"))
    assert list(map(sampled, [*hypotheses, conclusion])) == list(map(sampled, claims(*kept, shown)))
    assert {name.value: sampled(value) for name, value in definitions.items()} == {
        name: sampled(numeric(value)) for name, value in defined.items()
    }


def test_an_equivalence_of_claims_is_no_definition():
    stated = [build.eq(variable("flag", CLAIM), claim("x < y"))]
    assert _solve_definitions(stated, claim("x < 1")) == (stated, claim("x < 1"), {})
