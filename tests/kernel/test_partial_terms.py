"""Divisors, roots and logarithms: no rewrite may rely on a guard that does not stand around it."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from proving import by_induction, finding, statement_of

from ccdproof.core import build
from ccdproof.core.guards import guard, nonzero
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, variable
from ccdproof.core.walk import conjuncts, variables
from ccdproof.encoding.denominators import clear_denominators
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.identities import Identities
from ccdproof.prover.goals.lemma_finder import LemmaFinder
from ccdproof.prover.goals.portfolio import always_cells
from ccdproof.reals.enclose import Encloser, enclosure
from ccdproof.reals.interval import Interval
from ccdproof.semantics.load import load_text

X, Y, Z = (variable(name, NUMBER) for name in "xyz")
TOTAL = "given F: [event] given x, y: number assume 0 <= y <= 1 let s = sum(P(f) for f in F)"


@pytest.fixture(params=["as it is", "with a merge that moves divisors"])
def either_defence(request, monkeypatch):
    """Clearing denominators must be sound by itself, wherever another rewrite has put them."""
    if request.param != "as it is":
        monkeypatch.setattr(LemmaFinder, "_class_of", lambda self, node: (self._prints[node], 0))


@pytest.mark.parametrize("partial", ["1 / x", "x**-2", "y / (1 / x)", "min(1 / x, y)", "1 / x / x"])
def test_a_cancelled_term_stays_behind_its_guard(either_defence, partial):
    claim = f"if x != 0 then y + {partial} + s - {partial} >= 0 else y + s <= 9"
    assert not by_induction(f"{TOTAL} show {claim}", seconds=0.5)


def test_a_moved_divisor_makes_nothing_vacuous(either_defence):
    premise = "if x != 0 then y + 1 / x + s - 1 / x < 0 else y + s > 9"
    assert not by_induction(f"{TOTAL} assume {premise} show 1 == 2", seconds=0.5)


@pytest.mark.parametrize("is_guarded", [False, True])
def test_exp_cancels_only_a_divisor_that_is_known_not_to_be_zero(is_guarded):
    context, quotient = statement_of("show 1 == 1").context, build.div(build.mul(X, Y), X)
    claim = build.eq(build.function("exp", quotient), build.function("exp", Y))
    form = Formulation(Problem(context, [nonzero(X)] * is_guarded, claim, always_cells), cleared=False)
    proof = Identities(context, LemmaFinder()).by_identities(form, {quotient: {Y: 1}, Y: {Y: 1}})
    assert (proof is not None) == is_guarded


def numbers():
    def compound(inner):
        return st.one_of(
            st.builds("({} {} {})".format, inner, st.sampled_from("+-*//"), inner),
            st.builds("({})**{}".format, inner, st.sampled_from([-2, -1, 0, 2])),
            st.builds("(if {} < {} then {} else {})".format, inner, inner, inner, inner),
            st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
            inner.map("(-{})".format),
        )

    return st.recursive(st.sampled_from(["x", "y", "x", "y", "1", "2"]), compound, max_leaves=5)


@settings(max_examples=150)
@given(numbers(), st.sampled_from(["<", "<=", "=="]), numbers(), st.booleans())
def test_cleared_comparisons_agree_and_are_open_where_a_divisor_is_zero(left, symbol, right, with_guard):
    claim = load_text(f"theorem t {{ given x, y: number show {left} {symbol} {right} }}").theorems[0].claim
    (cleared,) = clear_denominators([claim], conjuncts([guard(claim)]) if with_guard else [], ())
    either_way = dict.fromkeys(variables([cleared], CLAIM), Interval(Fraction(0), Fraction(1)))
    for x in (-2, 0, 1, Fraction(1, 2)):
        for y in (-1, 0, 2):
            values = Encloser({X: Interval.point(x), Y: Interval.point(y), **either_way}.get)
            truth = enclosure(values, claim)
            assert (enclosure(values, guard(claim)) == Interval.point(1)) == (truth is not None)
            if truth is not None:
                assert enclosure(values, cleared) == truth


def test_a_comparison_is_open_where_its_divisor_is_zero():
    (cleared,) = clear_denominators([build.le(build.div(Y, X), ONE)], [], ())
    assert (cleared.op, cleared.args[0], cleared.args[2].op) == (Op.IF, nonzero(X), Op.VAR)
    assert ZERO not in variables([cleared], NUMBER)


@pytest.mark.parametrize(
    ("model", "body", "verdict"),
    [
        ("param shape = 1.5", "show x**shape >= 0", "proved"),
        ("param a = 1 param b = a / 2", "show x**(a + b) >= 0", "proved"),
        ("param shape = 3", "show x**shape >= 0", "refuted"),
        ("param n = -1", "show x * x**n == 1", "proved"),
        ("", "given F: [event] show x**(1 / (1 + len(F))) >= 0", "bounded"),
        ("", "given F: [event] assume x < 0 show prod(x for f in F) == x**len(F)", "proved"),
        ("", "show asin(x) - asin(x) + x <= 1", "proved"),
        ("", "assume x > 0 show exp(x * log(2) / x) == exp(log(2))", "proved"),
        ("", "show (if x == 0 then 1 else x / x) == 1", "proved"),
        ("", "show (if x == 0 then 0 else x / x) == 1", "refuted"),
    ],
)
def test_where_terms_have_values(model, body, verdict):
    assert finding(f"given x: number {body}", model).verdict == verdict
