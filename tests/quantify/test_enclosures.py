"""The steps from events to certified numbers, each on its own, judged by enumeration in exact fractions."""

import inspect
import itertools
import math
import random
import sys
from fractions import Fraction

import numpy as np
import pytest

from ccdproof.core import build
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, NUMBER, ONE, ZERO, Op, make, number, variable
from ccdproof.quantify import bounds
from ccdproof.quantify.bdd import circuit
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS, Circuit
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.bdd.graph import FALSE_LITERAL, TRUE_LITERAL, Graph, graph_of
from ccdproof.quantify.bdd.rewrite import modules, simplified
from ccdproof.quantify.quantifier import Quantifier
from ccdproof.quantify.ranges.cancel import cancelled
from ccdproof.quantify.ranges.gradient import gradient
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import UNIT, Interval
from ccdproof.semantics.load import load_text
from ccdproof.workers import current

ATOMS = A, B, C, D, E = tuple(variable(name, EVENT) for name in "abcde")
STATES = tuple(variable(name, EVENT) for name in ("v.x", "v.y", "v.z"))
CHANCES = dict(
    zip(ATOMS + STATES, map(Fraction, ["1/3", "1/7", "9/11", "2/13", "5/17", "1/6", "1/3", "1/2"]), strict=True)
)


def span(low, high=None):
    return Interval(Fraction(low), Fraction(low if high is None else high))


def as_points(chances):
    return {atom: span(chance) for atom, chance in chances.items()}


def states_of(atom):
    return STATES if atom in STATES else ()


def both(*events):
    return build.all_of(events, EVENT)


def either(*events):
    return build.any_of(events, EVENT)


def occurs(event, failed):
    count = sum(occurs(arg, failed) for arg in event.args)
    match event.op:
        case Op.AND:
            return count == len(event.args)
        case Op.OR:
            return count > 0
        case Op.NOT:
            return count == 0
        case Op.VOTE:
            return event.value[0] <= count <= event.value[1]
    return event is ALWAYS or event in failed


def probability(event, chances):
    """Over the first four components, and the one with three states."""
    total = 0
    for *flags, state in itertools.product(*[(False, True)] * 4, STATES):
        if occurs(event, {state, *itertools.compress(ATOMS, flags)}):
            factors = [chances[atom] if flag else 1 - chances[atom] for atom, flag in zip(ATOMS, flags, strict=False)]
            total += chances[state] * math.prod(factors)
    return total


# Circuits

EVENTS = [
    either(both(A, B), both(build.negate(A), build.differ(C, D))),  # with a module in it
    build.negate(either(both(A, STATES[1]), both(B, STATES[2]), both(build.negate(B), STATES[0]))),
    A,
    build.negate(A),
    ALWAYS,
    NEVER,
]


@pytest.fixture
def mixed():
    return compile_events(EVENTS, states_of)


@pytest.fixture(params=["decimal", "hardware"])
def unit(request, monkeypatch):
    """Picks the arithmetic for `HARDWARE_DIGITS`, and gives the largest relative error of one rounding in it."""
    if request.param == "decimal":
        return Fraction(1, 10**29)
    monkeypatch.setattr(circuit.Circuit, "is_large", True)
    return Fraction(*np.finfo(np.longdouble).eps.as_integer_ratio())


def chain(length):
    """The circuit for all of so many components, and those components."""
    atoms = [variable(f"c{index}", EVENT) for index in range(length)]
    table = "".join(f"{index + 2} {index} {index + 1} -1\n" for index in range(length))
    return Circuit(table.encode(), length + 1, atoms, [length + 1], states_of), atoms


def test_exact_sums(mixed):
    assert mixed.exactly(CHANCES) == [probability(event, CHANCES) for event in EVENTS]
    assert set(mixed.atoms) == {A, B, C, D, *STATES}


@pytest.mark.parametrize("shares", [(1, 0, 0), (0, 1, 0), (0, 0, 1), ("1/2", "1/2", 0)])
def test_states_that_never_occur(mixed, shares):
    chances = CHANCES | dict(zip(STATES, map(Fraction, shares), strict=True))
    assert mixed.exactly(chances) == [probability(event, chances) for event in EVENTS]


