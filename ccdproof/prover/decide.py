"""Decides ground goals, each by the engines that suit it, the likeliest first. Trusted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from ccdproof.core.errors import LimitError
from ccdproof.core.terms import Term
from ccdproof.encoding.generalise import generalised
from ccdproof.encoding.problem import Encoder
from ccdproof.prover.numeric import Numeric
from ccdproof.prover.portfolio import Confirm, Decision, Goal, Portfolio
from ccdproof.prover.sweep import Sweeper

T = TypeVar("T")
# Seconds for each attempt in each round. Most goals fall to some attempt at once or not at all.
QUICK, STEADY, PATIENT = (0.25,), (0.25, 1.0), (0.25, 1.0, 5.0, 25.0, 125.0, 1e9)


class Decider:
    """For the cases of one theorem. `methods` gathers what the proofs used."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.session = encoder.session
        self.sweeper = Sweeper(self.session)
        self.methods: dict[str, None] = {}

    def proves(self, hypotheses: Sequence[Term], claim: Term, purpose: str, rounds: Sequence[float] = QUICK) -> bool:
        return self.decide(Goal(hypotheses, claim, purpose), rounds, None).holds

    def decide(self, goal: Goal, rounds: Sequence[float], confirm: Confirm[T] | None) -> Decision[T]:
        for decision in self._attempts(goal, rounds, confirm):
            if decision.holds or decision.counterexample is not None:
                break
        self.methods |= dict.fromkeys(decision.methods)
        return decision

    def _attempts(self, goal: Goal, rounds: Sequence[float], confirm: Confirm[T] | None) -> Iterator[Decision[T]]:
        encoder, (hypotheses, claim, purpose) = self.encoder, goal
        if encoder.is_concrete(claim) and (numeric := Numeric.of(encoder, hypotheses, claim)):
            if not numeric.comes_first:
                yield self._by_z3(goal, QUICK, confirm)
            yield _by_intervals(numeric, confirm)
        if encoder.is_crowded(hypotheses, claim) and (general := generalised(encoder, hypotheses, claim)):
            decision: Decision[T] = self._by_z3(Goal(*general, purpose), QUICK, None)
            if decision.holds:
                yield Decision(("compound events treated as plain ones", *decision.methods))
        yield self._by_z3(goal, rounds, confirm)

    def _by_z3(self, goal: Goal, rounds: Sequence[float], confirm: Confirm[T] | None) -> Decision[T]:
        try:
            return Portfolio(self.encoder, self.sweeper, goal, confirm).decide(rounds)
        except LimitError as error:
            return Decision(reason=str(error))


def _by_intervals(numeric: Numeric, confirm: Confirm[T] | None) -> Decision[T]:
    holds, spaces = numeric.decide()
    if holds:
        return Decision(("interval arithmetic on a decision diagram, over the whole range of the model",))
    confirmed = (found for found in map(confirm, spaces) if found is not None) if confirm else iter(())
    return Decision(counterexample=next(confirmed, None))
