"""The evaluator agrees with the definitions, and confirms only true counterexamples."""

import dataclasses
import itertools
import random
from fractions import Fraction

import pytest
from meaning import claim, event, independent_world, numeric

from ccdproof.core import build
from ccdproof.core.enclosures import root_between
from ccdproof.core.errors import UndefinedError
from ccdproof.core.space import Space
from ccdproof.core.terms import ALWAYS, CHOICE, CHOICES, EVENT, NEVER, NUMBER, ONE, Op, declared, make, number, variable
from ccdproof.evaluator import sample_space
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.evaluator.effort import Effort, TooCostly
from ccdproof.evaluator.irrationals import Irrational, enclosure
from ccdproof.evaluator.sample_space import ListedSpace, ProductSpace, holds_in
from ccdproof.evaluator.values import Evaluator
from ccdproof.kernel.shapes import shapes
from ccdproof.reals.signs import Undecided, exact_sign
from ccdproof.reals.symbolic import to_sympy
from ccdproof.semantics.load import load_text
from ccdproof.smt.logic import Logic

A, B, C = map(event, "abc")
F, S = variable("F", EVENT.list), variable("s", CHOICE)
ATOMS = [A, B, variable("F[0]", EVENT), variable("F[1]", EVENT)]
WORLD = independent_world(6, a=None, b=None, F=[None] * 2)
CHANCES = {atom: WORLD.chance(WORLD(atom)) for atom in ATOMS}
WEIGHTS = {frozenset(a for a in ATOMS if o in WORLD(a)): weight for o, weight in enumerate(WORLD.weights)}
HALF = Fraction(1, 2)


def no_states(_):
    return ()


def as_terms(values):
    return {key: number(Fraction(value)) for key, value in values.items()}


def evaluator_for(x, choice="no", listed=False):
    (shape,) = shapes([F], 2)
    space = Space(as_terms({numeric("x"): x}), as_terms(CHANCES), as_terms(WEIGHTS) if listed else None)
    return Evaluator(load_text(""), space, shape.lists | {S: CHOICES[choice]})


@pytest.mark.parametrize(
    "term",
    [
        numeric("P(box(s, a) and any(f and b for f in F))"),
        numeric("P(atleast(x, a, F)) + 2 * P(exactly(x, a, a, F))"),
        numeric("sum(P(e) for f in F for e in [f, a]) * len([[f, a] for f in F]) - q", "param q = 5"),
        numeric("min(x, 1, 0.5) + 3 * max(x, 1, 0.5) + abs(x) / 4 + x**2 + floor(x)"),
        numeric("if s == yes then x else -x"),
        *map(claim, ["x < 1", "x <= 1", "x == 1", "not x < 0 and x < 2 or x == 3", "exp(x) - 1 > x"]),
        *map(claim, ["independent(a, F)", "independent(a, box(s, a))", "independent(a, b, exactly(1, a, b))"]),
    ],
)
def test_values(term):
    for x, choice, listed in itertools.product((-HALF, 0, HALF, 1, 2, 4), CHOICES, (False, True)):
        assert evaluator_for(x, choice, listed).value(term) == WORLD.where({"x": x, "s": choice})(term)


def test_a_division_by_zero_has_no_value():
    with pytest.raises(UndefinedError):
        evaluator_for(0).value(numeric("1 / x"))


@pytest.mark.parametrize("kind", ["listed", "tree", "oxidd"])
def test_each_space_gives_the_probability_and_a_smallest_outcome(kind, monkeypatch):
    rng = random.Random(1)

    def draw(depth):
        if not depth:
            return rng.choice([*ATOMS * 4, ALWAYS, NEVER])
        op, args = rng.choice([Op.NOT, Op.AND, Op.OR, Op.VOTE]), tuple(draw(rng.randrange(depth)) for _ in range(3))
        counts = tuple(sorted(rng.choices(range(4), k=2))) if op is Op.VOTE else None
        return make(op, EVENT, args[:1] if op is Op.NOT else args, counts)

    if kind == "oxidd":
        monkeypatch.setattr(sample_space, "MOST_LEVELS", 0)
    space = ListedSpace(WEIGHTS, Effort()) if kind == "listed" else ProductSpace(CHANCES, no_states, (), Effort())
    votes = [make(Op.VOTE, EVENT, tuple(ATOMS), ends) for ends in itertools.combinations_with_replacement(range(5), 2)]
    for term in [*votes, *(draw(3) for _ in range(15 if kind == "oxidd" else 80))]:
        assert space.probability(term) == WORLD.chance(WORLD(term))
        inside = [outcome for index, outcome in enumerate(WEIGHTS) if index in WORLD(term)]
        found = space.outcome_in(term)
        assert found in inside if inside else found is None
        assert kind == "oxidd" or not inside or len(found) == min(map(len, inside))


def test_states_exclude_each_other():
    space = ProductSpace({A: Fraction(1, 4), B: Fraction(3, 4)}, lambda e: (A, B) if e is not C else (), (), Effort())
    assert [space.probability(event(text)) for text in ("a and b", "a or b", "b and not a", "c", "c or not c")] == [
        *(0, 1, Fraction(3, 4), 0, 1)
    ]
    assert space.outcome_in(event("not a and not b")) is None


