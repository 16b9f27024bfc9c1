"""Rewrites that make a gate graph smaller and expose its modules, keeping what its roots mean."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from ccdproof.quantify.bdd.graph import FALSE_LITERAL, TRUE_LITERAL, Graph

_MOST_ROUNDS = 6


def simplified(graph: Graph) -> Graph:
    size = _size(graph)
    for _ in range(_MOST_ROUNDS):
        graph = _bundled(_factored(graph))
        before, size = size, _size(graph)
        if before <= size * 1.1:
            break
    return graph


def _size(graph: Graph) -> int:
    return sum(len(graph.inputs[node]) for node in graph.live())


def _rebuilt(graph: Graph, live: list[int], gate: Callable[[Graph, int, list[int]], int | None]) -> Graph:
    """`gate` gets the new graph, an old gate, and the new literal of each old node so far."""
    new = Graph()
    image = [TRUE_LITERAL] * len(graph.inputs)
    for node in live:
        image[node] = new.variable(graph.atoms[node]) if node in graph.atoms else gate(new, node, image) or TRUE_LITERAL
    new.roots = [image[root >> 1] ^ root & 1 for root in graph.roots]
    return new


def _factored(graph: Graph) -> Graph:
    """Merge nested gates of one kind, and take common inputs out of the gates below."""
    live = graph.live()
    parents = graph.parents(live)
    merged = {
        node
        for node in live
        if node not in graph.atoms and len(up := parents[node]) == 1 and up[0] > 1 and not up[0] & 1
    }

    def gate(new: Graph, node: int, image: list[int]) -> int | None:
        if node in merged:
            return None
        literals, private = [], set()
        pending = list(graph.inputs[node][::-1])
        while pending:
            literal = pending.pop()
            if literal >> 1 in merged:
                pending += graph.inputs[literal >> 1][::-1]
                continue
            literals.append(image[literal >> 1] ^ literal & 1)
            if len(parents[literal >> 1]) == 1:
                private.add(literals[-1])
        return _conjunction(new, literals, private)

    return _rebuilt(graph, live, gate)


def _conjunction(graph: Graph, literals: list[int], private: set[int], depth: int = 0) -> int:
    """The AND of the literals. An odd literal of a gate is a clause: the OR of its inputs' complements."""
    inputs = graph.inputs
    given = set(literals)
    known = given.union(*[inputs[literal >> 1] for literal in literals if not literal & 1])
    kept: list[int] = []
    clauses: dict[int, tuple[int, ...]] = {}
    for literal in dict.fromkeys(literals):
        below = inputs[literal >> 1]
        if literal & 1 and below:
            if not known.isdisjoint([item ^ 1 for item in below]):
                continue  # a and (a or b) is a
            is_private = literal in private
            if is_private and not known.isdisjoint(below):  # a and (not a or b) is a and b
                literal = graph.all_of([item for item in below if item not in known]) ^ 1
            if is_private and literal & 1 and inputs[literal >> 1]:
                clauses[literal] = inputs[literal >> 1]
        kept.append(literal)
    # (a or b) and (a or c) is a or (b and c).
    while len(clauses) > 1 and depth < 20:
        counts = Counter([item for below in clauses.values() for item in below])
        item, count = counts.most_common(1)[0]
        if count < 2:
            break
        group = {literal: clauses.pop(literal) for literal in list(clauses) if item in clauses[literal]}
        common = set.intersection(*map(set, group.values()))
        rests = [graph.all_of([other for other in below if other not in common]) ^ 1 for below in group.values()]
        fresh = {rest for rest, below in zip(rests, group.values(), strict=True) if len(below) - len(common) > 1}
        inner = _conjunction(graph, rests, fresh, depth + 1) if FALSE_LITERAL not in rests else FALSE_LITERAL
        first = next(iter(group))
        factored = graph.all_of([*(other for other in group[first] if other in common), inner ^ 1]) ^ 1
        kept = [
            factored if literal == first else literal for literal in kept if literal == first or literal not in group
        ]
    return graph.all_of(kept)


def _bundled(graph: Graph) -> Graph:
    """Give inputs that always appear together a gate of their own, which may then be a module."""
    live = graph.live()
    parents = graph.parents(live)
    modular = modules(graph, live)
    company: dict[tuple[int, ...], list[int]] = {}
    for node in live:
        uses = parents[node]
        if uses[0] > 1 and len({use & 1 for use in uses}) == 1 and (len(uses) > 1 or node in modular):
            company.setdefault((node in modular, *[use >> 1 for use in uses]), []).append(2 * node + (uses[0] & 1))
    bundles = {literal: members for members in company.values() if len(members) > 1 for literal in members}

    def gate(new: Graph, node: int, image: list[int]) -> int:
        literals = []
        for literal in graph.inputs[node]:
            members = bundles.get(literal)
            if members is None:
                literals.append(image[literal >> 1] ^ literal & 1)
            elif literal == members[0]:
                literals.append(new.all_of([image[member >> 1] ^ member & 1 for member in members]))
        return new.all_of(literals)

    return _rebuilt(graph, live, gate)


def modules(graph: Graph, live: list[int]) -> set[int]:
    """The nodes below which nothing is used from anywhere else, by Dutuit and Rauzy's visit times."""
    inputs = graph.inputs
    first, last, left = [0] * len(inputs), [0] * len(inputs), [0] * len(inputs)
    clock = 0
    pending = [root >> 1 for root in graph.roots]
    while pending:
        node = pending.pop()
        clock += 1
        if node < 0:
            left[-node] = last[-node] = clock
            continue
        last[node] = clock
        if not first[node]:
            first[node] = clock
            if inputs[node]:
                pending.append(-node)
                pending += [literal >> 1 for literal in inputs[node]]
    found = set()
    for node in live:
        below = [literal >> 1 for literal in inputs[node]]
        if below:
            earliest, latest = min([first[item] for item in below]), max([last[item] for item in below])
            if earliest > first[node] and latest < left[node]:
                found.add(node)
            # From here on, a node's times cover all that is below it.
            first[node], last[node] = min(first[node], earliest), max(last[node], latest)
        else:
            found.add(node)
    return found