def test_rounded_sums_are_narrow_and_hold_the_truth(mixed, unit):
    found = mixed.enclose(as_points(CHANCES), HARDWARE_DIGITS)
    for event, enclosure in zip(EVENTS, found, strict=True):
        truth = probability(event, CHANCES)
        assert enclosure.holds(truth) and enclosure.width <= 200 * unit * truth
    assert found[-2:] == [span(1), span(0)]


@pytest.mark.parametrize("length", [1, 40])
def test_the_margin_covers_five_roundings_for_each_variable(unit, length):
    """Real errors are far below the worst case, so this uses sums that have none, and looks at the margin itself."""
    product, atoms = chain(length)
    (found,) = product.enclose(dict.fromkeys(atoms, span("1/2")), HARDWARE_DIGITS)
    truth, roundings = Fraction(1, 2**length), 5 * length
    assert found.holds(truth / (1 + unit) ** roundings) and found.holds(truth / (1 - unit) ** roundings)
    assert found.width == 4 * roundings * unit * truth  # 2ku on each side, which holds up to ku = 1/2


def test_more_digits_are_given_when_asked_for(unit):
    product, atoms = chain(30)
    (found,) = product.enclose(dict.fromkeys(atoms, span("1/3")), 60)
    assert found.holds(Fraction(1, 3**30)) and found.has_digits(55)


@pytest.mark.parametrize("chance", [Fraction(1, 10**2480), Fraction(1, 3 * 10**4945), Fraction(1, 10**6000)])
def test_an_underflow_loses_nothing(unit, chance):
    product, atoms = chain(2)
    for other in (chance, Fraction(1)):
        (found,) = product.enclose({atoms[0]: span(chance), atoms[1]: span(other)}, HARDWARE_DIGITS)
        assert found.holds(chance * other) and found.has_digits(14)


@pytest.mark.parametrize("chance", [span(0, "1e-40"), span("1e-40", "2e-40"), span("0.5", "0.500000000000001")])
def test_a_narrow_range_is_not_taken_for_a_point(unit, chance):
    product, atoms = chain(1)
    (found,) = product.enclose({atoms[0]: chance}, HARDWARE_DIGITS)
    assert found.hull(chance) == found


def test_the_coarser_arithmetic_of_the_two_ends_sets_the_margin(unit):
    product, atoms = chain(1)
    for high in (Fraction(1, 3), Fraction(1, 7), Fraction(7, 9), Fraction(1, 25)):
        (found,) = product.enclose({atoms[0]: span(Fraction(1, 10**6000), high)}, HARDWARE_DIGITS)
        assert found.holds(high)


def test_ranges_hold_every_corner(mixed):
    first = CHANCES
    second = {atom: chance / 2 for atom, chance in CHANCES.items()} | {STATES[2]: Fraction(3, 4)}
    box = {atom: span(first[atom]).hull(span(second[atom])) for atom in CHANCES}
    loose, tight = mixed.enclose(box, HARDWARE_DIGITS), mixed.spread(box)
    for swapped in ((), (A,), (B, C), (A, D, *STATES), STATES, tuple(CHANCES)):
        corner = first | {atom: second[atom] for atom in swapped}
        for truth, *enclosures in zip(mixed.exactly(corner), loose, tight, strict=True):
            assert all(enclosure.holds(truth) for enclosure in enclosures)
    assert tight[2:] == [box[A], box[A].complement(), span(1), span(0)]
    assert mixed.spread(as_points(CHANCES)) == list(map(span, mixed.exactly(CHANCES)))


