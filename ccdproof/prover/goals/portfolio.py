"""Puts one goal to Z3, in one formulation after another. Only the kernel proves it, and only the evaluator refutes."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Generic

from ccdproof.core.enclosures import Source
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import NUMBER, TRUE, Op, Term
from ccdproof.core.walk import conjuncts, contains, variables
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.outcomes import Cells, Coordinates, Joint, Moments
from ccdproof.encoding.problem import Problem, System
from ccdproof.kernel.arithmetic import Advice, by_bernstein, by_corners, by_solver
from ccdproof.kernel.identities import Identities
from ccdproof.kernel.logic import is_plainly_true
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.prover.goals.advice import escalating, tangents_at
from ccdproof.prover.goals.decisions import ONE_TERM, Confirm, Decision, Purpose, T
from ccdproof.prover.goals.search import Search
from ccdproof.smt.session import Answer, Turn
from ccdproof.smt.smtlib import Status, Strategy

FEW_EVENTS = 4
_MOST_MOMENT_EVENTS = 10
_MOST_BARRED_MOMENTS = 5
_A_GLANCE = 0.05  # seconds
_SAMPLE_FIRST_ABOVE = 24
_REFINEMENTS = 12
_WITH_BOUNDS = "real arithmetic with bounds on exp, decided by Z3"


def always_cells(_joint: Joint) -> type[Coordinates]:
    return Cells


def _moments_if_few(joint: Joint) -> type[Coordinates]:
    return Moments if sum(map(len, joint.units)) <= _MOST_MOMENT_EVENTS else Cells


def _suited_coordinates(joint: Joint) -> type[Coordinates]:
    """Moments make independence easy to state, and cells keep all else linear."""
    size = sum(map(len, joint.units))
    if joint.impossible and size > _MOST_BARRED_MOMENTS:
        return Cells  # of which barred outcomes leave few, while each would be an equation in the moments
    is_related = joint.families or (size <= FEW_EVENTS and joint.speaks_of_independence)
    return _moments_if_few(joint) if is_related else Cells


class Portfolio(Generic[T]):
    """Raises `LimitError` if the goal is too large to encode."""

    def __init__(
        self, encoder: Encoder, identities: Identities, goal: Goal, purpose: Purpose, confirm: Confirm[T] | None
    ) -> None:
        self._encoder = encoder
        self._identities = identities
        self._goal = goal
        self._purpose = purpose
        self._confirm = confirm
        self._problem = self._encoded(_suited_coordinates)
        self._searches: dict[Formulation, Search[T]] = {}

    def _encoded(self, system: System, *, forget: bool = False) -> Problem:
        return Problem(self._encoder, self._goal.hypotheses, self._goal.claim, system, forget=forget)

    @cached_property
    def _form(self) -> Formulation:
        return Formulation(self._problem)

    def _proved(self, proof: Proof, method: str) -> Decision[T]:
        problem = self._problem
        encodings = ["claims about sets, as Boolean satisfiability"] if problem.sets else []
        encodings += ["the outcomes encoding, for every joint distribution"] if problem.joints else []
        if problem.mask and not encodings:
            encodings.append("the product encoding, by Shannon expansion with modules")
        return Decision(proof, (*encodings, method))

    def _search(self, form: Formulation, confirm: Confirm[T]) -> Search[T]:
        if form not in self._searches:
            self._searches[form] = Search(form, confirm)
        return self._searches[form]

    def decide(self, rounds: Sequence[float]) -> Decision[T]:
        if decision := self._by_identities():
            return decision
        if self._confirm and len(variables(self._form.goal, NUMBER)) > _SAMPLE_FIRST_ABOVE:
            found = self._search(self._form, self._confirm).by_sampling(8, 2)
            if found is not None:
                return Decision(counterexample=found)
        cells = [joint for joint in self._problem.joints.values() if isinstance(joint, Cells)]
        if any(len(joint.atoms) > _MOST_BARRED_MOMENTS for joint in cells):
            proof, _ = by_solver(self._form, Turn(self._purpose.if_proved, _A_GLANCE, Strategy.SIMPLEX))
            if proof:  # many cells make a nearly linear problem, on which nlsat is slow
                return self._by_arithmetic(proof, self._form)
        for seconds in rounds:
            if decision := next(filter(None, self._round(seconds)), None):
                return decision
        return Decision(reason="Z3 found no answer with the work allowed")

    def _by_identities(self) -> Decision[T] | None:
        for attempt in self._identity_attempts():
            before = self._identities.compared
            if proof := attempt():
                if self._identities.compared > before:
                    method = "polynomial identities, each decided by Z3"
                elif self._encoder.speaks_of_sets(self._goal.claim) and self._problem.claim is TRUE:
                    return self._proved(proof, "whether each event is empty, decided by Z3")
                else:
                    method = ONE_TERM
                return self._proved(proof, method)._replace(is_identity=True)
        return None

    def _identity_attempts(self) -> Iterator[Callable[[], Proof | None]]:
        """As encoded; with definitions substituted and denominators cleared; and with `exp` taken apart."""
        yield partial(self._identities.by_identity, self._problem)
        parts = conjuncts((self._form.claim,))
        if all(part.op is Op.EQ or is_plainly_true(part) for part in parts):
            yield partial(self._identities.by_identities, self._form, {})
            if contains(parts, Op.FUNCTION):
                from ccdproof.prover.goals.exponents import exponents_in

                yield partial(self._identities.by_identities, self._form, exponents_in(parts, self._form.hypotheses))

    def _round(self, seconds: float) -> Iterator[Decision[T] | None]:
        """No one formulation or strategy does well on everything, so each gets a turn."""
        first = self._form
        yield self._with_advice(first, _A_GLANCE)
        yield self._solve(first, Strategy.NLSAT, seconds)
        yield self._by_bernstein
        if self._confirm:
            search = self._search(first, self._confirm)
            found = search.by_sampling(60, seconds) or search.by_fixing(30, 2 * seconds)
            yield None if found is None else Decision(counterexample=found)
        turn = Turn(self._purpose.if_proved, seconds, Strategy.FACTORED)
        if self._without_independence and (proof := by_solver(self._without_independence, turn)[0]):
            yield self._by_arithmetic(proof, first)
        if proof := by_corners(first, turn):
            yield self._by_arithmetic(proof, first)
        yield self._solve(first, Strategy.SIMPLEX, seconds)
        yield self._with_advice(first, seconds)
        for form in self._other_forms:
            yield from (self._solve(form, strategy, seconds) for strategy in (Strategy.NLSAT, Strategy.SIMPLEX))
        yield from (self._solve(first, strategy, seconds) for strategy in (Strategy.FACTORED, Strategy.DEFAULT))

    @cached_property
    def _by_bernstein(self) -> Decision[T] | None:
        with contextlib.suppress(LimitError):  # too large to multiply out
            if proof := by_bernstein(self._form, 0) or by_bernstein(self._form, 2):
                return self._proved(proof, "a polynomial on a box, none of whose Bernstein coefficients is negative")
        return None

    def _by_arithmetic(self, proof: Proof, form: Formulation) -> Decision[T]:
        theory = "real arithmetic" if variables(form.assertions, NUMBER) else "a claim with no unknown number"
        return self._proved(proof, f"{theory}, decided by Z3")

    def _solve(self, form: Formulation, strategy: Strategy, seconds: float) -> Decision[T] | None:
        wants_model = bool(self._confirm or (form.assertions and form.purifier.approximated))
        proof, answer = by_solver(form, Turn(self._purpose.if_proved, seconds, strategy, wants_model))
        if proof:
            return self._by_arithmetic(proof, form)
        return self._follow(form, answer, seconds) if answer.status is Status.SAT else None

    @cached_property
    def _without_independence(self) -> Formulation | None:
        with contextlib.suppress(LimitError):  # too many events to forget that they are independent
            if (problem := self._encoded(always_cells, forget=True)).joints:
                return Formulation(problem)
        return None

    @cached_property
    def _other_forms(self) -> list[Formulation]:
        problems = [self._problem]
        if joints := self._problem.joints.values():
            with contextlib.suppress(LimitError):  # too many cells
                problems.append(
                    self._encoded(always_cells if any(isinstance(j, Moments) for j in joints) else _moments_if_few)
                )
        forms = [Formulation(problem) for problem in problems[1:]]
        if contains((*self._problem.hypotheses, self._problem.claim), Op.DIV):
            forms += [Formulation(problem, cleared=False) for problem in problems]
        return forms

    def _follow(self, form: Formulation, answer: Answer, seconds: float) -> Decision[T]:
        """Turn a model into a counterexample or, if `exp` was too loosely bounded, rule it out."""
        approximate = bool(form.purifier.approximated)
        search = self._search(form, self._confirm) if self._confirm else None
        if search:
            found = search.by_sampling(60, 0.5)
            if found is None:
                found = search.by_fixing(20, 1) if approximate else search.from_model(answer.values, 1.5)
            if found is not None:
                self._encoder.session.evidence.setdefault(answer.text, (self._purpose.if_refuted, answer.status))
                return Decision(counterexample=found)
        if not approximate:
            return Decision(reason="Z3 found a model that the evaluator could not confirm")
        if seconds <= _A_GLANCE:
            return Decision()
        return self._with_advice(form, seconds) or self._by_refining(form, answer, seconds, search)

    def _with_advice(self, form: Formulation, seconds: float) -> Decision[T] | None:
        for advice in escalating(form) if form.assertions and form.purifier.points else ():
            if seconds <= _A_GLANCE and advice.orders:
                break
            for strategy in (Strategy.NLSAT, Strategy.SIMPLEX):
                proof, answer = by_solver(form, Turn(self._purpose.if_proved, seconds, strategy), advice)
                if proof:
                    return self._proved(proof, _WITH_BOUNDS)
                if answer.status is Status.SAT:
                    break
        return None

    def _by_refining(self, form: Formulation, answer: Answer, seconds: float, search: Search[T] | None) -> Decision[T]:
        """Each model is ruled out by bounds that are tight where it lies."""
        advice = next(escalating(form), Advice())._replace(orders=(), equations=(), convexity=False)
        for _ in range(_REFINEMENTS):
            if search and (found := search.attempt(answer.values)) is not None:
                return Decision(counterexample=found)
            advice = advice._replace(tangents=[*advice.tangents, *tangents_at(form, answer.values)])
            proof, answer = by_solver(form, Turn(self._purpose.if_proved, 2 * seconds, wants_model=True), advice)
            if proof:
                return self._proved(proof, _WITH_BOUNDS)
            if answer.status is not Status.SAT:
                break
        names = set(map(_name_of, form.purifier.approximated))
        names -= {"floor", "log"} if "real powers" in names else set()  # which those bring with them
        return Decision(reason=f"it depends on more about {' and '.join(sorted(names))} than the prover knows")


def _name_of(approximated: Term) -> str:
    if approximated.op is Op.ENCLOSED:
        return (
            "an average or a peak" if approximated.value.source is Source.SUMMARY else "a number that has only bounds"
        )
    return str(approximated.value) if approximated.op is Op.FUNCTION else "real powers"
