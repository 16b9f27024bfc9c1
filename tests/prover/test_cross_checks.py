"""The two encodings, the evaluator, the verdicts and `eval`, held against each other."""

import random
from fractions import Fraction

import strategies as gen
from hypothesis import given, settings
from hypothesis import strategies as st
from proving import by_induction, finding

from ccdproof.core.errors import UndefinedError
from ccdproof.core.space import Space
from ccdproof.core.terms import EVENT, number, variable
from ccdproof.encoding.outcomes import Cells, Joint, Moments
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.product import Product
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.evaluator.values import Evaluator
from ccdproof.prover.goals.search import coordinates_of
from ccdproof.prover.goals.spaces import occurring
from ccdproof.quantify.estimates import estimate
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import Interval
from ccdproof.semantics.load import load_text

FOUR, SEVEN = list("abcd"), list("abcdefg")


def chances_of(names):
    return st.fixed_dictionaries(dict.fromkeys(names, gen.CHANCES))


def value_of(term, values=None):
    found = Encloser(lambda name: Interval.point(values[name].value)).number(term)
    assert found.exact
    return found.low


@settings(max_examples=200)
@given(gen.events(SEVEN, 14), chances_of(SEVEN))
def test_product_encoding_evaluator_and_eval_agree_with_enumeration(event, chances):
    model = load_text(f"{gen.components(chances)}measure m = P({event})")
    term, expected = model.measures["m"].term, gen.probability(event, chances)
    weights = {atom: component.probability for atom, component in model.components.items()}
    assert (
        value_of(Product(weights.__getitem__, model.states_of, most_shared_module).probability(term.args[0]))
        == expected
    )
    assert Evaluator(model, Space({}, weights), {}).value(term) == expected
    assert estimate(model, model.measures)["m"].value == expected


@settings(max_examples=100)
@given(gen.events(["v.ok", "v.x", "v.y", "w.ok", "w.x", "w.y", "v", "a", "b", "c"], 10))
def test_engines_agree_on_multi_state_components(event):
    text = "component v {ok = rest, x = 0.1, y = 0.3} component w {ok = 0, x = 0.2, y = rest} component a, b, c = 1/3"
    model = load_text(f"{text} measure m = P({event})")
    term = model.measures["m"].term
    weights = {atom: component.probability for atom, component in model.components.items()}
    expected = Evaluator(model, Space({}, weights), {}).value(term)
    assert (
        value_of(Product(weights.__getitem__, model.states_of, most_shared_module).probability(term.args[0]))
        == expected
    )
    assert estimate(model, model.measures)["m"].value == expected


@settings(max_examples=100)
@given(gen.events(FOUR), st.lists(st.integers(0, 3), min_size=16, max_size=16).filter(any))
def test_outcomes_encoding_agrees_with_evaluator_under_any_dependence(event, shares):
    model = load_text(f"component a, b, c, d measure m = P({event})")
    term = model.measures["m"].term
    atoms = list(model.components)
    joint = Joint([(atom,) for atom in atoms], atoms, [], [], {})
    weights = {outcome: Fraction(share, sum(shares)) for outcome, share in enumerate(shares)}
    for system in (Cells(joint), Moments(joint)):
        space = Space({}, {}, {occurring(system, outcome): number(weight) for outcome, weight in weights.items()})
        encoded = value_of(system.probability(term.args[0]), coordinates_of(system, weights))
        assert encoded == Evaluator(model, space, {}).value(term)


@settings(max_examples=60)
@given(gen.events(FOUR), chances_of(FOUR))
def test_outcomes_encoding_with_independence_is_the_product_encoding(event, chances):
    model = load_text(f"{gen.components(chances)}measure m = P({event})")
    term = model.measures["m"].term.args[0]
    known = {atom: component.probability for atom, component in model.components.items()}
    units = [(atom,) for atom in known]
    by_outcomes = Moments(Joint(units, [], [], [units], known)).probability(term)
    assert value_of(by_outcomes) == value_of(
        Product(known.__getitem__, model.states_of, most_shared_module).probability(term)
    )


