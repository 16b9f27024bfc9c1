"""Events as a compact gate graph, which is cheaper to rewrite than terms are.

A literal is twice a node's number, plus one if it is complemented. A node is a variable or the AND
of some literals; its inputs always have lower numbers than it has.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ccdproof.core import build
from ccdproof.core.support import States
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import postorder

TRUE_LITERAL, FALSE_LITERAL = 0, 1


class Graph:
    """A variable stands for a component; for a state, it means "this one, unless an earlier one"."""

    def __init__(self) -> None:
        self.inputs: list[tuple[int, ...]] = [()]
        self.atoms: dict[int, Term] = {}
        self.roots: list[int] = []
        self._variables: dict[Term, int] = {}
        self._gates: dict[frozenset[int], int] = {}

    def variable(self, atom: Term) -> int:
        if atom not in self._variables:
            self._variables[atom] = 2 * len(self.inputs)
            self.atoms[len(self.inputs)] = atom
            self.inputs.append(())
        return self._variables[atom]

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = dict.fromkeys(literals)
        distinct.pop(TRUE_LITERAL, None)
        if len(distinct) < 2:
            return next(iter(distinct), TRUE_LITERAL)
        key = frozenset(distinct)
        if key not in self._gates:
            if FALSE_LITERAL in key or len({literal >> 1 for literal in key}) < len(key):
                return FALSE_LITERAL
            self._gates[key] = 2 * len(self.inputs)
            self.inputs.append(tuple(distinct))
        return self._gates[key]

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def live(self) -> list[int]:
        """The nodes that the roots depend on, inputs first."""
        reached = {root >> 1 for root in self.roots}
        for node in range(len(self.inputs) - 1, 0, -1):
            if node in reached:
                reached.update([literal >> 1 for literal in self.inputs[node]])
        return sorted(reached - {0})

    def parents(self, live: Sequence[int]) -> dict[int, list[int]]:
        """For each node, twice the number of each gate that it feeds, plus one if complemented. 0 is the top."""
        found: dict[int, list[int]] = {node: [] for node in (0, *live)}
        for root in self.roots:
            found[root >> 1].append(root & 1)
        for node in live:
            for literal in self.inputs[node]:
                found[literal >> 1].append(2 * node + (literal & 1))
        return found


def graph_of(events: Sequence[Term], states_of: States, certain: Mapping[Term, bool]) -> Graph:
    """`certain` gives the components that are to be taken as constants."""
    graph = Graph()
    literals: dict[Term, int] = {}
    for term in postorder(events):
        op, args = term.op, [literals[arg] for arg in term.args]
        if op is Op.OR:
            literal = graph.any_of(args)
        elif op is Op.AND:
            literal = graph.all_of(args)
        elif op is Op.NOT:
            literal = args[0] ^ 1
        elif op is Op.VOTE:
            literal = _vote(graph, args, *term.value)
        elif op is Op.CONST or term in certain:
            literal = TRUE_LITERAL if certain.get(term, term.value) else FALSE_LITERAL
        elif states := states_of(term):
            earlier = [graph.variable(state) ^ 1 for state in states[: states.index(term)]]
            literal = graph.all_of(earlier if term is states[-1] else [*earlier, graph.variable(term)])
        else:
            literal = graph.variable(term)
        literals[term] = literal
    graph.roots = [literals[event] for event in events]
    return graph


def _vote(graph: Graph, literals: list[int], fewest: int, most: int) -> int:
    def choose(item: int, one_fewer: int, as_many: int) -> int:
        return graph.any_of((graph.all_of((item, one_fewer)), as_many))

    if fewest > min(most, len(literals)):
        return FALSE_LITERAL
    enough, too_many = build.tally(literals, fewest, most, choose, TRUE_LITERAL, FALSE_LITERAL)
    return graph.all_of((enough, too_many ^ 1))
