"""Z3 finds a ground goal's encoding unsatisfiable if the goal holds, and only then."""

import pytest
from meaning import claim, event
from proving import statement_of

from ccdproof.core.errors import InternalError
from ccdproof.core.terms import Op
from ccdproof.core.walk import contains
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.outcomes import Cells, Moments
from ccdproof.encoding.problem import Problem
from ccdproof.smt.session import Turn
from ccdproof.smt.smtlib import Status

MODEL = """
component k = 0.25
component m in [0.5, 0.75]
component z = 0
component v { ok = rest, stuck = 0.1, leaks = 0.2 }
"""
TRUE_GOALS = [
    "show 0 <= P(a) <= 1",
    "show P(a and b) <= P(a)",
    "show P(a and k) <= 0.25 and P(m) >= 0.5",
    "show P(k and v.stuck) == 0.025 and P(v.stuck and v.leaks and a) == 0",
    "assume independent(a, not b) show P(a and b) == P(a) * P(b)",
    "assume independent(a, b) show P(a and b and c) <= P(a) * P(b)",
    "assume independent(a, b or c) show P(a and (b or c)) == P(a) * P(b or c)",
    "assume independent(a, v.stuck) show P(a and v.stuck) == 0.1 * P(a)",
    "assume independent(a, a) show P(a) == 0 or P(a) == 1",
    "assume independent(a, b, c) show independent(a, b or c)",
    "assume P(a and b) == P(a) * P(b) show independent(a, b)",
    "show a and b => a",
    "show not (k => m) and disjoint(v.stuck, v.leaks)",
    "assume a => b assume b => c show a => c",
    "assume a => b show P(a) <= P(b)",
    "assume (a => b) or (a => c) show P(a) <= P(b or c)",
    "assume a <=> never show not (not a <=> never)",
    "assume a => k show not (m => a)",
    "assume a => v.stuck show disjoint(a, v.leaks) and not (k => m)",
    "assume k => a assume a => m show 0 == 1",
    "assume z => a assume a <=> never show 0 == 1",
    "assume z and k => a assume a <=> never show 0 == 1",
    "assume independent(a, b) and independent(c, a or b) show P(c and (a or b)) == P(c) * P(a or b)",
    "assume P(b) > 0 show P(a | b) <= 1",
]
FALSE_GOALS = [
    "show P(a) < 1",
    "show P(a) > 0",
    "show P(a and b) == P(a) * P(b)",
    "show P(a and k) == P(a) * 0.25",
    "show P(m) < 0.75",
    "show independent(a, b)",
    "assume independent(a, b) show P(a and c) == P(a) * P(c)",
    "assume independent(a, b or c) show P(a and b) == P(a) * P(b)",
    "assume independent(a, v.stuck) show P(a and v.leaks) == 0.2 * P(a)",
    "assume independent(a, b) assume independent(b, c) show independent(a, c)",
    "show a => b",
    "show k => m",
    "show not (a => b)",
    "assume a => b show b => a",
    "assume P(a) == 0 show a <=> never",
    "assume (a => b) or (a => c) show P(a) <= P(b)",
    "assume not (a => b) show P(a and not b) > 0",
    "assume a => k show a => m",
    "assume a => v.stuck show disjoint(a, k)",
    "assume a => k show k => m",
    "assume independent(a, b) assume a => b show P(a) == 0",
]


def problem_of(body, system=lambda _: Cells, **options):
    statement = statement_of(f"given a, b, c: event {body}", MODEL)
    (case,) = statement.cases(0)
    return Problem(statement.context, case.goal.hypotheses, case.goal.claim, system, **options)


def status_of(problem, **options):
    return problem.encoder.session.ask(Formulation(problem, **options).assertions, Turn()).status


@pytest.mark.parametrize(("bodies", "status"), [(TRUE_GOALS, Status.UNSAT), (FALSE_GOALS, Status.SAT)])
@pytest.mark.parametrize("kind", [Cells, Moments])
def test_an_encoding_is_unsatisfiable_exactly_if_its_goal_holds(kind, bodies, status):
    for body in bodies:
        assert status_of(problem_of(body, lambda _: kind), cleared=kind is Cells) is status, body


def test_only_events_that_may_depend_on_each_other_get_coordinates():
    def joints(body, **options):
        found = []
        problem_of(body, lambda joint: found.append(joint) or Cells, **options)
        return found

    a, b, c = map(event, "abc")
    assert not joints("show P(a) < P(b)")
    assert not joints("assume independent(a, b) show P(a and b) < P(c) + P(k and m)")
    assert len(joints("assume independent(a, b) show P(a and b) < 1", forget=True)) == 1
    assert not joints("assume a => b show b => a")
    (joint,) = joints("assume independent(a, b) assume independent(c, m) assume a => b show P(a and b and c) < 1")
    assert (joint.families, len(joint.impossible), joint.speaks_of_independence) == ([[(a,), (b,)]], 1, False)
    (joint,) = joints("assume P(a) < 1 show independent(a, c)")
    assert (joint.units, joint.speaks_of_independence) == ([(a,), (c,)], True)


def test_only_probabilities_are_taken_to_be_nonnegative():
    problem = problem_of("assume independent(a, b or c) show P(a) <= 1")
    assert problem.probabilities == {problem.claim.args[0]}


def test_every_part_of_a_goal_must_be_ground():
    with pytest.raises(InternalError, match="without lists"):
        Problem(problem_of("show 1 == 1").encoder, [claim("P(any(F)) < 1")], claim("x < 1"), lambda _: Cells)


def test_translations_are_shared_only_where_they_cannot_depend_on_the_goal():
    plain, with_flags = problem_of("show P(a) < 1"), problem_of("assume a <=> never show P(a) < 1")
    assert plain.sets is None and plain.encoder.in_product
    assert with_flags.sets and not with_flags.encoder.in_product


def test_a_set_claim_that_can_bar_no_outcome_is_settled_by_logic():
    for body, shows in [
        ("show a => b", "an event is not empty"),
        ("assume k and m => k show 0 == 1", "an event is empty"),
    ]:
        problem = problem_of(body)
        assert not problem.sets.barrable
        assert [label for label, _ in problem.encoder.session.evidence.values()] == [shows]


def test_denominators_are_cleared_unless_that_is_declined():
    problem = problem_of("show P(a | b) <= 1")
    assert not contains([Formulation(problem).claim], Op.DIV)
    assert Formulation(problem, cleared=False).claim is problem.claim
