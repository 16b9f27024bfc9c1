"""Holds a verdict against what the evaluator finds.

The search is random, so it can show that a verdict is wrong, but not that it is right.
"""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import Protocol

from ccdproof import Counterexample
from tools.hunt import counterexamples
from tools.hunt.cases import outcomes
from tools.hunt.evaluator import outcome
from tools.hunt.syntax import Theorem

# In rising order, so that the first counterexample is a small one.
_SIZES = sorted([1, 2, 3] * 8 + [4, 5, 6, 7, 8, 9] * 2 + [10, 12, 14, 16] * 5 + [20, 24] * 3)


class Answer(Protocol):
    """The part of `ccdproof.Result` that is judged."""

    @property
    def verdict(self) -> str: ...
    @property
    def reason(self) -> str: ...
    @property
    def bound(self) -> int | None: ...
    @property
    def counterexample(self) -> Counterexample | None: ...


@dataclass(frozen=True)
class Ruling:
    fault: str = ""  # why the verdict is wrong
    miss: str = ""  # why a correct `bounded` is not the whole truth
    false_at: int | None = None  # the size of the judge's own counterexample
    untested: bool = False  # the judge had no case to hold the verdict against


def judge(theorem: Theorem, answer: Answer) -> Ruling:
    if answer.reason.startswith("internal error"):
        return Ruling(fault=answer.reason)
    if answer.verdict == "refuted":
        return _judge_refutation(theorem, answer.counterexample)
    met_at, false_at = _search(theorem)
    if answer.verdict == "vacuous" and met_at is not None:
        return Ruling(fault=f"vacuous, but a case with {met_at} events in lists counts", false_at=false_at)
    if answer.verdict not in ("proved", "bounded"):
        return Ruling(false_at=false_at)
    if false_at is None:
        return Ruling(untested=met_at is None)
    failure = f"but false with {false_at} events in lists"
    if answer.verdict == "proved":
        return Ruling(fault=f"proved, {failure}", false_at=false_at)
    if answer.bound is None or false_at <= answer.bound:
        return Ruling(fault=f"bounded at {answer.bound}, {failure}", false_at=false_at)
    return Ruling(miss=f"bounded at {answer.bound}, {failure}", false_at=false_at)


def _search(theorem: Theorem) -> tuple[int | None, int | None]:
    """The sizes of the first case found that the theorem speaks of, and of the first in which it is false."""
    # Seeded by the text alone, so that a ruling can be repeated without the run that led to it.
    random = Random(theorem.text("judged"))
    met_at = None
    for case, holds in outcomes(theorem, _SIZES, random):
        if met_at is None:
            met_at = case.size
        if not holds:
            return met_at, case.size
    return met_at, None


def _judge_refutation(theorem: Theorem, counterexample: Counterexample | None) -> Ruling:
    if counterexample is None:
        return Ruling(fault="refuted without a counterexample")
    if not counterexample.exact:
        return Ruling(untested=True)
    try:
        case = counterexamples.read(counterexample, theorem)
    except counterexamples.Malformed as error:
        return Ruling(fault=f"refuted, but {error} in {counterexample}")
    holds = outcome(theorem, case)
    if holds is None:
        return Ruling(fault=f"refuted, but an assumption fails or a divisor is 0 in {counterexample}")
    if holds:
        return Ruling(fault=f"refuted, but the claim holds in {counterexample}")
    return Ruling()
