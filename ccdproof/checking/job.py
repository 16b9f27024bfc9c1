"""What a worker does with one obligation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR

from ccdproof.checking.referee import check_theorem
from ccdproof.core.model import Study
from ccdproof.core.terms import NEVER, Op
from ccdproof.evaluator.sample_space import holds_in
from ccdproof.findings import Finding
from ccdproof.notation.caveats import some
from ccdproof.prover.options import Options
from ccdproof.reals.numerals import decimal_text
from ccdproof.statements.obligations import DiagramProperty, Obligation, Property, Revised
from ccdproof.workers import current


def check(obligations: Sequence[Obligation], position: int, dropped: frozenset[int], options: Options) -> Finding:
    _, model, about = obligation = obligations[position].in_static_form()
    theorem = obligation.in_full()
    kept = tuple(assumption for index, assumption in enumerate(theorem.assumptions) if index not in dropped)
    finding = check_theorem(replace(theorem, assumptions=kept), model, options)
    if about is None and model.doubts:
        finding = replace(finding, warnings=(_doubt_about_units(model), *finding.warnings))
    if model.bounded:
        finding = _with_the_bounds(finding, model)
    if isinstance(about, DiagramProperty):
        return _in_terms_of_rows(finding, about, model)
    return _with_side(finding, about, model) if about else finding


def _with_the_bounds(finding: Finding, model: Study) -> Finding:
    """Of the dynamic modules that have no one probability. A verdict is the same wherever between them that lies."""
    bounds = list(_bounds(model))
    if finding.counterexample:
        shown = (f"{each}; the numbers shown take the middle" for each in bounds)
        return replace(finding, warnings=(*finding.warnings, *shown))
    if finding.verdict == "unknown" and not finding.is_bug:
        reasons = ", and one ".join(dict.fromkeys(model.bounded.values()))
        cause = f"a dynamic module {reasons}, and the bounds did not settle the claim: {some(bounds, 3)}"
        return replace(finding, cause=cause)
    return finding


def _bounds(model: Study) -> Iterator[str]:
    for state in model.bounded:
        chance = model.components[state].probability
        if chance.op is Op.ENCLOSED:  # else it is what the module's other states leave
            low, high = chance.value.low, chance.value.high
            ends = f"{decimal_text(low, 6, ROUND_FLOOR)} to {decimal_text(high, 6, ROUND_CEILING)}"
            yield f"the probability of '{state.value}' is known only as {ends}"


def _doubt_about_units(model: Study) -> str:
    places = some((str(note.place) for note in model.doubts), 3)
    return f"units are in doubt, so this may not say what was meant: see {places}"


def _in_terms_of_rows(finding: Finding, about: DiagramProperty, model: Study) -> Finding:
    from ccdproof.prover import diagram_remarks

    is_disjointness = about.kind is Property.DISJOINT
    if finding.verdict == "refuted" and finding.counterexample:
        cause = diagram_remarks.reason(finding.counterexample, about.diagram, model, is_disjointness)
        is_customary = not is_disjointness and diagram_remarks.leaves_out_only_successes(about.diagram)
        if is_customary:
            cause = f"this event tree leaves out only paths on which a system succeeds, as is customary; {cause}"
        finding = replace(finding, cause=cause, is_customary=is_customary)
    if not is_disjointness and about.diagram.outside is not NEVER:
        caveat = "this speaks only of the outcomes in which the initiating event occurs and the substitutions hold"
        finding = replace(finding, warnings=(*finding.warnings, caveat))
    if is_disjointness and finding.verdict != "unknown":
        current.leave(finding)
        finding = replace(finding, warnings=(*finding.warnings, *diagram_remarks.warnings(about.diagram, model)))
    return finding


def _with_side(finding: Finding, revised: Revised, model: Study) -> Finding:
    witness = finding.counterexample.witness if finding.counterexample and not finding.is_bug else None
    if witness is None:
        return finding
    outcome = frozenset(event for event in model.components if event.value in witness)
    return replace(finding, cause=f"it occurs only in the {'old' if holds_in(revised.old, outcome) else 'new'} model")
