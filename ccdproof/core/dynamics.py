"""Dynamic gates: those for which the order of failures matters, and those that make one component affect another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ccdproof.core.polarity import is_monotone
from ccdproof.core.terms import EVENT, ONE, Op, Term, make
from ccdproof.core.walk import postorder

if TYPE_CHECKING:
    from ccdproof.core.places import Place

PRIORITY_AND, PRIORITY_OR, SPARE = GATES = ("priority_and", "priority_or", "spare")
DEPENDENCY, SEQUENCE, EXCLUSIVE = CONSTRAINTS = ("dependency", "sequence", "exclusive")  # these feed no gate


class DynamicGate(NamedTuple):
    """A dependency's first input is its trigger, which fails each of the others with the `probability`."""

    term: Term
    place: Place | None = None
    probability: Term = ONE
    serial: int = 0  # instances of a subsystem may agree in all else, but each makes a draw of its own
    kept_apart: frozenset[Term] = frozenset()  # the causes of inputs that must never fail at once, as for `pand<`

    @property
    def kind(self) -> str:
        return str(self.term.value)


def dynamic_gate(kind: str, inputs: Sequence[Term]) -> Term:
    return make(Op.DYNAMIC, EVENT, tuple(inputs), kind)


def is_spare_gate(term: Term) -> bool:
    return term.op is Op.DYNAMIC and term.value == SPARE


def is_lasting(gate: Term) -> bool:
    """Whether the gate, once it has failed, stays failed as more of its inputs fail. No input may count twice."""
    counts_twice = gate.op is Op.VOTE and len(set(gate.args)) < len(gate.args)
    return gate.op in (Op.VAR, Op.CONST, Op.DYNAMIC) or (is_monotone(gate) and not counts_twice)


def standby_members(unit: Term) -> list[Term]:
    """What goes into service with an input of a spare gate: its components, and its own spare gates as wholes."""
    parts = postorder((unit,), children=lambda term: () if is_spare_gate(term) else term.args)
    return [part for part in parts if part.op is Op.VAR or is_spare_gate(part)]


def wakers(gates: Iterable[DynamicGate]) -> dict[Term, list[Term]]:
    """For each member of a spare gate's input, the spare gates that can put it into service."""
    found: dict[Term, list[Term]] = {}
    for gate in (gate.term for gate in gates if gate.kind == SPARE):
        for member in dict.fromkeys(member for unit in gate.args for member in standby_members(unit)):
            found.setdefault(member, []).append(gate)
    return found


def on_standby(gates: Sequence[DynamicGate]) -> set[Term]:
    """The components and spare gates that are out of service at the start."""
    members = wakers(gates)
    pending = [gate.term for gate in gates if gate.kind == SPARE and gate.term not in members]
    waiting = set(members)
    for gate in pending:
        woken = [member for member in standby_members(gate.args[0]) if member in waiting]
        waiting.difference_update(woken)
        pending += filter(is_spare_gate, woken)
    return waiting
