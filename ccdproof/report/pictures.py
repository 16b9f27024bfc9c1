"""Pictures of a model's diagrams and events, with their probabilities."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ccdproof.analysis.evaluation import path_measures
from ccdproof.core import build
from ccdproof.core.defaults import TREE_COLUMNS
from ccdproof.core.model import Diagram, Measure, Study
from ccdproof.core.places import InputError, suggestion
from ccdproof.core.results import Estimate
from ccdproof.core.space import Occurring
from ccdproof.core.terms import EVENT, ONE, Term
from ccdproof.core.walk import postorder
from ccdproof.findings import Finding
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.statements.obligations import DiagramProperty, Obligation
from ccdproof.writers.drawing.consequence_diagram import MOST_PATHS
from ccdproof.writers.drawing.sheets import Numbers, Sheet
from ccdproof.writers.plain import brief, figure, listed
from ccdproof.writers.tables import in_unit

DIGITS = 4
_MOST_COMPONENTS = 100


def outcome_named(model: Study, names: Iterable[str]) -> Occurring:
    """The outcome in which just these components, or states, occur."""
    events = {event.value: event for event in model.components}
    chosen: dict[object, str] = {}
    for name in names:
        if name not in events and name in model.gates:
            parts = listed(part.value for part in model.components_of([model.gates[name]])[:6])
            raise InputError(f"'{name}' is made of other events; name some of those, such as {parts}")
        if name not in events:
            raise InputError(f"there is no component or state '{name}'{suggestion(name, events)}")
        other = chosen.setdefault(model.states_of(events[name]) or name, name)
        if other != name:
            raise InputError(f"'{other}' and '{name}' are states of one component, so they cannot both occur")
    return frozenset(events[name] for name in chosen.values())


def witnessed(item: Obligation, finding: Finding) -> tuple[Occurring, Diagram | None]:
    """The outcome that refutes a claim, or else an `InputError`; and the diagram that the claim is about."""
    model, theorem, example = item.model, item.theorem, finding.counterexample
    if example is None:
        raise InputError(f"'{finding.name}' has no counterexample: it is {finding.verdict}")
    if example.witness is None:
        raise InputError(f"'{finding.name}' fails by its probabilities, not in one outcome; mark one with --failed")
    if any(given.type.kind == "event" for given in theorem.givens.values()):
        raise InputError(f"'{finding.name}' is about given events, which no diagram shows")
    terms = set(postorder(theorem.terms))
    about = [d for d in model.diagrams.values() if any(d.event(name) in terms for name in d.consequences)]
    # One event can be a consequence of several diagrams, so the one that the text names comes first.
    about.sort(key=lambda diagram: not re.search(rf"(?<![\w.]){re.escape(diagram.name)}`?\.", theorem.text))
    return outcome_named(model, example.witness), item.about.diagram if isinstance(
        item.about, DiagramProperty
    ) else next(iter(about), None)


def sheet_of(model: Study, failed: Occurring | None = None, width: int = TREE_COLUMNS, prefix: str = "") -> Sheet:
    """One whose fault trees show probabilities."""
    return Sheet(model, failed, width, partial(_chances, model), prefix)


def _is_open(value: Estimate) -> bool:
    return value.lower == 0 and value.upper == 1


def _chances(model: Study, events: list[Term]) -> dict[Term, str]:
    """Not of large gates, each of which could take as long as the whole model."""
    small = [event for event in events if len(model.components_of([event])) <= _MOST_COMPONENTS]
    found = estimate_or_bound(model, {str(i): Measure(build.probability(event)) for i, event in enumerate(small)})[0]
    return {
        event: brief(value, DIGITS) for event, value in zip(small, found.values(), strict=True) if not _is_open(value)
    }


def diagram_numbers(model: Study, diagram: Diagram) -> Numbers:
    """For the paths that a picture has room for; no probability at all if one is wholly open."""
    shown = replace(diagram, paths=diagram.paths[:MOST_PATHS])
    paths, branches = path_measures(shown), _branches(shown) if diagram.has_decision_boxes else {}
    often = {f"{name} often": Measure(build.mul(diagram.frequency or ONE, term)) for name, (term, _) in paths.items()}
    ways = {event: f"way {index}" for index, event in enumerate(dict.fromkeys(itertools.chain(*branches.values())))}
    measures = paths | often | {name: Measure(build.probability(event)) for event, name in ways.items()}
    found = estimate_or_bound(model, measures | {"start": Measure(diagram.frequency or ONE)})[0]

    def frequency(name: str) -> str:
        value, unit = in_unit(found[name], model.units.get(diagram.name))
        return f"{brief(value, DIGITS)} {unit or 'times'}" if diagram.frequency else ""

    if any(_is_open(found[name]) for name in paths):
        return Numbers(frequency("start"))
    notes = [[brief(found[name], DIGITS), *filter(None, [frequency(f"{name} often")])] for name in paths]
    pairs = {
        cells: (found[ways[after]].value, found[ways[before]].value) for cells, (before, after) in branches.items()
    }
    shares = {cells: _share_text(part / whole) for cells, (part, whole) in pairs.items() if whole and part is not None}
    return Numbers(frequency("start"), notes + [[]] * (len(diagram.paths) - len(notes)), shares)


def _branches(diagram: Diagram) -> dict[tuple[str, ...], tuple[Term, Term]]:
    """For each exit that a path takes, the event of getting to its box, and of leaving by it."""
    found = {}
    for cells in (path.cells or () for path in diagram.paths):
        exits = [box.exit(cell) for box, cell in zip(diagram.boxes, cells, strict=False)]
        for count in (index + 1 for index, cell in enumerate(cells) if cell != "skip"):
            found[cells[:count]] = (build.all_of(exits[: count - 1], EVENT), build.all_of(exits[:count], EVENT))
    return found


def _share_text(share: Fraction) -> str:
    """What is nearly certain is not rounded to certainty."""
    return "≈ 1" if share != 1 and figure(share, DIGITS) == "1" else figure(share, DIGITS)
