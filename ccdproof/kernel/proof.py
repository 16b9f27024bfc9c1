"""Goals, and proofs of them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import InitVar, dataclass
from typing import NamedTuple

from ccdproof.core.terms import Term
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.seal import SEAL, require

Families = tuple[frozenset[Term], ...]


class Goal(NamedTuple):
    """That the hypotheses imply the claim, in every probability space and for all values of the variables.

    A term that has no value, such as 1/0, is worth what `induction/folds.py` says, though most rules hold
    whatever it is worth. Each of `families` holds givens and components all of whose events are assumed
    mutually independent.
    """

    hypotheses: tuple[Term, ...]
    claim: Term
    families: Families = ()
    is_over_folds: bool = False  # its lists are sequences, as `induction/folds.py` has them

    def with_terms(self, hypotheses: Iterable[Term], claim: Term) -> Goal:
        return self._replace(hypotheses=tuple(hypotheses), claim=claim)

    @property
    def terms(self) -> tuple[Term, ...]:
        return (*self.hypotheses, self.claim)


@dataclass(frozen=True, eq=False)
class Proof:
    """The goal holds if all the `premises` do, wherever components and parameters are as `context` has them."""

    seal: InitVar[object]
    context: Encoder
    goal: Goal
    premises: tuple[Goal, ...] = ()

    def __post_init__(self, seal: object) -> None:
        require(seal is SEAL, "only the kernel makes proofs")

    def given(self, proofs: Iterable[Proof]) -> Proof:
        """The proof with no premise left, from a finished proof of each."""
        proved = {proof.goal for proof in proofs if proof.is_finished(self.context)}
        require(proved.issuperset(self.premises), "a premise has no proof")
        return Proof(SEAL, self.context, self.goal)

    def is_finished(self, context: Encoder) -> bool:
        return self.context is context and not self.premises


def require_folds(goal: Goal) -> None:
    """For the rules that hold only of what `by_folds` has written, since they take each length for a given's."""
    require(goal.is_over_folds, "the goal is not over folds")
