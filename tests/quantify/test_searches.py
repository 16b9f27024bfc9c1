"""Ranges hold every sampled value, and a diagram's answers about logic are those of enumeration."""

import itertools
import os
import random
from fractions import Fraction

import pytest
from meaning import World, numeric

from ccdproof.core import build
from ccdproof.core.build import MAX_DIGITS
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.places import InputError
from ccdproof.core.polarity import EITHER, FALLS, NEITHER, RISES, Polarity
from ccdproof.core.terms import EVENT, NUMBER, declared, variable
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.bdd.manager import most_nodes, new_manager
from ccdproof.quantify.estimates import _at_a_point, estimate_or_bound
from ccdproof.quantify.quantifier import Quantifier, grounded
from ccdproof.quantify.ranges.minimise import minimise, moves_of
from ccdproof.quantify.ranges.ranger import Ranger
from ccdproof.reals.interval import Interval
from ccdproof.reals.numerals import literal_text, parse_decimal
from ccdproof.semantics.load import load_text
from ccdproof.workers import current

X, Y = (variable(name, NUMBER) for name in "xy")
PLAIN = [variable(name, EVENT) for name in "abc"]
STATES = tuple(variable(name, EVENT) for name in ("ok", "stuck", "leaks"))


def span(low, high):
    return Interval(Fraction(low), Fraction(high))


def measured(text):
    model = load_text(text)
    term = grounded(model, *model.measures["m"])
    return Quantifier(model, [term]), term


def test_what_a_slope_says():
    slopes = [None, span(0, 0), span(0, "1/2"), span("-1/2", 0), span("-1/2", "1/2")]
    assert list(map(moves_of, slopes)) == [EITHER, NEITHER, RISES, FALLS, EITHER]


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("x * x - x + y", Fraction(3, 4)),
        ("3 * x * x - x", Fraction(-1, 12)),
        ("x * y - 2 * x", Fraction(-1)),
        ("abs(x - 0.3) + 1", Fraction(1)),
        ("(x * x - x + 1) / y", Fraction(1, 4)),
        ("-(y / (x * x - x + 1))", Fraction(-4)),
        ("(x + y) / (x + 2)", Fraction(1, 2)),
        ("abs((x - 0.25) / y)", Fraction(0)),
    ],
)
def test_a_minimum_is_a_bound_however_little_work_is_allowed(text, least):
    box = {X: span(0, 1), Y: span(1, 3)}
    for work in (0, 300, 1000):
        found = minimise(numeric(text), box, work)
        assert found.bound is None or found.bound <= least
        assert not found.tight or least - found.bound < 1e-12
    found = minimise(numeric(text), box, 100_000)
    assert found.tight and 0 <= least - found.bound < 1e-12
    assert World({name.value: at.low for name, at in found.point.items()})(numeric(text)) - least < 1e-12


def test_a_search_stops_when_its_work_is_spent():
    assert not minimise(numeric("3 * x * x - x"), {X: span(0, 1)}, 0).tight


