"""Searches for a proof for lists of every length.

A goal is closed by treating each distinct fold as one variable. Where that is not enough, it is split
into a base case and a step on one of its lists.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import ONE, ZERO, Term
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.induction import closing, splitting
from ccdproof.kernel.induction.closing import HOLE, NUMBER_FOLDS
from ccdproof.kernel.induction.folds import Folder, Outside, origin, outermost_folds, tail_of
from ccdproof.kernel.induction.splitting import ForAllLengths
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.prover.goals.decide import Decider
from ccdproof.prover.laws import Laws
from ccdproof.smt.session import OutOfTime

_DEEPEST = 3
_BOUNDS = (
    build.le(ZERO, HOLE),
    build.lt(ZERO, HOLE),
    build.le(ONE, HOLE),
    build.between(ZERO, HOLE, ONE),
    build.all_of((build.le(ZERO, HOLE), build.lt(HOLE, ONE))),
    build.eq(HOLE, ZERO),
    build.eq(HOLE, ONE),
)


class Argument(NamedTuple):
    """A finished proof, with the laws and the inductions in it."""

    proof: Proof
    laws: tuple[str, ...] = ()
    inductions: tuple[str, ...] = ()

    def steps(self) -> list[str]:
        return [
            *(f"lemma, by induction: {law}" for law in dict.fromkeys(self.laws)),
            *(
                f"induction on {name}, with Z3 deciding the base case and the step"
                for name in dict.fromkeys(self.inductions)
            ),
            "for all lengths: Z3 closes the claim, with each distinct fold as one variable",
        ]


class AllLengths:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._decider = Decider(encoder)
        self._laws = Laws(self._decider)
        self._closed: dict[Goal, Proof | None] = {}
        self.was_tried = False

    @property
    def obstacle(self) -> str:
        return next(iter(self._laws.obstacles), "neither equal products nor an induction on one list closes the claim")

    def prove(self, goal: Goal, seconds: float) -> Argument | None:
        self.was_tried = True
        session = self._encoder.session
        deadline, session.deadline = session.deadline, min(session.deadline, time.monotonic() + seconds)
        try:
            return _finished(splitting.by_choices(self._encoder, goal, self._is_expressible), self._by_deepening)
        except Outside as outside:
            self._laws.obstacles = {str(outside): None}
        except (OutOfTime, LimitError) as error:
            self._laws.obstacles[str(error) or "the induction ran out of time"] = None
        finally:
            session.deadline = deadline
        return None

    def _is_expressible(self, hypothesis: Term, folder: Folder) -> bool:
        try:
            folder.term(hypothesis)
        except Outside as outside:
            self._laws.obstacles[str(outside)] = None
            return False
        return True

    def _by_deepening(self, goal: ForAllLengths) -> Argument | None:
        return _first(self._prove(goal, depth) for depth in range(_DEEPEST + 1))

    def _prove(self, goal: ForAllLengths, depth: int) -> Argument | None:
        closed = _finished(splitting.by_folds(self._encoder, goal), lambda folded: self._close(folded, _shows(goal)))
        if closed or not depth:
            return closed
        tails = {tail_of(source) for source, _ in goal.splits}
        return _first(self._induct(goal, source, depth - 1) for source in goal.lists() if source not in tails)

    def _induct(self, goal: ForAllLengths, source: Term, depth: int) -> Argument | None:
        argument = _finished(splitting.by_induction(self._encoder, goal, source), lambda case: self._prove(case, depth))
        return argument and argument._replace(inductions=(*argument.inductions, origin(source)))

    def _close(self, goal: Goal, shows: str) -> Argument | None:
        tried = set()
        for steps, laws in self._rewritings(goal):
            rewritten = steps[-1].premises[0] if steps else goal
            if rewritten not in tried:
                tried.add(rewritten)
                steps = [*steps, self._decider.identities.by_merging(rewritten)]
                (merged,) = steps[-1].premises
                if proof := self._without_folds(merged, shows) or self._with_bounds(merged, shows):
                    for step in reversed(steps):
                        proof = step.given([proof])
                    return Argument(proof, laws)
        return None

    def _rewritings(self, goal: Goal) -> Iterator[tuple[list[Proof], tuple[str, ...]]]:
        """Chains of steps, each with one premise, and the laws that they use."""
        self._laws.used.clear()
        factored = closing.by_factoring(self._encoder, goal, self._laws)
        yield [factored], tuple(self._laws.used)
        yield (
            [factored, closing.by_distributing(self._encoder, factored.premises[0], self._laws)],
            tuple(self._laws.used),
        )
        yield [], ()

    def _without_folds(self, goal: Goal, shows: str) -> Proof | None:
        if goal not in self._closed:
            step = closing.by_forgetting_folds(self._encoder, goal)
            proof = self._decider.proof_of(step.premises[0], shows)
            self._closed[goal] = proof and step.given([proof])
        return self._closed[goal]

    def _with_bounds(self, goal: Goal, shows: str) -> Proof | None:
        return self._with_lemmas(goal, bounds, shows) if (bounds := self._bounds(goal)) else None

    def _with_lemmas(self, goal: Goal, lemmas: list[Proof], shows: str) -> Proof | None:
        step = closing.by_lemmas(self._encoder, goal, [lemma.goal.claim for lemma in lemmas])
        proof = self._without_folds(step.premises[0], shows)
        return proof and step.given([proof, *lemmas])

    def _bounds(self, goal: Goal, within: Term | None = None) -> list[Proof]:
        """Bounds on the goal's folds that hold of each element's value, and that the fold's operator keeps."""
        proofs = []
        for folded in outermost_folds([within] if within else [*goal.hypotheses, goal.claim]):
            inner: list[Proof] | None = None
            for bound in _BOUNDS if folded.value in NUMBER_FOLDS else ():
                step = closing.keeps_bound(self._encoder, goal, folded, bound)
                by_operator, for_each = step.premises
                if kept := self._without_folds(by_operator, "step: a fold keeps a bound"):
                    inner = self._bounds(for_each, folded.args[1]) if inner is None else inner
                    if met := self._with_lemmas(for_each, inner, "base case: a fold keeps a bound"):
                        proofs.append(step.given([kept, met]))
        return proofs


def _shows(goal: ForAllLengths) -> str:
    if not goal.splits:
        return "the claim for all lengths"
    source, is_step = goal.splits[-1]
    return f"{'step' if is_step else 'base case'} of the induction on {origin(source)}"


def _finished(step: Proof, prove: Callable[[Any], Argument | None]) -> Argument | None:
    parts = []
    for premise in step.premises:
        if (part := prove(premise)) is None:
            return None
        parts.append(part)
    laws = tuple(law for part in parts for law in part.laws)
    inductions = tuple(name for part in parts for name in part.inductions)
    return Argument(step.given(part.proof for part in parts), laws, inductions)


def _first(arguments: Iterable[Argument | None]) -> Argument | None:
    return next(filter(None, arguments), None)
