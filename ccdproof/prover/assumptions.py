"""Checks on a theorem's assumptions: can they be met, and do they say more than their author meant? Trusted."""

from __future__ import annotations

from functools import partial

from ccdproof.core import build
from ccdproof.core.ground import OpenCondition
from ccdproof.core.space import Space
from ccdproof.core.terms import CHOICE, EVENT, FALSE, ONE, ZERO, Term
from ccdproof.core.walk import variables
from ccdproof.encoding.problem import Encoder
from ccdproof.prover.counterexamples import Confirmer
from ccdproof.prover.decide import STEADY, Decider
from ccdproof.prover.portfolio import Goal
from ccdproof.prover.shapes import Case, Shape

_SHAPES_INSPECTED = 3
_MOST_NAMED = 12
_NOTHING_OCCURS = Space({}, {}, {frozenset(): ONE})


class Audit:
    """Sees each case's hypotheses, and ends up knowing which shapes can meet them."""

    def __init__(self, confirmer: Confirmer, encoder: Encoder) -> None:
        self._confirmer = confirmer
        self._encoder = encoder
        self._decider = Decider(encoder)
        self._met: dict[tuple[Term, ...], bool | None] = {}
        self._shapes: dict[str, bool | None] = {}
        self._finished: list[str] = []
        self._certainty: str | None = None
        self._is_about_givens_alone = not encoder.components and not encoder.limits.parameters

    @property
    def satisfiable(self) -> bool | None:
        """Whether some case seen so far meets the assumptions; None if that is open."""
        return _any(list(self._shapes.values()))

    def inspect(self, case: Case) -> None:
        label = str(case.shape)
        if self._shapes.get(label):
            return
        if case.hypotheses not in self._met:
            self._met[case.hypotheses] = self._can_be_met(case)
        self._shapes[label] = _any([self._shapes.get(label, False), self._met[case.hypotheses]])
        if self._shapes[label] and not self._certainty and sum(map(bool, self._shapes.values())) <= _SHAPES_INSPECTED:
            self._certainty = self._forced_certainty(case)

    def finish(self, shape: Shape) -> None:
        """Every case of this shape has been inspected."""
        self._finished.append(str(shape))

    def _can_be_met(self, case: Case) -> bool | None:
        if not self._encoder.split(case.hypotheses)[1] and not self._encoder.limits.limits:
            return True  # independent events exist, with any probabilities, and the readers refuse an empty range
        admits = partial(self._confirmer.admits, case.bindings)
        if self._is_about_givens_alone and admits(_NOTHING_OCCURS):
            return True
        goal = Goal(case.hypotheses, FALSE, "the assumptions contradict each other")
        decision = self._decider.decide(goal, STEADY, admits)
        return False if decision.holds else decision.counterexample

    def _forced_certainty(self, case: Case) -> str | None:
        encoder, written = self._encoder, [assumption.term for assumption in self._confirmer.theorem.assumptions]
        try:
            assumptions = [encoder.grounder.ground(term, case.bindings) for term in written]
        except OpenCondition:
            return None  # what one way of the condition forces, the other need not
        certain = {
            event.value: build.any_of(build.eq(build.probability(event), end) for end in (ZERO, ONE))
            for event in variables(encoder.split(assumptions)[1], EVENT)
            if event not in encoder.model.components or encoder.model.open_numbers([event])
        }

        def is_forced(claim: Term) -> bool:
            purpose = "the assumptions force a probability to 0 or 1"
            proves = self._decider.proves
            return proves(assumptions, claim, purpose) and not (encoder.components and proves([], claim, purpose))

        if not certain or not is_forced(build.any_of(certain.values())):
            return None
        forced = [name for name in list(certain)[:_MOST_NAMED] if is_forced(certain[name])]
        which = ", ".join(f"P({name})" for name in forced or certain)
        chosen = dict.fromkeys(name for term in written for name in term.free if name.type == CHOICE)
        where = f" for the shape {case.shape}" if case.shape.lists else ""
        where += f" where {', '.join(f'{x.value} == {case.bindings[x].value}' for x in chosen)}" if chosen else ""
        return f"the assumptions force {'' if forced else 'one of '}{which} to be 0 or 1{where}"

    def warnings(self, requirement: str) -> list[str]:
        """`requirement` says what a case must do, as in "satisfies the assumptions"."""
        found = [self._certainty] if self._certainty else []
        unmet = [label for label in self._finished if self._shapes[label] is False]
        if unmet:
            found.append(
                f"this speaks of only some shapes: nothing {requirement} in {len(unmet)} "
                f"of the {len(self._finished)} checked, such as {unmet[0]}"
            )
        return found


def _any(answers: list[bool | None]) -> bool | None:
    return True if True in answers else None if None in answers else False