def test_a_pole_leaves_no_bound():
    found = minimise(numeric("1 / (x - 1/3)"), {X: span(0, 1)}, 3000)
    assert (found.bound, found.tight) == (None, False)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("component a in [0.1, 0.2] component b = 0.9 measure m = P(exactly(1, a, b))", "0.74", "0.82"),
        ("component a in [0.1, 0.2] component b = 0.1 measure m = P(exactly(1, a, b))", "0.18", "0.26"),
        ("component a, b in [0.1, 0.9] measure m = P(exactly(1, a, b))", "0.18", "0.82"),
        ("component a, b in [0.1, 0.2] measure m = P(a and b or not a and b)", "0.1", "0.2"),
        ("param p in [0, 1] component a = p component b = 1 - p measure m = P(a and b)", "0", "0.25"),
        ("param p in [-0.5, 0.5] component a = 2 * p measure m = P(a) - p", "0", "0.5"),
        ("param p in [0, 1] component a = 1.5 * p measure m = P(a) - p", "0", "1/3"),
        ("param p in [0.1, 0.3] component v { ok = rest, bad = p } measure m = P(v.ok)", "0.7", "0.9"),
        ("param p in [0.1, 0.3] component v { ok = rest, bad = p } measure m = P(v.ok or v.bad) - p", "0.7", "0.9"),
        ("component a in [0.5, 1] component b = 0.25 measure m = P(a) / P(b)", "2", "4"),
        ("component a in [0.5, 1] component b, c = 0.25 measure m = P(a and c) / P(b and c)", "2", "4"),
        ("component a in [0.5, 1] component b = 0.25 measure m = P(a or b) / P(b)", "2.5", "4"),
        ("component a, b in [0, 1] measure m = P(a | a or b)", "0", "1"),
        ("component a in [0.25, 0.5] component b = 0.5 measure m = P(a | b)", "0.25", "0.5"),
        ("component a = 1 component b = 0 component c in [0.1, 0.2] measure m = P(a and c or b)", "0.1", "0.2"),
    ],
)
def test_the_range_of_a_measure(text, low, high, monkeypatch):
    quantifier, term = measured(text)
    least, greatest = Ranger(quantifier, 20_000).bounds(term)
    assert 0 <= Fraction(low) - least.bound < 1e-6 and 0 <= greatest.bound - Fraction(high) < 1e-6
    monkeypatch.setattr("ccdproof.quantify.ranges.ranger._MOST_NODES_TO_SEARCH", 0)
    least, greatest = Ranger(quantifier).bounds(term)
    assert least.bound <= Fraction(low) and Fraction(high) <= greatest.bound


@pytest.mark.parametrize(
    ("event", "moves"),
    [
        ("exactly(1, a, b)", [FALLS, RISES]),
        ("a and b or not a and b", [NEITHER, RISES]),
        ("v.bad", [EITHER, EITHER]),
    ],
)
def test_how_components_move_an_event(event, moves):
    model = "component a in [0.1, 0.2] component b in [0.6, 0.9] param p in [0, 1] component v { ok = rest, bad = p }"
    quantifier, term = measured(f"{model} measure m = P({event})")
    assert list(Ranger(quantifier)._polarity(term.args[0]).values()) == moves


def test_an_end_with_no_value_leaves_the_enclosure_of_the_whole():
    def undefined(*_):
        raise UndefinedError

    quantifier, term = measured("param p in [1, 2] measure m = 3 * p")
    quantifier.precisely = undefined
    assert [(end.bound, end.tight) for end in Ranger(quantifier).bounds(term)] == [(3, False), (6, False)]


def test_precision_rises_only_as_far_as_it_must():
    quantifier, term = measured("measure m = exp(1)")
    assert 1e-100 < quantifier.precisely(term).width < 1e-14
    quantifier, term = measured("measure m = exp(1e-100) - 1")
    assert quantifier.precisely(term).has_digits(14)


def test_the_numbers_settle_which_event_is_meant():
    model = "param p in [0, 1] component a = 0.25 component b = 0.5"
    assert measured(f"{model} measure m = P(if P(a) < P(b) then a else b)")[1] is build.probability(
        declared("a", EVENT)
    )
    with pytest.raises(InputError, match="left open"):
        measured(f"{model} measure m = P(if p < P(b) then a else b)")


def test_a_claim_about_sets_is_settled_by_logic():
    model = "component a, b = 0 measure m = (if a and b => a then 1 else 2) + (if a => b then 10 else 20)"
    quantifier, term = measured(model)
    assert quantifier.precisely(term) == Interval.point(21)


def test_no_state_is_taken_as_a_constant():
    quantifier, _ = measured("component a = 1 component v { ok = 1, bad = 0 } measure m = P(a or v.bad)")
    assert quantifier.certain == {declared("a", EVENT): True}


