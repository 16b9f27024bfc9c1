"""For each component, the probability that some minimal cut set with it occurs. Each takes a diagram of its own."""

from __future__ import annotations

from fractions import Fraction

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from ccdproof.analysis.minimal_sets import MinimalSets
from ccdproof.analysis.primes import Primes
from ccdproof.analysis.subject import Subject
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import EVENT, Role, Term, variable
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS, Circuit
from ccdproof.quantify.bdd.compile import circuit_of
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.bdd.dump import dump_nodes
from ccdproof.quantify.bdd.gate_functions import GateFunctions
from ccdproof.quantify.bdd.manager import new_manager
from ccdproof.reals.interval import Interval

MOST_WORK = 5_000_000  # nodes times components
_MOST_NODES = 1_000_000  # in all the components' diagrams
_MOST_PRIME_NODES = 400_000
_NEVER_WORKING = Fraction(1, 10**50)


def unions_with(
    subject: Subject, event: Term, diagrams: GateFunctions, size: int, atoms: list[Term]
) -> dict[Term, Fraction]:
    """From the event's diagrams by modules, of so many nodes. Nothing if that would cost too much."""
    if size * len(atoms) > MOST_WORK:
        return {}
    try:
        if subject.is_plainly_coherent(event):
            found = _by_modules(subject, diagrams, len(atoms))
        else:
            found = _by_primes(subject, event, atoms)
    except (DDMemoryError, LimitError):
        return {}
    return dict.fromkeys(atoms, Fraction(0)) | found


def _by_modules(subject: Subject, diagrams: GateFunctions, atom_count: int) -> dict[Term, Fraction]:
    """A set with a component of a module is one of the module's with it, joined to one of the rest with the module."""
    graph, count = diagrams.graph, len(diagrams.order)
    modules = {level: diagrams.gates[node] for level, node in enumerate(diagrams.order) if node not in graph.atoms}
    # A module is an AND gate, which for an OR of failures is true while all is well. What is inside it lies below it.
    is_reversed = [False] * count
    for level, function in reversed(modules.items()):
        while (cofactors := function.cofactors()) is not None:
            function = cofactors[not is_reversed[function.node_var() or 0]]
        is_reversed[level] = function.valid()
    failures = {level: ~function if is_reversed[level] else function for level, function in modules.items()}
    inner = (
        circuit_of(diagrams, list(failures.values()), lambda _: ()).enclose(subject.chances, HARDWARE_DIGITS)
        if failures
        else []
    )
    chances = dict(zip(failures, inner, strict=True))
    atoms = {level: graph.atoms[node] for level, node in enumerate(diagrams.order) if level not in modules}
    chances |= {level: subject.chances[atom] for level, atom in atoms.items()}

    sets, manager = MinimalSets([0] * count, is_reversed), new_manager(count, _MOST_NODES, 1 << 18)
    owners: dict[int, int | None] = {}
    unions: list[BCDDFunction] = []
    for owner, function in ((None, diagrams.function(graph.roots[0])), *failures.items()):
        nodes = sets.reachable(family := sets.of(function, True))
        if len(nodes) * atom_count > MOST_WORK:
            raise LimitError
        literals = sorted({sets.nodes[node][0] for node in nodes})
        owners |= {literal >> 1: owner for literal in literals}
        unions += sets.unions(family, literals, manager)
    shares: dict[int, Fraction] = {}
    for (level, owner), union in zip(owners.items(), _probabilities(manager, unions, chances), strict=True):
        shares[level] = union if owner is None else union * shares.get(owner, 0) / (chances[owner].middle or 1)
    return {atom: shares[level] for level, atom in atoms.items() if level in shares}


def _probabilities(manager: BCDDManager, functions: list[BCDDFunction], chances: dict[int, Interval]) -> list[Fraction]:
    if not functions:
        return []
    dump, stand_ins = (
        dump_nodes(manager, functions),
        {level: variable(f"event {level}", EVENT, Role.AUXILIARY) for level in chances},
    )
    circuit = Circuit(dump.table, dump.size, [stand_ins[level] for level in dump.levels], dump.roots, lambda _: ())
    return [x.middle for x in circuit.enclose({stand_ins[level]: p for level, p in chances.items()}, HARDWARE_DIGITS)]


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
