"""Grounding, guards and the other passes over terms, held against what the terms mean."""

import itertools
from fractions import Fraction

import pytest
from meaning import World, claim, event, grid, independent_world, numeric

from ccdproof.core import build
from ccdproof.core.domain import Requirement, domain_of, whole_domain
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import Partial, demands, guard
from ccdproof.core.polarity import EITHER, FALLS, NEITHER, RISES, Polarity, polarities
from ccdproof.core.support import Supports, bit_positions, one_state_each
from ccdproof.core.terms import CHOICE, CHOICES, EVENT, FALSE, TRUE, variable
from ccdproof.kernel.shapes import shapes
from ccdproof.semantics.load import load_text

A, B, C = map(event, "abc")
F, S = variable("F", EVENT.list), variable("s", CHOICE)
HALF = Fraction(1, 2)
WORLD = independent_world(4, a=None, b=None, F=[None] * 2)


@pytest.mark.parametrize(
    "term",
    [
        event("any(box(s, f) and a for f in F)"),
        event("if s == yes then a else all(F)"),
        event("if x < 1 then a else if x < 2 then b else any(F)"),
        event("atleast(x, a, F)"),
        event("exactly(x, a, F)"),
        event("exactly(1, [e for f in F for e in [f, a]])"),
        event("all([a for f in F for g in []]) and not any([a for f in F for g in []])"),
        numeric("len([[f, a] for f in F]) + q", "param q = 5"),
        numeric("if s == no then x else if x < len(F) then 5 else 6"),
    ],
)
def test_one_ground_case_applies_and_has_the_value_of_the_original(term):
    (shape,) = shapes([F], 2)
    for choice in CHOICES.values():
        cases = list(Grounder().cases([term], shape.lists | {S: choice}))
        for x in (-1, 0, HALF, 1, 2, 3, 4):
            world = WORLD.where({"s": choice.value, "x": x})
            (ground,) = [ground for (ground,), ways in cases if all(map(world, ways))]
            assert ground.ground and world(ground) == world(term)


def test_a_condition_with_no_value_goes_both_ways():
    cases = Grounder().cases([event("if 1 / x < 1 then a else b")], {})
    assert {ground for (ground,), ways in cases if all(map(World({"x": 0}), ways))} == {A, B}


def test_a_condition_between_numbers_is_left_in_place():
    term = numeric("if x < q then 1 else 2", "param q = 5")
    assert Grounder().ground(term) is numeric("if x < 5 then 1 else 2")
    assert Grounder({claim("x < 1"): False}).ground(event("if x < 1 then a else b")) is B


@pytest.mark.parametrize(
    ("text", "has_value"),
    [
        ("1 / x + 1 / y", lambda x, y: x != 0 and y != 0),
        ("x**y", lambda x, y: (y >= 0 or x != 0) and (y % 1 == 0 or x >= 0)),
        ("x**-2", lambda x, y: x != 0),
        ("x**0.5", lambda x, y: x >= 0),
        ("x**(floor(y) + 0.5)", lambda x, y: x > 0 or (x == 0 and y >= 0)),
        ("x**(2 * y)", lambda x, y: y >= 0 or x != 0),
        ("x**(y + 1)", lambda x, y: (y >= -1 or x != 0) and (y % 1 == 0 or x >= 0)),
        ("x**exp(y)", lambda x, y: x >= 0 or y == 0),
        ("log(x)", lambda x, y: x > 0),
        ("asin(x)", lambda x, y: -1 <= x <= 1),
        ("exp(x) + abs(y)", lambda x, y: True),
        ("if 1 / y < 0 then 1 / x else log(x)", lambda x, y: x != 0 if y < 0 else y > 0 and x > 0),
        ("sum(1 / n for n in [x, 1 + 1 / y])", lambda x, y: x != 0 and y not in (0, -1)),
        ("sum(n for n in [1 / x])", lambda x, y: x != 0),
    ],
)
def test_a_guard_holds_exactly_where_the_term_has_a_value(text, has_value):
    for world in grid((-2, -1, -HALF, 0, HALF, 1, 2)):
        assert world(guard(numeric(text))) == has_value(*world.values.values())


def test_a_guard_covers_a_list_and_each_of_its_elements():
    for text in ("sum(1 / (P(f) - x) + 1 / y for f in F)", "sum(1 / (n - x) for n in [P(f) + 0 / y for f in F])"):
        (shape,) = shapes([F], 2)
        stated = Grounder().ground(guard(numeric(text)), shape.lists)
        last = WORLD.chance(WORLD(F)[-1])
        assert [WORLD.where({"x": x, "y": y})(stated) for x, y in [(2, 1), (last, 1), (2, 0)]] == [True, False, False]


def test_a_guard_says_nothing_that_is_plain_from_the_form():
    for text in ("x / 2", "x**2", "2**(len(F) + 1)", "sum(P(f) for f in F)"):
        assert guard(numeric(text)) is TRUE
    for text in ("x**(-len(F) * 2 + 1)", "x**floor(y)"):
        assert [demand.kind for demand in demands(numeric(text))] == [Partial.DIVISION]
    assert guard(numeric("tan(x)")) is claim("cos(x) != 0")
    (demand,) = demands(numeric("1 / y"))
    assert demand.subject is numeric("y")
    assert guard(build.neg(build.div(numeric("x"), build.add()))) is FALSE
    assert guard(numeric("1 / x + 1 / y"), demand) is claim("y != 0")


