"""Verdicts on claims whose truth is known."""

from fractions import Fraction

import pytest
from proving import by_induction, finding

from benchmarks.scale import path_theorem
from ccdproof import check_file, check_text
from ccdproof.kernel.proof import Proof
from ccdproof.kernel.seal import SEAL
from ccdproof.prover.all_lengths.arguments import Argument
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.second_look.look import SecondLook

ABCD = "given a, b, c, d: event"
REVERSAL = "assume P(a | b and c) > P(a | not b and c) and P(a | b and not c) > P(a | not b and not c)"
SCREENED = "assume P(a and b | c) == P(a | c) * P(b | c) and P(a and b | not c) == P(a | not c) * P(b | not c)"


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("show P(a | b) * P(b) == P(b | a) * P(a)", "proved"),
        ("show max(0, P(a) + P(b) + P(c) + P(d) - 3) <= P(all(a, b, c, d)) <= min(P(a), P(b), P(c), P(d))", "proved"),
        ("show P(all(a, b, c, d)) == P(a) * P(b | a) * P(c | a and b) * P(d | all(a, b, c))", "proved"),
        ("show abs(P(a and b) - P(a) * P(b)) <= 1/4", "proved"),
        ("show abs(P(a and b) - P(a) * P(b)) < 1/4", "refuted"),
        (f"{REVERSAL} show P(a | b) > P(a | not b)", "refuted"),
        (f"{REVERSAL} assume independent(b, c) show P(a | b) > P(a | not b)", "proved"),
        (f"{SCREENED} show independent(a, b)", "refuted"),
        (f"{SCREENED} assume P(a | c) > P(a | not c) and P(b | c) > P(b | not c) show P(a | b) > P(a)", "proved"),
        ("assume independent(a, b, c, d) show independent(a or b, c and not d)", "proved"),
        ("assume independent(a, b) and independent(a, c) show independent(a, b or c)", "refuted"),
        ("assume independent(a, b) and independent(a, c) and disjoint(b, c) show independent(a, b or c)", "proved"),
        ("assume independent(a or b, c or d) show P((a or b) and (c or d)) == P(a or b) * P(c or d)", "proved"),
        ("assume P(a and b) == 0 show disjoint(a, b)", "refuted"),
        ("assume independent(a, b) show not disjoint(a, b)", "refuted"),
        ("assume (a => b) and (b => c) show a => c", "proved"),
        ("assume not (a => b) show P(a and not b) > 0", "refuted"),
        ("assume (a <=> never) and (a <=> always) show P(b) == 2", "vacuous"),
        ("show P(a | never) == 7", "vacuous"),
        ("show if P(b) == 0 then P(a) < 1 else P(a | b) <= 1", "refuted"),
        ("show P(b) > 0 or P(a | b) > 2", "proved"),
        ("show P(if P(a) > P(b) then a else b) == max(P(a), P(b))", "proved"),
        ("given k: number show P(atleast(k, a, b)) >= P(atleast(k + 1, a, b))", "proved"),
        ("given k: number show P(exactly(k, a, b)) == 0 or k == 0 or k == 1", "refuted"),
        ("show P(atleast(2, a, a)) == P(a)", "proved"),
        ("assume independent(a and b, c) show disjoint(a, c)", "refuted"),
    ],
)
def test_any_dependence(body, verdict):
    assert finding(f"{ABCD} {body}").verdict == verdict


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("show exp(x + y) == exp(x) * exp(y)", "proved"),
        ("show exp(x / 2)**2 * exp(-x) == 1", "proved"),
        ("show exp(x * y) == exp(x) * exp(y)", "refuted"),
        ("assume x >= 0 and y >= 0 show exponential(x, y) <= x * y", "proved"),
        ("assume 0 <= x <= 1 show exp(x) < 2.72", "proved"),
        ("assume 0 <= x <= 1 show exp(x) < 2.718", "refuted"),
        ("assume exp(x) < 0 show x == y", "vacuous"),
        ("assume x > 0 and y >= 0 show weibull(x, 1, y) == exponential(1 / x, y)", "proved"),
        ("assume y == 3 show x**y >= 0", "refuted"),
        ("show sqrt(x)**2 == x", "proved"),
        ("show sqrt(x**2) == x", "refuted"),
        ("assume x < y show 1 / x > 1 / y", "refuted"),
        ("show 0.1 + 0.2 == 0.3 and -2**2 == -4 and 2**3**2 == 512 and 2**-1 == 1 / 2", "proved"),
        ("assume x > 0 show 2 == 1 + if x > 0 then 1 else 2 + 3", "proved"),
    ],
)
def test_arithmetic(body, verdict):
    assert finding(f"given x, y: number {body}").verdict == verdict


LISTS = "given a: event given F, G: [event] given A: [[event]]"
INDEPENDENT = "assume independent(a, F, G, A)"


@pytest.mark.parametrize(
    "body",
    [
        f"{INDEPENDENT} show P(any(all(S) for S in A)) == 1 - prod(1 - prod(P(f) for f in S) for S in A)",
        f"{INDEPENDENT} show P(all(A)) == prod(P(f) for S in A for f in S)",
        f"{INDEPENDENT} show P(a and any(F)) == P(a) * (1 - prod(P(not f) for f in F))",
        f"{INDEPENDENT} show P(all(f or a for f in F)) == P(a) + (1 - P(a)) * prod(P(f) for f in F)",
        f"{INDEPENDENT} show P(all(f or g for f in F for g in G)) == 1 - P(not all(F)) * P(not all(G))",
        f"{INDEPENDENT} show P(any(F) and not all(F)) == 1 - prod(1 - P(f) for f in F) - prod(P(f) for f in F)",
        f"{INDEPENDENT} show P(exactly(1, all(F), any(G))) == P(all(F)) + P(any(G)) - 2 * P(all(F)) * P(any(G))",
        f"{INDEPENDENT} show P(all(F) | any(G)) == prod(P(f) for f in F)",
        f"{INDEPENDENT} show independent(all(F), any(G))",
        f"{INDEPENDENT} assume all(P(f) == P(a) for f in F) show P(all(F)) == P(a)**len(F)",
        f"{INDEPENDENT} show sum(P(f and g) for f in F for g in G) == sum(P(f) for f in F) * sum(P(g) for g in G)",
        f"{INDEPENDENT} show independent(not f for f in F)",
        "assume independent(not f for S in A for f in S) show P(all(A)) == prod(P(all(S)) for S in A)",
        "assume independent(F) show P(a and all(F)) <= prod(P(f) for f in F)",
        "show P(any(F)) <= sum(P(f) for f in F)",
        "show min([P(f) for f in F for x in []], 1) == 1",
        "show P(all(F)) >= sum(P(f) for f in F) - len(F) + 1",
        "show not any(F) <=> all(not f for f in F)",
    ],
)
def test_proved_for_all_lengths(body):
    assert finding(f"{LISTS} {body}").verdict == "proved"


@pytest.mark.parametrize(
    "body",
    [
        f"{INDEPENDENT} show P(all(f or a for f in F)) == prod(P(f or a) for f in F)",
        f"{INDEPENDENT} show P(all(f or any(G) for f in F)) == prod(P(f or any(G)) for f in F)",
        f"{INDEPENDENT} show P(all(f or g for f in F for g in F)) == prod(P(f or g) for f in F for g in F)",
        f"{INDEPENDENT} show P(all(F) or not any(F)) == 1",
        f"{INDEPENDENT} show P(all(any(S) for S in A)) == prod(P(f) for S in A for f in S)",
        f"{INDEPENDENT} show P(any(F)) == sum(P(f) for f in F)",
        "assume independent(G) show P(all(F)) == prod(P(f) for f in F)",
        "assume all(P(f) <= 1/20 for f in F) show sum(P(f) for f in F) <= 1",
        "show len(F) <= 12",
        f"{INDEPENDENT} show sum(if independent([f for g in F]) then 0 else 1 for f in F) == 0",
        f"{INDEPENDENT} show independent(a for f in F)",
        f"{INDEPENDENT} show independent(f for f in F for g in G)",
        f"{INDEPENDENT} show independent(f for S in A for T in A for f in S)",
        f"{INDEPENDENT} show sum(P(f or a) for f in F) == P(a) + (1 - P(a)) * sum(P(f) for f in F)",
        "assume disjoint(G) show P(any(F)) == sum(P(f) for f in F)",
        "show if len(F) > 1 then 0 == 1 else if P(a) > 2 then prod(0 / (P(f) - P(f)) for f in F) == 1 else 0 == 0",
    ],
)
def test_the_induction_alone_proves_nothing_false(body):
    assert not by_induction(f"{LISTS} {body}", seconds=0.5)
    assert finding(f"{LISTS} {body}", bound=1, timeout=20).verdict == "refuted"


