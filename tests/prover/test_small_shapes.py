"""The queries that state a theorem's smallest shapes as sums over the outcomes, and what `--explain` says decided."""

import json
import re
from pathlib import Path

import pytest
from mutants import HOLDING, mutations
from proving import finding, statement_of

from ccdproof.core.terms import EVENT, Op, make
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.statement import Statement
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.second_look.look import SecondLook
from ccdproof.prover.small_shapes import SmallShapes
from ccdproof.smt.session import Session
from ccdproof.smt.smtlib import Status

NUMBERED = [pytest.param(t, model, id=t.name) for t, model in HOLDING if "thm01" <= t.name < "thm23"]
AND_GATE = "given F: [event] assume independent(F) show P(all(F)) == prod(P(f) for f in F)"
VALVE = "component c = 0.1 component v {ok = rest, shut = 0.2, open = 0.3}"


def answers(statement):
    """Z3's, to the queries for the first three sizes. No proof is looked for."""
    shapes = SmallShapes(statement.context)
    for size in range(statement.smallest, statement.smallest + (1 if statement.is_finite else 3)):
        for case in statement.cases(size):
            shapes.keep(case)
    is_failing = shapes.failing() is not None
    found = {status for _, status in statement.context.session.evidence.values()}
    assert is_failing == (Status.SAT in found)
    return found


@pytest.mark.parametrize(("theorem", "model"), NUMBERED)
def test_the_queries_are_unsat_for_a_theorem_and_sat_once_its_claim_is_mutated(theorem, model):
    def asked(stated):
        return answers(Statement(stated, model, Session(60), most_shared_module))

    assert asked(theorem) == {Status.UNSAT}
    mutants = {kind: mutant for kind, mutant in mutations(theorem).items() if mutant.claim is not theorem.claim}
    assert len(mutants) >= 2
    assert [kind for kind, mutant in mutants.items() if Status.SAT not in asked(mutant)] == []


@pytest.mark.parametrize(
    ("assumption", "claim", "holds"),
    [
        ("independent(a, b)", "P(a and b) == P(a) * P(b)", True),
        ("independent(a, not b)", "P(a and b) == P(a) * P(b)", True),
        ("independent(a, b)", "P(a and c) == P(a) * P(c)", False),
        ("independent(a, a)", "P(a and b) == P(a) * P(b)", True),
        ("independent(a, c)", "P(a and c) == P(a) / 10", True),
        ("disjoint(a, b)", "P(a or b) == P(a) + P(b)", True),
        ("P(a and b) == 0", "disjoint(a, b)", False),
        ("a => b", "(a and b) <=> a", True),
        ("c => a", "P(a) >= 0.1", True),
        ("c => a", "P(a) > 0.1", False),
        ("P(a) > 0", "not disjoint(c, v.shut)", True),
        ("1 < 2", "P(v.shut or v.open) == 0.5 and P(c and v.open) == 0.03", True),
        ("1 < 2", "P(v.shut and v.open) == 0.06", False),
        ("1 < 2", "P(atleast(2, a, a, b)) == P(a)", True),
    ],
)
def test_the_sums_mean_what_the_claim_does(assumption, claim, holds):
    statement = statement_of(f"given a, b: event assume {assumption} show {claim}", VALVE)
    assert answers(statement) == {Status.UNSAT if holds else Status.SAT}


@pytest.mark.parametrize("lists", ["given F: [event]", "given a, b: event let F = [a, b]"])
def test_sat_against_a_proof_is_an_internal_error(monkeypatch, lists):
    def any_for_all(problem, event):
        return true_probability(problem, make(Op.AND, EVENT, event.args) if event.op is Op.OR else event)

    true_probability = Problem._probability
    monkeypatch.setattr(Problem, "_probability", any_for_all)
    monkeypatch.setattr(AllLengths, "prove", lambda *_: None)
    monkeypatch.setattr(SecondLook, "search", lambda *_, **__: None)
    found = finding(f"{lists} assume independent(F) show P(any(F)) == prod(P(f) for f in F)")
    assert (found.verdict, found.is_bug, "Z3 refutes as a sum over the outcomes" in found.reason) == (
        "unknown",
        True,
        True,
    )


def test_a_model_that_may_have_a_wrong_exp_refutes_nothing():
    found = finding(
        "show P(not a and not b) == exp(-3 * t)",
        "param t in [0, 1] component a = exponential(1, t) component b = exponential(2, t)",
    )
    assert found.verdict == "proved"


@pytest.mark.parametrize(
    "body",
    [
        AND_GATE,
        "given a, b: event assume independent(a, b) show P(a and b) <= P(a) * P(b)",
        "given a, b: event assume independent(a, b) show P(a) > 0.5 => P(a and b) == P(a) * P(b)",
    ],
)
def test_z3_gets_no_credit_for_what_the_encoding_closed(body):
    method = finding(body).method
    assert any("no solver is asked" in step for step in method)
    assert [step.partition(":")[0] for step in method if "Z3" in step] == ["sums over the outcomes"]


def test_z3_is_named_where_it_decided():
    method = finding("given x, y: number show (x + y) * (x - y) == x * x - y * y").method
    assert method[:-1] == ("polynomial identities, each decided by Z3",)


def test_explain_says_when_no_shape_was_small_enough():
    names = ", ".join(f"e{index}" for index in range(40))
    method = finding(AND_GATE.replace("given F: [event]", f"given {names}: event let F = [{names}]")).method
    assert "sums over the outcomes: no shape was small enough to give Z3" in method


def test_the_queries_are_exported_and_replayed(write, cli):
    ran = cli("check", write(f"theorem t {{ {AND_GATE} }}"), "--export", "out", "--cross-check", "--json")
    queries = json.loads(Path("out/index.json").read_text())["queries"]
    assert [query["expected"] for query in queries if "sum over the outcomes" in query["purpose"]] == ["unsat"] * 2
    assert ran.results["t"]["cross_check"] == {"agreed": 2, "disagreed": 0, "undecided": 0}
    assert not any(re.search(r"\(= (\w+) \1\)", Path("out", query["file"]).read_text()) for query in queries)
