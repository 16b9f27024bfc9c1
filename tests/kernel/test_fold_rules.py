"""Each rule for lists keeps a term's value on concrete lists, and asks for the premises that it needs."""

import itertools
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from meaning import World, claim, event, family, independent_world, numeric
from proving import statement_of
from strategies import list_numbers

import ccdproof
from ccdproof.certificates.project import library
from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.guards import guard
from ccdproof.core.places import InputError
from ccdproof.core.terms import ONE, TRUE, Op
from ccdproof.core.walk import contains, postorder
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.problem import Problem
from ccdproof.kernel import logic
from ccdproof.kernel.induction import closing, elements, expectation, facts, families, splitting
from ccdproof.kernel.induction.factoring import Factoring, Law
from ccdproof.kernel.induction.folds import Outside, unknowns
from ccdproof.kernel.induction.linearity import distributed
from ccdproof.kernel.induction.naturals import Known
from ccdproof.kernel.induction.sequences import as_folds
from ccdproof.kernel.induction.unfolding import Tidier, tidied
from ccdproof.kernel.proof import Goal
from ccdproof.prover.goals.portfolio import always_cells

FAMILIES = (family("c"), family("abFGA"))
CONTEXT = statement_of("show 0 == 0").context
NESTED = independent_world(2, a=None, A=[[None] * 2, [None], [None] * 2])
FLAT = independent_world(1, a=None, b=None, F=[None] * 3, G=[None])


def side_by_side(length):
    world = independent_world(length, a=None, F=[None] * length, G=[None] * length)
    return world.where({"R": (Fraction(3), Fraction(-1, 2), 2)[:length], "X": ("no", "yes", "skip")[:length]})


WORLDS = [side_by_side(length).where({"k": k}) for length in (1, 2) for k in (-1, 0, 1, 2, 3)]


class Listener:
    def __init__(self):
        self.laws, self.left = set(), []

    def law_used(self, law):
        self.laws.add(law)

    def left_alone(self, event, why):
        self.left.append(str(why))


def over_folds(term, families=()):
    return Tidier(Known(), families)(as_folds(term, {}))


def goal_of(*texts, families=()):
    *hypotheses, conclusion = (as_folds(claim(text), {}) for text in texts)
    return tidied(Goal(tuple(hypotheses), conclusion, families, is_over_folds=True))


def factored(term, listener=None, families=FAMILIES):
    return Factoring(families, Known(), listener or Listener(), most_shared_module).term(over_folds(term))


def holds(goal, world):
    return not all(map(world, goal.hypotheses)) or world(goal.claim)


def has_a_value(term, world):
    try:
        return world(guard(term))
    except ValueError:
        return False


@settings(max_examples=150)
@given(list_numbers())
def test_each_rewrite_keeps_the_value_and_each_fact_is_true(text):
    try:
        term = numeric(text)
        tidy = over_folds(term)
    except (Outside, InputError):
        return
    forms = [as_folds(term, {}), tidy, factored(term), distributed(factored(term), Listener(), products_too=True)]
    truths = [*facts.about_lists(forms[1:]), *facts.about_integers(forms[1:])]
    for world in WORLDS:
        if has_a_value(term, world):
            assert {world(form) for form in forms} == {world(term)}
        assert all(map(world, truths))


@settings(max_examples=60)
@given(list_numbers())
def test_a_number_is_the_mean_of_its_samples(text):
    try:
        goal = goal_of(f"{text} <= x")
    except (Outside, InputError):
        return
    (premise,) = expectation.by_outcomes(CONTEXT, goal).premises
    sample = distributed(premise.claim.args[0], Listener(), products_too=False)
    for world in WORLDS[1:8:3]:
        mean = sum(weight * world.where({"outcome": index})(sample) for index, weight in enumerate(world.weights))
        assert mean == world(goal.claim.args[0])


