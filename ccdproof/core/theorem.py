"""A theorem as it was read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ccdproof.core.terms import Term

if TYPE_CHECKING:
    from ccdproof.core.places import Place


class Assumption(NamedTuple):
    term: Term
    text: str


@dataclass(frozen=True)
class Theorem:
    name: str
    givens: dict[str, Term]
    assumptions: tuple[Assumption, ...]
    claim: Term
    expect: str | None = None
    title: str = ""
    text: str = ""
    place: Place | None = None
    unit: Fraction = Fraction(0)  # of the sides of its claim, as a power of the hour

    @property
    def terms(self) -> list[Term]:
        return [*(assumption.term for assumption in self.assumptions), self.claim]

    def rewritten(self, new: Callable[[Term], Term]) -> Theorem:
        """With other terms in place of its assumptions and its claim."""
        assumptions = tuple(assumption._replace(term=new(assumption.term)) for assumption in self.assumptions)
        return replace(self, assumptions=assumptions, claim=new(self.claim))
