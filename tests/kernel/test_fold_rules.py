"""Each rule for lists keeps a term's value on concrete lists, and asks for exactly the premises that it needs."""

import itertools

import pytest
from meaning import claim, event, independent_world, numeric

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import CHOICE, CHOICES, CLAIM, EVENT, NO, NUMBER, ONE, TRUE, ZERO, Op, make, variable
from ccdproof.core.walk import contains, postorder, variables
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.kernel.induction import closing, splitting
from ccdproof.kernel.induction.factoring import Factoring, Law
from ccdproof.kernel.induction.folds import Folder, Outside, Unfold, element_of, folded, outermost_folds, tail_of
from ccdproof.kernel.induction.linearity import distributed
from ccdproof.kernel.proof import Goal

F, G, A, S = variable("F", EVENT.list), variable("G", EVENT.list), variable("A", EVENT.list.list), variable("s", CHOICE)
FLAT = independent_world(1, a=None, b=None, F=[None] * 3, G=[None])
NESTED = independent_world(2, a=None, A=[[None] * 2, [None], [None] * 2])
FAMILIES = (frozenset("c"), frozenset("abFGA"))


class Listener:
    def __init__(self):
        self.laws, self.left = set(), []

    def law_used(self, law, *_):
        self.laws.add(law)

    def left_alone(self, event, _):
        self.left.append(event)


class Context:
    choose_pivot = staticmethod(most_shared_module)


def over_folds(term):
    return Folder({}, {}).term(term)


def world_for(text):
    return NESTED if "A" in text else FLAT


def goal_of(*texts, families=()):
    *hypotheses, conclusion = (over_folds(claim(text)) for text in texts)
    return Goal(tuple(hypotheses), conclusion, families)


@pytest.mark.parametrize(
    "term",
    [
        event("any(F) and not all(f or a for f in F)"),
        event("any(box(s, f) and g for f in F for g in G) or box(s, a)"),
        event("if s == yes then any(F) else all(F)"),
        event("all(a, [], [e for f in F for e in [f, b]])"),
        event("any(all(row) for row in [[f, a] for f in F])"),
        event("any(a, [[e for e in [b] for g in []] for f in F])"),
        *(event(f"{gate}({k}, F)") for gate in ("atleast", "exactly") for k in range(4)),
        event("atleast(5, a, F, [e for f in F for e in [f, b]])"),
        event("exactly(2, [a, b], G)"),
        event("exactly(3, A)"),
        event("all(any(L) for L in A)"),
        numeric("len(F) + 10 * len([e for f in F for e in [f, a]]) + 100 * len([[f, a] for f in F])"),
        numeric("len(A) + 10 * sum(len(L) for L in A)"),
        numeric("x**len(F) + y**len([[f, a] for f in F]) + len(F)**2"),
        numeric("2**len(A)"),
        numeric("min(P(f) for f in F) + 2 * max(P(f) for f in F) - prod(P(f) + x for f in F)"),
        numeric("sum(if P(f) < 0.5 then x else y for f in F)"),
        claim("if P(any(F)) < 1 then all(P(f) > 0 for f in F) else x < 0"),
        claim("all(independent(f, a) for f in F) and not any(independent(f, f or a) for f in F)"),
    ],
)
def test_a_term_over_folds_has_the_value_of_the_original(term):
    source, world = (A, NESTED) if A in term.free else (F, FLAT)
    whole = world(source)
    parts = {None: whole, Unfold.BOTH: whole, Unfold.HEAD: whole[:1], Unfold.TAIL: whole[1:]}
    for choice, (way, part) in itertools.product(CHOICES.values() if S in term.free else [NO], parts.items()):
        converted = Folder({S: choice}, {source: way} if way else {}).term(term)
        assert not contains([converted], Op.MAP, Op.LIST, Op.LEN, Op.BOUND, Op.BOX, Op.ATLEAST, Op.EXACTLY)
        assert world(converted) == world.where({source.value: part, "s": choice.value})(term)


