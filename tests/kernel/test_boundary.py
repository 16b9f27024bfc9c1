"""The kernel refuses each wrong step that a faulty prover could take."""

import dataclasses
import itertools
import re
from fractions import Fraction

import pytest
from proving import finding, statement_of

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import CLAIM, EVENT, FALSE, NUMBER, ONE, Op, declared, make, variable
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.problem import Problem
from ccdproof.findings import Finding
from ccdproof.kernel.established import Established
from ccdproof.kernel.identities import Identities
from ccdproof.kernel.induction import splitting
from ccdproof.kernel.instances import as_instance
from ccdproof.kernel.intervals import by_intervals
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.goals.decide import Decider
from ccdproof.prover.goals.lemma_finder import LemmaFinder
from ccdproof.prover.goals.portfolio import always_cells
from ccdproof.prover.second_look.look import SecondLook
from tools.trusted import ROOT, lines_in, package, trusted

A, B, C, G, H = (variable(name, EVENT) for name in "abcgh")
COMPONENT = declared("c", EVENT)
P = build.probability


def refused(why):
    return pytest.raises(InternalError, match=why)


def proof_of(statement, goal):
    return Decider(statement.context).proof_of(goal, "")


def test_nothing_outside_can_make_a_proof_or_a_verdict():
    statement = statement_of("show 1 == 1")
    real = proof_of(statement, statement.goal)
    with refused("only the kernel makes proofs"):
        Proof(object(), statement.context, statement.goal)
    with refused("only the kernel makes verdicts"):
        Established(None, "t", "proved")
    with pytest.raises((ValueError, TypeError)):
        dataclasses.replace(real, goal=Goal((), FALSE))
    with pytest.raises(dataclasses.FrozenInstanceError):
        real.goal = Goal((), FALSE)
    with refused("does not fit"):
        Finding("another", statement.proved(real))
    assert (Finding("t").verdict, Finding("t", statement.proved(real)).verdict) == ("unknown", "proved")


def test_a_verdict_needs_a_finished_proof_of_this_very_theorem():
    body = "given F: [event] show P(any(F)) <= 1"
    statement, twin = statement_of(body), statement_of(body)
    whole = AllLengths(statement.context).prove(statement.goal, 10).proof
    unfinished = splitting.by_folds(statement.context, statement.goal, print)
    one_case = proof_of(statement, next(statement.cases(1)).goal)
    for conclude, proof in [(statement.proved, unfinished), (statement.proved, one_case), (statement.vacuous, whole)]:
        with refused("of something else"):
            conclude(proof)
    with refused("of something else"):
        twin.proved(whole)
    with refused("a premise has no proof"):
        unfinished.given([one_case, unfinished])
    with refused("not finished"):
        statement.record(unfinished)


def test_bounded_reaches_only_as_far_as_every_case_is_proved():
    statement = statement_of("given F: [event] given x: choice show P(box(x, any(F))) <= 1")

    def prove(cases):
        for case in cases:
            statement.record(proof_of(statement, case.goal))

    prove(itertools.islice(statement.cases(1), 3))  # every case, but the list was not seen to end
    with refused("a case has no proof"):
        statement.by_cases()
    prove(statement.cases(1))
    prove(list(statement.cases(2))[1:])
    prove(statement.cases(3))
    assert statement.by_cases().bound == 1
    prove(statement.cases(2))
    assert (statement.by_cases().verdict, statement.by_cases().bound) == ("bounded", 3)


@pytest.mark.parametrize("lists", ["", "given F: [event]"])
def test_vacuous_needs_every_case_to_be_contradictory(lists):
    statement = statement_of(f"{lists} given x: choice assume x == yes show 1 == 1")
    for case in statement.cases(statement.smallest):
        statement.record(proof_of(statement, case.goal._replace(claim=FALSE)) or proof_of(statement, case.goal))
    with refused("may meet the assumptions"):
        statement.vacuous_by_cases()


def test_bad_advice_proves_nothing(monkeypatch):
    monkeypatch.setattr(SecondLook, "search", lambda *_: None)
    monkeypatch.setattr(LemmaFinder, "twin", lambda self, term: ONE)
    monkeypatch.setattr(LemmaFinder, "shared_parts", lambda *_: ())
    assert finding("given x, y: number show x * y == x + y").verdict == "refuted"


