"""Warnings on a model's dynamic structure: where it may not mean what its author thinks, or what it does to Storm."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ccdproof.core.basis import Basis
from ccdproof.core.dynamics import (
    PRIORITY_AND,
    PRIORITY_OR,
    SPARE,
    DynamicGate,
    is_spare_gate,
    on_standby,
    standby_members,
)
from ccdproof.core.terms import ONE, Op, Term
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import Notation

if TYPE_CHECKING:
    from ccdproof.core.places import Place

_LONGEST_NAME = 40


def remarks(model: Basis, asked: Iterable[Term]) -> list[tuple[Place | None, str]]:
    """`asked` are the model's quantities, which stand where a Galileo file has its top event."""
    spares = _Spares(model)
    found = [*spares.overlapping(), *spares.seen_outside(asked), *spares.fail_safe_among_rivals()]
    return list(dict.fromkeys(found))


class _Spares:
    """A unit is an input of a spare gate, and a spare is a unit that is not the gate's first."""

    def __init__(self, model: Basis) -> None:
        self._model = model
        self._notation = Notation(model.event_names(), _LONGEST_NAME)
        self._users: dict[Term, list[DynamicGate]] = {}  # of each unit
        self._places: dict[Term, Place | None] = {}  # of each spare: where a gate first has it
        for gate in (gate for gate in model.dynamic if gate.kind == SPARE):
            for unit in gate.term.args:
                self._users.setdefault(unit, []).append(gate)
            for spare in gate.term.args[1:]:
                self._places.setdefault(spare, gate.place)

    def _name(self, event: Term) -> str:
        return f"'{self._notation.text(event)}'"

    def overlapping(self) -> Iterator[tuple[Place | None, str]]:
        holders: dict[Term, list[Term]] = {}
        for unit in self._users:
            for member in standby_members(unit):
                holders.setdefault(member, []).append(unit)
        reported: set[frozenset[Term]] = set()
        for member, units in holders.items():
            spare = next((unit for unit in reversed(units) if unit in self._places), None)
            if spare and units[1:] and frozenset(units) not in reported:
                reported.add(frozenset(units))
                other = next(unit for unit in units if unit is not spare)
                text = (
                    f"the spare {self._name(spare)} overlaps {self._name(other)} in {self._name(member)}, which Storm "
                    "refuses; here they are two units, so both can be in use at once"
                )
                yield self._places[spare], text

    def seen_outside(self, asked: Iterable[Term]) -> Iterator[tuple[Place | None, str]]:
        """Storm has all of a spare in service from the start if any of it feeds the top event past the spare gates."""
        model = self._model
        outside = set(postorder(asked, children=lambda term: () if is_spare_gate(term) else term.args))
        slowed = {event for event in on_standby(model.dynamic) if model.dormancy.get(event, ONE) is not ONE}
        for spare, place in self._places.items():
            seen = next((member for member in standby_members(spare) if member in outside), None)
            if seen and not slowed.isdisjoint(postorder((spare,))):
                text = (
                    f"{self._name(seen)} is also used outside its spare gate; here the spare stays on standby until "
                    "it is claimed, but Storm has it in service from the start"
                )
                yield place, text

    def fail_safe_among_rivals(self) -> Iterator[tuple[Place | None, str]]:
        for spare, place in self._places.items():
            kinds = {part.value for part in postorder((spare,)) if part.op is Op.DYNAMIC}
            has_rivals = any(self._users[unit][1:] for gate in self._users[spare] for unit in gate.term.args)
            if has_rivals and kinds & {PRIORITY_AND, PRIORITY_OR}:
                text = (
                    f"the spare {self._name(spare)} has a priority gate, so it may become unable to fail; here it is "
                    "still claimed and kept like any other, and where spares are shared Storm's values then differ"
                )
                yield place, text
