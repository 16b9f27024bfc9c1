"""A slice of the hunt for wrong verdicts, and evidence that its judge can object."""

from fractions import Fraction
from types import SimpleNamespace

import pytest

import ccdproof
from ccdproof import Counterexample, Outcome
from tools.hunt.__main__ import main
from tools.hunt.generator import generate
from tools.hunt.judge import Ruling, judge
from tools.hunt.run import counts, hunt
from tools.hunt.spaces import Space
from tools.hunt.syntax import Theorem
from tools.hunt.templates import parse


def theorem(claim, *assumptions):
    return Theorem(tuple(map(parse, assumptions)), parse(claim))


def answer(verdict, reason="", bound=None, counterexample=None):
    return SimpleNamespace(verdict=verdict, reason=reason, bound=bound, counterexample=counterexample)


def refuted(*outcomes):
    table = tuple(Outcome(tuple(occurs), weight) for occurs, weight in outcomes)
    return answer("refuted", counterexample=Counterexample({"a": "a", "b": "b"}, outcomes=table))


def test_a_slice_has_no_wrong_verdict():
    trials = list(hunt(count=40, seed=4))
    faults = [trial.complaint() for trial in trials if trial.ruling.fault]
    assert not faults, "\n".join(faults)
    totals = counts(trials)
    assert all(totals[kind] for kind in ("proved", "refuted", "vacuous"))


def test_theorems_repeat_with_their_seed_and_differ_otherwise():
    theorems = [generate(1, index) for index in range(100)]
    assert generate(1, 57) == theorems[57] != generate(2, 57)
    assert len(set(theorems)) > 95


@pytest.mark.parametrize(
    "false",
    [
        theorem("P(a and b) == P(a) * P(b)"),
        theorem("P(a) + P(a | b) - P(a | b) >= 0 if P(b) > 0 else P(a) + sum(P(f) for f in F) <= 9"),
        theorem("P(any(F)) < 0.8", "independent(F)", "all(P(f) == 0.1 for f in F)"),
        theorem("P(all(F) and all(G)) == P(all(F)) * P(all(G))", "independent(F)", "independent(G)"),
        theorem("max(len(g) for g in M) < 7"),
        theorem("P(box(c, a)) < 1", "P(a) == 0.5"),
        theorem("iff(a, never)", "P(a) == 0"),
    ],
)
def test_the_judge_objects_to_a_false_theorem(false):
    assert judge(false, answer("proved")).fault
    assert judge(false, answer("vacuous")).fault
    assert judge(false, answer("bounded", bound=24)).fault


@pytest.mark.parametrize(
    "true",
    [
        theorem("P(any(F)) == 1 - prod(1 - P(f) for f in F)", "independent(F)"),
        theorem("iff(atleast(1, F), not exactly(0, F))"),
        theorem("P(b) > 0 and P(a | b) >= 0"),
    ],
)
def test_the_judge_accepts_a_true_theorem(true):
    assert judge(true, answer("proved")) == Ruling()


def test_a_counterexample_beyond_the_bound_is_only_a_miss():
    short = theorem("len(F) < 5")
    ruling = judge(short, answer("bounded", bound=4))
    assert (bool(ruling.fault), bool(ruling.miss), ruling.false_at) == (False, True, 5)
    assert judge(short, answer("bounded", bound=5)).fault


def test_only_if_guards_a_divisor():
    assert not judge(theorem("y == 0 or 1 / y > 0", "y == 0"), answer("vacuous")).fault
    assert judge(theorem("y == 0 if y == 0 else 1 / y > 0", "y == 0"), answer("vacuous")).fault


def test_the_judge_checks_a_counterexample():
    claim = theorem("P(a | b) < 1", "P(a) < 1")
    assert judge(claim, refuted(("ab", "1/2"), ("", "1/2"))) == Ruling()
    assert "claim holds" in judge(claim, refuted(("a", "1/2"), ("b", "1/2"))).fault
    assert "assumption fails" in judge(claim, refuted(("ab", "1"))).fault
    assert "divisor is 0" in judge(claim, refuted(("ab", "0"), ("", "1"))).fault
    assert "not probabilities" in judge(claim, refuted(("ab", "1/2"), ("", "1/3"))).fault


def test_an_internal_error_is_a_fault():
    assert judge(theorem("1 == 1"), answer("unknown", reason="internal error: two parts disagree")).fault


def test_pairwise_independence_is_not_mutual():
    space = Space()
    a, b = space.add_independent(Fraction(1, 2)), space.add_independent(Fraction(1, 2))
    alike = space.select(a, b, space.complement(b))
    assert space.independent([a, alike])
    assert not space.independent([a, b, alike])


def test_the_command_reports_a_prover_that_proves_everything(monkeypatch, capsys):
    monkeypatch.setattr(ccdproof, "check_text", lambda text, **limits: {f"t{i}": answer("proved") for i in range(20)})
    assert main(["--count", "20", "--seed", "1"]) == 1
    assert "# fault: proved, but false" in capsys.readouterr().out
