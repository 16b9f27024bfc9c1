"""The verdict on one theorem. Trusted."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import guard
from ccdproof.core.model import Model, Theorem
from ccdproof.core.results import INTERNAL_ERROR, Counterexample, Finding
from ccdproof.core.terms import FALSE
from ccdproof.encoding.problem import Encoder
from ccdproof.prover.assumptions import Audit
from ccdproof.prover.counterexamples import Confirmer
from ccdproof.prover.decide import PATIENT, QUICK, STEADY, Decider
from ccdproof.prover.induction.induct import Induction
from ccdproof.prover.options import Options
from ccdproof.prover.portfolio import Goal
from ccdproof.prover.restrictions import Restrictions
from ccdproof.prover.second_look.look import THOROUGH, SecondLook
from ccdproof.prover.shapes import Case, Shape, choices, shapes
from ccdproof.smt.session import OutOfTime, Session

# Shares of the time limit. What is left is for reporting back before the worker is killed.
_UNTIL_PROVING_ENDS, _UNTIL_LOOKING_ENDS = 0.85, 0.95
_SHAPES_PAST_THE_BOUND = 40
_OUT_OF_TIME = "the time limit was reached (--timeout)"


def check_theorem(theorem: Theorem, model: Model, options: Options, report: Callable[[Finding], None]) -> Finding:
    """`report` gets the verdict that stands if the worker has to be killed."""
    session = Session(options.timeout * _UNTIL_PROVING_ENDS, options.memory)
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
        self._report = report
        self._session = session
        self._lists = [given for given in theorem.givens.values() if given.type.depth]
        self._small = len(self._lists) + 1  # the size at which each list has had two events
        self._bound = max(options.bound, self._small)
        self._defined = build.all_of(map(guard, theorem.terms))
        self._grounder = Grounder()
        self._confirmer = Confirmer(theorem, model)
        self._look = SecondLook(self._confirmer, time.monotonic() + options.timeout * _UNTIL_LOOKING_ENDS)
        encoder = Encoder(model, theorem.terms, session)
        self._decider = Decider(encoder)
        self._audit = Audit(self._confirmer, encoder)
        self._restrictions = Restrictions(theorem, encoder)
        self._induction = Induction(theorem, self._defined, self._decider)
        self._for_all_lengths = False
        self._open: list[tuple[Case, str]] = []
        self._cases_proved = 0
        self._complete_up_to = 0

    def run(self) -> Finding:
        try:
            return self._search() or self._conclusion()
        except (OutOfTime, LimitError) as error:
            return self._unfinished(str(error) or _OUT_OF_TIME)
        except _Settled as settled:
            return settled.finding

    def _search(self) -> Finding | None:
        """Small shapes come before the induction, since most false claims already fail on them."""
        for size, group in itertools.groupby(shapes(self._lists, self._bound), lambda shape: shape.size):
            for case in itertools.chain.from_iterable(map(self._inspected_cases, group)):
                if found := self._try(case, QUICK if self._for_all_lengths else STEADY):
                    return self._refuted(case, found)
                if self._for_all_lengths and self._open:
                    return None
            self._complete_up_to = size if not self._open else self._complete_up_to
            if self._lists and size == self._small:
                self._for_all_lengths = self._induction.proves(self._theorem.claim, self._session.time_left() / 3)
            self._report_progress()
        while self._open and not self._for_all_lengths:
            case, _ = self._open.pop(0)
            waiting = len(self._open)
            if found := self._try(case, PATIENT):
                return self._refuted(case, found)
            if len(self._open) > waiting:
                self._open.insert(0, self._open.pop())
                break
        return None

    def _report_progress(self) -> None:
        if not (self._for_all_lengths and self._audit.satisfiable):
            self._report(self._unknown(_OUT_OF_TIME))
            return
        finding = self._proved()
        if finding.verdict != "proved":
            raise _Settled(finding)
        self._report(finding)

    def _inspected_cases(self, shape: Shape) -> Iterator[Case]:
        terms = [*self._theorem.terms, self._defined]
        for chosen in choices(list(self._theorem.givens.values())):
            self._session.time_left()
            bindings = shape.lists | chosen
            for (*assumptions, claim, defined), ways in self._grounder.cases(terms, bindings):
                case = Case(shape, bindings, (*assumptions, *ways, defined), claim)
                self._audit.inspect(case)
                yield case
        self._audit.finish(shape)

    def _try(self, case: Case, rounds: Sequence[float]) -> Counterexample | None:
        goal = Goal(case.hypotheses, case.claim, "the claim fails in some case")
        decision = self._decider.decide(goal, rounds, partial(self._confirmer.refutes, case.bindings))
        self._cases_proved += decision.holds
        if not decision.holds and decision.counterexample is None:
            self._open.append((case, decision.reason))
        return decision.counterexample

    def _refuted(self, case: Case, counterexample: Counterexample) -> Finding:
        smaller = dict.fromkeys(str(other.shape) for other, _ in self._open if other.shape.size < case.shape.size)
        left_open = (f"smaller shapes were left open: {'; '.join(smaller)}",) if smaller else ()
        finding = Finding(self._theorem.name, "refuted", warnings=left_open, counterexample=counterexample)
        if self._lists and not self._induction.was_tried:
            self._report(finding)
            self._for_all_lengths = self._induction.proves(self._theorem.claim, 0.25)
        if self._for_all_lengths:
            return self._bug(f"the induction proved this, but it fails for the shape {case.shape}", counterexample)
        return finding

    def _bug(self, what: str, counterexample: Counterexample) -> Finding:
        reason = f"{INTERNAL_ERROR}, please report it: {what}"
        return Finding(self._theorem.name, "unknown", reason=reason, counterexample=counterexample)

    def _conclusion(self) -> Finding:
        if self._open and not self._for_all_lengths:
            case, reason = self._open[0]
            return self._unfinished(reason + (f", for the shape {case.shape}" if self._lists else ""))
        if self._audit.satisfiable is not None:
            self._restrictions.drop_idle_ones()
        if not self._audit.satisfiable:
            return self._without_example()
        return self._proved() if self._for_all_lengths or not self._lists else self._bounded()

    def _without_example(self) -> Finding:
        """No case seen meets the assumptions. With lists, a longer one still might."""
        requirement = self._restrictions.requirement
        if self._audit.satisfiable is None:
            return self._unknown_after_a_look(f"no case was found that {requirement}, so the claim may say nothing")
        if not self._lists or self._induction.proves(FALSE, self._session.time_left() / 3):
            return self._vacuous()
        if self._for_all_lengths:
            longer = (shape for shape in shapes(self._lists, 10 * self._bound + 10) if shape.size > self._bound)
            for shape in itertools.islice(longer, _SHAPES_PAST_THE_BOUND):
                if any(self._audit.satisfiable for _ in self._inspected_cases(shape)):
                    return self._proved()
        reason = f"no shape with up to {self._bound} events {requirement}, but a larger one may (--bound)"
        return self._unknown_after_a_look(reason)

    def _unfinished(self, cause: str) -> Finding:
        if self._for_all_lengths and self._audit.satisfiable:
            return self._proved()
        return self._look_for_counterexample() or self._unknown(cause)

    def _unknown(self, cause: str) -> Finding:
        if self._lists and self._complete_up_to:
            cause += f"; every shape with up to {self._complete_up_to} events holds"
        return Finding(self._theorem.name, "unknown", reason=cause)

    def _unknown_after_a_look(self, reason: str) -> Finding:
        return self._look_for_counterexample() or Finding(self._theorem.name, "unknown", reason=reason)

    def _look_for_counterexample(self) -> Finding | None:
        found = self._look.search(THOROUGH)
        if found is None:
            return None
        if self._for_all_lengths or 0 < found.size <= self._complete_up_to:
            return self._bug("the prover passed a case that the evaluator refutes", found.example)
        doubt = f"this was found by sampling, so a counterexample with fewer than {found.size} events may exist"
        warnings = (doubt,) if found.size > max(self._complete_up_to + 1, len(self._lists)) else ()
        return Finding(self._theorem.name, "refuted", warnings=warnings, counterexample=found.example)

    def _proved(self) -> Finding:
        if found := self._look.search(self._look.after_a_proof):
            return self._bug("the prover passed a claim that the evaluator refutes", found.example)
        finding = self._holding(Finding(self._theorem.name, "proved"))
        if self._lists and self._complete_up_to < self._bound:
            shortfall = f"the bounded check beside the induction got only to {self._complete_up_to} events"
            return replace(finding, warnings=(*finding.warnings, shortfall))
        return finding

    def _bounded(self) -> Finding:
        reason = f"not proved for all lengths: {self._induction.obstacle}"
        bounded = Finding(self._theorem.name, "bounded", reason=reason, bound=self._bound)
        return self._look_for_counterexample() or self._holding(bounded)

    def _vacuous(self) -> Finding:
        requirement = self._restrictions.requirement
        if found := self._look.search(self._look.after_a_proof, any_case=True):
            return self._bug(f"the prover found that nothing {requirement}, but this case does", found.example)
        warnings = (*self._restrictions.warnings(is_vacuous=True), *self._look.warnings())
        return Finding(self._theorem.name, "vacuous", reason=f"nothing {requirement}", warnings=warnings)

    def _holding(self, finding: Finding) -> Finding:
        restrictions = self._restrictions.warnings(is_vacuous=False)
        warnings = (*restrictions, *self._audit.warnings(self._restrictions.requirement), *self._look.warnings())
        return replace(finding, warnings=warnings, restrictions=self._restrictions.names(), method=self._method())

    def _method(self) -> tuple[str, ...]:
        steps = [*self._induction.steps] if self._for_all_lengths else []
        if self._lists:
            steps.append(f"{self._cases_proved:,} cases checked, each a shape with a value of the choices, by:")
        elif self._cases_proved > 1:
            steps.append(f"{self._cases_proved:,} cases checked, by:")
        return (*steps, *self._decider.methods, self._look.summary())


class _Settled(Exception):
    """The verdict is known before the search has ended."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding
