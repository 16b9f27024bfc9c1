"""Lists side by side, indices, slices and integers: their values, their errors and their text."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from meaning import GIVENS, numeric
from strategies import list_numbers

import ccdproof
from ccdproof import claims
from ccdproof.core.errors import UndefinedError
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import guard
from ccdproof.core.places import InputError
from ccdproof.core.space import Space
from ccdproof.core.terms import EVENT, NUMBER, number
from ccdproof.core.walk import variables
from ccdproof.evaluator.values import Evaluator
from ccdproof.kernel.shapes import shapes
from ccdproof.notation.term_text import Notation
from ccdproof.semantics.load import load_text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sum(a * b for a, b in zip([1, 2], [3, 4]))", 11),
        ("sum(a * b * c for a, b, c in zip([1, 2], [3, 4], range(n, n + 2)))", 41),
        ("sum(j for a, b in zip([1, 2], [3, 4]) for j in range(b, n + 2))", 11),
        ("[5, 6, 7][1] + [[1], [2, 3]][1][0]", 8),
        ("sum([5, 6, 7][1:]) + sum([5, 6, 7][:n - 2]) + sum([5, 6, 7][2:99]) + sum([5, 6, 7][2:1])", 25),
        ("len(range(n, 0)) + sum(range(-2, n)) + sum(range(n))", 3),
        ("binomial(5, 2) + binomial(n, 4) + binomial(n, -1) + factorial(n) + factorial(0)", 17),
        ("if n < 3 then [1][n] else 2", 2),
    ],
)
def test_a_value(text, value):
    model = load_text(f"param n = 3 measure m = {text}")
    term = model.measures["m"].term
    assert Grounder().ground(term).value == Evaluator(model, Space({}, {}), {}).value(term) == value


def test_an_extreme_of_nothing_is_an_error_with_its_place(write, cli):
    ran = cli("eval", write("param n = 2 measure m = min(range(n, 2))"))
    assert (ran.status, ":1:25: min is taken of an empty list" in ran.err) == (2, True)


def test_the_new_words_are_no_keywords():
    model = load_text("let zip = 2 let range(x) = x let integer = 3 measure binomial = range(zip) * integer")
    assert model.measures["binomial"].term.value == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("measure m = [1, 2][2]", "1:13: an index lies outside its list"),
        ("param n = 2 component a = [0.1][n]", "1:27: an index lies outside its list"),
        ("measure m = [1, 2][-1]", "1:20: an index cannot be negative"),
        ("measure m = [1, 2][0.5]", "1:20: an index must be a whole number"),
        ("measure m = factorial(-1)", "factorial has a negative argument"),
        ("measure m = factorial(10**9)", "too large"),
        ("measure m = len(range(0, 10**9))", "this range is too long"),
        ("measure m = sum(a for a, b in zip([1], [1, 2]))", "1:40: the lists must be equally long"),
        ("measure m = sum(a for a in zip([1], [1]))", "needs 2 names, not 1"),
        ("measure m = sum(a for a, a in zip([1], [1]))", "'a' is already defined"),
        ("measure m = sum(a for a, b in [1])", "several names need lists side by side"),
        ("measure m = len(zip([1], [1]))", "zip stands only in a comprehension"),
        ("measure m = 3[0]", "an index needs a list"),
        ("theorem t { given k: number show factorial(k) > 0 }", "declare a given as 'integer'"),
        ("theorem t { given K: [integer] show 1 == 1 }", "a given list holds events, numbers or choices"),
    ],
)
def test_an_error(text, message):
    with pytest.raises(InputError) as raised:
        load_text(text)
    assert message in str(raised.value)


@settings(max_examples=60)
@given(list_numbers())
def test_the_grounder_the_evaluator_and_the_text_agree(text):
    try:
        term = numeric(text)
    except InputError:
        return
    model = load_text(f"theorem t {{ {GIVENS} show 0 == 0 }}")
    givens = [name for name in model.theorems[0].givens.values() if name.value in "FGXRk"]
    reread = numeric(Notation({}).text(term))
    alike = (shape for shape in shapes(givens, 8) if all(len(value.args) == 2 for value in shape.lists.values()))
    for shape in list(alike)[:6]:
        bindings = list(shape.bindings(()))[1]
        leaves = [*bindings.values(), term]
        values = {
            type_: {x: number(Fraction(1, i + 2)) for i, x in enumerate(variables(leaves, type_))}
            for type_ in (NUMBER, EVENT)
        }
        value = Evaluator(model, Space(values[NUMBER], values[EVENT]), bindings).value
        if value(Grounder(guarded=True).ground(guard(term), bindings)):
            assert value(term) == value(reread) == value(Grounder().ground(term, bindings))
        else:
            with pytest.raises(UndefinedError):
                value(term)


def test_the_forms_in_python():
    events, rates, k = claims.event_list("F"), claims.number_list("R"), claims.integer("k")
    assumed = claims.all_of(events.each(lambda f, r: claims.P(f) <= r, rates))
    assert (
        ccdproof.check_claim(claims.P(claims.any_of(events)) <= claims.total(rates), assume=[assumed]).verdict
        == "proved"
    )
    wrong = claims.all_of(events[:k]).implies(events[k - 1] & events[claims.length(claims.range_of(0, k))])
    assert ccdproof.check_claim(wrong).counterexample.bindings["k"] == "1"
    with pytest.raises(TypeError):
        list(events)
