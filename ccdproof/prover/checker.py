"""The way of one theorem: small cases, the induction, the other cases, and a second look at the verdict."""

from __future__ import annotations

import contextlib
import itertools
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ccdproof.core.errors import LimitError
from ccdproof.core.ground import OpenCondition
from ccdproof.core.results import Counterexample
from ccdproof.core.terms import FALSE, Term
from ccdproof.core.walk import conjuncts
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.findings import EVENTS, Extent, Finding
from ccdproof.kernel.established import Established
from ccdproof.kernel.shapes import shapes
from ccdproof.kernel.statement import Case, Statement
from ccdproof.notation.term_text import excerpt
from ccdproof.prover.all_lengths.arguments import Argument
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.assumptions import Audit
from ccdproof.prover.goals.decide import PATIENT, QUICK, STEADY, Decider
from ccdproof.prover.goals.decisions import Purpose
from ccdproof.prover.options import Options
from ccdproof.prover.restrictions import Restrictions
from ccdproof.prover.second_look.look import THOROUGH, SecondLook
from ccdproof.prover.small_shapes import SmallShapes
from ccdproof.smt.session import OutOfTime

# Shares of the time limit. What is left is for reporting back before the worker is killed.
PROVING_SHARE, _UNTIL_LOOKING_ENDS = 0.85, 0.95
_INDUCTION_SHARE, _MORE_ROWS_SHARE = 1 / 8, 1 / 8
_SECONDS_FOR_A_CASE = 0.002  # nominal, besides its queries
_SHAPES_PAST_THE_BOUND = 40
_OUT_OF_TIME = "the time limit was reached (--timeout)"
_A_CASE = Purpose("the claim holds in one case", "a counterexample exists")


