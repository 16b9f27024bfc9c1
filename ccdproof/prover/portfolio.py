"""Decides a goal with Z3. Only `unsat` proves it, and only the evaluator refutes it. Trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.space import Space
from ccdproof.core.terms import NUMBER, Op, Term, number
from ccdproof.core.walk import conjuncts, contains, variables
from ccdproof.encoding.arithmetic import Purifier, at_vertices, exponential_facts
from ccdproof.encoding.outcomes import Cells, Moments
from ccdproof.encoding.problem import Encoder, Problem
from ccdproof.prover.formulation import Formulation
from ccdproof.prover.search import Search, Values, encloser_at
from ccdproof.prover.sweep import Sweeper

T = TypeVar("T")
Confirm = Callable[[Space], T | None]  # returns something for a space that is a real counterexample
_SAMPLE_FIRST_ABOVE = 24
_REFINEMENTS = 12


class Goal(NamedTuple):
    """`purpose` labels its queries in the evidence."""

    hypotheses: Sequence[Term]
    claim: Term
    purpose: str


class Decision(NamedTuple, Generic[T]):
    """How the goal was proved, or its counterexample, or why it has neither."""

    methods: tuple[str, ...] = ()
    counterexample: T | None = None
    reason: str = ""

    @property
    def holds(self) -> bool:
        return bool(self.methods)


class _Attempt(NamedTuple):
    assertions: list[Term]
    strategy: str
    form: Formulation | None  # None where a model says nothing about the case


class Portfolio(Generic[T]):
    """Puts one goal to Z3. Raises `LimitError` if it is too large to encode."""

    def __init__(self, encoder: Encoder, sweeper: Sweeper, goal: Goal, confirm: Confirm[T] | None) -> None:
        self._sweeper = sweeper
        self._session = encoder.session
        self._source = (encoder, goal.hypotheses, goal.claim)
        self._purpose = goal.purpose
        self._confirm = confirm
        self._problem = Problem(*self._source)
        self._searches: dict[Formulation, Search[T]] = {}

    @cached_property
    def _form(self) -> Formulation:
        return Formulation(self._problem)

    def _proved(self, method: str) -> Decision[T]:
        problem = self._problem
        used = {
            "claims about sets, as Boolean satisfiability": problem.sets,
            "the outcomes encoding, for every joint distribution": problem.joints,
            "the product encoding, by Shannon expansion with modules": problem.mask
            and not (problem.joints or problem.sets),
            method: True,
        }
        return Decision(methods=tuple(name for name, applies in used.items() if applies))

    def _search(self, form: Formulation) -> Search[T]:
        if form not in self._searches:
            assert self._confirm
            self._searches[form] = Search(form, self._session, self._confirm)
        return self._searches[form]

    def decide(self, rounds: Sequence[float]) -> Decision[T]:
        if self._sweeper.proves(self._problem.claim) or self._is_identity():
            return self._proved("polynomial identities, each decided by Z3")
        if self._confirm and len(self._form.unknowns) > _SAMPLE_FIRST_ABOVE:
            found = self._search(self._form).by_sampling(8, 2)
            if found is not None:
                return Decision(counterexample=found)
        for seconds in rounds:
            decision = self._round(seconds)
            if decision:
                return decision
        return Decision(reason="Z3 found no answer in the time allowed")

    def _is_identity(self) -> bool:
        """With definitions substituted, denominators cleared and, if need be, `exp` normalised."""
        sweeper = self._sweeper
        parts = conjuncts((self._form.claim,))
        if not parts or any(part.op is not Op.EQ for part in parts):
            return False
        parts = [part for part in parts if not sweeper.proves(part)]
        if parts and contains(parts, Op.FUNCTION):
            from ccdproof.encoding.exponentials import normalise

            parts = [part for part in parts if not sweeper.proves(normalise(part, self._form.hypotheses))]
        return not parts

    def _round(self, seconds: float) -> Decision[T] | None:
        for assertions, strategy, form in self._attempts():
            answer = self._session.ask(assertions, self._purpose, seconds=seconds, strategy=strategy)
            if answer.status == "unsat":
                theory = "real arithmetic" if variables(assertions, NUMBER) else "a claim with no unknown number"
                return self._proved(f"{theory}, decided by Z3")
            if answer.status == "sat" and form:
                return self._follow(form, answer.values, seconds)
            if self._confirm and form is self._form and strategy == "nlsat":
                search = self._search(form)
                found = search.by_sampling(60, seconds) or search.by_fixing(30, 2 * seconds)
                if found is not None:
                    return Decision(counterexample=found)
        return None

    def _attempts(self) -> Iterator[_Attempt]:
        """No one formulation or strategy does well on everything, so each gets a turn."""
        first = self._form
        yield _Attempt(first.assertions, "nlsat", first)
        yield from self._relaxations
        yield _Attempt(first.assertions, "simplex", first)
        for form in self._other_forms:
            yield from (_Attempt(form.assertions, strategy, form) for strategy in ("nlsat", "simplex"))
        yield from (_Attempt(first.assertions, strategy, first) for strategy in ("factored", "default"))

    @cached_property
    def _relaxations(self) -> list[_Attempt]:
        relaxed = []
        try:
            problem = Problem(*self._source, Cells, forget=True)
            if problem.joints:
                relaxed.append(Formulation(problem).assertions)
        except LimitError:
            pass  # too many events to forget that they are independent
        if corners := at_vertices(self._form.hypotheses, self._form.claim):
            relaxed.append(Purifier().purify(corners))
        return [_Attempt(assertions, "factored", None) for assertions in relaxed]

    @cached_property
    def _other_forms(self) -> list[Formulation]:
        problems = [self._form.problem]
        if joints := problems[0].joints.values():
            try:
                system = Cells if any(isinstance(joint, Moments) for joint in joints) else Moments
                problems.append(Problem(*self._source, system))
            except LimitError:
                pass  # too many cells
        forms = [Formulation(problem) for problem in problems[1:]]
        if Op.DIV in self._form.operators:
            forms += [Formulation(problem, cleared=False) for problem in problems]
        return forms

    def _follow(self, form: Formulation, values: Values, seconds: float) -> Decision[T]:
        """Turn a model into a counterexample or, if `exp` was too loosely bounded, rule it out."""
        approximate = bool(form.purifier.approximated)
        if self._confirm:
            search = self._search(form)
            found = search.by_sampling(60, 0.5)
            if found is None:
                found = search.by_fixing(20, 1) if approximate else search.from_model(values, 1.5)
            if found is not None:
                self._session.ask(form.assertions, f"a counterexample exists: {self._purpose}", keep="sat")
                return Decision(counterexample=found)
        if not approximate:
            return Decision(reason="Z3 found a model that the evaluator could not confirm")
        assertions = list(form.assertions)
        for _ in range(_REFINEMENTS):
            if self._confirm and (found := self._search(form).attempt(values)) is not None:
                return Decision(counterexample=found)
            assertions += _tighter_exponentials(form, values)
            answer = self._session.ask(assertions, self._purpose, seconds=2 * seconds)
            if answer.status == "unsat":
                return self._proved("real arithmetic with bounds on exp, decided by Z3")
            if answer.status != "sat":
                break
            values = answer.values
        return Decision(reason="the claim depends on more about exp, or a like function, than the prover knows")


def _tighter_exponentials(form: Formulation, values: Values) -> list[Term]:
    at_model = encloser_at(values)
    facts = []
    for argument, value in form.purifier.exponentials.items():
        try:
            point = at_model.number(argument)
        except UndefinedError:
            continue
        if point and point.magnitude < 1000:
            facts += exponential_facts(value, argument, number(point.middle.limit_denominator(10**6)))
    return facts
