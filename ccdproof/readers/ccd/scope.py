"""Names and what they stand for."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ccdproof.core import dynamics
from ccdproof.core.model import Diagram
from ccdproof.core.names import STUDY_CALLS
from ccdproof.core.places import InputError, Place, Source, suggestion
from ccdproof.core.terms import Term
from ccdproof.core.units import ANY, UNIT_CONSTANTS, Units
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


class Deferred:
    """A value from a table, which is read or warned of only if it is used."""

    def __init__(self, read: Callable[[], Entry]) -> None:
        self._read = read

    @cached_property
    def entry(self) -> Entry:
        return self._read()


Meaning = Term | Closure | Diagram | Deferred | str  # a string is the name of a built-in function


class Entry(NamedTuple):
    meaning: Meaning
    place: Place | None = None
    units: Units | None = None  # None: not inferred, as no unit had been met


class Scope:
    """Definitions in order. A name may shadow one of an enclosing scope, but not one of its own."""

    def __init__(self, parent: Scope | None = None) -> None:
        self.parent = parent
        self.entries: dict[str, Entry] = {}
        self.unreadable: dict[str, InputError] = {}  # names from tables that have no value, and why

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
                entry = scope.entries[name]
                return entry.meaning.entry if isinstance(entry.meaning, Deferred) else entry
            scope = scope.parent
        return None

    def lookup(self, name: str, place: Place) -> Entry:
        entry = self.find(name)
        if entry is None:
            for scope in self._outwards():
                if name in scope.unreadable:
                    raise scope.unreadable[name]
            hint = f"; that gate is written {_GATES[name.lower()]}" if name.lower() in _GATES else None
            known = (other for scope in self._outwards() for other in scope.entries)
            raise InputError(f"unknown name '{name}'{hint or suggestion(name, known)}", place)
        return entry

    def snapshot(self) -> Scope:
        """A copy that later definitions do not reach."""
        copy = Scope(self.parent)
        copy.entries, copy.unreadable = dict(self.entries), dict(self.unreadable)
        return copy

    def _outwards(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope is not None:
            yield scope
            scope = scope.parent


BUILT_IN = Scope()
BUILT_IN.entries = {
    name: Entry(CONSTANTS.get(name, name), None, UNIT_CONSTANTS[name][1] if name in UNIT_CONSTANTS else ANY)
    for name in (*CONSTANTS, *FUNCTIONS, *STUDY_CALLS, *dynamics.GATES)
}
