"""Holds the prover's answer to the question that was asked."""

from __future__ import annotations

from dataclasses import replace

from ccdproof.core.errors import InternalError
from ccdproof.core.model import Study
from ccdproof.core.theorem import Theorem
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.findings import Extent, Finding, Query
from ccdproof.kernel.statement import Statement
from ccdproof.prover.checker import PROVING_SHARE, Checker
from ccdproof.prover.options import Options
from ccdproof.smt.session import Session
from ccdproof.workers import current


def check_theorem(theorem: Theorem, model: Study, options: Options) -> Finding:
    """Along the way, it leaves the verdict that stands if the worker has to be killed."""
    session = Session(options.timeout * PROVING_SHARE)
    statement, confirmer = Statement(theorem, model, session, most_shared_module), Confirmer(theorem, model)

    def vouched_for(finding: Finding) -> Finding:
        if finding.established and not statement.gave(finding.established):
            raise InternalError(f"the kernel did not give this verdict on '{theorem.name}'")
        if finding.verdict == "refuted" and not confirmer.confirmed(finding.counterexample):
            raise InternalError(f"the evaluator did not confirm this counterexample to '{theorem.name}'")
        return replace(finding, extent=Extent.of(statement.givens, statement.groups), unit=theorem.unit)

    finding = Checker(statement, confirmer, options, lambda standing: current.leave(vouched_for(standing))).run()
    evidence = session.evidence.items() if options.evidence else ()
    queries = tuple(Query(shows, text, status.value) for text, (shows, status) in evidence)
    return replace(vouched_for(finding), queries=queries)