def test_independence_is_more_than_that_of_pairs():
    space = ProductSpace({A: HALF, B: HALF}, no_states, (), Effort())
    odd = build.differ(A, B)
    assert space.independent([A, odd, ALWAYS, NEVER]) and not space.independent([A, B, odd])


def confirmer_for(body, model=""):
    loaded = load_text(f"{model} theorem t {{ given a, b: event given x: number {body} }}")
    return Confirmer(loaded.theorems[0], loaded)


def test_only_a_case_that_fails_is_a_counterexample():
    confirmer = confirmer_for("assume x < 3 assume x > -1 show P(a) / x > P(k)", "component k = 0.25")
    k = declared("k", EVENT)

    def space(x, a=HALF, chance=Fraction(1, 4)):
        return Space(as_terms({numeric("x"): x}), as_terms({A: a, k: chance}))

    found = confirmer.refutes({}, space(2, Fraction(1, 3)))
    assert dataclasses.astuple(found) == (
        {"a": "a", "b": "b", "x": "2"},
        None,
        {"a": "1/3", "b": "1/2", "k": "1/4"},
        None,
        ("1/6", "1/4"),
        True,
    )
    assert confirmer.refutes({}, space(1, 0))
    for holds in (space(1), space(2, 1)):
        assert confirmer.refutes({}, holds) is None
        assert confirmer.admits({}, holds) and confirmer.example({}, holds)
    for no_case in (space(3), space(-2), space(0), space(2, -HALF), space(1, 3 * HALF), space(2, chance=HALF)):
        assert confirmer.refutes({}, no_case) is confirmer.admits({}, no_case) is confirmer.example({}, no_case) is None


def test_a_listed_space_must_be_a_distribution_that_the_components_span():
    confirmer, k = confirmer_for("show a => k", "component k = 0.25"), declared("k", EVENT)

    def refuted(*weights):
        outcomes = [frozenset(), frozenset([A]), frozenset([k]), frozenset([A, k])]
        listed = {outcome: Fraction(w, 4) for outcome, w in zip(outcomes, weights, strict=False)}
        return confirmer.refutes({}, Space({}, {}, as_terms(listed)))

    found = refuted(3, 0, 1, 0)
    assert found.witness == ("a",)
    assert list(map(tuple, found.outcomes)) == [(("a", "k"), "0"), (("a",), "0"), (("k",), "1/4"), ((), "3/4")]
    assert not any(refuted(*weights) for weights in [(4, -1, 1), (3, 1), (2, 0, 2), (3, 1, 1)])


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("x < 5 and x < 1 and x < 0", (2, 1)),
        ("x < 5 => x > 3", (2, 3)),
        ("not x < 5", (2, 5)),
        ("if x < 5 then x < 1 else x < 0", (2, 1)),
        ("if x > 5 then x < 1 else x < 0", (2, 0)),
        ("all(x < n for f in F for n in [3 + x, x - 1, x - 2])", (2, 1)),
        ("not (a => a)", None),
    ],
)
def test_the_comparison_that_is_blamed(text, sides):
    assert tuple(evaluator_for(2).failure(claim(text))) == (sides, None, None)


def test_signs_of_irrational_numbers():
    for text, sign in [
        ("exp(1) - 2.7", 1),
        ("exp(1) - 2.8", -1),
        ("exp(1) * exp(2) - exp(3)", 0),
        ("sqrt(2) * sqrt(3) - sqrt(6)", 0),
        ("exp(1) * exp(2) - exp(3) + 1e-900", 1),
        ("exp(1) * exp(2) - exp(3) - 1e-900", -1),
        ("exp(1) * exp(2) - exp(3) - exp(-3000)", -1),
        ("exp(0) - 1", 0),
        ("sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1", 0),
        ("sin(1)**2 + cos(1)**2 - 1", 0),
        ("(if exp(1) < 2 then 1 else exp(1) * exp(2)) - exp(3)", 0),
    ]:
        assert exact_sign(numeric(text)) == sign, text


def test_a_tiny_difference_is_not_taken_for_zero():
    nothing = "exp(1) * exp(2) - exp(3)"
    for text in (f"{nothing} + exp(-3000) * cos(2)", f"{nothing} + sqrt(2) * 1e-900", f"0 / ({nothing})"):
        with pytest.raises(Undecided):
            exact_sign(numeric(text))


def test_an_enclosed_root_is_the_one_between_its_bounds():
    def root(low, high):
        return to_sympy(root_between(Fraction(low), Fraction(high), (-2, 0, 1)), {})

    assert root(1, 2) ** 2 == 2 and root(1, 2) == -root(-2, -1) > 0
    for unknown in (root(-2, 2), to_sympy(numeric("P(a)"), {})):
        assert unknown.is_Symbol and unknown.is_real


def test_irrational_arithmetic():
    e = Irrational(numeric("exp(1)"))
    assert e - e == 0 and e.size() == 2
    assert Fraction(171, 100) < enclosure(e - Fraction(1)).low < Fraction(172, 100)