@pytest.mark.parametrize(
    ("ranges", "expected"),
    [
        ([span("0.1", "0.3"), span("0.2", "0.4"), span("0.5")], span("0.1", "0.3")),
        ([span(0, "0.5"), UNIT, span(0)], UNIT),
        ([UNIT, UNIT, span(0)], UNIT),
        ([span(0), UNIT, UNIT], span(0)),
        ([UNIT, span(0), span(0)], span(1)),
    ],
)
def test_the_range_of_a_state_comes_from_the_opposite_ends_of_the_others(ranges, expected):
    first_state = Circuit(b"2 0 1 -1\n", 2, STATES[:1], [2], states_of)
    assert first_state.spread(dict(zip(STATES, ranges, strict=True))) == [expected]


def conditionals_of(event, digits):
    return compile_events([event], states_of).conditionals(as_points(CHANCES), digits)


@pytest.mark.parametrize("digits", [18, 60])
def test_conditionals(mixed, digits):
    for root, event in enumerate(EVENTS):
        found = conditionals_of(event, digits)
        assert set(found) <= {A, B, C, D}
        for atom, values in found.items():
            failed, working = (mixed.exactly(CHANCES | {atom: Fraction(p)})[root] for p in (1, 0))
            errors = [value - truth for value, truth in zip(values, (failed, working, failed - working), strict=True)]
            assert max(map(abs, errors)) < 10 ** (2 - digits), (event, atom)


def test_a_slope_that_is_only_rounding_is_zero():
    event = either(both(A, B, C), both(build.negate(A), D, E))
    chances = dict(zip(ATOMS, map(Fraction, ["1/2", "1/3", "3/7", "2/7", "1/2"]), strict=True))
    assert compile_events([event], states_of).conditionals(as_points(chances), 60)[A][2] == 0


def test_a_tiny_slope_is_not_taken_for_rounding():
    product, atoms = chain(3)
    chances = dict(zip(atoms, [span("1e-50"), span("1/2"), span("1/2")], strict=True))
    assert product.conditionals(chances, 60)[atoms[1]] == (Fraction("5e-51"), 0, Fraction("5e-51"))


# Gate graphs


def columns(count):
    """Truth tables of so many variables, each as the bits of an integer."""
    return [sum(1 << row for row in range(2**count) if row >> index & 1) for index in range(count)]


COLUMNS = dict(zip(ATOMS + STATES, columns(8), strict=True))
ALL_ROWS = 2**256 - 1


