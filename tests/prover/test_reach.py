"""Each method for all lengths proves a statement of its kind, and does not prove the false one beside it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from proving import by_induction, finding
from strategies import list_events, list_numbers

from ccdproof.core.places import InputError
from ccdproof.smt.session import Session

F, K, ZIPPED = "given F: [event]", "given F: [event] given k: integer", "given F, G: [event]"
FREE, TOTAL = f"{F} assume independent(F)", "sum(P(f) for f in F)"
PRODUCT = "prod(P(b) for b in B)"
PARTITION = f"{F} given a: event assume disjoint(F)"
# A true statement, and the change that makes it false.
OVER_LISTS = [
    (f"{K} show min([2 for f in F[1:]], if k > 0 then [2] else []) == 2", "[2] else", "[1] else"),
    (f"{K} show atleast(k + 1, F) => atleast(k, F)", "k + 1", "k - 1"),
    (f"{K} show not atleast(k, F) <=> atleast(len(F) - k + 1, [not f for f in F])", " + 1", ""),
    (f"{K} show atleast(k, F) <=> exactly(k, F) or atleast(k + 1, F)", "integer", "number"),
    (f"{F} given k: number show k * P(atleast(k, F)) <= {TOTAL}", "k * P", "(k + 1) * P"),
    (f"{F} show sum(P(atleast(j, F)) for j in range(1, len(F) + 1)) == {TOTAL}", "len(F) + 1", "len(F)"),
    (f"{F} show sum(j * P(exactly(j, F)) for j in range(1, len(F) + 1)) == {TOTAL}", "range(1", "range(2"),
    (f"{PARTITION} assume any(F) <=> always show P(a) == sum(P(a | f) * P(f) for f in F)", "assume disjoint(F)", ""),
    (f"{PARTITION} show disjoint([f and x for f in F for x in [a, not a]])", "not a", "always"),
    (f"{F} show 2 * P(any(F)) >= 3 * {TOTAL} - sum(P(f and g) for f in F for g in F)", ">=", "<="),
    (f"{F} show P(any(F)) == sum(P(F[i] and not any(F[0:i])) for i in range(0, len(F)))", "[0:i]", "[1:i]"),
    (f"{FREE} show all(P(f and any(F)) == P(f) for f in F)", "== P(f)", "== P(f) * P(any(F))"),
    (
        f"{FREE} show all(P(F[i] and F[j]) == P(F[i]) * P(F[j]) for i in range(len(F)) for j in range(i))",
        "(i))",
        "(i + 1))",
    ),
    (f"{FREE} given k: integer show P(all(F)) == P(F[k]) * P(all(F[:k], F[k + 1:]))", "k + 1", "k"),
    (f"{FREE} show P(atleast(2, F)) <= {TOTAL}**2 / 2", "/ 2", "/ 3"),
    (f"{FREE} show P(any(F)) >= 1 - exp(-{TOTAL})", ">=", "<="),
    (
        f"{ZIPPED} assume independent(F, G) and all(P(f) <= P(g) for f, g in zip(F, G)) show P(any(F)) <= P(any(G))",
        "F, G) and",
        "F) and",
    ),
    (
        f"{ZIPPED} let B = [f or g for f, g in zip(F, G)] assume independent(B) show P(all(B)) == {PRODUCT}",
        *("independent(B)", "independent(F) and independent(G)"),
    ),
    (
        f"given C: [[event]] assume all(independent(B) for B in C) show all(P(all(B)) == {PRODUCT} for B in C)",
        "all(i",
        "any(i",
    ),
    (
        "given n: integer given p: number assume n >= 0 and 0 <= p <= 1 show (1 - p)**n >= 1 - n * p",
        "<= 1 show",
        "<= 4 show",
    ),
    ("given n: integer assume n >= 0 show sum(range(0, n)) == binomial(n, 2)", "range(0, n)", "range(0, n + 1)"),
]
X, BRIDGE = "given x: number assume x >= 0", "given a, b, c, d, e: event assume independent(a, b, c, d, e)"
CUTS = "let C = [a and b, d and e, a and c and e, b and c and d]"
OVER_NUMBERS = [
    (f"{BRIDGE} {CUTS} show P(any(C)) <= 1 - prod(1 - P(x) for x in C)", "<=", "<"),
    (f"{X} show exp(-x) >= sum((-x)**j / factorial(j) for j in range(0, 8))", "8", "7"),
    (f"{X} show exp(x) >= 1 + x + x**2 / 2", "x >= 0", "x >= -1"),
    (f"{X} show log(1 + x) >= 2 * x / (2 + x)", "x >= 0", "x > -1"),
    (f"{X} assume x < 1 show -log(1 - x) >= x + x**2 / 2", "/ 2", "/ 1.9"),
    (f"{X} assume x <= log(2) show 3 * exp(-2 * x) - 2 * exp(-3 * x) >= exp(-x)", "log(2)", "log(2.1)"),
    (f"{X} given y, b: number assume x <= y and b > 0 show weibull(2, b, x) <= weibull(2, b, y)", "b > 0", "b > -1"),
    (f"{X} given p: number assume 0 < p < 1 show exponential(-log(1 - p) / x, x) == p", "== p", "== 1 - p"),
    (f"{X} given a: number assume x <= 1 <= a show (1 - x)**a >= 1 - a * x", "1 <= a", "1 and 0 < a"),
]


@pytest.mark.parametrize(("body", "old", "new"), OVER_LISTS)
def test_a_method_for_all_lengths(body, old, new):
    wrong = body.replace(old, new, 1)
    assert by_induction(body)
    assert not by_induction(wrong, seconds=0.3)
    assert finding(wrong, bound=5).verdict == "refuted"


@pytest.mark.parametrize(("body", "old", "new"), OVER_NUMBERS)
def test_a_method_for_inequalities(body, old, new):
    assert finding(body).verdict == "proved"
    assert finding(body.replace(old, new, 1)).verdict == "refuted"


GIVENS = "given a: event given F, G: [event] given X: [choice] given R: [number] given k: integer"
CLAIMS = st.one_of(
    st.builds("{} => {}".format, list_events(), list_events()),
    st.builds("{} <= {}".format, list_numbers(), list_numbers()),
)


@settings(max_examples=25)
@given(CLAIMS, st.booleans())
@pytest.mark.long
def test_the_bounded_check_the_induction_and_the_second_look_agree(claim, is_independent):
    givens = " ".join(f"given {part}" for part in GIVENS.split("given ")[1:] if part[0] in "aFk" or part[0] in claim)
    try:
        found = finding(f"{givens} {'assume independent(a, F, G)' * is_independent} show {claim}", bound=3, timeout=2)
    except InputError:
        return
    assert not found.is_bug, found.reason


def test_bounded_says_which_lengths_and_integers_it_covers():
    found = finding("given n: integer assume n >= 0 show sum(binomial(n, j) for j in range(n + 1)) == 2**n", timeout=3)
    assert (found.verdict, found.extent.up_to(found.bound)) == ("bounded", "integers from -4 to 4")


@pytest.mark.parametrize(
    ("body", "name", "value"),
    [
        ("given n: integer show n * n < 400", "n", "20"),
        ("given R: [number] assume all(r == 1 for r in R) show sum(R) < 9", "R", ["1"] * 9),
        (f"{F} given X: [choice] show sum(if x == no then 1 else 0 for f, x in zip(F, X)) < 7", "X", ["no"] * 7),
    ],
)
def test_the_second_look_reaches_past_the_bound(body, name, value):
    assert finding(body, timeout=5).counterexample.bindings[name] == value


def test_what_has_no_value_is_named_beside_the_verdict():
    found = finding(f"{ZIPPED} show P(F[2]) <= 1 + sum(P(f) for f, g in zip(F, G))", bound=6)
    assert found.verdict == "proved"
    assert [warning.partition("in which ")[2] for warning in found.warnings[:2]] == [
        "each index lies within its list: F[2]",
        "lists side by side are equally long: zip(F, G)",
    ]


def test_an_unknown_names_the_part_of_the_claim_that_was_left_open():
    found = finding("given x: number show x * x >= 0 and sin(x) <= 1")
    assert found.reason == "it depends on more about sin than the prover knows; left open: sin(x) <= 1"


def test_the_work_for_a_theorem_is_counted_and_not_timed(monkeypatch):
    sessions, start = [], Session.__init__
    monkeypatch.setattr(Session, "__init__", lambda self, seconds: sessions.append(self) or start(self, seconds))
    for _ in range(2):
        assert not by_induction(f"{FREE} show P(atleast(3, F)) <= {TOTAL}**3 / 6", seconds=0.2)
    assert sessions[0].spent == pytest.approx(sessions[1].spent, rel=0.1)


def test_an_extreme_of_ones_over_a_range_that_may_be_empty_says_nothing_of_the_range():
    extreme = "min(if k >= 0 then 1 else 2 for j in range(k, 700))"
    assert not by_induction(
        f"given k: integer assume k >= 0 and (if k < 700 then {extreme} else 1) >= 1 show k < 700", 0.5
    )


def test_an_extreme_of_a_comprehensions_list_must_have_a_value():
    assert (
        finding("given R: [number] show all(min(L) == 0 for L in [R[0:0] for r in R])", timeout=5).verdict != "proved"
    )
