"""The verdict on one theorem. Trusted."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import InternalError, LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import guard
from ccdproof.core.model import Model, Theorem
from ccdproof.core.results import Counterexample, Finding, Verdict
from ccdproof.core.terms import FALSE, Term
from ccdproof.encoding.problem import Encoder
from ccdproof.prover.assumptions import Audit
from ccdproof.prover.counterexamples import Confirmer
from ccdproof.prover.decide import PATIENT, QUICK, STEADY, Decider
from ccdproof.prover.induction.induct import Induction
from ccdproof.prover.options import Options
from ccdproof.prover.portfolio import Goal
from ccdproof.prover.shapes import Shape, choices, shapes
from ccdproof.smt.session import OutOfTime, Session

_SHARE_OF_TIME = 0.9  # the rest is for reporting back before the worker is killed
_SHAPES_PAST_THE_BOUND = 40


class _Case(NamedTuple):
    shape: Shape
    bindings: dict[Term, Term]
    assumptions: list[Term]
    defined: Term
    claim: Term


def check_theorem(theorem: Theorem, model: Model, options: Options, report: Callable[[Finding], None]) -> Finding:
    """`report` gets the verdict that stands if the worker has to be killed."""
    session = Session(options.timeout * _SHARE_OF_TIME, options.memory)
    try:
        finding = _Check(theorem, model, options, session, report).run()
    finally:
        session.close()
    return replace(finding, queries=tuple(session.evidence.values())) if options.evidence else finding


class _Check:
    def __init__(
        self, theorem: Theorem, model: Model, options: Options, session: Session, report: Callable[[Finding], None]
    ) -> None:
        self._theorem = theorem
        self._model = model
        self._bound = options.bound
        self._report = report
        self._session = session
        self._lists = [given for given in theorem.givens.values() if given.type.depth]
        self._defined = build.all_of(map(guard, theorem.terms))
        self._grounder = Grounder()
        self._decider = Decider(Encoder(model, theorem.terms, session))
        self._audit = Audit(self._decider)
        self._induction = Induction(theorem, self._defined, self._decider)
        self._for_all_lengths = False
        self._open: list[tuple[_Case, str]] = []
        self._count = 0
        self._complete_up_to = 0

    def run(self) -> Finding:
        try:
            return self._search() or self._conclusion()
        except (OutOfTime, LimitError) as error:
            return self._unfinished(str(error) or "the time limit was reached (--timeout)")

    def _search(self) -> Finding | None:
        """Small shapes come before the induction, since most false claims already fail on them."""
        for size, group in itertools.groupby(shapes(self._lists, self._bound), lambda shape: shape.size):
            for case in itertools.chain.from_iterable(map(self._cases, group)):
                self._inspect(case)
                if found := self._try(case, QUICK if self._for_all_lengths else STEADY):
                    return self._refuted(case, found)
                if self._for_all_lengths and self._open:
                    return None
            self._complete_up_to = size if not self._open else self._complete_up_to
            if self._lists and size == min(len(self._lists) + 1, max(self._bound, len(self._lists))):
                self._for_all_lengths = self._induction.proves(self._theorem.claim, self._session.time_left() / 3)
            self._report(self._unfinished("the time limit was reached (--timeout)"))
        while self._open and not self._for_all_lengths:
            case, _ = self._open.pop(0)
            waiting = len(self._open)
            if found := self._try(case, PATIENT):
                return self._refuted(case, found)
            if len(self._open) > waiting:
                self._open.insert(0, self._open.pop())
                break
        return None

    def _cases(self, shape: Shape) -> Iterator[_Case]:
        terms = [*self._theorem.terms, self._defined]
        for chosen in choices(list(self._theorem.givens.values())):
            self._session.time_left()
            bindings = shape.lists | chosen
            for (*assumptions, claim, defined), ways in self._grounder.cases(terms, bindings):
                yield _Case(shape, bindings, assumptions + ways, defined, claim)

    def _confirmer(self, case: _Case) -> Confirmer:
        return Confirmer(self._theorem, self._model, case.bindings)

    def _inspect(self, case: _Case) -> None:
        self._audit.inspect(case.shape, case.assumptions, case.defined, self._confirmer(case))
        self._audit.note_restriction(case.assumptions, case.defined)

    def _try(self, case: _Case, rounds: Sequence[float]) -> Counterexample | None:
        self._count += 1
        hypotheses, refutes = [*case.assumptions, case.defined], self._confirmer(case).refutes
        decision = self._decider.decide(Goal(hypotheses, case.claim, "the claim fails in some case"), rounds, refutes)
        if not decision.holds and decision.counterexample is None:
            self._open.append((case, decision.reason))
        return decision.counterexample

    def _finding(self, verdict: Verdict, reason: str = "", *warnings: str) -> Finding:
        holds = verdict in ("proved", "bounded")
        noted = self._audit.warnings() if holds else []
        method = self._method() if holds else ()
        return Finding(self._theorem.name, verdict, reason=reason, warnings=(*noted, *warnings), method=method)

    def _method(self) -> tuple[str, ...]:
        steps = [*self._induction.steps] if self._for_all_lengths else []
        if self._lists:
            steps.append(f"{self._count:,} cases checked, each shape with each value of the choices, by:")
        elif self._count > 1:
            steps.append(f"{self._count:,} cases checked, by:")
        return (*steps, *self._decider.methods)

    def _refuted(self, case: _Case, counterexample: Counterexample) -> Finding:
        smaller = dict.fromkeys(str(other.shape) for other, _ in self._open if other.shape.size < case.shape.size)
        left_open = [f"smaller shapes were left open: {'; '.join(smaller)}"] if smaller else []
        finding = replace(self._finding("refuted", "", *left_open), counterexample=counterexample)
        if self._lists and not self._induction.was_tried:
            self._report(finding)
            self._for_all_lengths = self._induction.proves(self._theorem.claim, 0.25)
        if self._for_all_lengths:
            raise InternalError(f"the induction proved '{self._theorem.name}', but it fails for the shape {case.shape}")
        return finding

    def _proved_by_induction(self) -> Finding:
        warnings = []
        if self._complete_up_to < self._bound:
            warnings.append(f"the bounded check beside the induction got only to {self._complete_up_to} events")
        return self._finding("proved", "", *warnings)

    def _unfinished(self, cause: str) -> Finding:
        if self._for_all_lengths and self._audit.satisfiable:
            return self._proved_by_induction()
        if self._lists and self._complete_up_to:
            cause += f"; every shape with up to {self._complete_up_to} events holds"
        return self._finding("unknown", cause)

    def _conclusion(self) -> Finding:
        if self._open and not self._for_all_lengths:
            case, reason = self._open[0]
            return self._unfinished(reason + (f", for the shape {case.shape}" if self._lists else ""))
        if not self._audit.satisfiable:
            return self._without_example()
        if self._for_all_lengths:
            return self._proved_by_induction()
        if not self._lists:
            return self._finding("proved")
        bounded = self._finding("bounded", f"not proved for all lengths: {self._induction.obstacle}")
        return replace(bounded, bound=self._bound)

    def _without_example(self) -> Finding:
        """No case seen meets the assumptions. With lists, a longer one still might."""
        if self._audit.satisfiable is None:
            return self._finding(
                "unknown", "the claim follows from the assumptions, but no case was found that meets them"
            )
        if not self._lists or self._induction.proves(FALSE, self._session.time_left() / 3):
            return self._finding("vacuous", "nothing satisfies the assumptions")
        if self._for_all_lengths:
            longer = (shape for shape in shapes(self._lists, 10 * self._bound + 10) if shape.size > self._bound)
            for case in itertools.chain.from_iterable(
                map(self._cases, itertools.islice(longer, _SHAPES_PAST_THE_BOUND))
            ):
                self._inspect(case)
                if self._audit.satisfiable:
                    return self._proved_by_induction()
        reason = f"no shape with up to {self._bound} events satisfies the assumptions, but a larger one may (--bound)"
        return self._finding("unknown", reason)
