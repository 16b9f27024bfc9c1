"""Minimal cut sets of any event, their limits and their totals; and importance on each of its paths."""

import math
from fractions import Fraction
from random import Random

import pytest
import strategies as gen
from hypothesis import given, settings
from test_methods import CHANCES, VALVE, top

from ccdproof.analysis import importance as importance_module
from ccdproof.analysis.cutsets import Wanted, cut_sets
from ccdproof.analysis.importance import importance
from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.overlaps import shortened
from ccdproof.core.terms import EVENT, NEVER, variable
from ccdproof.evaluator.sample_space import members
from ccdproof.quantify.bdd import circuit, gate_functions
from ccdproof.workers import current


def chance(names):
    return math.prod(CHANCES[name] for name in names)


@settings(max_examples=60)
@given(gen.events(list("abcd")))
def test_they_are_the_least_failures_that_do_it(event):
    occurring = [frozenset(o) for o in gen.subsets("abcd") if gen.occurs(event, "abcd", o)]
    least = {o for o in occurring if not any(other < o for other in occurring)}
    for order, cutoff in ((None, None), (1, None), (None, 0.1), (2, 0.05)):
        expected = {o for o in least if len(o) <= (order or 4) and chance(o) >= Fraction(str(cutoff or 0))}
        found = cut_sets(*top(event), Wanted(order, 99, True, cutoff))["top"]
        assert ({frozenset(item.failed) for item in found.sets}, found.coherent) == (expected, True)
        totals = (
            sum(map(chance, expected)),
            1 - math.prod(1 - chance(o) for o in expected),
            gen.probability(event, CHANCES),
        )
        assert list(map(float, found.totals)) == pytest.approx(list(map(float, totals)), rel=1e-12)


def test_with_states():
    found = cut_sets(*top("v.x and v.y or not v.ok and not v.y and a", VALVE), Wanted(None, 9, True))["top"]
    assert [(item.failed, item.working) for item in found.sets] == [(("v.x", "a"), ())]


def tangle(size, seed=1):
    random = Random(seed)
    terms = (" and ".join(f"c{i}" for i in random.sample(range(size), 3)) for _ in range(3 * size))
    declared = " ".join(f"component c{i} = {1 + i % 7} / 1000" for i in range(size))
    return top(f"c0 and not c1 or any({', '.join(terms)})", declared)


@pytest.mark.parametrize("limits", [(3, None), (None, 5e-8)])
def test_truncated_diagrams_give_the_same_sets(monkeypatch, limits):
    wanted = Wanted(limits[0], 500, True, limits[1])
    whole = cut_sets(*tangle(30), wanted)["top"]
    monkeypatch.setattr(gate_functions, "_TRIAL_NODES", 10)
    assert set(cut_sets(*tangle(30), wanted)["top"].sets) == set(whole.sets) != set()


def test_too_many_prime_implicants_point_to_the_flag():
    with current.running(1), pytest.raises(LimitError, match="--minimal"):
        cut_sets(*tangle(22), Wanted(None, 9))


def test_importance_is_the_same_in_hardware_and_by_z3(monkeypatch):
    exact = {mode.component: mode for mode in importance(*tangle(12))["top"].modes}
    monkeypatch.setattr(circuit.Circuit, "is_large", True)
    monkeypatch.setattr(importance_module, "_LARGEST_FOR_A_DIAGRAM", 0)
    for mode in importance(*tangle(12))["top"].modes:
        assert mode.effect == exact[mode.component].effect
        assert list(map(float, mode[3:])) == pytest.approx(list(map(float, exact[mode.component][3:])), rel=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_a_shortened_overlap_is_the_same_event(seed):
    random, atoms = Random(seed), [variable(f"x{i}", EVENT) for i in range(7)]
    rows = [[atom if row >> i & 1 else build.negate(atom) for i, atom in enumerate(atoms[:6])] for row in range(64)]
    assert shortened(build.vote(2, 64, [build.all_of(row, EVENT) for row in rows]), lambda _: ()) is NEVER
    for row in random.sample(rows, 4):
        row[random.randrange(6)] = random.choice([*atoms, build.negate(atoms[6])])
    overlap = build.vote(2, 64, [build.all_of(row, EVENT) for row in rows])
    outcomes = [frozenset(atom for i, atom in enumerate(atoms) if bits >> i & 1) for bits in range(128)]
    assert members(shortened(overlap, lambda _: ()), outcomes) == members(overlap, outcomes)


def test_a_cut_off_says_how_it_takes_a_range(write, cli):
    model = write("component a in [0.001, 0.1] component b = 0.07 measure m = P(a or b)")
    assert "the cut-off take the middle" in cli("cutsets", model, "--cutoff", 0.06).out
