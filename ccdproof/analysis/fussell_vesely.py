"""For each component, the probability that some minimal cut set with it occurs. Each takes a diagram of its own."""

from __future__ import annotations

from fractions import Fraction

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from ccdproof.analysis.minimal_sets import MinimalSets
from ccdproof.analysis.primes import Primes
from ccdproof.analysis.subject import Subject
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import EVENT, Term, variable
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS, Circuit
from ccdproof.quantify.bdd.compile import circuit_of
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.bdd.dump import dump_nodes
from ccdproof.quantify.bdd.manager import new_manager
from ccdproof.reals.interval import Interval

MOST_WORK = 5_000_000  # nodes times components
_MOST_NODES = 1_000_000  # in all the components' diagrams
_MOST_PRIME_NODES = 400_000
_NEVER_WORKING = Fraction(1, 10**50)


def unions_with(subject: Subject, circuit: Circuit, event: Term, atoms: list[Term]) -> dict[Term, Fraction]:
    """Nothing if that would take too long, or too much memory."""
    if len(circuit) * len(atoms) > MOST_WORK:
        return {}
    try:
        found = (
            _by_modules(subject, circuit, len(atoms))
            if subject.is_plainly_coherent(event)
            else _by_primes(subject, event, atoms)
        )
    except (DDMemoryError, LimitError):
        return {}
    return dict.fromkeys(atoms, Fraction(0)) | found


def _by_modules(subject: Subject, circuit: Circuit, atom_count: int) -> dict[Term, Fraction]:
    """A set with a component of a module is one of the module's with it, joined to one of the rest with the module."""
    tests, count = circuit.tests, len(circuit.tests)
    is_reversed = [not isinstance(test, Term) and circuit.holds_at_rest(test) for test in tests]
    failures = {i: test ^ is_reversed[i] for i, test in enumerate(tests) if not isinstance(test, Term)}
    modules = dict(
        zip(failures, circuit.enclose(subject.chances, HARDWARE_DIGITS, list(failures.values())), strict=True)
    )
    sets = MinimalSets(circuit.table, range(count), [0] * count, is_reversed)
    manager = new_manager(count, _MOST_NODES, 1 << 18)
    owners: dict[int, int | None] = {}
    unions: list[BCDDFunction] = []
    for owner, slot in ((None, circuit.roots[0]), *failures.items()):
        family = sets.of(slot, True)
        nodes = sets.reachable(family)
        if len(nodes) * atom_count > MOST_WORK:
            raise LimitError
        literals = sorted({sets.nodes[node][0] for node in nodes})
        owners |= {literal >> 1: owner for literal in literals}
        unions += sets.unions(family, literals, manager)
    stand_ins = [variable(f"#{index}", EVENT) for index in range(count)]
    chances = {
        x: subject.chances[test] if isinstance(test, Term) else modules[i]
        for i, (x, test) in enumerate(zip(stand_ins, tests, strict=True))
    }
    dump = dump_nodes(manager, unions)
    summed = Circuit(dump.table, dump.size, [stand_ins[level] for level in dump.levels], dump.roots, lambda _: ())
    shares: dict[int | None, Fraction] = {None: Fraction(1)}
    for (test, owner), union in zip(owners.items(), summed.enclose(chances, HARDWARE_DIGITS), strict=True):
        shares[test] = union.middle * (
            1 if owner is None else shares.get(owner, Fraction(0)) / (modules[owner].middle or 1)
        )
    return {test: shares[i] for i, test in enumerate(tests) if isinstance(test, Term) and i in shares}


def _by_primes(subject: Subject, event: Term, atoms: list[Term]) -> dict[Term, Fraction]:
    diagram = subject.diagram(event)
    function, primes = diagram.functions[event] | ~diagram.valid, Primes(diagram, _MOST_PRIME_NODES)
    if function.node_count() * len(atoms) > MOST_WORK:
        raise LimitError
    family = primes.of(function)
    if len(primes.reachable(family)) * len(atoms) > MOST_WORK:
        raise LimitError
    by_unit: dict[tuple[Term, ...], list[Term]] = {}
    for atom in filter(diagram.levels.__contains__, atoms):
        by_unit.setdefault(subject.model.states_of(atom), []).append(atom)
    shares: dict[Term, Fraction] = {}
    for states, members in by_unit.items():
        # A set does not need a state if the component might as well be working.
        working = function
        for state in states[1:]:
            working = diagram.given(working, state, False)
        needing = primes.not_implying(family, working) if states else family
        unions = primes.unions(needing, [2 * diagram.levels[atom] for atom in members], diagram.manager)
        shares |= {atom: _probability(subject, diagram, union) for atom, union in zip(members, unions, strict=True)}
    return shares


def _probability(subject: Subject, diagram: DecisionDiagram, function: BCDDFunction) -> Fraction:
    """The diagram has a variable for each failed state. With the odds against the working state as their
    odds, and outcomes with two of them ruled out, the states come out in the right proportions."""
    chances = dict(subject.chances)
    for working, *failed in diagram.units:
        base = max(chances[working].middle, _NEVER_WORKING)
        chances |= {state: Interval.point(chances[state].middle / (chances[state].middle + base)) for state in failed}
    circuit = circuit_of(diagram.diagrams, [function & diagram.valid, diagram.valid], lambda _: ())
    inside, valid = circuit.enclose(chances, HARDWARE_DIGITS)
    return inside.middle / valid.middle
