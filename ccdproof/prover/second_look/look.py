"""Draws cases, steers them to meet the assumptions, and has the evaluator judge the claim in each."""

from __future__ import annotations

import random
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.guards import demands
from ccdproof.core.results import Counterexample
from ccdproof.core.terms import CHOICE, ZERO, Op, Term
from ccdproof.core.walk import is_comparison, postorder
from ccdproof.evaluator.counterexamples import NO_ANSWER, Confirmer
from ccdproof.evaluator.effort import Effort
from ccdproof.prover.second_look.definitions import with_definitions_put_in
from ccdproof.prover.second_look.drawing import Drawer
from ccdproof.prover.second_look.shrinking import shrunk
from ccdproof.prover.second_look.sketch import Sketch
from ccdproof.prover.second_look.steering import Steering


class Allowance(NamedTuple):
    """The look ends when either is used up. A step takes about five microseconds."""

    cases: int
    steps: int


# A proof has been given, and only a bug of ours can be found; or there is none, and the claim may well be false.
BRIEF, SEARCHING, THOROUGH = Allowance(12, 3_000), Allowance(120, 30_000), Allowance(1_000, 150_000)
_STEPS_FOR_ONE_CASE = 100_000
_STEPS_FOR_EACH_TERM = 50
_STEPS_FOR_SHRINKING, _CASES_FOR_SHRINKING = 300_000, 20
_FAR, _ONE_BY_ONE = Allowance(60, 250_000), Allowance(1, 50_000)
_STEPS_FOR_ONE_SIZE = 12_000
_SECONDS_TO_CLIMB = 1.5  # of processor time, since steps do not count how long a fraction is


class Found(NamedTuple):
    example: Counterexample
    size: int