def random_spaces(atoms, count):
    rng = random.Random(1)
    outcomes = gen.subsets(atoms)
    for _ in range(count):
        chosen = rng.sample(outcomes, rng.randint(1, len(outcomes)))
        shares = [1, *(rng.randint(0, 2) for _ in chosen[1:])]
        yield Space({}, {}, {o: number(Fraction(share, sum(shares))) for o, share in zip(chosen, shares, strict=True)})


@settings(max_examples=120)
@given(st.lists(gen.claims(list("abc")), max_size=1), gen.claims(list("abc")))
def test_no_random_space_contradicts_a_verdict(assumptions, claim):
    body = f"given a, b, c: event {' '.join(f'assume {text}' for text in assumptions)} show {claim}"
    verdict = finding(body, timeout=10).verdict
    assert verdict != "unknown"
    model = load_text(f"theorem t {{ {body} }}")
    (theorem,) = model.theorems
    confirmer = Confirmer(theorem, model)
    for space in random_spaces([variable(name, EVENT) for name in "abc"], 0 if verdict == "refuted" else 40):
        evaluator = Evaluator(model, space, {})
        try:
            admitted, holds = confirmer.is_a_case(evaluator), evaluator.value(theorem.claim)
        except UndefinedError:
            continue
        assert not admitted or (verdict == "proved" and holds)


@settings(max_examples=40)
@given(gen.claims(list("abc")))
def test_verdicts_do_not_depend_on_the_encoding(claim):
    """Independence assumed plainly takes the product encoding; inside a disjunction, the outcomes encoding."""
    plain = finding(f"given a, b, c: event assume independent(a, b, c) show {claim}", timeout=10)
    hidden = finding(f"given a, b, c: event assume independent(a, b, c) or P(a) > 1 show {claim}", timeout=10)
    assert plain.verdict == hidden.verdict != "unknown"


def list_events(depth, element=()):
    """Events over the lists F, G and A and the event a, with folds that share events and lists."""
    leaves = st.sampled_from(["a", "all(F)", "any(F)", "any(G)", "all(A)", *element, *element])
    if not depth:
        return leaves
    gate, inner = st.sampled_from(["all", "any"]), list_events(depth - 1, element)
    return st.one_of(
        leaves,
        inner.map("(not {})".format),
        st.builds("{}({}, {})".format, gate, inner, inner),
        st.builds("{}({} for f in F)".format, gate, list_events(depth - 1, (*element, "f"))),
        st.builds("{}({} for S in A)".format, gate, list_events(depth - 1, (*element, "any(S)", "all(S)"))),
    )


LIST_CLAIMS = [
    "P({0} and {1}) == P({0}) * P({1})",
    "P({0} and {1}) >= P({0}) * P({1})",
    "P({0} or {1}) == P({0}) + P({1}) - P({0} and {1})",
    "P(all(f or {0} for f in F)) == prod(P(f or {0}) for f in F)",
    "P(any(all(S) and {0} for S in A)) == P({0}) * (1 - prod(1 - P(all(S)) for S in A))",
    "P({0}) == P({1})",
]


def test_what_the_induction_proves_holds_by_enumeration():
    """It must also prove a fair share, or doing nothing would pass."""
    proved = []

    @settings(max_examples=60)
    @given(st.sampled_from(LIST_CLAIMS), list_events(2), list_events(2))
    def check(template, first, second):
        claim = template.format(first, second)
        givens = "given a: event given F, G: [event] given A: [[event]] assume independent(a, F, G, A)"
        if by_induction(f"{givens} show {claim}", seconds=0.15):
            proved.append(claim)
            assert gen.holds_of_lists(claim), claim

    check()
    assert len(set(proved)) >= 15