@pytest.mark.parametrize(
    "term",
    [
        event("any(F) and not all(f or a for f in F)"),
        event("any(f and all(F) for f in F)"),
        event("if x < 1 then any(F) else all(F)"),
        event("all(a, [], [e for f in F for e in [f, b]])"),
        event("any(all(row) for row in [[f, a] for f in F])"),
        event("any(a, [[e for e in [b] for g in []] for f in F])"),
        *(event(f"{gate}({k}, F)") for gate in ("atleast", "exactly") for k in (-1, 0, 1, 1.5, 2, "len(F)", "x")),
        event("atleast(5, a, F, [e for f in F for e in [f, b]])"),
        event("exactly(2, [a, b], G)"),
        event("exactly(3, A)"),
        event("all(any(L[1:]) for L in A)"),
        numeric("len(F) + 10 * len([e for f in F for e in [f, a]]) + 100 * len([[f, a] for f in F])"),
        numeric("len(A) + 10 * sum(len(L) for L in A) + 100 * len(A[2:1])"),
        numeric("x**len(F) + y**(1 - len(F)) + len(F)**2"),
        numeric("max(1 for j in range(len(F), 9)) + min(2 for f in F[1:])"),
        numeric("sum(P(f and g) for f in F for g in F)"),
        numeric("min(P(f) for f in F) + 2 * max(P(f) for f in F) - prod(P(f) + x for f in F)"),
        claim("all(independent(f, a) for f in F) and not any(independent(f, F) for f in F)"),
    ],
)
def test_a_term_over_folds_has_the_value_of_the_original(term):
    world = NESTED if any(name.value == "A" for name in term.free) else FLAT
    converted = over_folds(term, FAMILIES)
    assert not contains([converted], Op.MAP, Op.SLICE, Op.BOX)
    assert world(converted) == world(term)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("P((if x < 1 then F else G)[0])", "an 'if' chooses"),
        ("P([a, b][k])", "is indexed or zipped"),
        ("min(R[k:], R[1:])", "may be empty"),
        ("max(P(f) for L in A for f in L[1:])", "may be empty"),
    ],
)
def test_what_folds_cannot_say_is_refused(text, why):
    with pytest.raises(Outside, match=why):
        as_folds(numeric(text), {})


def test_folds_that_differ_only_in_their_names_are_one_term():
    assert over_folds(event("atleast(1, F)")) is over_folds(event("any(F[i] for i in range(0, len(F)))"))


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("independent(a, F)", "aF"),
        ("independent(not a, [not f for f in F], A)", "aFA"),
        ("independent([e for L in A for e in L])", "A"),
        *(
            (text, None)
            for text in (
                *("independent(F, F)", "independent(a, not a, F)", "independent(a or b, F)", "disjoint(a, b)"),
                *("independent([a for f in F])", "independent([f for f in F for g in G])", "independent(F[1:])"),
                *("independent([f and any(F) for f in F])", "independent(F[0], G)", "independent(A[0])"),
                "independent([f for f, g in zip(F, G)], [g for f, g in zip(F, G)])",
            )
        ),
    ],
)
def test_a_family_has_all_the_events_of_its_givens_each_once(text, members):
    assert families.family_of(as_folds(claim(text), {})) == (members and family(members))


@pytest.mark.parametrize(
    ("text", "is_known"),
    [
        ("independent(a, F)", True),
        ("independent([all(L) for L in A], F[0], F[1:])", True),
        ("all(independent(F[i], F[0:i]) for i in range(0, len(F)))", True),
        ("independent(F, c)", False),
        ("independent(F, F)", False),
        ("independent(F[k], F[0])", False),
        ("independent([f or a for f in F])", False),
        ("independent([F[i] and F[i + 1] for i in range(0, k)])", False),
        ("all(independent(f, F) for f in F)", False),
        ("all(independent(f, g) for f in F for g in F)", False),
    ],
)
def test_only_what_shares_nothing_within_a_family_is_known_to_be_independent(text, is_known):
    assert (over_folds(claim(text), FAMILIES) is TRUE) == is_known


