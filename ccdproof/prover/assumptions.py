"""Checks on a theorem's assumptions: can they be met, and do they say more than their author meant?"""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.guards import guard
from ccdproof.core.space import Space
from ccdproof.core.terms import EVENT, FALSE, ONE, TRUE, ZERO, Op, Term
from ccdproof.core.walk import conjuncts, variables
from ccdproof.prover.counterexamples import Confirmer
from ccdproof.prover.decide import STEADY, Decider
from ccdproof.prover.portfolio import Goal
from ccdproof.prover.shapes import Shape

_SHAPES_INSPECTED = 3
_MOST_NAMED = 12
_NOTHING_OCCURS = Space({}, {}, {frozenset(): ONE})
RESTRICTED = "this speaks only of the cases in which no divisor (such as a condition's probability) is 0"


class Audit:
    """Sees each case's hypotheses, and ends up knowing which shapes can meet them."""

    def __init__(self, decider: Decider) -> None:
        self._decider = decider
        self._met: dict[tuple[Term, ...], bool | None] = {}
        self._shapes: dict[str, bool | None] = {}
        self._warnings: dict[str, str] = {}
        encoder = decider.encoder
        self._is_about_givens_alone = not encoder.components and not encoder.model.open_numbers(encoder.context)

    @property
    def satisfiable(self) -> bool | None:
        """Whether some case seen so far meets the assumptions; None if that is open."""
        return _any(list(self._shapes.values()))

    def inspect(self, shape: Shape, assumptions: list[Term], defined: Term, confirmer: Confirmer) -> None:
        label = str(shape)
        if self._shapes.get(label):
            return
        hypotheses = (*assumptions, defined)
        if hypotheses not in self._met:
            self._met[hypotheses] = self._can_be_met(hypotheses, confirmer)
        self._shapes[label] = _any([self._shapes.get(label, False), self._met[hypotheses]])
        if self._met[hypotheses] and sum(map(bool, self._shapes.values())) <= _SHAPES_INSPECTED:
            self._look_for_certainty(assumptions, f" for the shape {label}" if label else "")

    def note_restriction(self, assumptions: list[Term], defined: Term) -> None:
        if defined is not TRUE and "divisor" not in self._warnings:
            plain = [claim for claim in conjuncts(assumptions) if guard(claim) is TRUE]
            if not self._decider.proves(plain, defined, "no divisor can be 0"):
                self._warnings["divisor"] = RESTRICTED

    def _can_be_met(self, hypotheses: tuple[Term, ...], confirmer: Confirmer) -> bool | None:
        encoder = self._decider.encoder
        if not encoder.split(hypotheses)[1] and encoder.has_plain_domain:
            return True  # independent events exist, with any probabilities
        if self._is_about_givens_alone and confirmer.admits(_NOTHING_OCCURS):
            return True
        goal = Goal(hypotheses, FALSE, "the assumptions contradict each other")
        decision = self._decider.decide(goal, STEADY, confirmer.admits)
        return False if decision.holds else decision.counterexample

    def _look_for_certainty(self, assumptions: list[Term], where: str) -> None:
        model, others = self._decider.encoder.model, self._decider.encoder.split(assumptions)[1]
        if "certain" in self._warnings:
            return
        certain = {
            event.value: build.any_of(build.eq(build.probability(event), end) for end in (ZERO, ONE))
            for event in variables(others, EVENT)
            if event not in model.components or model.components[event].probability.op is not Op.CONST
        }
        purpose = "the assumptions force a probability to 0 or 1"
        if certain and self._decider.proves(assumptions, build.any_of(certain.values()), purpose):
            first = list(certain)[:_MOST_NAMED]
            forced = [name for name in first if self._decider.proves(assumptions, certain[name], purpose)]
            which = ", ".join(f"P({name})" for name in forced or first)
            self._warnings["certain"] = (
                f"the assumptions force {'' if forced else 'one of '}{which} to be 0 or 1{where}"
            )

    def warnings(self) -> list[str]:
        unmet = [label for label, met in self._shapes.items() if met is False]
        found = list(self._warnings.values())
        if unmet and self.satisfiable:
            found.append(
                f"the assumptions hold for only some shapes: nothing meets them in {len(unmet)} "
                f"of the {len(self._shapes)} checked, such as {unmet[0]}"
            )
        return found


def _any(answers: list[bool | None]) -> bool | None:
    return True if True in answers else None if None in answers else False
