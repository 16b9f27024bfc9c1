"""Has Z3 check a theorem's smallest shapes from the definition of probability.

Where an encoding closes a case as an identity, Z3 sees little or nothing of the claim. These queries hold all of it,
so they can fail. They prove nothing, and no verdict rests on them.
"""

from __future__ import annotations

import contextlib
from collections import Counter
from enum import Enum, auto

from ccdproof.core.errors import LimitError
from ccdproof.core.terms import FALSE, Term
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.outcome_sums import OutcomeSums
from ccdproof.encoding.polynomials import Purifier
from ccdproof.kernel.logic import is_plainly_true
from ccdproof.kernel.shapes import Shape
from ccdproof.kernel.statement import Case
from ccdproof.smt.session import OutOfTime, Turn
from ccdproof.smt.smtlib import Status, Strategy

_SIZES = 2  # at the second, each list has had two elements, so that one gate differs from another
_MOST_QUERIES = 16
_MOST_CASES_IN_A_QUERY = 81
_SECONDS = 0.25
_HOLDS = "the claim holds for a small shape, with each probability a sum over the outcomes"
_FAILS = "the claim fails for a small shape, with each probability a sum over the outcomes"


class _Result(Enum):
    HOLDS = auto()
    FAILS = auto()
    UNDECIDED = auto()
    TOO_LARGE = auto()


_Key = tuple[str, tuple[Term, ...]]  # a shape and some hypotheses: the cases that share them make one query


class SmallShapes:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._smallest: int | None = None
        self._cases: dict[_Key, list[Case]] = {}
        self._results: dict[_Key, _Result] = {}

    def keep(self, case: Case) -> None:
        """Cases must come smallest first. One is passed over if it plainly says nothing, or nothing of events."""
        goal, size = case.goal, case.shape.size
        if self._smallest is not None and size >= self._smallest + _SIZES:
            return
        if FALSE in goal.hypotheses or is_plainly_true(goal.claim) or not self._encoder.supports.mask(goal.claim):
            return
        self._smallest = size if self._smallest is None else self._smallest
        key = (str(case.shape), goal.hypotheses)
        if key in self._cases or len(self._cases) < _MOST_QUERIES:
            self._cases.setdefault(key, []).append(case)

    def failing(self) -> Shape | None:
        """A shape for which Z3 finds that the claim fails. It is asked each query once, until one is beyond it."""
        with contextlib.suppress(OutOfTime):
            for key, cases in self._cases.items():
                if key not in self._results:
                    self._results[key] = self._ask(cases[:_MOST_CASES_IN_A_QUERY])
                if self._results[key] is _Result.FAILS:
                    return cases[0].shape
                if self._results[key] is _Result.UNDECIDED:
                    break
        return None

    def _ask(self, cases: list[Case]) -> _Result:
        session, purifier = self._encoder.session, Purifier()
        session.time_left()
        try:
            sums = OutcomeSums(self._encoder, cases[0].goal.hypotheses, [case.goal.claim for case in cases])
            assertions = purifier.purify(sums.counterexample())
        except LimitError:
            return _Result.TOO_LARGE
        for strategy in (Strategy.FACTORED, Strategy.NLSAT):
            answer = session.ask(assertions, Turn(_HOLDS, _SECONDS, strategy))
            if answer.status is not Status.UNKNOWN:
                break
        if answer.status is Status.UNSAT:
            return _Result.HOLDS
        if answer.status is Status.UNKNOWN or purifier.approximated:  # a model may have a wrong value for `exp`
            return _Result.UNDECIDED
        session.evidence[answer.text] = (_FAILS, answer.status)
        return _Result.FAILS

    def summary(self) -> list[str]:
        counts = Counter(self._results.values())
        if held := counts[_Result.HOLDS]:
            outcome = f"Z3 confirmed the claim in {held} of {len(self._cases)} queries on the smallest shapes"
        elif counts[_Result.TOO_LARGE] == len(self._cases):
            outcome = "no shape was small enough to give Z3"
        else:
            outcome = "Z3 could not decide the smallest shape in this form"
        return [f"sums over the outcomes: {outcome}"] if self._results else []
