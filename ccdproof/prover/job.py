"""What a worker does with one obligation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ccdproof.core.model import Model
from ccdproof.evaluator.sample_space import holds_in
from ccdproof.findings import Finding
from ccdproof.prover.checker import check_theorem
from ccdproof.prover.options import Options
from ccdproof.statements.obligations import DiagramProperty, Obligation, Revised


def check(obligations: Sequence[Obligation], position: int, dropped: frozenset[int], options: Options) -> Finding:
    theorem, model, about = obligations[position]
    if isinstance(about, DiagramProperty):
        from ccdproof.prover.well_formed import check_diagram

        return check_diagram(about, model, options)
    kept = tuple(assumption for index, assumption in enumerate(theorem.assumptions) if index not in dropped)
    finding = check_theorem(replace(theorem, assumptions=kept), model, options)
    return _with_side(finding, about, model) if about else finding


def _with_side(finding: Finding, revised: Revised, model: Model) -> Finding:
    witness = finding.counterexample.witness if finding.counterexample and not finding.is_bug else None
    if witness is None:
        return finding
    outcome = frozenset(event for event in model.components if event.value in witness)
    return replace(finding, cause=f"it occurs only in the {'old' if holds_in(revised.old, outcome) else 'new'} model")