@pytest.mark.parametrize(
    ("term", "why"),
    [
        (event("any(f and all(F) for f in F)"), "inside a comprehension over F"),
        (event("if x < 1 then any(F) else all(F)"), "an 'if' chooses"),
        (event("any(F) or (if x < 1 then a else b)"), "depends on a number"),
        (event("atleast(6, F)"), "large or varying"),
        (event("atleast(1.5, F)"), "large or varying"),
        (event("atleast(x, F)"), "large or varying"),
        (claim("independent(a, F)"), "independence of a list"),
        (claim("all(independent(f, F) for f in F)"), "independence of a list"),
        (claim("all(independent([f for g in F]) for f in F)"), "independence of a list"),
    ],
)
def test_what_folds_cannot_say_is_refused(term, why):
    with pytest.raises(Outside, match=why):
        Folder({}, {}, [frozenset("F")]).term(term)


def test_the_form_of_a_fold():
    assert over_folds(event("atleast(1, F)")) is over_folds(event("any(F)")) is folded(Op.OR, F, element_of(F))
    assert over_folds(numeric("min(P(f) for f in F)")).op is Op.FOLD
    assert over_folds(numeric("min(x, [P(f) for g in G for f in []])")) is numeric("x")
    assert Folder({S: NO}, {}).term(event("if s == no then atleast(7, a, b) else a")) is event("never")


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("independent(a, F)", "aF"),
        ("independent(not a, [not f for f in F], A)", "aFA"),
        ("independent([e for L in A for e in L])", "A"),
        ("independent(F, F)", None),
        ("independent(a, not a, F)", None),
        ("independent(a or b, F)", None),
        ("independent([a for f in F])", None),
        ("independent([f for f in F for g in G])", None),
        ("independent([e for L in A for e in L for g in G])", None),
        ("independent([f and any(F) for f in F])", None),
        ("disjoint(a, b)", None),
    ],
)
def test_a_family_has_each_of_its_events_once(text, members):
    assert Folder({}, {}).family(claim(text)) == (members and frozenset(members))


def test_only_what_one_family_covers_is_known_to_be_independent():
    folder = Folder({}, {}, [frozenset("aF"), frozenset("bG")])
    for text in ("independent(a, F)", "independent(G)"):
        assert folder.term(claim(text)) is TRUE
    for text in ("independent(F, G)", "independent(F, F)"):
        with pytest.raises(Outside):
            folder.term(claim(text))
    assert folder.term(claim("all(independent(f, a) for f in F)")).op is Op.FOLD


@pytest.mark.parametrize(
    ("text", "laws"),
    [
        ("a and not b", ""),
        ("all(F)", "PRODUCT"),
        ("any(F) and all(G)", "PRODUCT DUALITY"),
        ("all(f or a for f in F)", "PRODUCT CONDITIONING"),
        ("all(f and a or not f and b for f in F)", "PRODUCT CONDITIONING FUSION"),
        ("any(F) and not all(F)", "PRODUCT DUALITY FUSION"),
        ("all(f or all(G) for f in F) and not a", "PRODUCT CONDITIONING"),
        ("all(any(L) for L in A) or a and all(A)", "PRODUCT DUALITY FUSION"),
        ("any(all(e or a for e in L) for L in A)", "PRODUCT DUALITY CONDITIONING"),
    ],
)
def test_factoring_keeps_the_probability(text, laws):
    listener, world = Listener(), world_for(text)
    chance = Factoring(FAMILIES, listener, most_shared_module).probability(over_folds(event(text)))
    assert world(chance) == world.chance(world(event(text)))
    assert all(term.args[0].op is Op.VAR for term in postorder([chance]) if term.op is Op.P)
    assert listener.laws == {Law[name] for name in laws.split()}


def factored(term, families=FAMILIES):
    return Factoring(families, Listener(), most_shared_module).probability(term)