class SecondLook:
    def __init__(self, confirmer: Confirmer, deadline: float) -> None:
        self._confirmer = confirmer = with_definitions_put_in(confirmer)
        self._deadline = deadline
        self._rng = random.Random(0)
        self._drawer = Drawer(confirmer, self._rng)
        self._sketches = self._drawer.sketches()
        self._terms = list(postorder(confirmer.theorem.terms))
        self._edges = _edges(confirmer.theorem.claim)
        self._drawn = self._spent = 0
        self._cases = 0  # that met the assumptions, and that the evaluator could judge
        self.largest_case = 0
        self._ran_out_of_time = False

    @property
    def after_a_proof(self) -> Allowance:
        """More where the statement has parts that a short list or an ordinary value would never reach."""

        def has_corners(term: Term) -> bool:
            if term.op is Op.IF:
                return any(name.type != CHOICE for name in term.args[0].free) or not term.args[0].free
            return term.op in (Op.LEN, Op.WHOLE, Op.MIN, Op.MAX, Op.ABS) or bool(demands(term))

        return SEARCHING if any(map(has_corners, self._terms)) else BRIEF

    def summary(self) -> str:
        return f"second look: the evaluator could judge {self._cases:,} of {self._drawn:,} sampled cases; none fails"

    def warnings(self) -> list[str]:
        return ["the second look was cut short by the time limit (--timeout)"] if self._ran_out_of_time else []

    def search(self, allowance: Allowance, *, any_case: bool = False) -> Found | None:
        """A case in which the claim fails or, with `any_case`, one at all. A later call goes on from this one."""
        most_cases = 1 if self._drawer.has_one_case else allowance.cases
        while self._drawn < most_cases and self._spent < allowance.steps and self._has_time():
            sketch = next(self._sketches)
            aims = [self._rng.choice(self._edges)] if self._edges and self._drawn % 3 == 2 else []
            if found := self._try(sketch, aims, any_case=any_case):
                return found
        return self._far_out() if allowance is THOROUGH else None

    def _far_out(self) -> Found | None:
        """Large integers and long lists of like elements, as far as they are cheap; then each integer in turn."""
        return self._climb(self._drawer.far_sizes(), _FAR) or self._climb(self._drawer.near_sizes(), _ONE_BY_ONE)

    def _climb(self, sizes: Iterable[int], allowance: Allowance) -> Found | None:
        """Here `allowance.cases` is for each size."""
        stop, started = self._spent + allowance.steps, time.process_time()
        for sketch in (sketch for size in sizes for sketch in self._of_size(size, allowance.cases)):
            if self._spent > stop or time.process_time() - started > _SECONDS_TO_CLIMB or not self._has_time():
                break
            if found := self._try(sketch):
                return found
        return None

    def _of_size(self, size: int, most_cases: int) -> Iterator[Sketch]:
        """One of each kind, and more while they are cheap and new."""
        stop = self._spent + _STEPS_FOR_ONE_SIZE
        drawn: list[Sketch] = []
        while fresh := [sketch for sketch in self._drawer.far_sketches(size) if sketch not in drawn]:
            drawn += fresh
            yield from (sketch.copy() for sketch in fresh)  # since steering changes them
            if len(drawn) >= most_cases or self._spent > stop:
                break

    def _has_time(self) -> bool:
        self._ran_out_of_time = time.monotonic() > self._deadline
        return not self._ran_out_of_time

    def _try(self, sketch: Sketch, aims: Sequence[Term] = (), *, any_case: bool = False) -> Found | None:
        self._drawn, before = self._drawn + 1, self._spent
        holds = self._judge(sketch, aims)
        if holds is None:
            return None
        self._cases, self.largest_case = self._cases + 1, max(self.largest_case, sketch.size)
        if holds and not any_case:
            return None
        return self._written(sketch, any_case, _STEPS_FOR_SHRINKING + _CASES_FOR_SHRINKING * (self._spent - before))

    def _judge(self, sketch: Sketch, aims: Sequence[Term] = (), *, steer: bool = True) -> bool | None:
        """Whether the claim holds; None if the sketch is no case of the theorem, or the evaluator cannot tell."""
        allowed = _STEPS_FOR_ONE_CASE + _STEPS_FOR_EACH_TERM * len(self._terms)
        effort = Effort(allowed)
        try:
            steering = Steering(self._confirmer, sketch, effort, self._rng)
            if aims:
                steering.towards(aims, passes=1)
            evaluator = steering.towards(self._confirmer.premises if steer else ())
            return evaluator.value(self._confirmer.theorem.claim) if self._confirmer.is_a_case(evaluator) else None
        except NO_ANSWER:
            return None
        finally:
            self._spent += min(effort.spent, allowed)  # a step too large is refused, not taken

    def _written(self, sketch: Sketch, any_case: bool, steps: int) -> Found | None:
        stop, best_size = self._spent + steps, sketch.size

        def may_go_on() -> bool:
            return self._spent <= stop and time.monotonic() <= self._deadline

        def still_fails(candidate: Sketch) -> bool:
            nonlocal best_size
            # Steering could undo a change of values, so it is only for a shorter list.
            holds = self._judge(candidate, steer=candidate.size < best_size)
            if holds is None or (holds and not any_case):
                return False
            best_size = candidate.size
            return True

        confirmer, sketch = self._confirmer, shrunk(sketch, still_fails, may_go_on)
        bindings, space = sketch.bindings(), sketch.space(confirmer.model, confirmer.components)
        example = (confirmer.example if any_case else confirmer.refutes)(bindings, space)
        return None if example is None else Found(example, sketch.size)


def _edges(claim: Term) -> list[Term]:
    """Equations that put a divisor at 0, or a comparison just where it turns."""
    edges = []
    for term in postorder((claim,)):
        if is_comparison(term):
            edges.append(build.eq(*term.args))
        elif term.op is Op.DIV:
            edges.append(build.eq(term.args[1], ZERO))
    return [edge for edge in edges if not any(name.op is Op.BOUND for name in edge.free)]