def truth_tables(graph, literals, of_atom=COLUMNS):
    def table(literal):
        return tables[literal // 2] ^ ALL_ROWS if literal % 2 else tables[literal // 2]

    tables = []
    for node, inputs in enumerate(graph.inputs):
        tables.append(of_atom[graph.atoms[node]] if node in graph.atoms else ALL_ROWS)
        for literal in inputs:
            tables[node] &= table(literal)
    return list(map(table, literals))


def random_graph(seed, atoms=ATOMS + STATES, signs=(0, 1)):
    """Mostly a tree, since only gates with one parent are rewritten, but with some gates shared."""
    rng, graph, made = random.Random(seed), Graph(), []
    atoms = atoms[: rng.randint(3, len(atoms))]

    def literal(depth):
        if made and rng.random() < 0.1:
            return rng.choice(made) ^ rng.choice(signs)
        if depth == 0 or rng.random() < 0.15:
            return graph.variable(rng.choice(atoms)) ^ (rng.choice(signs) if rng.random() < 0.4 else 0)
        gate = rng.choice([graph.all_of, graph.any_of])
        made.append(gate([literal(depth - 1) for _ in range(rng.randint(2, 4))]))
        return made[-1]

    graph.roots = [literal(rng.randint(2, 3)) ^ rng.choice(signs) for _ in range(rng.randint(1, 3))]
    return graph


def test_a_graph_means_what_its_events_do():
    votes = [
        make(Op.VOTE, EVENT, (A, B, build.negate(C), A), limits) for limits in itertools.product(range(6), repeat=2)
    ]
    events = [*EVENTS, *votes, *STATES]
    for certain in ({}, {A: True, C: False}):
        graph = graph_of(events, states_of, certain)
        tables = truth_tables(graph, graph.roots)
        for row in range(0, 256, 3):
            true = {atom for atom, column in COLUMNS.items() if certain.get(atom, column >> row & 1)}
            state = next((state for state in STATES if state in true), STATES[-1])
            failed = true - set(STATES) | {state}
            assert [table >> row & 1 for table in tables] == [occurs(event, failed) for event in events]


def test_trivial_gates_are_not_made():
    graph = Graph()
    a, b = graph.variable(A), graph.variable(B)
    assert [graph.all_of(inputs) for inputs in ([], [a, a, TRUE_LITERAL], [a, FALSE_LITERAL], [a, b, a ^ 1])] == [
        TRUE_LITERAL,
        a,
        FALSE_LITERAL,
        FALSE_LITERAL,
    ]
    assert graph.all_of([a, b]) == graph.all_of([b, a])


def test_live_nodes_and_their_parents():
    graph = Graph()
    a, _, b = map(graph.variable, (A, C, B))
    gate = graph.all_of([a, b ^ 1])
    graph.roots = [gate ^ 1, a, FALSE_LITERAL]
    assert graph.live() == [a // 2, b // 2, gate // 2]
    assert graph.parents(graph.live()) == {0: [1], a // 2: [0, gate], b // 2: [gate + 1], gate // 2: [1]}


def test_rewriting_keeps_what_the_roots_mean():
    for seed in range(1500):
        graph = random_graph(seed)
        smaller = simplified(graph)
        assert truth_tables(smaller, smaller.roots) == truth_tables(graph, graph.roots), seed


def test_a_clause_that_shrinks_to_a_conjunction_is_not_factored_as_a_clause():
    graph = graph_of([both(A, either(build.negate(A), both(B, C)), build.negate(both(B, D)))], states_of, {})
    smaller = simplified(graph)
    assert truth_tables(smaller, smaller.roots) == truth_tables(graph, graph.roots)


def test_factoring_does_not_recurse_as_deep_as_clauses_nest():
    shared, own = ([variable(f"{name}{index}", EVENT) for index in range(80)] for name in "st")
    graph = graph_of([both(*(either(*shared[:index], atom) for index, atom in enumerate(own)))], states_of, {})
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 70)
    try:
        smaller = simplified(graph)
    finally:
        sys.setrecursionlimit(limit)
    rng = random.Random(0)
    rows = {atom: rng.getrandbits(256) for atom in shared + own}
    assert truth_tables(smaller, smaller.roots, rows) == truth_tables(graph, graph.roots, rows)


def shape(graph, literal):
    """The formula, as text in which the order of a gate's inputs does not show."""
    node, negated = divmod(literal, 2)
    if node in graph.atoms:
        return "~" * negated + graph.atoms[node].value
    parts = sorted(shape(graph, item ^ negated) for item in graph.inputs[node])
    return f"({(' | ' if negated else ' & ').join(parts)})"


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([both(A, both(B, both(C, D)))], ["(a & b & c & d)"]),
        ([both(A, either(A, B))], ["a"]),
        ([both(A, either(build.negate(A), B))], ["(a & b)"]),
        ([both(either(A, B), either(A, C))], ["((b & c) | a)"]),
        ([both(either(A, B, C), either(A, B, D), E)], ["(((c & d) | a | b) & e)"]),
        ([both(either(A, B), either(C, D))], ["((a | b) & (c | d))"]),
        ([both(A, B, C), either(both(A, B, D), E)], ["((a & b) & c)", "(((a & b) & d) | e)"]),
        ([either(A, B, C), either(A, B, D)], ["((a | b) | c)", "((a | b) | d)"]),
        ([both(A, B, C), C], ["((a & b) & c)", "c"]),
    ],
)
def test_rewriting_merges_absorbs_factors_and_bundles(events, expected):
    graph = simplified(graph_of(events, states_of, {}))
    assert [shape(graph, root) for root in graph.roots] == expected


