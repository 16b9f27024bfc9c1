"""Decides ground goals, each by the engines that suit it, the likeliest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import FALSE
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.identities import Identities
from ccdproof.kernel.instances import as_instance
from ccdproof.kernel.logic import by_contradiction, is_plainly_true
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.prover.goals.decisions import ONE_TERM, Confirm, Decision, Purpose, T
from ccdproof.prover.goals.generalise import generalised
from ccdproof.prover.goals.lemma_finder import LemmaFinder
from ccdproof.prover.goals.numeric import Numeric
from ccdproof.prover.goals.portfolio import FEW_EVENTS, Portfolio

# Nominal seconds for each attempt in each round. Most goals fall to some attempt at once or not at all.
GLANCE, QUICK, STEADY, PATIENT = (0.05,), (0.25,), (0.25, 1.0), (0.25, 1.0, 5.0, 25.0, 125.0, 1e9)


class Decider:
    """For the goals of one theorem. `methods` gathers what the proofs used."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.identities = Identities(encoder, LemmaFinder())
        self.methods: dict[str, None] = {}
        self._numeric = Numeric(encoder)

    def proof_of(self, goal: Goal, shows: str, rounds: Sequence[float] = QUICK) -> Proof | None:
        return self.decide(goal, Purpose(shows), rounds, None).proof

    def decide(self, goal: Goal, purpose: Purpose, rounds: Sequence[float], confirm: Confirm[T] | None) -> Decision[T]:
        for decision in self._attempts(goal, purpose, rounds, confirm):
            if decision.proof or decision.counterexample is not None:
                break
        self.methods |= dict.fromkeys(decision.methods)
        return decision

    def _attempts(
        self, goal: Goal, purpose: Purpose, rounds: Sequence[float], confirm: Confirm[T] | None
    ) -> Iterator[Decision[T]]:
        if FALSE in goal.hypotheses:
            yield Decision(by_contradiction(self.encoder, goal))
        if is_plainly_true(goal.claim):
            yield Decision(by_contradiction(self.encoder, goal), (ONE_TERM,), is_identity=True)
        if self._numeric.can_help(goal):
            if not self._numeric.comes_first(goal):
                yield self._by_z3(goal, purpose, QUICK, confirm)
            yield self._numeric.decide(goal, confirm)
        if self._is_crowded(goal) and (general := generalised(self.encoder, goal)):
            decision: Decision[T] = self._by_z3(general.goal, purpose, QUICK, None)
            if decision.proof:
                proof = as_instance(self.encoder, goal, *general).given([decision.proof])
                yield decision._replace(
                    proof=proof, methods=("compound events treated as plain ones", *decision.methods)
                )
        yield self._by_z3(goal, purpose, rounds, confirm)

    def _is_crowded(self, goal: Goal) -> bool:
        """Whether the goal has more than a few events that are not all independent."""
        families, others = self.encoder.split(goal.hypotheses)
        mask = self.encoder.supports.mask(build.all_of((*others, build.negate(goal.claim))) if others else goal.claim)
        return mask.bit_count() > FEW_EVENTS and all(mask & ~family for family in families)

    def _by_z3(self, goal: Goal, purpose: Purpose, rounds: Sequence[float], confirm: Confirm[T] | None) -> Decision[T]:
        try:
            return Portfolio(self.encoder, self.identities, goal, purpose, confirm).decide(rounds)
        except LimitError as error:
            return Decision(reason=str(error))