@pytest.mark.parametrize(
    ("text", "laws"),
    [
        ("any(F) and all(G)", "PRODUCT"),
        ("all(f and a or not f and b for f in F)", "PRODUCT CONDITIONING FUSION"),
        ("any(F) and not all(F)", "PRODUCT FUSION"),
        ("all(f or all(G) for f in F) and not a", "PRODUCT CONDITIONING"),
        ("all(f or any(F) for f in F)", "PRODUCT CONDITIONING FUSION"),
        ("F[0] and any(F[1:])", "PRODUCT"),
        ("any(all(e or a for e in L) for L in A)", "PRODUCT CONDITIONING"),
    ],
)
def test_factoring_leaves_only_the_probabilities_of_plain_events(text, laws):
    listener, world = Listener(), NESTED if "A" in text else FLAT
    chance = factored(numeric(f"P({text})"), listener)
    assert world(chance) == world.chance(world(event(text)))
    assert all(term.args[0].op in (Op.VAR, Op.ITEM) for term in postorder([chance]) if term.op is Op.P)
    assert listener.laws == {Law[name] for name in laws.split()}


@pytest.mark.parametrize("text", ["a and c", "any(F) or c", "all(f or c for f in F)"])
def test_factoring_needs_one_family_for_all_the_events(text):
    listener, chance = Listener(), numeric(f"P({text})")
    assert factored(chance, listener) is over_folds(chance)
    assert "not assumed independent" in listener.left[0]


def test_a_cut_keeps_the_value():
    goal = goal_of("0 <= k", "k < len(F)", "P(all(F)) + sum(R) + P(atleast(2, F)) <= x")
    (premise,) = closing.by_cutting(CONTEXT, goal, numeric("k")).premises
    assert premise.claim is not goal.claim
    for world in (side_by_side(3).where({"k": k}) for k in range(3)):
        assert world(premise.claim.args[0]) == world(goal.claim.args[0])
    unsure = goal._replace(hypotheses=goal.hypotheses[1:])
    assert closing.by_cutting(CONTEXT, unsure, numeric("k")).premises == (unsure,)


def test_an_induction_has_a_case_below_its_start_a_base_and_a_step():
    goal = goal_of("k <= 5", "sum(range(0, k)) <= x")
    below, base, step = splitting.by_induction(CONTEXT, goal, numeric("k"), 2, [numeric("x")]).premises
    (n,) = (term.args[0].value for term in unknowns(step.terms) if term.op is Op.WHOLE)

    def claimed(k, x):
        return holds(goal, World({"k": k, "x": x}))

    for k, x in itertools.product(range(-1, 8), range(-1, 12)):
        world = World({"k": k, n: k, "x": x})
        assert holds(below, world) == (k >= 2 or claimed(k, x))
        assert holds(base, world) == claimed(2, x)
        assert holds(step, world) == (k < 2 or not (claimed(k, x) and claimed(k, x - 1)) or claimed(k + 1, x))


def test_the_induction_hypothesis_keeps_an_equation_between_lengths():
    goal = goal_of("len(F) == len(G)", "len(F) <= 1")
    step = splitting.by_induction(CONTEXT, goal, over_folds(numeric("len(F)")), 1).premises[2]
    (n,) = (term.args[0].value for term in unknowns(step.terms) if term.op is Op.WHOLE)
    assert not holds(step, side_by_side(3).where({n: 2}))


def test_an_invariant_assumes_only_what_holds_of_every_element_of_its_own_list():
    goal = goal_of("all(P(f) < 0.5 for f in F)", "any(P(f) < 0.1 for f in F)", "all(P(g) < 0.2 for g in G)", "x < 2")
    total = over_folds(numeric("sum(P(f) for f in F)"))
    proof = elements.by_invariant(CONTEXT, goal, [total], build.le(elements.HOLES[0], ONE))
    kept, for_each, for_none = proof.premises
    assert proof.goal == goal._replace(claim=build.le(total, ONE))
    assert not holds(kept, World({"x": 1, "u": 1}))
    assert for_each.hypotheses[4:] == (build.lt(for_each.claim.args[0], numeric("0.5")),)
    assert for_none.claim is build.le(numeric("0"), ONE)


def test_a_list_gets_a_name_only_inside_folds_of_its_own_length():
    goal = goal_of(
        "independent([f or a for f in F[0:k]])", "P(all(f or a for f in F)) < P(all(f or a for f in F[0:k]))"
    )
    (premise,) = families.by_naming(CONTEXT, goal, goal.hypotheses[0]).premises
    assert premise.claim.args[0] is goal.claim.args[0]
    assert premise.claim.args[1] is not goal.claim.args[1]