def test_an_induction_that_disagrees_with_the_bounded_check_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(AllLengths, "prove", lambda self, goal, _: Argument(Proof(SEAL, self._encoder, goal)))
    monkeypatch.setattr(SecondLook, "search", lambda *_: None)
    found = finding("given F: [event] show len(F) < 4")
    assert (found.verdict, len(found.counterexample.bindings["F"])) == ("unknown", 4)
    assert found.reason.startswith("internal error")


def test_a_counterexample_has_the_fewest_events_and_simple_fractions():
    example = finding("given F: [event] assume all(P(f) <= 1/4 for f in F) show P(any(F)) < 1", bound=8).counterexample
    assert len(example.bindings["F"]) == 4
    assert [outcome.weight for outcome in example.outcomes] == ["1/4"] * 4
    assert example.sides == ("1", "1")


def test_a_claim_that_fails_at_one_point_is_refuted_there():
    example = finding("given a: event show P(a) != 31415926 / 1000000007").counterexample
    assert Fraction(example.probabilities["a"]) == Fraction(31415926, 1000000007)


def test_an_irrational_counterexample_says_so():
    example = finding("given a: event show P(a) * P(a) != 1/2").counterexample
    assert not example.exact
    assert example.probabilities["a"].startswith("0.70710678118654752")


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        (
            "given F: [event] assume independent(F, [not f for f in F]) show P(all(F)) <= 1",
            "force P(F[0]) to be 0 or 1",
        ),
        ("given a, b: event assume independent(a, b) and disjoint(a, b) show P(a) <= 1", "force one of P(a), P(b)"),
        ("given F: [event] assume len(F) >= 2 show P(all(F)) <= 1", "only some shapes"),
        ("given F: [event] assume len(F) >= 6 show P(all(F)) <= 1", "only some shapes"),
        ("given a, b: event show P(a | b) <= 1", "no divisor"),
        ("given a, b: event assume P(b) > 0 show P(a | b) <= 1", None),
    ],
)
def test_warnings_about_assumptions(body, warning):
    found = finding(body)
    assert found.verdict == "proved"
    assert [warning in text for text in found.warnings] == ([True] if warning else [])


def test_vacuous_speaks_of_all_lengths():
    assert finding("given F: [event] assume all(P(f) > 1 for f in F) show 1 == 2").verdict == "vacuous"
    assert finding("given F: [event] assume len(F) > 6 show 1 == 2").verdict == "refuted"
    assert finding("given F: [event] assume len(F) > 60 show 1 == 2").verdict == "refuted"
    assert finding("given F: [event] assume len(F) > 60000 show 1 == 2").verdict == "unknown"


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("show not disjoint(pump, idle)", "proved"),
        ("given g: event show P(g and pump) == P(g) * 0.1", "refuted"),
        ("given g: event assume independent(g, pump) show P(g and pump) == P(g) * 0.1", "proved"),
        ("given g: event assume (pump => g) and (g => idle) show 1 == 2", "vacuous"),
        ("given g: event assume pump => g show P(g) >= 0.1", "proved"),
        ("given pump: event show P(pump and either) == P(pump)", "refuted"),
        ("show q <= 1/2", "proved"),
        ("show P(ranged) < 0.3", "refuted"),
        ("show P(ranged) <= 0.3", "proved"),
    ],
)
def test_theorems_about_components(body, verdict):
    model = """component pump = 0.1 component idle = 0 let either = pump or idle
               param q component twice = 2 * q component ranged in [0.2, 0.3]"""
    assert finding(body, model).verdict == verdict


