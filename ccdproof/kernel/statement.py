"""A theorem's goals, and the verdicts that proofs of them give."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Final, NamedTuple

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import equally_long, guard
from ccdproof.core.terms import FALSE, INTEGER, Term
from ccdproof.core.theorem import Theorem
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.product import PivotChoice
from ccdproof.kernel.established import Established, Holding
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL, require
from ccdproof.kernel.shapes import Shape, list_groups, shapes
from ccdproof.smt.session import Session


class Case(NamedTuple):
    """The theorem written out for one shape, one value of each choice, and one way of each open condition."""

    shape: Shape
    bindings: dict[Term, Term]
    goal: Goal


class Statement:
    """A theorem `is_finite` if it has neither lists nor integers. Then it has one shape, of size 0."""

    def __init__(self, theorem: Theorem, model: Basis, session: Session, choose_pivot: PivotChoice) -> None:
        self.theorem: Final = theorem
        self.context: Final = Encoder(model, theorem.terms, session, choose_pivot)
        self.givens: Final = tuple(theorem.givens.values())
        self.is_finite: Final = not any(given.type.depth or given.type == INTEGER for given in self.givens)
        *assumptions, claim = theorem.terms
        self.goal: Final = Goal((*assumptions, build.all_of(map(guard, theorem.terms))), claim)
        self.groups: Final = list_groups(self.givens, equally_long(self.goal.hypotheses))
        self.smallest: Final = len(self.groups)
        self._grounder = Grounder(guarded=True)
        self._listed: set[int] = set()  # the sizes all of whose cases have been handed out
        self._unproved: defaultdict[int, set[Goal]] = defaultdict(set)
        self._hypotheses: set[tuple[Term, ...]] = set()  # of the cases
        self._contradictory: set[tuple[Term, ...]] = set()
        self._verdicts: list[Established] = []

    def cases_of(self, shape: Shape) -> Iterator[Case]:
        terms = [*self.goal.hypotheses, self.goal.claim]
        self.context.session.time_left()
        for bindings in shape.bindings(self.givens):
            self.context.session.time_left()
            for (*assumptions, defined, claim), ways in self._grounder.cases(terms, bindings):
                yield Case(shape, bindings, Goal((*assumptions, *ways, defined), claim))

    def cases(self, size: int) -> Iterator[Case]:
        """Each is owed a proof."""
        for shape in shapes(self.givens, size, self.groups):
            for case in self.cases_of(shape):
                self._unproved[size].add(case.goal)
                self._hypotheses.add(case.goal.hypotheses)
                yield case
        self._listed.add(size)

    def record(self, proof: Proof) -> None:
        require(proof.is_finished(self.context), "a case's proof is not finished")
        for goals in self._unproved.values():
            goals.discard(proof.goal)
        if proof.goal.claim is FALSE and not proof.goal.families:
            self._contradictory.add(proof.goal.hypotheses)

    @property
    def holds_up_to(self) -> int | None:
        """The largest size up to which every case is proved; None if even the smallest is open."""
        size = self.smallest
        while size in self._listed and not self._unproved[size]:
            size += 1
        return size - 1 if size > self.smallest else None

    def gave(self, established: Established) -> bool:
        return any(established is verdict for verdict in self._verdicts)

    def _verdict(self, verdict: Holding, bound: int | None = None) -> Established:
        self._verdicts.append(Established(SEAL, self.theorem.name, verdict, bound))
        return self._verdicts[-1]

    def by_cases(self) -> Established:
        require(self.holds_up_to is not None, "a case has no proof")
        if not self.is_finite:
            return self._verdict("bounded", self.holds_up_to)
        return self._verdict("proved")

    def vacuous_by_cases(self) -> Established:
        are_all_listed = self.is_finite and 0 in self._listed
        require(are_all_listed and self._hypotheses <= self._contradictory, "a case may meet the assumptions")
        return self._verdict("vacuous")

    def proved(self, proof: Proof) -> Established:
        require(proof.is_finished(self.context) and proof.goal == self.goal, "the proof is of something else")
        return self._verdict("proved")

    def vacuous(self, proof: Proof) -> Established:
        contradiction = Goal(self.goal.hypotheses, FALSE)
        require(proof.is_finished(self.context) and proof.goal == contradiction, "the proof is of something else")
        return self._verdict("vacuous")
