"""The rules for lists where they are easiest to get wrong: at empty slices, single elements and the ends of counts."""

import itertools
import operator
from fractions import Fraction

import pytest
from meaning import World, claim, numeric
from test_fold_rules import CONTEXT, FAMILIES, Listener, factored, goal_of, has_a_value, holds, over_folds, side_by_side

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import NUMBER, ONE, TRUE, Op
from ccdproof.core.walk import variables
from ccdproof.kernel import logic
from ccdproof.kernel.induction import closing, elements, expectation, facts, families
from ccdproof.kernel.induction.folds import Outside
from ccdproof.kernel.induction.linearity import distributed
from ccdproof.kernel.induction.naturals import Known
from ccdproof.kernel.induction.sequences import as_folds
from ccdproof.kernel.proof import Goal

WORLDS = [
    side_by_side(length).where({"k": k, "x": x})
    for length, x in ((1, Fraction(1, 2)), (2, Fraction(3, 2)), (3, Fraction(2)))
    for k in range(-1, length + 2)
]


@pytest.mark.parametrize(
    "text",
    [
        "min(R) + 2 * max(R) + 4 * R[0] + 8 * R[k]",
        "min(R[0:k]) + 2 * min(R[0:k + 1]) + 4 * max(R[0:k]) + 8 * max(R[0:k + 1])",
        "min(j for j in range(0, len(F) + 1)) + 2 * max(j for j in range(3, len(F) + 4))",
        "max(j + 3 for j in range(0, len(F))) + 2 * max(j + 3 for j in range(0, len(F) - 1))",
        "sum(R[0:k]) + 2 * sum(R[0:k + 1]) + 4 * sum(R[1:]) + 8 * prod(R[k:])",
        "P(F[0]) + 2 * P(F[k]) + 4 * P(G[k]) + 8 * P(all(F)) + 16 * P(any(G[0:k]))",
        "sum(R[i] * (if i == k then 1 else 0) for i in range(0, len(R)))",
        "sum((i + 5) * (if i == k - 1 then 1 else 0) for i in range(0, 2 * len(R)))",
        "sum(if i <= k then 1 else 0 for i in range(len(F))) + 9 * sum(if i < k then 1 else 0 for i in range(k + 1))",
        "min(R[1:], x) + 2 * max(R[k:], [x, 1], R[2:]) + 4 * max(R[1:], if k > 0 then [x] else [2])",
        "sum(if k > 1 then R else [x]) + 2 * len(if x > 1 then R[1:] else []) + 4 * P(any(if k > 0 then F else G))",
        "max(1, [R[1:], []])",
        "min(R[1:], []) + 2 * max([], R[k:])",
        "sum(r * (if r > 0 then 1 else 0) for r in R) + 9 * sum(if r > 0 then 1 else 0 for r in R)",
        "P(atleast(k, F)) + 2 * P(exactly(k, F)) + 4 * P(any(F)) + 8 * P(atleast(k + 1, F))",
        "P(atleast(x, F)) + 2 * P(exactly(x, F)) + 4 * P(atleast(k, G)) + 8 * P(exactly(k, a, F))",
        "binomial(len(F), k) + 9 * binomial(k + 1, len(F)) + 81 * binomial(len(F) + 2, k)",
        "P(all(a for f in F[0:k])) + 2 * P(all(f and a for f in F[1:])) + 4 * P(any(a or f for f in F[0:k]))",
        "P(all(box(c, f) for c, f in zip(X, F))) + 2 * P(box(X[k], a)) + 4 * P(all(box(skip, f) for f in F))",
        "(if 1 < 2 then sum(R) else 0) + 2 * (if 2 < 1 then sum(R) else prod(R))",
        "sum(i + 1 for i in range(0, k)) + 9 * sum(2 for i in range(0, k)) + 81 * binomial(len(F), -1)",
        "max(5 - j for j in range(len(F) - 1, len(F))) + 9 * min(7 for j in range(k, len(F) + 1))",
        "sum(max(j for j in range(0, i + 1)) + prod(2 for j in range(0, i)) for i in range(0, len(F)))",
        "P(all(always for f in F[1:])) + 2 * P(all(never for f in F[1:])) + 4 * sum(0 for f in F[1:])",
        "P(F[k] and all(F[0:2]) and not F[1]) + 2 * P(F[0] and F[k] and F[1]) + 4 * P(not F[k] and all(F[1:]))",
        "P(all(F[0:2]) and F[0] and G[0] and F[1]) + 2 * P(F[1] and F[k] and not F[0])",
        "P(atleast(k, F[0:0])) + 2 * P(exactly(k, F[0:0])) + 4 * binomial(len(F), 0) + 8 * binomial(len(F) + k, 2)",
        "(if all(F[0:0]) => never then 1 else 0) + (if any(F[0:0]) => never then 2 else 0)",
        "(if independent(F[0], G[0] or F[0]) then 1 else 0) + (if independent(F[0], F) then 2 else 0)",
        "x**k + 2**x + len(F)**x",
        "(if k < x then 1 else 0) + (if k < len(F) then 2 else 0) + (if len(F) == 2 * k then 4 else 0)",
    ],
)
def test_a_rewrite_keeps_the_value_and_each_fact_is_true(text):
    term = numeric(text)
    plain, tidy = as_folds(term, {}), over_folds(term)
    forms = [plain, tidy, factored(term), *(distributed(x, Listener(), products_too=True) for x in (plain, tidy))]
    truths = [*facts.about_lists(forms), *facts.about_integers(forms)]
    worlds = [world for world in WORLDS if has_a_value(term, world)]
    assert worlds
    for world in worlds:
        assert {world(form) for form in forms} == {world(term)}
        assert all(map(world, truths))