@pytest.mark.parametrize(
    "text",
    [
        "theorem t { given a: event show P(a) == 1/2 } component a = 0.5",
        "theorem t { given x: number show x <= 1 } param x in [0, 1]",
        "component a, `a'` = 0.5 theorem t { given a, `a'`, `a''`: event show (a <=> `a'`) or (`a'` <=> `a''`) }",
        "theorem t { given `F[0]`, F_0: event given F: [event] show `F[0]` <=> all(F) }",
    ],
)
def test_a_given_is_never_mistaken_for_another_variable(text):
    assert check_text(text)[0].verdict == "refuted"


def test_sides_are_shown_as_written():
    assert finding("given x: number assume x == 1 show x > 5").counterexample.sides == ("1", "5")


def test_only_values_that_give_a_probability_count():
    assert finding("show x >= 1", "param x component c = 1 / x").verdict == "proved"


@pytest.mark.parametrize("rate", ["param r in [0.001, 0.01]", "param r"])
def test_a_parameter_that_only_another_component_uses_gets_a_value(rate):
    model = f"param t in [0, 100] {rate} component a = exponential(0.01, t) component b = exponential(r, t)"
    assert finding("show P(a) < 0.1", model).verdict == "refuted"
    assert finding("assume P(a) > 0.1 show P(a) < 0.9", model).verdict == "proved"


@pytest.mark.parametrize(("limit", "verdict"), [("2e-5", "proved"), ("1e-5", "refuted")])
def test_an_assumption_narrows_a_range(limit, verdict):
    names = ", ".join(f"c{index}" for index in range(14))
    body = f"assume P(c0) <= 0.002 show P(atleast(3, {names}) and c0) < {limit}"
    assert finding(body, f"component {names} in [0.001, 0.01]").verdict == verdict


def test_intervals_show_that_an_assumption_cannot_be_met():
    model = "param t in [0, 100] component a, b = exponential(0.001, t)"
    assert finding("assume P(a and b) > 0.0091 show 1 == 2", model).verdict == "vacuous"


def test_a_counterexample_from_intervals_is_simple():
    example = finding("show exp(t) * t * (1 - t) < 0.43", "param t in [-1, 1]").counterexample
    assert Fraction(example.bindings["t"]).denominator <= 10


def test_a_given_event_beside_a_large_model():
    names = ", ".join(f"c{index}" for index in range(40))
    assert finding("given g: event show P(g and top) <= 0.04", f"component {names} = 0.001 let top = any({names})").ok


@pytest.mark.parametrize(("wrong", "verdict"), [(False, "proved"), (True, "refuted")])
def test_a_long_path(wrong, verdict):
    assert check_text(path_theorem(150, wrong=wrong))[0].verdict == verdict


def test_a_long_path_against_a_flat_and_shuffled_product():
    boxes = [[f"c{box}_{index}" for index in range(10)] for box in range(60)]
    names = [name for box in boxes for name in box]
    path = ", ".join(f"box(yes, any({', '.join(box)}))" for box in boxes)
    product = " * ".join(f"(1 - P({name}))" for name in sorted(names, key=lambda name: name[::-1]))
    declared = f"given {', '.join(names)}: event assume independent({', '.join(names)})"
    assert finding(f"{declared} show P(path({path})) == {product}").verdict == "proved"


@pytest.mark.long
def test_theorems_1_to_22_hold_for_all_lengths(examples):
    files = [examples.parent / "obligations" / f"{name}.ccd" for name in ("decision_boxes", "levels", "consequences")]
    assert {result.verdict for result in check_file(*files, bound=1)} == {"proved"}