def test_only_unlimited_effort_turns_to_algebra():
    zero, limited = Irrational(numeric("sqrt(2) * sqrt(3) - sqrt(6)")), Effort(1000)
    assert Effort().sign(zero) == 0
    with pytest.raises(Undecided):
        limited.sign(zero)
    assert limited.spent >= zero.size()


def test_each_kind_of_work_is_counted():
    def spent(work):
        work(effort := Effort(1000))
        return effort.spent

    assert spent(lambda effort: Evaluator(load_text(""), Space({}, {}), {}, effort).value(build.lt(ONE, ONE)))
    assert spent(lambda effort: ListedSpace({frozenset(): 1}, effort).probability(A)) == 1
    assert spent(lambda effort: ListedSpace(WEIGHTS, effort).probability(A)) > 1
    assert spent(lambda effort: ProductSpace(CHANCES, no_states, (), effort).outcome_in(event("a and b")))


def test_only_unlimited_effort_leaves_a_large_tree_to_oxidd(monkeypatch):
    monkeypatch.setattr(sample_space, "_MOST_TREE_STEPS", 0)
    tangled = event("a and b or not a and not b")
    assert ProductSpace({A: HALF, B: HALF}, no_states, (), Effort(1000)).probability(tangled) == HALF
    found = ProductSpace({A: Irrational(numeric("exp(-1)")), B: HALF}, no_states, (), Effort()).probability(tangled)
    assert found.term.op is Op.ENCLOSED and enclosure(found).holds(HALF)


def test_many_events_are_independent_if_they_share_nothing_or_are_certain():
    many = [variable(f"F[{index}]", EVENT) for index in range(13)]
    space = ProductSpace(dict.fromkeys(many, HALF), no_states, (), Effort())
    assert space.independent(many)
    assert space.independent([*[ALWAYS, NEVER] * 13, many[0], build.differ(*many[:2])])
    assert not space.independent([*many, many[0]])


def test_a_hint_is_an_outcome_only_if_each_component_is_in_one_state():
    many = [variable(f"F[{index}]", EVENT) for index in range(13)]
    units = {state: unit for unit in (tuple(many[:2]), tuple(many[2:4])) for state in unit}
    hints = [frozenset([A, *states]) for states in ([], many[:1], many[:3], many[1:3])]
    space = ProductSpace({}, lambda atom: units.get(atom, ()), hints, Effort())
    assert space.outcome_in(build.any_of([A, B, C, *many], EVENT)) == hints[-1]


def test_membership():
    assert holds_in(A, frozenset([A])) and not holds_in(make(Op.OR, EVENT), frozenset([A]))
    assert holds_in(make(Op.AND, EVENT), frozenset())


def test_a_witness_among_many_events_is_minimal():
    loaded = load_text("theorem t { given F: [event] show any(F) and not any([f for f in F for g in []]) => never }")
    (shape,) = shapes([F], 13)
    hint = frozenset(shape.lists[F].args)
    assert len(Confirmer(loaded.theorems[0], loaded).refutes(shape.lists, Space({}, {}, None, (hint,))).witness) == 1


def test_logic_finds_minimal_outcomes():
    ok, stuck = states = tuple(variable(name, EVENT) for name in ("ok", "stuck"))
    rng, atoms = random.Random(2), [*ATOMS, C, stuck]
    terms = [
        build.any_of((build.all_of(rng.sample(atoms, rng.randint(1, 4)), EVENT) for _ in range(3)), EVENT)
        for _ in range(12)
    ]
    both = build.all_of(states, EVENT)
    logic = Logic([*terms, both], lambda atom: states if atom in states else ())
    assert logic.minimal(both) is None
    assert logic.possible([A], [B]) and not logic.possible([], states)
    for term in terms:
        assert logic.possible([term, *atoms])  # so that Z3 next proposes a large outcome
        found = logic.minimal(term)
        assert holds_in(term, found) and (ok in found) != (stuck in found)
        assert not any(holds_in(term, found - {atom}) for atom in found - {ok})


def test_what_a_counterexample_shows():
    model = "param p in [0, 1] param q in [0, 1] component k = exp(-p) component m = 0.25"
    confirmer, p = confirmer_for("show P(k and m) == 0", model), declared("p", NUMBER)
    chances = {declared("k", EVENT): numeric("exp(-1)"), declared("m", EVENT): number(Fraction(1, 4))}
    found = confirmer.refutes({}, Space({p: ONE}, chances))
    values, *_, sides, is_exact = dataclasses.astuple(found)
    assert (values, sides, is_exact) == (
        {"a": "a", "b": "b", "x": "0", "p": "1"},
        ("0.091969860292860580399", "0"),
        False,
    )
    assert confirmer.refutes({}, Space({p: ONE}, chances | {declared("m", EVENT): ONE})) is None


def test_effort_runs_out_after_its_last_step():
    effort = Effort(3)
    effort.spend(3)
    with pytest.raises(TooCostly):
        effort.spend(1)
