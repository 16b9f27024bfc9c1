"""The rules for one case, and the verdicts: each gives a proof when it should, and only then."""

import dataclasses
import itertools
from fractions import Fraction

import pytest
from meaning import claim, event, grid, numeric
from proving import statement_of

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import CLAIM, EVENT, FALSE, NUMBER, TRUE, Op, declared, make, variable
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.outcomes import Cells
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.arithmetic import Advice, by_corners, by_solver
from ccdproof.kernel.established import Established
from ccdproof.kernel.identities import Identities
from ccdproof.kernel.instances import as_instance
from ccdproof.kernel.intervals import _truth_between, by_intervals
from ccdproof.kernel.logic import is_plainly_true
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL
from ccdproof.kernel.shapes import shapes
from ccdproof.reals.interval import Interval
from ccdproof.smt.session import Answer, Turn
from ccdproof.smt.smtlib import Status


def refused(why):
    return pytest.raises(InternalError, match=why)


def goal_of(*texts):
    return Goal(tuple(map(claim, texts[:-1])), claim(texts[-1]))


def context_answering(status_of):
    """Its solver is a stand-in, and `asked` lists what that is asked."""
    context = statement_of("show 1 == 1").context
    context.asked = []

    def ask(assertions, turn, opaque=()):
        context.asked.append((list(assertions), turn))
        return Answer(status_of(assertions), {}, "")

    context.session.ask = ask
    return context


def by_sampling(assertions):
    if any(term.args[0].args[0] is term.args[0].args[1] for term in assertions):
        return Status.UNSAT
    return Status.SAT if any(all(map(world, assertions)) for world in grid((-1, 2, 5))) else Status.UNSAT


def form_of(context, *texts):
    goal = goal_of(*texts)
    return Formulation(Problem(context, goal.hypotheses, goal.claim, lambda _: Cells))


@pytest.mark.parametrize("status", Status)
def test_only_unsat_is_a_proof(status):
    texts = ("0 <= x", "x <= 1", "x * y <= exp(y)")
    context = context_answering(lambda _: status)
    form = form_of(context, *texts)
    proof, answer = by_solver(form, Turn(), Advice(tangents=[(0, Fraction(1))]))
    assert answer.status is status
    assert len(context.asked[0][0]) == len(form.assertions) + 1
    for found in (proof, by_corners(form, Turn())):
        assert (found and found.goal) == (goal_of(*texts) if status is Status.UNSAT else None)
    assert by_corners(form_of(context, "x <= 1"), Turn()) is None


class Guide:
    def __init__(self, twins=(), parts=()):
        self._twins, self._parts = {numeric(a): numeric(b) for a, b in twins}, parts

    def twin(self, term):
        assert term.type == NUMBER
        return self._twins.get(term, term)

    def shared_parts(self, *_):
        return self._parts


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("x + y == y + x", True),
        ("x + y == x * y", False),
        ("x + y < y + x", False),
        ("(x < y) <=> (y < x)", False),
        ("x + y == y + x and x * y == y * x", True),
        ("x + y == y + x and x * y == y + x", False),
    ],
)
def test_an_identity_is_one_that_the_solver_has_proved(text, holds):
    context = context_answering(by_sampling)
    form = form_of(context, text)
    assert bool(Identities(context, Guide()).by_identities(form, {})) is holds
    assert bool(Identities(context, Guide()).by_identity(form.problem)) is (holds and "and" not in text)
    assert all(turn.seconds <= 60 / 4 for _, turn in context.asked)
    undecided = context_answering(lambda _: Status.UNKNOWN)
    assert Identities(undecided, Guide()).by_identities(form, {}) is None


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("x + y == x + y", True),
        ("x + y <= x + y", True),
        ("x == x and y == y", True),
        ("x == y or y == y", True),
        ("x + y < x + y", False),
        ("x <= y", False),
        ("x == x and x == y", False),
        ("x == y or y < y", False),
        ("not x == x", False),
    ],
)
def test_one_term_equals_itself_without_a_query(text, holds):
    context = context_answering(by_sampling)
    assert bool(Identities(context, Guide()).by_identity(form_of(context, text).problem)) is holds
    assert not context.asked


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("a <=> a", True),
        ("a <=> b", False),
        ("disjoint(a, a)", False),
        ("exactly(1, a, a, b) <=> never", False),
        ("a <=> never", False),
    ],
)
def test_a_set_is_plainly_equal_only_to_itself(claim, holds):
    (case,) = statement_of(f"given a, b: event show {claim}").cases(0)
    assert is_plainly_true(case.goal.claim) is holds


def test_a_pair_that_is_not_asked_about_is_not_equal():
    context = context_answering(by_sampling)
    assert Identities(context, Guide(parts=None)).by_identity(form_of(context, "x + y == y + x").problem) is None
    assert not context.asked


def test_only_twins_that_are_proved_equal_merge():
    context = context_answering(by_sampling)
    guide = Guide([("y + x", "x + y"), ("x * y", "x + y")])
    identities = Identities(context, guide)
    assert identities.by_identity(form_of(context, "y + x == x + y").problem)
    assert identities.by_identity(form_of(context, "x * y == x + y").problem) is None


