"""Names and what they stand for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ccdproof.core import dynamics
from ccdproof.core.model import Diagram
from ccdproof.core.names import STUDY_CALLS
from ccdproof.core.places import InputError, Place, Source, suggestion
from ccdproof.core.terms import Term
from ccdproof.core.units import ANY, HOURS, TIME, Units
from ccdproof.readers.ccd.typing_rules import CONSTANTS, FUNCTIONS

if TYPE_CHECKING:
    from ccdproof.readers.ccd import syntax

_GATES = {
    "and": "all(a, b), or a and b",
    "or": "any(a, b), or a or b",
    "not": "not a",
    "xor": "exactly(1, a, b)",
    "nand": "not all(a, b)",
    "nor": "not any(a, b)",
    "pand": "priority_and(a, b)",
    "por": "priority_or(a, b)",
    **dict.fromkeys(("csp", "wsp", "hsp", "cold_spare", "warm_spare", "hot_spare"), "spare(a, b), with 'standby' on b"),
    **dict.fromkeys(("vote", "kofn", "koon", "moon"), "atleast(k, a, b, c)"),
}


class Closure:
    """A function or a subsystem, with the meanings that its free names had where it was defined."""

    def __init__(self, definition: syntax.Let | syntax.Subsystem, scope: Scope, source: Source) -> None:
        self.definition = definition
        self.scope = scope
        self.source = source
        self.calls: dict[tuple[object, ...], Term] = {}


Meaning = Term | Closure | Diagram | str  # a string is the name of a built-in function


class Entry(NamedTuple):
    meaning: Meaning
    place: Place | None = None
    units: Units | None = None  # None: not inferred, as no unit had been met


class Scope:
    """Definitions in order. A name may shadow one of an enclosing scope, but not one of its own."""

    def __init__(self, parent: Scope | None = None) -> None:
        self.parent = parent
        self.entries: dict[str, Entry] = {}

    def require_new(self, name: str, place: Place | None) -> None:
        if name in self.entries:
            first = self.entries[name].place
            raise InputError(f"'{name}' is already defined" + (f", at {first}" if first else ""), place)

    def define(self, name: str, meaning: Meaning, place: Place | None, units: Units | None = None) -> None:
        self.require_new(name, place)
        self.entries[name] = Entry(meaning, place, units)

    def find(self, name: str) -> Entry | None:
        scope: Scope | None = self
        while scope is not None:
            if name in scope.entries:
                return scope.entries[name]
            scope = scope.parent
        return None

    def lookup(self, name: str, place: Place) -> Entry:
        entry = self.find(name)
        if entry is None:
            hint = f"; that gate is written {_GATES[name.lower()]}" if name.lower() in _GATES else None
            raise InputError(f"unknown name '{name}'{hint or suggestion(name, self._names())}", place)
        return entry

    def snapshot(self) -> Scope:
        """A copy that later definitions do not reach."""
        copy = Scope(self.parent)
        copy.entries = dict(self.entries)
        return copy

    def _names(self) -> Iterator[str]:
        scope: Scope | None = self
        while scope is not None:
            yield from scope.entries
            scope = scope.parent


BUILT_IN = Scope()
BUILT_IN.entries = {
    name: Entry(CONSTANTS.get(name, name), None, TIME if name in HOURS else ANY)
    for name in (*CONSTANTS, *FUNCTIONS, *STUDY_CALLS, *dynamics.GATES)
}