def test_polarities():
    ways = {(False, False): NEITHER, (True, False): RISES, (False, True): FALLS, (True, True): EITHER}
    assert len(set(ways.values())) == 4
    for ((up, down), outer), ((inner_up, inner_down), inner) in itertools.product(ways.items(), repeat=2):
        assert Polarity.of(rises=up, falls=down) is outer
        assert outer.flipped() is ways[down, up]
        assert (
            outer.through(inner)
            is ways[(up and inner_up) or (down and inner_down), (up and inner_down) or (down and inner_up)]
        )
    for term, expected in [
        (event("a and not (b or not c)"), [RISES, FALLS, RISES]),
        (event("a and not b or b and c"), [RISES, EITHER, RISES]),
        (build.vote(2, 3, [A, B, C]), [RISES] * 3),
        (build.vote(1, 2, [A, B, C]), [EITHER] * 3),
        (build.vote(3, 3, [A, B, C]), [RISES] * 3),
    ]:
        assert [polarities([term])[atom] for atom in (A, B, C)] == expected


def test_supports():
    def states_of(atom):
        return (B, C) if atom in (B, C) else ()

    plain, tied = Supports(), Supports(states_of)
    assert [plain.mask(term) for term in (A, B, claim("P(c or a) < x"), event("always"))] == [1, 2, 5, 0]
    assert (plain.joint_mask([]), plain.joint_mask([A, C]), plain.units(5)) == (0, 5, [(A,), (C,)])
    assert tied.units(tied.mask(event("a and c"))) == [(A,), (B, C)]
    assert list(bit_positions(0b1101)) == [3, 2, 0]
    both = event("a and c")
    assert plain.groups([A, B, C, both]) == [[A, C, both], [B]]
    assert plain.groups([A, B, A]) == [[A, A], [B]]
    assert tied.groups([A, B, C]) == [[A], [B, C]]
    assert one_state_each([both, B], states_of) == [build.vote(1, 1, (B, C))]
    single = Supports(lambda atom: (atom,))
    assert single.mask(A) != single.mask(B)


def loaded(model, shown):
    whole = load_text(f"{model} theorem t {{ given F: [event] show {shown} }}")
    return whole, whole.theorems[0].terms


@pytest.mark.parametrize(
    ("model", "shown", "allows"),
    [
        ("param p param q component k = p", "P(k) < q", lambda p, q: 0 <= p <= 1),
        ("param p param q component k = 1 / p", "P(k) < q", lambda p, q: p >= 1),
        ("param p in [0, 2] param q component k = p", "P(k) < q", lambda p, q: 0 <= p <= 1),
        ("param p in [-1, 1] param q component k = p", "P(k) < q", lambda p, q: 0 <= p <= 1),
        ("param p param q component k = p", "p < 1", lambda p, q: 0 <= p <= 1),
        ("param p param q component k = q", "p < 1", lambda p, q: True),
        ("param p in [0, 2] param q component k = p component m = q", "p < q", lambda p, q: 0 <= p <= 2),
        ("param p param q component k = p + q component m = q", "p < 1", lambda p, q: 0 <= p + q <= 1 and 0 <= q <= 1),
        (
            "param p param q in [0, 2] component k = p + q component m = q",
            "p < 1",
            lambda p, q: 0 <= p + q <= 1 and 0 <= q <= 2,
        ),
        ("param p param q component v { u = p, w = 0.5 }", "P(v.w) < 1", lambda p, q: p == HALF),
        ("param p param q component v { u = p, w = q }", "P(v.w) < 1", lambda p, q: p + q == 1 and 0 <= p <= 1),
    ],
)
def test_the_domain_of_the_parameters(model, shown, allows):
    stated = domain_of(*loaded(model, shown)).claims
    for world in grid((-1, 0, HALF, 1, 2, 3), "pq"):
        assert all(map(world, stated)) == allows(*world.values.values())


def test_each_limit_is_listed_once_and_none_that_a_range_sees_to():
    def limits(model, shown, domain=domain_of):
        return [limit.requirement is Requirement.SUM for limit in domain(*loaded(model, shown)).limits]

    assert limits("param p in [0, 1] component k = p", "P(k) < 1") == []
    assert limits("param p component k, m = p", "P(k) < 1") == [False]
    assert limits("param p param q component v { u = p, w = q }", "P(v.w) < 1") == [False, False, True]
    assert limits("param p in [0, 2] component k = p", "p < 1", whole_domain) == [False]


@pytest.mark.parametrize(
    ("shown", "used"),
    [
        ("P(if on == 1 then k else m) < 1", ["k"]),
        ("P(if on == 0 then k and any(F) else m) < 1", ["m"]),
        ("P(if on < p then k else m) < 1", ["k", "m"]),
        ("P(v.w) < 1", ["v.u", "v.w"]),
    ],
)
def test_the_components_that_a_term_uses(shown, used):
    model, terms = loaded("param on = 1 param p component k, m = 0.5 component v { u = rest, w = 0.5 }", shown)
    assert [component.value for component in model.components_of(terms)] == used
