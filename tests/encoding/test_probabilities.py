"""Each encoding gives an event the probability that it has in a concrete space."""

import itertools
import random
from fractions import Fraction

import pytest
from meaning import World, event, independent_world, numeric

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, NUMBER, ONE, ZERO, Op, make, number, variable
from ccdproof.core.walk import variables
from ccdproof.encoding import outcomes
from ccdproof.encoding.outcomes import Cells, Joint, Moments
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.product import MAX_INDEPENDENT, Product, subsets

A, B, C, OK, STUCK, LEAKS = ATOMS = [variable(name, EVENT) for name in ("a", "b", "c", "ok", "stuck", "leaks")]
STATES = (OK, STUCK, LEAKS)
MANY = [variable(f"F[{index}]", EVENT) for index in range(17)]


def with_a_valve():
    """Independent a, b and c, and a component with three states."""
    plain = independent_world(3, a=None, b=None, c=None)
    weights = [weight * Fraction(share, 7) for share in (4, 2, 1) for weight in plain.weights]
    events = {name: frozenset(o for o in range(24) if o % 8 in plain.values[name]) for name in "abc"}
    return World(events | {state.value: frozenset(range(8 * i, 8 * i + 8)) for i, state in enumerate(STATES)}, weights)


WORLD = with_a_valve()


def random_events(atoms, count):
    rng = random.Random(0)

    def draw(depth):
        if not depth:
            return rng.choice([*atoms * 4, ALWAYS, NEVER])
        op, args = rng.choice([Op.NOT, Op.AND, Op.OR, Op.VOTE]), tuple(draw(rng.randrange(depth)) for _ in range(3))
        if op is Op.VOTE:
            return make(op, EVENT, args, tuple(sorted(rng.choices(range(4), k=2))))
        return make(op, EVENT, args[: 1 if op is Op.NOT else rng.randint(2, 3)])

    return [draw(3) for _ in range(count)]


def product(**options):
    return Product(build.probability, lambda atom: STATES if atom in STATES else (), most_shared_module, **options)


@pytest.mark.parametrize("compact", [False, True])
def test_the_product_encoding(compact):
    encoding = product(compact=compact)
    votes = [make(Op.VOTE, EVENT, (A, B, C), ends) for ends in itertools.combinations_with_replacement(range(4), 2)]
    for term in [*votes, *random_events(ATOMS, 120)]:
        assert WORLD(encoding.probability(term)) == WORLD.chance(WORLD(term))


def test_the_form_of_a_product():
    chances = [build.probability(atom) for atom in MANY]

    def flat(count):
        return build.complement(build.mul(*map(build.complement, chances[:count])))

    assert product().probability(event("a or b")) is numeric("P(a) + (1 - P(a)) * P(b)")
    assert product().probability(event("not (a or b)")) is numeric("(1 - P(a)) * (1 - P(b))")
    assert product().probability(event("a and b or not a and b")) is numeric("P(b)")
    assert product(compact=True).probability(build.any_of(MANY[:2], EVENT)) is flat(2)
    assert product().probability(build.any_of(MANY[:10], EVENT)) is not flat(10)
    assert product().probability(build.any_of(MANY[:11], EVENT)) is flat(11)


def test_independence_speaks_of_every_subset():
    assert subsets([A, B, C]) == [(A, B), (A, C), (B, C), (A, B, C)]
    assert len(subsets(MANY[:MAX_INDEPENDENT])) == 2**MAX_INDEPENDENT - MAX_INDEPENDENT - 1
    with pytest.raises(LimitError):
        subsets(MANY[: MAX_INDEPENDENT + 1])
    assert WORLD(product().independence([A, event("b or c"), STUCK]))
    assert not WORLD(product().independence([A, event("a or c"), B]))


def placed(system, world, joint):
    """The world, with the values that the system's variables have in it."""

    def occurring(subset):
        return [atom for index, atom in enumerate(system.atoms) if subset >> index & 1]

    if isinstance(system, Moments):
        return world.where(
            {name.value: world.chance(world(build.all_of(occurring(s), EVENT))) for s, name in system.names.items()}
        )
    told_apart = [*joint.mentioned, *joint.known, *(atom for f in joint.families for unit in f for atom in unit[-2:])]
    values = {}
    for outcome, name in system.weights.items():
        point = World({atom.value: frozenset([0] * (atom in occurring(outcome))) for atom in system.atoms})
        cell = build.all_of((term if point(term) else build.negate(term) for term in told_apart), EVENT)
        values[name.value] = world.chance(world(cell))
    return world.where(values)


@pytest.mark.parametrize("kind", [Cells, Moments])
def test_coordinates_admit_a_space_exactly_if_it_is_as_the_joint_says(kind):
    mentioned = random_events([A, B, *STATES], 12)
    either = event("a or b")
    known = {A: number(WORLD.chance(WORLD(A))), either: number(WORLD.chance(WORLD(either)))}
    joint = Joint([(A,), STATES, (B,)], mentioned, [], [[(A,), STATES]], known)

    def admits(joint):
        system = kind(joint)
        return all(map(placed(system, WORLD, joint), system.constraints))

    system = kind(joint)
    world = placed(system, WORLD, joint)
    assert [world(system.probability(term)) for term in mentioned] == [WORLD.chance(WORLD(e)) for e in mentioned]
    assert sum(map(world, system.weights.values())) == 1
    assert admits(joint)
    assert admits(joint._replace(impossible=[build.all_of((OK, STUCK), EVENT)]))
    assert not admits(joint._replace(impossible=[event("a and b")], mentioned=[A, B]))
    assert not admits(joint._replace(known={either: ONE}))


def test_the_outcomes_in_an_event():
    system = Cells(Joint([(A,), (B,), (C,)], [], [], [], {}))
    world = independent_world(0, a=None, b=None, c=None)
    for term in [NEVER, *random_events([A, B, C], 60)]:
        assert system.outcomes_in(term) == sum(1 << outcome for outcome in world(term))


def test_a_component_is_in_exactly_one_state_and_its_first_needs_no_equation():
    system = Cells(Joint([(A,), STATES], [OK], [], [[(A,), STATES]], {}))
    assert len(system.weights) == 6
    assert [constraint.op for constraint in system.constraints].count(Op.EQ) == 3


def test_the_pivot_is_the_most_shared_of_the_largest_modules():
    for text, pivot in [
        ("a and b or c and b", "b"),
        ("a and (b or c) or not a and not (b or c) or (b or c)", "b or c"),
    ]:
        assert most_shared_module(event(text), product().supports) is event(pivot)


@pytest.mark.parametrize("kind", [Cells, Moments])
def test_a_weight_may_be_zero_but_not_negative(kind):
    system = kind(Joint([(A,)], [A], [], [], {}))
    names = [name.value for name in variables([system.probability(A), *system.constraints], NUMBER)]
    for chance in (-1, 0, 1, 2):
        world = World(dict(zip(names, (chance, 1 - chance), strict=False)))
        assert all(map(world, system.constraints)) is (chance in (0, 1))


def test_the_limits_of_coordinates(monkeypatch):
    def cells(count, mentioned):
        return Cells(Joint([(atom,) for atom in MANY[:count]], MANY[:mentioned], [], [], {}))

    monkeypatch.setattr(outcomes, "MAX_CELLS", 4)
    assert len(cells(16, 2).weights) == 4
    for count, mentioned in [(17, 1), (3, 3)]:
        with pytest.raises(LimitError):
            cells(count, mentioned)
    assert Cells(Joint([(A,)], [A], [ALWAYS], [], {})).constraints == [build.eq(ZERO, ONE)]
