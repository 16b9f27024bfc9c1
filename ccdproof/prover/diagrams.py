"""The two properties of a well-formed diagram, as theorems, and what their counterexamples mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ccdproof.core import build
from ccdproof.core.model import Component, Diagram, Model, Path, Theorem
from ccdproof.core.results import Counterexample, Finding
from ccdproof.core.support import Supports
from ccdproof.core.terms import EVENT, ONE, Term, number
from ccdproof.prover.options import Options
from ccdproof.prover.sample_space import members
from ccdproof.prover.theorem import check_theorem
from ccdproof.smt.logic import Logic

_MOST_NAMED = 5


def _event(path: Path) -> Term:
    return build.all_of((path.event, path.branch), EVENT)


def properties(diagram: Diagram) -> list[Theorem]:
    """Where an event tree forks on collected expressions, those must also sum to 1."""
    paths = [_event(path) for path in diagram.paths]
    overlap, gap = build.vote(2, len(paths), paths), build.negate(build.any_of(paths, EVENT))
    claims = {
        ("disjoint", "No two paths can occur together"): [
            build.empty(overlap),
            *(build.le(s, ONE) for s in diagram.shares),
        ],
        ("exhaustive", "Some path always occurs"): [
            build.empty(gap),
            *(build.le(ONE, s) for s in diagram.shares),
        ],
    }
    return [
        Theorem(f"{diagram.name}:{name}", {}, (), build.all_of(parts), title=title, place=diagram.place)
        for (name, title), parts in claims.items()
    ]


def check_diagram(
    diagram: Diagram, theorem: Theorem, model: Model, options: Options, report: Callable[[Finding], None]
) -> Finding:
    coins = dict.fromkeys(diagram.placeholders, Component(build.div(ONE, number(2))))
    model = replace(model, components=model.components | coins)
    finding = check_theorem(theorem, model, options, report)
    is_disjointness = theorem.name.endswith(":disjoint")
    if finding.counterexample:
        finding = _explained(finding, finding.counterexample, diagram, model, is_disjointness)
    if is_disjointness and finding.verdict != "unknown":
        report(finding)
        finding = replace(
            finding,
            warnings=(*finding.warnings, *_impossible_paths(diagram, model), *_sharing(diagram, model)),
        )
    return finding


def _rows(diagram: Diagram, indexes: list[int]) -> str:
    def describe(index: int) -> str:
        path = diagram.paths[index]
        return f"{index + 1} ({f'line {path.place.line}, ' if path.place else ''}{path.consequence})"

    more = f" and {len(indexes) - _MOST_NAMED} more" if len(indexes) > _MOST_NAMED else ""
    return f"row{'s' * (len(indexes) > 1)} " + " and ".join(map(describe, indexes[:_MOST_NAMED])) + more


def _explained(finding: Finding, example: Counterexample, diagram: Diagram, model: Model, overlap: bool) -> Finding:
    if example.witness is None:
        return replace(
            finding,
            reason=f"the expressions collected at a fork sum to {'more' if overlap else 'less'} than 1",
        )
    outcome = [frozenset(event for event in model.components if event.value in example.witness)]
    if overlap:
        reason = (
            _rows(diagram, [i for i, path in enumerate(diagram.paths) if members(_event(path), outcome)[0]])
            + " overlap"
        )
    else:
        taken = (
            f"{box.name} = {label}"
            for box in diagram.boxes
            for label, event in box.exits.items()
            if members(event, outcome)[0]
        )
        reason = "no row covers " + (", ".join(taken) or "this outcome")
    hidden = {event.value for event in diagram.placeholders}
    example = replace(
        example,
        witness=tuple(name for name in example.witness if name not in hidden),
        probabilities={name: p for name, p in (example.probabilities or {}).items() if name not in hidden},
    )
    return replace(finding, reason=reason, counterexample=example)


def _impossible_paths(diagram: Diagram, model: Model) -> list[str]:
    events = [path.event for path in diagram.paths]
    if not all(event.ground for event in events):
        return []
    logic = Logic(events, model.states_of)
    impossible = [index for index, event in enumerate(events) if not logic.possible([event])]
    return [f"{_rows(diagram, impossible)} can never occur"] if impossible else []


def _sharing(diagram: Diagram, model: Model) -> list[str]:
    names = {box.event: box.name for box in diagram.boxes if box.event}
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
            boxes = _some([names[event] for event in group])
            warnings.append(f"the boxes {boxes} share {_some(parts)}, so path probabilities are not products")
    return warnings


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