def test_factoring_needs_one_family_for_all_the_events():
    for text in ("a and c", "any(F) or c", "all(f or c for f in F)"):
        with pytest.raises(Outside, match="not assumed independent"):
            factored(over_folds(event(text)))
    with pytest.raises(Outside, match="a voting gate"):
        factored(over_folds(event("atleast(2, F)")))
    assert factored(event("a"), ()) is numeric("P(a)")
    assert factored(event("always"), ()) is ONE
    assert FLAT(factored(event("a and b"), (frozenset("ab"),))) == FLAT(numeric("P(a) * P(b)"))


def test_a_fold_of_a_constant_is_factored_to_that_constant():
    f = element_of(F)
    assert factored(folded(Op.AND, F, build.any_of((f, build.negate(f)), EVENT))) is ONE
    assert factored(folded(Op.AND, F, build.all_of((f, build.negate(f)), EVENT))) is ZERO


def test_factoring_has_limits():
    shared = [variable(f"a[{index}]", EVENT) for index in range(9)]
    factored(folded(Op.AND, F, build.any_of((element_of(F), *shared[:8]), EVENT)))
    with pytest.raises(Outside, match="share too many"):
        factored(folded(Op.AND, F, build.any_of((element_of(F), *shared), EVENT)))
    ways = [folded(Op.AND, F, make(Op.VOTE, EVENT, (element_of(F),) * n, (2, 2))) for n in range(3, 10)]
    factored(build.all_of(ways[:6], EVENT))
    with pytest.raises(Outside, match="too many ways"):
        factored(build.all_of(ways, EVENT))


@pytest.mark.parametrize(
    ("text", "split", "laws"),
    [
        ("sum(P(f) for f in F) + max(x * P(f) for f in F)", None, set()),
        ("sum(P(f) * P(not f) for f in F)", None, set()),
        ("sum(x for f in F)", "x * len(F)", {Law.SUM_IS_LINEAR}),
        ("sum(y - x * P(f) for f in F)", "y * len(F) - x * sum(P(f) for f in F)", {Law.SUM_IS_LINEAR}),
        ("prod(x * P(f) for f in F)", "x**len(F) * prod(P(f) for f in F)", {Law.PRODUCT_SPLITS}),
    ],
)
def test_distributing_keeps_the_value(text, split, laws):
    listener = Listener()
    result = distributed(over_folds(numeric(text)), listener)
    assert FLAT(result) == FLAT(numeric(text))
    assert (result, listener.laws) == (over_folds(numeric(split or text)), laws)


def test_the_premise_of_distributing():
    goal = goal_of("sum(x for f in F) < 1", "sum(y for f in F) < 2", families=FAMILIES)
    proof = closing.by_distributing(None, goal, Listener())
    assert (proof.goal, proof.premises) == (goal, (goal_of("x * len(F) < 1", "y * len(F) < 2", families=FAMILIES),))


def test_the_premise_of_factoring():
    goal = goal_of("x < 1", "independent(a, c)", "P(all(G)) < y", "P(all(F) and c) < z", families=FAMILIES)
    listener = Listener()
    proof = closing.by_factoring(Context, goal, listener)
    known = "P(all(F)) == prod(P(f) for f in F)"
    (premise,) = proof.premises
    assert (proof.goal, premise.claim, premise.families) == (goal, goal.claim, FAMILIES)
    assert premise.hypotheses == goal_of(known, "x < 1", "independent(a, c)", "prod(P(g) for g in G) < y", "x < x")[0]
    assert listener.left == [goal.claim.args[0].args[0]]
    unfactored = goal_of("P(all(F)) < 1")
    assert closing.by_factoring(Context, unfactored, listener).premises == (unfactored,)


def test_the_independence_of_folds_is_factored_too():
    for text, holds in [("independent(any(F), all(G))", True), ("independent(any(F), all(F))", False)]:
        (premise,) = closing.by_factoring(Context, goal_of(text, families=FAMILIES), Listener()).premises
        assert not contains([premise.claim], Op.INDEPENDENT)
        assert FLAT(premise.claim) is holds


def test_each_lemma_is_a_premise():
    goal = goal_of("x < 1", "y < 1")
    premises = closing.by_lemmas(None, goal, [claim("z < 1")]).premises
    assert premises == (goal_of("x < 1", "z < 1", "y < 1"), goal_of("x < 1", "z < 1"))