def test_modules_are_the_nodes_whose_insides_nothing_else_uses():
    for seed in range(150):
        graph = random_graph(seed)
        live, inside = graph.live(), {}
        for node in live:
            inside[node] = {item for literal in graph.inputs[node] for item in (literal // 2, *inside[literal // 2])}
        expected = set()
        for node in live:
            outside = set(live) - inside[node] - {node}
            used = [*graph.roots, *(literal for other in outside for literal in graph.inputs[other])]
            if inside[node].isdisjoint(literal // 2 for literal in used):
                expected.add(node)
        assert modules(graph, live) == expected, seed


# Bounds


def exact_values(graph):
    """For each live node, its probability, where each component has the chance 1/2."""
    live = graph.live()
    tables = truth_tables(graph, [2 * node for node in live])
    return {node: Fraction(table.bit_count(), 256) for node, table in zip(live, tables, strict=True)}


@pytest.mark.parametrize("signs", [(0,), (0, 1)])
def test_tightening_keeps_the_truth(signs):
    for seed in range(60):
        graph = random_graph(seed, signs=signs)
        truths = exact_values(graph)
        known = {node: span(truth) if (node + seed) % 4 else UNIT for node, truth in truths.items()}
        bounds._tighten(graph, graph.live(), known)
        assert all(known[node].holds(truth) for node, truth in truths.items()), seed


@pytest.mark.parametrize(
    ("event", "low", "high"),
    [
        (both(A, build.negate(B)), "1/4", "1/4"),  # independent
        (both(either(A, B), either(C, build.negate(D))), "9/16", "9/16"),
        (both(either(A, B), either(A, C)), "9/16", "3/4"),  # Harris, rising
        (both(build.negate(both(A, B)), build.negate(both(A, C))), "9/16", "3/4"),  # Harris, falling
        (both(either(A, B), either(build.negate(A), C, D)), "5/8", "3/4"),  # Fréchet
        (both(either(A, B), either(A, C), D), "9/32", "3/8"),
    ],
)
def test_tightening_gives_the_classical_bounds(event, low, high):
    graph = graph_of([event], states_of, {})
    top = graph.roots[0] // 2
    known = as_points(exact_values(graph)) | {top: UNIT}
    bounds._tighten(graph, graph.live(), known)
    assert known[top] == span(low, high)


@pytest.mark.parametrize("largest", [1, 3, 5, 1000])
def test_rough_bounds_hold_the_truth_however_little_fits(monkeypatch, largest):
    monkeypatch.setattr(bounds, "_LARGEST_DIAGRAM", largest)
    monkeypatch.setattr(bounds, "_CAPACITY", 2000)
    model = load_text("""param x in [1, 2] component a = 1/3 component b = 1/7 component c = 9/11 component d = 2/13
        measure m = P(exactly(2, a, b, c, d)) measure n = P(not atleast(2, a, b, not c, d) or a and c)
        measure o = P((a or b) and (c or d) and (not a or not d)) measure p = x measure q = P(a or not a)""")
    terms = [measure.term for measure in model.measures.values()]
    quantifier = Quantifier(model, terms)
    rough = bounds.rough_encloser(quantifier)
    for term in terms:
        found, truth = rough.number(term), quantifier.precisely(term)
        assert found.hull(truth) == found
        assert largest < 1000 or found.width - truth.width < 1e-20


def test_every_order_is_tried_within_the_memory_limit_while_any_bound_is_wide():
    model = load_text("component a, b, c, d, e, f = 1/3 measure m = P(exactly(3, a, b, c, d, e, f)) measure n = P(a)")
    terms, progress = [measure.term for measure in model.measures.values()], []
    with current.running(megabytes=1e-4, report=progress.append):
        rough = bounds.rough_encloser(Quantifier(model, terms))
    wide, narrow = map(rough.number, terms)
    assert wide.holds(Fraction(160, 729)) and not wide.has_digits(1)
    assert narrow.holds(Fraction(1, 3)) and narrow.has_digits(14)
    assert progress == [f"bounding, pass {count} of 3" for count in (1, 2, 3)]


def test_a_gate_that_does_not_fit_is_bounded_by_its_inputs(monkeypatch):
    monkeypatch.setattr(bounds, "_LARGEST_DIAGRAM", 1)
    model = load_text("component a, b, c = 1/3 measure m = P((a or b) and c)")
    term = model.measures["m"].term
    found = bounds.rough_encloser(Quantifier(model, [term])).number(term)
    assert found.holds(Fraction(5, 27)) and found.has_digits(14)


# Arithmetic on the results

X, Y, Z = (variable(name, NUMBER) for name in "xyz")
POINT = {X: span(2), Y: span(-3), Z: span("1/5")}
EXP = build.function("exp", X)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (build.sub(Y, Y), lambda x, z: 0),
        (build.sub(build.add(X, Y, number(Fraction(2, 3))), Y), lambda x, z: x + Fraction(2, 3)),
        (build.div(build.mul(number(3), X, X, Y), build.mul(Y, Z, number(7))), lambda x, z: 3 * x * x / (7 * z)),
        (build.div(build.add(build.div(Y, X), build.div(Y, Z)), build.neg(Y)), lambda x, z: -1 / x - 1 / z),
        (build.mul(build.div(X, Y), build.div(Y, Z)), lambda x, z: x / z),
        (build.div(build.div(X, Y), build.div(Z, Y)), lambda x, z: x / z),
        (build.div(build.mul(X, EXP), EXP), lambda x, z: x),
    ],
)
def test_cancelling_keeps_the_value_and_drops_what_does_not_matter(term, value):
    found = Encloser({X: POINT[X], Z: POINT[Z]}.get).number(cancelled(term))
    assert found == span(value(POINT[X].low, POINT[Z].low))


@pytest.mark.parametrize(
    "term", [number(2), build.add(build.mul(X, Y), build.mul(X, Z)), build.div(Y, build.sub(X, X))]
)
def test_a_term_with_nothing_to_cancel_is_left_as_it_is(term):
    assert cancelled(term) is term


def slopes(term, box):
    encloser = Encloser(box.get)
    return {name: encloser.number(slope) for name, slope in gradient(term).items()}


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (build.sub(X, Y), {X: 1, Y: -1}),
        (build.mul(X, Y, Z, X), {X: -2.4, Y: 0.8, Z: -12}),
        (build.div(X, Y), {X: -1 / 3, Y: -2 / 9}),
        (build.power(Y, 3), {Y: 27}),
        (build.power(X, Y), {X: -3 / 16, Y: math.log(2) / 8}),
        (build.function("exp", build.mul(X, Z)), {X: math.exp(0.4) / 5, Z: 2 * math.exp(0.4)}),
        (build.function("log", X), {X: 0.5}),
        (build.add(*(make(Op.ABS, NUMBER, (name,)) for name in (X, Y, Z))), {X: 1, Y: -1, Z: 1}),
        (build.choose(build.lt(Y, ZERO), X, Z), {X: 1, Y: 0, Z: 0}),
        (build.choose(build.lt(ZERO, Y), X, Z), {X: 0, Y: 0, Z: 1}),
    ],
)
def test_slopes_at_a_point(term, expected):
    assert {name: float(slope.middle) for name, slope in slopes(term, POINT).items()} == pytest.approx(expected)


def test_slopes_where_a_term_is_not_smooth():
    box = {X: span(-1, 1), Y: UNIT}
    assert slopes(make(Op.ABS, NUMBER, (X,)), box) == {X: span(-1, 1)}
    assert slopes(make(Op.ABS, NUMBER, (Y,)), box) == {Y: span(1)}
    assert slopes(make(Op.MIN, NUMBER, (X, Y)), box) == {X: UNIT, Y: UNIT}
    assert slopes(build.choose(build.lt(X, ZERO), ONE, Y), box) == {X: None, Y: UNIT}
    assert slopes(build.function("floor", X), box) == {X: None}


def test_a_probability_is_a_variable_of_its_own():
    chance = build.probability(both(A, B))
    assert slopes(build.mul(X, chance), {X: span(2), chance: UNIT}) == {X: UNIT, chance: span(2)}
