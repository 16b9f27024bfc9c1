"""The evaluator's look at each verdict, on spaces that the prover never saw."""

import random
from fractions import Fraction

import faults
import pytest
from proving import finding

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.evaluator.instances import InstanceConfirmer
from ccdproof.kernel.proof import Proof
from ccdproof.kernel.seal import SEAL
from ccdproof.prover.goals.decide import Decider
from ccdproof.prover.goals.decisions import Decision
from ccdproof.prover.second_look.drawing import Drawer
from ccdproof.prover.second_look.look import THOROUGH, SecondLook
from ccdproof.semantics.load import load_text

S = "sum(P(f) for f in F)"
GUARDED = f"given F: [event] given a, b: event let s = {S}"


def look_at(body, model="", deadline=float("inf")):
    loaded = load_text(f"{model}\ntheorem t {{ {body} }}")
    return SecondLook(Confirmer(loaded.theorems[0], loaded), deadline)


@pytest.fixture
def lists_seem_short(monkeypatch):
    faults.take_lists_to_be_short(monkeypatch.setattr)
    yield
    faults.forget_what_was_tidied()


def test_it_catches_a_wrong_proof(lists_seem_short):
    body = "given F: [event] show len(F) <= 9"
    found = finding(body, bound=8)
    assert found.verdict == "unknown"
    assert found.reason == "internal error, please report it: the prover passed a claim that the evaluator refutes"
    assert Fraction(found.counterexample.sides[0]) > 9


def test_it_catches_a_wrong_vacuous(lists_seem_short):
    found = finding("given F: [event] assume len(F) > 9 show 1 == 2")
    assert found.reason.startswith("internal error, please report it: the prover found that nothing satisfies")
    assert len(found.counterexample.bindings["F"]) >= 9


def test_a_caught_fault_is_exit_status_4(checking_by, write, cli):
    checking_by("check_unsoundly")
    body = "given F: [event] show len(F) <= 9"
    ran = cli("check", write(f"theorem t {{ {body} }}"), "--json")
    assert (ran.status, "counterexample" in ran.results["t"]) == (4, True)


@pytest.mark.parametrize(
    ("model", "body"),
    [
        ("", "given a, b: event show P(a and b) == P(a) * P(b)"),
        ("", "given a, b: event show disjoint(a, b)"),
        ("", "given F: [event] show P(any(F)) < 1"),
        ("param t in [0, 8760] component a = exponential(1e-4, t)", "show P(a) < 0.58"),
        ("component a, b = 0.1", "show P(a or b) == 0.2"),
    ],
)
def test_a_prover_that_passes_everything_is_caught(monkeypatch, model, body):
    monkeypatch.setattr(Decider, "_attempts", lambda self, goal, *_: iter([Decision(Proof(SEAL, self.encoder, goal))]))
    monkeypatch.setattr("ccdproof.prover.assumptions.Audit._can_be_met", lambda *_: True)
    assert finding(body, model).reason.startswith("internal error")


@pytest.mark.parametrize(
    ("body", "size"),
    [
        (f"assume independent(F) assume all(P(f) == 0.01 for f in F) show {S} <= 1.1 * P(any(F))", 21),
        (f"assume all(P(f) <= 1/20 for f in F) show {S} <= 1", 21),
        (f"assume disjoint(F) and all(P(f) == 0.04 for f in F) show {S} < 0.9", 23),
        ("assume disjoint(F) and (any(F) <=> always) show max(P(f) for f in F) >= 1/12", 13),
        (f"assume {S} == 1 show max(P(f) for f in F) >= 1/12", 13),
        ("assume all(P(not f) == 0.97 for f in F) and independent(F) show P(any(F)) < 1/2", 23),
        ("given q: number assume all(P(f) == q for f in F) and 40 * q == 1 show " + S + " < 0.7", 28),
        ("given r: number assume 0 < r <= 0.01 and all(P(f) == exponential(r, 1) for f in F) show " + S + " < 0.3", 31),
        (
            "given top: event assume (top <=> any(F)) and independent(F) "
            "and all(P(f) == 0.01 for f in F) show P(top) <= 0.1",
            11,
        ),
        ("given G: [event] assume len(F) == 2 * len(G) show len(F) <= 6", 12),
        ("given G: [event] assume len(F) == len(G) + 1 show len(F) <= 6", 13),
        ("given A: [[event]] show len(A) < 3 or any(len(L) < 4 for L in A)", 13),
        ("show len(F) != 17", 17),
        ("show len(F) < 32", 32),
        ("given x: choice assume x == skip show if x == skip then len(F) < 12 else 1 == 1", 12),
        ("given G: [event] show len(F) < 10 or len(G) < 10", 20),
        ("given A: [[event]] show len(A) < 15", 16),
        ("given A: [[event]] show all(len(L) < 15 for L in A)", 16),
        ("given a: event assume independent(a, F) show P(atleast(12, F) and a) == 0", 12),
        ("given a: event assume independent(a, F) show P(all(f or a for f in F)) - P(a) < 1 / 2 or len(F) < 25", 25),
        ("given x: number show if x == 7/13 then len(F) < 11 else 1 == 1", 11),
    ],
)
def test_what_fails_only_on_long_lists_is_found_and_shrunk(body, size):
    assert look_at(f"given F: [event] {body}").search(THOROUGH).size == size