def test_forgotten_folds_are_independent_of_nothing():
    goal = goal_of("P(a and b and c and any(F) and F[0] and F[k]) < len(F)", families=(family("abF"),))
    (premise,) = closing.by_forgetting_folds(CONTEXT, goal, with_facts=False).premises
    assert [len(hypothesis.args) for hypothesis in premise.hypotheses] == [3]
    assert all(term.ground for term in premise.terms) and not premise.families


SUM, ALL = over_folds(numeric("sum(R)")), over_folds(event("all(F)"))
PLAIN = goal_of("x < 1", "sum(R) < y")


@pytest.mark.parametrize(
    ("step", "why"),
    [
        (lambda: splitting.by_induction(CONTEXT, PLAIN, numeric("x"), 0), "on a whole number"),
        (lambda: splitting.by_induction(CONTEXT, PLAIN, SUM.args[2].args[1], 0), "on a whole number"),
        (lambda: splitting.by_induction(CONTEXT, PLAIN, numeric("k"), 0, [SUM]), "only a given number"),
        (lambda: closing.by_cutting(CONTEXT, PLAIN, numeric("x")), "only at a whole number"),
        (lambda: elements.by_invariant(CONTEXT, PLAIN, [ALL], TRUE), "no equally long folds"),
        (lambda: elements.by_invariant(CONTEXT, PLAIN, [SUM, over_folds(numeric("sum(R[1:])"))], TRUE), "no equally"),
        (lambda: elements.by_invariant(CONTEXT, PLAIN, [SUM], claim("x < 1")), "speaks of something else"),
        (lambda: elements.for_any_element(CONTEXT, PLAIN), "not about all elements"),
        (lambda: families.by_naming(CONTEXT, PLAIN, over_folds(claim("independent(F)"))), "no hypothesis"),
        (lambda: expectation.by_outcomes(CONTEXT, goal_of("P(a) == 0 or P(a) == 1")), "only a comparison"),
        (lambda: closing.by_tidying(CONTEXT, Goal((), claim("len(range(k)) >= 1"))), "not over folds"),
        (lambda: splitting.by_folds(CONTEXT, PLAIN, print), "over folds already"),
        (lambda: logic.by_parts(CONTEXT, PLAIN), "no parts"),
        (lambda: logic.by_contradiction(CONTEXT, PLAIN), "plainly false"),
        (lambda: Problem(CONTEXT, [], PLAIN.claim, always_cells), "without lists, choices and folds"),
    ],
)
def test_a_rule_refuses_what_its_side_condition_rules_out(step, why):
    with pytest.raises(InternalError, match=why):
        step()


def test_a_rule_speaks_of_one_outcome_only():
    (sampled,) = expectation.by_outcomes(CONTEXT, goal_of("P(a) * P(b) <= P(a and b)")).premises
    with pytest.raises(InternalError, match="one outcome already"):
        expectation.by_outcomes(CONTEXT, sampled)


def test_a_parameter_of_the_model_is_the_same_in_the_induction_hypothesis():
    statement = statement_of("given k: integer show p**k <= 1", "param p in [0, 1]")
    k, p = statement.goal.claim.args[0].args[::-1]
    (goal,) = splitting.by_folds(statement.context, statement.goal, print).premises
    with pytest.raises(InternalError, match="only a given number"):
        splitting.by_induction(statement.context, goal, k, 0, [p])


def test_a_premise_for_each_choice():
    goal = Goal((claim("independent(a, F)"), claim("P([a, b][k]) < 1")), claim("P(box(s, any(F))) < 1"))
    dropped = []
    premises = splitting.by_folds(CONTEXT, goal, dropped.append).premises
    assert {(premise.hypotheses, premise.families) for premise in premises} == {((), (family("aF"),))}
    assert len(premises) == len(dropped) == 3


def test_each_lemma_that_a_rule_names_is_in_the_coq_library():
    sources = "".join(path.read_text("utf-8") for path in Path(ccdproof.__file__).parent.rglob("*.py"))
    named = {name for names in re.findall(r"Coq: ((?:`\w+`,?\s*)+)", sources) for name in re.findall(r"\w+", names)}
    assert len(named) > 20
    assert named <= set(re.findall(r"Lemma (\w+)", "".join(library().values())))