def test_a_pivot_that_is_no_module_is_refused(monkeypatch):
    monkeypatch.setattr("ccdproof.checking.referee.most_shared_module", lambda event, _: event.args[0])
    with refused("a pivot must share no event"):
        finding("given a, b, c: event assume independent(a, b, c) show P((a or b) and (a or c)) == 1")


def test_wrong_exponents_prove_nothing():
    context, x = statement_of("show 1 == 1").context, variable("x", NUMBER)
    double = build.add(x, x)
    claim = build.eq(build.function("exp", double), build.function("exp", x))
    form = Formulation(Problem(context, [], claim, always_cells))
    for exponents in ({double: {x: 1}, x: {x: 1}}, {double: {x: 2}, x: {x: 1}}):
        assert Identities(context, LemmaFinder()).by_identities(form, exponents) is None


def independent(*events):
    return make(Op.INDEPENDENT, CLAIM, events)


@pytest.mark.parametrize(
    ("assumed", "general", "meanings", "why"),
    [
        ((), Goal((independent(G, H),), build.le(P(G), P(H))), {G: A, H: B}, "assumes more"),
        ((independent(A, B),), Goal((independent(G, H),), build.le(P(A), P(B))), {G: A, H: A}, "assumes more"),
        ((independent(A, B),), Goal((independent(G, H),), build.le(P(A), P(B))), {G: A, H: C}, "assumes more"),
        ((), Goal((build.eq(P(G), P(H)),), build.le(P(G), P(H))), {G: A, H: B}, "assumes more"),
        ((), Goal((), build.le(P(H), P(G))), {G: A, H: B}, "claims something else"),
        ((), Goal((), build.le(P(G), P(H)), (frozenset((G, H)),)), {G: A, H: B}, "claims something else"),
        ((), Goal((), build.le(P(COMPONENT), P(B))), {COMPONENT: A}, "only a given event"),
    ],
)
def test_an_instance_must_be_one(assumed, general, meanings, why):
    context = statement_of("show P(c) == 0", "component c = 0").context
    with refused(why):
        as_instance(context, Goal(assumed, build.le(P(A), P(B))), general, meanings)


def test_intervals_prove_nothing_of_a_term_that_may_have_no_value():
    statement = statement_of("show P(a | b) <= 1", "component a, b in [0, 0.5]")
    assert by_intervals(statement.context, statement.goal, 1000)[0]
    assert by_intervals(statement.context, Goal((), statement.goal.claim), 1000)[0] is None
    with refused("only of components"):
        by_intervals(statement.context, Goal((), build.le(P(G), ONE)), 1000)


def test_the_manual_gives_the_size_of_what_is_trusted():
    """To the nearest hundred lines, and the nearest per cent."""
    table = re.findall(r"^\| (\w+) \|.*\| ([\d,]+) \| (\d+)% \|$", (ROOT / "docs" / "trust.md").read_text(), re.M)
    counts = {part: lines_in(files) for part, files in trusted().items()}
    whole = lines_in(package())
    assert table == [(part, f"{round(n, -2):,}", str(round(Fraction(100 * n, whole)))) for part, n in counts.items()]


def test_an_instance_may_not_swap_the_branches_of_an_if():
    def goal(first, second):
        theorem = f"given k: choice given a, b: event show P(if k == yes then {first} else {second}) > 0.5"
        return statement_of(theorem).goal

    with refused("must be written out"):
        as_instance(statement_of("show 0 == 0").context, goal("a", "b"), goal("b", "a"), {})


def test_a_verdict_on_another_theorem_of_the_same_name_is_not_passed_on(monkeypatch):
    other = finding("show 1 == 1")
    monkeypatch.setattr("ccdproof.prover.checker.Checker.run", lambda _: other)
    with pytest.raises(InternalError, match="the kernel did not give"):
        finding("show 1 == 2")


def test_a_counterexample_that_the_evaluator_did_not_confirm_is_not_passed_on(monkeypatch):
    other = finding("show 1 == 2")
    monkeypatch.setattr("ccdproof.prover.checker.Checker.run", lambda _: other)
    with pytest.raises(InternalError, match="the evaluator did not confirm"):
        finding("show 1 == 1")