def test_many_lists_are_long_together():
    lists = "A, B, C, D, E, F, G, H"
    assert look_at(f"given {lists}: [event] show min(len(L) for L in [{lists}]) < 3").search(THOROUGH).size == 24


def test_it_turns_bounded_into_refuted_and_says_that_smaller_cases_are_open():
    found = finding(f"given F: [event] assume all(P(f) <= 1/20 for f in F) show {S} <= 1", bound=8)
    assert (found.verdict, set(found.counterexample.probabilities.values())) == ("refuted", {"1/20"})
    assert found.warnings == ("this was found by sampling, so a counterexample with fewer than 21 events may exist",)


def test_each_list_is_tried_with_two_events_whatever_the_bound(monkeypatch):
    monkeypatch.setattr(SecondLook, "search", lambda *_: None)
    lists = "A, B, C, D, E, F, G, H, I"
    for name in lists.split(", "):
        assert finding(f"given {lists}: [event] show len({name}) == 1", bound=2).verdict == "refuted"
    assert finding("given A: [[event]] show len(A) == 1", bound=1).verdict == "refuted"
    assert finding("given A: [[event]] show all(len(L) == 1 for L in A)", bound=1).verdict == "refuted"
    assert finding(f"given {lists}: [event] show len(A) < 3", bound=2).bound == 10


def test_bounded_says_when_no_longer_case_could_be_tried():
    found = finding("given F: [event] assume len(F) <= 3 show P(F[0]) == P([f for f in F for g in F][0])")
    assert (found.verdict, found.warnings[-1].startswith("the second look found no longer case")) == ("bounded", True)


def test_it_is_seeded():
    body = "given F: [event] given x: number show x * len(F) < 40 + P(any(F))"
    assert look_at(body).search(THOROUGH) == look_at(body).search(THOROUGH)


def test_it_says_when_time_ran_out():
    look = look_at("given F: [event] show len(F) < 20", deadline=0)
    assert look.search(THOROUGH) is None
    assert look.warnings() == ["the second look was cut short by the time limit (--timeout)"]


def test_every_sketch_is_a_probability_space_that_agrees_with_the_model():
    text = """param t in [0, 9] component c = t / 10 component v {ok = rest, x = 0.2}
              theorem t { given a: event given F: [event] given A: [[event]] show P(all(a, F, A, c, v)) <= 1 }"""
    model = load_text(text)
    confirmer = Confirmer(model.theorems[0], model)
    sketches = Drawer(confirmer, random.Random(3)).sketches()
    for sketch in (next(sketches) for _ in range(60)):
        assert confirmer.admits(sketch.bindings(), sketch.space(model, confirmer.components))


def test_a_counterexample_with_a_defined_event_is_a_refutation():
    found = finding(
        "given G: [event] given vote, alarm: event "
        "assume (alarm <=> not vote) and (vote <=> atleast(7, G)) and (alarm <=> not atleast(7, G)) show P(alarm) == 1"
    )
    assert (found.verdict, len(found.counterexample.bindings["G"])) == ("refuted", 7)
    assert found.counterexample.bindings["vote"] == "atleast(7, G)"


def test_a_given_event_cannot_stand_for_an_event_made_of_itself():
    loaded = load_text("theorem t { given a: event show P(a) == 0 }")
    (theorem,) = loaded.theorems
    with pytest.raises(InternalError, match="made of the others"):
        InstanceConfirmer(Confirmer(theorem, loaded), {"a": build.negate(theorem.givens["a"])})


@pytest.mark.parametrize(
    ("body", "size"),
    [
        ("given n: integer show sum(1 / (2 * k + 1) for k in range(0, n)) < 3", 57),
        ("given n: integer show sum(k for k in range(n, 0)) > -5000", 100),
        ("given n: integer show sum(2 * k + 1 for k in range(0, n)) != 4489", 67),
        ("given n: integer show n * n * n < 10**15", 100_000),
        ("given m, n: integer show sum(k for k in range(0, min(m, n))) < 3000", 78),
        ("given F: [event] show P(atleast(75, F)) == 0", 75),
        ("given F: [event] assume independent(F) and all(P(f) == 0.01 for f in F) show P(any(F)) < 0.8", 161),
        ("given X: [number] assume all(x <= 1/4 for x in X) show sum(X) <= 30", 121),
        ("given F: [event] given X: [number] show sum(1 for f, x in zip(F, X)) < 45", 45),
        (
            "given F: [event] given a, b: event assume independent(F, a, b) and all(f => a for f in F) "
            "show P(b) > 0 or len(F) < 40",
            40,
        ),
        (
            "given F: [event] given X: [number] assume all(P(f) == x and x <= 0.02 for f, x in zip(F, X)) "
            f"show {S} <= 2",
            101,
        ),
        ("given A: [[event]] show all(len(L) < 60 for L in A)", 60),
    ],
)
def test_what_fails_only_far_out_is_found_and_shrunk_to_the_smallest(body, size):
    assert look_at(body).search(THOROUGH).size == size


def test_a_claim_that_fails_only_far_out_is_refuted():
    found = finding("given n: integer show sum(1 / (2 * k + 1) for k in range(0, n)) < 3")
    assert (found.verdict, found.counterexample.bindings) == ("refuted", {"n": "57"})


def test_a_long_counterexample_is_printed_in_part(write, cli):
    ran = cli("check", write("theorem t { given X: [number] show len(X) < 100 }"), "--bound", 2, "--timeout", 10)
    assert (ran.status, "and 68 more (see --json)]" in ran.out) == (1, True)
