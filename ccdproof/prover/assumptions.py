"""Checks on a theorem's assumptions: can they be met, and do they say more than their author meant?"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from functools import partial

from ccdproof.core import build
from ccdproof.core.ground import OpenCondition
from ccdproof.core.space import Space
from ccdproof.core.terms import CHOICE, EVENT, FALSE, INTEGER, ONE, ZERO, Term
from ccdproof.core.walk import variables
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.kernel.logic import by_contradiction
from ccdproof.kernel.proof import Goal
from ccdproof.kernel.statement import Case, Statement
from ccdproof.notation.term_text import excerpt
from ccdproof.prover.goals.decide import STEADY, Decider
from ccdproof.prover.goals.decisions import Purpose
from ccdproof.smt.session import OutOfTime

_SHAPES_INSPECTED = 3
_MOST_NAMED = 12
_CAN_BE_MET = Purpose("nothing meets the assumptions in one case", "the assumptions can be met")
_NOTHING_OCCURS = Space({}, {}, {frozenset(): ONE})


class Audit:
    """Sees each case's hypotheses, and ends up knowing which shapes can meet them."""

    def __init__(self, statement: Statement, confirmer: Confirmer) -> None:
        encoder = statement.context
        self._statement = statement
        self._confirmer = confirmer
        self._encoder = encoder
        self._decider = Decider(encoder)
        self._met: dict[tuple[Term, ...], bool | None] = {}
        self._shapes: dict[str, bool | None] = {}
        self._shapes_met = 0
        self._finished: list[str] = []  # the shapes all of whose cases have been seen, up to `_size`
        self._size = 0
        self._uninspected: list[Case] = []  # for certainty, which is only a warning and so waits for the proof
        self._certainty: str | None = None
        self._is_about_givens_alone = not encoder.components and not encoder.domain.parameters

    @property
    def satisfiable(self) -> bool | None:
        """Whether some case seen so far meets the assumptions; None if that is open."""
        return _any(list(self._shapes.values()))

    def cases(self, size: int) -> Iterator[Case]:
        yield from self.inspecting(self._statement.cases(size))
        self._finished, self._size = list(self._shapes), size

    def inspecting(self, cases: Iterable[Case]) -> Iterator[Case]:
        """Passes the cases on. They must come shape by shape."""
        for _, of_one_shape in itertools.groupby(cases, lambda case: case.shape.lists):
            label = None
            for case in of_one_shape:
                label = str(case.shape._replace(integers={})) if label is None else label
                if not self._shapes.get(label):
                    self._inspect(case, label)
                yield case

    def _inspect(self, case: Case, label: str) -> None:
        hypotheses = case.goal.hypotheses
        if hypotheses not in self._met:
            self._met[hypotheses] = self._can_be_met(case)
        self._shapes[label] = _any([self._shapes.get(label, False), self._met[hypotheses]])
        if self._shapes[label]:
            self._shapes_met += 1
            if self._shapes_met <= _SHAPES_INSPECTED:
                self._uninspected.append(case)

    def _can_be_met(self, case: Case) -> bool | None:
        if not self._encoder.split(case.goal.hypotheses)[1] and not self._encoder.domain.limits:
            return True  # independent events exist, with any probabilities, and the readers refuse an empty range
        if FALSE in case.goal.hypotheses:
            self._statement.record(by_contradiction(self._encoder, case.goal._replace(claim=FALSE)))
            return False
        admits = partial(self._confirmer.admits, case.bindings)
        if self._is_about_givens_alone and admits(_NOTHING_OCCURS):
            return True
        decision = self._decider.decide(case.goal._replace(claim=FALSE), _CAN_BE_MET, STEADY, admits)
        if decision.proof:
            self._statement.record(decision.proof)
        return False if decision.proof else decision.counterexample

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
            shows, proof_of = "the assumptions force a probability to 0 or 1", self._decider.proof_of
            if not proof_of(Goal(tuple(assumptions), claim), shows):
                return False
            return not (encoder.components and proof_of(Goal((), claim), "a probability is 0 or 1 in any case"))

        if not certain or not is_forced(build.any_of(certain.values())):
            return None
        forced = [name for name in list(certain)[:_MOST_NAMED] if is_forced(certain[name])]
        which = ", ".join(f"P({name})" for name in forced or certain)
        chosen = dict.fromkeys(name for term in written for name in term.free if name.type.kind == CHOICE.kind)
        where = f" for the shape {case.shape}" if str(case.shape) else ""
        values = (f"{name.value} == {excerpt(case.bindings[name])}" for name in chosen)
        where += f" where {', '.join(values)}" if chosen else ""
        return f"the assumptions force {'' if forced else 'one of '}{which} to be 0 or 1{where}"

    def warnings(self, requirement: str) -> list[str]:
        """`requirement` says what a case must do, as in "satisfies the assumptions"."""
        with contextlib.suppress(OutOfTime):
            while self._uninspected and not self._certainty:
                self._certainty = self._forced_certainty(self._uninspected.pop(0))
        found = [self._certainty] if self._certainty else []
        unmet = [label for label in self._finished if self._shapes[label] is False]
        if unmet and unmet != [""]:
            seen = f"nothing {requirement} in {len(unmet)} of the {len(self._finished)}"
            example = f"checked, such as {unmet[0]}"
            if any(given.type == INTEGER for given in self._statement.givens):  # a larger one may meet them
                found.append(f"with integers from {-self._size} to {self._size}, {seen} shapes {example}")
            else:
                found.append(f"this speaks of only some shapes: {seen} {example}")
        return found


def _any(answers: list[bool | None]) -> bool | None:
    return True if True in answers else None if None in answers else False
