"""The verdict on a theorem, with all that is said beside it. These values hold no terms, so they cross processes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from ccdproof.core.errors import InternalError
from ccdproof.core.results import Counterexample
from ccdproof.core.terms import INTEGER, Term
from ccdproof.kernel.established import Established
from ccdproof.reals.interval import Interval

Verdict = Literal["proved", "bounded", "refuted", "vacuous", "unknown"]


class Query(NamedTuple):
    """A question that Z3 answered on the way to a verdict, as SMT-LIB 2. `purpose` says what the answer shows."""

    purpose: str
    text: str
    answer: str


class Certificate(NamedTuple):
    """Whether Coq checked a verdict in this run: the `file` that it accepted, or the `reason` why there is none."""

    status: Literal["checked", "none"]
    file: str = ""
    reason: str = ""


class Extent(NamedTuple):
    """What the size of a theorem's cases measures."""

    elements: str = "event"  # what its lists hold, if it has any that do not count by their rows
    has_integers: bool = False
    has_rows: bool = False

    @staticmethod
    def of(givens: Sequence[Term], groups: Sequence[Sequence[Term]]) -> Extent:
        """Each of `groups` is a list, or some that stand side by side."""
        others = [given for group in groups for given in group if len(group) == 1 or given.type.depth > 1]
        kinds = {given.type.kind for given in others}
        return Extent(
            "event" if kinds == {"event"} else "list element" if kinds else "",
            has_integers=any(given.type == INTEGER for given in givens),
            has_rows=any(len(group) > 1 for group in groups),
        )

    def up_to(self, size: int) -> str:
        counted = [f"{noun}{'s' * (size != 1)}" for noun in ("row" * self.has_rows, self.elements) if noun]
        lists = [f"up to {size:,} {' and '.join(counted)}"] if counted else []
        return " and ".join(lists + [f"integers from {-size} to {size}"] * self.has_integers)


EVENTS = Extent()


@dataclass(frozen=True)
class Finding:
    """On one theorem, diagram property or compared event. Without `established` it cannot say that a claim holds."""

    name: str
    established: Established | None = None
    counterexample: Counterexample | None = None
    is_bug: bool = False  # two parts of ccdproof disagree; a counterexample then shows where
    cause: str = ""
    holds_up_to: int | None = None  # how far an unfinished bounded check got
    extent: Extent = EVENTS
    warnings: tuple[str, ...] = ()
    restrictions: frozenset[bytes] = frozenset()  # a digest of each thing it assumes that its author did not write
    method: tuple[str, ...] = ()
    unneeded: tuple[str, ...] | None = None  # None: not looked into
    queries: tuple[Query, ...] = ()
    certificate: Certificate | None = None  # None: not asked for
    unit: Fraction = Fraction(0)  # of the counterexample's sides, as a power of the hour
    is_customary: bool = False  # an event tree is not exhaustive only since it leaves out its success paths
    expect: str | None = None
    is_strict: bool = False  # `bounded` is not enough
    title: str = ""
    statement: str = ""
    file: str = ""
    line: int = 0

    def __post_init__(self) -> None:
        if self.established and (self.established.theorem != self.name or self.counterexample or self.is_bug):
            raise InternalError(f"the verdict on '{self.name}' does not fit what is said with it")

    @property
    def verdict(self) -> Verdict:
        if self.established:
            return self.established.verdict
        return "refuted" if self.counterexample and not self.is_bug else "unknown"

    @property
    def bound(self) -> int | None:
        return self.established.bound if self.established else None

    @property
    def reason(self) -> str:
        """Why the verdict is no stronger."""
        if self.is_bug:
            return f"internal error, please report it: {self.cause}"
        reached = f"; every shape with {self.extent.up_to(self.holds_up_to)} holds" if self.holds_up_to else ""
        return self.cause + reached

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "bounded")

    @property
    def ok(self) -> bool:
        """Whether the claim holds or, where there is an `expect` line, is as that says."""
        return self.verdict == self.expect if self.expect else self.holds and not self.is_open

    @property
    def is_open(self) -> bool:
        """Whether it neither passes nor fails."""
        return self.verdict == "unknown" or (self.verdict == "bounded" and self.is_strict and not self.expect)


class Comparison(NamedTuple):
    """`changed` gives old and new probabilities; None where a model lacks the component."""

    findings: tuple[Finding, ...]
    added: tuple[str, ...]
    removed: tuple[str, ...]
    changed: dict[str, tuple[Interval | None, Interval | None]]
