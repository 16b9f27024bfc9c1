"""The two properties of a well-formed diagram, as theorems, and what their counterexamples mean. Trusted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.caveats import some
from ccdproof.core.model import Diagram, Model, Theorem
from ccdproof.core.results import Counterexample, Finding
from ccdproof.core.space import Space
from ccdproof.core.support import Supports
from ccdproof.core.terms import EVENT, ONE, Term, number
from ccdproof.prover.evaluator import Evaluator
from ccdproof.prover.options import Options
from ccdproof.prover.sample_space import members
from ccdproof.prover.theorem import check_theorem
from ccdproof.smt.logic import Logic

_MOST_NAMED = 5


def properties(diagram: Diagram) -> list[Theorem]:
    claims = (
        ("disjoint", "No two paths can occur together", diagram.overlap),
        ("exhaustive", "Some path always occurs", diagram.gap),
    )
    return [
        Theorem(f"{diagram.name}:{name}", {}, (), build.empty(event), title=title, place=diagram.place)
        for name, title, event in claims
    ]


def _by_weight(diagram: Diagram, model: Model, at_most: bool) -> Term:
    """Where paths collect expressions: in every outcome, those of the paths that occur sum to at most, or least, 1."""
    weights: dict[Term, list[Term]] = {}
    for path in diagram.paths:
        weights.setdefault(path.event, []).append(path.weight or ONE)
    logic = Logic(list(weights), model.states_of)
    cells: list[tuple[list[Term], list[Term]]] = [([], [])]
    for event in weights:
        halves = (half for occur, absent in cells for half in (([*occur, event], absent), (occur, [*absent, event])))
        cells = [half for half in halves if logic.possible(*half)]
    claims = []
    for occur, absent in cells:
        total = build.add(*(weight for event in occur for weight in weights[event]))
        cell = build.all_of((*occur, *map(build.negate, absent)), EVENT)
        claims.append(build.any_of((build.le(total, ONE) if at_most else build.le(ONE, total), build.empty(cell))))
    return build.all_of(claims)


def check_diagram(
    diagram: Diagram, theorem: Theorem, model: Model, options: Options, report: Callable[[Finding], None]
) -> Finding:
    is_disjointness = theorem.name.endswith(":disjoint")
    if diagram.weighted:
        theorem = replace(theorem, claim=_by_weight(diagram, model, is_disjointness))
    finding = check_theorem(theorem, model, options, report)
    if finding.verdict == "refuted" and finding.counterexample:
        finding = replace(finding, reason=_reason(finding.counterexample, diagram, model, is_disjointness))
    if is_disjointness and finding.verdict != "unknown":
        report(finding)
        finding = replace(
            finding, warnings=(*finding.warnings, *_impossible_paths(diagram, model), *_sharing(diagram, model))
        )
    return finding


def _rows(diagram: Diagram, indexes: list[int]) -> str:
    def describe(index: int) -> str:
        path = diagram.paths[index]
        return f"{index + 1} ({f'line {path.place.line}, ' if path.place else ''}{path.consequence})"

    more = f" and {len(indexes) - _MOST_NAMED} more" if len(indexes) > _MOST_NAMED else ""
    return f"row{'s' * (len(indexes) > 1)} " + " and ".join(map(describe, indexes[:_MOST_NAMED])) + more


def _reason(example: Counterexample, diagram: Diagram, model: Model, overlap: bool) -> str:
    outcome = [frozenset(event for event in model.components if event.value in (example.witness or ()))]
    numbers = {
        term: number(Fraction(str(example.bindings.get(name, 0))))
        for name, term in model.parameters.items()
        if not term.args
    }
    given = example.probabilities or {}
    chances = {event: number(Fraction(given[event.value])) for event in model.components if event.value in given}
    evaluator = Evaluator(model, Space(numbers, chances), {})

    def occurs(event: Term) -> bool:
        return members(evaluator.value(event), outcome)[0]

    rows = [index for index, path in enumerate(diagram.paths) if occurs(path.event)]
    if diagram.weighted and rows:
        return f"what is collected on {_rows(diagram, rows)} sums to {'more' if overlap else 'less'} than 1"
    if overlap:
        return f"{_rows(diagram, rows)} overlap"
    exits = ((box.name, label, event) for box in diagram.boxes for label, event in box.exits.items())
    taken = (f"{name} = {label}" for name, label, event in exits if occurs(event))
    return "no row covers " + (", ".join(taken) or "this outcome")


def _impossible_paths(diagram: Diagram, model: Model) -> list[str]:
    events = [path.event for path in diagram.paths]
    if not all(event.ground for event in events):
        return []
    logic = Logic(events, model.states_of)
    impossible = [index for index, event in enumerate(events) if not logic.possible([event])]
    return [f"{_rows(diagram, impossible)} can never occur"] if impossible else []


def _sharing(diagram: Diagram, model: Model) -> list[str]:
    events = [box.event for box in diagram.boxes if box.event]
    supports = Supports(model.states_of)
    warnings = []
    for group in supports.groups(events):
        seen = shared = 0
        for event in group:
            shared |= seen & supports.mask(event)
            seen |= supports.mask(event)
        if shared:
            parts = [unit[0].value.rpartition(".")[0] if unit[1:] else unit[0].value for unit in supports.units(shared)]
            boxes = _box_names(diagram, set(group))
            warnings.append(
                f"the boxes {some(boxes, _MOST_NAMED)} share {some(parts, _MOST_NAMED)}, "
                "so path probabilities are not products in general"
            )
    return warnings


def _box_names(diagram: Diagram, events: set[Term]) -> list[str]:
    """A name that two boxes have comes with the box's number."""
    uses = Counter(box.name for box in diagram.boxes)
    numbered = ((index, box.name) for index, box in enumerate(diagram.boxes, 1) if box.event in events)
    return [f"{name} (box {index})" if uses[name] > 1 else name for index, name in numbered]