def test_a_large_sum_is_exact_only_as_a_last_resort(monkeypatch):
    monkeypatch.setattr("ccdproof.quantify.quantifier._EXACT_FIRST_BELOW", 0)
    quantifier, term = measured("component a, b = 1/3 measure m = P(a or b)")
    assert [quantifier.encloser({}, digits).number(term).exact for digits in (15, None)] == [False, True]


def test_what_is_reported_of_an_enclosure():
    tiny = Fraction(1, 10**1000)
    found = map(_at_a_point, [span(1, 1), span(0, tiny / 2), span(0, tiny)])
    assert [(each.value, each.tight) for each in found] == [(1, True), (0, False), (None, False)]


def test_attained_bounds_that_meet_give_a_value():
    model = load_text("param p in [0, 2] component a = p measure m = P(a or not a)")
    estimates, notes = estimate_or_bound(model, model.measures)
    assert (estimates["m"].value, notes) == (1, [])
    model = load_text("component a in [0.1, 0.2] measure m = P(a)")
    assert estimate_or_bound(model, model.measures)[0]["m"].tight


def test_a_manager_has_room_for_its_variables(monkeypatch):
    monkeypatch.setenv("OXIDD_STACK_SIZE", "")
    manager = new_manager(1000, 0, 1024)
    assert len({manager.var(index) for index in range(1000)}) == 1000
    assert int(os.environ["OXIDD_STACK_SIZE"]) >= (8 << 20) + 2048 * 1000


def test_the_memory_limit_sets_the_number_of_nodes():
    with current.running(56):
        assert most_nodes() == 2**20


def test_long_numerals():
    assert parse_decimal("0" * MAX_DIGITS) == 0
    with pytest.raises(LimitError):
        parse_decimal(f"1e{MAX_DIGITS + 1}")
    assert literal_text(Fraction("0.12345678901234567")) == "0.12345678901234567"


@pytest.mark.parametrize("states", [(), STATES])
def test_a_diagram_knows_the_logic_of_its_events(states):
    rng, failures = random.Random(0), [*PLAIN, *states[1:]]
    outcomes = [
        frozenset([*itertools.compress(PLAIN, pick), *state])
        for pick in itertools.product((0, 1), repeat=3)
        for state in [(state,) for state in states] or [()]
    ]
    at_rest = outcomes[0]
    literals = [*PLAIN * 2, *states, *map(build.negate, PLAIN)]

    def holds(term, outcome):
        return bool(World({atom.value: frozenset([0] if atom in outcome else []) for atom in (*PLAIN, *states)})(term))

    def failing(atom, outcome):
        return outcome - set(states) | {atom} if atom in states else outcome | {atom}

    def draw():
        cuts = (build.all_of(rng.sample(literals, rng.randint(1, 3)), EVENT) for _ in range(rng.randint(1, 3)))
        return build.any_of(cuts, EVENT)

    for term in [*states, *(draw() for _ in range(25))]:
        diagram = DecisionDiagram([term], lambda atom: states if atom in states else ())
        assert set(diagram.atoms) <= set(failures)
        moves = []
        for atom in failures:
            working = [o for o in outcomes if (states[0] in o if atom in states else atom not in o)]
            changes = {(holds(term, o), holds(term, failing(atom, o))) for o in working}
            moves.append(Polarity.of(rises=(False, True) in changes, falls=(True, False) in changes))
        assert [diagram.polarity(term, atom) for atom in failures] == moves
        assert diagram.is_coherent(term) is not any(FALLS in move for move in moves)
        causes = {atom for atom in failures if holds(term, failing(atom, at_rest)) and not holds(term, at_rest)}
        assert compile_events([term], lambda a: states if a in states else ()).single_causes() == causes - set(states)
        found = diagram.outcome_in(term)
        assert holds(term, found) if found is not None else not any(holds(term, o) for o in outcomes)