def test_a_bound_on_a_fold_assumes_only_what_holds_of_every_element_of_its_list():
    assumed = ["all(P(f) < 0.5 for f in F)", "any(P(f) < 0.1 for f in F)", "all(P(g) < 0.2 for g in G)", "x < 1"]
    goal = goal_of(*assumed, "x < 2", families=FAMILIES)
    total, bound = over_folds(numeric("sum(P(f) for f in F)")), build.le(closing.HOLE, ONE)
    proof = closing.keeps_bound(None, goal, total, bound)
    kept, for_each = proof.premises
    x, y = variables(kept.hypotheses, NUMBER)
    assert proof.goal == goal._replace(claim=build.le(total, ONE))
    assert kept == Goal((build.le(x, ONE), build.le(y, ONE)), build.le(build.add(x, y), ONE))
    assert for_each == Goal((goal.hypotheses[0].args[1],), build.le(total.args[1], ONE), FAMILIES)
    with pytest.raises(InternalError, match="no bound on a fold"):
        closing.keeps_bound(None, goal, total, build.le(closing.HOLE, numeric("x")))


def test_forgotten_folds_are_independent_of_nothing():
    goal = goal_of("x < 1", "y < 1", "P(a and b and c and any(F)) < len(F)", "z < len(F)", families=(frozenset("abF"),))
    (premise,) = closing.by_forgetting_folds(None, goal).premises
    first, second, mixed, independent = premise.hypotheses
    assert (first, second, independent) == (*goal.hypotheses[:2], make(Op.INDEPENDENT, CLAIM, (event("a"), event("b"))))
    assert premise.claim is build.lt(numeric("z"), mixed.args[1])
    assert not outermost_folds([mixed]) and not premise.families


def test_a_premise_for_each_choice():
    assumed = ["independent(a, F)", "independent([box(s, g) for g in G])", "independent(F, F)", "x < 1", "y < 1"]
    goal = Goal(tuple(map(claim, [*assumed, "independent(b, c)"])), claim("P(any(F)) < 1"))
    proof = splitting.by_choices(None, goal, lambda hypothesis, _: hypothesis is not claim("y < 1"))
    rest = Goal(goal.hypotheses[1:4], goal.claim, (frozenset("aF"), frozenset("bc")))
    assert proof.premises == tuple(splitting.ForAllLengths(rest, ((S, choice),)) for choice in CHOICES.values())


def test_an_induction_has_a_base_and_a_step_that_assumes_the_claim_only_of_the_tail():
    hypotheses, conclusion = (claim("len(F) < x"), claim("len(G) < y")), claim("len(F) + len(G) < z")
    goal = splitting.ForAllLengths(Goal(hypotheses, conclusion, FAMILIES), ())

    def written(**ways):
        folder = Folder({}, {source: ways[source.value] for source in (F, G) if source.value in ways})
        return Goal(tuple(map(folder.term, hypotheses)), folder.term(conclusion), FAMILIES)

    def stepped(shorter, longer):
        assumed = build.implies(build.all_of(shorter.hypotheses), shorter.claim)
        return Goal((*longer.hypotheses, assumed), longer.claim, FAMILIES)

    def step_on_f(**ways):
        return stepped(written(F=Unfold.TAIL, **ways), written(F=Unfold.BOTH, **ways))

    assert goal.lists() == [F, G]
    base, step = splitting.by_induction(None, goal, F).premises
    assert (base.over_folds(), step.over_folds()) == (written(F=Unfold.HEAD), step_on_f())
    assert set(step.lists()) == {tail_of(F), G}
    inner_base, inner_step = splitting.by_induction(None, step, G).premises
    assert inner_base.over_folds() == step_on_f(G=Unfold.HEAD)
    assert splitting.by_folds(None, inner_step).premises == (
        stepped(step_on_f(G=Unfold.TAIL), step_on_f(G=Unfold.BOTH)),
    )
    assert splitting.ForAllLengths(Goal((), claim("P(any(A)) < 1")), ()).lists() == [A]
