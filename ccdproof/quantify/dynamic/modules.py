"""Finds the dynamic modules behind some events: the parts that must be solved together, and what is seen of each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.dynamics import DEPENDENCY, GATES, SPARE, DynamicGate, dynamic_gate, is_lasting, wakers
from ccdproof.core.terms import EVENT, ONE, Op, Term, fresh_variable
from ccdproof.core.walk import fold, postorder, variables, with_args


class Module(NamedTuple):
    """No component of one module is in another. Each dependency among `gates` has one dependent."""

    observed: tuple[Term, ...]
    gates: tuple[DynamicGate, ...]


class Influences:
    """What bears on an event, beyond its own inputs."""

    def __init__(self, gates: Sequence[DynamicGate]) -> None:
        self._rank: dict[DynamicGate, int] = {}
        self._on: dict[Term, list[DynamicGate]] = {}
        self.relays: list[Term] = []  # stand-in components that only a dependency fails
        by_term = {gate.term: gate for gate in gates}
        for gate in gates:
            if gate.kind == DEPENDENCY:
                trigger, *dependents = gate.term.args
                if gate.probability is not ONE and dependents[1:]:  # one draw decides for them all
                    self.relays.append(relay := fresh_variable("relay", EVENT))
                    self._add(gate._replace(term=dynamic_gate(DEPENDENCY, (trigger, relay))), [relay])
                    trigger, gate = relay, gate._replace(probability=ONE)
                for dependent in dependents:
                    self._add(gate._replace(term=dynamic_gate(DEPENDENCY, (trigger, dependent))), [dependent])
            else:
                self._add(gate, [gate.term] if gate.kind in GATES else variables((gate.term,), EVENT))
            if gate.kind == SPARE:  # rivals for a spare are found through it
                self._add(gate, gate.term.args)
        for member, spare_gates in wakers(gates).items():
            for spare_gate in spare_gates:
                self._add(by_term[spare_gate], [member])

    def _add(self, gate: DynamicGate, affected: Iterable[Term]) -> None:
        self._rank.setdefault(gate, len(self._rank))
        for term in affected:
            self._on.setdefault(term, []).append(gate)

    def on(self, events: Sequence[Term]) -> list[DynamicGate]:
        def causes(term: Term) -> list[Term]:
            return [*term.args, *(gate.term for gate in self._on.get(term, ()) if gate.term is not term)]

        found = {gate for term in postorder(events, children=causes) for gate in self._on.get(term, ())}
        return sorted(found, key=self._rank.__getitem__)


def grouped(gates: Sequence[DynamicGate], joined: Sequence[Term] = ()) -> list[tuple[set[Term], list[DynamicGate]]]:
    """The finest groups that share no component, each with its components. All under one of `joined` is one group."""
    groups: dict[int, tuple[set[Term], list[int]]] = {}
    home: dict[Term, int] = {}
    for index, term in enumerate([*(gate.term for gate in gates), *joined]):
        leaves, members = {term, *variables((term,), EVENT)}, [index] if index < len(gates) else []
        leaves.update(part for part in postorder((term,)) if part.op is Op.DYNAMIC)
        for key in {home[leaf] for leaf in leaves if leaf in home}:
            others, earlier = groups.pop(key)
            leaves, members = leaves | others, earlier + members
        groups[index] = leaves, members
        home.update(dict.fromkeys(leaves, index))
    return [(leaves, [gates[index] for index in sorted(members)]) for leaves, members in groups.values() if members]


def split(
    events: Sequence[Term], groups: Sequence[tuple[set[Term], list[DynamicGate]]]
) -> tuple[list[Term], list[Module]]:
    """The events, regrouped so that as few and as large parts as may be lie within one module; and those modules.

    The less is seen of a module, the sooner its chain can forget a component.
    """
    home: dict[Term, int] = {
        leaf: index for index, (leaves, _) in enumerate(groups) for leaf in leaves if not leaf.args
    }

    def regrouped(term: Term, args: list[Term]) -> Term:
        homes = [home.get(arg) for arg in args]
        if term.op is Op.DYNAMIC:
            home[term] = next(index for index, (leaves, _) in enumerate(groups) if term in leaves)
            return term
        if is_lasting(term) and len(set(homes)) == 1 and homes[0] is not None:
            home[term] = homes[0]
            return term
        if term.op not in (Op.AND, Op.OR):
            return with_args(term, args)
        parts = [arg for arg in args if arg not in home]
        for index in dict.fromkeys(index for index in homes if index is not None):
            parts.append(build.apply(term.op, EVENT, [arg for arg in args if home.get(arg) == index]))
            home[parts[-1]] = index
        return build.apply(term.op, EVENT, parts)

    memo: dict[Term, Term] = {}
    roots = [fold(event, regrouped, memo) for event in events]
    observed: dict[int, list[Term]] = {}
    for term in postorder(roots, children=lambda term: () if term in home else term.args):
        if term in home:
            observed.setdefault(home[term], []).append(term)
    return roots, [Module(tuple(terms), tuple(groups[index][1])) for index, terms in observed.items()]