@pytest.mark.parametrize("text", ["max([], R[k:], R[1:])", "min([R[1:], R])"])
def test_an_extreme_beside_a_list_that_may_be_empty_is_refused(text):
    with pytest.raises(Outside, match="may be empty"):
        as_folds(numeric(text), {})


@pytest.mark.parametrize(
    "text",
    [
        "P(a or F[0] and never) + 2 * P(always) + 4 * P(never)",
        "P(all(F)) + 2 * P(any(F[1:])) + 4 * P(all(F[0:k]))",
        "P(atleast(k, F)) + 2 * P(exactly(k, F))",
    ],
)
def test_a_probability_is_the_mean_of_its_indicator(text):
    goal = Goal((), as_folds(claim(f"{text} <= x"), {}), is_over_folds=True)
    (premise,) = expectation.by_outcomes(CONTEXT, goal).premises
    for world in (world for world in WORLDS[:9] if world.values["k"] >= 0):
        samples = (world.where({"outcome": index})(premise.claim.args[0]) for index in range(len(world.weights)))
        assert sum(map(operator.mul, world.weights, samples)) == world(goal.claim.args[0])


@pytest.mark.parametrize("assumed", ["all(F) => F[0]", "not (a => F[0])", "(a => F[0]) or k > 0", "independent(a, F)"])
def test_a_true_hypothesis_is_true_in_each_outcome(assumed):
    goal = Goal((as_folds(claim(assumed), {}),), as_folds(claim("P(any(F)) <= x"), {}), is_over_folds=True)
    (premise,) = expectation.by_outcomes(CONTEXT, goal).premises
    world = side_by_side(2).where({"k": 1})
    assert world(goal.hypotheses[0])
    assert all(
        world.where({"outcome": index})(each) for index in range(len(world.weights)) for each in premise.hypotheses
    )


def test_a_list_of_lists_cannot_be_named():
    assert not families.can_be_named(as_folds(claim("independent(A)"), {}))


def test_each_list_in_a_claim_of_independence_must_share_nothing_within_itself():
    assert over_folds(claim("independent(G, [f or a for f in F])"), FAMILIES) is not TRUE


def test_any_element_gets_only_what_is_assumed_of_all():
    some, each = (as_folds(claim(f"{word}(r > 2 for r in R)"), {}) for word in ("any", "all"))
    (premise,) = elements.for_any_element(CONTEXT, Goal((some,), each, is_over_folds=True)).premises
    assert premise.claim not in premise.hypotheses


SIDES = ["k", "k + 1", "2 * k", "len(F)", "len(F) - k", "1"]
COMPARISONS = [f"{a} {sign} {b}" for a, b in itertools.permutations(SIDES, 2) for sign in ("<", "<=", "==")]


@pytest.mark.parametrize("assumed", ["0 <= k", "k < len(F)", "not k < 1", "k == len(F)", "not k == 1", "k < x"])
def test_what_is_known_of_whole_numbers_is_true(assumed):
    hypothesis = as_folds(claim(assumed), {})
    worlds = [world for world in WORLDS if world(hypothesis)]
    comparisons = (as_folds(claim(text), {}) for text in COMPARISONS)
    known = {each: truth for each in comparisons if (truth := Known.of([hypothesis]).truth(each)) is not None}
    assert set(known.values()) == {True, False}
    assert all(world(each) == truth for each, truth in known.items() for world in worlds)


def test_only_what_is_assumed_of_all_elements_is_assumed_of_one():
    goal = goal_of("all(r > -1 for r in R)", "any(r > 2 for r in R)", "sum(R) > 0", "R[k] > 2")
    (premise,) = closing.by_tidying(CONTEXT, goal).premises
    assert len(premise.hypotheses) == len(goal.hypotheses) + 1
    assert all(holds(premise, world) == holds(goal, world) for world in WORLDS)


@pytest.mark.parametrize("text", ["x < 1 <=> y < 1", "x < 1 and y < 1", "x < 1 or y < 1 or x < y"])
def test_the_parts_of_a_claim_say_what_it_does(text):
    goal = Goal((), claim(text))
    premises = logic.by_parts(CONTEXT, goal).premises
    for x, y in itertools.product(range(3), repeat=2):
        assert all(holds(premise, World({"x": x, "y": y})) for premise in premises) == World({"x": x, "y": y})(
            goal.claim
        )


def test_an_equation_of_numbers_has_no_parts():
    with pytest.raises(InternalError, match="the claim has no parts"):
        logic.by_parts(CONTEXT, Goal((), claim("x == y")))


def test_a_forgotten_choice_can_be_any_of_the_three():
    goal = goal_of("X[0] == yes")
    (premise,) = closing.by_forgetting_folds(CONTEXT, goal, with_facts=False).premises
    (name,) = variables(premise.terms, NUMBER)
    assert sum(all(map(World({name.value: code}), premise.hypotheses)) for code in range(-1, 5)) == 3
    assert premise.claim.op is Op.EQ


def test_an_invariant_is_about_folds_of_numbers_only_and_holds_of_none():
    goal, total = goal_of("x < 2"), over_folds(numeric("sum(R[0:k])"))
    relation = build.le(elements.HOLES[0], ONE)
    (is_empty,) = elements.by_invariant(CONTEXT, goal, [total], relation).premises[2].hypotheses
    assert all(world(is_empty) == (world.values["k"] <= 0) for world in WORLDS)
    with pytest.raises(InternalError, match="no equally long folds of numbers"):
        elements.by_invariant(CONTEXT, goal, [total, over_folds(claim("all(r > 0 for r in R[0:k])"))], relation)
    with pytest.raises(InternalError, match="speaks of something else"):
        elements.by_invariant(CONTEXT, goal, [total], build.le(elements.HOLES[0], numeric("x")))