class Checker:
    """`leave` takes the verdict that stands if the work has to be stopped."""

    def __init__(
        self, statement: Statement, confirmer: Confirmer, options: Options, leave: Callable[[Finding], None]
    ) -> None:
        self._name = statement.theorem.name
        self._for_induction = options.timeout * _INDUCTION_SHARE
        self._for_more_rows = options.timeout * _MORE_ROWS_SHARE
        self._statement = statement
        self._leave = leave
        self._extent = Extent.of(statement.givens, statement.groups)
        self._is_endless = not statement.is_finite
        self._small = statement.smallest + 1  # the size at which each list has had two elements
        self._bound = max(options.bound, self._small) if self._is_endless else 0
        # A row holds several elements, so the sizes past this one cost far more than as many elements would.
        widest = max(map(len, statement.groups), default=1)
        self._required = min(max(self._bound // widest, self._small), self._bound)
        self._confirmer = confirmer
        self._look = SecondLook(self._confirmer, time.monotonic() + options.timeout * _UNTIL_LOOKING_ENDS)
        self._decider = Decider(self._statement.context)
        self._audit = Audit(self._statement, self._confirmer)
        self._restrictions = Restrictions(confirmer.theorem, confirmer.model, self._statement.context)
        self._all_lengths = AllLengths(self._statement.context)
        self._small_shapes = SmallShapes(self._statement.context)
        self._has_identities = False
        self._argument: Argument | None = None  # for all lengths
        self._open: list[tuple[Case, str]] = []
        self._latest: Case | None = None  # unless it was proved
        self._cases_proved = 0

    @property
    def _holds_up_to(self) -> int:
        return self._statement.holds_up_to or 0

    def run(self) -> Finding:
        try:
            return self._each_case() or self._open_cases_again() or self._more_rows() or self._conclusion()
        except (OutOfTime, LimitError) as error:
            return self._unfinished(self._left_open(self._latest, str(error) or _OUT_OF_TIME))

    def _each_case(self) -> Finding | None:
        """Small shapes come before the induction, since most false claims already fail on them."""
        for size in range(self._statement.smallest, self._required + 1):
            for case in self._audit.cases(size):
                if found := self._try(case, QUICK if self._argument else STEADY):
                    return self._refuted(case, found)
                if self._argument and self._open:
                    return None
            if size == self._small:
                self._argument = self._all_lengths.prove(self._statement.goal, self._for_induction)
            if size < self._bound or self._open:
                standing = self._by_induction() or self._unknown(_OUT_OF_TIME)
                if standing.is_bug:
                    return standing
                self._leave(standing)
        return None

    def _open_cases_again(self) -> Finding | None:
        while self._open and not self._argument:
            (case, _), *others = self._open
            self._open = []
            try:
                found = self._try(case, PATIENT)
                stays_open = bool(self._open)
            finally:
                self._open += others
            if found or stays_open:
                return self._refuted(case, found) if found else None
        return None

    def _more_rows(self) -> Finding | None:
        """The rest of the way to the bound, if the verdict depends on it, for as far as the work allowed reaches."""
        if self._open or (self._argument and self._audit.satisfiable):
            return None
        session = self._statement.context.session
        cases = (case for size in range(self._required + 1, self._bound + 1) for case in self._audit.cases(size))
        found = None
        with contextlib.suppress(OutOfTime, LimitError), session.allowing(self._for_more_rows):
            for case in cases:
                session.spend(_SECONDS_FOR_A_CASE)
                if (found := self._try(case, STEADY)) or self._open:
                    break
        self._open, self._latest = [], None
        return self._refuted(case, found) if found else None

    def _try(self, case: Case, rounds: Sequence[float]) -> Counterexample | None:
        self._latest = case
        decision = self._decider.decide(case.goal, _A_CASE, rounds, partial(self._confirmer.refutes, case.bindings))
        if decision.proof:
            self._statement.record(decision.proof)
            self._cases_proved, self._latest = self._cases_proved + 1, None
            self._has_identities |= decision.is_identity
            self._small_shapes.keep(case)
        elif decision.counterexample is None:
            self._open.append((case, decision.reason))
        return decision.counterexample

    def _refuted(self, case: Case, counterexample: Counterexample) -> Finding:
        smaller = dict.fromkeys(str(other.shape) for other, _ in self._open if other.shape.size < case.shape.size)
        left_open = (f"smaller shapes were left open: {'; '.join(smaller)}",) if smaller else ()
        finding = Finding(self._name, counterexample=counterexample, warnings=left_open)
        if self._is_endless and not self._all_lengths.was_tried:  # only to catch a bug in it
            self._leave(finding)
            self._argument = self._all_lengths.prove(self._statement.goal, 0.1)
        if self._argument:
            return self._bug(f"the induction proved this, but it fails for the shape {case.shape}", counterexample)
        return finding

    def _bug(self, what: str, counterexample: Counterexample | None = None) -> Finding:
        return Finding(self._name, counterexample=counterexample, is_bug=True, cause=what)

    def _conclusion(self) -> Finding:
        if self._open and not self._argument:
            return self._unfinished(self._left_open(*self._open[0]))
        if self._audit.satisfiable is None:
            cause = f"no case was found that {self._restrictions.requirement}, so the claim may say nothing"
            return self._sampled_counterexample() or Finding(self._name, cause=cause)
        if self._argument or not self._is_endless:
            self._leave(self._by_induction() or self._unknown(_OUT_OF_TIME))
        self._restrictions.drop_idle_ones()
        if not self._audit.satisfiable:
            return self._without_a_case()
        return self._by_induction() or (
            self._bounded() if self._is_endless else self._proved(self._statement.by_cases())
        )

    def _without_a_case(self) -> Finding:
        """No case seen meets the assumptions. With lists, a longer one still might."""
        statement = self._statement
        if not self._is_endless:
            return self._vacuous(statement.vacuous_by_cases())
        if absurd := self._all_lengths.prove(statement.goal._replace(claim=FALSE), self._for_induction):
            return self._vacuous(statement.vacuous(absurd.proof))
        sizes = itertools.count(self._holds_up_to + 1)
        longer = (shape for size in sizes for shape in shapes(statement.givens, size, statement.groups))
        for shape in itertools.islice(longer, _SHAPES_PAST_THE_BOUND if self._argument else 0):
            for _ in self._audit.inspecting(statement.cases_of(shape)):
                if finding := self._by_induction():
                    return finding
        requirement = self._restrictions.requirement
        cause = f"no shape with {self._extent.up_to(self._holds_up_to)} {requirement}, but a larger one may (--bound)"
        return self._sampled_counterexample() or Finding(self._name, cause=cause)

    def _left_open(self, case: Case | None, reason: str) -> str:
        """Names the first part of the claim, as it was written, that is not proved in the case."""
        if case is None:
            return reason
        claim = self._statement.theorem.claim
        parts = conjuncts((claim,))

        def is_open(part: Term) -> bool:
            goal = case.goal._replace(claim=self._statement.context.grounder.ground(part, case.bindings))
            return not self._decider.proof_of(goal, "")

        with contextlib.suppress(OutOfTime, LimitError, OpenCondition):
            claim = next(filter(is_open, parts), claim) if len(parts) > 1 else claim
        where = f", for the shape {case.shape}" if self._is_endless else ""
        return f"{reason}; left open: {excerpt(claim)}{where}"

    def _unfinished(self, cause: str) -> Finding:
        return self._by_induction() or self._sampled_counterexample() or self._unknown(cause)

    def _unknown(self, cause: str) -> Finding:
        return Finding(self._name, cause=cause, holds_up_to=self._statement.holds_up_to)

    def _sampled_counterexample(self) -> Finding | None:
        found = self._look.search(THOROUGH)
        if found is None:
            return None
        if self._argument or 0 < found.size <= self._holds_up_to:
            return self._bug("the prover passed a case that the evaluator refutes", found.example)
        smaller = f"with fewer than {found.size} events" if self._extent == EVENTS else "that is smaller"
        doubt = f"this was found by sampling, so a counterexample {smaller} may exist"
        is_smallest = found.size <= max(self._holds_up_to + 1, self._statement.smallest)
        return Finding(self._name, counterexample=found.example, warnings=() if is_smallest else (doubt,))

    def _by_induction(self) -> Finding | None:
        """A claim is said to hold only once some case is known to meet its assumptions."""
        if not (self._argument and self._audit.satisfiable):
            return None
        finding = self._proved(self._statement.proved(self._argument.proof))
        if finding.established and self._holds_up_to < self._required:
            shortfall = f"the bounded check beside the induction got only {self._extent.up_to(self._holds_up_to)}"
            return replace(finding, warnings=(*finding.warnings, shortfall))
        return finding

    def _proved(self, established: Established) -> Finding:
        if found := self._look.search(self._look.after_a_proof):
            return self._bug("the prover passed a claim that the evaluator refutes", found.example)
        return self._holding(established)

    def _bounded(self) -> Finding:
        if refuted := self._sampled_counterexample():
            return refuted
        finding = self._holding(self._statement.by_cases(), f"not proved for all lengths: {self._all_lengths.obstacle}")
        warnings = list(finding.warnings)
        if self._holds_up_to < self._bound:
            warnings.append(f"the work allowed did not reach the bound of {self._bound} (--timeout)")
        if self._look.largest_case <= self._holds_up_to:
            warnings.append("the second look found no longer case that meets the assumptions, so none was tried")
        return replace(finding, warnings=tuple(warnings)) if finding.established else finding

    def _vacuous(self, established: Established) -> Finding:
        requirement = self._restrictions.requirement
        if found := self._look.search(self._look.after_a_proof, any_case=True):
            return self._bug(f"the prover found that nothing {requirement}, but this case does", found.example)
        warnings = (*self._restrictions.warnings(is_vacuous=True), *self._look.warnings())
        return Finding(self._name, established, cause=f"nothing {requirement}", warnings=warnings)

    def _holding(self, established: Established, cause: str = "") -> Finding:
        if self._has_identities and (shape := self._small_shapes.failing()) is not None:
            where = f" for the shape {shape}" if self._is_endless else ""
            return self._bug(f"the prover passed a claim that Z3 refutes as a sum over the outcomes{where}")
        restrictions = self._restrictions
        warnings = restrictions.warnings(is_vacuous=False) + self._audit.warnings(restrictions.requirement)
        return Finding(
            self._name,
            established,
            cause=cause,
            warnings=(*warnings, *self._look.warnings()),
            restrictions=restrictions.digests(),
            method=self._method(),
        )

    def _method(self) -> tuple[str, ...]:
        steps = self._argument.steps() if self._argument else []
        if self._is_endless:
            steps.append(f"{self._cases_proved:,} cases checked, each a shape with a value of the choices, by:")
        elif self._cases_proved > 1:
            steps.append(f"{self._cases_proved:,} cases checked, by:")
        return (*steps, *self._decider.methods, *self._small_shapes.summary(), self._look.summary())