def test_an_instance_may_regroup_its_gates_and_assume_what_plainly_holds():
    context = statement_of("show P(k) < 1", "component k = 0.5").context
    g, h = variable("g", EVENT), variable("h", EVENT)
    meanings = {g: event("c or a"), h: event("b")}
    union = build.probability(build.any_of((g, h), EVENT))
    assumed = (
        claim("x < 1"),
        build.eq(build.probability(g), numeric("P(a or c)")),
        make(Op.INDEPENDENT, CLAIM, (g, h)),
    )
    general = Goal(assumed, build.lt(union, numeric("x")))
    goal = goal_of("independent(a, b, c)", "x < 1", "P(a or b or c) < x")
    assert as_instance(context, goal, general, meanings).premises == (general,)
    for other in ("P(a or b and c) < x", "P((a or c) and b) < x", "x < P(a or b or c)"):
        with refused("claims something else"):
            as_instance(context, goal._replace(claim=claim(other)), general, meanings)
    for more in (claim("x == y"), claim("x < x"), FALSE, claim("a => b"), build.empty(g)):
        with refused("assumes more"):
            as_instance(context, goal, general._replace(hypotheses=(more,)), meanings)
    for wrong in ({event("a or b"): g}, {numeric("x"): numeric("y")}, {g: numeric("x")}, {numeric("x"): g}):
        with refused("only a given event"):
            as_instance(context, goal, general, wrong)


def test_the_truth_of_a_comparison_between_bounds():
    ends = [Fraction(n, 2) for n in range(-2, 4)]
    compare = {Op.LT: lambda v: v < 0, Op.LE: lambda v: v <= 0, Op.EQ: lambda v: v == 0}
    for op, low, high in itertools.product(compare, [None, *ends], [None, *ends]):
        inside = [v for v in (-9, *ends, 9) if (low is None or low <= v) and (high is None or v <= high)]
        if truths := set(map(compare[op], inside)):
            assert _truth_between(op, low, high) is (truths.pop() if len(truths) == 1 else None)


RANGES = "param p in [0.2, 0.6] component k = p component m in [0.2, 0.6]"


@pytest.mark.parametrize(
    ("assumed", "shown", "holds", "ends"),
    [
        ("p < 2", "P(k) <= 0.6", True, "0.2 0.6"),
        ("p > 0", "P(k) < 0.6", False, "0.2 0.6"),
        ("p > 0", "P(k) > 0.7", False, "0.2 0.6"),
        ("p <= 0.4", "P(k) <= 0.4", True, "0.2 0.4"),
        ("P(k) >= 0.3", "P(k) >= 0.3", True, "0.3 0.6"),
        ("p >= 0.3 and p <= 0.3", "P(k) == 0.3", True, "0.3 0.3"),
        ("p >= 0.4 and p <= 0.3", "P(k) == 0.3", False, "0.2 0.6"),
        ("p >= 0.7", "P(k) > 0.9", True, "0.2 0.6"),
        ("P(k and m) <= 0.3 and -p <= 0.3", "P(k) <= 0.3", False, "0.2 0.6"),
        ("independent(k, m)", "P(k) <= 0.6", True, "0.2 0.6"),
    ],
)
def test_intervals_use_the_range_that_the_hypotheses_leave(assumed, shown, holds, ends):
    statement = statement_of(f"assume {assumed} show {shown}", RANGES)
    proof, box, _ = by_intervals(statement.context, statement.goal, 100)
    assert bool(proof) is holds
    assert box[declared("p", NUMBER)] == Interval(*map(Fraction, ends.split()))


@pytest.mark.parametrize(("shown", "why"), [("P(k and a) < 1", "of components"), ("k => m", "of numbers")])
def test_intervals_refuse_givens_and_sets(shown, why):
    statement = statement_of(f"given a: event show {shown}", RANGES)
    with refused(why):
        by_intervals(statement.context, statement.goal, 100)


def test_every_shape_is_listed_once():
    lists = [variable("F", EVENT.list), variable("A", EVENT.list.list)]
    assert [str(shape) for shape in shapes(lists, 4)] == [
        *(f"F: 1, A: {inner}" for inner in ("[3]", "[1, 2]", "[2, 1]", "[1, 1, 1]")),
        *(f"F: 2, A: {inner}" for inner in ("[2]", "[1, 1]")),
        "F: 3, A: [1]",
    ]
    assert [shape.lists for shape in shapes([], 0)] == [{}]


def test_a_theorem_assumes_that_all_of_its_terms_have_values():
    statement = statement_of("given x, y: number assume 1 / x < 1 show 1 / y < 1")
    assert statement.goal == goal_of("1 / x < 1", "x != 0 and y != 0", "1 / y < 1")


def test_a_theorem_without_lists_is_proved_or_vacuous_by_all_its_cases():
    def after(change):
        statement = statement_of("given s: choice given x: number assume s == yes and x < 0 show x < 1")
        for case in list(statement.cases(0)):
            statement.record(Proof(SEAL, statement.context, change(case.goal)))
        return statement

    assert after(lambda goal: goal).by_cases() == Established(SEAL, "t", "proved")
    assert after(lambda goal: goal._replace(claim=FALSE)).vacuous_by_cases() == Established(SEAL, "t", "vacuous")
    with refused("a case has no proof"):
        after(lambda goal: goal._replace(claim=TRUE)).by_cases()
    for fields in ({}, {"claim": TRUE}, {"claim": FALSE, "families": (frozenset("a"),)}):
        with refused("may meet the assumptions"):
            after(lambda goal, fields=fields: goal._replace(**fields)).vacuous_by_cases()
    with refused("may meet the assumptions"):
        statement_of("show 1 == 1").vacuous_by_cases()


def test_a_theorem_is_vacuous_by_a_proof_of_false():
    statement = statement_of("given x: number assume x < x show x < 1")
    verdict = statement.vacuous(Proof(SEAL, statement.context, Goal(statement.goal.hypotheses, FALSE)))
    assert verdict == Established(SEAL, "t", "vacuous")
    with pytest.raises(dataclasses.FrozenInstanceError):
        verdict.verdict = "proved"
